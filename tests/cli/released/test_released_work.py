"""Shards, checkpoints and hashes of 1.0.0, on a batch with defaults, dates, text ids and sums."""
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from support import contents, matrix_bytes, read_answers, read_matrices, read_paths

RELEASED = Path(__file__).parent / "version-1"
IMPORT = ["edges.csv", "--undirected", "--vertices", "vertices.csv", "--cost-profiles", "tolls.csv",
          "--time-profiles", "traffic.csv", "--period", "1d", "--time-unit", "min",
          "--time-zone", "Europe/Paris"]
TRIPS = ["trips.csv", "--slack", 0.2, "--sum", "toll"]
RUN = ["run", "towns.h5", *TRIPS]
MATRIX = ["matrix", "towns.h5", "zones.csv", "--depart", "08:00", "--sum", "toll"]
CHAINS = ["run", "meetings.csv", "chains.csv", "--time-zone", "Europe/Paris",
          "--max-wait", "2d", "--max-hops", 4]


@pytest.fixture(autouse=True)
def towns(pathmill):
    shutil.copytree(RELEASED / "towns", ".", dirs_exist_ok=True)


def assert_as_released(path, released, empty_weight=0):
    """The planner may choose other kernels, and a sum may lose a rounding error."""
    if released.endswith(".omx"):
        new = read_matrices(path)
        for name, old in read_matrices(released).items():
            assert list(new[name]) == list(old) if old.dtype == object else np.allclose(new[name], old, 1e-12)
        return
    old = read_answers(released).drop(columns="kernel")
    if "weight" in old:  # an empty one counted as 1, and is no trip
        trips = pd.read_csv("trips.csv")
        old.loc[old.id.isin(trips.id[trips.weight.isna()]), "weight"] = empty_weight
    pd.testing.assert_frame_equal(read_answers(path)[old.columns], old, rtol=1e-12)
    assert read_paths(path) == read_paths(released)


@pytest.mark.parametrize("words, released", [(RUN, "trips.h5"), (["run", *IMPORT, *TRIPS], "trips.h5"),
                                             (CHAINS, "chains.h5"), (MATRIX, "skims.omx")])
def test_the_same_inputs_have_the_same_hashes_and_results(pathmill, words, released):
    pathmill(*words, "-o", "new-" + released)
    with h5py.File(released) as old, h5py.File("new-" + released) as new:
        for name in ("network_hash", "queries_hash", "options"):
            assert new.attrs[name] == old.attrs[name], name
    assert_as_released("new-" + released, released)


def test_the_answers_verify(pathmill):
    pathmill("verify", "towns.h5", "trips.csv", "trips.h5", "--slack", 0.2)
    pathmill("verify", "meetings.csv", "chains.csv", "chains.h5", *CHAINS[3:])


def test_shards_merge(pathmill):
    pathmill("merge", "sharded.h5.work", "-o", "sharded.h5")
    assert contents("sharded.h5") == contents("trips.h5")
    pathmill("merge", "sharded.omx.work", "-o", "sharded.omx")
    assert matrix_bytes("sharded.omx") == matrix_bytes("skims.omx")


@pytest.mark.parametrize("words, output, released, said", [
    (RUN, "stopped.h5", "trips.h5", "resuming with 5 queries"),
    (MATRIX, "stopped.omx", "skims.omx", "resuming with 8 orig")])
def test_a_checkpoint_resumes(pathmill, words, output, released, said):
    assert said in pathmill(*words, "-o", output).stderr
    assert_as_released(output, released)


@pytest.mark.parametrize("words, output, released", [(RUN, "sharded.h5", "trips.h5"),
                                                     (MATRIX, "sharded.omx", "skims.omx")])
def test_half_a_set_of_shards_is_done_again_and_never_mixed(pathmill, words, output, released):
    Path(f"{output}.work/shard-1-of-2.h5").unlink()
    pathmill(*words, "-o", output, "--shard", "1/2")
    said = pathmill("merge", f"{output}.work", "-o", output, code=2).stderr
    assert "shard-0-of-2.h5" in said and "1.0.0" in said
    pathmill(*words, "-o", output, "--shard", "0/2")
    pathmill("merge", f"{output}.work", "-o", output)
    assert_as_released(output, released, empty_weight=1)  # the stored shard has those rows


def test_a_stopped_shard_ends_with_its_own_rows(pathmill):
    for shard in ("0/2", "1/2"):
        pathmill(*RUN, "-o", "halfway.h5", "--shard", shard)
    pathmill("merge", "halfway.h5.work", "-o", "halfway.h5")
    assert_as_released("halfway.h5", "trips.h5")


def released_options():
    lines = (RELEASED / "options.txt").read_text().splitlines()
    return {command: set(options) for command, *options in map(str.split, lines)}


def options_of(pathmill, command):
    return set(re.findall(r"^  (?:-\w \[ )?--([\w-]+)", pathmill(command, "--help").stdout, re.M))


def test_every_option_is_still_there(pathmill):
    for command, options in released_options().items():
        assert options <= options_of(pathmill, command), command
    assert pathmill("--manual").stdout.startswith(".TH PATHMILL 1")
