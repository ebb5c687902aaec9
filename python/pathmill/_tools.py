"""The commands that make, read or convert files. A network is a `Network`, or the path of one."""

from __future__ import annotations

import contextlib
import os
import tempfile
from functools import partial
from typing import Any

import pandas as pd

from . import _core, _stored
from ._answers import arrays_frame
from ._calls import run
from ._network import Network, Path, Table, add_queries
from ._request import Request


def export(answers: Path, output: Path, network: Network | Path | None = None, **options: Any) -> None:
    """Writes HDF5 answers, or their `steps` or `flows`, as a table or a map."""
    with _as_file(network) as path:
        request = Request("export", options).add_path(answers)
        _use("export", request.set_path("output", output).set_path("network", path))


def report(
    answers: Path,
    output: Path,
    network: Network | Path | None = None,
    against: Path | None = None,
    **options: Any,
) -> None:
    """Sums up HDF5 answers on one web page. `against` names earlier answers to compare."""
    with _as_file(network) as path:
        request = Request("report", options).add_path(answers).set_path("against", against)
        _use("report", request.set_path("output", output).set_path("network", path))


def verify(network: Network | Path, queries: Table | None, answers: Path, **options: Any) -> list[str]:
    """Walks every path of HDF5 answers again. Gives the first faults and their count, or an empty list."""
    with _as_file(network) as path:
        request = Request("verify", options).add_path(path)
        if queries is not None:
            add_queries(request, queries)
        return _use("verify", request.add_path(answers))[1]


def info(path: Path, **options: Any) -> str:
    """What a network, an index, or a file of queries or answers holds."""
    return _use("info", Request("info", options).add_path(path))[0]


def generate(what: str, network: Network | Path | None = None, **options: Any) -> Network | pd.DataFrame:
    """A seeded network of "roads" or "contacts", or a DataFrame of "queries" for a `network`."""
    with tempfile.TemporaryDirectory(prefix="pathmill-") as folder, _as_file(network) as path:
        made = os.path.join(folder, "made.h5")
        request = Request("generate", options).add_path(what).set_path("output", made)
        _use("generate", request if path is None else request.add_path(path))
        if what != "queries":
            return Network.load(made, progress=False)
        request = Request("save", {}).add_path(made).add_path("queries")
        return arrays_frame(run(_core.read_stored_table, request, "reading", False))


def _as_file(network: Network | Path | None) -> contextlib.AbstractContextManager[Any]:
    return _stored.saved(network._core) if isinstance(network, Network) else contextlib.nullcontext(network)


def _use(name: str, request: Request) -> tuple[str, list[str]]:
    return run(partial(_core.use_tool, name), request, "working", False)
