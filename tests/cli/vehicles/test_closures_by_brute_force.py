"""Dated closures over repeating profiles, and restrictions by the clock, against brute force."""

import math
import random
from collections import namedtuple
from datetime import datetime, timedelta

import numpy as np
import pytest
from maps import write_map
from support import read_table
from two_ways import answers, table

START = datetime(2027, 1, 4)  # a Monday. The oracles count hours from it.
EPOCH = (START - datetime(1970, 1, 1)) / timedelta(hours=1)
Road = namedtuple("Road", "source target cost hours factors tolls closures")


def date(hours):
    return f"{START + timedelta(hours=hours):%Y-%m-%d %H:%M}"


def random_roads(rng, has_traffic):
    """A few closures last for over a week, which is more than a first search looks at."""

    def closure():
        start = rng.randrange(120)
        return start, start + rng.choice([1, 3, 8, 30, 70, 250])

    def tolls():
        start = rng.randrange(24)
        band = {hour % 24 for hour in range(start, start + rng.randint(1, 12))}
        toll = rng.choice([0, 2, 7, math.inf])
        return [toll if hour in band else 0 for hour in range(24)]

    pairs = [(vertex, (vertex + 1) % 6) for vertex in range(6)] + [rng.sample(range(6), 2) for _ in range(6)]
    return [
        Road(
            a,
            b,
            rng.randint(1, 9),
            rng.randint(1, 5),
            [1 + has_traffic * rng.random() for _ in range(4)],
            tolls(),
            [closure() for _ in range(rng.randrange(3))],
        )
        for a, b in pairs
    ]


def import_roads(pathmill, roads):
    def write(name, header, rows):
        return table(name, header + "".join("|" + ",".join(map(str, row)) for row in rows))

    numbered = list(enumerate(roads))
    pathmill(
        "import",
        write("e.csv", "id,source,target,cost,time", ((id, *road[:4]) for id, road in numbered)),
        "--time-unit",
        "h",
        "--period",
        24,
        "-o",
        "n.h5",
        "--time-profiles",
        write(
            "t.csv",
            "id,at,factor",
            ((id, 6 * point, factor) for id, road in numbered for point, factor in enumerate(road.factors)),
        ),
        "--cost-profiles",
        write(
            "p.csv",
            "id,at,toll",
            ((id, hour, toll) for id, road in numbered for hour, toll in enumerate(road.tolls)),
        ),
        "--closures",
        write(
            "c.csv",
            "id,start,end",
            ((id, date(start), date(end)) for id, road in numbered for start, end in road.closures),
        ),
    )


def toll_at(road, time):
    is_closed = any(start <= time < end for start, end in road.closures)
    return math.inf if is_closed else road.tolls[math.floor(time) % 24]


def earliest_arrivals(roads, source, depart):
    """No factor falls fast enough for a later start to arrive earlier."""
    best = {source: depart}
    for _ in range(6):
        for road in (road for road in roads if road.source in best):
            leave = best[road.source]
            while toll_at(road, leave) == math.inf:
                leave = math.floor(leave) + 1
            factor = np.interp(leave % 24, range(0, 25, 6), road.factors + road.factors[:1])
            best[road.target] = min(best.get(road.target, math.inf), leave + road.hours * factor)
    return best


@pytest.mark.parametrize("seed", range(6))
def test_arrivals_and_departures(pathmill, seed):
    rng = random.Random(seed)
    roads = random_roads(rng, has_traffic=True)
    import_roads(pathmill, roads)
    trips = [(*rng.sample(range(6), 2), rng.randrange(-48, 800) / 4) for _ in range(25)]
    rows = "".join(f"|{source},{target},{date(time)}" for source, target, time in trips)

    expected = [earliest_arrivals(roads, source, time)[target] for source, target, time in trips]
    assert list(answers("n.h5", "source,target,depart" + rows).arrive - EPOCH) == pytest.approx(
        expected, abs=1e-6
    )

    for (source, target, due), depart in zip(
        trips, answers("n.h5", "source,target,arrive_by" + rows).depart - EPOCH
    ):
        assert earliest_arrivals(roads, source, depart - 1e-5)[target] <= due
        assert earliest_arrivals(roads, source, depart + 1e-3)[target] > due

    budgets = [rng.choice([3.1, 12.1, 80.1]) for _ in trips]
    rows = "".join(f"|{source},{date(time)},{budget}" for (source, _, time), budget in zip(trips, budgets))
    found = answers("n.h5", "source,depart,budget" + rows, "--kind", "reach").query("status == 'optimal'")
    assert dict(zip(zip(found["query"], found.target), found.arrive - EPOCH)) == pytest.approx(
        {
            (query, vertex): arrive
            for query, ((source, _, time), budget) in enumerate(zip(trips, budgets))
            for vertex, arrive in earliest_arrivals(roads, source, time).items()
            if vertex != source and arrive <= time + budget
        },
        abs=1e-6,
    )


def least_cost(roads, source, target, depart, due, waits_anywhere):
    """Everything changes on the hour, so a best schedule leaves each vertex on the hour."""
    costs = np.full((due - depart + 1, 6), math.inf)
    costs[:, source] = 0
    for hour, now in enumerate(costs):
        if waits_anywhere and hour > 0:
            np.minimum(now, costs[hour - 1], out=now)
        for road in roads:
            if hour + road.hours < len(costs):
                then = costs[hour + road.hours]
                then[road.target] = min(
                    then[road.target], now[road.source] + road.cost + toll_at(road, depart + hour)
                )
    return costs[:, target].min()


