"""On roads too large for the brute force, a short cut must agree with the search without it."""

import os

import h5py
import numpy as np
import pandas as pd
import pytest
from support import read_answers, write_tables

VERTICES = 400
SEED = int(os.environ.get("PATHMILL_SEED", 0))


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


def rush_roads(pathmill, random, u_turn, has_more):
    """Whole times make ties. `has_more` adds bans, bends without room to turn, gates and closures."""
    pathmill("generate", "roads", "--vertices", 1200, "--profiles", "rush", "--seed", 3, "-o", "rush.h5")
    with h5py.File("rush.h5") as file:
        edges = pd.DataFrame({name: file["edges"][name][:] for name in ("source", "target", "time_profile")})
        factors = {name: column[:] for name, column in file["time_profiles"].items()}
    edges["cost"] = edges["time"] = random.choice([10, 20, 30], len(edges))
    edges["ford"] = (random.random(len(edges)) < 0.01).astype(int)
    ids = np.unique(edges.source)
    tables = {"time_profiles": factors}
    if has_more:
        edges["cost_profile"] = np.where(random.random(len(edges)) < 0.03, 0, -1)
        tables["cost_profiles"] = {"profile": [0, 0], "at": [27000, 28000], "toll": [np.inf, 0]}
        tables["vertices"] = {"id": ids, "through": (random.random(len(ids)) > 0.01).astype(int)}
        turns = edges.rename(columns={"target": "via"})[["source", "via"]].merge(
            edges.rename(columns={"source": "via"})[["via", "target"]]
        )
        tables["turns"] = turns.drop_duplicates().sample(60, random_state=1).assign(time=np.inf)
    attributes = {"period": 86400, "u_turn": u_turn, "u_turns_need_junction": int(has_more)}
    write_tables("n.h5", attributes, edges=edges, **tables)
    return ids


@pytest.mark.plain_build
@pytest.mark.parametrize("u_turn, has_more", [(20, False), (40, True), (np.inf, False), (0, True)])
def test_crossing_the_core_loses_no_tour(pathmill, u_turn, has_more):
    """A tour that forces the kernel goes without the core."""
    random = np.random.default_rng([SEED, has_more])
    ids = rush_roads(pathmill, random, u_turn, has_more)
    tours = []
    for tour in range(60):
        depart = random.integers(500, 900) * 40
        stops = pd.DataFrame({"tour": tour, "vertex": random.choice(ids, 7), "depart": depart, "service": 60})
        opens = depart + 500 * np.arange(7)
        stops["arrive_after"] = np.where((random.random(7) < 0.3) & (tour % 2 == 0), opens, np.nan)
        tours.append(stops.assign(avoid="ford = 1" if tour % 20 == 0 else ""))
    pd.concat(tours).to_csv("q.csv", index=False)
    pathmill("prepare", "n.h5", "-o", "n.index")
    pathmill("tour", "n.h5", "q.csv", "--index", "n.index", "-o", "a.h5")
    pathmill("verify", "n.h5", "q.csv", "a.h5")
    pathmill("tour", "n.h5", "q.csv", "--kernel", "tour-search", "-o", "plain.h5")
    crossed, plain = read_answers("a.h5"), read_answers("plain.h5")
    assert (plain.status == "optimal").mean() > 0.7 and crossed.status.tolist() == plain.status.tolist()
    assert crossed.arrive.tolist() == pytest.approx(plain.arrive.tolist(), abs=1e-5, nan_ok=True)


@pytest.mark.plain_build
def test_tours_with_a_price_on_u_turns_cross_the_core(pathmill):
    """The effort is enough for the shortcuts of a long road, and far too little for its edges."""
    steps = np.arange(20_000)
    edges = {"source": np.r_[steps, steps + 1], "target": np.r_[steps + 1, steps]}
    edges |= {"cost": np.ones(40_000), "time": np.ones(40_000), "time_profile": np.zeros(40_000, int)}
    factors = {"profile": [0], "at": [0], "factor": [2]}
    write_tables("n.h5", {"u_turn": 5}, edges=edges, time_profiles=factors)
    pd.DataFrame({"tour": 0, "vertex": [100, 15_100, 100]}).to_csv("q.csv", index=False)
    pathmill("prepare", "n.h5", "-o", "n.index")
    words = ["tour", "n.h5", "q.csv", "--depart", 0, "--index", "n.index", "--effort", 5000]
    pathmill(*words, "-o", "a.h5")
    assert read_answers("a.h5").arrive.tolist() == [0, 30_000, 60_005]
    pathmill(*words, "--kernel", "tour-search", "-o", "plain.h5")
    assert read_answers("plain.h5").status.iloc[-1] == "undecided"
