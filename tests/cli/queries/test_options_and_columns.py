"""What an option or a column of the queries asks for is applied, or there is no answer."""

import json
from pathlib import Path

import pandas as pd
import pytest

ROADS = """id,source,target,cost,time (s),length (m),toll,road
1,a,b,1,600,3000,0,A#1
2,b,c,1,600,3000,0,A#1
3,a,c,5,1000,4000,2,B #2
"""
CONTACTS = "source,target,timestamp\na,b,10\nb,c,20\n"
PAIR = "source,target\na,c\n"


@pytest.mark.parametrize(
    "cells",
    [
        {"arrive_by": "09:00"},
        {"max_hops": 1},
        {"depart": "08:00", "max_hops": 1},
        {"minimise": "time"},
        {"depart": "08:00", "depart_by": "08:05", "arrive_by": "09:00"},
        {"arrive_by": "09:00", "max_hops": 1},
        {"arrive_by": "09:00", "slack": 0.1},
        {"depart": "08:00", "depart_by": "08:05"},
        {"arrive_by": "09:00", "minimise": "toll"},
    ],
)
def test_an_option_gives_what_its_column_gives(ask, cells):
    as_columns = ask(
        ROADS, pd.DataFrame([{"source": "a", "target": "c", **cells}]).to_csv(index=False), code=None
    )
    words = [word for name, cell in cells.items() for word in ("--" + name.replace("_", "-"), cell)]
    if as_columns.status[0] == "invalid":
        assert any(word in ask(ROADS, PAIR, *words, code=2) for word in words[::2])
    else:
        pd.testing.assert_frame_equal(ask(ROADS, PAIR, *words), as_columns)


def test_a_limit_passes_over_only_the_rows_that_name_another_kind(ask):
    rows = ask(ROADS, "source,target,kind,arrive_by\na,c,,\na,c,shortest,\na,c,,09:00\n", "--budget", 1000)
    assert rows.cost.tolist()[:2] == [5, 2] and rows.reason[2] == "unused_value"
    assert "line 4: the kind 'latest' has no use for --budget" in ask.said


@pytest.mark.parametrize(
    "network, words",
    [
        (ROADS, "--kind shortest --budget 30"),
        (ROADS, "--kind fastest --max toll=1"),
        (ROADS, "--kind front --minimise toll"),
        (CONTACTS, "--probability 0.5"),
    ],
)
def test_a_limit_that_reaches_no_row_is_refused(ask, network, words):
    assert f"{words.split()[-2]} reaches no row" in ask(network, PAIR, *words.split(), code=2)


@pytest.mark.parametrize(
    "network, words",
    [(ROADS, "--max-wait 5"), (CONTACTS, "--slack 0.1"), (ROADS, "--epsilon 0.1"), (CONTACTS, "--seed 3")],
)
def test_an_option_that_cannot_change_the_answer_only_warns(ask, network, words):
    plain = ask(network, PAIR)
    pd.testing.assert_frame_equal(ask(network, PAIR, *words.split()), plain)
    assert f"{words.split()[0]} has no effect" in ask.said


def test_a_limit_that_reaches_only_invalid_rows_spoils_no_other(ask):
    rows = ask(ROADS, "source,target,kind\nnowhere,c,\na,c,shortest\n", "--budget", 30)
    assert rows.status.tolist() == ["invalid", "optimal"]


@pytest.mark.parametrize(
    "header, cells, words",
    [
        ("kind,budget", "shortest,5", "the kind 'shortest' has no use for budget"),
        ("kind,max_toll", "fastest,5", "no use for max_toll"),
        ("kind", "budget", "the kind 'budget' needs budget or slack"),
        ("budget", "-1", "budget is not a value of at least 0"),
        ("depart,arrive_by", "50,20", "depart is above arrive_by"),
    ],
)
def test_an_invalid_row_names_its_column(ask, header, cells, words):
    assert ask(ROADS, f"source,target,{header}\na,c,{cells}\n", code=3).status[0] == "invalid"
    assert f"line 2: {words}" in ask.said or words in ask.said.partition("line 2")[2]


@pytest.mark.parametrize(
    "header",
    [
        "max_charge",
        "maxlength",
        "min_charge",
        "deadline",
        "time limit",
        "budjet",
        "arrive_before",
        "avoid_tolls",
        "max_tol",
    ],
)
def test_a_column_that_looks_like_a_limit_is_refused(ask, header):
    queries = f"source,target,{header}\na,c,1\n"
    assert f"'{header}'" in ask(ROADS, queries, code=2)
    assert "--ignore" in ask(ROADS, queries, "--keep", "all", code=2)
    assert header not in ask(ROADS, queries, "--ignore", header)
    assert ask(ROADS, queries, "--keep", header)[header].tolist() == [1]


@pytest.mark.parametrize("header", ["customer", "minutes", "stay (min)", "height", "rate", "source_loc"])
def test_an_ordinary_column_is_not(ask, header):
    assert ask(ROADS, f"source,target,{header}\na,c,1\n", "--strict").cost.tolist() == [2]


def test_a_kept_limit_applies_and_an_ignored_one_does_not(ask):
    queries = "source,target,budget\na,c,1000\n"
    assert ask(ROADS, queries, "--keep", "budget").cost[0] == 5
    assert ask(ROADS, queries, "--ignore", "budget").cost[0] == 2


def test_coordinates_under_other_names_do_not_give_way_to_an_id(ask):
    assert "look like coordinates" in ask(ROADS, "id,shop_lon,shop_lat\nc,9,47\n", "--source", "a", code=2)
    assert ask(ROADS, "target,shop_lon,shop_lat\nc,9,47\n", "--source", "a").cost[0] == 2


