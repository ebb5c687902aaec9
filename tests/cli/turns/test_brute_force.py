"""Every kind of road query keeps the turn rules, and agrees with a brute force."""

import math
import os

import numpy as np
import pandas as pd
import pytest
from support import read_answers, read_matrices, read_paths
from turning_oracle import INF, Point, Towns

SEED = int(os.environ.get("PATHMILL_SEED", 0))
RULES = {
    "free": {},
    "priced": {"u_turn": 3},
    "as_on_a_map": {"u_turn": 3, "needs_junction": True},
    "hubs": {"u_turn": 3, "hubs": 3},
    "banned": {"u_turn": INF},
    "undirected": {"directed": False, "u_turn": 2, "needs_junction": True},
}
each_rule = pytest.mark.parametrize("rules", list(RULES))
# Far from other rules, the timed searches price U-turns themselves.
RULES |= {
    "few": {"u_turn": 1, "few_rules": True},
    "few_on_a_map": {"u_turn": 2, "needs_junction": True, "few_rules": True, "hubs": 1},
    "few_undirected": {"directed": False, "u_turn": 1, "few_rules": True},
}
each_timed_rule = pytest.mark.parametrize("rules", RULES)


def towns_with(rules, count, **more):
    towns = Towns(f"{SEED} {rules}", count, **RULES[rules], **more)
    towns.write("n.h5")
    return towns


def pairs_of(towns, sources=2):
    for town in range(towns.count):
        for source in towns.random.sample(towns.vertices_of(town), sources):
            yield source, towns.vertices_of(town)


def solve(pathmill, queries, *options):
    """Each query's rows, once `verify` has passed them."""
    pd.DataFrame(queries).to_csv("q.csv", index=False)
    pathmill("run", "n.h5", "q.csv", *options, "-o", "a.h5", "--threads", 1)
    pathmill("verify", "n.h5", "q.csv", "a.h5", *options, "--threads", 1)
    rows = [[] for _ in queries]
    for row in read_answers("a.h5").itertuples():
        rows[row.query].append(row)
    return rows


def front_of(totals):
    front = []
    for cost, time, *_ in sorted(totals):
        if not front or time < front[-1][1] - 1e-9:
            front.append((cost, time))
    return front


def found(rows):
    assert {row.status for row in rows} <= {"optimal", "none"}
    return [(row.cost, row.time) for row in rows if row.status == "optimal"]


def count_second_visits():
    sources = read_answers("a.h5").source
    return sum(len({source, *path}) <= len(path) for source, path in zip(sources, read_paths("a.h5")))


@each_rule
def test_base_weights(pathmill, rules):
    towns, cases = towns_with(rules, 40), []
    for source, targets in pairs_of(towns):
        totals = towns.totals(source)
        for target in targets:
            ends, front = {"source": source, "target": target}, front_of(totals[target])
            budget = towns.random.choice(front)[1] if front else 5
            in_time = [point for point in front if point[1] <= budget][:1]
            for kernel in ("dijkstra", "hierarchy"):
                cases += [
                    ({**ends, "kernel": kernel}, front[:1]),
                    ({**ends, "kernel": kernel, "kind": "fastest"}, front[-1:]),
                ]
            for kernel in ("label-search", "core-search", "dt-graph"):
                cases += [
                    ({**ends, "kernel": kernel, "kind": "front"}, front),
                    ({**ends, "kernel": kernel, "budget": budget}, in_time),
                ]
            cases += [
                ({**ends, "kernel": "exact-dp", "budget": budget}, in_time),
                ({**ends, "slack": 0}, front[-1:]),
            ]
            cases += [
                ({**ends, "kernel": kernel, "budget": budget, "epsilon": 2}, in_time)
                for kernel in ("fptas", "core-search")
            ]
    for (query, expected), rows in zip(cases, solve(pathmill, [query for query, _ in cases])):
        if "epsilon" in query and expected:
            assert rows[0].status in ("optimal", "approximate"), query
            assert rows[0].lower_bound <= expected[0][0] <= rows[0].cost <= 3 * expected[0][0], query
        else:
            assert found(rows) == expected, query
    assert count_second_visits() > 0 or rules == "banned"


