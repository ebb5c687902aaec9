"""How the onsets and other cells of a line list become each person's limits."""
from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def trace(pathmill):
    """Traces a list on one contact, of a with b late on 29 March, the day on which the clocks change."""
    Path("c.csv").write_text("source,target,time\na,b,2026-03-29 23:30\n")
    pathmill("import", "c.csv", "--directed", "--time-zone", "Europe/Paris", "-o", "n.h5")

    def run(rows, *options, code=0):
        Path("cases.csv").write_text(rows.replace("|", "\n") + "\n")
        return pathmill("trace", "n.h5", "cases.csv", *options, "-o", "out", code=code).stderr

    return run


@pytest.mark.parametrize("rows, options, is_linked", [
    ("id,onset|a,|b,2026-03-29", ["--incubation", "0,1d"], True),
    ("id,onset|a,|b,2026-03-29 23:00", ["--incubation", "0,1d"], False),
    ("id,onset|a,|b,2026-03-30", ["--incubation", "1d,2d"], True),
    ("id,onset|a,|b,2026-03-30", ["--incubation", "25h,2d"], False),
    ("id,onset|a,|b,2026-03-31", ["--incubation", "0d,1d"], False),
    ("id,onset|a,2026-03-29|b,NA", ["--infectious-after", "0"], True),
    ("id,onset|a,2026-03-28|b,", ["--infectious-after", "12h"], False),
    ("id,onset|a,2026-03-30|b,", ["--infectious-before", "1h"], True),
    ("id,onset|a,2026-03-30|b,", ["--infectious-before", "0"], False),
    ("id,onset,infectious_from|a,2026-03-30,2026-03-29|b,,", ["--infectious-before", "0"], True),
    ("Patient ID;Date of onset;Immune|a;28.03.2026;|b;30.03.2026;yes", ["--incubation", "0,9d"], False),
    ("id,isolated_from,ward|a,2026-03-30,A|b,,B", ["--avoid", "ward = C"], True),
    ("id,isolated_from,ward|a,2026-03-30,A|b,,B", ["--avoid", "ward = B"], False),
    ("id,onset|a,2026-03-29|b,2026-03-01", ["--ignore", "onset"], True),
    ("id,result|a,Positive|b,Not detected", [], False),
    ("id,result|a,+|b,pending", [], True),
    ("id,result|a,|b,neg|b,pos", [], True),
    ("id,covid_test|a,pos|b,neg", ["--column", "result=covid_test"], False),
    ("id,tested|a,yes|b,no", [], True),
    ("id|A|b", ["--ids", "loose"], True),
])
def test_a_list_limits_its_cases(trace, rows, options, is_linked):
    trace(rows, *options)
    assert len(pd.read_csv("out/links.csv")) == is_linked


@pytest.mark.parametrize("rows, options, code, words", [
    ("id,onset|a,2026-03-29|b,", [], 2, "--incubation"),
    ("id,onset|a,46110|b,46111", ["--incubation", "1d,2d"], 2, "46110"),
    ("id,onset|a,2026-03-29|b,46111", ["--incubation", "1d,2d"], 2, "46111"),
    ("id,onset|a,2016-03-29|b,2016-03-30", ["--incubation", "1d,2d"], 0, "far from the contacts"),
    ("id,result|a,pos|b,maybe", [], 2, "'maybe' is no result"),
    ("id,covid_test|a,pos|b,negative", [], 2, "--column result='covid_test'"),
    ("id,quarantined|a,2026-03-29|b,", [], 2, "looks like a limit"),
    ("id|a|B", [], 2, "--ids"),
    ("id|a|b", ["--show", "ward"], 2, "--show 'ward'"),
    ("id,onset|a,2026-03-29|a,2026-03-30", [], 2, "two rows"),
    ("id,onset|a,2026-03-29|,2026-03-30", [], 2, "id"),
    ("id,onset|x,2026-03-29|y,", [], 2, "none of its cases"),
    ("id,onset|a,2026-03-29|b,last week", [], 2, "'last week'"),
    ("id,ward|a,A|b,B", ["--incubation", "1d,2d"], 2, "no column 'onset'"),
    ("id,onset|a,2026-03-29|b,", ["--incubation", "2d,1d"], 2, "--incubation"),
    ("id,infected_from,infected_by|a,2026-03-29,2026-03-28", [], 2, "infected_from is beyond infected_by"),
])
def test_a_doubtful_list_is_named(trace, rows, options, code, words):
    assert words in trace(rows, *options, code=code)


def test_the_report_shows_only_the_columns_that_are_asked_for(trace):
    rows = "id,surname,ward|a,Smithson,North wing|b,Smithson,North wing"
    for options, shown in (([], set()), (["--show", "ward"], {"North wing"})):
        trace(rows, *options)
        page = Path("out/report.html").read_text()
        assert {cell for cell in ("Smithson", "North wing") if cell in page} == shown


def test_a_case_comes_before_somebody_who_only_ties_with_it(pathmill):
    Path("c.csv").write_text("source,target,timestamp\na,z,1\nz,y,2\nb,y,3\n")
    Path("cases.csv").write_text("id\nz\ny\n")
    pathmill("trace", "c.csv", "cases.csv", "--directed", "-o", "out")
    assert list(pd.read_csv("out/origins.csv").id) == ["a", "z", "b"]
    table = Path("out/report.html").read_text().split("Best common sources")[1]
    assert table.index("<bdi>z") < table.index("<bdi>a") < table.index("<bdi>b")
