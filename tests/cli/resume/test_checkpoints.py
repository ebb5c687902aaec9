"""Signals, crashes and damaged checkpoints."""
import json
import os
import random
import signal
import time
from pathlib import Path

import h5py
import pytest
from support import Workload, contents, flip_a_byte, read_answers, start, wait_until, write_tables

OFTEN = ["--checkpoint-every", 0.03]


def checkpoints():
    return sorted(Path("a.h5.work").glob("*checkpoints/*.h5"))


def stop_after_checkpoints(words, count=1, number=signal.SIGTERM):
    process = start(*words, *OFTEN)
    wait_until(lambda: len(checkpoints()) >= count)
    process.send_signal(number)
    message = process.communicate()[1]
    assert process.returncode == 75, message
    return message


@pytest.fixture
def words(pathmill, lengthy):
    return ["run", *lengthy.inputs, "-o", "a.h5"]


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_a_signal_saves_and_the_same_command_resumes(pathmill, lengthy, words, number):
    Path("a.h5").write_text("last night's answers")
    assert "the same command resumes" in stop_after_checkpoints(words, number=number)
    assert Path("a.h5").read_text() == "last night's answers"
    status = json.loads(pathmill("status", "a.h5", "--json").stdout)
    assert status["next"].startswith("pathmill run")
    assert status["parts"][0]["checkpoints"] == len(checkpoints())
    saved = sum(len(read_answers(path)) for path in checkpoints())
    assert f"resuming with {saved:,} quer" in pathmill(*words, "--threads", 3).stderr
    assert contents("a.h5") == lengthy.expected
    assert os.listdir() == ["a.h5"]


@pytest.fixture
def endless(pathmill):
    """The first query is a subset sum that no search finishes soon, and the other fifty are trivial."""
    weights = [random.Random(n).getrandbits(40) for n in range(60)]
    write_tables("n.h5", edges={"source": [*range(60)] * 2, "target": [*range(1, 61)] * 2,
                                "cost": weights + [0] * 60, "time": [0] * 60 + weights})
    write_tables("q.h5", queries={"source": range(51), "target": [60, *range(2, 52)],
                                  "budget": [sum(weights) // 2] * 51})
    return ["run", "n.h5", "q.h5", "-o", "a.h5", "--threads", 2, "--effort", "1e15"]


def test_a_long_query_holds_up_neither_the_others_nor_a_checkpoint_nor_a_stop(endless):
    process = start(*endless, *OFTEN)
    try:
        wait_until(lambda: sum(len(read_answers(path)) for path in checkpoints()) == 50)
        assert process.poll() is None
        process.send_signal(signal.SIGUSR1)
        assert process.wait(timeout=30) == 75
    finally:
        process.kill()
    assert all(0 not in set(read_answers(path)["query"]) for path in checkpoints())


def test_a_signal_saves_work_that_no_checkpoint_has_yet(words):
    process = start(*words)
    wait_until(lambda: list(Path("a.h5.work").glob("checkpoints/.*.tmp")))
    process.terminate()
    assert process.wait() == 75
    assert len(checkpoints()) == 1 and len(read_answers(checkpoints()[0])) > 0


def test_fifty_runs_killed_at_random_moments(pathmill, tmp_path_factory):
    """The batch is short, and needs no preparation, so most kills hit a search, a checkpoint or the merge."""
    batch = Workload(tmp_path_factory.mktemp("kills"), ["roads", "--vertices", 2000],
                     ["--count", 1000, "--kind", "shortest"], ["--kernel", "dijkstra"])
    words = ["run", *batch.inputs, "-o", "a.h5", "--threads", 2, "--checkpoint-every", 0.005]
    began = time.monotonic()
    pathmill(*words)
    seconds = time.monotonic() - began
    moments, kills, resumes = random.Random(1), 0, 0
    while kills < 50:
        Path("a.h5").write_text("last night's answers")
        process = start(*words)
        time.sleep(moments.uniform(0, seconds))
        process.kill()
        process.communicate()
        kills += process.returncode == -signal.SIGKILL
        assert Path("a.h5").read_bytes() == b"last night's answers" or contents("a.h5") == batch.expected
        message = pathmill(*words).stderr
        resumes += "resuming" in message
        assert "damaged" not in message
        assert contents("a.h5") == batch.expected
        assert os.listdir() == ["a.h5"]
    assert resumes > 0


def test_damaged_checkpoints_are_computed_again(pathmill, lengthy, words):
    stop_after_checkpoints(words, count=4)
    truncated, emptied, flipped = checkpoints()[:3]
    os.truncate(truncated, truncated.stat().st_size // 2)
    os.truncate(emptied, 0)
    flip_a_byte(flipped, "paths/vertex")
    message = pathmill(*words).stderr
    assert all(f"{path} is damaged" in message for path in (truncated, emptied, flipped))
    assert "resuming" in message
    assert contents("a.h5") == lengthy.expected


def test_a_checkpoint_of_a_newer_version_is_refused_and_kept(pathmill, words):
    stop_after_checkpoints(words)
    newer = checkpoints()[0]
    with h5py.File(newer, "r+") as file:
        file.attrs["format_version"] = 99
    assert "newer pathmill" in pathmill(*words, code=2).stderr
    assert newer.exists()


@pytest.mark.parametrize("change", ["network", "queries", "option"])
def test_changed_inputs_never_mix_with_old_work(pathmill, lengthy, change):
    for name, path in (("n.h5", lengthy.network), ("q.h5", lengthy.queries)):
        Path(name).write_bytes(path.read_bytes())
    words = ["run", "n.h5", "q.h5", *lengthy.inputs[2:], "-o", "a.h5"]
    stop_after_checkpoints(words)
    if change == "option":
        words += ["--effort", 1000]
    else:
        with h5py.File(f"{change[0]}.h5", "r+") as file:
            file["edges/cost" if change == "network" else "queries/source"][0] += 1
    message = pathmill(*words).stderr
    assert "from other inputs or options" in message and "resuming" not in message
    pathmill("verify", *words[1:5], "a.h5")


def test_a_second_run_on_one_output_is_turned_away(pathmill, lengthy, words):
    first = start(*words, *OFTEN)
    wait_until(checkpoints)
    first.send_signal(signal.SIGSTOP)
    try:
        assert "running" in pathmill("status", "a.h5").stdout
        assert "another pathmill" in pathmill(*words, code=1).stderr
    finally:
        first.send_signal(signal.SIGCONT)
    assert first.wait() == 0
    assert contents("a.h5") == lengthy.expected


def test_two_runs_without_working_locks_publish_nothing_wrong(pathmill, lengthy, words):
    first = start(*words, *OFTEN)
    wait_until(checkpoints)
    os.remove("a.h5.work/checkpoints/lock")
    second = start(*words, *OFTEN)
    for process in (first, second):
        assert process.wait() in (0, 1, 2)
        assert not os.path.exists("a.h5") or contents("a.h5") == lengthy.expected
    pathmill(*words)
    assert contents("a.h5") == lengthy.expected
