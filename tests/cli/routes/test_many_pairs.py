"""Many rows without paths are swept together, and get the answers of single searches."""

import numpy as np
import pandas as pd
import pytest
from support import contents, read_answers, write_tables

WIDTH = 24
COMPARED = ["source", "target", "status", "reason", "cost", "time", "hops", "lower_bound"]


def grid(scale=1):
    """Small whole weights, so that many routes tie. One-way roads leave some pairs without a route."""
    random = np.random.RandomState(1)
    cells = np.arange(WIDTH * WIDTH).reshape(WIDTH, WIDTH)
    sides = [(cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:]), (cells[:-1, :-1], cells[1:, 1:])]
    ends = np.hstack([np.stack([one.ravel(), other.ravel()]) for one, other in sides])
    ends = np.hstack([ends, ends[::-1]])[:, random.rand(2 * ends.shape[1]) < 0.6]
    weights = random.randint(3, size=(3, ends.shape[1]))
    edges = {"cost": weights[0] * scale, "time": weights[1] * scale, "toll": weights[2]}
    return pd.DataFrame({"source": ends[0], "target": ends[1], **edges})


def pairs(count, **columns):
    random = np.random.RandomState(2)
    ends = random.randint(WIDTH * WIDTH + 1, size=(2, count))  # the last id is unknown
    cells = {name: random.choice(values, count) for name, values in columns.items()}
    return write_tables("q.h5", queries={"source": ends[0], "target": ends[1], **cells})


def assert_swept_as_searched(pathmill, network, queries, *words):
    pathmill("run", network, queries, *words, "--no-paths", "-o", "swept.h5")
    pathmill("run", network, queries, *words, "--kernel", "hierarchy", "-o", "searched.h5")
    swept = read_answers("swept.h5")
    assert set(swept.kernel) == {"sweep", "none"} and set(swept.status) == {"optimal", "none", "invalid"}
    return swept[COMPARED], read_answers("searched.h5")[COMPARED]


@pytest.mark.parametrize("scale", [1, 0.1, 2**40])
def test_both_kinds_with_and_without_avoid(pathmill, scale):
    grid(scale).to_csv("n.csv", index=False)
    queries = pairs(9000, kind=["shortest", "fastest"], avoid=["", "", "toll = 2", "toll=2"])
    pd.testing.assert_frame_equal(*assert_swept_as_searched(pathmill, "n.csv", queries), check_exact=True)


def test_fractions_that_have_no_tick(pathmill):
    edges = grid()
    edges["cost"] = np.random.RandomState(3).rand(len(edges))
    network = write_tables("n.h5", edges=dict(edges.items()))
    pd.testing.assert_frame_equal(*assert_swept_as_searched(pathmill, network, pairs(3000)), rtol=1e-13)


def test_a_turn_is_no_hop_and_the_index_serves(pathmill):
    edges = grid()
    edges.to_csv("n.csv", index=False)
    turns = edges.merge(edges, left_on="target", right_on="source").sample(900, random_state=4)
    columns = {"from": turns.source_x, "via": turns.target_x, "to": turns.target_y, "cost": turns.toll_x}
    pd.DataFrame(columns).replace({"cost": {2: np.inf}}).to_csv("turns.csv", index=False)
    pathmill("import", "n.csv", "--turns", "turns.csv", "-o", "n.h5")
    pathmill("prepare", "n.h5", "-o", "i.h5")
    for words in ([], ["--index", "i.h5"]):
        pd.testing.assert_frame_equal(*assert_swept_as_searched(pathmill, "n.h5", pairs(3000), *words))


def test_threads_shards_and_instructions_change_nothing(pathmill):
    grid(0.1).to_csv("n.csv", index=False)
    words = ["run", "n.csv", pairs(70_000), "--no-paths"]
    pathmill(*words, "--threads", 1, "-o", "one.h5")
    for shard in range(3):
        pathmill(*words, "--threads", 3, "--portable", "--shard", f"{shard}/3", "-o", "many.h5")
    pathmill("merge", "many.h5.work", "-o", "many.h5")
    assert contents("many.h5") == contents("one.h5")


def test_the_kernel_can_be_forced_where_no_path_is_needed(pathmill):
    grid().to_csv("n.csv", index=False)
    words = ["run", "n.csv", pairs(5), "--kernel", "sweep", "-o", "a.h5"]
    assert "--no-paths" in pathmill(*words, code=3).stderr
    pathmill(*words, "--no-paths", "--sum", "toll", code=3)
    pathmill(*words, "--no-paths", "--strict")
    assert set(read_answers("a.h5").kernel) == {"sweep"}
