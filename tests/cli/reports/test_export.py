"""CSV and GeoJSON of answers, steps and flows."""
import json
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose
from support import flip_a_byte, read_answers, read_paths, tool, write_tables

ODD = '=Zürich "1",\\'


@pytest.fixture
def village(pathmill):
    """a - ODD - c, with a dear shortcut from a to c, and d apart."""
    write_tables(
        "n.h5",
        {"edges/directed": 0},
        edges={
            "id": ["west", "east", "cut"],
            "source": ["a", ODD, "a"],
            "target": [ODD, "c", "c"],
            "cost": [1, 2, 9],
            "time": [5, 5, 1],
        },
        vertices={"id": ["a", ODD, "c", "d"], "lon": [8.0, 8.1, 8.2, 9], "lat": [47.0, 47.5, 47.0, 48]},
    )
    write_tables(
        "q.h5",
        queries={
            "id": [7, 8, 9, 10, 11],
            "source": ["a", "c", "a", "a", "a"],
            "target": ["c", ODD, "d", "a", "c"],
            "weight": [0.1, 0.2, 4, 1, 100],
            "kind": ["shortest"] * 4 + ["front"],
        },
    )
    pathmill("run", "n.h5", "q.h5", "-o", "a.h5")
    return ["export", "a.h5", "--network", "n.h5"]


def features(path):
    return json.loads(Path(path).read_text())["features"]


def test_csv_is_what_run_writes(pathmill, roads):
    pathmill("run", *roads.inputs, "-o", "direct.csv")
    pathmill("export", roads.answers, "-o", "exported.csv")
    assert Path("exported.csv").read_bytes() == Path("direct.csv").read_bytes()


@pytest.mark.parametrize("workload", ["roads", "contacts"])
def test_steps_add_up_to_their_answers(pathmill, request, workload):
    batch = request.getfixturevalue(workload)
    assert (
        "warning"
        not in pathmill("export", batch.answers, "--network", batch.network, "--steps", "-o", "s.csv").stderr
    )
    steps = pd.read_csv("s.csv").groupby("answer")
    answers = read_answers(batch.answers).query("hops > 0")
    assert steps.to.agg(list).tolist() == [path for path in read_paths(batch.answers) if path]
    assert steps["from"].first().tolist() == answers.source.tolist()
    assert_allclose(steps.cost.sum(), answers.cost, rtol=1e-9)
    assert_allclose(steps.time.sum() + steps.wait.sum(), answers.time, atol=1e-4)


def test_waits_on_roads_need_the_network(pathmill, roads):
    assert "--network" in pathmill("export", roads.answers, "--steps", "-o", "s.csv").stderr
    timed = pd.read_csv("s.csv").dropna(subset="depart")
    assert len(timed) and timed.wait[timed.step > 0].isna().all()


@pytest.mark.parametrize(
    "zone, depart, arrivals",
    [
        ("Europe/Paris", "2026-07-01 08:00", ["2026-07-01 08:20:00", "2026-07-01 08:40:00"]),
        ("UTC", "08:00", ["08:20:00", "08:40:00"]),
        (None, "2026-07-01T08:00+02:00", None),
    ],
)
def test_schedules_meet_the_profiles_on_the_local_clock(pathmill, zone, depart, arrivals):
    write_tables(
        "n.h5",
        {"time_unit": "min", "period": 1440, **({"time_zone": zone} if zone else {})},
        edges={
            "source": [1, 2],
            "target": [2, 3],
            "cost": [1, 1],
            "time": [10, 10],
            "time_profile": [0, -1],
            "cost_profile": [-1, 0],
        },
        time_profiles={"profile": [0] * 3, "at": [420, 480, 540], "factor": [1, 2, 1]},
        cost_profiles={"profile": [0] * 2, "at": [420, 510], "toll": [5, 0]},
    )
    Path("q.csv").write_text(f"source,target,depart,budget\n1,3,{depart},1h\n")
    pathmill("run", "n.h5", "q.csv", "-o", "a.h5")
    message = pathmill("export", "a.h5", "--network", "n.h5", "--steps", "-o", "s.csv").stderr
    steps = pd.read_csv("s.csv")
    if arrivals:
        assert (steps.arrive.tolist(), steps.wait.tolist()) == (arrivals, [0, 10])
    else:
        assert "--time-zone" in message and steps.arrive.isna().all()


