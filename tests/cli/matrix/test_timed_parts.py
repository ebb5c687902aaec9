"""Matrices under the profiles: columns for deadlines, shards, checkpoints and the near pairs."""
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import support
from numpy.testing import assert_allclose, assert_array_equal
from support import flip_a_byte, matrix_bytes, read_matrices, start, wait_until, write_tables

ORIGINS = range(0, 600, 13)
DESTINATIONS = range(0, 600, 9)


@pytest.fixture(scope="module")
def words(tmp_path_factory):
    folder = tmp_path_factory.mktemp("timed")
    support.pathmill("generate", "roads", "--vertices", 700, "--profiles", "rush", "-o", folder / "n.h5")
    for name, vertices in (("origins", ORIGINS), ("destinations", DESTINATIONS)):
        write_tables(folder / f"{name}.h5", zones={"id": vertices})
    return ["matrix", folder / "n.h5", folder / "origins.h5", folder / "destinations.h5"]


def test_the_columns_of_a_deadline_hold_the_latest_departures(pathmill, words):
    assert "47 origins by 67 destinations" in pathmill(*words, "--arrive-by", 30000, "-o", "m.omx").stderr
    assert "47 origins by 67 destinations" in pathmill("info", "m.omx").stdout
    found = read_matrices("m.omx")
    sources, targets = np.meshgrid(found["origin"], found["destination"], indexing="ij")
    write_tables("q.h5", queries={"source": sources.ravel(), "target": targets.ravel()})
    pathmill("run", words[1], "q.h5", "--arrive-by", 30000, "--no-paths", "-o", "a.h5")
    departures = support.read_answers("a.h5")["depart"]
    assert_allclose(found["time"].ravel(), 30000 - departures, atol=1e-6)


@pytest.mark.parametrize("option", ["--depart", "--arrive-by"])
@pytest.mark.parametrize("count", [3, 12])
def test_shards_of_several_times_merge_to_the_same_cells(pathmill, words, option, count):
    words = [*words, option, "28000,30000"]
    pathmill(*words, "-o", "whole.omx", "--threads", 1)
    for index in range(count):
        pathmill(*words, "-o", "m.omx", "--shard", f"{index}/{count}", "--threads", 2)
    if option == "--arrive-by":
        origins, destinations = read_matrices(f"m.omx.work/shard-2-of-{count}.h5")["time_0"].shape
        assert origins == 47 and 0 < destinations <= 24
    pathmill("merge", "m.omx.work", "-o", "m.omx")
    assert matrix_bytes("m.omx") == matrix_bytes("whole.omx")


@pytest.mark.plain_build
def test_stopped_columns_resume_around_a_damaged_checkpoint(pathmill):
    pathmill("generate", "roads", "--vertices", 5000, "--profiles", "rush", "-o", "n.h5")
    write_tables("z.h5", zones={"id": range(0, 4800, 8)})
    words = ["matrix", "n.h5", "z.h5", "--arrive-by", 30000, "--kernel", "timed-dijkstra"]
    pathmill(*words, "-o", "whole.omx")

    def checkpoints():
        return sorted(Path("m.omx.work").glob("*checkpoints/*.h5"))

    process = start(*words, "-o", "m.omx", "--checkpoint-every", 0.02, "--threads", 1)
    wait_until(lambda: len(checkpoints()) >= 3)
    process.send_signal(signal.SIGTERM)
    process.communicate()
    assert process.returncode == 75
    flip_a_byte(checkpoints()[0], "data/time")
    message = pathmill(*words, "-o", "m.omx").stderr
    assert "damaged" in message and "resuming with" in message
    assert matrix_bytes("m.omx") == matrix_bytes("whole.omx")


@pytest.mark.parametrize("option", ["--depart", "--arrive-by"])
@pytest.mark.parametrize("kernel", ["hierarchy", "timed-dijkstra"])
def test_the_near_pairs_are_those_of_the_whole_matrix(pathmill, words, option, kernel):
    words = [*words, option, 30000, "--kernel", kernel]
    pathmill(*words, "-o", "m.omx")
    whole = read_matrices("m.omx")
    limit = float(np.quantile(whole["time"], 0.1))
    for within, nearest in ((None, None), (limit, None), (None, 1), (None, 4), (limit, 4), (None, 99)):
        limits = [*(["--within", within] if within else []), *(["--nearest", nearest] if nearest else [])]
        pathmill(*words, *limits, "--threads", 3, "-o", "p.csv")
        right = []
        for row, times in enumerate(whole["time"]):
            order = np.argsort(times, kind="stable") if nearest else range(len(times))
            right += [(row, column) for column in order if times[column] <= (within or np.inf)][:nearest]
        rows, columns = np.transpose(right)
        found = pd.read_csv("p.csv")
        assert_array_equal(found["origin"], whole["origin"][rows])
        assert_array_equal(found["destination"], whole["destination"][columns])
        for layer in ("time", "cost"):
            assert_allclose(found[layer], whole[layer][rows, columns], rtol=1e-9)


@pytest.mark.parametrize("limit", [[], ["--within", 60]])
def test_shards_divide_the_pairs_of_a_deadline_by_destination(pathmill, words, limit):
    words = [*words, "--arrive-by", 30000, *limit]
    pathmill(*words, "-o", "whole.csv")
    for index in range(3):
        pathmill(*words, "-o", "p.csv", "--shard", f"{index}/3")
    searched = set(support.read_answers("p.csv.work/shard-1-of-3.h5")["destination"])
    assert 0 < len(searched) <= 24
    pathmill("merge", "p.csv.work", "-o", "p.csv")
    assert Path("p.csv").read_text() == Path("whole.csv").read_text()


@pytest.mark.plain_build
def test_more_pairs_of_a_deadline_than_are_sorted_at_once(pathmill, words):
    write_tables("z.h5", zones={"id": [*range(600), *range(300)]})
    words = ["matrix", words[1], "z.h5", "--arrive-by", 30000]
    pathmill(*words, "-o", "m.omx")
    pathmill(*words, "-o", "p.csv")
    whole, found = read_matrices("m.omx"), pd.read_csv("p.csv")
    rows, columns = np.nonzero(~np.isnan(whole["time"]))
    assert len(rows) > 700_000
    assert sorted(path.name for path in Path().iterdir()) == ["m.omx", "p.csv", "z.h5"]
    assert_array_equal(found["origin"], whole["origin"][rows])
    assert_array_equal(found["destination"], whole["destination"][columns])
    assert_allclose(found["time"], whole["time"][rows, columns], rtol=1e-9)


@pytest.mark.parametrize("limits, kernel", [
    (["--depart", 30000, "--nearest", 2], "timed-dijkstra"),
    (["--arrive-by", 30000, "--within", 10], "timed-dijkstra"),
    (["--depart", 30000, "--nearest", 200], "hierarchy"),
    (["--arrive-by", 30000, "--within", 9000], "hierarchy"),
])
def test_short_searches_go_without_the_core(pathmill, words, limits, kernel):
    write_tables("z.h5", zones={"id": range(0, 600, 2)})
    assert f"with the kernel {kernel}" in pathmill("matrix", words[1], "z.h5", *limits, "-o", "p.csv").stderr
