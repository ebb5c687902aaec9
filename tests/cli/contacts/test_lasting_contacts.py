"""Intervals, stays, exposure and people's own limits, from the user's files to checked answers."""
import itertools
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

from support import (FORMAT_VERSION, contents, read_answers, read_paths, read_table, run_to_answers,
                     write_tables)


def text(name, rows):
    Path(name).write_text(rows.replace("|", "\n") + "\n")
    return name


def contacts_of(path):
    table = read_table(path, "contacts")
    return sorted(table.filter(["source", "target", "time", "end"]).itertuples(False, None))


def ask(pathmill, network, queries, *options):
    """Runs and verifies a batch."""
    run_to_answers(network, text("q.csv", queries), *options)
    pathmill("verify", network, "q.csv", "a.h5")
    return read_answers("a.h5")


VISITS = "source,target,start,end|a,b,0,10|b,c,14,20|c,d,20,30"


def test_an_interval_infects_at_any_of_its_moments(pathmill):
    pathmill("import", text("c.csv", VISITS), "--intervals", "-o", "n.h5")
    answers = ask(pathmill, "n.h5", "source,target,max_wait,depart_by|a,c,4,|a,c,3.9,|a,d,5.5,9.5|a,c,5,8.5")
    assert list(answers.status) == ["optimal", "none", "optimal", "none"]
    assert read_paths("a.h5", "depart")[::2] == [[10, 14], [9, 14.5, 20]]
    with h5py.File("n.h5") as file:
        assert file.attrs["format_version"] == FORMAT_VERSION


def test_an_open_end_is_kept_and_is_not_included(pathmill):
    pathmill("import", text("c.csv", VISITS), "--intervals", "--open-end", "-o", "n.h5")
    pathmill("import", "n.h5", "-o", "again.h5")
    answers = ask(pathmill, "again.h5", "source,target,max_wait|a,c,4|a,c,4.001|b,d,0|b,d,1")
    assert list(answers.status) == ["none", "optimal", "none", "optimal"]


def test_intervals_of_no_length_give_the_answers_of_instants(pathmill, contacts):
    table = read_table(contacts.network, "contacts")
    write_tables("n.h5", {"time_unit": "s"}, contacts={**table, "end": table.time})
    pathmill("run", "n.h5", *contacts.inputs[1:], "-o", "a.h5")
    assert contents("a.h5") == contacts.expected


@pytest.mark.parametrize("options, times", [([], [0, 20, 30]), (["--open-end"], [0, 20])])
def test_steps_include_the_end_unless_it_is_open(pathmill, options, times):
    pathmill("import", text("c.csv", "u,v,t,duration|1,2,0,30"), "--step", 20, *options, "-o", "n.h5")
    assert contacts_of("n.h5") == [(1, 2, time) for time in times]


@pytest.mark.parametrize("linger, open_end", itertools.product([0, 2], [False, True]))
def test_stays_give_the_moments_that_a_brute_force_finds(pathmill, linger, open_end):
    random = np.random.RandomState(linger + open_end)
    starts = random.randint(40, size=150)
    stays = pd.DataFrame({"person": random.randint(25, size=150), "place": random.choice(list("ABCD"), 150),
                          "start": starts, "end": starts + random.randint(6, size=150)})
    stays.to_csv("s.csv", index=False)
    options = ["--linger", linger] * bool(linger) + ["--open-end"] * open_end
    pathmill("import", "s.csv", "--stays", *options, "-o", "n.h5")

    def moments(start, end):
        return set(np.arange(start, end + (0 if open_end else 0.25), 0.5))

    expected = {(one.person, other.person, one.place, moment)
                for one, other in itertools.product(stays.itertuples(), repeat=2)
                if one.place == other.place and one.person != other.person
                for moment in moments(one.start, one.end + linger) & moments(other.start, other.end)}
    found = {(*ends, row.place, moment) for row in read_table("n.h5", "contacts").itertuples()
             for ends in [(row.source, row.target), (row.target, row.source)][:1 if linger else 2]
             for moment in moments(row.time, row.end)}
    assert found == expected


def test_stays_as_a_hospital_exports_them(pathmill):
    stays = text("s.csv", "Patient;Room;Site;Role;Admitted;Discharged"
                          "|p1;1;north;patient;01.03.2026 08:00;14.03.2026 10:00"
                          "|p2;1;north;nurse;03.03.2026 08:00;"
                          "|p3;2;south;patient;15.03.2026 08:00;16.03.2026 08:00")
    assert "1 stays have no end" in pathmill("import", stays, "--stays", "-o", "n.h5").stderr
    answers = ask(pathmill, "n.h5", "source,target,avoid|p1,p2,site = south|p1,p2,site = north"
                                    "|p1,p2,role = nurse|p1,p2,place = 1|p1,p3,|p1,p2,floor = 1")
    assert list(answers.reason) == ["none"] + 4 * ["unreachable"] + ["bad_value"]


