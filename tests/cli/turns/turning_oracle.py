"""Small random networks with turn rules, and a brute force that remembers the last three edges of a route.

Many such towns lie side by side in one network, so that one run asks thousands of questions.
"""

import math
import random
from collections import defaultdict, namedtuple

from support import write_tables

INF = math.inf
Arc = namedtuple("Arc", "row tail head cost time energy is_access_only")
State = namedtuple("State", "vertex recent stretch")  # stretch: 0 before, 1 on, 2 after the public roads
Point = namedtuple("Point", "tail head share")
TOWN_SIZE = 9
PERIOD = 12
TOLLS = {0: [(0, 0), (3, 8), (7, 4)], 1: [(0, INF), (4, 0), (10, INF)]}


class Towns:
    def __init__(
        self, seed, count, directed=True, u_turn=0, needs_junction=False, timed=False, hubs=0, few_rules=False
    ):
        self.random = random.Random(seed)
        self.count, self.directed, self.timed = count, directed, timed
        self.u_turn, self.needs_junction = u_turn, needs_junction
        self.rule_counts = [0, 0, 1] if few_rules else [1, 3, 6, 12]
        self.rows, self.turns, self.sequences, self.blocked, self.stops = [], {}, set(), set(), set()
        self.exits, self.neighbours = defaultdict(list), defaultdict(set)
        for town in range(count):
            self._build(self.vertices_of(town), has_hub=town < hubs)
        self.toll_of = [self.random.choice([-1, -1, 0, 1]) for _ in self.rows]
        self.is_slow = [self.random.random() < 0.3 for _ in self.rows]

    @staticmethod
    def vertices_of(town):
        return range(town * TOWN_SIZE, (town + 1) * TOWN_SIZE)

    def _add_row(self, tail, head, is_access_only):
        draw = self.random.choice
        time = draw([1, 1, 2, 3] if self.timed else [0, 1, 1, 1, 2, 3, 9])
        arc = Arc(
            len(self.rows),
            tail,
            head,
            draw([0, 1, 2, 4, 9, 9] * 4 + [INF]),
            time,
            draw(range(6)),
            is_access_only,
        )
        self.rows.append(arc)
        self.exits[tail].append(arc)
        if tail != head:
            self.neighbours[tail].add(head)
            self.neighbours[head].add(tail)
            if not self.directed:
                self.exits[head].append(arc._replace(tail=head, head=tail))

    def _build(self, vertices, has_hub):
        draw, chance = self.random.choice, self.random.random
        pairs = [(vertex, max(vertices[0], vertex - draw([1, 1, 2, 3]))) for vertex in vertices[1:]]
        pairs += [(draw(vertices), draw(vertices)) for _ in range(draw(range(4)))]
        access_share = draw([0, 0, 0.25])
        for tail, head in pairs:
            is_access_only = chance() < access_share
            self._add_row(tail, head, is_access_only)
            if self.directed and chance() < 0.85:
                self._add_row(head, tail, is_access_only)
        if has_hub:  # with so many exits that its arrivals share them
            hub = draw(vertices)
            for head in [vertex for vertex in vertices if vertex != hub] * 2 + [draw(vertices)]:
                self._add_row(hub, head, chance() < access_share)
        self.blocked |= {vertex for vertex in vertices if chance() < 0.03}
        self.stops |= {vertex for vertex in vertices if chance() < 0.3}
        arcs = [arc for vertex in vertices for arc in self.exits[vertex]]
        into_junctions = [arc for arc in arcs if len(self.neighbours[arc.head]) > 2] or arcs
        for _ in range(draw(self.rule_counts)):
            walk = [draw(into_junctions if chance() < 0.8 else arcs)]
            for _ in range(draw([1, 1, 1, 2, 3])):
                exits = self.exits[walk[-1].head]
                onward = [arc for arc in exits if arc.head != walk[-1].tail or chance() < 0.2]
                walk += [draw(onward)] if onward else []
            if len(walk) == 2:
                self.turns[tuple(walk)] = draw([(INF, 0), (0, INF), (0, INF), (0, 0), (3, 0), (0, 4), (1, 2)])
            elif len(walk) > 2:
                self.sequences.add(tuple(walk))

    def place_of(self, vertex):
        """On a spiral, so that no two edges lie on each other."""
        town, number = divmod(vertex, TOWN_SIZE)
        radius = 0.002 + 0.0001 * number
        return town + radius * math.cos(number * 0.69), radius * math.sin(number * 0.69)

    def write(self, path):
        rows, turns, vertices = self.rows, list(self.turns), range(self.count * TOWN_SIZE)
        steps = [(number, arc) for number, sequence in enumerate(sorted(self.sequences)) for arc in sequence]
        tables = {
            "edges": {
                "source": [arc.tail for arc in rows],
                "target": [arc.head for arc in rows],
                "cost": [arc.cost for arc in rows],
                "time": [arc.time for arc in rows],
                "energy": [arc.energy for arc in rows],
                "destination_only": [int(arc.is_access_only) for arc in rows],
            },
            "vertices": {
                "id": vertices,
                "through": [int(vertex not in self.blocked) for vertex in vertices],
                "stop": [int(vertex in self.stops) for vertex in vertices],
                "lon": [self.place_of(vertex)[0] for vertex in vertices],
                "lat": [self.place_of(vertex)[1] for vertex in vertices],
            },
            "turns": {
                "from_row": [a.row for a, _ in turns],
                "via": [a.head for a, _ in turns],
                "to_row": [b.row for _, b in turns],
                "cost": [self.turns[turn][0] for turn in turns],
                "time": [self.turns[turn][1] for turn in turns],
            },
            "banned_sequences": {
                "sequence": [number for number, _ in steps],
                "row": [arc.row for _, arc in steps],
                "vertex": [arc.head for _, arc in steps],
            },
        }
        attributes = {
            "edges/directed": int(self.directed),
            "u_turn": self.u_turn,
            "u_turns_need_junction": int(self.needs_junction),
        }
        if self.timed:
            points = [(profile, *point) for profile, tolls in TOLLS.items() for point in tolls]
            # Some have a base time far above what they ever take.
            profiles = [0 if slow else 1 if row % 2 else -1 for row, slow in enumerate(self.is_slow)]
            tables["edges"].update(
                time=[arc.time * (8 if profile == 1 else 1) for arc, profile in zip(rows, profiles)],
                cost_profile=self.toll_of,
                time_profile=profiles,
            )
            tables["cost_profiles"] = dict(zip(("profile", "at", "toll"), zip(*points)))
            tables["time_profiles"] = {"profile": [0, 1], "at": [0, 0], "factor": [2, 1 / 8]}
            attributes["period"] = PERIOD
        return write_tables(path, attributes, **tables)

    def _turn(self, last, arc):
        if (last, arc) in self.turns or arc.head != last.tail:
            return self.turns.get((last, arc), (0, 0))
        leads_on = any(other.head != last.tail for other in self.exits[last.head])
        is_mid_road = len(self.neighbours[last.head]) == 2 and leads_on
        return 0, INF if self.needs_junction and is_mid_road else self.u_turn

    def moves(self, state):
        """Each arc that may come next, the turn's cost and time, and the state after the arc."""
        if state.recent and state.vertex in self.blocked:
            return
        for arc in self.exits[state.vertex]:
            driven = (*state.recent, arc)
            cost, time = self._turn(state.recent[-1], arc) if state.recent else (0, 0)
            is_banned = (
                cost + time + arc.cost == INF or driven[-3:] in self.sequences or driven in self.sequences
            )
            if not is_banned and (arc.is_access_only or state.stretch < 2):
                stretch = (0 if state.stretch == 0 else 2) if arc.is_access_only else 1
                yield arc, cost, time, State(arc.head, driven[-3:], stretch)

    def arcs_through(self, point):
        """Each open arc on which a point lies, and the share of it before the point."""
        return [
            (arc, point.share) for arc in self.exits[point.tail] if arc.head == point.head and arc.cost < INF
        ] + [
            (arc, 1 - point.share)
            for arc in self.exits[point.head]
            if arc.head == point.tail and arc.cost < INF
        ]

    def totals(self, source, target=None, avoid=lambda arc: False):
        """For each vertex, and for a target that is a point, the Pareto set of (cost, time, energy, hops)."""

        def added(totals, arc, share=1, cost=0, time=0):
            return (
                totals[0] + cost + share * arc.cost,
                totals[1] + time + share * arc.time,
                totals[2] + share * arc.energy,
                totals[3] + 1,
            )

        found, labels, nothing = defaultdict(set), defaultdict(list), (0, 0, 0, 0)
        goals = dict(self.arcs_through(target)) if isinstance(target, Point) else {}
        found[source].add(nothing)
        queue = [(State(source, (), 0), nothing)]
        if isinstance(source, Point):
            starts = [(arc, before) for arc, before in self.arcs_through(source) if not avoid(arc)]
            queue = [
                (State(arc.head, (arc,), 1 - arc.is_access_only), added(nothing, arc, 1 - before))
                for arc, before in starts
            ]
            found[target] |= {
                added(nothing, arc, goals[arc] - before)
                for arc, before in starts
                if goals.get(arc, 0) > before
            }
        for state, totals in queue:
            if any(all(a <= b for a, b in zip(other, totals)) for other in labels[state]):
                continue
            labels[state].append(totals)
            found[state.vertex].add(totals)
            for arc, cost, time, then in self.moves(state):
                if not avoid(arc):
                    queue.append((then, added(totals, arc, 1, cost, time)))
                    if arc in goals:
                        found[target].add(added(totals, arc, goals[arc], cost, time))
        return found

    def arrivals(self, source, depart, last, may_wait=lambda vertex: True, avoid=lambda arc: False):
        """For each vertex, the least cost of arriving at each whole time up to `last`."""
        found, at = defaultdict(dict), defaultdict(dict)
        at[depart][State(source, (), 0)] = 0

        def offer(table, key, cost):
            table[key] = min(cost, table.get(key, INF))

        for now in range(depart, last + 1):
            for state, so_far in at[now].items():
                offer(found[state.vertex], now, so_far)
                if may_wait(state.vertex):
                    offer(at[now + 1], state, so_far)
                for arc, cost, time, then in self.moves(state):
                    tolls = TOLLS.get(self.toll_of[arc.row], [(0, 0)])
                    toll = [value for start, value in tolls if start <= (now + time) % PERIOD][-1]
                    if toll < INF and not avoid(arc):
                        arrival = now + time + arc.time * (1 + self.is_slow[arc.row])
                        offer(at[arrival], then, so_far + cost + arc.cost + toll)
        return found