@pytest.mark.parametrize(
    "header",
    [
        "budget (km)",
        "budget (working days)",
        "slack (min)",
        "max_cost (km)",
        "max_length (kg)",
        "depart (PDT)",
        "max_hops (%)",
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(ask, header):
    assert f"the unit of the column '{header}'" in ask(ROADS, f"source,target,{header}\na,c,1\n", code=2)


def test_units_and_zones_in_brackets_are_converted(ask):
    assert [ask(ROADS, PAIR, "--max", f"length (km)={most}").cost[0] for most in (5, 6)] == [5, 2]
    assert "--max" in ask(ROADS, PAIR, "--max", "cost (km)=1", code=2)
    rows = ask(ROADS, "source,target,depart (UTC)\na,c,2026-07-01 08:00\n", "--time-zone", "Europe/Paris")
    assert rows.depart[0] == "2026-07-01T10:00:00+02:00"
    assert ask(ROADS, "source,target,depart (hh:mm)\na,c,08:00\n").depart[0] == "08:00:00"


def test_an_id_in_another_spelling_is_named(ask):
    assert ask(ROADS, "source,target\nA,c\na,c\n").status.tolist() == ["invalid", "optimal"]
    assert "line 2" in ask.said and "'A' differs from 'a'" in ask.said
    assert "'A' differs from 'a'" in ask(ROADS, "target\nc\n", "--source", "A", code=2)


def test_waiting_at_stops_needs_them(ask):
    queries = "source,target,depart,arrive_by,wait_at\na,c,0,5000,Stops\n"
    assert ask(ROADS, queries, code=3).reason[0] == "bad_value" and "no column 'stop'" in ask.said
    Path("v").write_text("id,stop\nb,1\n")
    assert ask(ROADS, queries, "--vertices", "v").status[0] == "optimal"


def test_a_batch_without_a_valid_row_is_no_success(ask, pathmill):
    ask(ROADS, "source,target\n")
    ask(ROADS, "source,target\nx,c\na,c\n")
    ask(ROADS, "source,target\nx,c\ny,c\n", "--summary", "s.json", code=3)
    assert json.loads(Path("s.json").read_text())["exit_code"] == 3
    for shard in ("0/2", "1/2"):
        pathmill("run", "n.csv", "q.csv", "-o", "a.h5", "--shard", shard)
    pathmill("merge", "a.h5.work", "-o", "a.h5", code=3)
    said = pathmill("submit", "n.csv", "q.csv", "-o", "b.h5", "--shards", 2, "--dry-run", code=3)
    assert "nothing is submitted" in said.stderr and said.stdout == ""


@pytest.mark.parametrize("queries, code", [(PAIR, 0), ("source\na\n", 2)])
def test_the_summary_says_when_the_run_started_and_finished(pathmill, queries, code):
    Path("n.csv").write_text(ROADS)
    Path("q.csv").write_text(queries)
    before = pd.Timestamp.now("UTC").floor("ms")
    pathmill(
        "run", "n.csv", "q.csv", "-o", "a.csv", "--summary", "s.json", code=code, env={"TZ": "Asia/Kolkata"}
    )
    summary = json.loads(Path("s.json").read_text())
    assert (
        before
        <= pd.Timestamp(summary["started"])
        <= pd.Timestamp(summary["finished"])
        <= pd.Timestamp.now("UTC")
    )
    assert summary["finished"].endswith("+05:30")


@pytest.mark.parametrize(
    "setting, words, cost",
    [
        ("minimise = time", [], 5),
        ("minimise = time", ["--minimise", "cost"], 2),
        ("avoid = road = A#1  # the coast road", [], 5),
        ("minimise = time\navoid = road = 'B #2'", [], 2),
        ("max = length=5000", ["--max", "toll=9"], 5),
        ("max = length=5000", ["--max", "length=7000"], 2),
        ("avoid = toll = 0", ["--avoid", "toll = 0", "--avoid", "toll > 7"], 5),
    ],
)
def test_a_config_counts_as_the_command_line_does(ask, setting, words, cost):
    Path("c.ini").write_text(setting + "\n")
    assert ask(ROADS, PAIR, "--config", "c.ini", *words).cost[0] == cost


@pytest.mark.parametrize(
    "setting, words", [("avoid = toll = 0", ["--avoid", "toll > 7"]), ("update = u\n[run]\nupdate = v", [])]
)
def test_a_setting_that_may_be_added_to_or_replaced_is_refused(ask, setting, words):
    Path("c.ini").write_text(setting + "\n")
    assert "add to it or replace it" in ask(ROADS, PAIR, "--config", "c.ini", *words, code=2)


def test_answers_belong_to_their_inputs(pathmill):
    Path("n.csv").write_text(ROADS)
    Path("other.csv").write_text(ROADS.replace("a,c,5", "a,c,1"))  # every path still fits
    Path("q.csv").write_text("source,target,budjet\na,c,1\n")
    Path("other-q.csv").write_text("source,target,budget\na,c,9000\n")
    pathmill("run", "n.csv", "q.csv", "--ignore", "budjet", "-o", "a.h5")
    pathmill("verify", "n.csv", "q.csv", "a.h5")
    assert "another network" in pathmill("verify", "other.csv", "q.csv", "a.h5", code=1).stderr
    assert "other queries" in pathmill("verify", "n.csv", "other-q.csv", "a.h5", code=1).stderr
    for words in (
        ["export", "--flows", "-o", "f.csv"],
        ["export", "-o", "f.csv"],
        ["report", "-o", "r.html"],
    ):
        assert "another network" in pathmill(*words, "a.h5", "--network", "other.csv", code=2).stderr
        assert not Path(words[-1]).exists()