def test_exposure_adds_up_for_each_pair_and_period(pathmill):
    rows = text("c.csv", "u,v,start,end|1,2,0,3|2,1,5,7|1,3,0,4|1,3,1,4|2,3,8,24|3,4,7,13")
    pathmill("import", rows, "--intervals", "--min-exposure", 5, "--per", 10, "-o", "n.h5")
    assert contacts_of("n.h5") == [(1, 2, 0, 3), (2, 1, 5, 7), (2, 3, 10, 20)]
    rows = text("c.csv", "u,v,t|1,2,0|2,1,20|1,3,0|1,3,0|1,4,86380|1,4,86400")
    pathmill("import", rows, "--time-unit", "s", "--step", "20s", "--min-exposure", "40s", "-o", "n.h5")
    assert contacts_of("n.h5") == [(1, 2, 0), (2, 1, 20)]
    pathmill("import", rows, "--time-unit", "s", "--time-zone", "+02:00", "--min-exposure", 2, "-o", "n.h5")
    assert contacts_of("n.h5") == [(1, 2, 0), (1, 4, 86380), (1, 4, 86400), (2, 1, 20)]


@pytest.mark.parametrize("rows, options, words", [
    (VISITS, ["--intervals", "--linger", 1], "--stays"),
    (VISITS, ["--intervals", "--step", 1], "leave it out"),
    (VISITS, ["--as-of", 9], "--stays"),
    (VISITS, ["--min-exposure", 50, "--per", 100], "keeps 0 of 3"),
    ("u,v,timestamp,duration|1,2,3,-1", [], "--ignore 'duration'"),
    ("u,v,date,duration|1,2,2026-03-01 08:00,15", [], "'15' has no unit"),
    ("u,v,date,rate|1,2,2026-03-01 08:00,0.1", [], "rate (per h)"),
    ("u,v,date,end_date|1,2,2026-03-01,2026-03-02", [], "--column end='end_date'"),
    ("u,v,date,direction|1,2,2026-03-01,in", [], "looks like a direction"),
    ("u,v,date,directed|1,2,2026-03-01,-1", [], "neither yes nor no"),
    ("u,v,date|1,2,2026-03-01 08:00", ["--min-exposure", "15min"], "--step"),
    ("u,v,timestamp|1,2,1772352000000", ["--time-unit", "s"], "beyond the year 9999"),
    ("u,v,timestamp|1,2,46082.354166667", [], "serial dates"),
    ("person,place,start,end|1,A,2026-03-01,46090", ["--stays"], "plain number among dates"),
    ("person,place,start,end|1,A,2026-03-01,", ["--stays", "--linger", 2], "--linger '2' has no unit"),
    ("person,place,start,end|1,A,2026-03-05,", ["--stays", "--as-of", "2026-03-04"], "later --as-of"),
    ("person,place,start,end|1,A,2026-03-05,", ["--stays", "--as-of", 46090], "--as-of '46090'"),
    ("person,place,start,end|1,ICU,0,5|2,icu,0,5", ["--stays"], "--ids"),
    ("person,place,start,end,immune|1,A,0,5,1", ["--stays"], "--vertices"),
    ("person,place,start,end,rate|1,A,0,5,0.1|2,A,0,5,0.2", ["--stays"], "differs between the stays"),
    (VISITS, ["--intervals", "--per", 1], "--min-exposure"),
    (VISITS, ["--intervals", "--min-exposure", 3, "--per", 2], "longer --per"),
    ("u,v,t|1,2,3", ["--contacts", "--open-end"], "contacts that last"),
    ("u,v,t|1,2,3", ["--intervals"], "'end' or 'duration'"),
    ("u,v,t,end|1,2,0.5,1e30", ["--intervals"], "too large"),
    ("person,place,start,end|1,A,5,4", ["--stays"], "ends before it starts"),
    ("person,place,start,end|1,,4,5", ["--stays"], "needs a place"),
    ("person,place,start,end" + "".join(f"|{person},A,0,1" for person in range(40_000)), ["--stays"],
     "the limit is"),
], ids=lambda value: str(value)[:30])
def test_what_cannot_be_meant_is_refused(pathmill, rows, options, words):
    assert words in pathmill("import", text("c.csv", rows), *options, "-o", "n.h5", code=2).stderr


