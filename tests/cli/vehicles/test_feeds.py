"""Speeds, closures, tolls and columns as they are supplied, and what the dispatcher gets back."""

import json
from pathlib import Path

import pandas as pd
import pytest
from maps import write_map
from support import read_matrices, read_paths
from two_ways import LONG, LORRY, MONDAY, SHORT, answers, metres, table, two_ways


def leaving(*times):
    return "source,target,depart" + "".join(f"|1,3,{time}" for time in times)


@pytest.mark.parametrize(
    "speeds, seconds",
    [
        ("1,2,120|2,3,120|777,778,50", [10, 27]),
        ("1,2,20,3.5,jam|2,3,20,3.5,jam", [40, 27]),
        ("from,to,speed (mph)|3,2,10|2,1,10", [27, 50]),
        ("id,speed|1,20", [40, 40]),
        ("1,2,0", [136, 27]),
    ],
)
def test_speeds(pathmill, speeds, seconds):
    pathmill("import", two_ways(), *LORRY, "-o", "n.h5")
    for network, options in (("map.osm", LORRY), ("n.h5", ())):
        found = answers(network, "source,target|1,3|3,1", *options, "--speeds", table("s.csv", speeds))
        assert list(found.time.round()) == seconds


def test_speeds_by_the_time_of_day():
    for speeds in (
        "id,at,speed|1,07:00,10|1,09:00,10|1,10:00,40|1,20:00,40",
        "id,07:00,09:00,10:00,20:00|1,10,10,40,40",
    ):
        found = answers(two_ways(), leaving("08:00", "12:00"), "--speeds", table("s.csv", speeds))
        assert list(found.time.round()) == [80, 20]


@pytest.mark.parametrize(
    "closures, lengths",
    [
        (f"id,start,end|1,{MONDAY} 22:00,2027-01-05 05:00", [SHORT, LONG, SHORT]),
        (f"source,target,start,end|1,2,{MONDAY} 22:00,05:00", [SHORT, LONG, SHORT]),
        (f"id,start,end|1,{MONDAY},{MONDAY}", [LONG, LONG, SHORT]),
        (f"id,start,end|1,{MONDAY} 22:00,", [SHORT, LONG, LONG]),
        ("id,start,end|1,22:00,05:00", [SHORT, LONG, LONG]),
        ("id,day,start,end|1,Tue,22:00,05:00", [SHORT, SHORT, LONG]),
    ],
)
def test_closures_lie_over_daily_traffic(pathmill, closures, lengths):
    traffic = "--time-profiles", table("p.csv", "id,at,factor|1,00:00,1|1,12:00,1.5")
    pathmill("import", two_ways(), *traffic, "--closures", table("c.csv", closures), "-o", "n.h5")
    assert metres("n.h5", leaving(f"{MONDAY} 21:00", f"{MONDAY} 23:00", "2027-01-05 23:00", "")) == [
        *lengths,
        SHORT,
    ]


def test_a_closure_until_further_notice_leaves_no_route(pathmill):
    closures = table("c.csv", f"id,start,end|1,{MONDAY} 22:00,|2,,{MONDAY} 22:00")
    pathmill(
        "import",
        table("e.csv", "id,source,target,time|1,1,3,60|2,3,1,60"),
        "--time-unit",
        "s",
        "--time-profiles",
        table("p.csv", "id,at,factor|1,00:00,1|1,12:00,1.5"),
        "--closures",
        closures,
        "-o",
        "n.h5",
    )
    found = answers("n.h5", leaving(f"{MONDAY} 21:00", f"{MONDAY} 23:00", "2027-03-01 12:00"))
    assert list(found.status) == ["optimal", "none", "none"]
    found = answers("n.h5", f"source,target,arrive_by|3,1,{MONDAY} 21:00|3,1,{MONDAY} 23:00")
    assert list(found.status) == ["none", "optimal"]
    pathmill("matrix", "n.h5", table("z.csv", "id|1|3"), "--depart", f"{MONDAY} 23:00", "-o", "m.omx")
    assert not read_matrices("m.omx")["time"][0, 1] < float("inf")


@pytest.mark.parametrize(
    "option, text, said",
    [
        ("--closures", f"id,start,end|1,{MONDAY} 22:00,{MONDAY} 05:00", "does not end after"),
        ("--closures", "id,start,end|1,soon,later", "no time"),
        ("--closures", "id,start,end|99,22:00,05:00", "c.csv"),
        ("--closures", "id,start,end|1,46391.9167,46392.2083", "serial dates"),
        ("--speeds", "777,778,50", "c.csv"),
        ("--edge-columns", "id,zone|1,a|1,b", "different values"),
        ("--class-speeds", "highway,speed|highway,50", "no class of road"),
    ],
)
def test_refusals(pathmill, option, text, said):
    assert said in pathmill("import", two_ways(), option, table("c.csv", text), "-o", "n.h5", code=2).stderr


