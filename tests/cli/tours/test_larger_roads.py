"""On roads too large for the brute force, a short cut must agree with the search without it."""

import h5py
import numpy as np
import pandas as pd
import pytest
from support import read_answers

VERTICES = 400


def hilly_roads(pathmill, random, *options):
    """With descents, and chargers of three speeds. Returns the mean time and energy of an edge."""
    pathmill("generate", "roads", "--vertices", VERTICES, "--seed", random.integers(100), "-o", "flat.h5")
    with h5py.File("flat.h5") as file:
        edges = pd.DataFrame({name: file["edges"][name][:] for name in ("source", "target", "cost", "time")})
    height = random.uniform(0, 1.5 * edges.cost.median(), VERTICES + 1)
    edges["energy"] = (
        edges.cost * random.uniform(0.5, 1.5, len(edges)) + height[edges.target] - height[edges.source]
    )
    assert (edges.energy < 0).any()
    rates = random.choice([1, 3, 6], VERTICES) * edges.energy.sum() / edges.time.sum()
    chargers = pd.DataFrame({"id": range(VERTICES), "charger": rates}).sample(30, random_state=1)
    edges.to_csv("e.csv", index=False)
    chargers.to_csv("v.csv", index=False)
    pathmill("import", "e.csv", "--vertices", "v.csv", *options, "-o", "n.h5")
    return edges.time.mean(), edges.energy.mean()


@pytest.mark.plain_build
@pytest.mark.parametrize("seed, options", enumerate([[], ["--u-turn", "inf"], ["--u-turn", 20]]))
def test_choosing_the_next_charger_loses_no_schedule(pathmill, seed, options):
    """A limit on driving, even one that never binds, has the search go without choosing."""
    random = np.random.default_rng(seed)
    time, energy = hilly_roads(pathmill, random, *options)
    trips = pd.DataFrame(random.integers(1, VERTICES - 20, size=(150, 2)), columns=["source", "target"])
    trips["battery"] = energy * random.uniform(3, 10, len(trips))
    trips["charge"] = trips.battery * random.uniform(0.5, 1, len(trips))
    trips["reserve"] = trips.battery * random.choice([0, 0.1], len(trips))
    trips["plug_time"] = time * random.choice([0, 0.2, 2], len(trips))
    pd.concat([trips, trips.assign(max_driving=1e9, **{"break": 1e9})]).to_csv("q.csv", index=False)
    pathmill("run", "n.h5", "q.csv", "-o", "a.h5")
    pathmill("verify", "n.h5", "q.csv", "a.h5")
    answers = read_answers("a.h5")
    chosen, plain = answers[: len(trips)], answers[len(trips) :]
    assert (chosen.status == "optimal").sum() > 50 and "undecided" not in set(answers.status)
    assert chosen.reason.tolist() == plain.reason.tolist()
    assert chosen.elapsed.tolist() == pytest.approx(plain.elapsed.tolist(), rel=1e-9, nan_ok=True)