DATED = "source,target,time|a,b,2026-03-01 15:00|b,c,2026-03-03 09:00"


@pytest.mark.parametrize("column, cell, reaches", [
    ("infected_by", "2026-03-01", True), ("infected_by", "2026-03-01 14:59", False),
    ("infected_from", "2026-03-01", True), ("infected_from", "2026-03-02", False),
    ("infectious_until", "2026-03-03", True), ("infectious_until", "2026-03-03 00:00", False),
    ("infectious_from", "2026-03-03 09:00", True), ("infectious_from", "2026-03-04", False),
    ("isolated_from", "2026-03-03 09:01", True), ("isolated_from", "2026-03-03 09:00", False),
    ("min_wait", "42h", True), ("min_wait", "2d", False), ("immune", "no", True), ("immune", "yes", False),
])
def test_a_persons_limit_is_stored_and_kept(pathmill, column, cell, reaches):
    people = text("v.csv", f"id,{column}|a,|b,{cell}|c,")
    pathmill("import", text("c.csv", DATED), "--vertices", people, "-o", "n.h5")
    assert list(ask(pathmill, "n.h5", "source,target|a,c").status) == ["optimal" if reaches else "none"]
    if not reaches:
        pathmill("run", "c.csv", "q.csv", "-o", "free.h5")
        assert "step" in pathmill("verify", "n.h5", "q.csv", "free.h5", code=1).stderr


@pytest.mark.parametrize("column, cell, words", [
    ("immune", "0.7", "neither yes nor no"),
    ("max_wait", "3", "has no unit"),
    ("isolated_from", "46083", "plain number among dates"),
    ("isolation_date", "2026-03-02", "--column isolated_from='isolation_date'"),
])
def test_a_persons_limit_with_no_one_meaning_is_refused(pathmill, column, cell, words):
    people = text("v.csv", f"id,{column}|b,{cell}")
    assert words in pathmill("import", text("c.csv", DATED), "--vertices", people, "-o", "n.h5",
                             code=2).stderr


@pytest.mark.parametrize("rows, options, status", [
    ("u,v,timestamp,duration|a,b,20,80|b,c,10,40", [], "optimal"),
    ("u,v,timestamp,duration|a,b,20,80|b,c,10,40", ["--ignore", "duration"], "none"),
    ("u,v,date,duration (h)|a,b,2026-03-01 09:00,1|b,c,2026-03-01 07:00,2", [], "optimal"),
    ("u,v,start,end|a,b,2026-03-02 15:00,2026-03-03|b,c,2026-03-01,2026-03-02", [], "optimal"),
    ("u,v,start,end|a,b,2026-03-02 15:00,2026-03-03|b,c,2026-03-01,2026-03-02", ["--open-end"], "none"),
    ("u,v,timestamp,directed|b,a,1,yes|b,c,2,yes", [], "none"),
    ("u,v,timestamp,directed|b,a,1,no|b,c,2,yes", [], "optimal"),
    ("u,v,timestamp,directed|b,a,1,no|c,b,2,yes", [], "none"),
    ("u,v,timestamp,directed|b,a,1,yes|c,b,2,yes", ["--undirected"], "optimal"),
    ("person,place,start,end|a,W,2026-03-01,2026-03-05|c,W,2026-03-05 08:00,2026-03-05", ["--stays"],
     "optimal"),
    ("person,place,start,end|a,W,2026-03-01,2026-03-05|c,W,2026-03-06,2026-03-07", ["--stays"], "none"),
    ("person,place,start,end|a,W,2026-03-01,2026-03-05|c,W,2026-03-05,", ["--stays", "--open-end"], "none"),
    ("person,place,start,end|a,ICU,0,5|c,Icu,0,5", ["--stays", "--ids", "loose"], "optimal"),
    ("person,place,start,end|a,ICU,0,5|c,Icu,0,5", ["--stays", "--ids", "exact"], "none"),
])
def test_what_a_table_says_is_applied(pathmill, rows, options, status):
    pathmill("import", text("c.csv", rows), *options, "-o", "n.h5")
    assert list(ask(pathmill, "n.h5", "source,target|a,c").status) == [status]


@pytest.mark.parametrize("other_end, status", [("2026-03-09", "optimal"), ("2026-03-09 12:00", "none")])
def test_midnights_of_a_date_type_are_days_if_no_cell_has_a_time(pathmill, other_end, status):
    stays = pd.DataFrame({"person": [1, 2], "place": 1, "start": ["2026-03-01 10:00", "2026-03-05 08:00"],
                          "end": ["2026-03-05", other_end]})
    stays.astype({"start": "datetime64[ns]", "end": "datetime64[ns]"}).to_hdf("s.h5", "stays", format="table")
    pathmill("import", "s.h5", "--stays", "-o", "n.h5")
    assert list(ask(pathmill, "n.h5", "source,target|1,2").status) == [status]


