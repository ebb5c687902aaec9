"""Each format goes out and comes back unchanged, or says what it cannot hold."""

import os
from pathlib import Path

import pandas as pd
import pytest
from layers import LINE, answers, converted, features, lines_of, refusal, text
from support import pathmill

pytestmark = pytest.mark.plain_build
RESULTS = "query,status,reason,hops,arrive,lower_bound,least_time,kernel,kind,time_form"
BENT = [[9.0, 47.0], [9.005, 47.002], [9.01, 47.0]]


@pytest.fixture
def roads():
    return [
        features("r.geojson", ({"source": "007", "target": "Ås", "cost": 0.125, "time": 90}, BENT)),
        "--time-unit",
        "s",
    ]


def run_to(name, *words):
    result = pathmill("run", *words, "-o", name, code=None)
    if "no driver for Parquet" in result.stderr and not os.environ.get("PATHMILL_REQUIRE_PARQUET"):
        assert "libgdal-arrow-parquet" in result.stderr
        pytest.skip("this GDAL has no driver for Parquet")
    assert result.returncode == 0, result.stderr
    return name


@pytest.mark.parametrize("ending", ["xlsx", "ods", "gpkg", "geojson", "shp", "fgb", "parquet", "geoparquet"])
def test_answers_come_back_as_the_queries_that_they_answer(roads, ending):
    pd.DataFrame(
        {
            "id": ["01", "x"],
            "source": "007",
            "target": "Ås",
            "depart": "2026-03-02 08:00:30",
            "note": ['=1+1, "so"', ""],
            "count": [2**53 + 1, -5],
            "share": [1234.56789012345, None],
        }
    ).to_csv("q.csv", index=False)
    keep = ["--keep", "note,count,share"]
    expected = answers(*roads, "q.csv", *keep)
    written = run_to(f"a.{ending}", *roads, "q.csv", *keep)
    pd.testing.assert_frame_equal(
        answers(*roads, written, *keep, "--ignore", RESULTS), expected, check_exact=True
    )
    assert not list(Path().glob("*.tmp")) and not list(Path().glob(".*"))


@pytest.mark.parametrize("ending", ["gpkg", "shp", "fgb", "geoparquet"])
def test_lines_come_back_as_a_network(roads, ending):
    queries = text("q.csv", "source,target\n007,Ås\n")
    written = run_to(f"a.{ending}", *roads, queries)
    assert lines_of(run_to("b.geojson", written, "--edges", queries)) == [BENT]


@pytest.mark.parametrize(
    "ending, queries, cause",
    [
        ("shp", "source,target,customer_name\n007,Ås,x", "'customer_name', of over 10 bytes"),
        ("shp", f"source,target,note\n007,Ås,{'x' * 300}", "cannot hold the text"),
        ("xlsx", f"source,target,note\n007,Ås,{'x' * 40000}", "cannot hold the text"),
        ("ods", "source,target,note\n007,Ås,of:=1+1", "cannot hold the text"),
        ("fgb", "source,target,note\nÅs,007,x", "a row without a place"),
    ],
    ids=range(5),
)
def test_what_a_format_cannot_hold_is_refused_and_the_old_file_stays(roads, ending, queries, cause):
    text(f"a.{ending}", "old")
    assert cause in refusal(
        "run", *roads, text("q.csv", queries), "--keep", queries.split()[0].split(",")[2], "-o", f"a.{ending}"
    )
    assert Path(f"a.{ending}").read_text() == "old"


def test_the_other_tables_take_the_same_endings():
    edges, zones = text("e.csv", LINE), text("z.csv", "id\n1\n3\n")
    demand = converted(text("d.csv", "origin,destination,weight\n1,3,10\n"), "d.ods")
    pathmill("matrix", edges, zones, "-o", "pairs.xlsx", "--demand", demand, "--flows", "flows.xlsx")
    assert pd.read_csv(converted("pairs.xlsx", "pairs.csv")).time.tolist() == [0, 120, 0]
    assert pd.read_csv(converted("flows.xlsx", "flows.csv")).flow.tolist() == [10, 10]
    pathmill("generate", "queries", edges, "--kind", "shortest", "--count", 5, "-o", "q.gpkg")
    assert len(answers(edges, "q.gpkg")) == 5


def test_a_column_of_the_demand_can_be_named():
    words = "matrix", text("e.csv", LINE), text("z.csv", "id\n1\n3\n"), "--flows", "f.csv"
    demand = "--demand", text("d.csv", "O,D,Ton\n1,3,10\n")
    pathmill(*words, *demand, "--column", "weight=Ton")
    assert pd.read_csv("f.csv").flow.tolist() == [10, 10]
    assert "'Tons'" in refusal(*words, *demand, "--column", "weight=Ton", "--column", "origin=Tons")
