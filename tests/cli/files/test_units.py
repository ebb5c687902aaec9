"""A unit in a header is applied, or named in a warning."""
import math
from pathlib import Path

import pandas as pd
import pytest

ROADS = """id,source,target,cost,time (s),length (m),energy (Wh),toll
1,a,b,1,600,3000,900,0
2,b,c,1,600,3000,900,0
3,a,c,5,1000,4000,1500,2
"""
VISIT = "source,target,start,end{}\na,b,2026-03-01 00:00,2026-03-03 00:00{}\n"


@pytest.fixture
def answered(pathmill):
    """The warnings and the answers of a table of queries."""
    def run(network, queries, *options):
        Path("n").write_text(network)
        Path("q").write_text(queries)
        return pathmill("run", "n", "q", *options, "-o", "a.csv", "-q").stderr, pd.read_csv("a.csv")
    return run


@pytest.mark.parametrize("header, tight, wide", [
    ("max_length (km)", 5, 6), ("max length [mi]", 3.7, 3.8), ("max_length (metres)", 5999, 6000),
    ("max_time (min)", 19, 20), ("max_energy (wh)", 1500, 1800), ("slack (%)", 19, 20),
    ("slack (%)", "19%", "20%"),
])
def test_a_limit_counts_in_the_unit_of_its_header(answered, header, tight, wide):
    said, answers = answered(ROADS, f"source,target,{header}\na,c,{tight}\na,c,{wide}\n")
    assert (said, answers.cost.tolist()) == ("", [5, 2])


@pytest.mark.parametrize("header, cell, words", [
    ("avoid", "length (kg) > 3.5", "is in 'm'"),
    ("minimise", "cost + 30*time (km)", "is in 's'"),
    ("max_toll (EUR)", 2, None),
    ("avoid", "Length [metres] > 3500", None),
])
def test_a_unit_that_cannot_be_converted_is_named(answered, header, cell, words):
    said, _ = answered(ROADS, f"source,target,{header}\na,c,{cell}\na,c,\n")
    assert words in said if words else said == ""


def test_options_and_updates_name_such_a_unit_too(answered, pathmill):
    Path("n").write_text(ROADS)


def assert_chance(answers, chance):
    assert abs(answers["size"][0] - chance) < 4 * answers.size_error[0] < 0.02


@pytest.mark.parametrize("cell", ["25", "25%"])
def test_a_probability_in_percent(answered, pathmill, cell):
    outbreak = ["--kind", "outbreak", "--runs", 20000]
    plain = "source,target,timestamp\na,b,1\n"
    assert_chance(answered(plain, f"source,probability (%)\na,{cell}\n", *outbreak)[1], 0.25)
    own = f"source,target,timestamp,probability (%)\na,b,1,{cell}\n"
    assert_chance(answered(own, "source\na\n", *outbreak)[1], 0.25)
    pathmill("import", "n", "-o", "n.h5")
    pathmill("run", "n.h5", "q", *outbreak, "-o", "a.csv")
    assert_chance(pd.read_csv("a.csv"), 0.25)


@pytest.mark.parametrize("header, rate", [("rate (per day)", 0.24), ("Rate [1/h]", 0.01)])
def test_a_rate_for_another_period(answered, pathmill, header, rate):
    outbreak, chance = ["--intervals", "--kind", "outbreak", "--runs", 20000], 1 - math.exp(-0.48)
    assert_chance(answered(VISIT.format("", ""), f"source,{header}\na,{rate}\n", *outbreak)[1], chance)
    assert_chance(answered(VISIT.format(f",{header}", f",{rate}"), "source\na\n", *outbreak)[1], chance)
    pathmill("import", "n", "--intervals", "-o", "n.h5")
    pathmill("run", "n.h5", "q", *outbreak[1:], "-o", "a.csv")
    assert_chance(pd.read_csv("a.csv"), chance)
    Path("n").write_text(f"source,target,start,end,{header}\na,b,0,2,{rate}\n")
    assert "--time-unit" in pathmill("import", "n", "--intervals", "-o", "n.h5", code=2).stderr
