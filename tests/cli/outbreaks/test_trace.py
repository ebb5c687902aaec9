"""`pathmill trace`, and the reports on contacts."""

import html
import re
from pathlib import Path

import pandas as pd
import pytest
from support import read_answers

STAYS = """person,place,start,end
=a,1,2026-03-01 08:00,2026-03-02 08:00
<b>,1,2026-03-02 06:00,2026-03-02 12:00
<b>,2,2026-03-04 23:00,2026-03-05 12:00
c,2,2026-03-04 08:00,2026-03-06 08:00
d,3,2026-03-01 08:00,2026-03-09 08:00
"""


def text_of(path):
    body = re.sub(r"<style>.*?</style>", "", Path(path).read_text(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


@pytest.fixture
def ward(pathmill):
    Path("stays.csv").write_text(STAYS)
    Path("cases.csv").write_text("Case;First symptoms\n=a;02.03.2026\nc;05.03.2026\nd;\nz;06.03.2026\n")
    pathmill("import", "stays.csv", "--stays", "-o", "n.h5")
    return ["trace", "n.h5", "cases.csv", "--column", "onset=First symptoms", "-o", "out/march"]


def test_a_chain_passes_through_somebody_who_is_no_case(pathmill, ward):
    message = pathmill(*ward, "--incubation", "1d,2d", "--infectious-before", "1d", "--max-wait", "3d").stderr
    assert "not in the contact data" in message and "'z'" in message
    links = pd.read_csv("out/march/links.csv")
    assert list(links) == ["source", "target", "status", "hops", "depart", "arrive"]
    assert links[["source", "target", "status", "hops", "arrive"]].values.tolist() == [
        ["'=a", "c", "optimal", 2, "2026-03-04 23:00:00"]
    ]
    assert Path("out/march/origins.csv").read_text().splitlines() == [
        "id,cases,cases_at_most,is_case,index_probability", "'=a,1,1,1,1", "<b>,1,1,0,0"]
    assert "<b>," not in Path("out/march/report.html").read_text()
    page = text_of("out/march/report.html")
    for words in (
        "1 of 4 cases could have been infected by another case",
        "does not mean that it is likely",
        "=a → <b> → c",
        "z 6 Mar 2026 not in the contact data",
        "d no chain from a case",
        "between 1 day and 2 days before its onset",
        "until 3 days after catching it",
        "It leaves out 1 case without an onset",
    ):
        assert words in page
    pathmill(*ward, "--incubation", "1d,2d", "--strict", code=3)


@pytest.mark.parametrize(
    "limit",
    [
        ["--max-wait", "2d"],
        ["--max-hops", 1],
        ["--avoid", "place = 2"],
        ["--incubation", "2d,3d"],
        ["--arrive-by", "2026-03-04 12:00"],
    ],
)
def test_each_limit_breaks_that_chain(pathmill, ward, limit):
    pathmill(*ward, "--infectious-before", "1d", *limit)
    assert pd.read_csv("out/march/links.csv").empty
    assert "No chain of contacts leads from one case to another" in text_of("out/march/report.html")


@pytest.mark.parametrize(
    "words, said",
    [
        (["--avoid", "room = 2"], "no column 'room'"),
        (["--incubation", "3d"], "--incubation"),
        (["--latent", "1d", "--min-wait", "1d"], "both given"),
        (["-o", "cases.csv"], "trace writes a folder"),
    ],
)
def test_a_mistake_is_refused_and_writes_nothing(pathmill, ward, words, said):
    assert said in pathmill(*(ward[:-2] if "-o" in words else ward), "--infectious-before", "1d", *words,
                            code=2).stderr
    assert not Path("out").exists()


def test_the_files_agree_with_reach_for_any_threads(pathmill, contacts):
    cases = list(range(0, 150, 3))
    pd.DataFrame({"id": cases}).to_csv("cases.csv", index=False)
    limits = ["--max-wait", "2h", "--max-hops", 3]
    for threads in (1, 3):
        pathmill(
            "trace", contacts.network, "cases.csv", *limits, "--threads", threads, "-o", threads, "--strict"
        )
    assert all(
        Path("1", name).read_text() == Path("3", name).read_text() for name in ("links.csv", "origins.csv")
    )
    pathmill("run", contacts.network, "--everyone", "source", *limits, "-o", "reach.h5", "--strict")
    reach = read_answers("reach.h5").query("status == 'optimal' and target in @cases")
    columns = ["source", "target", "hops"]
    assert sorted(pd.read_csv("1/links.csv")[columns].values.tolist()) == sorted(
        reach.query("source in @cases")[columns].values.tolist()
    )
    origins = pd.read_csv("1/origins.csv", index_col="id").cases
    assert (
        origins.is_monotonic_decreasing
        and origins[origins > 0].to_dict() == reach.source.value_counts().to_dict()
    )


def test_an_undecided_pair_is_not_called_unexplained(pathmill, contacts):
    Path("cases.csv").write_text("id\n" + "".join(f"{case}\n" for case in range(10)))
    pathmill(
        "trace",
        contacts.network,
        "cases.csv",
        "--max-wait",
        "6h",
        "--effort",
        1,
        "--strict",
        "-o",
        "out",
        code=3,
    )
    links = pd.read_csv("out/links.csv")
    assert set(links.status) == {"undecided"} and set(links.target) == set(range(10))
    assert "0 with none among the cases" in text_of("out/report.html")


@pytest.mark.parametrize("kind", ["reach", "size", "fastest", "outbreak"])
def test_a_report_on_contacts_says_nothing_of_roads(pathmill, contacts, kind):
    for name, wait in (("a.h5", "2h"), ("b.h5", "1h")):
        pathmill(
            "run",
            contacts.network,
            "--everyone",
            "source",
            "--kind",
            kind,
            "--max-wait",
            wait,
            "--max-hops",
            2,
            *(["--probability", 0.3, "--runs", 50] if kind == "outbreak" else []),
            "-o",
            name,
        )
    pathmill("report", "a.h5", "--against", "b.h5", "-o", "r.html")
    page = text_of("r.html")
    assert "Greatest changes" in page
    assert not re.findall(r"(?i)\b(?:routes?|roads?|maps?|costs?|paths?|edges?|fronts?)\b", page)


def test_a_report_sets_scenarios_side_by_side(pathmill, ward):
    Path("q.csv").write_text("id,source,avoid\nas it was,=a,\nroom <2> shut,=a,place = 2\n")
    pathmill("run", "n.h5", "q.csv", "--kind", "outbreak", "--rate", 1, "-o", "a.h5")
    pathmill("report", "a.h5", "-o", "r.html")
    page = text_of("r.html")
    assert "as it was =a ≥ 2 2 2 0% 100% 100% 1,000 room <2> shut =a ≥ 1 −50% 1 1 0% 100% 100% 1,000" in page
    assert "most at risk infected in <b> 100% c 100%" in page
