"""From DataFrames to the engine's tables, a whole column at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._cells import spell, spell_cell, zone_name
from ._errors import InputError
from ._geometry import add_places, geometry_of, is_geometry

_BLANK_INTEGER = np.iinfo(np.int64).min
_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


def as_frame(given: Any, label: str) -> pd.DataFrame:
    """A DataFrame, or what its constructor takes. A mapping or a Series of single values is one row."""
    if isinstance(given, pd.DataFrame):
        return given
    if hasattr(given, "to_pandas") and hasattr(given, "schema"):  # of Arrow or Polars
        return given.to_pandas(types_mapper=pd.ArrowDtype)
    if is_geometry(given):
        return pd.DataFrame({"geometry": given})
    if isinstance(given, pd.Series):
        given = given.to_dict()
    if not isinstance(given, Iterable) or isinstance(given, (str, bytes)):
        raise InputError(
            f"{label}: a {type(given).__name__} is no table; give a DataFrame or a dict of arrays"
        )
    is_one_row = isinstance(given, Mapping) and not any(map(pd.api.types.is_list_like, given.values()))
    try:
        data = [dict(given)] if is_one_row else dict(given) if isinstance(given, Mapping) else given
        return _frame_of(list(data) if isinstance(data, Iterator) else data)
    except (ValueError, TypeError, OverflowError, NotImplementedError) as error:
        columns = given.items() if isinstance(given, Mapping) else ()
        sizes = {
            name: len(cells)
            for name, cells in columns
            if isinstance(cells, list) or getattr(cells, "ndim", False)
        }
        lengths = f"; the lengths are {sizes}" if sizes else ""
        raise InputError(f"{label}: they make no table ({error}){lengths}") from None


def _frame_of(data: Any) -> pd.DataFrame:
    """pandas turns integers beside a missing value into floats, which round ids above 2^53."""
    frame = pd.DataFrame(data)
    rounded = [
        name for name, cells in frame.items() if cells.dtype == np.float64 and (cells.abs() >= 2**53).any()
    ]
    exact = pd.DataFrame(data, dtype=object) if rounded else frame
    for name in rounded:
        if pd.api.types.infer_dtype(exact[name].dropna()) == "integer":
            frame[name] = exact[name]
    return frame


def as_table(
    frame: pd.DataFrame, label: str, levels: Mapping[int, str], has_places: bool = True
) -> _core.Table:
    """`levels` names the levels of the index that count as columns."""
    table, shapes = _core.Table(label), None
    for name, column in frame.items():
        if is_geometry(column):
            shapes = shapes if shapes is not None else geometry_of(frame)
        else:
            _add_column(table, str(name).encode(errors="replace").decode(), column)
    if shapes is not None and has_places:
        add_places(table, shapes, label)
    for level, name in levels.items():
        _add_column(table, name, frame.index.get_level_values(level))
    return table


def named_levels(frame: pd.DataFrame) -> dict[int, str]:
    """The levels of the index that have a name which no column has."""
    names = enumerate(frame.index.names)
    return {level: name for level, name in names if isinstance(name, str) and name not in frame.columns}


def objects_at(distinct: NDArray[Any], codes: NDArray[Any]) -> NDArray[Any]:
    """None for the code -1."""
    objects = np.full(len(distinct) + 1, None, object)
    objects[:-1] = distinct
    return objects.take(codes)


def _add_column(table: _core.Table, name: str, column: pd.Series | pd.Index) -> None:
    if hasattr(column.dtype, "pyarrow_dtype"):
        column = _without_arrow(column)
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        _add_categories(table, name, column.array.categories, column.array.codes)
    elif dtype.kind in "iub":
        blanks = None if isinstance(dtype, np.dtype) else np.asarray(column.isna())
        wide = np.uint64 if dtype.kind == "u" else np.int64
        _add_integers(
            table,
            name,
            np.asarray(column.array, wide)
            if blanks is None
            else column.array.to_numpy(wide, na_value=False if dtype.kind == "b" else 0),
            blanks,
        )
    elif dtype.kind == "f":
        stored: Any = getattr(dtype, "numpy_dtype", dtype if isinstance(dtype, np.dtype) else np.float64)
        values = (
            np.asarray(column.array, np.float64)
            if stored is dtype
            else column.array.to_numpy(np.float64, na_value=np.nan)
        )
        table.add_reals(name, values, min(np.finfo(stored).nmant + 1, 53))
    elif dtype.kind == "m":
        _add_times(table, name, pd.TimedeltaIndex(column).to_numpy(), _core.Ticks.duration)
    elif dtype.kind == "M":
        _add_dates(table, name, pd.DatetimeIndex(column))
    elif "pyarrow" in str(getattr(dtype, "storage", "")) and pd.api.types.is_string_dtype(dtype):
        codes, texts = pd.factorize(
            column
        )  # Arrow holds no Python object, so make one for each distinct text
        _add_categories(table, name, pd.Index(np.asarray(texts, object), dtype=object), codes)
    else:
        _add_objects(table, name, np.asarray(column.array, object))


def _without_arrow(column: pd.Series | pd.Index) -> pd.Series | pd.Index:
    """Numbers stay as they are. Texts become categories, so that each makes one Python object."""
    if column.dtype.kind in "iubf":
        return column
    cells = column.array.__arrow_array__()
    return cells.to_pandas(strings_to_categorical=True, date_as_object=False)


def _add_categories(table: _core.Table, name: str, categories: pd.Index, codes: NDArray[Any]) -> None:
    # The code of a blank is -1, which picks what is appended.
    if categories.dtype.kind in "iub":
        values = categories.to_numpy(np.uint64 if categories.dtype.kind == "u" else np.int64)
        _add_integers(table, name, np.append(values, np.zeros(1, values.dtype))[codes], codes < 0)
    elif categories.dtype.kind in "fmM":
        _add_column(table, name, pd.Series(categories.array.take(codes, allow_fill=True)))
    else:
        _add_objects(table, name, objects_at(categories.to_numpy(object), codes))


def _add_integers(table: _core.Table, name: str, values: NDArray[Any], blanks: NDArray[Any] | None) -> None:
    bits = values.view(np.int64)
    is_signed = values.dtype == np.int64 or not (bits < 0).any()
    if blanks is None or not blanks.any():
        table.add_integers(name, bits, is_signed)
    elif is_signed:
        table.add_integers(name, np.where(blanks, _BLANK_INTEGER, bits), True)
    else:  # no bit pattern is left for a blank
        table.add_texts(name, np.where(blanks, "", values.astype(str)).astype(object), False)


def _add_times(
    table: _core.Table, name: str, times: NDArray[Any], ticks: _core.Ticks, offsets: Any = ()
) -> None:
    nanoseconds = _NANOSECONDS[np.datetime_data(times.dtype)[0]]
    table.add_times(name, times.view(np.int64), ticks, nanoseconds, np.asarray(offsets, np.int32))


def _add_dates(table: _core.Table, name: str, dates: pd.DatetimeIndex) -> None:
    if dates.tz is None:
        return _add_times(table, name, dates.to_numpy(), _core.Ticks.local_date)
    utc, local = dates.tz_convert(None).to_numpy(), dates.tz_localize(None).to_numpy()
    _add_times(table, name, utc, _core.Ticks.utc_date, np.nan_to_num((local - utc) / np.timedelta64(1, "s")))
    table.suggest_zone(zone_name(dates.tz))


def _add_objects(table: _core.Table, name: str, objects: NDArray[Any]) -> None:
    if pd.api.types.infer_dtype(objects, skipna=True) == "string":
        return table.add_texts(name, objects, True)
    # An end or a weight is never a list. The ways that OSMnx has joined into one edge are.
    spell_one = spell if _core.is_usual_name(name) and name != "osmid" else spell_cell
    texts = np.empty(len(objects), object)
    for row, cell in enumerate(objects):
        try:
            texts[row] = spell_one(cell)
        except (ValueError, OverflowError) as error:
            return table.add_unreadable(name, row, f"{error}; convert the column, as with astype(str)")
    table.add_texts(name, texts, any(isinstance(cell, (str, bytes)) and len(cell) > 0 for cell in objects))
