"""OpenStreetMap's tags and restrictions, on small maps made here."""

import bz2
import gzip
import json
import math
import shutil
from pathlib import Path

import h5py
import pandas as pd
import pytest
from maps import write_map
from pages import follow_page
from support import FORMAT_VERSION, read_answers, read_paths, read_table

KM = 0.0089907  # degrees of longitude on the equator


def routes(pathmill, pairs, *options, network="map.osm"):
    """The vertices after the source on each fastest route, or None."""
    pd.DataFrame(pairs, columns=["source", "target"]).to_csv("q.csv", index=False)
    pathmill("run", network, "q.csv", "--kind", "fastest", *options, "-o", "a.h5")
    pathmill("verify", network, "q.csv", "a.h5", "--kind", "fastest", *options)
    return [
        path if status == "optimal" else None
        for path, status in zip(read_paths("a.h5"), read_answers("a.h5").status)
    ]


def write_roads(cases):
    """A kilometre of road for each pair of a way's tags and its middle node's."""
    nodes, ways = {}, {}
    for number, (way, node) in enumerate(cases):
        first = 3 * number + 1
        nodes.update({first: (number, 0), first + 1: (number + KM / 2, 0, node), first + 2: (number + KM, 0)})
        is_plain = "highway=" not in way and "route=" not in way
        ways[first] = ([first, first + 1, first + 2], "highway=residential," * is_plain + way)
    write_map("map.osm", nodes, ways)


def seconds_each_way(pathmill, cases, *options):
    write_roads(cases)
    firsts = range(1, 3 * len(cases), 3)
    routes(
        pathmill, [pair for first in firsts for pair in ((first, first + 2), (first + 2, first))], *options
    )
    times = [None if math.isnan(time) else round(time) for time in read_answers("a.h5").time]
    return dict(zip(cases, zip(times[::2], times[1::2])))


OPEN, SHUT = (120, 120), (None, None)
FOR_CARS = {
    ("", ""): OPEN,
    ("access=no,motorcar=yes", ""): OPEN,
    ("access=yes,vehicle=private", ""): SHUT,
    ("motor_vehicle=agricultural;destination", ""): OPEN,
    ("motor_vehicle=permit", ""): SHUT,
    ("hgv=no", ""): OPEN,
    ("vehicle:forward=no", ""): (None, 120),
    ("vehicle:forward=no,motorcar=yes", ""): OPEN,
    ("oneway=-1", ""): (None, 120),
    ("oneway=yes,oneway:motor_vehicle=no", ""): OPEN,
    ("oneway=reversible", ""): SHUT,
    ("oneway=alternating", ""): OPEN,
    ("junction=roundabout", ""): (120, None),
    ("access:conditional=no @ (22:00-06:00)", ""): OPEN,
    ("highway=track", ""): SHUT,
    ("highway=track,motor_vehicle=yes", ""): (360, 360),
    ("highway=service,service=emergency_access", ""): SHUT,
    ("maxspeed=20 mph,maxspeed:backward=60", ""): (112, 60),
    ("maxspeed=GB:nsl_single", ""): (37, 37),
    ("maxspeed:type=FR:rural", ""): (45, 45),
    ("maxspeed=DE:zone:20", ""): (180, 180),
    ("maxspeed=signals", ""): OPEN,
    ("highway=motorway", ""): (33, None),
    ("route=ferry,motorcar=yes,duration=01:05", ""): (3900, 3900),
    ("route=ferry,duration=PT10M", ""): (600, 600),
    ("route=ferry,ferry=primary,foot=yes,duration=5", ""): (300, 300),
    ("route=ferry,foot=yes", ""): SHUT,
    ("", "barrier=gate"): OPEN,
    ("", "barrier=gate,locked=yes"): SHUT,
    ("", "barrier=gate,access=private"): SHUT,
    ("", "barrier=bollard"): SHUT,
    ("", "barrier=bollard,motorcar=yes"): OPEN,
    ("", "barrier=kerb,kerb=lowered"): OPEN,
    ("", "barrier=chain"): SHUT,
}
FOR_LORRIES = {
    ("hgv=no", ""): SHUT,
    ("motor_vehicle=no,hgv=designated", ""): OPEN,
    ("oneway:hgv=yes", ""): (120, None),
    ("highway=motorway,maxspeed=130", ""): (45, None),
    ("highway=primary,maxspeed=100,maxspeed:hgv=60", ""): (60, 60),
    ("", "barrier=lift_gate,hgv=no"): SHUT,
}


