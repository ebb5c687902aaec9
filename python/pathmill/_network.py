"""A network in memory, and what can be asked of it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, Union

import pandas as pd
from numpy.typing import NDArray

from . import _core, _stored
from ._answers import Habits, answer_frame, arrays_frame, incidence_frame, people_frame, table_frame
from ._calls import Progress, run
from ._errors import InputError
from ._geometry import geometry_of, is_geometry, require_geopandas, with_points, with_shapes
from ._request import Request, is_path
from ._tables import as_frame, named_levels

Path = Union[str, os.PathLike[str]]
Table = Union[pd.DataFrame, Mapping[str, Any], Sequence[Mapping[str, Any]], Path]
Places = Union[Table, Iterable[Any]]


class _AnswersAndPeople(NamedTuple):
    answers: pd.DataFrame
    people: pd.DataFrame


class Outbreak(_AnswersAndPeople):
    """The answers, and `query`, `id` and `probability` for everyone who was ever infected.

    It unpacks into those two. `incidence` has each query's new infections by day, if the times have a unit.
    """

    incidence: pd.DataFrame


class Trace(NamedTuple):
    """The tables of links.csv, with each chain's `path`, and of origins.csv."""

    links: pd.DataFrame
    origins: pd.DataFrame


class Equilibrium(NamedTuple):
    """The flows on each edge, the gap after each iteration, and any matrices between the `zones`."""

    flows: pd.DataFrame
    gaps: list[float]
    has_converged: bool
    zones: list[Any]
    skims: dict[str, NDArray[Any]]


class Ranking(Trace):
    """A trace with an incubation period. It unpacks as one, and also has the tables of the ranking."""

    infectors: pd.DataFrame
    fitted: pd.DataFrame


