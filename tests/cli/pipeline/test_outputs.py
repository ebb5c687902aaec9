"""What an output may replace, who may read it, and what a killed writer leaves behind."""
import os
import signal
import stat
from pathlib import Path

import h5py
import pytest
from support import FORMAT_VERSION, start, wait_until, write_tables


@pytest.fixture(autouse=True)
def small_inputs():
    before = os.umask(0o022)
    Path("roads.csv").write_text("source,target,cost\na,b,1\n")
    write_tables("meetings.h5", contacts={"source": ["a"], "target": ["b"], "time": [1]})
    Path("pairs.csv").write_text("source,target\na,b\n")
    Path("ids.csv").write_text("id\na\nb\n")
    yield
    os.umask(before)


def mode(path):
    return stat.S_IMODE(os.stat(path).st_mode)


WRITERS = {"answers": ["run", "roads.csv", "pairs.csv"], "network": ["import", "roads.csv"],
           "index": ["prepare", "roads.csv"], "matrix": ["matrix", "roads.csv", "ids.csv"],
           "queries": ["generate", "queries", "roads.csv", "--count", 1]}


@pytest.mark.parametrize("sort", WRITERS)
def test_only_an_hdf5_file_of_the_same_sort_is_replaced(pathmill, sort):
    for _ in range(2):
        pathmill(*WRITERS[sort], "-o", "own.h5")
    with h5py.File("own.h5") as file:
        assert file.attrs["format_version"] == FORMAT_VERSION
    pathmill(*WRITERS["index" if sort == "network" else "network"], "-o", "other.h5")
    write_tables("project.h5", survey={"count": [3]})
    for name in ("other.h5", "project.h5"):
        before = Path(name).read_bytes()
        assert f"{name}: the output would overwrite" in pathmill(*WRITERS[sort], "-o", name, code=2).stderr
        assert Path(name).read_bytes() == before


def test_no_merge_or_summary_replaces_a_foreign_hdf5_file(pathmill):
    before = Path(write_tables("project.h5", survey={"count": [3]})).read_bytes()
    pathmill(*WRITERS["answers"], "-o", "a.h5", "--shard", "0/1")
    pathmill("merge", "a.h5.work", "-o", "project.h5", code=2)
    pathmill(*WRITERS["answers"], "-o", "a.h5", "--summary", "project.h5", code=2)
    assert Path("project.h5").read_bytes() == before


@pytest.mark.parametrize("own", [0o600, 0o664, 0o440])
@pytest.mark.parametrize("name", ["a.h5", "a.csv"])
def test_a_replaced_file_keeps_its_permissions(pathmill, name, own):
    words = [*WRITERS["answers"], "-o", name, "--summary", "s.json"]
    pathmill(*words)
    os.chmod(name, own)
    os.chmod("s.json", own)
    pathmill(*words)
    assert mode(name) == mode("s.json") == own


@pytest.mark.parametrize("granted", [0o600, 0o640, 0o644])
@pytest.mark.parametrize("private", ["meetings.h5", "pairs.csv"])
def test_all_that_comes_from_contacts_is_no_more_open_than_the_inputs(pathmill, private, granted):
    Path("out").mkdir()
    Path("out/a.csv").write_text("an older output that everybody may read")
    os.chmod(private, granted)
    pathmill("run", "meetings.h5", "pairs.csv", "-o", "out/a.h5", "--shard", "0/1", "--summary", "out/s.json")
    pathmill("merge", "out/a.h5.work", "-o", "out/a.h5")
    pathmill("export", "out/a.h5", "-o", "out/a.csv")
    pathmill("report", "out/a.h5", "-o", "out/a.html")
    assert {mode(path) & 0o666 for path in Path("out").rglob("*")} == {granted}


def test_a_network_its_index_and_a_trace_are_as_private_as_the_contacts(pathmill):
    os.chmod("meetings.h5", 0o600)
    pathmill("import", "meetings.h5", "-o", "n.h5")
    pathmill("prepare", "n.h5", "-o", "n.index")
    pathmill("trace", "n.h5", "ids.csv", "-o", "out")
    assert {mode(path) & 0o077 for path in ["n.h5", "n.index", "out", *Path("out").iterdir()]} == {0}


def test_private_roads_give_ordinary_outputs(pathmill):
    os.chmod("roads.csv", 0o600)
    pathmill(*WRITERS["answers"], "-o", "a.h5")
    os.chmod("a.h5", 0o600)
    pathmill("export", "a.h5", "-o", "a.csv")
    assert mode("a.csv") == 0o644


def test_the_checkpoints_of_a_private_output_are_private(lengthy):
    Path("a.csv").touch(0o600)
    process = start("run", *lengthy.inputs, "-o", "a.csv", "--checkpoint-every", 0.02, "--threads", 1)
    wait_until(lambda: list(Path().glob("a.csv.work/checkpoints/*.h5")))
    process.send_signal(signal.SIGTERM)
    process.communicate()
    assert mode("a.csv.work") == mode("a.csv.work/checkpoints") == 0o700


def test_a_rerun_removes_the_temporary_file_of_a_killed_writer_and_not_of_a_living_one(pathmill, lengthy):
    process = start("prepare", lengthy.network, "-o", "n.index", "--threads", 1)
    left = wait_until(lambda: list(Path().glob(".n.index.*.tmp")))
    process.send_signal(signal.SIGSTOP)
    pathmill("prepare", "roads.csv", "-o", "n.index")
    survived = left[0].exists()
    process.kill()
    process.communicate()
    pathmill("prepare", "roads.csv", "-o", "n.index")
    assert survived and not list(Path().glob(".*.tmp"))