def test_tags(pathmill):
    assert seconds_each_way(pathmill, list(FOR_CARS)) == FOR_CARS
    assert seconds_each_way(pathmill, list(FOR_LORRIES), "--vehicle", "lorry") == FOR_LORRIES


def test_sizes_names_and_the_summary(pathmill):
    write_roads(
        [
            ("oneway=yes,maxheight=12'6\",maxweight=7500 kg,ref=7,tunnel=yes,hgv:conditional=no @ Su", ""),
            (
                "oneway=yes,maxheight=default,maxweight=10 st,name=Rue Été,maxspeed:conditional=20 @ wet",
                "barrier=height_restrictor,maxheight=2.1",
            ),
            ("highway=footway", ""),
            ("access=private", ""),
        ]
    )
    said = pathmill("import", "map.osm", "-o", "n.h5").stderr
    assert "1 paths, tracks and unbuilt roads; 1 closed to this vehicle" in said
    assert "closures by time or size: 2 of edges" in pathmill("info", "map.osm", "--vehicle", "lorry").stdout
    edges = read_table("n.h5", "edges").iloc[::2]
    assert edges[["maxheight", "maxweight", "tunnel", "ferry"]].values.tolist() == [
        [3.81, 7.5, 1, 0],
        [2.1, 9.07, 0, 0],
    ]
    assert edges[["highway", "name", "ref"]].values.tolist() == [
        ["residential", "", "7"],
        ["residential", "Rue Été", ""],
    ]
    assert edges.maxwidth.isna().all() and edges.maxlength.isna().all()


def write_crossing(*relations):
    """Four arms meet at 5. The northern one bends at 6, and the eastern one goes on through 7 to 8 and 9."""
    nodes = {
        1: (-0.001, 0),
        2: (0, 0.004),
        3: (0.003, 0),
        4: (0, -0.0005),
        5: (0, 0),
        6: (0, 0.0002),
        7: (0.001, 0),
        8: (0.001, 0.001),
        9: (0.001, -0.001),
    }
    ways = {1: [1, 5], 2: [5, 6, 2], 3: [7, 5], 4: [4, 5], 5: [7, 3], 6: [7, 8], 7: [7, 9]}
    write_map("map.osm", nodes, {id: (along, "highway=residential") for id, along in ways.items()}, relations)


LEFT, ROUND_BY_THE_SOUTH = [5, 6, 2], [5, 4, 5, 6, 2]


@pytest.mark.parametrize(
    "tags, for_cars, for_lorries",
    [
        ("restriction=no_left_turn", ROUND_BY_THE_SOUTH, ROUND_BY_THE_SOUTH),
        ("restriction=no_left_turn,except=psv;hgv", ROUND_BY_THE_SOUTH, LEFT),
        ("restriction:hgv=no_left_turn", LEFT, ROUND_BY_THE_SOUTH),
        ("type=restriction:motorcar,restriction=no_left_turn", ROUND_BY_THE_SOUTH, LEFT),
        ("restriction:conditional=no_left_turn @ (07:00-09:00)", LEFT, LEFT),
    ],
)
def test_whom_a_restriction_binds(pathmill, tags, for_cars, for_lorries):
    write_crossing((tags, "from:w1 via:n5 to:w2"))
    assert routes(pathmill, [(1, 2)]) == [for_cars]
    assert routes(pathmill, [(1, 2)], "--vehicle", "lorry") == [for_lorries]


def test_a_u_turn_takes_time_and_needs_a_junction(pathmill):
    write_crossing(("restriction=no_right_turn", "from:w1 via:n5 to:w4"))
    assert routes(pathmill, [(1, 4)]) == [[5, 7, 5, 4]]  # and not at the bend, which is nearer
    answer = read_answers("a.h5").iloc[0]
    assert answer.time == pytest.approx(answer.cost * 3.6 / 30 + 20, abs=0.01)
    assert routes(pathmill, [(1, 4)], "--u-turn", "inf") == [None]
    assert routes(pathmill, [(1, 4)], "--no-turns") == [[5, 4]]