def test_edge_columns_and_limits_in_a_table():
    assert metres(
        two_ways(),
        "source,target,avoid|1,3,zone = green|1,3,",
        "--edge-columns",
        table("z.csv", "id,zone|1,green"),
    ) == [LONG, SHORT]
    assert metres(
        "map.osm", "source,target|1,3", *LORRY, "--edge-columns", table("z.csv", "id,maxheight|1,3")
    ) == [LONG]
    roads = table("e.csv", "source,target,cost,time,maxheight (ft)|1,2,1,1,10|1,2,5,5,")
    assert metres(roads, "source,target,vehicle_height|1,2,3|1,2,3.1|1,2,") == [1, 5, 1]
    assert metres(roads, "source,target|1,2", *LORRY) == [5]


def test_a_sum_of_a_column_that_only_the_edge_columns_have(pathmill):
    roads = table("e.csv", "id,source,target,cost,time|a,1,2,1,1|b,2,3,1,1")
    words = ["--edge-columns", table("z.csv", "id,energy|a,1.5|b,4"), "--sum", "energy", "-o", "a.csv"]
    pathmill("run", roads, table("q.csv", "source,target|1,3"), *words)
    assert pd.read_csv("a.csv").sum_energy.tolist() == [5.5]
    pathmill("matrix", roads, table("p.csv", "id|1|3"), *words)
    assert pd.read_csv("a.csv").sum_energy.tolist() == [0, 5.5, 0]


def test_a_matrix_takes_the_size_and_the_closures(pathmill):
    def length(*options):
        pathmill("matrix", "n.h5", table("z.csv", "id|1|3"), *options, "-o", "m.omx")
        return round(read_matrices("m.omx")["cost"][0, 1])

    closures = table("c.csv", f"id,start,end|1,{MONDAY} 22:00,05:00")
    pathmill("import", two_ways("maxheight=3"), *LORRY, "--closures", closures, "-o", "n.h5")
    van = "--vehicle-height", 2.5
    assert [length(), length(*van)] == [LONG, SHORT]
    assert [length(*van, "--depart", f"{day} 23:00") for day in (MONDAY, "2027-01-11")] == [LONG, SHORT]


def test_money_is_not_added_to_metres(pathmill):
    tolls = "--cost-profiles", table("p.csv", "id,start,end,toll|1,07:00,09:00,2.5"), "--share-by-length"
    assert "--cost" in pathmill("import", two_ways(), *tolls, "-o", "n.h5", code=2).stderr
    pathmill("import", "map.osm", *tolls, "--cost", "0.001*length", "-o", "n.h5")
    found = answers("n.h5", leaving("08:00", "10:00", ""))
    assert list(found.toll_paid.fillna(-1)) == [2.5, 0, -1] and found.cost[0] == pytest.approx(
        2.722, abs=1e-3
    )
    assert list(answers("n.h5", leaving("08:00"), "--avoid", "toll > 0").toll_paid) == [0]
    weighted = answers("n.h5", leaving("08:00"), "--minimise", "2*cost + time")
    assert list(weighted.toll_paid) == [2.5]


def test_a_depot_by_its_coordinates():
    assert metres(two_ways(), "order,lon,lat|A,0.002,0", "--source", "0.0001,0") == [SHORT]


def test_movements_by_the_hour(pathmill):
    Path("town").mkdir()
    table("town/node.csv", "node_id,x_coord,y_coord|1,0,0|2,0.01,0|3,0.02,0")
    table(
        "town/link.csv",
        "link_id,from_node_id,to_node_id,directed,length,free_speed|1,1,2,1,1,60|2,2,3,1,1,60|3,1,3,1,5,60",
    )
    table("town/movement.csv", "mvmt_id,node_id,ib_link_id,ob_link_id|1,2,1,2")
    table("town/movement_tod.csv", "mvmt_tod_id,mvmt_id,time_day,allowed_uses|1,1,01111100_0700_0900,bus")
    pathmill("import", "town", "--length-unit", "km", "--speed-unit", "km/h", "-o", "n.h5")
    assert metres("n.h5", leaving(f"{MONDAY} 08:00", f"{MONDAY} 10:00", "2027-01-03 08:00")) == [5, 2, 2]


def covered(pathmill, query, longitudes, *options):
    """On a road along latitude 47.1: a minute from 9.50 to 9.51, and five more to 9.56."""
    pathmill(
        "import",
        table("e.csv", "id,source,target,cost,time|1,1,2,760,60|2,2,3,3800,300"),
        "--undirected",
        "--vertices",
        table("v.csv", "id,lon,lat|1,9.50,47.10|2,9.51,47.10|3,9.56,47.10"),
        "--time-unit",
        "s",
        "--time-profiles",
        table("p.csv", "id,at,factor|2,07:00,2|2,09:00,2|2,10:00,1|2,20:00,1"),
        "-o",
        "n.h5",
    )
    answers("n.h5", query, "--kind", "reach", *options)
    pathmill("export", "a.h5", "--network", "n.h5", "-o", "a.geojson")
    shape = json.loads(Path("a.geojson").read_text())["features"][0]["geometry"]
    rings = sum(shape["coordinates"], []) if shape["type"] == "MultiPolygon" else shape["coordinates"]
    crossings = [
        x1 for ring in rings for (x1, y1), (_, y2) in zip(ring, ring[1:]) if (y1 > 47.1) != (y2 > 47.1)
    ]
    return [x for x in longitudes if sum(x < crossing for crossing in crossings) % 2 == 1]


