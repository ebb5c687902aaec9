"""Waiting for the engine: Ctrl-C, progress, warnings and errors."""

from __future__ import annotations

import contextlib
import inspect
import sys
import time
import warnings
from collections.abc import Callable
from typing import TypeVar, Union

from . import _core
from ._errors import InputError, InputWarning
from ._request import Request

Progress = Union[bool, Callable[[int, int], object]]
_Result = TypeVar("_Result")

_TICK_SECONDS = 0.1
_QUIET_SECONDS = 2.0


def run(
    start: Callable[[_core.Request], _core.Call[_Result]], request: Request, doing: str, progress: Progress
) -> _Result:
    """Starts a call, waits for it, and gives its result."""
    # h5py may share our HDF5. Its converters then take the GIL inside HDF5's lock, while its other threads
    # wait for that lock with the GIL in hand. So a call that opens files takes its turn with them.
    h5py_files = getattr(sys.modules.get("h5py"), "h5f", None) if request.names_files else None
    with getattr(h5py_files, "phil", contextlib.nullcontext()):
        call = start(request.finish())
        _wait(call, doing, progress)
    for warning in call.warnings():
        warnings.warn(warning, InputWarning, stacklevel=_level_of_user())
    try:
        return call.result()
    except _core.Refusal as refusal:
        raise InputError(str(refusal)) from None


def _wait(call: _core.Call[_Result], doing: str, progress: Progress) -> None:
    line = _ProgressLine(doing)
    try:
        while not call.wait(_TICK_SECONDS):
            units, done, total = call.progress()
            if callable(progress):
                progress(done, total)
            elif progress:
                line.show(units, done, total)
    except BaseException:
        call.stop()
        call.wait(0.3)  # a search ends at once; other stages are left to end by themselves
        raise
    finally:
        line.clear()


def _level_of_user() -> int:
    level, frame = 0, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level


class _ProgressLine:
    """Rewrites one line in a terminal or a notebook. A log gets a new line at growing intervals."""

    def __init__(self, doing: str) -> None:
        self._doing = doing
        self._start = time.monotonic()
        self._due = _QUIET_SECONDS
        self._width = 0

    def show(self, units: str, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed < self._due or sys.stderr is None:
            return
        state = f"{done:,} {units}" if done else self._doing
        if total:
            state = f"{100 * done // total}%, {done:,} of {total:,} {units}"
        text = f"pathmill: {state}, {elapsed:.0f} s"
        if sys.stderr.isatty() or "ipykernel" in sys.modules:
            self._width = max(self._width, len(text))
            self._due = elapsed + 0.5
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
        else:
            self._due = elapsed + min(elapsed, 60)
            print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