@each_rule
@pytest.mark.parametrize("kernel", ["hierarchy", "dijkstra"])
def test_matrices(pathmill, rules, kernel):
    towns = towns_with(rules, 15)
    places = [vertex for town in range(towns.count) for vertex in towns.vertices_of(town)]
    pd.DataFrame({"id": places}).to_csv("places.csv", index=False)
    pathmill(
        "matrix", "n.h5", "places.csv", "--kernel", kernel, "--sum", "energy", "-o", "m.omx", "--threads", 1
    )
    layers = read_matrices("m.omx")
    for source in places:
        totals = towns.totals(source)
        for target in places:
            cost, time, energy = (layers[name][source, target] for name in ("cost", "time", "sum_energy"))
            assert ([] if math.isnan(time) else [(cost, time)]) == front_of(totals[target])[-1:]
            assert math.isnan(time) or energy >= min(
                e for c, t, e, _ in totals[target] if (c, t) == (cost, time)
            )


@each_timed_rule
def test_schedules(pathmill, rules):
    towns, cases = towns_with(rules, 25, timed=True), []
    for source, targets in pairs_of(towns):
        depart = towns.random.randrange(12)
        arrivals = towns.arrivals(source, depart, depart + 30)
        for target in targets:
            ends, costs = {"source": source, "target": target, "depart": depart}, arrivals[target]
            deadline = depart + towns.random.randrange(31)
            best = min(((cost, at) for at, cost in costs.items() if at <= deadline), default=None)
            cases += [
                ({**ends, "arrive_by": deadline, "kernel": kernel}, best) for kernel in ("", "two-step")
            ]
            cases += [(ends, min(costs))] if costs else []
    for (query, expected), (row,) in zip(cases, solve(pathmill, [query for query, _ in cases])):
        assert row.status == ("none" if expected is None else "optimal"), query
        assert expected is None or expected == (
            (row.cost, row.arrive) if "arrive_by" in query else row.arrive
        ), query
    assert count_second_visits() > 0 or rules == "banned" or "few" in rules
    pathmill("export", "a.h5", "--network", "n.h5", "--steps", "-o", "steps.csv")
    steps, answers = pd.read_csv("steps.csv").groupby("answer"), read_answers("a.h5").query("hops > 0")
    assert steps.cost.sum().tolist() == answers.cost.tolist()
    assert (steps.time.sum() + steps.wait.sum()).tolist() == answers.time.tolist()


@each_rule
def test_limits_objectives_and_avoided_edges(pathmill, rules):
    towns, cases = towns_with(rules, 20), []
    for source, targets in pairs_of(towns):
        avoids = towns.random.random() < 0.5
        totals = towns.totals(source, avoid=lambda arc: avoids and (arc.time > 3 or arc.energy == 0))
        for target in targets:
            ends = {"source": source, "target": target, "avoid": "time > 3 or energy = 0" if avoids else ""}
            _, time, energy, hops = towns.random.choice(sorted(totals[target]) or [(1, 1, 1, 1)])
            within = [
                route
                for route in totals[target]
                if route[1] <= time + 2 and route[2] <= energy and route[3] <= hops
            ]
            cases += [
                ({**ends, "budget": time + 2, "max_energy": energy, "max_hops": hops}, front_of(within)[:1]),
                (
                    {**ends, "minimise": "cost + 2*energy + hops"},
                    front_of((c + 2 * e + h, t) for c, t, e, h in totals[target])[:1],
                ),
                ({**ends, "kind": "front"}, front_of(totals[target])),
            ]
    for (query, expected), rows in zip(cases, solve(pathmill, [query for query, _ in cases])):
        assert (
            found([row._replace(cost=row.objective) if "minimise" in query else row for row in rows])
            == expected
        ), query


