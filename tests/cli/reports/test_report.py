"""The page, as text and in a browser."""
import html
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import flip_a_byte, read_answers, tool, write_tables

HOSTILE = '<img src=x onerror="alert(1)">&amp;'


def text_of(page):
    body = re.sub(r"<style>.*?</style>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def report(pathmill, *words):
    pathmill("report", *words, "-o", "r.html")
    return Path("r.html").read_text()


def browse(*options):
    """Opens r.html in headless Chromium, and returns the page as it was parsed."""
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        f"--user-data-dir={Path('profile').resolve()}",
    ]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    return subprocess.run(
        [tool("chromium"), *flags, *options, "--dump-dom", Path("r.html").resolve().as_uri()],
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
    ).stdout


@pytest.fixture
def hostile(pathmill):
    """Ids and file names that would be markup, in every part of the page."""
    write_tables(
        "n.h5",
        edges={"source": [HOSTILE] * 2, "target": ["b"] * 2, "cost": [1, 2], "time": [2, 1]},
        contacts={"source": [HOSTILE, "b"], "target": ["b", "c"], "time": [1, 2]},
        vertices={"id": [HOSTILE, "b", "c"], "lon": [8, 8.1, 8.2], "lat": [47, 47.1, 47]},
    )
    write_tables(
        "q.h5",
        queries={
            "id": [HOSTILE] * 4,
            "source": [HOSTILE] * 4,
            "target": ["b", "", "c", "<img>"],
            "kind": ["front", "reach", "shortest", "shortest"],
        },
    )
    pathmill("run", "n.h5", "q.h5", "-o", "<img>.h5")
    return report(pathmill, "<img>.h5", "--network", "n.h5", "--against", "<img>.h5")


def test_ids_and_file_names_stay_text(hostile):
    assert "<img" not in hostile and "<script" not in hostile
    assert text_of(hostile).count(HOSTILE) >= 8 and "Since <img>.h5" in text_of(hostile)


def test_chromium_shows_every_part(hostile):
    page = browse("--screenshot=shot.png", "--window-size=1200,900")
    assert re.findall(r"<h2>(\w+)", page) == [
        "Outcomes",
        "Since",
        "Routes",
        "Pareto",
        "Outbreaks",
        "Chains",
        "The",
    ]
    assert "<img" not in page and HOSTILE in text_of(page)
    assert Path("shot.png").stat().st_size > 20_000  # a blank page has a quarter of that


def test_a_sound_run_on_roads(pathmill, roads):
    page = report(pathmill, roads.answers, "--network", roads.network)
    answers = read_answers(roads.answers)
    found = answers[answers.status == "optimal"]
    assert "Every query is settled" in page and f"300 queries {len(found):,} paths found" in text_of(page)
    assert page.count('<g class="route') == 30 and page.count('aria-label="cost against time"') == 5
    hops = np.quantile(found.drop_duplicates("query").hops, [0, 0.5, 0.95, 1], method="inverted_cdf")
    assert "least median 95% most " + " ".join(f"{value:.0f}" for value in hops) in text_of(page)
    assert all(kernel in page for kernel in answers.kernel) and not re.search(r"\b(nan|inf)\b", page)
    assert "A map needs --network" in report(pathmill, roads.answers)


def test_outbreaks_and_chains(pathmill, contacts):
    text = text_of(report(pathmill, contacts.answers))
    reached = read_answers(contacts.answers).query("kind == 'reach' and status == 'optimal'").groupby("query")
    largest = reached.size().idxmax()
    assert f"query {largest} reached from {reached.source.first()[largest]} {reached.size().max()} " in text
    assert "time since the first contact" in text and "Routes" not in text


def test_rows_that_need_attention(pathmill, roads):
    Path("q.csv").write_text("id,source,target\nhard,0,1400\n" + "lost,0,nowhere\n" * 20)
    pathmill("run", roads.network, "q.csv", "-o", "a.h5", "--effort", 5)
    text = text_of(report(pathmill, "a.h5"))
    assert (
        "21 of 21 rows need attention" in text
        and "raise --effort" in text
        and "hard (query 0) : 0 → 1400" in text
    )
    assert "(unknown_target), 20 rows" in text and "and 12 more" in text


@pytest.mark.parametrize("has_ids", [False, True])
def test_against_matches_rows_in_any_order(pathmill, has_ids):
    for name, costs, targets in [
        ("old", [10, 10, 10, 10, 10], [1, 2, 3, 4, 1]),
        ("new", [10, 11, 5, np.inf, 10], [5, 4, 3, 2, 1]),
    ]:
        write_tables(
            "n.h5", edges={"source": [0] * 5, "target": [1, 2, 3, 4, 5], "cost": costs, "time": [1] * 5}
        )
        ids = {"id": [f"to-{target}" for target in targets]} if has_ids else {}
        write_tables("q.h5", queries={"source": [0] * 5, "target": targets, **ids})
        pathmill("run", "n.h5", "q.h5", "-o", f"{name}.h5")
    text = text_of(report(pathmill, "new.h5", "--against", "old.h5"))
    assert "3 rows changed and 1 did not; 1 new, 1 gone" in text and "optimal none 1 " in text
    assert re.search(r"0 → 3 10 5 −50% .* 0 → 2 10 11 \+10% 1 rose and 1 fell", text)


def test_a_million_answers_make_a_small_page_that_fetches_nothing(pathmill):
    pathmill("generate", "roads", "--vertices", 5000, "-o", "n.h5")
    sources = np.arange(1_050_000) % 4000
    write_tables(
        "q.h5", queries={"source": sources, "target": np.where(sources % 9 == 0, sources + 1, -sources)}
    )
    pathmill("run", "n.h5", "q.h5", "-o", "a.h5")
    page = report(pathmill, "a.h5", "--network", "n.h5")
    assert len(page) < 300_000 and "1,050,000 queries" in text_of(page)
    assert re.findall(r'(?:href=|src=|url\(|@import)"?(.{0,14})', page) == ["data:image/png"]


def test_an_empty_batch_and_refusals(pathmill, roads):
    Path("q.csv").write_text("source,target\n")
    pathmill("run", roads.network, "q.csv", "-o", "a.h5")
    assert "no queries" in report(pathmill, "a.h5", "--network", roads.network, "--against", roads.answers)
    assert ".html" in pathmill("report", "a.h5", "-o", "r.pdf", code=2).stderr
    flip_a_byte(shutil.copy(roads.answers, "damaged.h5"), "answers/time")
    assert "damaged" in pathmill("report", "damaged.h5", "-o", "d.html", code=2).stderr
    assert not Path("d.html").exists()
