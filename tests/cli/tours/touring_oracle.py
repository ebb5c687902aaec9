"""The best tour by brute force, over every whole (stop, vertex, last edge, moment, driven, charge)."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

PERIOD = 24


@dataclass
class Edge:
    source: int
    target: int
    time: int
    energy: int
    closed: tuple = ()  # from and until, in each period
    times: tuple = ()  # the travel time for each moment of the period, if it changes
    is_avoided: bool = False
    works: tuple = ()  # from and until, once
    maxheight: float = None

    def time_at(self, moment):
        """None while it is closed."""
        if self.closed and self.closed[0] <= moment % PERIOD < self.closed[1]:
            return None
        if self.works and self.works[0] <= moment < self.works[1]:
            return None
        return self.times[moment % PERIOD] if self.times else self.time


@dataclass
class World:
    edges: list
    rest_stops: set
    chargers: dict
    impassable: set = field(default_factory=set)
    turns: dict = field(default_factory=dict)  # the time from one edge to the next
    u_turn: float = 0

    def turn_time(self, last, following):
        if last is None:
            return 0
        is_u_turn = self.edges[last].source == self.edges[following].target
        return self.turns.get((last, following), self.u_turn if is_u_turn else 0)


@dataclass
class Vehicle:
    depart: int = None
    max_driving: int = None
    break_: int = None
    driven: int = None
    battery: int = None
    charge: int = None
    reserve: int = None
    plug_time: int = None
    wait_at: str = "anywhere"
    vehicle_height: float = None

    def may_use(self, edge):
        return not edge.is_avoided and (self.vehicle_height or 0) <= (edge.maxheight or np.inf)


@dataclass
class Stop:
    vertex: int
    service: int = 0
    opens: int = 0


class Search:
    """`waiting[moment][(stop, vertex, edge, has_stood)]` holds the best (driven, -charge, arrivals).

    One who `has_stood` at the vertex must drive on.
    """

    def __init__(self, world, vehicle, stops, horizon):
        self.world, self.vehicle, self.stops, self.horizon = world, vehicle, stops, horizon
        self.waiting = defaultdict(lambda: defaultdict(list))
        self.furthest = 0
        self.ends = []

    def offer(self, moment, key, driven, charge, arrivals):
        new, known = (driven, -charge, arrivals), self.waiting[moment][key]
        if moment <= self.horizon and not any(all(a <= b for a, b in zip(old, new)) for old in known):
            known.append(new)

    def longest_wait(self, moment):
        return PERIOD + max([0] + [edge.works[1] - moment for edge in self.world.edges if edge.works])

    def after_standing(self, vertex, length, driven, charge, is_own_stop):
        vehicle, rate = self.vehicle, self.world.chargers.get(vertex, 0)
        is_plugged = vehicle.battery is not None and rate > 0 and length >= (vehicle.plug_time or 0)
        if is_plugged:
            charge = min(vehicle.battery, charge + rate * (length - (vehicle.plug_time or 0)))
        may_rest = is_own_stop or vertex in self.world.rest_stops or is_plugged
        is_break = vehicle.max_driving is not None and may_rest and length >= vehicle.break_
        return 0 if is_break else driven, charge, is_break or is_plugged

    def arrive(self, moment, stop, vertex, edge, driven, charge, arrivals):
        self.furthest = max(self.furthest, stop)
        arrivals, here = (*arrivals, moment), self.stops[stop]
        leaves = max(moment, here.opens) + here.service
        # Further stops at the same vertex are served in the same halt.
        while stop + 1 < len(self.stops) and self.stops[stop + 1].vertex == vertex:
            stop += 1
            arrivals, here = (*arrivals, leaves), self.stops[stop]
            leaves = max(leaves, here.opens) + here.service
        self.furthest = max(self.furthest, stop)
        if stop + 1 == len(self.stops):
            self.ends.append((leaves, arrivals))
            return
        for until in range(leaves, leaves + self.longest_wait(leaves) + 1):
            rested, charged, _ = self.after_standing(vertex, until - moment, driven, charge, True)
            self.offer(until, (stop, vertex, edge, True), rested, charged, arrivals)

    def go_on(self, moment, key, driven, charge, arrivals):
        stop, vertex, last, has_stood = key
        world, vehicle = self.world, self.vehicle
        if not has_stood:
            may_wait = (
                vehicle.wait_at == "anywhere" or vehicle.wait_at == "stops" and vertex in world.rest_stops
            )
            for length in range(1, self.longest_wait(moment) + 1):
                rested, charged, is_pause = self.after_standing(vertex, length, driven, charge, False)
                if may_wait or is_pause:
                    self.offer(moment + length, (stop, vertex, last, True), rested, charged, arrivals)
        for row, edge in enumerate(world.edges):
            turn = world.turn_time(last, row) if edge.source == vertex and vehicle.may_use(edge) else np.inf
            if turn == np.inf:
                continue
            time = edge.time if vehicle.depart is None else edge.time_at(moment + int(turn))
            if time is None:
                continue
            time += int(turn)
            more = 0 if vehicle.max_driving is None else driven + time
            left = 0 if vehicle.battery is None else min(vehicle.battery, charge - edge.energy)
            if more > (vehicle.max_driving or 0) or left < (vehicle.reserve or 0):
                continue
            heading = row if world.turns or world.u_turn else None
            if edge.target == self.stops[stop + 1].vertex:
                self.arrive(moment + time, stop + 1, edge.target, heading, more, left, arrivals)
            if edge.target not in world.impassable:
                self.offer(moment + time, (stop, edge.target, heading, False), more, left, arrivals)

    def run(self):
        vehicle, start = self.vehicle, self.vehicle.depart or 0
        charge = vehicle.charge if vehicle.charge is not None else vehicle.battery or 0
        self.arrive(start, 0, self.stops[0].vertex, None, vehicle.driven or 0, charge, ())
        for moment in range(start, self.horizon):
            if self.ends and moment > min(self.ends)[0]:
                break
            for key, states in self.waiting.pop(moment, {}).items():
                for driven, drained, arrivals in states:
                    self.go_on(moment, key, driven, -drained, arrivals)
        return min(self.ends, default=None)


def best_tour(world, vehicle, stops, horizon=170):
    """When the tour ends, and the arrival at each stop: None for one that is left out."""
    visited = list(range(len(stops)))
    while True:
        search = Search(world, vehicle, [stops[index] for index in visited], horizon)
        if best := search.run():
            arrivals = dict(zip(visited, best[1]))
            return best[0], [arrivals.get(index) for index in range(len(stops))]
        del visited[search.furthest + 1]
