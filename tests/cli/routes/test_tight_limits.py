"""Limits that pull against each other, so that a mix of routes keeps them and few or no routes do."""

import itertools

import numpy as np
import pandas as pd
import pytest
from support import read_answers


@pytest.mark.parametrize("kernel", ["label-search", "core-search"])
@pytest.mark.parametrize("seed", range(3))
def test_limits_at_the_edge_of_what_can_be_kept(pathmill, kernel, seed):
    """A chain of pairs of parallel edges, whose routes are all listed."""
    random, length = np.random.default_rng(seed), 12
    time = random.integers(1, 900, (length, 2))
    weights = {"cost": random.integers(1, 900, time.shape), "time": time, "energy": 1000 - time}
    weights["energy"] += random.integers(0, 60, time.shape)
    tails = np.repeat(np.arange(length), 2)
    edges = {"source": tails, "target": tails + 1} | {name: both.ravel() for name, both in weights.items()}
    pd.DataFrame(edges).to_csv("e.csv", index=False)
    choices = np.array(list(itertools.product((0, 1), repeat=length)))
    routes = pd.DataFrame({name: both[np.arange(length), choices].sum(1) for name, both in weights.items()})
    limits = [
        (budget, routes.energy[routes.time <= budget].min() + spare)
        for budget in random.choice(routes.time, 40)
        for spare in (-1, 0, 25)
    ]
    queries = pd.DataFrame(limits, columns=["budget", "max_energy"]).assign(source=0, target=length)
    queries.to_csv("q.csv", index=False)
    pathmill("run", "e.csv", "q.csv", "--kernel", kernel, "-o", "a.h5")
    answers = read_answers("a.h5")
    expected = [routes.cost[(routes.time <= most) & (routes.energy <= fuel)].min() for most, fuel in limits]
    np.testing.assert_array_equal(answers.cost, expected)
    assert answers.status.tolist() == ["none", "optimal", "optimal"] * 40
