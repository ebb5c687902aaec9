"""A query's dates, durations and rates mean what people mean by them, or are refused."""

import math
from pathlib import Path

import pandas as pd
import pytest
from support import write_tables

DATED = "source,target,datetime\na,b,2026-03-01 09:00\nb,c,2026-03-02 10:00\n"
STAMPED = "source,target,timestamp\na,b,1772355600000\nb,c,1772445600000\n"
COUNTED = "source,target,timestamp\na,b,100\nb,c,200\n"
VISIT = "source,target,start,end\na,b,2026-03-01 00:00,2026-03-03 00:00\n"
ROADS = "source,target,cost,time\na,b,1,10\nb,c,1,10\na,c,5,3\n"


def a_to_c(**cells):
    return pd.DataFrame([{"source": "a", "target": "c", **cells}]).to_csv(index=False)


def as_options(cells):
    return [word for name, cell in cells.items() for word in ("--" + name.replace("_", "-"), cell)]


@pytest.mark.parametrize(
    "cells, status",
    [
        ({"arrive_by": "2026-03-02"}, "optimal"),
        ({"arrive_by": "2026-03-01"}, "none"),
        ({"arrive_by": "2026-03-02 00:00"}, "none"),
        ({"arrive_by": "2 Mar 2026"}, "optimal"),
        ({"depart_by": "2026-03-01"}, "optimal"),
        ({"depart_by": "2026-02-28"}, "none"),
        ({"depart": "2026-03-01", "depart_by": "2026-03-01"}, "optimal"),
        ({"depart": "2026-03-02"}, "none"),
        ({"arrive_by": 20260302}, "optimal"),
        ({"arrive_by": 20260301}, "none"),
        ({"depart": 20260302}, "none"),
    ],
)
def test_a_date_alone_is_its_whole_day(ask, cells, status):
    assert ask(DATED, a_to_c(**cells)).status[0] == status
    assert ask(DATED, a_to_c(), *as_options(cells)).status[0] == status and ask.said == ""


def test_the_day_ends_on_the_local_clock(ask):
    contacts = "source,target,datetime\na,c,2026-10-25 23:30\na,b,2026-10-26 00:00\n"
    queries = "source,target,arrive_by\na,c,2026-10-25\na,b,2026-10-25\n"
    assert ask(contacts, queries, "--time-zone", "Europe/Oslo").status.tolist() == ["optimal", "none"]


def test_a_trip_may_arrive_late_on_its_day(ask):
    rows = ask(ROADS, a_to_c(depart="23:00", arrive_by="2026-03-02"), "--time-unit", "min")
    assert (rows.cost[0], rows.arrive[0]) == (2, "2026-03-02 23:20:00")


@pytest.mark.parametrize("name", ["max_wait", "min_wait", "latent", "infectious"])
def test_a_bare_duration_among_dates_is_refused(ask, name):
    assert "line 2" in ask(DATED, a_to_c(**{name: 72}), code=2) and "'72' has no unit" in ask.said
    assert "'72' has no unit" in ask(DATED, a_to_c(), *as_options({name: 72}), code=2)
    with_unit = ask(DATED, a_to_c(**{name: "72h"}))
    pd.testing.assert_frame_equal(ask(DATED, a_to_c(**{f"{name} (h)": 72})), with_unit)
    assert ask(DATED, a_to_c(**{name: 72}), "--time-unit", "h").status[0] == with_unit.status[0]
    ask(DATED, a_to_c(**{name: 0}))


def test_a_stored_network_has_chosen_its_unit(ask, pathmill):
    assert ask(DATED, a_to_c(max_wait="inf")).hops[0] == 2
    pathmill("import", "n.csv", "-o", "n.h5")
    assert ask("n.h5", a_to_c(max_wait=90000)).hops[0] == 2


@pytest.mark.parametrize(
    "queries, words",
    [
        ("source,rate\na,0.24/d\n", []),
        ("source,rate\na,0.01 per hour\n", []),
        ("source\na\n", ["--rate", "0.48/2d"]),
        ("source;rate\na;0,24/day\n", []),
        ("source,rate (per day)\na,0.01/h\n", []),
    ],
)
def test_a_rate_with_its_unit(ask, queries, words):
    rows = ask(VISIT, queries, "--intervals", "--kind", "outbreak", "--runs", 20000, *words)
    assert abs(rows["size"][0] - (1 - math.exp(-0.48))) < 4 * rows.size_error[0] < 0.02


def test_a_bare_rate_among_dates_is_refused(ask):
    outbreak = "--intervals", "--kind", "outbreak"
    assert "0.2/d" in ask(VISIT, "source,rate\na,0.1\n", *outbreak, code=2)
    assert "--rate '0.1'" in ask(VISIT, "source\na\n", *outbreak, "--rate", 0.1, code=2)
    assert "--time-unit" in ask(
        "source,target,start,end\na,b,0,9\n", "source,rate\na,1/d\n", *outbreak, code=2
    )


@pytest.mark.parametrize(
    "network, cells, options, words",
    [
        (DATED, {"arrive_by": 100}, [], "plain number"),
        (STAMPED, {"depart": 1772355600}, [], "another unit"),
        (STAMPED, {"depart": 46082}, [], "another unit"),
        (STAMPED.replace("000\n", "\n"), {"depart": "2026-03-01"}, ["--time-unit", "ms"], "another unit"),
        (COUNTED, {"depart": 1772355600}, [], "another unit"),
        (COUNTED, {"arrive_by": "2026-03-01"}, ["--time-unit", "s"], "another unit"),
        (DATED.replace(":00\n", ":00+05:00\n"), {"depart": "2026-03-01 09:00"}, [], "--time-zone"),
    ],
)
def test_a_time_that_cannot_be_meant_is_refused(ask, network, cells, options, words):
    assert words in ask(network, a_to_c(**cells), *options, code=2) and "line 2" in ask.said
    assert words in ask(network, a_to_c(), *as_options(cells), *options, code=2)


