"""A trace and flows stop, resume, keep deadlines and memory, and run in shards, as a batch does."""
import json
import os
import re
import shutil
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import support
from support import flip_a_byte, start, wait_until


def write_outbreak(folder, people, contacts, cases):
    support.pathmill("generate", "contacts", "--people", people, "--contacts", contacts, "--days", 7,
                     "-o", folder / "n.h5")
    onsets = np.random.default_rng(2).integers(40_000, 590_000, cases)
    pd.DataFrame({"id": range(1, cases + 1), "onset": onsets}).to_csv(folder / "cases.csv", index=False)
    return ["trace", folder / "n.h5", folder / "cases.csv", "--incubation", "2h,2d", "--draws", 20,
            "--infectious-before", "1d", "--infectious-after", "2d", "-o", "out"]


def write_trips(folder):
    support.pathmill("generate", "roads", "--vertices", 5000, "-o", folder / "n.h5")
    draw = np.random.default_rng(3)
    zones = draw.choice(np.arange(1, 4500), 500, replace=False)
    pd.DataFrame({"id": zones}).to_csv(folder / "z.csv", index=False)
    pd.DataFrame({"origin": draw.choice(zones, 9000), "destination": draw.choice(zones, 9000),
                  "weight": draw.random(9000)}).to_csv(folder / "d.csv", index=False)
    return ["matrix", folder / "n.h5", folder / "z.csv", "--demand", folder / "d.csv", "--flows", "out.csv"]


def files_of(output):
    """A report shows its command, which is left out here."""
    paths = sorted(Path(output).iterdir()) if Path(output).is_dir() else [Path(output)]
    return [re.sub(r"pathmill trace [^<]*", "", path.read_text()) for path in paths]


class Job:
    def __init__(self, folder, words):
        self.words, self.output = words, words[-1]
        self.work = Path(self.output + ".work")
        support.pathmill(*words, "--threads", 1, cwd=folder)
        self.expected = files_of(folder / self.output)


@pytest.fixture(scope="module")
def trace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trace")
    return Job(folder, write_outbreak(folder, 400, 12_000, 300))


@pytest.fixture(scope="module")
def flows(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flows")
    return Job(folder, write_trips(folder))


@pytest.fixture(params=["trace", "flows"])
def job(request):
    return request.getfixturevalue(request.param)


def test_threads_change_nothing(pathmill, job):
    pathmill(*job.words, "--threads", 3, "--summary", "s.json")
    assert files_of(job.output) == job.expected and not job.work.exists()
    table = Path(job.output) / "links.csv" if Path(job.output).is_dir() else Path(job.output)
    assert json.loads(Path("s.json").read_text())["rows"] == len(pd.read_csv(table))


def stop_after_a_checkpoint(job, number):
    process = start(*job.words, "--checkpoint-every", "0.001", "--threads", 2)
    saved = wait_until(lambda: list(job.work.glob("checkpoints/*.h5")))
    process.send_signal(number)
    process.communicate()
    assert process.returncode == (75 if number == signal.SIGTERM else -number)
    return saved[0]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_stopped_or_killed_resumes(pathmill, job, number):
    stop_after_a_checkpoint(job, number)
    assert not Path(job.output).exists()
    assert "resuming" in pathmill(*job.words).stderr
    assert files_of(job.output) == job.expected and not job.work.exists()


def test_a_damaged_or_stale_checkpoint_is_not_used(pathmill, trace):
    flip_a_byte(stop_after_a_checkpoint(trace, signal.SIGKILL), "state")
    assert "is damaged" in pathmill(*trace.words).stderr
    assert files_of("out") == trace.expected
    stop_after_a_checkpoint(trace, signal.SIGKILL)
    assert "dropped 1 checkpoint" in pathmill(*trace.words, "--max-hops", 1).stderr


def test_shards_give_the_files_of_one_run(pathmill, job):
    for shard in ("0/3", "1/3"):
        pathmill(*job.words, "--shard", shard)
    assert "missing: 2" in pathmill("merge", job.work, "-o", job.output, code=2).stderr
    pathmill(*job.words, "--shard", "2/3")
    assert "finished already" in pathmill(*job.words, "--shard", "0/3").stderr
    Path("elsewhere").mkdir()
    pathmill("merge", ".." / job.work, "-o", job.output, "--summary", "s.json", cwd="elsewhere")
    assert files_of(Path("elsewhere", job.output)) == job.expected and Path("elsewhere/s.json").exists()


def test_shards_of_inputs_that_have_changed_are_refused(pathmill, trace):
    shutil.copy(trace.words[2], "cases.csv")
    pathmill(*trace.words[:2], "cases.csv", *trace.words[3:], "--shard", "0/1")
    pd.read_csv("cases.csv")[:-1].to_csv("cases.csv", index=False)
    assert "inputs have changed" in pathmill("merge", "out.work", "-o", "out", code=2).stderr


@pytest.mark.plain_build
def test_a_trace_under_a_deadline_marks_open_pairs_and_goes_on(pathmill):
    words = write_outbreak(Path.cwd(), 1500, 70_000, 1000)
    pathmill(*words[:-1], "whole", "--summary", "s.json", "--threads", 1)
    limit = json.loads(Path("s.json").read_text())["seconds"] * 0.6
    pathmill(*words, "--time-limit", limit, "--threads", 1, "--summary", "s.json", "--strict", code=3)
    assert json.loads(Path("s.json").read_text())["reason"]["out_of_time"] > 0
    whole, early = (pd.read_csv(f"{name}/links.csv", index_col=["source", "target"])
                    for name in ("whole", "out"))
    assert whole.index.isin(early.index).all()
    assert "resuming" in pathmill(*words).stderr
    assert files_of("out") == files_of("whole")


@pytest.mark.plain_build
def test_a_trace_keeps_to_its_memory_or_is_refused(pathmill):
    words = write_outbreak(Path.cwd(), 1500, 70_000, 1400)
    said = pathmill(*words, "--memory", "90M").stderr
    assert int(re.search(r"peak memory (\d+) MiB", said)[1]) <= 90
    assert os.path.getsize("out/links.csv") > 5e6
    assert "do not fit in --memory" in pathmill(*words, "--memory", "30M", code=2).stderr
