"""The flows meet Wardrop's conditions, by a checker that lists the routes themselves.

It takes the times that the flows cause, lists each pair's cheapest routes, and asks for trips on those routes
alone that add up to the demand and to each class's flow on every edge.
"""

import collections
import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import nnls
from support import IS_SANITIZED, read_matrices

Way = collections.namedtuple("Way", "row tail head is_backward")
Class = collections.namedtuple("Class", "name car_units time_factor cost_factor toll_factor avoids_narrow")
CLASSES = [
    Class("car", 1, 1, 0, 0, False),
    Class("lorry", 2.5, 2, 0.5, 1, True),
    Class("van", 1.5, 1, 0, 3, False),
]


class Town:
    """It has parallel edges, loops, centroids, closed edges, and edges of no time or no congestion."""

    def __init__(self, seed):
        draw = np.random.default_rng(seed)
        self.is_directed = seed % 3 != 0
        size = int(draw.integers(4, 8))
        count = (3 if self.is_directed else 2) * size
        ring = np.arange(size)
        self.edges = pd.DataFrame(
            {
                "source": [*ring, *draw.integers(size, size=count - size)],
                "target": [*np.roll(ring, 1), *draw.integers(size, size=count - size)],
                "cost": draw.integers(0, 5, count),
                "time": draw.choice([0, 1, 2, 3, 4.5, 7], count),
                "capacity": draw.uniform(2, 12, count).round(2),
                "b": draw.choice([0, 0.15, 0.15, 1, 2], count),
                "power": draw.choice([0, 0.5, 1, 2, 4, 4, 4.5], count),
                "toll": draw.choice([0, 0, 1.5], count),
                "narrow": draw.choice([0, 0, 0, 0, 1], count),
            }
        )
        self.edges.loc[draw.random(count) < 0.04, ["cost", "time"]] = math.inf
        self.rows = list(self.edges.itertuples())
        self.through = draw.random(size) > 0.2
        self.ways = [Way(edge.Index, edge.source, edge.target, False) for edge in self.rows]
        if not self.is_directed:
            self.ways += [Way(edge.Index, edge.target, edge.source, True) for edge in self.rows]
        self.u_turn = draw.choice([0, 1, math.inf]) if seed % 2 else 0
        self.turns = {
            (one.tail, one.head, two.head): [(0, 2), (3, 0), (1, 0.5), (math.inf, 0)][draw.integers(4)]
            for one, two in itertools.product(self.ways, repeat=2)
            if seed % 2 and one.head == two.tail and one.tail != one.head != two.head and draw.random() < 0.2
        }
        self.classes = CLASSES[: 1 + seed // 2 % 3]
        self.demand = [
            {
                pair: round(draw.uniform(0.1, 9), 2)
                for pair in itertools.permutations(range(size), 2)
                if draw.random() < 0.4 or pair == (1, 0)
            }
            for _ in self.classes
        ]

    def words(self):
        self.edges.to_csv("edges.csv", index=False)
        pd.DataFrame({"id": range(len(self.through)), "through": self.through * 1}).to_csv(
            "v.csv", index=False
        )
        words = ["edges.csv", "--edges", "--vertices", "v.csv", "--u-turn", self.u_turn]
        words += [] if self.is_directed else ["--undirected"]
        if self.turns:
            pd.DataFrame(
                [(*turn, *price) for turn, price in self.turns.items()],
                columns=["source", "via", "target", "cost", "time"],
            ).to_csv("turns.csv", index=False)
            words += ["--turns", "turns.csv"]
        for each, trips in zip(self.classes, self.demand):
            pd.DataFrame(
                [(*pair, weight) for pair, weight in trips.items()],
                columns=["origin", "destination", "weight"],
            ).to_csv(f"{each.name}.csv", index=False)
            terms = {"time": each.time_factor, "cost": each.cost_factor, "toll": each.toll_factor}
            words += [
                "--demand",
                f"{each.name}.csv",
                "--car-units",
                each.car_units,
                "--minimise",
                " + ".join(f"{factor}*{name}" for name, factor in terms.items() if factor),
            ]
            words += ["--avoid", "narrow = 1"] * each.avoids_narrow
        return words

    def time_of(self, way, flow):
        edge = self.rows[way.row]
        return edge.time * (1 + edge.b * (flow / edge.capacity) ** edge.power)

    def step(self, each, times, before, way):
        """What it costs the class to go on along `way`."""
        edge, cost, time = self.rows[way.row], 0, 0
        if before is not None:
            unlisted = (0, self.u_turn if way.head == before.tail else 0)
            cost, time = self.turns.get((before.tail, way.tail, way.head), unlisted)
        is_barred = before is not None and not self.through[way.tail] or each.avoids_narrow and edge.narrow
        if is_barred or math.inf in (cost, time, edge.time):
            return math.inf
        return (
            each.time_factor * (times[way] + time)
            + each.cost_factor * (edge.cost + cost)
            + each.toll_factor * edge.toll
        )

    def cheapest_routes(self, each, times, origin):
        """For each destination its least cost, and the routes that are as good."""
        onward = {
            before: [
                (way, self.step(each, times, before, way))
                for way in self.ways
                if way.tail == (origin if before is None else before.head)
            ]
            for before in [None, *self.ways]
        }
        least = dict.fromkeys(self.ways, math.inf) | {None: 0}
        for _, (before, steps) in itertools.product(self.ways, onward.items()):
            for way, cost in steps:
                least[way] = min(least[way], least[before] + cost)
        found = collections.defaultdict(list)

        def extend(route, so_far):
            for way, cost in onward[route[-1] if route else None]:
                if way not in route and so_far + cost < least[way] * (1 + 1e-7) + 1e-7:
                    found[way.head].append((so_far + cost, [*route, way]))
                    extend([*route, way], so_far + cost)

        extend([], 0)
        best = {end: min(cost for cost, _ in routes) for end, routes in found.items()}
        return {
            end: (best[end], [route for cost, route in routes if cost < best[end] * (1 + 1e-7) + 1e-7])
            for end, routes in found.items()
        }


def flow_on(town, flows, way):
    return flows["flow" if town.is_directed else "backward" if way.is_backward else "forward"][way.row]


def unexplained_trips(town, flows):
    """What no split among the cheapest routes accounts for. Also the least cost of each class and pair."""
    times = {way: town.time_of(way, flow_on(town, flows, way)) for way in town.ways}
    totals = {way: flow_on(town, flows, way) for way in town.ways}
    columns, least = [], {}
    for each, trips in zip(town.classes, town.demand):
        if len(town.classes) > 1:
            totals |= {(each, row): count for row, count in flows[f"trips_{each.name}"].items()}
        routes_from = {
            origin: town.cheapest_routes(each, times, origin) for origin in {pair[0] for pair in trips}
        }
        for (origin, end), weight in trips.items():
            least[each, origin, end], routes = routes_from[origin].get(end, (math.nan, []))
            totals[each, origin, end] = weight if routes else 0
            for route in routes:
                column = collections.Counter([(each, origin, end), *((each, way.row) for way in route)])
                columns.append(column + collections.Counter(dict.fromkeys(route, each.car_units)))
    matrix = np.array([[column[key] for column in columns] + [0] for key in totals], float)
    return nnls(matrix, np.array(list(totals.values()), float), maxiter=100_000)[1], least


def solve(pathmill, town, *words, code=0):
    said = pathmill("assign", *town.words(), "--flows", "flows.csv", *words, code=code).stderr
    return pd.read_csv("flows.csv", index_col="row"), said


@pytest.mark.parametrize("seed", range(12 if IS_SANITIZED else 72))
def test_every_trip_is_on_a_cheapest_route(pathmill, seed):
    town = Town(seed)
    flows, said = solve(pathmill, town, "--gap", 1e-13, "-o", "skims.omx")
    unexplained, least = unexplained_trips(town, flows)
    assert unexplained < 1e-4
    assert ("no route" in said) == any(map(math.isnan, least.values()))

    skims = read_matrices("skims.omx")
    place = {zone: at for at, zone in enumerate(skims["origin"])}
    for (each, origin, end), cost in least.items():
        ending = f"_{each.name}" if len(town.classes) > 1 else ""
        layer = skims.get("objective" + ending, skims["time" + ending])
        assert layer[place[origin], place[end]] == pytest.approx(cost, rel=1e-6, abs=1e-6, nan_ok=True)


def test_the_checker_rejects_flows_that_are_no_equilibrium(pathmill):
    town = Town(5)
    flows, _ = solve(pathmill, town, "--max-iterations", 1, code=3)
    assert unexplained_trips(town, flows)[0] > 1


@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_a_start_from_the_state_of_another_town_reaches_the_equilibrium(pathmill, seed):
    solve(pathmill, Town(seed + 6), "--save-state", "other.h5")
    town = Town(seed)
    flows, _ = solve(pathmill, town, "--gap", 1e-13, "--start-from", "other.h5", "--save-state", "own.h5")
    assert unexplained_trips(town, flows)[0] < 1e-4
    assert "after 1 iteration\n" in solve(pathmill, town, "--gap", 1e-12, "--start-from", "own.h5")[1]
