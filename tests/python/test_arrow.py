"""Arrow's columns and Parquet files. Debian has no Arrow, so these run in a conda-forge environment."""

import datetime
import decimal
import os

import pandas as pd
import pathmill
import pytest

if os.environ.get("PATHMILL_REQUIRE_PARQUET"):
    import pyarrow as pa
else:
    pa = pytest.importorskip("pyarrow")

NOON = datetime.datetime(2026, 3, 2, 12)
LARGE = 2**53 + 1


def as_file(table):
    pytest.importorskip("pyarrow.parquet").write_table(table, "t.parquet", row_group_size=1)
    return "t.parquet"


@pytest.fixture(
    params=[lambda table: table, lambda table: table.to_pandas(types_mapper=pd.ArrowDtype), as_file],
    ids=["arrow", "frame", "parquet"],
)
def given(request):
    return lambda **columns: request.param(pa.table(columns))


@pytest.mark.parametrize(
    "ids, expected",
    [
        (pa.array([LARGE, 7]), [LARGE, 7]),
        (pa.array([200, 7], pa.uint8()), [200, 7]),
        (pa.array([2**63 + 1, 7], pa.uint64()), [2**63 + 1, 7]),
        (pa.array(["007", "Å"]), ["007", "Å"]),
        (pa.array(["007", "Å"], pa.large_string()), ["007", "Å"]),
        (pa.array(["007", "Å"]).dictionary_encode(), ["007", "Å"]),
    ],
)
def test_ids(given, ids, expected):
    network = pathmill.Network.from_edges(given(source=ids, target=ids[::-1], cost=[1, 2]))
    assert network.edges()["source"].tolist() == expected


@pytest.mark.parametrize(
    "cells, expected",
    [
        (pa.array([0.1, None], pa.float32()), 0.1),
        (pa.array([0.1, None]), 0.1),
        (pa.array([-3, None], pa.int16()), -3),
        (pa.array([True, None]), 1),
        (pa.array([decimal.Decimal("-2.35"), None], pa.decimal128(9, 2)), -2.35),
    ],
)
def test_numbers_and_nulls(given, cells, expected):
    network = pathmill.Network.from_edges(given(source=[1, 2], target=[2, 3], cost=[1, 1], grade=cells))
    grades = network.edges()["grade"]
    assert grades[0] == expected and pd.isna(grades[1])


@pytest.mark.parametrize(
    "times, expected",
    [
        (pa.array([NOON], pa.timestamp("ms")), pd.Timestamp(NOON)),
        (pa.array([NOON], pa.timestamp("ns")), pd.Timestamp(NOON)),
        (pa.array([NOON], pa.timestamp("us", "Europe/Oslo")), pd.Timestamp(NOON, tz="UTC")),
        (pa.array([NOON.date()]), pd.Timestamp(NOON.date())),
    ],
)
def test_dates(given, times, expected):
    network = pathmill.Network.from_contacts(given(source=[1], target=[2], time=times))
    assert network.contacts()["time"].tolist() == [expected]


def test_queries_with_a_null_and_a_clock_time(given, diamond):
    queries = given(source=[1, 1], target=[4, 4], budget=[15, None], note=[datetime.time(8, 15), None])
    answers = diamond.solve(queries, keep="note")
    assert answers["cost"].tolist() == [7, 2] and answers["note"][0] == "08:15:00"


def test_durations():
    table = pa.table({"source": [1], "target": [2], "cost": [5], "time": [datetime.timedelta(minutes=2)]})
    assert pathmill.Network.from_edges(table, time_unit="min").edges()["time"].tolist() == [2]
    with pytest.raises(pathmill.InputError, match="column 'time': GDAL does not read its type"):
        pathmill.Network.from_edges(as_file(table))
    assert pathmill.Network.from_edges(as_file(table), ignore="time").edges()["cost"].tolist() == [5]


def test_dask_sends_a_network_to_its_processes(diamond):
    dask = pytest.importorskip("dask")
    parts = [dask.delayed(diamond.solve)({"source": 1, "target": 4, "budget": budget}) for budget in (40, 15)]
    answers = dask.compute(*parts, scheduler="processes", num_workers=1)
    assert [one["cost"][0] for one in answers] == [2, 7]
