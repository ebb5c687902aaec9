"""Turns at a hub take room in proportion to its size, and an index with turns keeps its order."""

import h5py
import numpy as np
import pandas as pd
import pytest
from support import read_answers, read_table, write_tables


def stored(index, name):
    with h5py.File(index) as file:
        return file["arrays"][name][:]


@pytest.mark.parametrize("size", [17, 32, 33, 100])
@pytest.mark.parametrize("is_listed", [False, True])
def test_every_turn_at_a_hub_has_its_own_price(pathmill, size, is_listed):
    """At the far end of each two-way spoke, one edge comes from a start and another leads to an end."""
    random, spokes = np.random.default_rng(size), np.arange(1, size + 1)
    starts, ends = spokes + size, spokes + 2 * size
    edges = {
        "source": np.r_[spokes, 0 * spokes, starts, spokes],
        "target": np.r_[0 * spokes, spokes, spokes, ends],
    }
    pd.DataFrame(edges).assign(cost=1, time=1).to_csv("e.csv", index=False)
    # The ban on the short cut sends every trip over the hub.
    turns = {(start, spoke, end): np.inf for start, spoke, end in zip(starts, spokes, ends)}
    if is_listed:
        turns |= {(a, 0, b): 1 for a, b in random.choice(spokes, (2 * size, 2))}
    rows = [(*turn, time) for turn, time in turns.items()]
    pd.DataFrame(rows, columns=["source", "via", "target", "time"]).to_csv("t.csv", index=False)
    trips = [(a, b) for a in spokes[:: 1 + size // 40] for b in spokes]
    pd.DataFrame([(a + size, b + 2 * size) for a, b in trips], columns=["source", "target"]).to_csv(
        "q.csv", index=False
    )
    expected = [4 + turns.get((a, 0, b), 5 if a == b else 0) for a, b in trips]
    inputs = ["e.csv", "q.csv", "--turns", "t.csv", "--u-turn", 5, "--kind", "fastest"]
    for options in ([], ["--kernel", "hierarchy"], ["--depart", 0]):
        pathmill("run", *inputs, *options, "-o", "a.h5")
        assert read_answers("a.h5").time.tolist() == expected


def test_a_hub_does_not_get_a_row_for_each_turn(pathmill):
    rim = np.arange(1, 1000)
    edges = {"source": np.r_[0 * rim, rim[:-1]], "target": np.r_[rim, rim[1:]], "cost": 1, "time": 1}
    pd.DataFrame(edges).to_csv("e.csv", index=False)
    pd.DataFrame({"source": rim, "via": 0, "target": rim[::-1], "time": 2}).to_csv("t.csv", index=False)
    pathmill("prepare", "e.csv", "--undirected", "--turns", "t.csv", "--u-turn", 5, "-o", "n.index")
    assert len(stored("n.index", "turns/shape/topology/out_head").view("u4")) < 100 * len(rim)


def test_reuse_keeps_the_order_when_new_times_split_other_junctions(pathmill, roads):
    edges = read_table(roads.network, "edges")[["source", "target", "cost", "time"]]
    turns = edges.rename(columns={"target": "via"})[["source", "via"]].merge(
        edges.rename(columns={"source": "via"})[["via", "target"]]
    )
    for name, share in {"few": 0.02, "many": 0.9}.items():
        turns.drop_duplicates().sample(frac=share, random_state=1).assign(
            time="inf" if share < 0.5 else 1
        ).to_csv(f"{name}.csv", index=False)
    write_tables("old.h5", edges=edges)
    write_tables("new.h5", edges=edges.assign(time=edges.time * np.where(edges.index % 9 == 0, 2, 1)))
    u_turn = ["--u-turn", 2 * edges.time.median()]
    pathmill("prepare", "old.h5", "--turns", "few.csv", *u_turn, "-o", "old.index")
    for table, is_kept in (("few.csv", True), ("many.csv", False)):
        rules = ["--turns", table, *u_turn]
        pathmill("prepare", "new.h5", *rules, "--reuse", "old.index", "-o", "new.index")
        old, new = (stored(index, "turns/shape/topology/out_head") for index in ("old.index", "new.index"))
        assert len(old) != len(new)
        old, new = (stored(index, "shape/turns/places/order") for index in ("old.index", "new.index"))
        assert np.array_equal(old, new) == is_kept
        pathmill("run", "new.h5", roads.queries, *rules, "-o", "plain.h5")
        pathmill("run", "new.h5", roads.queries, *rules, "--index", "new.index", "-o", "a.h5")
        assert read_answers("a.h5").cost.tolist() == pytest.approx(
            read_answers("plain.h5").cost.tolist(), nan_ok=True
        )
