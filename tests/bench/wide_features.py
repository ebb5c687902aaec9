"""The rows of the wide benchmark: each feature, with a network and a table of any size. Add new ones here."""
import functools
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Optional

import h5py
import numpy as np
import pandas as pd
from harness import Bench, read_columns

HOUR, DAY = 3600, 86400
VERTICES, PEOPLE, DAYS = 40_000, 5_000, 14
USUAL = ("HDF5", "CSV", "Python", "C++")
WITH_WORKBOOKS = (*USUAL, "workbook")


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
    def priced_turns(self) -> Path:
        """A time on every turn."""
        edges = pd.DataFrame(read_columns(self.roads, "edges"))[["source", "target"]].reset_index()
        turns = pd.merge(edges, edges, left_on="target", right_on="source")
        table = self.bench.path("turns.csv")
        pd.DataFrame({"from_row": turns.index_x, "to_row": turns.index_y,
                      "time": self.random().integers(10, size=len(turns))}).to_csv(table, index=False)
        return self.bench.make("priced.h5", "import", self.roads, "--turns", table)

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
        table = self.bench.path("stays.csv")
        self.stays_of(4 * PEOPLE).to_csv(table, index=False)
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

    def customers(self, count: int) -> pd.DataFrame:
        return pd.DataFrame({"id": self.random().choice(self.places.id, count, replace=False)})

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

    def cases_in_wards(self, pairs: int) -> pd.DataFrame:
        stays = self.stays_of(4 * PEOPLE).head(round(pairs**0.5))
        return pd.DataFrame({"id": stays.person, "onset": stays.start + 2 * DAY})

    def stays_of(self, count: int) -> pd.DataFrame:
        """A year of wards with some six beds each."""
        random = self.random()
        start = random.integers(26 * DAYS * DAY, size=count)
        return pd.DataFrame({
            "person": np.arange(count) % max(count // 4, 1),
            "place": random.integers(max(count * 3 // 2000, 1), size=count),
            "start": start, "end": start + random.integers(HOUR, 6 * DAY, count),
        })

    def edges(self, count: int) -> pd.DataFrame:
        cells = self.random().integers(1, count // 3 + 2, size=(count, 4))
        return pd.DataFrame(cells, columns=["source", "target", "cost", "time"])


@dataclass
class Feature:
    network: Optional[str]  # a property of Inputs, unless the table is the network
    usual: int  # rows in a usual batch, cells in a matrix, or pairs of cases
    table: Callable[[Inputs, int], pd.DataFrame]
    keywords: dict[str, Any] = field(default_factory=dict)
    command: str = "run"  # one of `COMMANDS` in wide.py
    interfaces: tuple[str, ...] = USUAL


def sources(table: Callable[[Inputs, int], pd.DataFrame]) -> Callable[[Inputs, int], pd.DataFrame]:
    return lambda inputs, count: table(inputs, count)[["source"]]


def arrivals(inputs: Inputs, count: int) -> pd.DataFrame:
    return inputs.timed_trips(count).rename(columns={"depart": "arrive_by"})


def tours(inputs: Inputs, count: int) -> pd.DataFrame:
    return pd.DataFrame({"tour": np.arange(count) // 20, "vertex": inputs.trips(count).source})


def own_avoids(inputs: Inputs, count: int) -> pd.DataFrame:
    return inputs.trips(count).assign(avoid=[f"energy = {100 + row}" for row in range(count)])


def with_limits(inputs: Inputs, count: int) -> pd.DataFrame:
    """Each row may use a little less energy than its cheapest route does."""
    trips, bench = inputs.trips(count), inputs.bench
    queries = bench.write("cheapest.h5", "queries", dict(trips.items()))
    answers = bench.make("answers.h5", "run", inputs.roads, queries, "--sum", "energy", "--no-paths")
    return trips.assign(max_energy=np.floor(0.99 * read_columns(answers, "answers")["sum_energy"]))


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
NEARBY = {"kind": "reach", "budget": 200}
LATENT = {"infectious_after": "7d", "latent": "1d", "infectious": "7d"}
MORNING = {"depart": 8 * HOUR}
TOURS = {"kind": "tour", "depart": 7 * HOUR, "service": 300}
FEATURES = {
    "import": Feature(None, 100_000, Inputs.edges, command="import"),
    "import of stays": Feature(None, 20_000, Inputs.stays_of, {"stays": True, "time_unit": "s"}, "import",
                               ("CSV", "Python", "C++")),
    "shortest": Feature("roads", 2000, Inputs.trips),
    "shortest, no paths": Feature("roads", 50_000, Inputs.trips, {"paths": False}),
    "kept and summed columns": Feature("roads", 2000, with_notes, {"keep": "note", "sum": "energy"},
                                       interfaces=WITH_WORKBOOKS),
    "budget": Feature("roads", 1000, Inputs.trips, {"slack": 0.1}),
    "budget, epsilon": Feature("roads", 1000, Inputs.trips, {"slack": 0.1, "epsilon": 0.01}),
    "front": Feature("roads", 100, Inputs.trips, {"kind": "front"}),
    "max_hops": Feature("roads", 20, Inputs.trips, {"kind": "budget", "max_hops": 150}),
    "limit on a column": Feature("roads", 200, with_limits, {"slack": 0.1}),
    "minimise": Feature("roads", 2000, Inputs.trips, {"minimise": "cost + 5*time"}),
    "own avoid": Feature("roads", 30, own_avoids, {"slack": 0.1}),
    "turns": Feature("turns", 1000, Inputs.trips, {"slack": 0.1}),
    "priced turns": Feature("priced_turns", 1000, Inputs.trips, {"slack": 0.1}),
    "points": Feature("roads", 2000, Inputs.points),
    "points on edges": Feature("roads", 1000, Inputs.points, {"snap": "edge"}),
    "isochrone": Feature("roads", 200, sources(Inputs.trips), NEARBY),
    "timed isochrone": Feature("roads", 200, sources(Inputs.trips), NEARBY | MORNING),
    "vehicle sizes": Feature("roads", 2000, fleet),
    "dated closures": Feature("roadworks", 500, dated_trips, interfaces=WITH_WORKBOOKS),
    "fastest": Feature("roads", 500, Inputs.timed_trips),
    "fastest with turns": Feature("turns", 100, Inputs.timed_trips),
    "latest": Feature("roads", 500, arrivals),
    "window": Feature("roads", 100, Inputs.timed_trips, {"slack": 0.2}),
    "tour": Feature("roads", 500, tours, TOURS, interfaces=WITH_WORKBOOKS),
    "tour with turns": Feature("turns", 500, tours, TOURS),
    "breaks": Feature("amenities", 100, Inputs.trips, {"max_driving": 600, "break": 100}),
    "battery": Feature("amenities", 100, Inputs.trips, {"battery": 12_000, "plug_time": 15}),
    "matrix": Feature("roads", 250_000, Inputs.zones, command="matrix"),
    "matrix with turns": Feature("turns", 25_000, Inputs.zones, command="matrix"),
    "timed matrix": Feature("roads", 5000, Inputs.zones, MORNING, "matrix"),
    "matrix by arrival": Feature("roads", 5000, Inputs.zones, {"arrive_by": 9 * HOUR}, "matrix"),
    "nearest": Feature("roads", 1000, Inputs.customers, {"nearest": 3}, "pairs", WITH_WORKBOOKS),
    "timed nearest": Feature("roads", 1000, Inputs.customers, {"nearest": 3} | MORNING, "pairs"),
    "near pairs by arrival": Feature("roads", 250_000, Inputs.zones, {"within": 100, "arrive_by": 9 * HOUR},
                                     "pairs"),
    "flows": Feature("roads", 25_000, Inputs.demand, command="flows"),
    "equilibrium": Feature("narrow_roads", 2500, Inputs.demand, command="assign"),
    "map of routes": Feature("roads", 500, Inputs.trips, command="map", interfaces=("CSV", "Python")),
    "map of isochrones": Feature("roads", 20, sources(Inputs.trips), NEARBY, "map",
                                 ("CSV", "Python")),
    "export of steps": Feature("roads", 500, Inputs.timed_trips, command="export", interfaces=("HDF5",)),
    "report": Feature("roads", 2000, Inputs.trips, command="report", interfaces=("HDF5",)),
    "verify": Feature("roads", 500, Inputs.timed_trips, command="verify", interfaces=("HDF5",)),
    "restless": Feature("contacts", 300, Inputs.people, {"max_wait": "1d", "max_hops": 5}),
    "restless on stays": Feature("stays", 500, Inputs.people, {"max_wait": "7d", "max_hops": 4}),
    "earliest chain": Feature("contacts", 30, Inputs.people,
                              {"kind": "fastest", "max_wait": "1d", "max_hops": 5}),
    "reach": Feature("contacts", 20, sources(Inputs.people), {"max_wait": "1d", "max_hops": 3}),
    "size": Feature("contacts", 100, sources(Inputs.people),
                    {"kind": "size", "max_wait": "1d", "max_hops": 4}),
    "outbreak": Feature("contacts", 30, sources(Inputs.people),
                        {"kind": "outbreak", "probability": 0.1, "max_wait": "2d", "runs": 200}),
    "scenario study": Feature("weeks", 4, scenarios, STUDY),
    "trace": Feature("contacts", 200, Inputs.cases, ONSETS | {"max_hops": 3}, "trace"),
    "trace with latent periods": Feature("stays", 10_000, Inputs.cases_in_wards, LATENT, "trace"),
    "infectors": Feature("contacts", 200, Inputs.cases, ONSETS | {"max_hops": 1}, "trace"),
}
# What a feature adds to. That has at least as many rows, so the ratio of their times is a least price.
PLAINER = {
    "kept and summed columns": "shortest", "minimise": "shortest", "points": "shortest",
    "points on edges": "shortest", "vehicle sizes": "shortest", "map of routes": "shortest",
    "budget, epsilon": "budget", "limit on a column": "budget", "own avoid": "budget", "turns": "budget",
    "priced turns": "budget", "timed isochrone": "isochrone", "map of isochrones": "isochrone",
    "dated closures": "fastest", "fastest with turns": "fastest", "latest": "fastest", "tour": "fastest",
    "tour with turns": "tour", "matrix with turns": "matrix", "matrix by arrival": "timed matrix",
    "timed nearest": "nearest",
}
