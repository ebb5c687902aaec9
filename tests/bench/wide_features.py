"""The rows of the wide benchmark: each feature, with a network and a table of any size. Add new ones here."""
import functools
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

import h5py
import numpy as np
import pandas as pd
from harness import Bench, read_columns

HOUR, DAY = 3600, 86400
VERTICES, PEOPLE, DAYS = 40_000, 5_000, 14


class Inputs:
    """Seeded networks, each made when it is first needed, and random tables for them."""

    def __init__(self, bench: Bench, seed: int) -> None:
        self.bench, self.seed = bench, seed

    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def generated(self, name: str, *words: object) -> Path:
        return self.bench.make(name + ".h5", "generate", *words, "--seed", self.seed)

    @functools.cached_property
    def roads(self) -> Path:
        """With rush hours, an energy for each edge, and a low bridge on one edge in 25."""
        path = self.generated("roads", "roads", "--vertices", VERTICES, "--profiles", "rush")
        with h5py.File(path, "a") as file:
            edges, random = file["edges"], self.random()
            count = len(edges["cost"])
            edges["energy"] = np.ceil(edges["cost"][:] * (1 + random.exponential(0.3, count)))
            edges["maxheight"] = np.where(random.random(count) < 0.04, random.uniform(2, 4.5, count), np.nan)
        return path

    @functools.cached_property
    def narrow_roads(self) -> Path:
        path = self.generated("narrow", "roads", "--vertices", VERTICES)
        with h5py.File(path, "a") as file:
            file["edges/capacity"] = self.random().uniform(300, 1200, len(file["edges/cost"]))
        return path

    @functools.cached_property
    def turns(self) -> Path:
        return self.bench.make("turns.h5", "import", self.roads, "--u-turn", 30)

    @functools.cached_property
    def roadworks(self) -> Path:
        """One edge in 200 is closed for a morning."""
        rows = np.arange(0, len(read_columns(self.roads, "edges")["cost"]), 200)
        table = self.bench.path("closures.csv")
        closures = pd.DataFrame({"row": rows, "start": "2027-01-04 06:00", "end": "2027-01-04 12:00"})
        closures.to_csv(table, index=False)
        return self.bench.make("roadworks.h5", "import", self.roads, "--closures", table)

    @functools.cached_property
    def amenities(self) -> Path:
        """A stop at one vertex in 100, and at one in 400 a charger that is five times as fast as driving."""
        path = self.bench.make("amenities.h5", "import", self.roads)
        with h5py.File(path, "a") as file:
            draws = self.random().random((2, len(file["vertices/id"])))
            file["vertices/stop"] = 1.0 * (draws[0] < 0.01)
            rate = 5 * file["edges/energy"][:].sum() / file["edges/time"][:].sum()
            file["vertices/charger"] = rate * (draws[1] < 0.0025)
        return path

    @functools.cached_property
    def contacts(self) -> Path:
        words = "--people", PEOPLE, "--contacts", 40 * PEOPLE, "--days", DAYS
        return self.generated("contacts", "contacts", *words)

    @functools.cached_property
    def weeks(self) -> Path:
        return self.bench.make("weeks.h5", "import", self.contacts, "--period", f"{DAYS}d", "--repeat", 8)

    @functools.cached_property
    def stays(self) -> Path:
        random = self.random()
        start = random.integers(26 * DAYS * DAY, size=4 * PEOPLE)
        table = self.bench.path("stays.csv")
        pd.DataFrame({
            "person": np.arange(len(start)) % PEOPLE, "place": random.integers(30, size=len(start)),
            "start": start, "end": start + random.integers(HOUR, 6 * DAY, len(start)),
        }).to_csv(table, index=False)
        return self.bench.make("stays.h5", "import", table, "--stays", "--time-unit", "s")

    @functools.cached_property
    def places(self) -> pd.DataFrame:
        return pd.DataFrame(read_columns(self.roads, "vertices"))

    def trips(self, count: int) -> pd.DataFrame:
        return pd.DataFrame(self.random().choice(self.places.id, (count, 2)), columns=["source", "target"])

    def timed_trips(self, count: int) -> pd.DataFrame:
        return self.trips(count).assign(depart=self.random().integers(5 * HOUR, 20 * HOUR, count))

    def points(self, count: int) -> pd.DataFrame:
        trips, places = self.trips(count), self.places.set_index("id")
        return pd.DataFrame({
            f"{end}_{axis}": places.loc[trips[end], axis].to_numpy() + 2e-4
            for end in ("source", "target") for axis in ("lon", "lat")
        })

    def zones(self, cells: int) -> pd.DataFrame:
        return pd.DataFrame({"id": self.random().choice(self.places.id, round(cells**0.5), replace=False)})

    def demand(self, cells: int) -> pd.DataFrame:
        """The same total between any number of zones, so that the roads are as full."""
        pairs = pd.merge(self.zones(max(cells, 4)), self.zones(max(cells, 4)), how="cross")
        return pairs.set_axis(["origin", "destination"], axis=1).assign(weight=min(5, 10_000 / len(pairs)))

    def people(self, count: int) -> pd.DataFrame:
        return pd.DataFrame(self.random().integers(PEOPLE, size=(count, 2)), columns=["source", "target"])

    def cases(self, count: int) -> pd.DataFrame:
        random = self.random()
        people = random.choice(PEOPLE, count, replace=False)
        return pd.DataFrame({"id": people, "onset": random.integers(DAYS * DAY, size=count)})


