"""Tables of turns and GMNS's movements: reading, storing, the index and `verify`."""

from pathlib import Path

import h5py
import pandas as pd
import pytest
from support import contents, read_answers, read_paths

EDGES = "source,target,cost,time\na,b,1,10\nb,c,1,10\nb,c,2,10\nb,d,3,10\nd,b,3,10\nb,a,1,10\n"


@pytest.fixture
def solve(pathmill):
    """The cost, the time and the rows of the cheapest route from a to c."""
    Path("e.csv").write_text(EDGES)
    Path("q.csv").write_text("source,target\na,c\n")

    def solve(turns, *options, network="e.csv"):
        Path("t.csv").write_text(turns or "")
        pathmill("run", network, "q.csv", *(["--turns", "t.csv"] if turns else []), *options, "-o", "a.h5")
        answer = read_answers("a.h5").iloc[0]
        return (
            (answer.cost, answer.time, read_paths("a.h5", "row")[0])
            if answer.status == "optimal"
            else answer.reason
        )

    return solve


def test_ids_name_all_parallel_edges_and_rows_name_one(solve):
    assert solve("source,via,target,cost,time\na,b,c,0.1,5\n") == (2.1, 25, [0, 1])
    assert solve("from_row,to_row,cost\n0,1,inf\n") == (3, 20, [0, 2])
    assert solve("source,via,target,from_row,to_row,cost\na,b,c,,,inf\n,,,0,2,1\n") == (4, 20, [0, 2])


def test_u_turns(solve):
    ban = "source,via,target,time\na,b,c,inf\n"
    assert solve(ban) == (8, 40, [0, 3, 4, 1])
    assert solve(ban, "--u-turn", "1min", "--time-unit", "s") == (8, 100, [0, 3, 4, 1])
    assert solve(ban, "--u-turn", "inf") == "unreachable"
    assert solve(ban + "b,d,b,7\n", "--u-turn", "inf") == (8, 47, [0, 3, 4, 1])


def test_rows_count_before_where(solve):
    assert solve("from_row,to_row,cost\n0,2,5\n4,2,inf\n", "--where", "cost > 1 or source = a") == (
        8,
        20,
        [0, 1],
    )


def test_turns_are_stored_and_added_to(pathmill, solve):
    Path("own.csv").write_text("source,via,target,time\na,b,c,inf\n")
    pathmill("import", "e.csv", "--turns", "own.csv", "--u-turn", 2, "-o", "n.h5")
    assert "turns: 2 banned, 0 priced; a U-turn takes 2" in pathmill("info", "n.h5").stdout
    assert solve(None, network="n.h5") == (8, 42, [0, 3, 4, 1])
    assert solve("from_row,to_row,cost\n0,2,1\n", network="n.h5") == (4, 20, [0, 2])
    assert solve(None, "--no-turns", network="n.h5") == (2, 20, [0, 1])
    pathmill("import", "n.h5", "--no-turns", "-o", "plain.h5")
    assert solve(None, network="plain.h5") == (2, 20, [0, 1])


@pytest.mark.parametrize(
    "turns, cause",
    [
        ("source,via,target,cost\na,b,c,-1\n", "line 2"),
        ("source,via,target,cost\na,,c,1\n", "a cell is empty"),
        ("source,via,target,cost\na,b,c,1\na,b,c,2\n", "another cost or time"),
        ("source,via,target,cost\nc,b,a,1\n", "none of its 1 rows matches"),
        ("from_row,to_row,cost\n0,1.5,1\n", "no whole number"),
        ("source,target,cost\na,c,1\n", "'via'"),
        ("source,via,target\na,b,c\n", "no column 'cost' or 'time'"),
    ],
)
def test_a_bad_table_is_refused(pathmill, solve, turns, cause):
    Path("t.csv").write_text(turns)
    said = pathmill("import", "e.csv", "--turns", "t.csv", "-o", "n.h5", code=2).stderr
    assert "t.csv" in said and cause in said


def test_verify_finds_a_banned_and_an_unpaid_turn(pathmill, solve):
    solve(None)
    for cell, cause in (("inf", "the turn before step 1 is banned"), (3, "takes 23, not 20")):
        Path("t.csv").write_text(f"source,via,target,time\na,b,c,{cell}\n")
        result = pathmill("verify", "e.csv", "q.csv", "a.h5", "--turns", "t.csv", code=None)
        assert result.returncode != 0 and cause in result.stdout + result.stderr


def test_movements(pathmill, solve):
    Path("town").mkdir()
    links = pd.read_csv("e.csv").set_axis(["from_node_id", "to_node_id", "length", "travel_time"], axis=1)
    links.to_csv("town/link.csv", index_label="link_id")
    Path("town/movement.csv").write_text(
        "mvmt_id,node_id,ib_link_id,ob_link_id,penalty,allowed_uses\n"
        "1,b,0,1,,bike\n2,b,0,2,9,\n3,b,0,2,4,auto\n"
    )
    assert solve(None, "--time-unit", "s", network="town") == (3, 24, [0, 2])
    assert solve(None, "--time-unit", "s", "--uses", "bike", network="town") == (2, 20, [0, 1])
    assert solve(None, "--no-turns", network="town") == (2, 20, [0, 1])


def test_an_index_serves_turns_and_follows_their_change(pathmill, roads):
    with h5py.File(roads.network) as file:
        edges = pd.DataFrame({end: file["edges"][end][:] for end in ("source", "target")})
    turns = (
        edges.rename(columns={"target": "via"})
        .merge(edges.rename(columns={"source": "via"}))
        .drop_duplicates()
    )
    turns.sample(frac=0.2, random_state=1).assign(time=30).to_csv("t.csv", index=False)
    turns.sample(frac=0.1, random_state=2).assign(time="inf").to_csv("other.csv", index=False)
    for table, index, reused in (("t.csv", "i.h5", []), ("other.csv", "j.h5", ["--reuse", "i.h5"])):
        pathmill("prepare", roads.network, "--turns", table, *reused, "-o", index)
        inputs = [*roads.inputs, "--turns", table]
        pathmill("run", *inputs, "-o", "plain.h5")
        pathmill("run", *inputs, "--index", index, "--threads", 1, "-o", "one.h5")
        pathmill("run", *inputs, "--index", index, "--threads", 3, "-o", "three.h5")
        pathmill("verify", *roads.inputs, "one.h5", "--turns", table)
        assert contents("one.h5") == contents("three.h5") != roads.expected
        assert read_answers("one.h5").time.tolist() == pytest.approx(
            read_answers("plain.h5").time.tolist(), nan_ok=True
        )
