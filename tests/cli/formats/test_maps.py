"""Points and lines from GIS files, and the guards around GDAL."""

import http.server
import os
import sqlite3
import threading
import zipfile
from pathlib import Path

import numpy as np
import pytest
from layers import LINE, answers, converted, features, lines_of, refusal, text
from support import pathmill, read_table

pytestmark = pytest.mark.plain_build
A, B, C = [9, 47], [9.01, 47], [9.02, 47]
NORTH, SOUTH = [9.005, 47.004], [9.005, 46.998]


@pytest.fixture
def streets():
    """Two ways from 1 to 2, of which the northern one is drawn backwards."""
    return features(
        "streets.geojson",
        ({"source": 1, "target": 2, "cost": 8}, [B, NORTH, A]),
        ({"source": 1, "target": 2, "cost": 4}, [A, SOUTH, B]),
        ({"source": 2, "target": 3, "cost": 1}, [B, C]),
        ({"source": 4, "target": 1, "cost": 1}, [[8.99, 47], A]),
    )


@pytest.mark.parametrize("ending", ["gpkg", "shp", "fgb", "geojson"])
def test_projected_lines_and_points_are_converted(streets, ending):
    roads = converted(streets, f"roads.{ending}", "-t_srs", "EPSG:32632")
    customers = converted(
        features("c.geojson", ({"note": "Å"}, [9.0199, 47])), f"customers.{ending}", "-t_srs", "EPSG:2056"
    )
    found = answers(roads, customers, "--source", 1, "--keep", "note")
    assert found[["target", "cost", "note"]].values.tolist() == [[3, 5, "Å"]]
    assert found.target_snap[0] == pytest.approx(7.6, abs=0.2)


@pytest.mark.parametrize("is_stored", [False, True])
def test_routes_follow_the_bends_in_either_direction(streets, is_stored):
    network = [streets, "--undirected"]
    if is_stored:
        pathmill("import", *network, "-o", "n.h5")
        network = ["n.h5"]
    queries = text("q.csv", "source,target\n1,3\n3,1\n")
    pathmill("run", *network, queries, "-o", "a.geojson")
    assert lines_of("a.geojson") == [[A, SOUTH, B, C], [C, B, SOUTH, A]]
    pathmill("run", *network, queries, "--where", "cost != 4", "-o", "a.geojson")
    assert lines_of("a.geojson") == [[A, NORTH, B, C], [C, B, NORTH, A]]


def test_a_point_snaps_to_the_bent_line_that_it_lies_on(streets):
    quarter = np.mean([A, NORTH], axis=0).round(7).tolist()
    queries = text("q.csv", f"source_lon,source_lat,target\n{quarter[0]},{quarter[1]},3\n")
    found = answers(streets, queries, "--snap", "edge")
    assert found.cost[0] == pytest.approx(0.75 * 8 + 1, abs=0.002) and found.source_snap[0] < 0.1
    pathmill("run", streets, queries, "--snap", "edge", "-o", "a.geojson")
    np.testing.assert_allclose(lines_of("a.geojson")[0], [quarter, NORTH, B, C], atol=2e-6, rtol=0)


def test_the_map_of_a_report_has_the_bends(streets):
    pathmill("run", streets, text("q.csv", "source,target\n1,2\n"), "-o", "a.h5")
    pathmill("report", "a.h5", "--network", streets, "-o", "r.html")
    drawn = Path("r.html").read_text().split('<g class="route')[1].split('d="M')[1].split('"')[0]
    assert len(drawn.split()) == 3 * 2


def test_lines_without_ends_are_joined_measured_and_follow_oneway():
    roads = features("r.geojson", ({"oneway": "no"}, [A, SOUTH, B]), ({"oneway": "-1"}, [C, B]))
    trips = features("q.geojson", ({}, [A, NORTH, B]), ({}, [B, A]))
    found = answers(roads, text("q.csv", "source,target\n1,3\n3,1\n2,1\n"))
    assert found.status.tolist() == ["optimal", "none", "optimal"]
    assert found.cost[[0, 2]].tolist() == pytest.approx([879.2 + 758.4, 879.2], abs=0.5)
    pathmill("run", roads, trips, "-o", "a.geojson")
    assert lines_of("a.geojson") == [[A, SOUTH, B], [B, SOUTH, A]]