@dataclass
class Feature:
    network: str  # a property of Inputs
    usual: int  # rows in a usual batch, or cells in a matrix
    table: Callable[[Inputs, int], pd.DataFrame]
    keywords: dict[str, Any] = field(default_factory=dict)
    command: str = "run"


def sources(table: Callable[[Inputs, int], pd.DataFrame]) -> Callable[[Inputs, int], pd.DataFrame]:
    return lambda inputs, count: table(inputs, count)[["source"]]


def arrivals(inputs: Inputs, count: int) -> pd.DataFrame:
    return inputs.timed_trips(count).rename(columns={"depart": "arrive_by"})


def tours(inputs: Inputs, count: int) -> pd.DataFrame:
    return pd.DataFrame({"tour": np.arange(count) // 20, "vertex": inputs.trips(count).source})


def own_avoids(inputs: Inputs, count: int) -> pd.DataFrame:
    return inputs.trips(count).assign(avoid=[f"energy = {100 + row}" for row in range(count)])


def scenarios(inputs: Inputs, count: int) -> pd.DataFrame:
    return pd.DataFrame({"id": range(count), "detect": np.arange(count) % 4 / 4})


def fleet(inputs: Inputs, count: int) -> pd.DataFrame:
    return inputs.trips(count).assign(vehicle_height=2 + np.arange(count) % 200 / 100)


def dated_trips(inputs: Inputs, count: int) -> pd.DataFrame:
    trips = inputs.timed_trips(count)
    return trips.assign(depart=(pd.Timestamp("2027-01-04") + pd.to_timedelta(trips.depart, "s")).astype(str))


def with_notes(inputs: Inputs, count: int) -> pd.DataFrame:
    return inputs.trips(count).assign(note=[f"order {row}" for row in range(count)])


ONSETS = {"incubation": "1d,3d", "infectious_before": "1d", "infectious_after": "1d"}
STUDY = {
    "kind": "outbreak", "sources": 1, "r0": 2, "latent": "gamma:2d,1d", "infectious": "gamma:4d,1d",
    "runs": 100, "trace_share": 0.5, "trace_back": "2d", "quarantine": "5d", "baseline": 0,
}
FEATURES = {
    "shortest": Feature("roads", 2000, Inputs.trips),
    "shortest, no paths": Feature("roads", 50_000, Inputs.trips, {"paths": False}),
    "kept and summed columns": Feature("roads", 2000, with_notes, {"keep": "note", "sum": "energy"}),
    "budget": Feature("roads", 1000, Inputs.trips, {"slack": 0.1}),
    "front": Feature("roads", 100, Inputs.trips, {"kind": "front"}),
    "max_hops": Feature("roads", 20, Inputs.trips, {"kind": "budget", "max_hops": 150}),
    "minimise": Feature("roads", 2000, Inputs.trips, {"minimise": "cost + 5*time"}),
    "own avoid": Feature("roads", 30, own_avoids, {"slack": 0.1}),
    "turns": Feature("turns", 1000, Inputs.trips, {"slack": 0.1}),
    "points": Feature("roads", 2000, Inputs.points),
    "points on edges": Feature("roads", 1000, Inputs.points, {"snap": "edge"}),
    "isochrone": Feature("roads", 200, sources(Inputs.trips), {"kind": "reach", "budget": 200}),
    "timed isochrone": Feature("roads", 200, sources(Inputs.trips),
                               {"kind": "reach", "budget": 200, "depart": 8 * HOUR}),
    "vehicle sizes": Feature("roads", 2000, fleet),
    "dated closures": Feature("roadworks", 500, dated_trips),
    "fastest": Feature("roads", 500, Inputs.timed_trips),
    "latest": Feature("roads", 500, arrivals),
    "window": Feature("roads", 100, Inputs.timed_trips, {"slack": 0.2}),
    "tour": Feature("roads", 500, tours, {"kind": "tour", "depart": 7 * HOUR, "service": 300}),
    "tour with turns": Feature("turns", 500, tours, {"kind": "tour", "depart": 7 * HOUR, "service": 300}),
    "breaks": Feature("amenities", 500, Inputs.trips, {"max_driving": 600, "break": 100}),
    "battery": Feature("amenities", 200, Inputs.trips, {"battery": 12_000, "plug_time": 15}),
    "matrix": Feature("roads", 250_000, Inputs.zones, command="matrix"),
    "timed matrix": Feature("roads", 5000, Inputs.zones, {"depart": 8 * HOUR}, "matrix"),
    "equilibrium": Feature("narrow_roads", 2500, Inputs.demand, command="assign"),
    "restless": Feature("contacts", 300, Inputs.people, {"max_wait": "1d", "max_hops": 5}),
    "restless on stays": Feature("stays", 500, Inputs.people, {"max_wait": "7d", "max_hops": 4}),
    "size": Feature("contacts", 100, sources(Inputs.people),
                    {"kind": "size", "max_wait": "1d", "max_hops": 4}),
    "outbreak": Feature("contacts", 30, sources(Inputs.people),
                        {"kind": "outbreak", "probability": 0.1, "max_wait": "2d", "runs": 200}),
    "scenario study": Feature("weeks", 4, scenarios, STUDY),
    "trace": Feature("contacts", 200, Inputs.cases, ONSETS | {"max_hops": 3}, "trace"),
    "infectors": Feature("contacts", 200, Inputs.cases, ONSETS | {"max_hops": 1}, "trace"),
}
