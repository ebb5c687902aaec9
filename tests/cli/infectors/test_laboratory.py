"""The files of the ranking, and what tests, genomes and groups do to them."""

from pathlib import Path

import pandas as pd
import pytest

STAYS = """person,place,start,end
a,bay 1,2026-03-01 08:00,2026-03-05 08:00
b,bay 1,2026-03-01 08:00,2026-03-05 08:00
c,bay 1,2026-03-03 08:00,2026-03-05 08:00
n,bay 1,2026-03-03 08:00,2026-03-03 20:00
n,bay 2,2026-03-06 08:00,2026-03-06 20:00
d,bay 2,2026-03-01 08:00,2026-03-20 08:00
"""
CASES = "id,onset,cluster\na,2026-03-02,x\nb,2026-03-02,y\nc,2026-03-06,x\nd,2026-03-08,\nz,2026-03-04,\n"
PERIODS = ["--incubation", "1d,3d", "--infectious-before", "1d", "--infectious-after", "3d"]


@pytest.fixture
def trace(pathmill):
    Path("stays.csv").write_text(STAYS)
    Path("cases.csv").write_text(CASES)

    def run(*words, cases=("cases.csv",), code=0, **files):
        for name, text in files.items():
            Path(f"{name}.csv").write_text(text.replace("|", "\n") + "\n")
            words += (f"--{name}", f"{name}.csv")
        periods = PERIODS[2:] if "--incubation" in words else PERIODS
        return pathmill(
            "trace", "stays.csv", *cases, "--stays", *periods, "--draws", 600, *words, "-o", "out", code=code
        ).stderr

    return run


def sources(case):
    rows = pd.read_csv("out/infectors.csv").query("case == @case")
    return dict(zip(rows.source.fillna(rows.origin), rows.probability))


def links():
    return {source + target for source, target in pd.read_csv("out/links.csv")[["source", "target"]].values}


def test_the_files_of_a_ranking(trace, pathmill):
    trace("--rate", "0.5/d", "--reported", "60%", "--importation", "0.001/d")
    rows = pd.read_csv("out/infectors.csv")
    assert list(rows) == ["case", "source", "origin", "probability", "place", "exposure"]
    for _, own in rows.groupby("case"):
        assert own.probability.sum() == pytest.approx(1) and own.probability.is_monotonic_decreasing
    assert (rows.source.isna() == (rows.origin != "case")).all()
    assert sources("z") == {"outside": 1} and sources("d")["unreported"] > 0.8
    assert sources("c")["a"] == pytest.approx(sources("c")["b"], abs=0.1)
    assert rows.query("case == 'c' and source == 'a'")[["place", "exposure"]].values.tolist() == [
        ["bay 1", 2 * 86400]
    ]
    origins = pd.read_csv("out/origins.csv", index_col="id")
    assert list(origins) == ["cases", "cases_at_most", "is_case", "index_probability"]
    assert (
        origins.index_probability.is_monotonic_decreasing
        and origins.index_probability.sum() == pytest.approx(1)
    )
    assert set(origins.index[:2]) == {"a", "b"} and origins.is_case.n == 0
    assert Path("out/fitted.csv").read_text().splitlines()[1] == "rate,0.5,0.5,0.5,/d,given"
    page = Path("out/report.html").read_text()
    assert (
        page.index("The likeliest tree")
        < page.index("What is possible")
        < page.index("What a probability rests on")
    )
    pathmill("trace", "stays.csv", "cases.csv", "--stays", *PERIODS[2:], "-o", "out")
    assert sorted(path.name for path in Path("out").iterdir()) == ["links.csv", "origins.csv", "report.html"]


def test_few_cases_cannot_tell_the_reported_share(trace):
    trace()
    assert pd.read_csv("out/fitted.csv", index_col="name").basis.reported == "vague"
    assert "the data cannot tell" in Path("out/report.html").read_text()


def test_threads_shards_and_links_leave_the_ranking_alone(trace, pathmill):
    trace("--threads", 1)
    expected = {name: Path("out", name).read_text() for name in ("infectors.csv", "fitted.csv")}
    trace("--threads", 3, "--no-links")
    assert not Path("out/links.csv").exists() and pd.read_csv("out/origins.csv").cases.isna().all()
    assert "no case is a possible source" not in Path("out/report.html").read_text()
    assert expected == {name: Path("out", name).read_text() for name in expected}
    for shard in ("0/2", "1/2"):
        trace("--shard", shard)
    pathmill("merge", "out.work", "-o", "merged")
    assert expected == {name: Path("merged", name).read_text() for name in expected}


@pytest.mark.parametrize("limit", [["--avoid", "place = 'bay 2'"], ["--arrive-by", "2026-03-05"]])
def test_a_limit_binds_the_unreported_too(trace, limit):
    trace(*limit)
    assert sources("d") == {"outside": 1}


def test_a_short_wait_leaves_the_nurse_only_an_infection_from_outside(trace):
    trace("--max-wait", "1d")
    assert sources("d")["outside"] > 0.9


