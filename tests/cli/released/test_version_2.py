"""What 1.1.0 stored must open in every later release. These files are never regenerated.

`turns.h5` has turns, tolls and traffic, and `stays.h5` has stays and people's limits. The first trip is a
subset sum that the effort leaves undecided, which gave time to stop a run.
"""
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import contents, matrix_bytes, read_answers, read_matrices, read_paths

RUN = ["run", "turns.h5", "trips.csv", "--effort", "3e6", "--sum", "toll", "--keep", "customer"]
# These avoid `toll > 1`, which since 1.2 sees the tolls of the profiles too, and leaves them no route.
TOLL_AVOIDERS = [16, 24]
MATRIX = ["matrix", "turns.h5", "zones.csv", "--sum", "toll"]


@pytest.fixture(autouse=True)
def version_2(pathmill):
    shutil.copytree(Path(__file__).parent / "version-2", ".", dirs_exist_ok=True)


def assert_as_released(path, released, rows):
    """The planner may choose other kernels, and a sum may lose a rounding error."""
    old = read_answers(released).drop(columns="kernel")
    pd.testing.assert_frame_equal(read_answers(path)[old.columns].iloc[rows], old.iloc[rows], rtol=1e-12)
    assert list(pd.Series(read_paths(path)).iloc[rows]) == list(pd.Series(read_paths(released)).iloc[rows])


def assert_trips_as_released(path):
    assert_as_released(path, "trips.h5", [row for row in range(1, 25) if row not in TOLL_AVOIDERS])


def test_the_network_with_turns_gives_the_released_answers(pathmill):
    pathmill(*RUN, "-o", "new.h5")
    assert_trips_as_released("new.h5")
    assert set(read_answers("new.h5").status[TOLL_AVOIDERS]) == {"none"}
    pathmill(*MATRIX, "-o", "new.omx")
    new = read_matrices("new.omx")
    for name, old in read_matrices("skims.omx").items():
        assert list(new[name]) == list(old) if old.dtype == object else np.allclose(new[name], old, 1e-12)


def test_the_network_with_stays_gives_the_released_answers(pathmill):
    """The last row is simulated, so it agrees only within its error."""
    pathmill("run", "stays.h5", "chains.csv", "-o", "new.h5")
    assert_as_released("new.h5", "chains.h5", slice(-1))
    old, new = (read_answers(path).iloc[-1] for path in ("chains.h5", "new.h5"))
    assert abs(new["size"] - old["size"]) < 6 * old.size_error


def test_the_index_is_used_or_rebuilt(pathmill):
    pathmill(*RUN, "--index", "index.h5", "-o", "new.h5")
    assert_trips_as_released("new.h5")


def test_the_checkpoint_resumes(pathmill):
    assert "resuming with 24 queries" in pathmill(*RUN, "-o", "stopped.h5").stderr
    assert_trips_as_released("stopped.h5")


def test_shards_merge(pathmill):
    pathmill("merge", "sharded.h5.work", "-o", "sharded.h5")
    assert contents("sharded.h5") == contents("trips.h5")
    pathmill("merge", "sharded.omx.work", "-o", "sharded.omx")
    assert matrix_bytes("sharded.omx") == matrix_bytes("skims.omx")


@pytest.mark.parametrize("network, name", [("turns.h5", "trips"), ("stays.h5", "chains")])
def test_the_answers_open_whole(pathmill, network, name):
    faults = TOLL_AVOIDERS if name == "trips" else []
    said = pathmill("verify", network, f"{name}.csv", f"{name}.h5", code=1 if faults else 0).stderr
    assert re.findall(r"^query (\d+): ", said, re.M) == [str(query) for query in faults]
    pathmill("report", f"{name}.h5", "--network", network, "-o", "report.html")
    pathmill("export", f"{name}.h5", "-o", "new.csv")
    assert Path("new.csv").read_text() == Path(f"{name}-exported.csv").read_text()


@pytest.mark.parametrize("pattern", ["trips.h5", "chains.h5", "stopped.h5.work/*/*.h5"])
def test_info_names_the_release(pathmill, pattern):
    assert "pathmill 1.1.0" in pathmill("info", next(Path().glob(pattern))).stdout


def test_every_option_is_still_there(pathmill):
    for command, *options in map(str.split, Path("options.txt").read_text().splitlines()):
        shown = re.findall(r"^  (?:-\w \[ )?--([\w-]+)", pathmill(command, "--help").stdout, re.M)
        assert set(options) <= set(shown), command
