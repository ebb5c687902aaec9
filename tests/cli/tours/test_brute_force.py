"""Tours, breaks and batteries against a brute force, for every mix of them.

The brute force knows only whole moments, and pathmill any. So pathmill's schedule must be at least as good,
`verify` must accept it, and wherever it keeps to whole moments the two must agree.
"""

import itertools
import os
import random
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from support import read_answers, read_paths
from touring_oracle import PERIOD, Edge, Stop, Vehicle, World, best_tour

VERTICES = 6
SEEDS = int(os.environ.get("PATHMILL_TOUR_SEEDS", "1"))


def rush_hour(rng, time):
    """Travel times that rise and fall by whole numbers, some so fast that a later start arrives earlier."""
    begin, rise, fall = rng.randrange(2, 10), rng.choice([2, 4]), rng.choice([1, 2])
    corners = [0, begin, begin + rise, begin + rise + 3, begin + rise + 3 + rise // fall, PERIOD]
    return tuple(
        np.interp(range(PERIOD), corners, [time, time, time + rise, time + rise, time, time]).astype(int)
    )


def random_world(rng, has_profiles, has_turns):
    heights = [rng.randrange(4) for _ in range(VERTICES)]
    pairs = {(vertex, rng.randrange(vertex)) for vertex in range(1, VERTICES)}
    pairs |= {tuple(sorted(rng.sample(range(VERTICES), 2), reverse=True)) for _ in range(3)}
    edges = []
    for ends in sorted(pairs):
        for source, target in [ends, ends[::-1]][rng.random() < 0.12 :]:
            edge = Edge(
                source, target, rng.randint(1, 4), rng.randint(0, 2) + heights[target] - heights[source]
            )
            if has_profiles and rng.random() < 0.5:
                edge.times = rush_hour(rng, edge.time)
            if has_profiles and rng.random() < 0.25:
                edge.closed = (begin := rng.randrange(1, 14), begin + rng.randint(2, 8))
            edge.is_avoided = rng.random() < 0.05
            edges.append(edge)
    world = World(
        edges,
        set(rng.sample(range(VERTICES), 2)),
        {vertex: rng.choice([1, 1, 2]) for vertex in rng.sample(range(VERTICES), 2)},
    )
    if rng.random() < 0.3:
        world.impassable = {rng.randrange(VERTICES)}
    if has_turns:
        world.u_turn = rng.choice([1, 3, np.inf])
        for (first, one), (second, other) in itertools.product(enumerate(edges), repeat=2):
            if one.target == other.source and one.target not in world.impassable and rng.random() < 0.15:
                world.turns[first, second] = rng.choice([1, 2, np.inf])
    return world


def random_vehicle(rng, has_profiles, has_breaks, has_battery):
    vehicle = Vehicle(depart=rng.randrange(12) if rng.random() < (0.9 if has_profiles else 0.5) else None)
    if has_breaks:
        vehicle.max_driving, vehicle.break_, vehicle.driven = (
            rng.randint(4, 8),
            rng.randint(2, 5),
            rng.randint(0, 4),
        )
    if has_battery:
        vehicle.battery, vehicle.reserve, vehicle.plug_time = (
            rng.randint(4, 7),
            rng.randint(0, 1),
            rng.randint(0, 2),
        )
        vehicle.charge = rng.randint(vehicle.reserve, vehicle.battery)
    if has_profiles and rng.random() < 0.3:
        vehicle.wait_at = rng.choice(["stops", "source"])
    return vehicle


def write_world(pathmill, world):
    rows = [
        (row, e.source, e.target, 1, e.time, e.energy, int(e.is_avoided)) for row, e in enumerate(world.edges)
    ]
    pd.DataFrame(rows, columns=["id", "source", "target", "cost", "time", "energy", "ford"]).to_csv(
        "e.csv", index=False
    )
    pd.DataFrame(
        [
            {
                "id": v,
                "stop": int(v in world.rest_stops),
                "charger": world.chargers.get(v),
                "through": int(v not in world.impassable),
            }
            for v in range(VERTICES)
        ]
    ).to_csv("v.csv", index=False)
    words = ["--edges", "--vertices", "v.csv"]
    tables = {
        "--time-profiles": ["id,at,factor"]
        + [
            f"{row},{at},{time / e.time!r}"
            for row, e in enumerate(world.edges)
            for at, time in enumerate(map(int, e.times))
        ],
        "--cost-profiles": ["id,at,toll"]
        + [
            f"{row},{at},{toll}"
            for row, e in enumerate(world.edges)
            for at, toll in zip(e.closed, ("inf", 0))
        ],
        "--turns": ["source,via,target,time"]
        + [
            f"{world.edges[a].source},{world.edges[a].target},{world.edges[b].target},{time}"
            for (a, b), time in world.turns.items()
        ],
    }
    for option, lines in tables.items():
        if len(lines) > 1:
            Path(option[2:]).write_text("\n".join(lines) + "\n")
            words += [option, option[2:]]
    words += ["--period", PERIOD] * any("profiles" in word for word in words)
    pathmill("import", "e.csv", *words, *["--u-turn", world.u_turn] * (world.u_turn > 0), "-o", "n.h5")


def cells_of(vehicle):
    return {**{name.rstrip("_"): cell for name, cell in vars(vehicle).items()}, "avoid": "ford = 1"}


def answer(pathmill, command, rows):
    """The answers, each with whether it keeps to whole moments."""
    pd.DataFrame(rows).to_csv("q.csv", index=False)
    pathmill(command, "n.h5", "q.csv", "--strict", "--effort", "3e7", "-o", "a.h5")
    pathmill("verify", "n.h5", "q.csv", "a.h5")
    answers = read_answers("a.h5")
    with h5py.File("a.h5") as file:
        columns = [name for name in ("depart", "break", "charged") if name in file["paths"]]
        pauses = (
            np.split(file["pauses/length"][:], file["pauses/offset"][1:-1])
            if "pauses" in file
            else [[]] * len(answers)
        )
    moments = [
        np.concatenate(cells) for cells in zip(pauses, *(read_paths("a.h5", name) for name in columns))
    ]
    answers["is_whole"] = [not (abs(cells - cells.round()) > 1e-7).any() for cells in moments]
    return answers


MIXES = [mix for mix in itertools.product([False, True], repeat=4)]
NAMES = [
    "+".join(itertools.compress(["profiles", "turns", "breaks", "battery"], mix)) or "plain" for mix in MIXES
]


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("mix", MIXES, ids=NAMES)
def test_tours_end_first_and_reach_each_stop_first(pathmill, mix, seed):
    rng = random.Random(f"tours {mix} {seed}")
    world = random_world(rng, *mix[:2])
    write_world(pathmill, world)
    tours, rows = [], []
    for tour in range(10):
        stops = [
            Stop(rng.randrange(VERTICES), rng.choice([0, 0, 1, 3]), rng.choice([0, 0, 0, rng.randrange(25)]))
            for _ in range(rng.randint(2, 4))
        ]
        tours.append((random_vehicle(rng, mix[0], *mix[2:]), stops))
        rows += [
            {
                "tour": tour,
                "vertex": stop.vertex,
                "service": stop.service,
                "arrive_after": stop.opens,
                **(cells_of(tours[-1][0]) if index == 0 else {}),
            }
            for index, stop in enumerate(stops)
        ]
    exact_count = 0
    for (_, found), (vehicle, stops) in zip(
        answer(pathmill, "tour", rows).groupby("tour"), tours, strict=True
    ):
        end, arrivals = best_tour(world, vehicle, stops)
        visited = found.status == "optimal"
        if found.is_whole.all():
            exact_count += 1
            expected = [np.nan if arrival is None else arrival for arrival in arrivals]
            assert found.arrive.tolist() == pytest.approx(expected, abs=1e-6, nan_ok=True), (vehicle, stops)
        elif visited.tolist() == [arrival is not None for arrival in arrivals]:
            assert found.depart[visited].iloc[-1] <= end + 1e-6, (vehicle, stops)
        else:
            assert visited.tolist() > [arrival is not None for arrival in arrivals], (vehicle, stops)
    assert exact_count >= 3


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("mix", [mix for mix in MIXES if any(mix[2:])], ids=[n for n in NAMES if "b" in n])
def test_trips_arrive_first(pathmill, mix, seed):
    rng = random.Random(f"trips {mix} {seed}")
    world = random_world(rng, *mix[:2])
    write_world(pathmill, world)
    trips = [
        (random_vehicle(rng, mix[0], *mix[2:]), rng.randrange(VERTICES), rng.randrange(VERTICES))
        for _ in range(20)
    ]
    answers = answer(
        pathmill, "run", [{"source": s, "target": t, **cells_of(vehicle)} for vehicle, s, t in trips]
    )
    for found, (vehicle, source, target) in zip(answers.itertuples(), trips, strict=True):
        arrival = best_tour(world, vehicle, [Stop(source), Stop(target)])[1][1]
        if found.status == "none":
            unburdened = Vehicle(depart=vehicle.depart, wait_at=vehicle.wait_at)
            has_route = best_tour(world, unburdened, [Stop(source), Stop(target)])[1][1] is not None
            assert (arrival, found.reason) == (None, "over_limit" if has_route else "unreachable"), (
                vehicle,
                source,
                target,
            )
            continue
        elapsed = np.inf if arrival is None else arrival - (vehicle.depart or 0)
        assert found.elapsed <= elapsed + 1e-6, (vehicle, source, target)
        assert not found.is_whole or found.elapsed == pytest.approx(elapsed, abs=1e-6), (
            vehicle,
            source,
            target,
        )
