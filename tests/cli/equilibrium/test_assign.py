"""`assign` reads what planners have, refuses what it cannot use, and runs on the engine."""

import gzip
import json
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import support
from pages import follow_page
from support import read_matrices, start, wait_until

# Two roads from 1 to 2. With 30 trips both take 25: 10 + 15, and 20 + 15/3.
TWO_ROADS = "source,target,time,capacity,b,power\n1,2,10,10,1,1\n1,2,20,60,1,1\n"
TRIPS = "origin,destination,weight\n1,2,30\n"
TNTP_TRIPS = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 30\n<END OF METADATA>\n\nOrigin 1\n  1 : 0.0;  2 : 30.0;\n"


@pytest.fixture
def assign(pathmill):
    def run(*words, edges=TWO_ROADS, trips=TRIPS, code=0):
        Path("n.csv").write_text(edges)
        Path("d.csv").write_text(trips)
        demand = [] if "--demand" in words else ["--demand", "d.csv"]
        return pathmill(
            "assign", "n.csv", *demand, "--gap", 1e-12, "--flows", "f.csv", *words, code=code
        ).stderr

    return run


def flows(column="flow"):
    return pytest.approx(pd.read_csv("f.csv")[column].tolist(), abs=1e-6, nan_ok=True)


def summary():
    return json.loads(Path("s.json").read_text())


def test_two_roads_take_the_same_time(assign):
    said = assign("-o", "s.omx", "--summary", "s.json")
    assert (
        Path("f.csv").read_text() == "row,source,target,flow,time,load\n0,1,2,15,25,1.5\n1,1,2,15,25,0.25\n"
    )
    assert read_matrices("s.omx")["time"][0, 1] == pytest.approx(25)
    assert summary()["gaps"][0] == pytest.approx(0.5) and summary()["gaps"][-1] <= 1e-12
    assert "iteration 1: gap 5.00e-01" in said


def test_braess_paradox(assign):
    """A free shortcut makes everybody slower."""
    roads = (
        "source,target,time,capacity,b,power\n"
        "1,3,1e-8,1,1e9,1\n1,4,50,1,0.02,1\n3,2,50,1,0.02,1\n4,2,1e-8,1,1e9,1\n"
    )
    for shortcut, loads, minutes in (("", [3, 3, 3, 3], 83), ("3,4,10,1,0.1,1\n", [4, 2, 2, 4, 2], 92)):
        assign("-o", "s.omx", edges=roads + shortcut, trips="origin,destination,weight\n1,2,6\n")
        assert flows() == loads and read_matrices("s.omx")["time"][0, 1] == pytest.approx(minutes)


def test_the_guide(tmp_path):
    assert follow_page("guides/equilibrium.md", tmp_path) == 3
    page = (tmp_path / "scheme.html").read_text()
    for part in (
        "a map of the load",
        "a map of the change",
        "The worst bottlenecks",
        "gap after each iteration",
    ):
        assert part in page


def test_the_report_keeps_ids_as_text_and_shows_the_change(assign):
    named = {"edges": TWO_ROADS.replace("\n1,", "\n<b>,"), "trips": TRIPS.replace("\n1,", "\n<b>,")}
    assign(**named)
    Path("f.csv").rename("before.csv")
    assign(
        "--report",
        "r.html",
        "--against",
        "before.csv",
        **named | {"trips": named["trips"].replace("30", "34")},
    )
    page = Path("r.html").read_text()
    assert "&#60;b&#62; → 2" in page and "<b> →" not in page and ">+3<" in page and ">+1<" in page


@pytest.mark.parametrize(
    "name, text, words",
    [
        ("t.tntp", TNTP_TRIPS, []),
        ("t.tntp", "\ufeff" + TNTP_TRIPS.replace("\n", "\r\n"), []),
        ("t.tntp.gz", TNTP_TRIPS, []),
        ("t.csv", "o_zone_id,d_zone_id,volume\n1,2,20\n1,2,10\n2,2,7\n", []),
        (
            "t.csv",
            "von;nach;Fahrten\n1;2;30,0\n",
            ["--column", "origin=von", "--column", "destination=nach", "--column", "weight=Fahrten"],
        ),
    ],
)
def test_demand_as_text(assign, name, text, words):
    Path(name).write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
    assign("--demand", name, *words)
    assert flows() == [15, 15]


