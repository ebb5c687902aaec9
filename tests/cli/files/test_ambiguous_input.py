"""A user's mistake does not come back as a proof, and clean input gets no warning."""
from pathlib import Path

import pandas as pd
import pytest

DATED = "source,target,datetime\na,b,2026-03-01 09:00\nb,c,2026-03-02 10:00\n"
DAILY = "source,target,date\na,b,2026-10-20\nb,c,2026-10-27\n"
STAMPED = "source,target,timestamp\na,b,1772355600000\nb,c,1772445600000\n"
ROADS = "source,target,cost,time\na,b,1,10\nb,c,1,10\na,c,5,3\n"


@pytest.fixture
def asked(pathmill):
    """The warnings and the one answer of a question from a to c."""
    def run(network, cells, *options):
        Path("n").write_text(network)
        pd.DataFrame([{"source": "a", "target": "c", **cells}]).to_csv("q", index=False)
        message = pathmill("run", "n", "q", *options, "-o", "a.csv").stderr
        return [
            line for line in message.splitlines() if line.startswith("warning")], pd.read_csv("a.csv").iloc[0]
    return run


@pytest.mark.parametrize("network, cells, options", [
    (DATED, {"depart": "2026-02-01", "arrive_by": "2026-04-01 00:00", "max_wait": "2d"}, []),
    (DAILY, {"arrive_by": "2026-10-27", "max_wait": "7d"}, []),
    (STAMPED, {"depart": 0}, []),
    (STAMPED, {"depart": "2026-03-01"}, ["--time-unit", "ms"]),
    (ROADS, {"depart": 0, "slack": "inf"}, []),
    (ROADS, {"slack": "inf"}, []),
    (ROADS, {"depart": 46095.5, "arrive_by": 50000}, []),
])
def test_a_sound_question_does_not(asked, network, cells, options):
    warnings, answer = asked(network, cells, *options)
    assert (warnings, answer.status, answer.hops) == ([], "optimal", 2)


def test_dates_without_the_zone_database_carry_their_offset(pathmill):
    Path("n").write_text(DATED)
    Path("q").write_text("source,target\na,c\n")
    pathmill("run", "n", "q", "--time-zone", "Asia/Tokyo", "-o", "a.h5")
    pathmill("export", "a.h5", "-o", "a.csv", env={"TZDIR": "/nowhere"})
    assert pd.read_csv("a.csv").depart[0] == "2026-03-01 00:00:00+00:00"


def test_an_endless_slack_verifies_on_a_trip_of_no_time(pathmill):
    Path("n").write_text(ROADS)
    Path("q").write_text("source,target,depart,slack\na,a,,inf\na,a,0,inf\na,c,0,inf\n")
    pathmill("run", "n", "q", "--strict", "-o", "a.h5")
    pathmill("verify", "n", "q", "a.h5")


STAYS = """person,place,start,end,role
a,Ward A,2026-03-01 08:00,2026-03-04 10:00,nurse
b,Ward A,2026-03-03 09:30,2026-03-06 12:00,patient
b,Ward B,2026-03-06 12:30,2026-03-20 12:00,patient
c,Ward B,2026-03-09 14:00,2026-03-25 16:00,patient
"""
NAMED = """id,source,target,cost,time,highway,name
1,a,b,1,10,motorway,Old Tunnel
2,b,c,1,10,primary,Zürich Road
3,a,c,5,3,primary,High Street
"""


@pytest.mark.parametrize("twin", ["ZÜRICH", "Zu\u0308rich", "Ｚüｒｉｃｈ", "Zürich.", "Zü\u200brich"])
def test_ids_that_another_keyboard_has_changed(imported, asked, twin):
    contacts = f"u,v,timestamp\na,Zürich,10\n{twin},c,20\n"
    assert "e, line 3: the id" in imported("e", code=2, e=contacts)
    assert imported("e", "--ids", "exact").rows("contacts", "source") == [("a",), (twin,)]
    assert imported("e", "--ids", "loose").rows("contacts", "source target") == [("a", twin), (twin, "c")]
    assert asked("u,v,timestamp\nZürich,c,10\n", {"source": twin}, "--ids", "loose")[1].hops == 1


@pytest.mark.parametrize("network, test", [
    (NAMED, "highway in (motorway, trunk, motorway_link)"),
    (NAMED.replace("primary", "Primary", 1), "highway in (primary, Primary)"),
    (NAMED, "name contains Tunnel or name = '' or id = 3 or cost = 77"),
    (NAMED.replace("Old Tunnel", "7.0"), "name = 7"),
    (STAYS, "place in (Ward A, Ward C)"),
])
def test_an_avoid_that_finds_its_cells(asked, network, test):
    assert asked(network, {"avoid": test}, *["--stays"] * (network == STAYS))[0] == []


def test_the_first_row_that_matches_nothing_is_named(asked):
    Path("tonight").write_text("id,closed\n3,1\n8,1\n9,1\n")
    assert "first at tonight, line 3" in asked(NAMED, {}, "--update", "tonight")[0][0]
    Path("turns").write_text("source,via,target,time\nc,b,a,1\na,b,c,1\n")
    assert "first at turns, line 2" in asked(NAMED, {}, "--turns", "turns")[0][0]
