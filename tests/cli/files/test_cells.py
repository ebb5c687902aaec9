"""A column of times is all dates or all numbers, however its dates are written."""
from pathlib import Path

import pandas as pd
import pytest

from support import write_tables

FIRST = (pd.Timestamp("2019-01-31") - pd.Timestamp(0)).days


@pytest.mark.parametrize("name, cells, hours", [
    ("date", ["20190131", "20190201"], [0, 24]),
    ("timestamp", ["20190131", "20190201"], [0, 24]),
    ("time", ["2019-01-31", "20190201"], [0, 24]),
    ("time", ["201901310600", "20190201120000"], [6, 36]),
    ("time", ["20190131T0600", "20190201 12:00"], [6, 36]),
    ("time", ["31JAN2019:06:00:00", "01feb19"], [6, 24]),
])
def test_dates_without_separators(imported, name, cells, hours):
    text = f"u,v,{name}\n" + "".join(f"a,b,{cell}\n" for cell in cells)
    times = imported("e", "--contacts", "--time-unit", "h", e=text).contacts.time
    assert (times - FIRST * 24).tolist() == hours


def test_such_dates_as_integers_of_hdf5(imported):
    write_tables("n.h5", contacts={"source": [1, 2], "target": [2, 3], "time": [20190131, 20190201]})
    assert imported("n.h5", "--time-unit", "d").contacts.time.tolist() == [FIRST, FIRST + 1]
    assert len(imported("n.h5", "--where", "time > 2019-01-31").contacts) == 1


def test_stamps_of_which_one_looks_like_a_date(imported):
    network = imported("e", e="u,v,timestamp\na,b,20190131\nb,c,20190151\n")
    assert network.contacts.time.tolist() == [20190131, 20190151]


@pytest.mark.parametrize(
    "cells", [["2026-03-01", "46084"], ["46084", "2026-03-01"], ["20190131", "20190231"]]
)
@pytest.mark.parametrize("options", [[], ["--time-unit", "d"]])
def test_a_plain_number_among_dates(imported, cells, options):
    message = imported("e", *options, code=2, e="u,v,date\n" + "".join(f"a,b,{cell}\n" for cell in cells))
    assert "plain number among dates" in message and ("46084" in message or "20190231" in message)


@pytest.mark.parametrize("layout", ["fixed", "table"])
def test_the_zone_that_pandas_stored_says_what_local_means(pathmill, layout):
    Path("e").write_text("id,u,v,cost,time\nr,1,2,1,10\n")
    Path("p").write_text("id,start,end,toll\nr,07:30,09:00,5\n")
    mornings = pd.to_datetime(["2026-01-05 08:00", "2026-07-06 08:00", "2026-07-06 09:30"])
    frame = pd.DataFrame({"source": 1, "target": 2, "depart": mornings.tz_localize("America/Toronto")})
    frame.to_hdf("q.h5", key="queries", format=layout)
    pathmill("run", "e", "q.h5", "--cost-profiles", "p", "--time-unit", "min", "-o", "a.csv")
    assert pd.read_csv("a.csv").cost.tolist() == [6, 6, 1]


def test_queries_write_dates_as_their_contacts_do(pathmill):
    Path("c").write_text("u,v,date\na,b,20190131\nb,c,20190201\n")
    Path("q").write_text(
        "source,target,arrive_by,avoid\na,c,20190201,\na,c,20190131,\na,c,,time > 20190131\n"
    )
    pathmill("run", "c", "q", "--depart", "20190101", "-o", "a.csv")
    assert pd.read_csv("a.csv").status.tolist() == ["optimal", "none", "none"]
