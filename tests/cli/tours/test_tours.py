"""Tours, breaks and batteries as a user meets them: worked cases, bad rows, files and the other commands."""

import json
import shutil
from pathlib import Path

import h5py
import pandas as pd
import pytest
from pages import follow_page
from support import contents, read_answers, read_paths, read_table, run_to_answers

# A motorway from a to d, with a lay-by s off b.
MOTORWAY = "source,target,cost,time,energy (kWh)\na,b,1,200,30\nb,c,1,100,15\nc,d,1,100,15\nb,s,1,5,1\n"
LAY_BY = "id,stop,charger (kW)\ns,1,60\n"
# A street from w to e, with a block north of it.
BLOCK = "source,target,cost,time\nw,m,1,10\nm,e,1,10\nw,n,1,12\nn,e,1,12\n"
PLACES = "id,lon,lat\nw,9.00,47.00\nm,9.01,47.00\ne,9.02,47.00\nn,9.01,47.01\n"


@pytest.fixture
def answered(pathmill):
    """Imports two-way roads in minutes, answers and verifies a table, and gives the answers."""

    def run(edges, vertices, table, *options, reading=("--undirected",)):
        for name, text in (("e.csv", edges), ("v.csv", vertices), ("q.csv", table)):
            Path(name).write_text(text)
        pathmill("import", "e.csv", "--vertices", "v.csv", "--time-unit", "min", *reading, "-o", "n.h5")
        run.said = run_to_answers("n.h5", "q.csv", *options).stderr
        pathmill("verify", "n.h5", "q.csv", "a.h5")
        return read_answers("a.h5")

    return run


def test_a_driver_leaves_the_road_for_a_break(answered, pathmill):
    trips = (
        "source,target,max_driving,break,driven\na,d,4.5h,45min,\na,d,4.5h,45min,2h\na,d,3h,45min,\na,d,,,\n"
    )
    rows = answered(MOTORWAY, LAY_BY, trips, "--kind", "fastest")
    assert rows.elapsed[:2].tolist() == [455, 500] and rows.time[:2].tolist() == [455, 455]
    assert (rows.reason[2], rows.time[3]) == ("over_limit", 400)
    assert read_paths("a.h5")[0] == ["b", "s", "b", "c", "d"]
    assert read_paths("a.h5", "break")[:2] == [[0, 0, 45, 0, 0], [45, 0, 45, 0, 0]]
    pathmill("export", "a.h5", "--steps", "-o", "steps.csv")
    assert pd.read_csv("steps.csv").query("query == 0 and `break` > 0")["from"].tolist() == ["s"]


def test_a_charge_is_as_long_as_it_must_be_and_may_be_the_break(answered):
    trips = (
        "source,target,battery (Wh),reserve,plug_time,max_driving,break\n"
        "a,d,50000,2,3,,\na,d,50000,2,3,270,10\na,d,50000,2,3,270,45\na,d,32000,2,3,,\n"
    )
    rows = answered(MOTORWAY, LAY_BY, trips)
    assert rows.elapsed[:3].tolist() == pytest.approx([410 + 3 + 14, 427, 455])
    assert rows.arrive_charge[:3].tolist() == pytest.approx([2, 2, 19]) and rows.reason[3] == "over_limit"
    assert read_paths("a.h5", "charged")[0] == pytest.approx([0, 0, 14, 0, 0])


def test_a_full_battery_gains_nothing_on_a_descent(answered):
    hill = "source,target,cost,time,energy\ntop,foot,1,10,-8\nfoot,far,1,10,12\n"
    rows = answered(
        hill, "id,stop\ntop,0\n", "source,target,battery,charge\ntop,far,10,10\ntop,far,12,6\n", reading=()
    )
    assert rows.reason.tolist() == ["over_limit", "none"] and rows.arrive_charge[1] == 0


def test_a_cycle_that_gains_energy_is_named(pathmill):
    Path("e.csv").write_text(
        "source,target,cost,time,energy\na,b,1,1,0.1\nb,c,1,1,0.2\nc,a,1,1,-0.3\nc,d,1,1,2\n"
    )
    Path("q.csv").write_text("source,target\na,d\n")
    words = "run", "e.csv", "q.csv", "-o", "a.csv"
    pathmill(*words, "--battery", 9, "--strict")
    assert "'c' to 'a' and back" in pathmill(*words, "--battery", 9, "--undirected", code=2).stderr
    Path("e.csv").write_text(Path("e.csv").read_text() + "d,c,1,1,-2.5\n")
    said = pathmill(*words, "--battery", 9, code=2).stderr
    assert "gains energy" in said and "'c' to 'd'" in said and "'a'" not in said
    pathmill(*words)


