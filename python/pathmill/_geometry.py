"""GeoDataFrames in and out. GeoPandas is imported only when geometry is asked for."""

from __future__ import annotations

import importlib
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._errors import InputError

_WGS_84 = "EPSG:4326"


def is_geometry(column: Any) -> bool:
    return getattr(getattr(column, "dtype", None), "name", "") == "geometry"


def geometry_of(frame: pd.DataFrame) -> Any:
    """The active geometry, or else the first. None if there is none."""
    names = [name for name, dtype in frame.dtypes.items() if dtype.name == "geometry"]
    active = getattr(getattr(frame, "geometry", None), "name", None) if len(names) > 1 else None
    return frame[active if active in names else names[0]].array if names else None


def add_places(table: _core.Table, shapes: Any, label: str) -> None:
    """Points and lines, in longitude and latitude. Polygons give no place."""
    if shapes.crs is not None:
        shapes = shapes.to_crs(_WGS_84)
    lines = [_points_of(shape, f"{label}, row {row}") for row, shape in enumerate(shapes)]
    counts = np.array([len(line) for line in lines], np.int64)
    points = np.concatenate([np.empty((0, 2)), *lines])
    is_on_globe = (np.abs(points) <= (360, 90)).all(axis=1)
    if not is_on_globe.all():
        row = np.searchsorted(counts.cumsum(), is_on_globe.argmin(), side="right")
        raise InputError(
            f"{label}, row {row}: its coordinates are not degrees; give the table its crs with set_crs"
        )
    _core.set_places(table, points.ravel(), counts)


def _points_of(shape: Any, where: str) -> NDArray[Any]:
    if shape is None or shape.is_empty or not shape.geom_type.endswith(("Point", "LineString")):
        return np.empty((0, 2))
    points, *others = (np.array(part.coords)[:, :2] for part in getattr(shape, "geoms", [shape]))
    for other in others:
        # A line that is cut at the antimeridian goes on 360 degrees away.
        if len(other) == 1 or (other[0] != points[-1]).any() and abs(other[0, 0] - points[-1, 0]) != 360:
            raise InputError(
                f"{where}: it has several parts that do not follow each other; split them with explode"
            )
        points = np.concatenate([points, other[1:]])
    return points


def require_geopandas() -> Any:
    try:
        return importlib.import_module("geopandas")
    except ImportError:
        raise ImportError("geometry needs GeoPandas; install the package geopandas") from None


def with_shapes(frame: pd.DataFrame, shapes: _core.Shapes) -> pd.DataFrame:
    return _with_geometry(frame, require_geopandas().GeoSeries.from_wkb(np.array(shapes, object)).array)


def with_points(frame: pd.DataFrame) -> pd.DataFrame:
    if "lon" not in frame.columns:
        raise InputError(
            "the vertices have no lon and lat, so there is no geometry; add them with `vertices`"
        )
    points = require_geopandas().points_from_xy(frame["lon"], frame["lat"])
    points[frame["lon"].isna().to_numpy()] = None
    return _with_geometry(frame, points)


def _with_geometry(frame: pd.DataFrame, geometry: Any) -> pd.DataFrame:
    placed = require_geopandas().GeoDataFrame(frame, geometry=geometry, crs=_WGS_84)
    placed.attrs = frame.attrs
    return placed