@each_timed_rule
def test_waiting_rules_paid_time_and_latest_departures(pathmill, rules):
    towns, cases = towns_with(rules, 10, timed=True), []
    for source, targets in pairs_of(towns, 1):
        wait_at, avoids = towns.random.choice(["anywhere", "source", "stops"]), towns.random.random() < 0.3
        places = {"anywhere": targets, "source": {source}, "stops": {source} | towns.stops}[wait_at]
        arrivals = [
            towns.arrivals(source, depart, 24, places.__contains__, lambda arc: avoids and arc.energy == 0)
            for depart in range(25)
        ]
        for target in set(targets) - {source}:
            ends = {
                "source": source,
                "target": target,
                "wait_at": wait_at,
                "avoid": "energy = 0" if avoids else "",
            }
            costs = arrivals[2][target]
            window = {**ends, "depart": 2, "arrive_by": 24}
            cases += [
                (window, "cost", min(costs.values(), default=None)),
                (
                    {**window, "minimise": "cost + time"},
                    "objective",
                    min((cost + at - 2 for at, cost in costs.items()), default=None),
                ),
            ]
            if costs:
                cases += [
                    ({**ends, "depart": 2}, "arrive", min(costs)),
                    (
                        {**ends, "arrive_by": 24},
                        "depart",
                        max(at for at in range(25) if arrivals[at][target]),
                    ),
                ]
    for (query, column, expected), (row,) in zip(cases, solve(pathmill, [query for query, *_ in cases])):
        assert row.status == ("none" if expected is None else "optimal"), query
        # The last moment before a closure lies between two whole times.
        assert expected is None or math.floor(getattr(row, column) + 1e-9) == expected, query


@pytest.mark.parametrize("rules", ["few", "few_on_a_map", "few_undirected"])
def test_u_turns_that_let_time_pass(pathmill, rules):
    towns, cases = towns_with(rules, 60, timed=True), []
    for source, targets in pairs_of(towns, 3):
        depart = towns.random.randrange(12)
        arrivals = towns.arrivals(source, depart, depart + 20, lambda vertex: vertex == source)
        for target in set(targets) - {source}:
            window = {"source": source, "target": target, "depart": depart, "arrive_by": depart + 20}
            cases.append((window, min(((cost, at) for at, cost in arrivals[target].items()), default=None)))
    answers = solve(pathmill, [query for query, _ in cases], "--wait-at", "source")
    for (query, expected), (row,) in zip(cases, answers):
        assert (None if row.status == "none" else (row.cost, row.arrive)) == expected, query
    assert any(a == b for path in read_paths("a.h5") for a, b in zip(path, path[2:]))


@pytest.mark.parametrize("rules", ["few", "few_on_a_map", "as_on_a_map"])
def test_matrices_and_reach_at_a_time(pathmill, rules):
    towns = towns_with(rules, 6, timed=True)
    places = range(towns.count * len(towns.vertices_of(0)))
    earliest = {
        (source, target): min(costs)
        for source in places
        for target, costs in towns.arrivals(source, 5, 60).items()
        if target != source
    }
    pd.DataFrame({"id": places}).to_csv("places.csv", index=False)
    pathmill("matrix", "n.h5", "places.csv", "--depart", 5, "-o", "m.omx")
    times = read_matrices("m.omx")["time"]
    assert {pair: 5 + time for pair, time in np.ndenumerate(times) if 0 < time < INF} == earliest
    rows = solve(pathmill, [{"source": place, "kind": "reach", "depart": 5, "budget": 9} for place in places])
    reached = {(row.source, row.target): row.arrive for own in rows for row in own if row.status == "optimal"}
    assert reached == {pair: time for pair, time in earliest.items() if time <= 14}


