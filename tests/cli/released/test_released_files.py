"""Files that a release wrote must open in every later one. They are never regenerated."""
import shutil
from pathlib import Path

import h5py
import pytest
from support import read_answers, read_paths

# The first query is a subset sum that this effort leaves undecided, which gave time to stop the run.
RUN = ["run", "network.h5", "queries.csv", "--effort", "3e6"]
COLUMNS = ["query", "id", "source", "target", "status", "cost", "time", "depart", "arrive"]


@pytest.fixture(autouse=True)
def version_1(pathmill):
    shutil.copytree(Path(__file__).parent / "version-1", ".", dirs_exist_ok=True)


def assert_as_released(path):
    assert read_answers(path)[COLUMNS][1:].equals(read_answers("answers.h5")[COLUMNS][1:])
    assert read_paths(path)[1:] == read_paths("answers.h5")[1:]


def test_the_network_gives_the_released_answers(pathmill):
    pathmill(*RUN, "-o", "new.h5")
    assert_as_released("new.h5")


def test_the_index_is_used_or_rebuilt(pathmill):
    pathmill(*RUN, "--index", "index.h5", "-o", "new.h5")
    assert_as_released("new.h5")


def test_the_checkpoint_resumes(pathmill):
    assert "resuming with 5 queries" in pathmill(*RUN, "-o", "stopped.h5").stderr
    assert_as_released("stopped.h5")


def test_the_answers_open(pathmill):
    pathmill("verify", "network.h5", "queries.csv", "answers.h5")
    pathmill("export", "answers.h5", "-o", "answers.csv")
    pathmill("report", "answers.h5", "--network", "network.h5", "-o", "report.html")
    assert len(Path("answers.csv").read_text().splitlines()) == 1 + len(read_answers("answers.h5"))


@pytest.mark.parametrize("pattern", ["network.h5", "index.h5", "answers.h5", "stopped.h5.work/*/*.h5"])
def test_a_newer_version_is_refused(pathmill, pattern):
    path = next(Path().glob(pattern))
    pathmill("info", path)
    with h5py.File(path, "r+") as file:
        assert file.attrs["format_version"] == 1
        file.attrs["format_version"] = 1000
    assert "newer" in pathmill("info", path, code=2).stderr