class Network:
    """Roads or contacts, from `load`, `from_edges` or `from_contacts`. Several threads may ask it at once.

    A table is a DataFrame, a dict of arrays, or a path. Further keywords are the options of the command, with
    `_` for `-`. Work that takes over two seconds shows its progress on stderr, unless `progress` is False, or
    is a function, which gets the rows that are done and their total.
    """

    __module__ = "pathmill"

    def __init__(self, core: _core.Network) -> None:
        if not isinstance(core, _core.Network):
            raise TypeError("make a Network with Network.load, Network.from_edges or Network.from_contacts")
        self._core = core

    @classmethod
    def load(cls, *paths: Table, progress: Progress = True, **options: Any) -> Network:
        """Reads anything that `pathmill import` does: `load("roads.csv", cost="toll", update=closures)`."""
        if not paths:
            raise InputError("a file is missing; name the network")
        request = Request("load", options)
        for path in paths:
            request.add_table(path, "network")
        return cls(run(_core.load, request, "reading", progress))

    @classmethod
    def from_edges(
        cls,
        edges: Table,
        vertices: Table | None = None,
        turns: Table | None = None,
        directed: bool = True,
        *,
        progress: Progress = True,
        **options: Any,
    ) -> Network:
        """Roads, from `source`, `target`, and `cost` or `time`. Other columns serve limits and tests.

        The ids of `vertices` may be its index. A row whose column `directed` is 0 leads both ways.
        """
        options.update(edges=True, vertices=vertices, turns=turns)
        if directed is not True:  # it is the default, and would overrule the column
            options["directed"] = directed
        request = Request("load", options).add_table(edges, "edges")
        return cls(run(_core.load, request, "reading", progress))

    @classmethod
    def from_contacts(
        cls,
        contacts: Table,
        vertices: Table | None = None,
        directed: bool = False,
        *,
        progress: Progress = True,
        **options: Any,
    ) -> Network:
        """Contacts, from `source`, `target` and `time`. See also the keywords `intervals` and `stays`."""
        options.update(contacts=True, vertices=vertices)
        if directed is not False:  # it is the default, and stays refuse to be told
            options["directed"] = directed
        request = Request("load", options).add_table(contacts, "contacts")
        return cls(run(_core.load, request, "reading", progress))

    @property
    def vertex_count(self) -> int:
        return self._core.counts()[0]

    def __repr__(self) -> str:
        counts = zip(self._core.counts(), ("vertices", "edges", "contacts"))
        facts = [f"{count:,} {what}" for count, what in counts if count or what == "vertices"]
        return f"<pathmill.Network: {', '.join(facts + ['prepared'] * self._core.is_prepared)}>"

    def __getstate__(self) -> tuple[bytes, bytes]:
        return _stored.as_bytes(self._core)

    def __setstate__(self, state: tuple[bytes, bytes]) -> None:
        self._core = _stored.from_bytes(*state)

    def table(self, name: str) -> pd.DataFrame:
        """A copy of any table that `save` would write, such as "turns" or "time_profiles"."""
        return _stored.table_of(self._core, name)

    def edges(self, geometry: bool = False) -> pd.DataFrame:
        """A copy of the edges. A position is the `row` of steps and flows. `geometry` adds lines."""
        return with_shapes(self.table("edges"), self._edge_lines()) if geometry else self.table("edges")

    def vertices(self, geometry: bool = False) -> pd.DataFrame:
        """A copy of the vertices, or the people. `geometry` adds their points."""
        return with_points(self.table("vertices")) if geometry else self.table("vertices")

    def contacts(self) -> pd.DataFrame:
        """A copy of the contacts, also of those that stays have given."""
        return self.table("contacts")

    def _edge_lines(self) -> _core.Shapes:
        return run(lambda _: _core.draw_edges(self._core), Request("describe", {}), "drawing", False)

    def describe(self) -> str:
        """How the tables were understood, and the counts and ranges that show a wrong reading."""
        return run(lambda _: self._core.describe(), Request("describe", {}), "describing", False)

    def save(self, path: Path) -> None:
        """Writes the network as `pathmill import` does."""
        run(self._core.save, Request("save", {}).add_path(path), "writing", False)

    def prepare(self, *, progress: Progress = True, **options: Any) -> Network:
        """Builds the reusable structures once, which each call otherwise builds as far as they pay."""
        self._core = run(self._core.prepare, Request("prepare", options), "preparing", progress)
        return self

    def use_index(self, path: Path, *, progress: Progress = True, **options: Any) -> Network:
        """As `prepare`, with the structures of `pathmill prepare` or of `save_index`."""
        request = Request("prepare", options).add_path(path)
        self._core = run(self._core.with_index, request, "preparing", progress)
        return self

    def save_index(self, path: Path, *, progress: Progress = True) -> None:
        """Writes an index as `pathmill prepare` does."""
        request = Request("prepare", {}).add_path(path)
        if not self._core.is_prepared:
            self.prepare(progress=progress)
        run(self._core.save_index, request, "writing", progress)

    def solve(
        self,
        queries: Table | None = None,
        paths: bool = False,
        threads: int | None = None,
        *,
        steps: bool = False,
        geometry: bool = False,
        progress: Progress = True,
        **defaults: Any,
    ) -> pd.DataFrame:
        """Answers a table of queries. A keyword such as `slack=0.2` fills that column's empty cells.

        The result has the columns of `/answers`, and the queries' index if there is one row for each.
        `paths` adds `path`, each route's vertex ids from source to target. `steps` also adds `path_row`, the
        rows of its edges or contacts, and for timed queries `path_depart`. A row that is wrong is `invalid`,
        and raises nothing. `geometry` gives a GeoDataFrame with each route's line.
        """
        request, habits = _batch(queries, {**defaults, "threads": threads})
        if geometry:
            require_geopandas()
            answers, lines = run(partial(_core.draw_routes, self._core), request, "preparing", progress)
            if not (paths or steps):
                answers["steps"] = {}
            return with_shapes(answer_frame(answers, habits, steps), lines)
        request.set_flag("no-paths", not (paths or steps))
        return answer_frame(run(self._core.solve, request, "preparing", progress), habits, steps)

    def tour(
        self,
        stops: Table,
        paths: bool = False,
        *,
        steps: bool = False,
        progress: Progress = True,
        **defaults: Any,
    ) -> pd.DataFrame:
        """Drives through each `tour`'s stops in the table's order, and gives a row for each stop.

        The keyword for the column `break` is `break_`.
        """
        defaults["kind"] = "tour"
        return self.solve(stops, paths, steps=steps, progress=progress, **defaults)

    def run(self, queries: Table | None, output: Path, *, progress: Progress = True, **defaults: Any) -> None:
        """As `solve`, to a file of any format, as `pathmill run` writes it. After a stop it goes on."""
        request, _ = _batch(queries, defaults, "run")
        run(self._core.run, request.set_path("output", output), "preparing", progress)

    def isochrones(self, queries: Table, *, progress: Progress = True, **defaults: Any) -> pd.DataFrame:
        """A GeoDataFrame with the area that each query's `source` reaches within its `budget`.

        With a `target` in its place, the area from which that is reached.
        """
        require_geopandas()
        request, habits = _batch(queries, {"kind": "reach", **defaults})
        arrays, areas = run(partial(_core.draw_map, self._core), request, "preparing", progress)
        frame = arrays_frame(arrays)
        if habits.index is not None:
            frame.index = habits.index[frame["query"].to_numpy(int)]
        return with_shapes(frame, areas)

    def outbreak(
        self, queries: Table | None = None, *, progress: Progress = True, **defaults: Any
    ) -> Outbreak:
        """Simulates outbreaks from a `source` or random `sources`, with a `probability`, a `rate` or an `r0`.

        Gives what `solve` does for the kind `outbreak`, and each person's probability of being infected.
        """
        request, habits = _batch(queries, {"kind": "outbreak", **defaults})
        request.set_flag("no-paths", True).set_flag("people", True)
        answers = run(self._core.solve, request, "preparing", progress)
        outbreak = Outbreak(answer_frame(answers, habits, False), people_frame(answers))
        outbreak.incidence = incidence_frame(answers)
        return outbreak

    def trace(
        self,
        cases: Table | None = None,
        report: Path | None = None,
        *,
        progress: Progress = True,
        **options: Any,
    ) -> Trace:
        """Finds which cases of a line list could have infected which, and who could have led to the most.

        `cases` has `id`, and limits such as `infected_by`, or an `onset`, which `incubation=(least, most)`,
        `infectious_before` and `infectious_after` turn into them. The folder `report` gets the files.
        With `incubation` the result is a `Ranking`, whose `infectors` say who probably infected whom. The
        table `tests` may stand in for `cases`.
        """
        request = Request("trace", options).add_table("" if cases is None else cases, "cases")
        if report is not None:
            request.add_path(report)
        answers, tables = run(self._core.trace, request, "tracing", progress)
        links = answer_frame(answers, Habits(), False)
        links = links.reindex(columns=["source", "target", "status", "hops", "depart", "arrive", "path"])
        if "infectors" not in tables:
            return Trace(links, arrays_frame(tables["origins"]))
        ranking = Ranking(links, arrays_frame(tables["origins"]))
        ranking.infectors, ranking.fitted = arrays_frame(tables["infectors"]), arrays_frame(tables["fitted"])
        return ranking

    def matrix(
        self,
        origins: Places,
        destinations: Places | None = None,
        minimise: str = "time",
        *,
        labelled: bool = False,
        progress: Progress = True,
        **options: Any,
    ) -> dict[str, Any]:
        """The layers `cost`, `time` and `sum_NAME`, with a row for each origin, and NaN without a route.

        Places are vertex ids, or a table of `id`, or of `lon` and `lat`. Without destinations it is square.
        The layers are arrays, or with `labelled` DataFrames that have the places' ids on both sides.
        """
        request = _places("matrix", origins, destinations, {"minimise": minimise, **options})
        arrays = run(self._core.matrix, request, "preparing", progress)
        layers = {name: cells for name, cells in arrays.items() if not name.startswith("lookup/")}
        if not labelled:
            return layers
        rows = _labels(origins, arrays["lookup/origin"], "origin")
        columns = _labels(
            origins if destinations is None else destinations, arrays["lookup/destination"], "destination"
        )
        return {name: pd.DataFrame(cells, rows, columns, copy=False) for name, cells in layers.items()}

    def pairs(
        self,
        origins: Places,
        destinations: Places | None = None,
        *,
        progress: Progress = True,
        **options: Any,
    ) -> pd.DataFrame:
        """A matrix as a row for each pair with a route. `within` and `nearest` keep only the near ones."""
        request = _places("pairs", origins, destinations, options)
        return table_frame(run(self._core.pairs, request, "preparing", progress))

    def flows(
        self,
        demand: Table,
        origins: Places,
        destinations: Places | None = None,
        *,
        geometry: bool = False,
        progress: Progress = True,
        **options: Any,
    ) -> pd.DataFrame:
        """The trips on each edge, if all of `demand` take the routes of the matrix between these places."""
        if demand is None:
            raise InputError("the demand is missing; give a table of origin, destination and weight")
        request = _places("flows", origins, destinations, {"demand": demand, **options})
        flows = arrays_frame(run(self._core.flows, request, "preparing", progress))
        return with_shapes(flows, self._edge_lines()) if geometry else flows

    def assign(
        self,
        demand: Table | Sequence[Table],
        *,
        classes: Sequence[str] | None = None,
        skims: bool = False,
        progress: Progress = True,
        **options: Any,
    ) -> Equilibrium:
        """The traffic equilibrium: the flows at which no trip could gain by taking another route.

        `demand` is a table of trips, or a list with a DataFrame or a path for each of the `classes`. Then
        `car_units`, `minimise`, `avoid` and the vehicle's sizes are one value for all, or lists too.
        """
        if demand is None:
            raise InputError("the demand is missing; give a table of origin, destination and weight")
        if isinstance(options.get("hazmat"), bool):
            options["hazmat"] = [options["hazmat"]]
        request = Request("assign", {"demand": demand, "class": classes, "skims": skims, **options})
        flows, gaps, has_converged, zones, layers = run(self._core.assign, request, "preparing", progress)
        return Equilibrium(arrays_frame(flows), gaps, has_converged, zones, layers)


