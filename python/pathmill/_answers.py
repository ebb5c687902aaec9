"""From the engine's answers to a DataFrame."""

from __future__ import annotations

import datetime
import functools
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._calls import Progress, run
from ._errors import InputError
from ._request import Request
from ._tables import objects_at


@dataclass
class Habits:
    """How the queries were written, which their answers follow."""

    index: pd.Index | None = None
    zone: datetime.tzinfo | None = None
    has_text_ids: bool = False


def read_answers(
    path: str | os.PathLike[str], paths: bool = False, *, steps: bool = False, progress: Progress = True
) -> pd.DataFrame:
    """Reads the HDF5 answers of `pathmill run`, in the form that `Network.solve` gives."""
    request = Request("read_answers", {}).add_path(path).set_flag("no-paths", not (paths or steps))
    answers = run(_core.read_answers, request, "reading", progress)
    if (paths or steps) and not answers["steps"]:
        raise InputError(
            f"{path}: the file holds no paths; run again without --no-paths, or leave `paths` out"
        )
    return answer_frame(answers, Habits(), steps)


def answer_frame(answers: _core.Answers, habits: Habits, steps: bool) -> pd.DataFrame:
    raw = {name: column[0] for name, column in answers["columns"].items()}
    columns = {name: as_series_values(*column) for name, column in answers["columns"].items()}
    if habits.has_text_ids:
        for end in ("source", "target"):
            columns[end] = raw[end] = _as_texts(raw[end], pd.isna(columns[end]))
    dates = _Dates(answers, columns, habits.zone)
    for name in ("depart", "arrive"):
        columns[name] = dates.of(raw[name])

    if answers["steps"]:
        has_route = ~np.isnan(raw["cost"])

        def lists(first: NDArray[Any] | None, cells: NDArray[Any]) -> NDArray[Any]:
            return np.fromiter(
                _core.path_lists(first, cells, answers["offsets"], has_route), object, len(has_route)
            )

        vertices = answers["steps"]["vertex"][0]
        is_text = raw["source"].dtype == object
        columns["path"] = lists(raw["source"], _as_texts(vertices, False) if is_text else vertices)
        for name, (cells, _, _) in answers["steps"].items() if steps else ():
            if name != "vertex":
                is_dated = name == "depart" and dates.are_dates
                columns[f"path_{name}"] = lists(
                    None, np.asarray(dates.of(cells).astype(object)) if is_dated else cells
                )

    index, query = habits.index, raw["query"]
    if index is None or len(index) != len(query) or (query != np.arange(len(query))).any():
        index = pd.RangeIndex(len(query))
    frame = pd.DataFrame(columns, index=index, copy=False)
    if answers["time_unit"]:
        frame.attrs["time_unit"] = answers["time_unit"]
    return frame


def table_frame(table: _core.Answers) -> pd.DataFrame:
    """Of rows that have neither times of day nor paths."""
    return pd.DataFrame(
        {name: as_series_values(*column) for name, column in table["columns"].items()}, copy=False
    )


def arrays_frame(arrays: _core.Arrays) -> pd.DataFrame:
    """Of a table that the command would write to a file."""

    def with_blanks(cells: NDArray[Any]) -> Any:
        if cells.dtype == np.int64 and (blanks := cells == np.iinfo(np.int64).min).any():
            return pd.arrays.IntegerArray(cells, blanks)
        return cells

    return pd.DataFrame({name: with_blanks(cells) for name, cells in arrays.items()}, copy=False)


def people_frame(answers: _core.Answers) -> pd.DataFrame:
    """Everyone whom an outbreak ever infected."""
    return _list_frame(answers, "people", {"id": object, "probability": float})


def incidence_frame(answers: _core.Answers) -> pd.DataFrame:
    """The new infections of each day of an outbreak."""
    quantiles = dict.fromkeys(["p05", "p25", "median", "p75", "p95"], np.int32)
    return _list_frame(answers, "incidence", {"day": np.int32, "mean": float, **quantiles})


def _list_frame(answers: _core.Answers, which: str, types: dict[str, type]) -> pd.DataFrame:
    """`types` gives the columns of a list that the answers lack."""
    if which not in answers["lists"]:
        return pd.DataFrame({name: np.empty(0, sort) for name, sort in [("query", np.int64), *types.items()]})
    columns, offsets = answers["lists"][which]
    queries = np.repeat(answers["columns"]["query"][0], np.diff(offsets.astype(np.int64)))
    return pd.DataFrame({"query": queries, **{name: cells for name, (cells, _, _) in columns.items()}})


def as_series_values(cells: NDArray[Any], names: tuple[str, ...], minus_one_is_blank: bool) -> Any:
    if names:
        return _each_name(names).take(cells)  # several times quicker than from_codes for a few rows
    if minus_one_is_blank and (blanks := cells.view(f"i{cells.itemsize}") == -1).any():
        return pd.arrays.IntegerArray(cells, blanks)
    return cells


@functools.cache
def _each_name(names: tuple[str, ...]) -> pd.Categorical:
    return pd.Categorical(names, categories=list(names))


def _as_texts(ids: NDArray[Any], blanks: Any) -> NDArray[Any]:
    if ids.dtype == object:
        return ids
    codes, distinct = pd.factorize(ids)
    return objects_at(distinct.astype(str), np.where(blanks, -1, codes))


class _Dates:
    """Gives instants as Timestamps if all were written as dates, and else as the network's numbers."""

    def __init__(self, answers: _core.Answers, columns: dict[str, Any], zone: datetime.tzinfo | None) -> None:
        forms = {answers["time_form"]}
        if "time_form" in columns:
            forms = set(columns["time_form"][~np.isnan(columns["depart"])].unique()) or forms
        self._seconds = answers["unit_seconds"]
        self._is_zoned = "zoned_date" in forms
        self._zone = (zone if self._is_zoned else None) or answers["time_zone"] or "UTC"
        self.are_dates = self._seconds > 0 and forms <= {"date", "zoned_date"}
        if self.are_dates:  # pandas 1 has no dates beyond 2262
            self.are_dates = not any(
                (abs(columns[name]) * self._seconds > 9e9).any() for name in ("depart", "arrive")
            )

    def of(self, instants: NDArray[Any]) -> Any:
        return as_dates(instants, self._seconds, self._zone, self._is_zoned) if self.are_dates else instants


def as_dates(instants: NDArray[Any], unit_seconds: float, zone: datetime.tzinfo | str, is_zoned: bool) -> Any:
    utc = np.round(instants * unit_seconds * 1e6).astype("datetime64[us]").astype("datetime64[ns]")
    local = pd.DatetimeIndex(utc).tz_localize("UTC").tz_convert(zone)
    return (local if is_zoned else local.tz_localize(None)).array
