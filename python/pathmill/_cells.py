"""Single values, spelled as a file or an option would hold them."""

from __future__ import annotations

import datetime
import decimal
import numbers
from typing import Any

import numpy as np
import pandas as pd


def is_missing(value: Any) -> bool:
    return value is None or (pd.api.types.is_scalar(value) and bool(pd.isna(value)))


def spell(value: Any) -> str:
    """The empty text for a missing value. Raises ValueError for what is no text, number or time."""
    if isinstance(value, str):
        return value
    if is_missing(value):
        return ""
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, (datetime.timedelta, np.timedelta64)):  # numpy's is also an integer
        return np.format_float_positional(pd.Timedelta(value) / pd.Timedelta(seconds=1), trim="-") + "s"
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, (numbers.Integral, np.bool_)):
        return str(int(value))
    if isinstance(value, (np.float32, np.float16)):  # it stands for its shortest decimal
        value = float(str(np.float32(value)))
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        return repr(float(value)).removesuffix(".0")
    raise ValueError(f"a {type(value).__name__} is no number, text or time")


def spell_cell(value: Any) -> str:
    """As `spell`, and a list as OSMnx writes it to a file, so that tests find each of its items."""
    if not isinstance(value, list):
        return spell(value)
    items = [one if isinstance(one, bool) else spell(one) for one in value]
    return str(items[0] if len(items) == 1 else items) if items else ""


def zone_name(zone: datetime.tzinfo) -> str:
    """As the system's database has it, or a fixed offset. Empty if the zone tells neither."""
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)  # zoneinfo, pytz
    if name:
        return str(name)
    offset = zone.utcoffset(None)
    if offset is None:
        return str(getattr(zone, "_filename", "")).rpartition("zoneinfo/")[2]  # dateutil
    hours, minutes = divmod(abs(offset) // datetime.timedelta(minutes=1), 60)
    return f"{'-' if offset.days < 0 else '+'}{hours:02}:{minutes:02}" if offset else "UTC"