@pytest.mark.parametrize("lookup", [None, [2, 1]])
def test_demand_as_omx_with_a_layer_for_each_class(assign, lookup):
    cells = np.array([[0, 1], [0, 0]]) if lookup is None else np.array([[0, 0], [1, 0]])
    with h5py.File("t.omx", "w") as file:
        file.attrs["OMX_VERSION"] = "0.2"
        file["data/cars"], file["data/lorries"] = 10.0 * cells, 8.0 * cells
        if lookup:
            file["lookup/taz"] = lookup
    assign(
        "--demand",
        "t.omx:/data/cars",
        "--demand",
        "t.omx:/data/lorries",
        "--car-units",
        2.5,
        "--avoid",
        "capacity < 20",
        edges=TWO_ROADS + "2,3,1,1,0,1\n",
    )
    assert (flows("trips_cars"), flows("trips_lorries"), flows()) == ([10, 0, 0], [0, 8, 0], [10, 20, 0])


@pytest.mark.parametrize(
    "header",
    ["Tail Head Cap Dist FFT Alpha Beta Speed Toll Type", "a b c d e f g h i j", "a b c d e f g h i", ""],
)
def test_tntp_columns_go_by_position(pathmill, header):
    Path("n.tntp").write_text(
        "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 2\n<FIRST THRU NODE> 3\n"
        "<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
        + (f"~ {header} ;\n" if header else "")
        + "1 2 10 7 10 1 1 0 0 1 ;\n1 2 60 3 20 1 1 0 0 1 ;\n"
    )
    Path("t.tntp").write_text(TNTP_TRIPS)
    pathmill("assign", "n.tntp", "--demand", "t.tntp", "--flows", "f.csv")
    assert flows() == [15, 15]


@pytest.mark.parametrize("size", [["--vehicle-height", 4], ["--hazmat", "yes"]])
def test_a_class_keeps_to_the_limits_of_its_vehicle(assign, size):
    edges = "source,target,time,b,maxheight,hazmat\n1,2,10,0,3.5,no\n1,2,20,0,,\n"
    assign("--demand", "d.csv", "--class", "lorry", *size, "--demand", "d.csv", "--class", "car", edges=edges)
    assert (flows("trips_lorry"), flows("trips_car")) == ([0, 30], [30, 0])


def test_gmns_has_zones_and_a_capacity_for_each_lane(pathmill):
    Path("node.csv").write_text("node_id,x_coord,y_coord,zone_id\n1,0,0,2\n2,0.01,0,1\n")
    Path("link.csv").write_text(
        "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity\n"
        "a,1,2,1,10,3600,1,10\nb,1,2,1,20,3600,3,20\n"
    )
    Path("config.csv").write_text("dataset_name,short_length,long_length,speed\ntown,m,km,kph\n")
    Path("demand.csv").write_text("o_zone_id,d_zone_id,volume\n2,1,30\n")
    pathmill("import", "link.csv", "-o", "n.h5")
    for network in ("link.csv", "n.h5"):
        pathmill("assign", network, "--demand", "demand.csv", "--b", 1, "--power", 1, "--flows", "f.csv")
        assert (flows(), flows("load")) == ([15, 15], [1.5, 0.25])


@pytest.mark.parametrize("capacity, shown", [("", "missing"), ("0", "0"), ("-5", "-5")])
def test_a_bad_capacity_is_refused_only_where_the_edge_congests(assign, capacity, shown):
    said = assign(edges=TWO_ROADS + f"2,1,5,{capacity},1,1\n", code=2)
    assert f"edge row 2, from '2' to '1': its capacity is {shown}" in said and not Path("f.csv").exists()
    assign(edges=TWO_ROADS + f"2,1,5,{capacity},0,1\n2,1,0,{capacity},1,1\n")
    assert flows() == [15, 15, 0, 0]


@pytest.mark.parametrize(
    "words, inputs, message",
    [
        ([], {"edges": "source,target,time\n1,2,3\n"}, "its capacity is missing"),
        ([], {"edges": TWO_ROADS + "2,1,5,1,-1,1\n"}, "its b is -1"),
        ([], {"edges": TWO_ROADS.replace("10,1,1", "1e-9,1,400")}, "too large to compute with"),
        ([], {"trips": TRIPS + "1,9,4\n"}, "line 3"),
        ([], {"trips": TRIPS + "2,1,-4\n"}, "line 3"),
        ([], {"trips": TNTP_TRIPS + "Origin 2\n 1 : many;\n"}, "line 8"),
        ([], {"trips": TNTP_TRIPS.replace("FLOW> 30", "FLOW> 50")}, "truncated"),
        (["--b", 0.2], {}, "all have one"),
        (["--car-units", 0], {}, "above 0"),
        (["--demand", "d.csv", "--demand", "d.csv", "--minimise", "2*time"], {}, "for that class or for all"),
        (["--start-from", "d.csv"], {}, "d.csv"),
        (["--report", "f.csv"], {}, "two outputs"),
        (["--report", "d.csv"], {}, "d.csv"),
    ],
)
def test_refusals(assign, words, inputs, message):
    assert message in assign(*words, **inputs, code=2) and not Path("f.csv").exists()