def test_a_line_that_ends_on_another_is_refused_unless_only_ends_count():
    roads = features("r.geojson", ({}, [A, B, C]), ({}, [B, NORTH]))
    assert "9.010000, 47.000000" in refusal("import", roads, "-o", "n.h5")
    pathmill("import", roads, "--ends-only", "-o", "n.h5")
    assert len(read_table("n.h5", "vertices")) == 4


def test_columns_that_contradict_the_points_are_refused(streets):
    moved = features("c.geojson", ({"lon": 9.01, "lat": 47}, C))
    assert "--ignore geometry" in refusal("run", streets, moved, "--source", 1, "-o", "a.csv")
    assert answers(streets, moved, "--source", 1, "--ignore", "lon").target.tolist() == [3]


def test_metres_without_a_coordinate_system_are_refused(streets):
    converted(streets, "roads.shp", "-t_srs", "EPSG:32632")
    Path("roads.prj").unlink()
    assert "not degrees" in refusal("import", "roads.shp", "-o", "n.h5")
    Path("roads.dbf").unlink()
    assert ".dbf" in refusal("import", "roads.shp", "-o", "n.h5")


def test_one_of_several_layers_must_be_named(streets):
    converted(streets, "town.gpkg", "-nln", "roads")
    converted(features("c.geojson", ({}, C)), "town.gpkg", "-update", "-nln", "shops")
    assert "'roads', 'shops'" in refusal("import", "town.gpkg", "-o", "n.h5")
    assert answers("town.gpkg:/roads", "town.gpkg:/shops", "--source", 1).cost.tolist() == [5]


def test_a_packed_shapefile_says_what_to_do(streets):
    converted(streets, "roads.shp")
    with zipfile.ZipFile("roads.zip", "w") as packed:
        for file in Path().glob("roads.[sd]*"):
            packed.write(file)
    assert "unpack it first" in refusal("import", "roads.zip", "-o", "n.h5")


def test_no_address_in_a_file_is_visited():
    visits = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            visits.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/roads"
        linked = features(
            "r.geojson", ({"cost": 1}, [A, B]), crs={"type": "link", "properties": {"href": address}}
        )
        messages = [refusal("import", name, "-o", "n.h5") for name in (linked, f"/vsicurl/{address}.geojson")]
        server.shutdown()
    assert address in messages[0] and visits == []


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "shp", "fgb", "xlsx", "ods"])
def test_a_file_that_stands_for_another_is_refused(ending):
    text("other.csv", LINE)
    text("r.dbf", "")
    text(
        f"r.{ending}",
        '<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>other.csv</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>",
    )
    assert f"r.{ending}: it " in refusal("import", f"r.{ending}", "-o", "n.h5")


def test_a_geopackage_with_a_virtual_table_is_refused(streets):
    database = sqlite3.connect(converted(streets, "r.gpkg"))
    database.executescript(
        "PRAGMA writable_schema = 1; INSERT INTO sqlite_master VALUES ('table', 'other', 'other', 0, "
        "'CREATE VIRTUAL TABLE other USING VirtualOGR(''streets.geojson'')')"
    )
    database.close()
    assert "virtual table" in refusal("import", "r.gpkg", "-o", "n.h5")


def test_gdal_is_loaded_only_for_its_own_formats(streets):
    def loads_gdal(*words):
        return "libgdal" in pathmill(*words, env={**os.environ, "LD_DEBUG": "files"}).stderr

    assert loads_gdal("import", streets, "-o", "n.h5")
    assert not loads_gdal("run", "n.h5", text("q.csv", "source,target\n1,3\n"), "-o", "a.geojson")
    missing = pathmill(
        "import", streets, "-o", "n.h5", code=2, env={**os.environ, "PATHMILL_GDAL": "./none.so"}
    )
    assert "install libgdal-dev" in missing.stderr