@pytest.mark.parametrize("rules", ["few", "few_on_a_map", "as_on_a_map"])
def test_timed_rows_with_limits_sums_and_points(pathmill, rules):
    """Without profiles a departure changes nothing, so the totals of the base weights hold."""
    towns, cases = towns_with(rules, 20), []
    for source, targets in pairs_of(towns, 1):
        totals = towns.totals(source)
        for target in [target for target in targets if totals[target]]:
            ends = {"source": source, "target": target, "arrive_by": 500}
            energy = towns.random.choice(sorted(totals[target]))[2]
            cases += [
                ({**ends, "max_energy": energy}, min(c for c, _, e, _ in totals[target] if e <= energy)),
                ({**ends, "minimise": "cost + 2*energy"}, min(c + 2 * e for c, _, e, _ in totals[target])),
            ]
    answers = solve(pathmill, [query for query, _ in cases], "--depart", 0)
    for (query, expected), (row,) in zip(cases, answers):
        assert (row.objective if "minimise" in query else row.cost) == expected, query

    points = [point for town in range(towns.count) for point in random_points(towns, town)[:3]]
    trips = list(trips_between_places(towns, points_that_stay(pathmill, towns, points)))
    queries = [{**cells_of(towns, "source", a), **cells_of(towns, "target", b)} for a, b in trips]
    for (a, b), rows in zip(trips, solve(pathmill, queries, "--snap", "edge", "--depart", 0)):
        assert found(rows) == front_of(towns.totals(a, b)[b])[-1:], (a, b)


@each_rule
def test_reach_and_loaded_trips(pathmill, rules):
    towns = towns_with(rules, 10)
    vertices = range(towns.count * len(towns.vertices_of(0)))
    fastest = {
        (source, target): front_of(totals)[-1]
        for source in vertices
        for target, totals in towns.totals(source).items()
        if totals and target != source
    }
    near = {pair: totals for pair, totals in fastest.items() if totals[1] <= 6}
    for end in ("source", "target"):
        rows = solve(pathmill, [{end: vertex, "kind": "reach", "budget": 6} for vertex in vertices])
        reached = [row for own in rows for row in own if row.status == "optimal"]
        assert sorted(((row.source, row.target), (row.cost, row.time)) for row in reached) == sorted(
            near.items()
        )
    pd.DataFrame({"id": vertices}).to_csv("places.csv", index=False)
    pd.DataFrame(list(fastest), columns=["origin", "destination"]).assign(weight=1).to_csv(
        "trips.csv", index=False
    )
    pathmill(
        "matrix",
        "n.h5",
        "places.csv",
        "--sum",
        "energy",
        "--demand",
        "trips.csv",
        "--flows",
        "flows.csv",
        "-o",
        "m.omx",
    )
    loaded = sum(row.flow * towns.rows[row.row].energy for row in pd.read_csv("flows.csv").itertuples())
    assert loaded == np.nansum(read_matrices("m.omx")["sum_energy"])
    pathmill("matrix", "n.h5", "places.csv", "--within", 6, "-o", "near.csv")
    listed = pd.read_csv("near.csv").query("origin != destination")
    assert {(row.origin, row.destination): (row.cost, row.time) for row in listed.itertuples()} == near


def random_points(towns, town):
    roads = [arc for vertex in towns.vertices_of(town) for arc in towns.exits[vertex] if arc.tail != arc.head]
    return [
        Point(arc.tail, arc.head, share)
        for arc in towns.random.sample(roads, 3)
        for share in towns.random.sample([0.125, 0.25, 0.625], 2)
    ]


def coordinates(towns, point):
    tail, head = np.array(towns.place_of(point.tail)), np.array(towns.place_of(point.head))
    return tail + (head - tail) * point.share