@pytest.mark.parametrize(
    "header, cells, words",
    [
        ("max_driving,break", "100,-1", "break is not"),
        ("max_driving", "100", "needs the length of a break"),
        ("battery,charge", "10,11", "charge is above battery"),
        ("battery,reserve", "10,11", "reserve is above"),
        ("battery,break", "10,5", "need max_driving"),
        ("charge", "5", "no use for charge"),
        ("battery,arrive_by", "10,500", "no use for arrive_by"),
    ],
)
def test_a_row_that_makes_no_sense_is_invalid(answered, header, cells, words):
    assert answered(MOTORWAY, LAY_BY, f"source,target,{header}\na,d,{cells}\n").status[0] == "invalid"
    assert words in answered.said


def test_options_reach_the_rows_that_they_belong_to(answered):
    rows = answered(MOTORWAY, LAY_BY, "source,target,battery,driver\na,d,50,Ada\na,d,,Bo\n", "--plug-time", 3)
    assert rows.time.tolist() == [425, 400] and rows.kind.tolist() == ["fastest", "shortest"]
    rows = answered(
        MOTORWAY,
        LAY_BY,
        "source,target,kind,depart,max_hops\na,d,fastest,0,\na,d,fastest,0,9\n",
        "--max-driving",
        270,
        "--break",
        45,
    )
    assert (rows.elapsed[0], rows.reason[1]) == (455, "unused_value")


def test_a_price_called_charge_is_no_battery(answered):
    assert answered(BLOCK, PLACES, "source,target,charge,service\nw,e,12.50,express\n").time[0] == 20


def test_waits_services_and_lateness_carry_on(answered, pathmill):
    stops = (
        "tour,vertex,depart,service,arrive_after,arrive_by,customer\nA,w,08:00,5,,,\nB,e,22:00,,,,\n"
        "A,m,,10,08:30,,Ada\nA,nowhere,,,,,\nA,x,,,,,\nA,e,,,07:00,08:45,Bo\nB,w,,,06:00,12:00,Cy\n"
    )
    answered(BLOCK + "x,y,1,1\n", PLACES, stops, "--keep", "customer")
    pathmill("tour", "n.h5", "q.csv", "--keep", "customer", "-o", "a.csv")
    rows = pd.read_csv("a.csv").fillna("")
    assert rows[
        ["tour", "stop", "status", "arrive", "wait", "depart", "late_by", "time"]
    ].values.tolist() == [
        ["A", 0, "optimal", "08:00:00", 0, "08:05:00", 0, 0],
        ["B", 0, "optimal", "22:00:00", 0, "22:00:00", 0, 0],
        ["A", 1, "optimal", "08:15:00", 15, "08:40:00", 0, 10],
        ["A", 2, "invalid", "", "", "", "", ""],
        ["A", 3, "none", "", "", "", "", ""],
        ["A", 4, "optimal", "08:50:00", 0, "08:50:00", 5, 10],
        ["B", 1, "optimal", "22:20:00", 460, "30:00:00", 0, 20],
    ]
    pathmill("report", "a.h5", "-o", "r.html")
    assert (
        "1 of 7 stops in 2 tours is late" in Path("r.html").read_text() and "Bo" in Path("r.html").read_text()
    )


def test_a_later_arrival_that_faces_the_right_way_wins(answered):
    """From w, m is reached after 10 or, round the block, after 34. The tour ends back at w."""
    stops = "tour,vertex\n1,w\n1,m\n1,w\n"
    for u_turn, arrivals in ((5, [0, 10, 25]), ("inf", [0, 10, 44])):
        assert (
            answered(BLOCK, PLACES, stops, reading=("--undirected", "--u-turn", u_turn)).arrive.tolist()
            == arrivals
        )
    one_way_home = "source,target,cost,time\nw,m,1,10\nm,w,1,10\nw,n,1,12\nn,m,1,12\nm,n,1,50\nn,w,1,50\n"
    rows = answered(one_way_home, "id,stop\nw,0\n", stops, reading=("--u-turn", 30))
    assert rows.arrive.tolist() == [0, 24, 34]


@pytest.mark.parametrize("snap, lon, times", [("vertex", 9.01, [10, 34]), ("edge", 9.005, [5, 39])])
def test_the_kerb_is_on_the_side_that_traffic_keeps(answered, pathmill, snap, lon, times):
    """The shop is south of the street, and so to the right of one who comes from w."""
    stops = f"tour,lon,lat,approach\n1,9.00,47.00,\n1,{lon},46.9999,kerb\n"
    reading = "--undirected", "--u-turn", "inf"
    for side, time in zip(("right", "left"), times):
        rows = answered(BLOCK, PLACES, stops, "--snap", snap, "--drive-on", side, reading=reading)
        assert rows.arrive[1] == pytest.approx(time)
    pathmill("export", "a.h5", "--network", "n.h5", "-o", "a.geojson")
    line = json.loads(Path("a.geojson").read_text())["features"][-1]["geometry"]["coordinates"]
    assert line[-1] == pytest.approx([lon, 47])
    assert answered(BLOCK, PLACES, "tour,vertex,approach\n1,w,\n1,m,kerb\n").reason[1] == "bad_value"


