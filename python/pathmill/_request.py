"""From a call's keywords to the command's options."""

from __future__ import annotations

import difflib
import functools
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._cells import is_missing, spell
from ._errors import InputError
from ._tables import as_frame, as_table, named_levels

_OPPOSITES = {"directed": "undirected", "day-first": "month-first"}
_OPPOSITES |= {other: one for one, other in _OPPOSITES.items()}


@functools.cache
def options_of(call: str) -> dict[str, _core.Option]:
    return {option.name: option for option in _core.options_of(call)}


def is_path(given: Any) -> bool:
    return isinstance(given, (str, bytes, os.PathLike))


def _encoded(text: Any, what: str) -> bytes:
    try:
        encoded = os.fsencode(text)
    except UnicodeError:
        encoded = b"\0"
    if b"\0" in encoded:
        raise InputError(f"{what} holds a NUL or a lone surrogate; remove it")
    return encoded


def _as_day(value: Any) -> Any:
    """Midnight without a zone stands for its date, as it does in a column that holds only such times."""
    if isinstance(value, (pd.Timestamp, np.datetime64)):
        stamp = pd.Timestamp(value)
        if stamp.tz is None and stamp == stamp.normalize():
            return stamp.date()
    return value


class Request:
    """Gathers the operands, options and tables of one call."""

    def __init__(self, call: str, keywords: Mapping[str, Any]) -> None:
        self.names_files = False
        self._call = call
        self._has_places = "geometry" not in str(keywords.get("ignore")).lower()
        self._operands: list[bytes] = []
        self._options: dict[str, list[bytes]] = {}
        self._tables: dict[str, _core.Table] = {}
        for keyword, value in keywords.items():
            if value is not None:
                self._add_option(keyword, value)

    def add_path(self, path: Any) -> Request:
        if not is_path(path):
            raise InputError(f"a {type(path).__name__} is no path; give a str or a pathlib.Path")
        self.names_files = True
        self._operands.append(_encoded(path, "the path"))
        return self

    def add_table(self, given: Any, what: str, levels: Mapping[int, str] | None = None) -> Request:
        """Of a path, or of what `as_frame` takes."""
        self._operands.append(self._table(given, what, levels))
        return self

    def set_path(self, name: str, path: Any) -> Request:
        """Gives an option a file, unless that is None."""
        if path is not None:
            self._options[name] = [self.add_path(path)._operands.pop()]
        return self

    def set_flag(self, name: str, is_set: bool) -> Request:
        if is_set:
            self._options[name] = []
        return self

    def finish(self) -> _core.Request:
        return _core.Request(self._operands, self._options, list(self._tables.values()))

    def _table(self, given: Any, what: str, levels: Mapping[int, str] | None = None) -> bytes:
        if is_path(given):
            self.names_files = True
            return _encoded(given, f"the path of the {what}")
        label = f"the {what}"
        if label in self._tables:
            label += f" ({len(self._tables) + 1})"
        frame = as_frame(given, label)
        if levels is None:
            levels = named_levels(frame)
            if what == "vertices" and not levels and "index" not in frame.columns:
                levels = {0: "index"}  # the ids, unless a column holds them
        self._tables[label] = as_table(frame, label, levels, self._has_places)
        return label.encode()

    def _add_option(self, keyword: str, value: Any) -> None:
        known = options_of(self._call)
        name = "minimise" if keyword == "minimize" else keyword.rstrip("_").replace("_", "-")
        is_flag = isinstance(value, (bool, np.bool_))
        if is_flag and not value and f"no-{name}" in known:
            self._options[f"no-{name}"] = []
        elif name not in known and keyword.startswith("max_") and "max" in known:
            self._add_option("max", {keyword.removeprefix("max_"): value})
        elif name not in known:
            near = difflib.get_close_matches(keyword, [other.replace("-", "_") for other in known], n=1)
            raise InputError(
                f"{self._call} has no keyword {keyword!r}" + (f"; is it {near[0]!r}?" if near else "")
            )
        elif not known[name].value:
            if not (is_flag or isinstance(value, (int, np.integer)) and value in (0, 1)):
                raise InputError(f"`{keyword}` cannot be {value!r}. Give True or False.")
            if value or name in _OPPOSITES:
                self._options[name if value else _OPPOSITES[name]] = []
        elif is_flag:
            raise InputError(f"`{keyword}` cannot be {value!r}. Give a value, or None.")
        elif known[name].value == "FILE":
            is_several = isinstance(value, (list, tuple)) and all(
                is_path(one) or isinstance(one, pd.DataFrame) for one in value
            )
            self._options[name] = [
                self._table(one, name.replace("-", " ")) for one in (value if is_several else [value])
            ]
        else:
            self._add_values(keyword, known[name], value)

    def _add_values(self, keyword: str, option: _core.Option, value: Any) -> None:
        is_list = (
            option.is_repeatable
            or option.value.endswith(("S", "LIST"))
            and option.value != "METRES"
            or "," in option.value
        )
        try:
            if isinstance(value, Mapping) and "=" in option.value:
                texts = [f"{key}={spell(one)}" for key, one in value.items() if not is_missing(one)]
            elif is_list and pd.api.types.is_list_like(value):
                texts = [spell(one) for one in value]
            else:
                texts = [] if is_missing(value) else [spell(_as_day(value))]
        except (ValueError, OverflowError) as error:
            raise InputError(f"`{keyword}` takes one value for all rows, and {error}") from None
        if texts:
            texts = texts if option.is_repeatable else [",".join(texts)]
            self._options.setdefault(option.name, []).extend(_encoded(text, f"`{keyword}`") for text in texts)