def test_only_and_via_ways(pathmill):
    write_crossing(
        ("restriction=only_straight_on", "from:w1 via:n5 to:w3"),
        ("restriction=no_left_turn", "from:w1 via:w3 to:w6"),
        ("restriction=only_right_turn", "from:w4 via:w3 to:w7"),
        ("restriction=no_left_turn", "from:w2 via:n5 to:w99"),
        ("restriction=no_left_turn", "from:w2"),
    )
    said = pathmill("import", "map.osm", "-o", "n.h5").stderr
    assert "3 turn restrictions applied; left out: 1 with ways outside the extract; 1 malformed" in said
    with h5py.File("n.h5") as file:
        assert file.attrs["format_version"] == FORMAT_VERSION
    expected = [[5, 7, 5, 6, 2], [5, 7, 9, 7, 8], [7, 8], [5, 7, 9, 7, 3], [5, 7]]
    for network in ("map.osm", "n.h5"):
        for options in ([], ["--where", "id != 99 and source != 2"]):
            assert (
                routes(pathmill, [(1, 2), (1, 8), (5, 8), (4, 3), (4, 7)], *options, network=network)
                == expected
            )


def test_roads_for_access_only(pathmill):
    """2 - 3 - 4 is a short cut for access only, and 7 an untagged drive off it."""
    nodes = {
        1: (-0.001, 0),
        2: (0, 0),
        3: (0.002, 0),
        4: (0.004, 0),
        5: (0.005, 0),
        6: (0.002, 0.003),
        7: (0.002, -0.001),
    }
    write_map(
        "map.osm",
        nodes,
        {
            1: ([1, 2, 6, 4, 5], "highway=residential"),
            3: ([3, 7], "highway=service"),
            2: ([2, 3, 4], "highway=residential,motor_vehicle=destination"),
        },
    )
    pathmill("import", "map.osm", "--no-turns", "-o", "n.h5")
    assert routes(pathmill, [(1, 5), (1, 3), (3, 5), (1, 7), (7, 5)], network="n.h5") == [
        [2, 6, 4, 5],
        [2, 3],
        [4, 5],
        [2, 3, 7],
        [3, 4, 5],
    ]


@pytest.mark.parametrize("packing", [gzip, bz2])
def test_packed_and_damaged_xml(pathmill, packing):
    write_crossing()
    text = Path("map.osm").read_bytes()
    Path("packed").write_bytes(packing.compress(text))
    assert routes(pathmill, [(1, 2)], network="packed") == [LEFT]
    for damaged, cause in [
        (text[:-40], "truncated or damaged"),
        (text.replace(b"lon='0.0030000'", b"lon='east'"), "damaged"),
        (text.replace(b"<way id='2'", b"<way id='1'"), "way 1 more than once"),
        (text.replace(b"<way id='2'", b"<way id='2' visible='false'"), "deleted"),
    ]:
        Path("map.osm").write_bytes(damaged)
        assert cause in pathmill("import", "map.osm", "-o", "n.h5", code=2).stderr


def assert_the_guide_draws_routes(folder):
    follow_page("guides/guide-map.md", folder)
    features = json.loads((folder / "routes.geojson").read_text())["features"]
    assert [feature["properties"]["id"] for feature in features] == ["Harbour office", "Casino", "Beach club"]
    assert all(
        feature["geometry"]["type"] == "LineString" and feature["properties"]["cost"] > 500
        for feature in features
    )
    sheet = pd.read_csv(folder / "drivers.csv")
    assert sheet.id.nunique() == 3 and 157719644 not in set(sheet.edge)
    assert "<html" in (folder / "report.html").read_text()
    assert (folder / "times.omx").exists()


def test_the_guide_on_a_grid_of_streets(pathmill, tmp_path):
    side = range(12)
    nodes = {100 * x + y + 1: (7.41 + 0.0025 * x, 43.725 + 0.002 * y) for x in side for y in side}
    ways = {1 + x: ([100 * x + y + 1 for y in side], "highway=residential") for x in side}
    ways.update({101 + y: ([100 * x + y + 1 for x in side], "highway=secondary") for y in side})
    ways[157719644] = ways.pop(105)  # which the guide closes
    write_map("map.osm.pbf", nodes, ways)  # the content tells the format
    pathmill("info", "map.osm.pbf")
    assert_the_guide_draws_routes(tmp_path)


def test_the_guide_on_the_map_of_monaco(pathmill, tmp_path, test_data):
    shutil.copyfile(test_data / "osm" / "monaco.osm.pbf", "map.osm.pbf")
    assert_the_guide_draws_routes(tmp_path)