@pytest.mark.parametrize("u_turn, back", [(0, 5), (2, 7), ("inf", 39)])
@pytest.mark.parametrize("depart", ["", "0"])
def test_turning_at_a_stop_along_an_edge(answered, u_turn, back, depart):
    stops = f"tour,lon,lat,depart\n1,9.00,47,{depart}\n1,9.002,47,\n1,9.005,47,\n1,9.00,47,\n"
    rows = answered(BLOCK, PLACES, stops, "--snap", "edge", reading=("--undirected", "--u-turn", u_turn))
    assert rows.time.tolist() == pytest.approx([0, 2, 3, back])


def test_a_tours_first_row_speaks_for_all(answered):
    rows = answered(MOTORWAY, LAY_BY, "tour,vertex,battery\n1,a,full\n1,b,\n2,a,90\n2,b,80\n2,c,90\n")
    assert rows.status.tolist() == ["invalid", "invalid", "optimal", "invalid", "optimal"]
    assert "first row of its tour is invalid" in answered.said and rows.arrive_charge[4] == 45


@pytest.mark.parametrize(
    "dataset, row, value",
    [
        ("answers/late_by", 1, 9),
        ("answers/depart", 1, 201),
        ("answers/arrive_charge", 2, 40),
        ("answers/elapsed", 2, 1),
        ("pauses/charged", 0, 49),
        ("pauses/is_break", 0, 0),
        ("pauses/length", 0, 20),
    ],
)
def test_verify_finds_what_was_changed(answered, pathmill, dataset, row, value):
    answered(
        MOTORWAY,
        LAY_BY,
        "tour,vertex,service\n1,a,\n1,b,5\n1,d,\n",
        "--depart",
        0,
        "--battery",
        50,
        "--max-driving",
        270,
        "--break",
        45,
    )
    assert read_table("a.h5", "answers").elapsed[2] == 460
    with h5py.File("a.h5", "r+") as file:
        file[dataset][row] = value
    assert "query " in pathmill("verify", "n.h5", "q.csv", "a.h5", code=1).stderr


def test_an_undecided_trip_has_a_bound(answered):
    rows = answered(MOTORWAY, LAY_BY, "source,target,max_driving,break\na,d,270,45\n", "--effort", 6)
    assert (rows.status[0], rows.reason[0]) == ("undecided", "out_of_effort") and 400 <= rows.lower_bound[
        0
    ] <= 455


@pytest.mark.parametrize(
    "options", [[], ["--u-turn", 30], ["--max-driving", 900, "--break", 200, "--avoid", "cost > 9000"]]
)
def test_tours_do_not_depend_on_threads_or_shards(pathmill, options):
    pathmill("generate", "roads", "--vertices", 400, "--profiles", "rush", "-o", "n.h5")
    stops = pd.DataFrame(
        {"tour": [index % 12 for index in range(60)], "vertex": [index * 37 % 390 for index in range(60)]}
    )
    stops.assign(service=120).to_csv("q.csv", index=False)
    words = "tour", "n.h5", "q.csv", "--depart", 27000, *options
    pathmill(*words, "--threads", 1, "-o", "one.h5")
    pathmill("verify", "n.h5", "q.csv", "one.h5", *options)
    assert (read_answers("one.h5").status == "optimal").sum() > 24
    for shard in ("0/3", "1/3", "2/3"):
        pathmill(*words, "--threads", 3, "--shard", shard, "-o", "a.h5")
    pathmill("merge", "a.h5.work", "-o", "a.h5")
    assert contents("a.h5") == contents("one.h5")
    shutil.rmtree("a.h5.work")
    assert "q.csv" in pathmill("submit", *words[1:], "-o", "b.h5", "--shards", 2, "--dry-run").stdout


def test_the_guide_prints_what_it_shows(tmp_path):
    assert follow_page("guides/tours.md", tmp_path) == 3


@pytest.mark.parametrize("options", [[], ["--max-driving", 100, "--break", 5]])
def test_each_leg_has_the_tolls_that_it_paid(answered, options):
    Path("tolls.csv").write_text("source,target,at,toll\nw,m,0,2\nw,m,25,7\n")
    reading = "--undirected", "--cost-profiles", "tolls.csv"
    stops = "tour,vertex,service\n1,w,\n1,m,20\n1,w,\n"
    rows = answered(BLOCK, PLACES, stops, "--depart", 0, *options, reading=reading)
    assert rows.toll_paid.tolist() == [0, 2, 7] and rows.cost.tolist() == [0, 3, 8]