def test_a_negative_test_clears_somebody_who_is_no_case(trace):
    trace(tests="id,date,result|n,2026-03-05,negative|q,2026-03-05,negative|d,2026-03-05,pending")
    assert "ad" in links()
    trace(tests="id,date,result|n,2026-03-08,Not detected")
    assert "ad" not in links() and sources("d").get("unreported", 0) < 0.5


def test_a_first_positive_makes_a_case_and_a_negative_bounds_it(trace):
    tests = "Patient ID,Swab date,Result|c,2026-03-12,pos|a,2026-03-03,pos|c,2026-03-09,pos|c,2026-03-15,neg"
    trace("--test-delay", "0,3d", cases=(), tests=tests)
    assert links() == {"ac"} and sources("c")["a"] > 0
    trace("--test-delay", "0,3d", cases=(), tests=tests + "|c,2026-03-08 12:00,neg")
    assert links() == set() and "a" not in sources("c")


def test_a_listed_onset_outweighs_a_later_negative(trace):
    trace()
    expected = Path("out/infectors.csv").read_text()
    assert "left out 1 negative test after" in trace(tests="id,date,result|a,2026-03-15,negative")
    assert Path("out/infectors.csv").read_text() == expected


def test_only_cases_that_agree_are_linked(trace):
    trace("--same", "cluster")
    assert "b" not in sources("c") and {"ac", "ad", "bd"} <= links() and not {"ab", "ba", "bc"} & links()


def test_every_form_of_the_distances_gives_one_result(trace):
    results = set()
    for snps in (
        "one,two,snps|a,b,20|a,c,21|c,b,0",
        "a,b,20|a,c,21|b,c,0|c,b,0",
        "snps,sample2,note,sample1|20,a,,b|21,a,,c|0,b,,c",
        ",a,b,c|a,0,20,21|b,20,0,0|c,21,0,0",
        ",a,b,c,|a,0,20,21,|b,20,0,0,|c,21,0,0,",
        "snp-dists 0.8\ta\tb\tc|a\t0\t\t|b\t20\t0\t|c\t21\t0\t0",
    ):
        trace(snps=snps)
        results.add(Path("out/infectors.csv").read_text())
    assert len(results) == 1 and sources("c")["b"] > 0.5 and sources("c").get("a", 0) < 0.05


@pytest.mark.parametrize(
    "snps",
    [
        ",1,2,3|1,0,20,21|2,20,0,0|3,21,0,0",
        "id,1,2,3|1,0,20,21|2,20,0,0|3,21,0,0",
        "1,2,20|1,3,21|2,3,0",
        ",1,3|1,0,21|3,21,0",
    ],
)
def test_ids_that_are_numbers_are_not_taken_for_distances(trace, snps):
    Path("stays.csv").write_text(
        STAYS.replace("\na,", "\n1,").replace("\nb,", "\n2,").replace("\nc,", "\n3,")
    )
    Path("cases.csv").write_text("id,onset\n1,2026-03-02\n2,2026-03-02\n3,2026-03-06\n")
    trace("--snp-mean", 1, snps=snps)
    assert sources(3).get(1, 0) < sources(3)[2] / 20


@pytest.mark.parametrize(
    "words, files, said",
    [
        (
            [],
            {"tests": "id,date,result|a,2026-03-03,pos|b,2026-03-03,maybe"},
            ["tests.csv", "3", "'maybe' is no result"],
        ),
        ([], {"tests": "id,date,result|a,,pos|b,2026-03-03,pos"}, ["tests.csv", "needs its date"]),
        ([], {"tests": "id,date,result|A,2026-03-03,pos"}, ["tests.csv", "--ids"]),
        ([], {"snps": "one,two,snps|a,b,1|a,n,2"}, ["snps.csv", "3", "'n' is no case"]),
        ([], {"snps": ",a,b,q|a,0,1,2|b,1,0,2|q,2,2,0"}, ["snps.csv", "column 4", "'q' is no case"]),
        ([], {"snps": "one,two,snps|a,b,1|b,a,2"}, ["snps.csv", "one distance for each pair"]),
        ([], {"snps": "one,two,snps|a,b,-1"}, ["snps.csv", "number of SNPs"]),
        (["--incubation", "weibull:3d,1d"], {}, ["gamma:MEAN,SD"]),
        (["--incubation", "gamma:3,1"], {}, ["has no unit"]),
        (["--rate", "0.1"], {}, ["has no unit"]),
        (["--probability", "0.1"], {}, ["give --rate"]),
        (["--reported", "0"], {}, ["above 0"]),
        (["--same", "strain"], {}, ["--same 'strain'"]),
        (["--snp-mean", "1"], {}, ["needs --snps"]),
    ],
)
def test_bad_evidence_is_refused_with_its_place(trace, words, files, said):
    message = trace(*words, code=2, **files)
    assert all(part in message for part in said), message
    assert not Path("out").exists()