def test_whole_days_give_one_step_each_and_count_fully(pathmill):
    rows = text("c.csv", "u,v,start,end|1,2,1970-01-02,1970-01-04")
    pathmill("import", rows, "--step", "1d", "--time-unit", "d", "-o", "n.h5")
    assert contacts_of("n.h5") == [(1, 2, 1), (1, 2, 2), (1, 2, 3)]
    pathmill("import", rows, "--min-exposure", "1d", "-o", "n.h5")
    assert contacts_of("n.h5") == [(1, 2, 86400, 4 * 86400 - 0.001)]


@pytest.mark.parametrize("first, second", [("03-25", "04-01"), ("10-20", "10-27")])
def test_days_are_calendar_days_where_the_clocks_change(pathmill, first, second):
    rows = text("c.csv", f"u,v,date|a,b,2026-{first}|b,c,2026-{second}")
    people = text("v.csv", f"id,infected_from,infected_by|c,2026-{second},2026-{second}")
    pathmill("import", rows, "--vertices", people, "--time-zone", "Europe/Paris", "-o", "n.h5")
    pathmill("run", "n.h5", text("q.csv", "source,target,min_wait,max_wait|a,c,7d,7d"), "-o", "a.csv")
    assert list(pd.read_csv("a.csv").arrive) == [f"2026-{second} 00:00:00"]


def test_stays_without_an_end_last_until_as_of(pathmill):
    stays = text("s.csv", "person,place,start,end|a,W,2026-03-01,|b,W,2026-03-02,|c,X,2026-03-01,2026-03-08")
    cases = ["n.h5", text("l.csv", "id,onset|a,2026-03-10|b,2026-03-13"), "--incubation", "1d,3d", "-o",
             "out"]
    pathmill("import", stays, "--stays", "-o", "n.h5")
    assert "--as-of" in pathmill("trace", *cases, code=2).stderr
    pathmill("import", stays, "--stays", "--as-of", "2026-03-14", "-o", "n.h5")
    answers = ask(pathmill, "n.h5", "source,target,depart|a,b,2026-03-14 23:00|a,b,2026-03-15")
    assert list(answers.status) == ["optimal", "none"]
    pathmill("trace", *cases)


def test_one_nurses_role_is_not_taken_for_her_wards(pathmill):
    stays = text("s.csv", "person,place,start,end,role|a,W,0,9,|b,W,0,9,|n,W,0,9,nurse")
    pathmill("import", stays, "--stays", "-o", "n.h5")
    answers = ask(pathmill, "n.h5", "source,target|a,b|a,n", "--avoid", "role = nurse")
    assert list(answers.status) == ["optimal", "none"]


@pytest.mark.parametrize("test, depart, arrive", [
    ("time >= 2026-03-05", "03-03", "03-03 00:00:00"),
    ("time >= 2026-03-05", "03-05", None),
    ("time > 2026-03-05", "03-05 18:00", "03-05 18:00:00"),
    ("time < 2026-03-05", "03-01", "03-05 00:00:00"),
    ("time >= 2026-03-05 and time < 2026-03-07", "03-06", "03-07 00:00:00"),
    ("time = 2026-03-30", "03-30 06:00", None),
])
def test_avoid_cuts_a_part_out_of_a_contact(pathmill, test, depart, arrive):
    pathmill("import", text("c.csv", "u,v,start,end|a,b,2026-03-01 08:00,2026-03-30 08:00"), "-o", "n.h5")
    ask(pathmill, "n.h5", f"source,target,depart,avoid|a,b,2026-{depart},{test}")
    pathmill("export", "a.h5", "-o", "a.csv")
    assert list(pd.read_csv("a.csv").arrive.dropna()) == ([f"2026-{arrive}"] if arrive else [])


def test_a_name_of_both_contacts_and_people_says_which(pathmill):
    pathmill("import", text("c.csv", "id,u,v,date|5,7,8,2026-03-01"), "-o", "n.h5")
    tests = ["id = 7", "person.id = 7", "contact.id = 7", "contact.id = 5", "person.id = 5"]
    answers = ask(pathmill, "n.h5", "source,target,avoid" + "".join(f"|7,8,{test}" for test in tests))
    assert list(answers.status) == ["invalid", "none", "optimal", "none", "optimal"]