def _places(call: str, origins: Places, destinations: Places | None, options: dict[str, Any]) -> Request:
    if "minimize" in options:
        options["minimise"] = options.pop("minimize")
    request = Request(call, options)
    _add_places(request, origins, "origins")
    if destinations is not None:
        _add_places(request, destinations, "destinations")
    return request


def _labels(places: Any, ids: Any, name: str) -> pd.Index:
    """A table of points without an `id` is labelled by its own index."""
    if is_geometry(places) or isinstance(places, pd.DataFrame) and _are_unnamed_points(places):
        return places.index
    return pd.Index(ids, name=name)


def _are_unnamed_points(places: pd.DataFrame) -> bool:
    has_degrees = bool({"lon", "lat", "longitude", "latitude"} & set(places.columns))
    return "id" not in places.columns and (has_degrees or geometry_of(places) is not None)


def _batch(queries: Any, keywords: dict[str, Any], call: str = "solve") -> tuple[Request, Habits]:
    request = Request(call, keywords)
    habits = Habits(
        zone=next(filter(None, (getattr(one, "tzinfo", None) for one in keywords.values())), None)
    )
    if queries is not None or keywords.get("everyone") is None:
        frame = add_queries(request, queries)
        if frame is not None:
            _note_habits(frame, habits)
    return request, habits