def test_flows_go_by_edge_id_and_direction(pathmill, village):
    message = pathmill(*village, "--flows", "-o", "f.csv").stderr
    assert "a weight of 4 is on no edge" in message and "2 rows are left out" in message
    flows = pd.read_csv("f.csv").set_index("id")
    assert flows.index.tolist() == ["west", "east", "cut"] and flows.target["west"] == "'" + ODD
    assert_allclose(flows[["flow", "forward", "backward"]], [[0.1, 0.1, 0], [0.3, 0.1, 0.2], [0, 0, 0]])
    pathmill(*village, "--flows", "-o", "f.geojson")
    assert [feature["properties"]["id"] for feature in features("f.geojson")] == ["west", "east"]


def test_geojson_has_a_feature_for_each_answer(pathmill, village):
    pathmill(*village, "-o", "r.geojson")
    route, back, nowhere, still, *front = features("r.geojson")
    assert route["geometry"] == {"type": "LineString", "coordinates": [[8, 47], [8.1, 47.5], [8.2, 47]]}
    assert back["properties"]["target"] == ODD
    assert nowhere["geometry"] is None and nowhere["properties"]["cost"] is None
    assert still["geometry"]["coordinates"] == [[8, 47]] * 2
    assert [feature["properties"]["cost"] for feature in front] == [3, 9]


@pytest.mark.parametrize("options, count", [([], 6), (["--steps"], 6), (["--flows"], 2)])
def test_gdal_opens_the_geojson(pathmill, village, options, count):
    pathmill(*village, *options, "-o", "r.geojson")
    opened = subprocess.run(
        [tool("ogrinfo"), "-ro", "-al", "r.geojson"], capture_output=True, text=True, check=True
    )
    assert f"Feature Count: {count}\n" in opened.stdout and "Geometry: Line String" in opened.stdout
    assert ODD in opened.stdout and opened.stderr == ""


def test_a_vertex_without_coordinates_is_skipped(pathmill, village):
    write_tables(
        "v.h5", vertices={"id": ["a", ODD, "c", "d"], "lon": [8, nan, 8.2, 9], "lat": [47, nan, 47, 48]}
    )
    write_tables(
        "bare.h5",
        {"edges/directed": 0},
        edges={"source": ["a", ODD, "a"], "target": [ODD, "c", "c"], "cost": [1, 2, 9], "time": [5, 5, 1]},
    )
    words = ["export", "a.h5", "--network", "bare.h5", "-o", "r.geojson"]
    assert "no lon and lat" in pathmill(*words, code=2).stderr
    assert "no coordinates" in pathmill(*words, "--vertices", "v.h5").stderr
    assert features("r.geojson")[0]["geometry"]["coordinates"] == [[8, 47], [8.2, 47]]


def test_refusals_write_nothing(pathmill, village, roads):
    pathmill("run", "n.h5", "q.h5", "-o", "pathless.h5", "--no-paths")
    pathmill("run", "n.h5", "q.h5", "-o", "b.h5", "--shard", "0/2")
    flip_a_byte(shutil.copy("a.h5", "damaged.h5"), "answers/cost")
    for words, message in [
        (["a.h5", "-o", "x.geojson"], "--network"),
        (["a.h5", "--flows"], "--network"),
        (["a.h5", "-o", "x.docx"], ".geojson"),
        (["pathless.h5", "--steps"], "--no-paths"),
        (["a.h5", "--steps", "--flows"], "one of them"),
        (["damaged.h5"], "damaged"),
        (["b.h5.work/shard-0-of-2.h5"], "merge"),
        (["n.h5"], "no answers"),
        (["a.h5", "--flows", "--network", roads.network], "another network"),
        (["a.h5", "--steps", "--network", roads.network], "another network"),
    ]:
        assert message in pathmill("export", "-o", "x.csv", *words, code=2).stderr
    assert not list(Path().glob("*x.*"))