@each_rule
def test_points_along_edges(pathmill, rules):
    towns = towns_with(rules, 12)
    points = [point for town in range(towns.count) for point in random_points(towns, town)]
    places = pd.DataFrame([coordinates(towns, point) for point in points], columns=["lon", "lat"])
    places.to_csv("places.csv", index_label="id")
    pathmill("matrix", "n.h5", "places.csv", "--snap", "edge", "--kernel", "hierarchy", "-o", "m.omx")
    layers = read_matrices("m.omx")
    # The others have moved to a larger component.
    stay = np.flatnonzero(layers["origin_distance"] < 0.01)
    assert len(stay) > len(points) / 2
    trips = [(i, j) for i in stay for j in stay if i // 6 == j // 6]
    queries = [
        {
            "source_lon": places.lon[i],
            "source_lat": places.lat[i],
            "target_lon": places.lon[j],
            "target_lat": places.lat[j],
            "kind": "front",
        }
        for i, j in trips
    ]
    for (i, j), rows in zip(trips, solve(pathmill, queries, "--snap", "edge")):
        is_same = np.allclose(places.iloc[i], places.iloc[j], rtol=0, atol=1e-9)
        expected = [(0, 0)] if is_same else front_of(towns.totals(points[i], points[j])[points[j]])
        assert found(rows) == expected, (points[i], points[j])
        assert expected[-1:] == (
            [] if math.isnan(layers["time"][i, j]) else [(layers["cost"][i, j], layers["time"][i, j])]
        )


def trips_between_places(towns, points):
    """Pairs of points, and of a point and a vertex, within each town."""
    for town in range(towns.count):
        own = [point for point in points if point.tail in towns.vertices_of(town)]
        vertices = towns.random.sample(towns.vertices_of(town), 1)
        pairs = [(a, b) for a in own + vertices for b in own + vertices if a is not b]
        yield from towns.random.sample(pairs, min(len(pairs), 12))


def points_that_stay(pathmill, towns, points):
    """The others move to a larger component when they are snapped, or lie on one of these."""
    places = pd.DataFrame([coordinates(towns, point) for point in points], columns=["lon", "lat"])
    places.to_csv("places.csv", index_label="id")
    pathmill("matrix", "n.h5", "places.csv", "--snap", "edge", "-o", "m.omx")
    stays = (read_matrices("m.omx")["origin_distance"] < 0.01) & ~places.round(9).duplicated()
    return [point for point, kept in zip(points, stays) if kept]


def cells_of(towns, end, place):
    if not isinstance(place, Point):
        return {end: str(place)}
    return dict(zip((f"{end}_lon", f"{end}_lat"), coordinates(towns, place)))


@each_rule
def test_points_along_edges_use_the_index(pathmill, rules):
    towns, cases = towns_with(rules, 12), []
    points = [point for town in range(towns.count) for point in random_points(towns, town)]
    for source, target in trips_between_places(towns, points_that_stay(pathmill, towns, points)):
        avoids = towns.random.random() < 0.3
        totals = towns.totals(source, target, lambda arc: avoids and arc.energy == 0)[target]
        ends = {**cells_of(towns, "source", source), **cells_of(towns, "target", target)}
        ends["avoid"] = "energy = 0" if avoids else ""
        front = front_of(totals)
        _, time, energy, hops = towns.random.choice(sorted(totals) or [(1, 1, 1, 1)])
        within = [route for route in totals if route[2] <= energy and route[3] <= hops]
        cases += [
            (ends, front[:1]),
            ({**ends, "kind": "fastest"}, front[-1:]),
            ({**ends, "budget": time * 0.9}, [point for point in front if point[1] <= time * 0.9][:1]),
            ({**ends, "slack": 0.5}, [point for point in front if point[1] <= 1.5 * front[-1][1]][:1]),
            ({**ends, "max_energy": energy, "max_hops": hops}, front_of(within)[:1]),
            (
                {**ends, "minimise": "cost + 2*energy + hops"},
                front_of((c + 2 * e + h, t) for c, t, e, h in totals)[:1],
            ),
        ]
    pathmill("prepare", "n.h5", "-o", "index.h5")
    pd.DataFrame([query for query, _ in cases]).to_csv("q.csv", index=False)
    pathmill("run", "n.h5", "q.csv", "--snap", "edge", "-o", "cut.h5")
    pathmill("run", "n.h5", "q.csv", "--snap", "edge", "--index", "index.h5", "-o", "a.h5")
    pathmill("verify", "n.h5", "q.csv", "a.h5", "--snap", "edge")
    answers, without_index = read_answers("a.h5"), read_answers("cut.h5")
    for (query, expected), row in zip(cases, answers.itertuples()):
        assert found([row._replace(cost=row.objective) if "minimise" in query else row]) == expected, query
    assert answers.reason.tolist() == without_index.reason.tolist()
    assert answers.least_time.fillna(-1).tolist() == without_index.least_time.fillna(-1).tolist()
    assert {"hierarchy", "core-search"} <= set(answers.kernel)