@pytest.mark.parametrize(
    "query, options, reach",
    [
        ("source,budget|1,300", [], (9.5, 9.55)),
        ("target,budget|1,300", [], (9.5, 9.55)),
        ("source,budget|3,60", [], (9.55, 9.56)),
        ("source,budget|1,300", ["--avoid", "cost > 1000"], (9.5, 9.51)),
        ("source,budget,depart|1,300,08:00", [], (9.5, 9.53)),
        ("source,budget,depart|1,300,12:00", [], (9.5, 9.55)),
        ("target,budget,arrive_by|1,300,08:00", [], (9.5, 9.53)),
        ("source_lon,source_lat,budget|9.53,47.1,60", ["--snap", "edge"], (9.52, 9.54)),
        ("source_lon,source_lat,budget|9.52,47.1,90", ["--snap", "edge"], (9.505, 9.535)),
        ("target_lon,target_lat,budget|9.52,47.1,90", ["--snap", "edge"], (9.505, 9.535)),
        ("source_lon,source_lat,budget,depart|9.53,47.1,120,08:00", ["--snap", "edge"], (9.52, 9.54)),
    ],
)
def test_an_isochrone_follows_part_driven_edges(pathmill, query, options, reach):
    longitudes = [9.4975 + 0.005 * step for step in range(14)]
    assert covered(pathmill, query, longitudes, *options) == [
        x for x in longitudes if reach[0] < x < reach[1]
    ]


def test_a_drivers_sheet_and_long_waits(pathmill):
    nodes = {
        1: (0, 0),
        2: (0.001, 0),
        3: (0.002, 0),
        4: (0.002, 0.001, "highway=rest_area"),
        5: (0.002, 0.002),
        6: (0.003, 0.002),
    }
    ways = {
        1: ([1, 2], "name=High Street"),
        2: ([2, 3], "name=High Street"),
        3: ([3, 4], "ref=B7"),
        4: ([4, 5], "ref=B7"),
        5: ([5, 6], "name=Quay"),
    }
    write_map(
        "map.osm", nodes, {id: (along, "highway=residential," + tags) for id, (along, tags) in ways.items()}
    )
    pathmill(
        "import",
        "map.osm",
        "--closures",
        table("c.csv", "id,start,end|1,08:01,23:00|4,07:00,14:00"),
        "-o",
        "n.h5",
    )
    found = answers("n.h5", "id,source,target,depart|early,1,6,06:00|stuck,1,6,08:00|next,1,6,06:10")
    pathmill("export", "a.h5", "--network", "n.h5", "--steps", "--by", "name", "-o", "sheet.csv")
    sheet = pd.read_csv("sheet.csv")
    assert sheet[sheet.id == "early"][["from", "to", "direction", "name", "steps"]].values.tolist() == [
        [1, 3, "start", "High Street", 2],
        [3, 5, "left", "B7", 2],
        [5, 6, "right", "Quay", 1],
    ]
    assert list(sheet[sheet.id == "stuck"].wait > 5 * 3600) == [False, False, True, False]
    totals = sheet.groupby("query").sum(numeric_only=True)
    assert list(totals.length) == pytest.approx(list(found.cost))
    assert list(totals.time + totals.wait) == pytest.approx(list(found.time))
    assert (
        "--by"
        in pathmill(
            "export", "a.h5", "--network", "n.h5", "--steps", "--by", "nam", "-o", "s.csv", code=2
        ).stderr
    )

    pathmill("report", "a.h5", "--network", "n.h5", "-o", "report.html")
    page = Path("report.html").read_text()
    assert "1 route waits" in page and "14:00" in page and "Cost (m)" in page and "Time (s)" in page


def test_sizes_and_dates_give_the_same_with_an_index_and_in_shards(pathmill):
    closures = table("c.csv", f"id,start,end|1,{MONDAY} 22:00,05:00")
    pathmill("import", two_ways("maxheight=3"), *LORRY, "--closures", closures, "-o", "n.h5")
    times = ["", f"{MONDAY} 23:00", "2027-01-05 23:00"]
    rows = "".join(f"|1,3,{time},{height}" for time in times for height in ("", 2.5))
    assert metres("n.h5", "source,target,depart,vehicle_height" + rows) == [
        LONG, SHORT, LONG, LONG, LONG, SHORT]
    pathmill("prepare", "n.h5", "-o", "index.h5")
    for shard in ("0/2", "1/2"):
        pathmill("run", "n.h5", "q.csv", "--index", "index.h5", "--shard", shard, "-o", "b.h5")
    pathmill("merge", "b.h5.work", "-o", "b.h5")
    assert read_paths("b.h5") == read_paths("a.h5")
