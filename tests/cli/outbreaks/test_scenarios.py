"""Scenario studies: repeats, R0, drawn periods, interventions and baselines."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import contents, read_answers, read_paths, run_to_answers

DAYS = ["--contacts", "--time-unit", "d"]
WEEKS = [*DAYS, "--period", "7d", "--repeat", 6]
DISEASE = ["--kind", "outbreak", "--latent", "gamma:2d,1d", "--infectious", "lognormal:4d,1d", "--runs", 400]
SETTINGS = [
    "--detect-after",
    1,
    "--trace-back",
    3,
    "--quarantine",
    5,
    "--close-by",
    "class",
    "--close-for",
    4,
]
STUDY = """id,detect,trace_share,close_after
none,,,
isolate,0.5,,
trace,0.5,0.7,
close,0.5,,2
nobody,0,0.7,2
"""


def written(name, text):
    Path(name).write_text(text)
    return name


def week(lasts=False, count=2500):
    """Five days of 60 people in four classes, at times that add up exactly."""
    random = np.random.RandomState(1)
    source = random.randint(60, size=count)
    near = source // 15 * 15 + random.randint(15, size=count)
    target = np.where(random.rand(count) < 0.8, near, random.randint(60, size=count))
    table = pd.DataFrame({"source": source, "target": target, "time": random.randint(320, size=count) / 64})
    written("people.csv", "id,class\n" + "".join(f"{id},{'ABCD'[id // 15]}\n" for id in range(60)))
    return table.assign(end=table.time + random.randint(1, 9, size=count) / 64) if lasts else table


def write_week_and_copies(lasts, count=2500):
    table = week(lasts, count)
    table.to_csv("week.csv", index=False)
    times = [name for name in ("time", "end") if name in table]
    copies = [table.assign(**{name: table[name] + 7 * copy for name in times}) for copy in range(6)]
    pd.concat(copies).to_csv("copies.csv", index=False)
    return ["--vertices", "people.csv", *["--intervals"] * lasts]


@pytest.mark.plain_build
@pytest.mark.parametrize("lasts, contagion", [(False, 0.022), (False, 0.2), (True, 0.3), (True, 5)])
def test_repeats_give_the_answer_of_explicit_copies(pathmill, lasts, contagion):
    words = [
        *write_week_and_copies(lasts),
        *DISEASE,
        *SETTINGS,
        "--sources",
        2,
        "--avoid",
        "time >= 9 and time < 12",
    ]
    words += ["--rate" if lasts else "--probability", contagion, "--strict"]
    written("q.csv", STUDY)
    pathmill("run", "week.csv", "q.csv", *WEEKS, *words, "-o", "a.h5")
    pathmill("run", "copies.csv", "q.csv", *DAYS, *words, "-o", "b.h5")
    pd.testing.assert_frame_equal(read_answers("a.h5"), read_answers("b.h5"), rtol=1e-9)
    assert read_answers("a.h5")["size"][0] > 2
    pathmill("verify", "week.csv", "q.csv", "a.h5", *WEEKS, *words[:-1])


@pytest.mark.parametrize("lasts", [False, True])
def test_repeats_hold_for_the_exact_kinds_and_are_stored(pathmill, lasts):
    words = write_week_and_copies(lasts, 150)
    pathmill("import", "week.csv", *WEEKS, *words, "-o", "n.h5")
    rows = "".join(
        f"{one},{'' if kind in ('reach', 'size') else 59 - one},{kind}\n"
        for one in range(8)
        for kind in ("restless", "fastest", "reach", "size")
    )
    limits = [
        written("q.csv", "source,target,kind\n" + rows),
        "--depart",
        3,
        "--min-wait",
        2,
        "--max-wait",
        6,
        "--max-hops",
        4,
    ]
    pathmill("run", "n.h5", *limits, "--strict", "-o", "a.h5")
    pathmill("run", "copies.csv", *limits, *DAYS, *words, "-o", "b.h5")
    pd.testing.assert_frame_equal(read_answers("a.h5"), read_answers("b.h5"))
    assert read_answers("a.h5").arrive.max() > 14
    assert read_paths("a.h5", "row") == [[row % 150 for row in rows] for rows in read_paths("b.h5", "row")]
    pathmill("verify", "n.h5", limits[0], "a.h5", *limits[1:])


def test_a_trace_sees_the_repeats(pathmill):
    written("c.csv", "source,target,time\n1,2,3\n2,3,1\n")
    pathmill("trace", "c.csv", written("cases.csv", "id\n1\n3\n"), *WEEKS, "-o", "out")
    assert [1, 3] in pd.read_csv("out/links.csv")[["source", "target"]].values.tolist()


@pytest.mark.parametrize(
    "words, said",
    [
        (["--repeat", 2], "needs the time"),
        (["--period", 9], "add --repeat"),
        (["--period", 3, "--repeat", 2], "overlap"),
    ],
)
def test_repeats_that_cannot_be_meant_are_refused(pathmill, words, said):
    week().to_csv("week.csv", index=False)
    assert said in pathmill("import", "week.csv", *DAYS, *words, "-o", "n.h5", code=2).stderr


def test_an_outbreak_that_is_cut_short_says_so_first(pathmill):
    written("c.csv", "source,target,time\n1,2,0\n2,3,1\n3,4,9\n")
    words = [
        "c.csv",
        written("q.csv", "source\n1\n"),
        *DAYS,
        "--kind",
        "outbreak",
        "--probability",
        0.5,
        "--depart",
        0,
    ]
    words += ["--runs", 20_000, "--major-size", 2, "--incidence", "days.csv", "-o", "a.h5"]
    assert "lower bound" not in pathmill("run", *words, "--infectious", 2).stderr
    said = pathmill("run", *words, "--infectious", 8.5).stderr
    assert 0 < said.index("lower bound") < said.index("wrote 1 answer")
    answer, days = read_answers("a.h5").iloc[0], pd.read_csv("days.csv")
    assert [answer.ongoing, answer.major] == pytest.approx([0.25, 0.25], abs=0.012)
    assert days.day.tolist() == list(range(10)) and days.p95.tolist() == [1, 1] + [0] * 7 + [1]
    assert days["mean"].tolist() == pytest.approx([0.5, 0.25] + [0] * 7 + [0.125], abs=0.012)
    pathmill("report", "a.h5", "-o", "r.html")
    assert "lower bound" in Path("r.html").read_text().split('class="verdict')[1]
    assert "--time-unit" in pathmill("run", *words[:3], *words[5:], code=2).stderr


@pytest.mark.parametrize("lasts", [False, True])
def test_one_generation_has_the_size_of_r0(pathmill, lasts):
    words = write_week_and_copies(lasts)
    people = pd.read_csv("people.csv")
    people.assign(susceptibility=0.5 + people.id % 2, infectiousness=people.id % 3).to_csv(
        "people.csv", index=False
    )
    written("q.csv", 'sources,r0,infectious\n1,2,4\n1,0.5,"gamma:3d,2d"\n1,3,exponential:5\n1,4,\n1,50,4\n')
    words += ["--kind", "outbreak", "--latent", 1, "--max-hops", 1, "--runs", 50_000]
    assert "r0 of at most" in pathmill("run", "week.csv", "q.csv", *WEEKS, *words, "-o", "a.h5").stderr
    answers = read_answers("a.h5")
    assert answers.status.tolist() == ["estimated"] * 4 + ["invalid"]
    assert (abs(answers["size"][:4] - [2, 0.5, 3, 4]) < 4 * answers.size_error[:4]).all()
    assert {"rate", "probability"} & set(answers) == {"rate" if lasts else "probability"}


def test_a_misspelt_factor_is_refused(pathmill):
    words = [written("c.csv", "source,target,time\n1,2,0\n"), *DAYS, "-o", "n.h5", "--vertices"]
    for name in ("susceptibilty", "infectiousnes"):
        assert name in pathmill("import", *words, written("v.csv", f"id,{name}\n1,2\n"), code=2).stderr


def test_r0_is_solved_exactly_where_every_infection_is_alike(pathmill):
    written("c.csv", "source,target,time\n1,2,0\n1,2,1\n")
    pathmill(
        "run", "c.csv", written("q.csv", "source,r0\n1,0.75\n"), *DAYS, "--kind", "outbreak", "-o", "a.h5"
    )
    assert read_answers("a.h5").probability[0] == pytest.approx(0.5)


def test_the_high_school_has_the_r0_that_was_asked(pathmill, test_data):
    path = test_data / "sociopatterns" / "HighSchool2013_proximity_net.csv.gz"
    words = [
        "--columns",
        "time,source,target,_,_",
        "--contacts",
        "--time-unit",
        "s",
        "--period",
        "7d",
        "--repeat",
        4,
    ]
    words += [*DISEASE, "--r0", 2, "--max-hops", 1, "--runs", 300_000]
    pathmill("run", path, written("q.csv", "sources\n1\n"), *words, "-o", "a.h5")
    answer = read_answers("a.h5").iloc[0]
    assert answer["size"] == pytest.approx(2, abs=3 * answer.size_error)


def test_a_row_of_its_own_overrides_a_drawn_default_and_chains_take_none(pathmill):
    written("c.csv", "source,target,time\n1,2,3\n")
    written(
        "q.csv", "source,kind,infectious\n1,outbreak,\n1,outbreak,4\n1,outbreak,gamma:4\n1,size,\n1,size,4\n"
    )
    words = ["--infectious", "exponential:2", "--depart", 0, "--probability", 1, "--runs", 20_000]
    assert "only an outbreak" in run_to_answers("c.csv", "q.csv", *DAYS, *words).stderr
    sizes = read_answers("a.h5")["size"].tolist()
    assert sizes == pytest.approx([math.exp(-1.5), 1, np.nan, np.nan, 1], abs=0.012, nan_ok=True)


def test_a_cell_draws_as_the_option_does(pathmill):
    words = [written("c.csv", "source,target,time\n1,2,3\n"), "q.csv", *DAYS, "--kind", "outbreak"]
    words += ["--depart", 0, "--probability", 1, "--strict", "-o", "a.h5"]
    written("q.csv", "source\n1\n")
    pathmill("run", *words, "--infectious", "gamma:3d,12h")
    size = read_answers("a.h5")["size"][0]
    written("q.csv", 'source,infectious (h)\n1,"gamma:72,12"\n1,"gamma:3d,12h"\n1,72\n')
    pathmill("run", *words)
    assert 0.4 < size < 0.55 and read_answers("a.h5")["size"].tolist() == [size, size, 1]


def study_words():
    words = ["week.csv", written("q.csv", STUDY), *WEEKS, *write_week_and_copies(False), *DISEASE, *SETTINGS]
    return [*words, "--sources", 1, "--r0", 2.5, "--depart", 0, "--baseline", "none"]


def test_a_study_compares_its_rows_run_by_run(pathmill):
    pathmill("run", *study_words(), "--strict", "-o", "a.h5")
    rows = read_answers("a.h5").set_index("id")
    assert rows.probability.nunique() == 1
    assert rows.difference.tolist() == pytest.approx((rows["size"] - rows["size"]["none"]).tolist())
    assert rows.difference["trace"] < rows.difference["isolate"] < -4 * rows.difference_error["isolate"]
    assert rows.difference_error["isolate"] < 0.8 * math.hypot(*rows.size_error[["none", "isolate"]])
    assert (rows["size"]["nobody"], rows.size_error["nobody"]) == (
        rows["size"]["none"],
        rows.size_error["none"],
    )
    prices = rows[["isolated_days", "quarantined_days", "closed_days"]] > 0
    assert prices.values.tolist() == [[0, 0, 0], [1, 0, 0], [1, 1, 0], [1, 0, 1], [0, 0, 0]]
    pathmill("report", "a.h5", "-o", "r.html")
    page = Path("r.html").read_text()
    assert page.count('class="band"') == 10 and "Cases prevented against days lost" in page


def test_a_study_is_the_same_in_shards(pathmill):
    words = ["run", *study_words(), "--incidence"]
    pathmill(*words, "one.csv", "--threads", 1, "-o", "one.h5")
    for shard in range(3):
        pathmill(*words, "many.csv", "--threads", 3, "--portable", "--shard", f"{shard}/3", "-o", "many.h5")
    pathmill("merge", "many.h5.work", "--incidence", "many.csv", "-o", "many.h5")
    assert contents("many.h5") == contents("one.h5")
    assert Path("many.csv").read_text() == Path("one.csv").read_text()
    totals = pd.read_csv("one.csv").groupby("id", sort=False)["mean"].sum()
    assert totals.tolist() == pytest.approx(read_answers("one.h5")["size"].tolist())


def test_a_baseline_of_another_probability_shares_its_luck(pathmill):
    words = [*WEEKS, *write_week_and_copies(False), *DISEASE, "--sources", 1, "--max-hops", 1, "--runs", 4000]
    written("q.csv", "id,probability,baseline\n1,0.01,\n2,0.011,1\n")
    pathmill("run", "week.csv", "q.csv", *words, "--strict", "-o", "a.h5")
    row = read_answers("a.h5").iloc[1]
    assert 0 < row.difference_error < 0.4 * row.size_error and row.difference > 0


def test_a_scenario_that_cannot_be_meant_is_invalid(pathmill):
    rows = {
        "a,,1,,,,,,": "none",
        "b,3,1,,,,,,": "unused_value",
        "c,,,,,,,,": "missing_value",
        "d,,61,,,,,,": "bad_value",
        "e,,1,0.5,0.5,,,,": "missing_value",
        "f,,1,,0.5,3,,,": "missing_value",
        "g,,1,0.5,,,ward,1,": "bad_value",
        "h,,1,0.5,,,,,x": "bad_value",
        "i,,1,,,,,,c": "bad_value",
        "j,,1,,,,,,k": "bad_value",
        "k,,1,,,,,,j": "bad_value",
        "l,,1,0.5,,3,class,,a": "none",
    }
    header = "id,source,sources,detect,trace_share,quarantine,close_by,close_after,baseline\n"
    words = [*DAYS, *write_week_and_copies(False), *DISEASE, "--probability", 0.01]
    said = run_to_answers(
        "week.csv", written("q.csv", header + "\n".join(rows)), *words, "--close-for", 2
    ).stderr
    assert read_answers("a.h5").reason.tolist() == list(rows.values())
    assert "tracing needs quarantine" in said and "no column 'ward'" in said and "baseline 'x'" in said
    said = run_to_answers("week.csv", written("q.csv", "sources\n1\n"), *words, "--quarantine", 3).stderr
    assert "tracing needs detect and trace_share" in said


@pytest.mark.plain_build
def test_verify_has_a_simulator_of_its_own(pathmill):
    words = study_words()
    pathmill("run", *words, "--runs", 2000, "-o", "a.h5")
    verify = ["verify", *words[:2], "a.h5", *words[2:], "--runs", 2000]
    pathmill(*verify)
    assert "another simulator" in pathmill(*verify, "--r0", 1.8, code=1).stderr
    assert "simulating it again" in pathmill(*verify, "--seed", 1, code=1).stderr