def test_a_case_without_contacts_is_named(pathmill):
    people = text("v.csv", "id,infected_by|a,|b,|c,|typo,2026-03-02")
    assert "'typo'" in pathmill("import", text("c.csv", DATED), "--vertices", people, "-o", "n.h5").stderr


def test_latent_and_infectious_also_hold_for_the_source(pathmill):
    pathmill("import", text("c.csv", "u,v,t|a,b,10|b,c,14"), "--contacts", "-o", "n.h5")
    rows = ["2,2,,", "5,9,,", "2,1,,", "2,2,,6", "2,2,,5", "2,2,,9", ",,4,0", "2,2,4,"]
    queries = "source,target,latent,infectious,max_wait,depart" + "".join(f"|a,c,{row}" for row in rows)
    answers = ask(pathmill, "n.h5", queries)
    assert list(answers.status) == "optimal none none optimal none none optimal invalid".split()
    # A row's own cell overrides a default that says the same in other words.
    answers = ask(pathmill, "n.h5", "source,target,max_wait|a,c,4|a,c,", "--infectious", 1)
    assert list(answers.status) == ["optimal", "none"]


@pytest.mark.parametrize("options", [[], ["--max-wait", "2h"], ["--max-wait", "6h", "--max-hops", 3]])
@pytest.mark.parametrize("end, length", [("source", 0), ("target", 1800)])
def test_size_counts_the_rows_of_reach(pathmill, contacts, options, end, length):
    table = read_table(contacts.network, "contacts")[::4]
    write_tables("n.h5", {"time_unit": "s"}, contacts={**table, "end": table.time + length})
    for kind in ("size", "reach"):
        pathmill("run", "n.h5", "--everyone", end, "--kind", kind, *options, "-o", f"{kind}.h5", "--strict")
        pathmill("verify", "n.h5", f"{kind}.h5")
    sizes, reached = read_answers("size.h5"), read_answers("reach.h5")
    assert list(sizes[end]) == sorted({*table.source, *table.target})
    assert list(sizes["size"]) == list((reached.status == "optimal").groupby(reached["query"]).sum())

    pathmill("run", "n.h5", "--everyone", end, "--kind", "size", *options, "--effort", 300, "-o", "short.h5")
    short = read_answers("short.h5")
    assert (short.lower_bound <= sizes["size"]).all() and (sizes["size"] <= short.upper_bound).all()
    assert (short["size"].isna() == (short.status == "undecided")).all() and short["size"].isna().any()


def test_fastest_without_a_target_lists_everyone_by_arrival(pathmill):
    pathmill("import", text("c.csv", "u,v,t|a,b,1|b,c,2|a,c,5|a,d,3|e,f,1"), "--contacts", "-o", "n.h5")
    answers = ask(pathmill, "n.h5", "source|a", "--kind", "fastest")
    assert list(zip(answers.target, answers.arrive, answers.hops)) == [("b", 1, 1), ("c", 2, 2), ("d", 3, 1)]
    assert list(ask(pathmill, "n.h5", "target|c", "--kind", "fastest").reason) == ["missing_value"]


def test_everyone_stands_for_the_queries(pathmill, contacts):
    assert "--everyone" in pathmill("run", contacts.network, "-o", "a.h5", code=2).stderr
    both = pathmill("run", *contacts.inputs, "--everyone", "source", "-o", "a.h5", code=2)
    assert "one of them" in both.stderr


def test_export_gives_the_moment_of_each_step(pathmill):
    pathmill("import", text("c.csv", VISITS), "--intervals", "-o", "n.h5")
    ask(pathmill, "n.h5", "source,target,max_wait|a,d,5")
    pathmill("export", "a.h5", "--network", "n.h5", "--steps", "-o", "steps.csv")
    assert list(pd.read_csv("steps.csv").depart) == [10, 15, 20]


@pytest.mark.parametrize("residents", [1, 2])
def test_long_stays_among_short_ones_cost_each_row_little(pathmill, residents):
    """Walks pass to and fro for ever, while a chain goes on for one wait with each resident."""
    visits = np.arange(residents, 3000)
    pd.DataFrame({"person": range(3000), "place": "hall", "start": np.r_[[0] * residents, 10 * visits],
                  "end": np.r_[[30_000] * residents, 10 * visits + 3]}).to_csv("s.csv", index=False)
    pd.DataFrame({"source": range(100, 200)}).to_csv("q.csv", index=False)
    pathmill("run", "s.csv", "q.csv", "--stays", "--kind", "size", "--max-wait", 50, "--effort", 30_000,
             "--strict", "-o", "a.csv")
    assert set(pd.read_csv("a.csv")["size"]) == {6 * residents}  # each resident, and five visitors for each