def add_queries(request: Request, queries: Any) -> pd.DataFrame | None:
    """Gives them as a DataFrame, unless they are a file."""
    if is_path(queries):
        request.add_table(queries, "queries")
        return None
    frame = as_frame(queries, "the queries")
    levels = {level: name for level, name in named_levels(frame).items() if _core.bears_on_answers(name)}
    request.add_table(frame, "queries", levels)
    return frame


def _note_habits(queries: pd.DataFrame, habits: Habits) -> None:
    habits.index = queries.index
    for name, column in queries.items():
        habits.zone = getattr(column.dtype, "tz", None) or habits.zone
        if name in ("source", "target") and column.dtype.kind not in "iuf":
            cells = getattr(column.array, "categories", column)
            habits.has_text_ids |= pd.api.types.infer_dtype(cells, skipna=True) == "string"


def _add_places(request: Request, places: Any, what: str) -> None:
    if is_path(places):
        request.add_table(places, what)
        return
    if not (isinstance(places, (pd.DataFrame, Mapping)) or is_geometry(places) or hasattr(places, "schema")):
        is_array = hasattr(places, "dtype") or not isinstance(places, Iterable)
        places = {"id": places if is_array else list(places)}
    frame = as_frame(places, f"the {what}")
    levels = named_levels(frame)
    if _are_unnamed_points(frame):
        frame, levels = frame.assign(id=range(len(frame))), {}
    elif len(frame.columns) == 1:
        levels = {}
    request.add_table(frame, what, levels)