def test_demand_without_a_route_is_reported_and_fails_strict(assign):
    assert "no route" in assign(trips=TRIPS + "2,1,4\n")
    assign("--strict", trips=TRIPS + "2,1,4\n", code=3)
    assert flows() == [15, 15]


def test_a_run_that_stops_short_says_so(assign):
    assert "raise --max-iterations" in assign("--max-iterations", 1, code=3)
    assert flows() == [30, 0]


@pytest.mark.plain_build
def test_a_tight_gap_is_reached_where_a_few_roads_are_far_stiffer_than_the_rest(assign):
    draw, side = np.random.default_rng(1), 12
    ends = [(at, at + 1) for at in range(side**2) if (at + 1) % side]
    ends += [(at, at + side) for at in range(side**2 - side)]
    edges = pd.DataFrame(ends, columns=["source", "target"]).assign(time=1, b=0.1, power=1.5)
    edges["capacity"] = np.where(draw.random(len(edges)) < 0.4, 1, 3000)
    trips = pd.DataFrame(draw.integers(side**2, size=(600, 2)), columns=["origin", "destination"])
    tables = {"edges": edges.to_csv(index=False), "trips": trips.assign(weight=30).to_csv(index=False)}
    assign("--undirected", "--max-iterations", 80, **tables)


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    """The words of a run that lasts long enough to be interrupted, and its flows."""
    folder = tmp_path_factory.mktemp("city")
    support.pathmill("generate", "roads", "--vertices", 4000, "-o", folder / "n.h5")
    draw = np.random.default_rng(4)
    with h5py.File(folder / "n.h5", "a") as file:
        file["edges/capacity"] = draw.uniform(30, 120, len(file["edges/cost"]))
        zones = draw.choice(file["vertices/id"][:], 150, replace=False)
    pd.DataFrame(
        {
            "origin": draw.choice(zones, 12_000),
            "destination": draw.choice(zones, 12_000),
            "weight": draw.random(12_000),
        }
    ).to_csv(folder / "d.csv", index=False)
    words = ["assign", folder / "n.h5", "--demand", folder / "d.csv", "--gap", 1e-10, "--flows", "f.csv"]
    support.pathmill(*words, "--threads", 1, cwd=folder)
    return words, (folder / "f.csv").read_text()


def test_threads_change_nothing(pathmill, city):
    pathmill(*city[0], "--threads", 3)
    assert Path("f.csv").read_text() == city[1]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_stopped_or_killed_resumes(pathmill, city, number):
    process = start(*city[0], "--checkpoint-every", "0.001", "--threads", 2)
    next(line for line in process.stderr if line.startswith("iteration 2"))
    wait_until(lambda: list(Path("f.csv.work").glob("checkpoints/*.h5")))
    process.send_signal(number)
    process.communicate()
    assert process.returncode == (75 if number == signal.SIGTERM else -number) and not Path("f.csv").exists()
    assert "resuming" in pathmill(*city[0]).stderr
    assert Path("f.csv").read_text() == city[1] and not Path("f.csv.work").exists()


@pytest.mark.plain_build
def test_a_deadline_gives_the_flows_so_far_and_the_run_goes_on(pathmill, city):
    process = start(*city[0], "--time-limit", 3, "--threads", 1)
    next(line for line in process.stderr if line.startswith("iteration 2"))
    process.send_signal(signal.SIGSTOP)  # so that the deadline finds it unfinished on any machine
    time.sleep(3)
    process.send_signal(signal.SIGCONT)
    assert "no equilibrium yet" in process.communicate()[1] and process.returncode == 3
    assert Path("f.csv").read_text() != city[1]
    assert "resuming" in pathmill(*city[0]).stderr and Path("f.csv").read_text() == city[1]


@pytest.mark.parametrize(
    "name, ending, words",
    [
        ("SiouxFalls", "", []),
        ("Anaheim", "", []),
        ("ChicagoSketch", ".gz", ["--minimise", "time + 0.02*toll + 0.04*length"]),
    ],
)
def test_the_published_flows(pathmill, test_data, name, ending, words):
    net, trips, best = (
        test_data / "tntp" / f"{name}_{part}.tntp{ending}" for part in ("net", "trips", "flow")
    )
    pathmill("assign", net, "--demand", trips, *words, "--gap", 1e-12, "--flows", "f.csv")
    published = pd.read_csv(best, sep=r"\s+")
    found = pd.read_csv("f.csv").set_index(["source", "target"]).flow[list(zip(published.From, published.To))]
    assert found.tolist() == pytest.approx(published.Volume.tolist(), abs=0.01)
