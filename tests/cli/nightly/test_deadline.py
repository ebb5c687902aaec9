"""--time-limit and --summary."""
import json
import os
import re
import signal
from pathlib import Path

import numpy as np
import pytest
from support import contents, read_answers, read_table, shown_on_a_terminal, start, wait_until, write_tables

LINKS = 40


def write_batch(hard_rows, easy_count=300, links=LINKS):
    """A chain on which no route dominates another. Half of its weight as a budget is a subset sum."""
    weights = np.random.default_rng(4).integers(2**30, size=links)
    steps = np.repeat(np.arange(links), 2)
    write_tables("n.h5", edges={"source": steps, "target": steps + 1,
                                "cost": np.c_[weights, 0 * weights].ravel(),
                                "time": np.c_[0 * weights, weights].ravel()})
    source = np.arange(easy_count) % (links - 4)
    queries = {"source": source, "target": source + 3, "budget": np.full(easy_count, 2.0**30)}
    for row in hard_rows:
        queries["source"][row], queries["target"][row], queries["budget"][row] = 0, links, weights.sum() // 2
    write_tables("q.h5", queries=queries)
    return ["run", "n.h5", "q.h5", "-o", "a.h5", "--summary", "s.json"]


def summary():
    return json.loads(Path("s.json").read_text())


@pytest.mark.plain_build
@pytest.mark.parametrize("threads", [1, 2])
def test_only_the_hard_rows_stay_open_and_only_they_are_done_again(pathmill, threads):
    words = [*write_batch([0, 1, 150]), "--time-limit", "4s", "--threads", threads]
    assert "3 rows are undecided (out_of_time)" in pathmill(*words).stderr
    first = read_answers("a.h5")
    assert np.flatnonzero(first.status == "undecided").tolist() == [0, 1, 150]
    assert summary()["status"] == {"optimal": 297, "undecided": 3}
    assert summary()["reason"] == {"out_of_time": 3}
    pathmill("verify", "n.h5", "q.h5", "a.h5")
    said = pathmill(*words, "--time-limit", "2s", "--strict", code=3).stderr
    assert "resuming with 297 queries done" in said
    assert read_answers("a.h5").equals(first)


@pytest.mark.plain_build
def test_the_progress_counts_no_row_that_a_round_has_left_open():
    shown = shown_on_a_terminal(*write_batch([0, 50, 100, 150]), "--time-limit", "4s", "--threads", 1)
    assert max(map(int, re.findall(r"(\d+) of 300", shown))) == 296


@pytest.mark.plain_build
def test_a_hard_row_does_not_hold_up_the_rows_from_its_depot(pathmill):
    words = write_batch([0], easy_count=4000)
    rows = read_table("q.h5", "queries")
    write_tables("q.h5", queries=rows.assign(source=0, target=[LINKS] + [2] * 3999))
    pathmill(*words, "--time-limit", "3s", "--threads", 1)
    assert summary()["status"] == {"optimal": 3999, "undecided": 1}


@pytest.mark.plain_build
def test_each_run_finishes_rows_though_none_is_easy(pathmill):
    """The pass with the least effort alone would take far longer than the limit."""
    write_batch(range(30_000), easy_count=30_000, links=14)
    counts = []
    for _ in range(2):
        pathmill("run", "n.h5", "q.h5", "--kernel", "label-search", "--time-limit", "3s", "--threads", 1,
                 "-o", "a.h5")
        counts.append(sum(read_answers("a.h5").status == "optimal"))
    assert 0 < counts[0] < counts[1]


@pytest.mark.plain_build
def test_a_hierarchy_that_would_take_too_long_is_left_out(pathmill):
    pathmill("generate", "roads", "--vertices", 600_000, "-o", "n.h5")
    pathmill("generate", "queries", "n.h5", "--count", 2000, "--kind", "shortest", "-o", "q.h5")
    said = pathmill("run", "n.h5", "q.h5", "--time-limit", "3s", "--threads", 1, "-o", "a.h5",
                    code=None).stderr
    assert "would take longer to build" in said


def test_a_limit_that_is_not_reached_changes_nothing(pathmill):
    words = write_batch([0, 7], links=19)
    pathmill(*words)
    plain = contents("a.h5")
    pathmill(*words, "--time-limit", "10min")
    assert contents("a.h5") == plain
    assert not Path("a.h5.work").exists()


@pytest.mark.plain_build
def test_shards_with_open_rows_merge_and_go_on(pathmill):
    words = [*write_batch([5]), "--time-limit", "3s"]
    for shard in ("0/2", "1/2"):
        pathmill(*words, "--shard", shard)
    pathmill("merge", "a.h5.work", "-o", "a.h5", "--summary", "s.json")
    assert summary()["status"] == {"optimal": 299, "undecided": 1}
    again = [pathmill(*words, "--shard", shard, "--time-limit", "2s").stderr for shard in ("0/2", "1/2")]
    assert sum("is finished already" in said for said in again) == 1


def test_without_time_to_read_nothing_is_written(pathmill):
    words = write_batch([])
    os.mkfifo("slow.csv")
    words[2] = "slow.csv"
    assert "--time-limit" in pathmill(*words, "--time-limit", "0.5s", code=75).stderr
    assert not Path("a.h5").exists()
    assert (summary()["exit_code"], summary()["rows"]) == (75, 0)


@pytest.mark.parametrize("mistake", [["--budget", "soon"], ["--no-such"], ["--threads", "0"], ["extra"]])
def test_a_refusal_has_a_summary(pathmill, mistake):
    said = pathmill(*write_batch([]), *mistake, code=2).stderr
    assert summary()["exit_code"] == 2 and summary()["error"] in said


def test_the_summary_holds_the_warnings(pathmill):
    words = write_batch([])
    pathmill(*words, "--max-wait", 5, "--quiet")
    assert summary()["warnings"] == ["--max-wait has no effect, since no row's kind uses it"]
    assert (summary()["exit_code"], summary()["rows"], summary()["error"]) == (0, 300, None)


@pytest.mark.parametrize("is_solving", [False, True])
def test_a_signal_has_a_summary(pathmill, is_solving):
    words = write_batch([0])
    if not is_solving:
        os.mkfifo("slow.csv")
        words[2] = "slow.csv"
    Path("s.json").write_text("last night's")
    process = start(*words, "--checkpoint-every", 0.05, "--threads", 2)
    wait_until(lambda: list(Path().glob("a.h5.work/checkpoints/" + ("*.h5" if is_solving else "lock"))))
    assert not Path("s.json").exists()
    process.send_signal(signal.SIGTERM)
    process.communicate(timeout=60)
    assert process.returncode == summary()["exit_code"] == 75


@pytest.mark.parametrize("mistake", [[], ["--no-such-option"]])
@pytest.mark.parametrize("name", ["q.h5", "a.h5"])
def test_a_summary_overwrites_no_other_file(pathmill, name, mistake):
    words = write_batch([])
    pathmill(*words)
    before = Path(name).read_bytes()
    pathmill(*words[:-1], name, *mistake, code=2)
    assert Path(name).read_bytes() == before


def test_a_matrix_counts_its_pairs(pathmill):
    write_batch([])
    Path("z.csv").write_text("id\n0\n1\n2\n")
    pathmill("matrix", "n.h5", "z.csv", "-o", "m.omx", "--summary", "s.json")
    assert (summary()["rows"], summary()["status"]) == (9, {"optimal": 6, "none": 3})
