"""What goes through a network's own file: its tables, and pickling. The file lies in a private folder."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from . import _core
from ._answers import arrays_frame, as_dates
from ._calls import run
from ._request import Request

_INSTANTS = {
    "contacts": ("time", "end"),
    "vertices": ("infected_from", "infected_by", "infectious_from", "infectious_until", "isolated_from"),
}
_FIRST_COLUMNS = (
    "id",
    "source",
    "via",
    "target",
    "profile",
    "row",
    "at",
    "cost",
    "time",
    "end",
    "lon",
    "lat",
)


@contextlib.contextmanager
def saved(network: _core.Network) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="pathmill-") as folder:
        path = Path(folder, "network.h5")
        run(network.save, Request("save", {}).add_path(path), "writing", False)
        yield path


def table_of(network: _core.Network, name: str) -> pd.DataFrame:
    with saved(network) as path:
        request = Request("save", {}).add_path(path).add_path(name)
        arrays = run(_core.read_stored_table, request, "reading", False)
    frame = arrays_frame({**{first: arrays[first] for first in _FIRST_COLUMNS if first in arrays}, **arrays})
    facts = _core.conventions_of(network)
    if facts["time_form"] in ("date", "zoned_date"):
        for column in frame.columns.intersection(_INSTANTS.get(name, ())):
            instants = np.where(np.isfinite(frame[column]), frame[column], np.nan)
            is_zoned = facts["time_form"] == "zoned_date"
            frame[column] = as_dates(instants, facts["unit_seconds"], facts["time_zone"] or "UTC", is_zoned)
    if name == "edges" and not facts["directed_edges"] or name == "contacts" and facts["directed_contacts"]:
        frame["directed"] = name == "contacts"
    if facts["time_unit"]:
        frame.attrs["time_unit"] = facts["time_unit"]
    return frame


def as_bytes(network: _core.Network) -> tuple[bytes, bytes]:
    """The network, and its index if it is prepared."""
    with saved(network) as path:
        index = path.with_suffix(".index")
        if network.is_prepared:
            run(network.save_index, Request("prepare", {}).add_path(index), "writing", False)
        return path.read_bytes(), index.read_bytes() if network.is_prepared else b""


def from_bytes(network_bytes: bytes, index_bytes: bytes) -> _core.Network:
    with tempfile.TemporaryDirectory(prefix="pathmill-") as folder:
        path, index = Path(folder, "network.h5"), Path(folder, "network.index")
        path.write_bytes(network_bytes)
        network = run(_core.load, Request("load", {}).add_path(path), "reading", False)
        if not index_bytes:
            return network
        index.write_bytes(index_bytes)
        return run(network.with_index, Request("prepare", {}).add_path(index), "preparing", False)