@pytest.mark.parametrize(
    "network, cells, options, status",
    [
        (DATED, {"depart": "1900-01-01", "arrive_by": "9999-12-30", "max_wait": "2d"}, [], "optimal"),
        (DATED, {"depart": "2062-03-01"}, [], "none"),
        (STAMPED, {"depart": 0, "arrive_by": 1e15}, [], "optimal"),
        (STAMPED, {"depart": "2026-03-01", "arrive_by": "2100-01-01"}, ["--time-unit", "ms"], "optimal"),
        (COUNTED, {"arrive_by": 2**31}, [], "optimal"),
        (COUNTED, {"depart": 5000}, [], "none"),
        (ROADS, {"depart": 46095.5, "arrive_by": 50000}, [], "optimal"),
    ],
)
def test_a_wide_or_an_empty_window_is_answered(ask, network, cells, options, status):
    assert ask(network, a_to_c(**cells), *options).status[0] == status and ask.said == ""


def test_numbers_that_stand_for_dates(ask):
    assert "serial" in ask(ROADS, a_to_c(depart=46095.3541666667, arrive_by=46095.40625), code=2)
    queries = "source,target,depart\na,c,2026-03-01 08:00\na,c,{}\n"
    assert "line 3" in ask(ROADS, queries.format(46095), "--time-unit", "s", code=2)
    assert ask(ROADS, queries.format(20260302), "--time-unit", "s").depart[1] == "2026-03-02 00:00:00"
    write_tables("n.h5", {"time_unit": "d"}, contacts={"source": ["a"], "target": ["c"], "time": [46085.3]})
    assert "serial" in ask("n.h5", a_to_c(depart="2026-03-01"), code=2)


def test_a_departure_far_from_the_profiles_is_refused(ask, pathmill):
    Path("p").write_text("row,at,toll\n0,0,1\n0,3600,2\n")
    options = "--cost-profiles", "p", "--time-unit", "s"
    assert "far from" in ask(ROADS, a_to_c(depart="2026-03-01 08:00"), *options, code=2)
    assert ask(ROADS, a_to_c(depart=0, arrive_by=1e12), *options).cost[0] == 3
    Path("z").write_text("id\na\nc\n")
    said = pathmill("matrix", "n.csv", "z", *options, "--depart", "2026-03-01", "-o", "m.csv", code=2).stderr
    assert "far from" in said


@pytest.mark.parametrize("first, last", [("2026-10-20", "2026-10-27"), ("2026-03-25", "2026-04-01")])
def test_days_are_calendar_days_where_the_data_has_no_time_of_day(ask, first, last):
    """The clocks change in both weeks. The stored network holds each day as its local midnight."""
    zone = "Europe/Stockholm"
    times = [pd.Timestamp(day, tz=zone).timestamp() for day in (first, last)]
    write_tables(
        "n.h5",
        {"time_unit": "s", "time_zone": zone, "time_form": "date"},
        contacts={"source": ["a", "b"], "target": ["b", "c"], "time": times},
    )
    queries = (
        "source,target,max_wait,min_wait,latent,infectious\n"
        "a,c,7d,,,\na,c,167h,,,\na,c,,7d,,\na,c,,169h,,\na,c,7d,7d,,\na,c,,,2d,5d\na,c,,,2d,4d\n"
    )
    assert (ask("n.h5", queries).status == "optimal").tolist() == [
        True,
        False,
        True,
        False,
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("name", ["g.csv", "g.h5"])
def test_generated_queries_carry_their_units(pathmill, name):
    Path("n.csv").write_text(DATED)
    pathmill(
        "generate",
        "queries",
        "n.csv",
        "--count",
        20,
        "--depart",
        "2026-03-01",
        "--max-wait",
        "2d",
        "-o",
        name,
    )
    pathmill("run", "n.csv", name, "--strict", "-o", "a.csv")
    assert "optimal" in set(pd.read_csv("a.csv").status)


@pytest.mark.parametrize(
    "network, cells, options",
    [
        (DATED, {"depart": "2026-03-02", "depart_by": "2026-03-01 12:00"}, []),
        (DATED, {"depart": "2026-03-02"}, ["--arrive-by", "2026-03-01 12:00"]),
        (DATED, {"arrive_after": "2026-03-02", "arrive_by": "2026-03-01 12:00"}, []),
        (DATED, {"min_wait": "2d", "max_wait": "1d"}, []),
        (ROADS, {"depart": 50, "arrive_by": 20}, []),
    ],
)
def test_limits_that_contradict_each_other(ask, network, cells, options):
    assert ask(network, a_to_c(**cells), *options, code=3).reason[0] == "bad_value"
    assert "line 2" in ask.said and "is above" in ask.said


def test_no_query_names_a_time_beyond_what_is_known_of_open_stays(ask):
    stays = "person,place,start,end\na,W,2026-03-01 08:00,\nc,W,2026-03-04 08:00,\n"
    assert ask(stays, a_to_c(arrive_by="2026-03-04"), "--stays").status[0] == "optimal"
    assert "--as-of" in ask(stays, a_to_c(depart="2026-03-10"), "--stays", code=2)
    assert ask(stays, a_to_c(depart="2026-03-10"), "--stays", "--as-of", "2026-03-12").status[0] == "optimal"
