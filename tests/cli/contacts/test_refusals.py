"""Contact data with no one meaning is refused by every command that reads it."""
from pathlib import Path

import pytest

STAYS = """person,place,start,end
a,Ward A,2026-03-01 08:00,2026-03-04 10:00
b,Ward A,2026-03-03 09:30,2026-03-06 12:00
c,Ward B,2026-03-09 14:00,2026-03-25 16:00
"""


@pytest.mark.parametrize("twin", ["ward A", "Ward\u00a0A", "Ward  A"])
def test_places_that_are_spelt_in_two_ways(pathmill, twin):
    Path("n").write_text(STAYS.replace("Ward A", twin, 1))
    assert "--ids loose" in pathmill("import", "n", "--stays", "-o", "n.h5", code=2).stderr
    assert "2 places give 1 contacts" in pathmill("import", "n", "--stays", "--ids", "loose", "-o",
                                                  "n.h5").stderr


@pytest.mark.parametrize("column, cell, options, code, words", [
    ("infected_by", 46095, [], 2, "plain number among dates"),
    ("infected_by", 46095, ["--time-unit", "s"], 2, "not in the contacts' unit"),
    ("infectious_until", 1772355600000, ["--time-unit", "s"], 2, "not in the contacts' unit"),
    ("infectious_until", 5, ["--time-unit", "h"], 2, "write both as dates"),
    ("infectious_until", 1772355600, ["--time-unit", "s"], 0, ""),
    ("isolated_from", "2025-03-05", [], 0, "far from the contacts"),
    ("infected_from", "2026-02-10", [], 0, ""),
    ("max_wait", 5, [], 2, "has no unit"),
    ("min_wait", 2, [], 2, "has no unit"),
    ("max_wait", "5d", [], 0, ""),
    ("max_wait", "inf", [], 0, ""),
    *((name, "2026-03-02", [], 2, f"'{name}' looks like a limit")
      for name in ("isolation_date", "infected_until", "Infectious to", "imune", "quarantined")),
    *((name, "2026-03-02", [], 0, "") for name in ("infected", "admitted", "isolate_id")),
])
def test_a_column_about_people(pathmill, column, cell, options, code, words):
    Path("n").write_text(STAYS)
    Path("people").write_text(f"id,{column}\nb,{cell}\n")
    for command in (["trace", "n", "people", "-o", "t"],
                    ["run", "n", "--vertices", "people", "--everyone", "source", "-o", "a.csv"]):
        said = pathmill(*command, "--stays", *options, "--quiet", code=code).stderr
        assert words in said if words else said == ""


@pytest.mark.parametrize("option, bare, meant", [
    ("--incubation", "0,5", "0,5d"), ("--infectious-after", 7, "7d"), ("--linger", 30, "30min"),
    ("--min-exposure", 15, "15min"),
])
def test_an_option_without_its_unit_among_dates(pathmill, option, bare, meant):
    Path("n").write_text(STAYS)
    Path("cases").write_text("id,onset\na,2026-03-02\nc,2026-03-12\n")
    words = ["trace", "n", "cases", "--stays", "--infectious-before", 0, "-o", "t", "--quiet"]
    assert "has no unit" in pathmill(*words, option, bare, code=2).stderr
    assert pathmill(*words, option, meant).stderr == ""
