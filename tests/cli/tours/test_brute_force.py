"""Tours, breaks and batteries against a brute force, for every mix of them.

The brute force knows only whole moments, and pathmill any. So pathmill's schedule must be at least as good,
`verify` must accept it, and wherever it keeps to whole moments the two must agree.
"""

import itertools
import os
import random
from dataclasses import replace

import h5py
import numpy as np
import pandas as pd
import pytest
from support import read_answers, read_paths
from touring_oracle import PERIOD, Edge, Stop, Vehicle, World, best_tour

VERTICES = 6
SEEDS = os.environ.get("PATHMILL_TOUR_SEEDS", "0").split()


def rush_hour(rng, time):
    """Travel times that rise and fall by whole numbers, some so fast that a later start arrives earlier."""
    begin, rise, fall = rng.randrange(2, 10), rng.choice([2, 4]), rng.choice([1, 2])
    corners = [0, begin, begin + rise, begin + rise + 3, begin + rise + 3 + rise // fall, PERIOD]
    return tuple(
        np.interp(range(PERIOD), corners, [time, time, time + rise, time + rise, time, time]).astype(int)
    )


def random_world(rng, has_profiles, has_turns, listed_share=0.15):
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
            is_turn = one.target == other.source and one.target not in world.impassable
            if is_turn and rng.random() < listed_share:
                world.turns[first, second] = rng.choice([1, 2, np.inf])
    return world


def add_works_and_bridges(rng, world):
    """Some of the works last for days, beyond those whose closures are first worked out."""
    for edge in rng.sample(world.edges, 5):
        edge.works = (begin := rng.randrange(30), begin + rng.choice([3, 8, 20, 50]))
    for edge in rng.sample(world.edges, 3):
        edge.maxheight = rng.choice([2.5, 3.5])


def random_vehicle(rng, mix):
    has_clock = "profiles" in mix or "dates" in mix
    vehicle = Vehicle(depart=rng.randrange(12) if rng.random() < (0.9 if has_clock else 0.5) else None)
    if "breaks" in mix:
        vehicle.max_driving, vehicle.break_ = rng.randint(4, 8), rng.randint(2, 5)
        vehicle.driven = rng.randint(0, 4)
    if "battery" in mix:
        vehicle.battery, vehicle.reserve = rng.randint(4, 7), rng.randint(0, 1)
        vehicle.charge, vehicle.plug_time = rng.randint(vehicle.reserve, vehicle.battery), rng.randint(0, 2)
    if has_clock and rng.random() < 0.3:
        vehicle.wait_at = rng.choice(["stops", "source"])
    if "dates" in mix:
        vehicle.vehicle_height = rng.choice([2, 3, 4])
        vehicle.depart = vehicle.depart and vehicle.depart + rng.choice([0, 12, 24])
    return vehicle


def random_stop(rng):
    return Stop(rng.randrange(VERTICES), rng.choice([0, 0, 1, 3]), rng.choice([0, 0, 0, rng.randrange(25)]))


def date_of(hour):
    return (pd.Timestamp("2026-03-02") + pd.Timedelta(hours=hour)).isoformat()


def spelled(world, hour):
    return date_of(hour) if hour is not None and any(edge.works for edge in world.edges) else hour


def write_world(pathmill, world):
    edges = dict(enumerate(world.edges))
    table = pd.DataFrame(map(vars, world.edges)).rename_axis("id")
    table = table.assign(cost=1, ford=table.is_avoided.astype(int))
    table[["source", "target", "cost", "time", "energy", "ford", "maxheight"]].to_csv("e.csv")
    vertices = pd.DataFrame({"id": range(VERTICES)})
    vertices.assign(
        stop=vertices.id.isin(world.rest_stops).astype(int),
        charger=vertices.id.map(world.chargers.get),
        through=1 - vertices.id.isin(world.impassable),
    ).to_csv("v.csv", index=False)
    tables = {
        ("time-profiles", "id,at,factor"): [
            (row, at, int(time) / edge.time)
            for row, edge in edges.items()
            for at, time in enumerate(edge.times)
        ],
        ("cost-profiles", "id,at,toll"): [
            (row, *point) for row, edge in edges.items() for point in zip(edge.closed, ("inf", 0))
        ],
        ("closures", "id,start,end"): [
            (row, *map(date_of, edge.works)) for row, edge in edges.items() if edge.works
        ],
        ("turns", "source,via,target,time"): [
            (edges[a].source, edges[a].target, edges[b].target, time) for (a, b), time in world.turns.items()
        ],
    }
    words = ["--edges", "--vertices", "v.csv", "--time-unit", "h"]
    for (name, header), rows in tables.items():
        if rows:
            pd.DataFrame(rows, columns=header.split(",")).to_csv(f"{name}.csv", index=False)
            words += [f"--{name}", f"{name}.csv"]
    words += ["--period", PERIOD] * any("profiles" in word for word in words)
    pathmill("import", "e.csv", *words, *["--u-turn", world.u_turn] * (world.u_turn > 0), "-o", "n.h5")


def cells_of(world, vehicle):
    cells = {name.rstrip("_"): cell for name, cell in vars(vehicle).items()} | {"avoid": "ford = 1"}
    return cells | {"depart": spelled(world, vehicle.depart)}


def answer(pathmill, command, rows):
    """The answers, each with whether it keeps to whole moments."""
    pd.DataFrame(rows).to_csv("q.csv", index=False)
    pathmill(command, "n.h5", "q.csv", "--strict", "--effort", "3e7", "-o", "a.h5")
    pathmill("verify", "n.h5", "q.csv", "a.h5")
    answers = read_answers("a.h5")
    with h5py.File("a.h5") as file:
        lists = [read_paths("a.h5", "depart")]
        if "pauses" in file:
            lists.append(np.split(file["pauses/length"][:], file["pauses/offset"][1:-1]))
    moments = map(np.concatenate, zip(*lists))
    return answers.assign(is_whole=[not (abs(cells - cells.round()) > 1e-7).any() for cells in moments])


def check_tours(pathmill, world, tours):
    rows = []
    for tour, (vehicle, stops) in enumerate(tours):
        rows += [
            {"tour": tour, "vertex": stop.vertex, "service": stop.service}
            | {"arrive_after": spelled(world, stop.opens or None)}
            | (cells_of(world, vehicle) if index == 0 else {})
            for index, stop in enumerate(stops)
        ]
    answers, exact_count = answer(pathmill, "tour", rows), 0
    for (_, found), (vehicle, stops) in zip(answers.groupby("tour"), tours, strict=True):
        end, arrivals = best_tour(world, vehicle, stops)
        origin = found.arrive.iloc[0] - (vehicle.depart or 0)
        visited, can_be_visited = found.status == "optimal", [arrival is not None for arrival in arrivals]
        if found.is_whole.all():
            exact_count += 1
            expected = pytest.approx(np.array(arrivals, float), abs=1e-6, nan_ok=True)
            assert (found.arrive - origin).to_numpy() == expected, (vehicle, stops)
        elif visited.tolist() == can_be_visited:
            assert found.depart[visited].iloc[-1] - origin <= end + 1e-6, (vehicle, stops)
        else:
            assert visited.tolist() > can_be_visited, (vehicle, stops)
    assert exact_count >= 0.3 * len(tours)
    return answers


def check_trips(pathmill, world, trips):
    rows = [{"source": source, "target": target} | cells_of(world, who) for who, source, target in trips]
    answers = answer(pathmill, "run", rows)
    for found, trip in zip(answers.itertuples(), trips, strict=True):
        vehicle, ends = trip[0], [Stop(trip[1]), Stop(trip[2])]
        arrival = best_tour(world, vehicle, ends)[1][1]
        if found.status == "none":
            has_route = best_tour(
                world, replace(vehicle, max_driving=None, battery=None, reserve=None), ends
            )[1][1]
            assert (arrival, found.reason) == (None, "over_limit" if has_route else "unreachable"), trip
            continue
        elapsed = np.inf if arrival is None else arrival - (vehicle.depart or 0)
        assert found.elapsed <= elapsed + 1e-6, trip
        assert not found.is_whole or found.elapsed == pytest.approx(elapsed, abs=1e-6), trip
    return answers


FEATURES = ["profiles", "turns", "breaks", "battery", "dates"]
MIXES = ["+".join(itertools.compress(FEATURES, mix)) for mix in itertools.product([0, 1], repeat=5)]


@pytest.mark.plain_build
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("mix", MIXES)
def test_tours_and_trips_are_the_best(pathmill, mix, seed):
    rng = random.Random(f"{mix} {seed}")
    world = random_world(rng, "profiles" in mix, "turns" in mix)
    if "dates" in mix:
        add_works_and_bridges(rng, world)
    write_world(pathmill, world)
    tours = [
        (random_vehicle(rng, mix), [random_stop(rng) for _ in range(rng.randint(2, 4))]) for _ in range(8)
    ]
    for vehicle, stops in tours:
        if "dates" in mix and vehicle.depart is None:  # a plain number may not stand among dates
            stops[:] = [replace(stop, opens=0) for stop in stops]
    check_tours(pathmill, world, tours)
    if "breaks" in mix or "battery" in mix:
        trips = [(random_vehicle(rng, mix), *rng.choices(range(VERTICES), k=2)) for _ in range(12)]
        check_trips(pathmill, world, trips)


@pytest.mark.plain_build
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("mix", ["", "profiles", "breaks", "battery", "profiles+breaks+battery"])
def test_u_turns_far_from_other_rules(pathmill, mix, seed):
    """The search prices those itself. Long tours have many headings to choose from."""
    rng = random.Random(f"{mix} {seed}")
    world = random_world(rng, "profiles" in mix, True, listed_share=rng.choice([0, 0.02]))
    write_world(pathmill, world)
    has_resources = "breaks" in mix or "battery" in mix
    count, most_stops = (6, 4) if has_resources else (12, 8)
    tours = [
        (random_vehicle(rng, mix), [random_stop(rng) for _ in range(rng.randint(3, most_stops))])
        for _ in range(count)
    ]
    check_tours(pathmill, world, tours)
    if has_resources:
        trips = [(random_vehicle(rng, mix), *rng.choices(range(VERTICES), k=2)) for _ in range(12)]
        check_trips(pathmill, world, trips)


def test_routes_that_leave_the_road_and_come_back(pathmill):
    rng = random.Random(1)
    roads = [Edge(0, 1, 4, 4), Edge(1, 2, 4, 4), Edge(1, 3, 1, 1), Edge(3, 1, 1, 1)]
    world = World(roads, {3}, {3: 1}, u_turn=1)
    write_world(pathmill, world)
    vehicles = [Vehicle(rng.choice([None, 3]), rng.randint(6, 7), rng.randint(1, 5)) for _ in range(4)]
    vehicles += [replace(vehicle, battery=rng.randint(5, 7)) for vehicle in vehicles]
    check_trips(pathmill, world, [(vehicle, 0, 2) for vehicle in vehicles])
    assert read_paths("a.h5") == [[1, 3, 1, 2]] * len(vehicles)


def test_a_full_battery_on_a_descent(pathmill):
    """Charging at the top pays only up to what the descent leaves room for."""
    rng = random.Random(2)
    world = World([Edge(0, 1, 2, -3), Edge(1, 2, 2, 6), Edge(2, 3, 2, 2)], set(), {0: 2, 2: 1})
    write_world(pathmill, world)
    vehicles = [Vehicle(battery=7, charge=charge, plug_time=rng.randint(0, 1)) for charge in range(8)]
    answers = check_trips(
        pathmill, world, [(vehicle, 0, target) for target in (1, 3) for vehicle in vehicles]
    )
    assert answers.arrive_charge[:8].tolist() == [3, 4, 5, 6, 7, 7, 7, 7]


def test_headings_that_make_a_later_arrival_the_better_tour(pathmill):
    """Who comes straight to 1 must turn round there, and who comes by way of 2 need not."""
    rng = random.Random(3)
    roads = [Edge(0, 1, 2, 1), Edge(1, 0, 2, 1), Edge(0, 2, 2, 1), Edge(2, 1, 2, 1)]
    world = World(roads, set(), {}, u_turn=4)
    write_world(pathmill, world)
    vehicles = [random_vehicle(rng, "profiles") for _ in range(8)]
    tours = [(vehicle, [Stop(0), Stop(1, rng.randrange(3)), Stop(0)]) for vehicle in vehicles]
    assert set(check_tours(pathmill, world, tours).query("stop == 1").time) == {4}