@pytest.mark.parametrize("seed", range(6, 10))
def test_cheapest_schedules(pathmill, seed):
    rng = random.Random(seed)
    roads = random_roads(rng, has_traffic=False)
    import_roads(pathmill, roads)
    trips = [
        (*rng.sample(range(6), 2), depart, depart + rng.choice([8, 20, 60, 130]), rng.random() < 0.5)
        for depart in rng.choices(range(140), k=25)
    ]
    found = answers(
        "n.h5",
        "source,target,depart,arrive_by,wait_at"
        + "".join(
            f"|{source},{target},{date(depart)},{date(due)},{'anywhere' if waits else 'source'}"
            for source, target, depart, due, waits in trips
        ),
    )
    assert set(found.status) <= {"optimal", "none"}
    assert list(found.cost.fillna(math.inf)) == [least_cost(roads, *trip) for trip in trips]


class Sign:
    """Holds on some days for some hours, which may pass midnight, and perhaps only for heavy vehicles."""

    def __init__(self, rng):
        self.first_day, self.days = rng.randrange(7), rng.randint(1, 6)
        self.start, self.hours, self.tonnes = rng.randrange(24), rng.randint(1, 20), rng.choice([0, 0, 12])

    def __str__(self):
        days = "Mo Tu We Th Fr Sa Su".split() * 2
        times = f"{self.start:02}:00-{(self.start + self.hours) % 24:02}:00"
        weight = f" AND weight>{self.tonnes}" if self.tonnes else ""
        return f"({days[self.first_day]}-{days[self.first_day + self.days - 1]} {times}{weight})"

    def holds(self, time, tonnes):
        day, since = divmod(time - self.start, 24)
        return tonnes > self.tonnes and since < self.hours and (day - self.first_day) % 7 < self.days


@pytest.mark.parametrize("seed", range(5))
def test_restrictions_by_the_clock(pathmill, seed):
    """On a grid of roads that take an hour or two, with signs on roads, on turns, and on turns via a way."""
    rng = random.Random(seed)
    nodes = {
        1 + 3 * x + y: (0.4 * x + rng.random() / 5, 0.4 * y + rng.random() / 5)
        for x in range(3)
        for y in range(3)
    }
    pairs = [(a, b) for a in nodes for b in nodes if b - a == 3 or (b - a == 1 and a % 3 != 0)]
    way_of = {ends: way for way, pair in enumerate(pairs, 1) for ends in (pair, pair[::-1])}
    turns = [(a, b, c) for a, b in way_of for other, c in way_of if other == b and c != a]
    bends = [(*turn, d) for turn in turns for other, d in way_of if other == turn[2] and d not in turn]
    signs = {
        route: Sign(rng) for route in rng.sample(pairs, 3) + rng.sample(turns, 14) + rng.sample(bends, 14)
    }
    ways = {
        way_of[pair]: (
            pair,
            "highway=residential" + (f",hgv:conditional=no @ {signs[pair]}" if pair in signs else ""),
        )
        for pair in pairs
    }
    relations = [
        (
            f"restriction:conditional=no_straight_on @ {sign}",
            f"from:w{way_of[route[:2]]} "
            + (f"via:n{route[1]} " if len(route) == 3 else f"via:w{way_of[route[1:3]]} ")
            + f"to:w{way_of[route[-2:]]}",
        )
        for route, sign in signs.items()
        if len(route) > 2
    ]
    signs |= {pair[::-1]: signs[pair] for pair in pairs if pair in signs}
    pathmill(
        "import",
        write_map("map.osm", nodes, ways, relations),
        "--vehicle",
        "lorry",
        "--u-turn",
        "inf",
        "-o",
        "n.h5",
    )
    edges = read_table("n.h5", "edges")
    hours = dict(zip(zip(edges.source, edges.target), edges.time / 3600))

    def earliest_arrival(source, target, depart, tonnes):
        best, changed = {(source,): depart}, [(source,)]  # by the last three nodes
        while changed:
            past = changed.pop(0)
            for route in (past + (b,) for a, b in way_of if a == past[-1] and (b,) != past[-2:-1]):
                met = [signs[route[first:]] for first in range(len(route)) if route[first:] in signs]
                leave = best[past]
                while any(sign.holds(leave, tonnes) for sign in met) and leave < depart + 1000:
                    leave = math.floor(leave) + 1
                if leave + hours[route[-2:]] < best.get(route[-3:], depart + 1000):
                    best[route[-3:]] = leave + hours[route[-2:]]
                    changed.append(route[-3:])
        return min(time for past, time in best.items() if past[-1] == target)

    trips = [
        (*rng.sample(list(nodes), 2), rng.randrange(7 * 96) / 4, rng.choice([7.5, 40])) for _ in range(160)
    ]
    found = answers(
        "n.h5",
        "source,target,depart,vehicle_weight"
        + "".join(f"|{source},{target},{date(time)},{tonnes}" for source, target, time, tonnes in trips),
        "--wait-at",
        "anywhere",
    )
    expected = [earliest_arrival(*trip) for trip in trips]
    assert list(found.arrive / 3600 - EPOCH) == pytest.approx(expected, abs=1e-6)
    assert sum(arrive != earliest_arrival(*trip[:3], 0) for arrive, trip in zip(expected, trips)) > 5
