"""A test or a sum does what it says, in whatever unit, or is refused."""
from pathlib import Path

import pandas as pd
import pytest

ROADS = """id,source,target,cost,time,highway,name,length (m),load (t)
e1,a,b,1,30,motorway,Old Tunnel,3000,2
e2,b,c,1,30,primary,Ward Road 1,3000,2
e3,a,c,10,20,primary,Rock or Roll,1000,0
"""
STAYS = """person,place,start,end,role
a,Ward A,2026-03-01,2026-03-04,nurse
c,Ward A,2026-03-03,2026-03-06,patient
"""


@pytest.fixture
def asked(pathmill):
    """The messages and the answer of a question from a to c, which a sound row follows."""
    def run(cells, *options, network=ROADS, code=0):
        Path("n").write_text(network)
        rows = [{"source": "a", "target": "c", **cells}, {"source": "a", "target": "c"}]
        pd.DataFrame(rows).to_csv("q", index=False)
        options = ("--stays", *options) if network == STAYS else ("--time-unit", "min", *options)
        message = pathmill("run", "n", "q", *options, "-o", "a.csv", code=code).stderr
        return message, None if code else pd.read_csv("a.csv").iloc[0]
    return run


@pytest.mark.parametrize("network, test, cell", [
    (ROADS, "highway = Motorway", "motorway"),
    (ROADS, "highway in (track, Motorwy)", "motorway"),
    (ROADS, "highway = motorway, trunk", "motorway"),
    (ROADS, "highway != PRIMARY", "primary"),
    (ROADS, "name contains tunnel", "Old Tunnel"),
    (ROADS, "id = E1", "e1"),
    (STAYS, "place = ward a", "Ward A"),
    (STAYS, "role = nurses", "nurse"),
    (STAYS, "person.id = A", "a"),
])
def test_a_text_that_nearly_meets_a_cell(asked, network, test, cell):
    message, answer = asked({"avoid": test}, network=network)
    assert answer.status == "invalid" and "line 2" in message and f"does not find '{cell}'" in message
    assert f"does not find '{cell}'" in asked({}, "--avoid", test, network=network, code=2)[0]
    if network == ROADS:
        assert f"does not find '{cell}'" in asked({}, "--where", test, code=2)[0]


@pytest.mark.parametrize("test, cost", [
    ("highway = track", 2), ("highway = 'Motorway'", 2), ("name = Ward Road 2", 2), ("id = e4", 2),
    ("highway in (motorway, Motorway)", 10), ("not name = 'Rock or Roll'", 10),
    ("length (km) > 2", 10), ("length [mi] > 2", 2), ("time (h) >= 0.5", 10), ("load (kg) in (2000, 5)", 10),
])
def test_a_sound_test(asked, test, cost):
    for message, answer in (
        asked({"avoid": test}),
        asked({}, "--avoid", test),
        asked({}, "--where", f"not ({test})"),
    ):
        assert "warning" not in message and answer.cost == cost


def test_ids_in_a_test_follow_their_option(asked):
    assert asked({"avoid": "id = E1"}, "--ids", "loose")[1].cost == 10
    assert asked({"avoid": "id = E1"}, "--ids", "exact")[1].cost == 2


def test_units_and_brackets_in_sums(asked):
    assert asked({}, "--cost", "2*(cost + length (km))")[1].cost == 16
    assert asked({"minimise": "cost + 3*(length (km) - 1)"})[1].hops == 1
    for cells in ({}, {"depart": 0, "arrive_by": 99}):
        assert asked({"minimise": "cost + time (h)", **cells})[1].hops == 2
        assert asked({"minimise": "cost + time (s)/100", **cells})[1].hops == 1


@pytest.mark.parametrize(
    "option, text",
    [
        ("--avoid", "length (kg) > 2"),
        ("--minimise", "cost (km)"),
        ("--where", "load (m) < 9"),
        ("--cost", "cost (km)"),
    ],
)
def test_a_unit_that_cannot_be_converted(asked, option, text):
    assert "cannot be converted" in asked({}, option, text, code=2)[0]


def test_a_matrix_settles_its_test_too(pathmill):
    Path("n").write_text(ROADS)
    Path("z").write_text("id\na\nc\n")
    assert (
        "not find"
        in pathmill("matrix", "n", "z", "--avoid", "highway = Motorway", "-o", "m.csv", code=2).stderr
    )
    pathmill("matrix", "n", "z", "--avoid", "length (km) < 2", "-o", "m.csv")
    assert 60 in pd.read_csv("m.csv").time.tolist()
