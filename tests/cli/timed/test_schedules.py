"""Timed queries from the command line."""
import heapq
import re
import shlex
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

from support import contents, read_answers, read_paths, read_table, write_tables

MANUAL = Path(__file__).parents[3] / "docs/internals/timed.md"
HOUR, DAY = 3600, 86400


@pytest.fixture
def example(pathmill):
    """Writes the files of the manual's worked example, and runs its commands."""
    text = MANUAL.read_text()
    for name, table in re.findall(r"`(\w+\.csv)`[^`]*```csv\n(.*?)```", text, re.S):
        Path(name).write_text(table)
    for command in re.search(r"```sh\n(.*?)```", text, re.S)[1].splitlines():
        pathmill(*shlex.split(command)[1:])
    return text


def test_the_manual_shows_the_answers_to_its_example(example):
    shown = re.findall(r"^\|[ \d:]*\| `(optimal|none)` \| ?(\d*) \| ?([\d:]*) \|", example, re.M)
    answers = pd.read_csv("answers.csv", dtype=str, keep_default_na=False)
    assert [(row.status, row.cost, row.arrive[:5]) for row in answers.itertuples()] == shown
    assert (answers.reason[2], answers.least_time[2]) == ("too_late", "110")


@pytest.mark.parametrize("kernel", ["window-search", "two-step"])
def test_a_wait_shows_in_the_path_and_verify_holds_it_to_the_toll(pathmill, example, kernel):
    pathmill("run", "network.h5", "trips.csv", "-o", "a.h5", "--kernel", kernel)
    assert list(read_answers("a.h5").kernel) == [kernel] * 3 + ["timed-dijkstra"]
    assert read_paths("a.h5", "depart") == [[360, 510], [360, 430], [], [360, 430]]
    pathmill("verify", "network.h5", "trips.csv", "a.h5")
    with h5py.File("a.h5", "r+") as file:
        file["paths/depart"][1] = 509
    result = pathmill("verify", "network.h5", "trips.csv", "a.h5", code=1)
    assert "costs 50" in result.stdout + result.stderr


def test_dates_come_back_as_dates_and_windows_cross_midnight(pathmill, example):
    header = "source,target,depart,arrive_by\n"
    Path("dates.csv").write_text(header + "depot,port,2026-03-02 06:00,2026-03-02 09:30\n")
    pathmill("run", "network.h5", "dates.csv", "-o", "dates-out.csv")
    answer = pd.read_csv("dates-out.csv").iloc[0]
    assert (answer.cost, pd.Timestamp(answer.arrive)) == (25, pd.Timestamp("2026-03-02 09:10"))
    Path("night.csv").write_text(header + "depot,port,23:30,02:00\n")
    pathmill("run", "network.h5", "night.csv", "-o", "night-out.csv")
    answer = pd.read_csv("night-out.csv").iloc[0]
    assert (answer.cost, answer.time, answer.arrive[:5]) == (25, 110, "25:20")


def test_with_constant_profiles_window_equals_budget(pathmill):
    random, rows = np.random.default_rng(1), 1500
    source = np.arange(rows) % 300
    edges = {"source": source, "target": (source + random.integers(-9, 10, rows)) % 300}
    cost, time, toll, factor = (random.integers(0, top, rows) for top in (20, 20, 9, 4))
    own = {"profile": np.arange(rows), "at": np.zeros(rows)}
    write_tables("plain.h5", edges={**edges, "cost": cost + toll, "time": time * factor})
    write_tables("timed.h5", cost_profiles={**own, "toll": toll}, time_profiles={**own, "factor": factor},
                 edges={**edges, "cost": cost, "time": time, "cost_profile": own["profile"],
                        "time_profile": own["profile"]})
    write_tables("q.h5", queries=dict(zip(["source", "target", "budget"], random.integers(0, 300, (3, 400)))))
    pathmill("run", "plain.h5", "q.h5", "-o", "budget.h5")
    pathmill("run", "timed.h5", "q.h5", "-o", "window.h5", "--depart", 7)
    assert "no effect" in pathmill("run", "plain.h5", "q.h5", "-o", "idle.h5", "--depart", 7).stderr
    columns = ["status", "reason", "cost", "time", "least_time"]
    budget = read_answers("budget.h5")[columns]
    assert set(budget.status) == {"optimal", "none"}
    for name in ("window.h5", "idle.h5"):
        assert set(read_answers(name).kernel) == {"window-search"}
        pd.testing.assert_frame_equal(read_answers(name)[columns], budget)


@pytest.mark.parametrize("style", ["rush", "jagged"])
def test_schedules_do_not_depend_on_the_threads(pathmill, style):
    pathmill("generate", "roads", "--vertices", 4000, "--profiles", style, "-o", "n.h5")
    random = np.random.default_rng(2)
    source, target = random.integers(1, 3500, (2, 300))
    write_tables("q.h5", queries={"source": source, "target": target, "depart": random.integers(0, DAY, 300),
                                  "slack": random.uniform(0, 0.4, 300)})
    for threads in (1, 3):
        pathmill("run", "n.h5", "q.h5", "-o", f"{threads}.h5", "--threads", threads, "--strict")
    assert contents("1.h5") == contents("3.h5")
    pathmill("verify", "n.h5", "q.h5", "1.h5")


def earliest_arrivals(leaving, source, depart):
    """Dijkstra's algorithm; `leaving` lists each vertex's edges as (head, 25 hourly travel times)."""
    arrivals, queue = {}, [(depart, source)]
    while queue:
        now, vertex = heapq.heappop(queue)
        if vertex in arrivals:
            continue
        arrivals[vertex] = now
        hour, share = int(now % DAY // HOUR), now % HOUR / HOUR
        for head, times in leaving.get(vertex, []):
            heapq.heappush(queue, (now + times[hour] * (1 - share) + times[hour + 1] * share, head))
    return arrivals


def test_earliest_arrivals_in_manhattan_match_a_plain_dijkstra(pathmill, test_data):
    edges = pd.read_csv(test_data / "manhattan" / "edges.csv", names=["id", "source", "target"])
    week = pd.read_csv(test_data / "manhattan" / "week.csv", header=None, index_col=0)
    hourly = week.loc[edges.id].to_numpy()
    rows = np.arange(len(edges))
    write_tables("n.h5", {"period": DAY},
                 edges={"source": edges.source, "target": edges.target, "time": np.ones(len(rows)),
                        "time_profile": rows},
                 time_profiles={"profile": rows.repeat(24), "at": np.tile(np.arange(24) * HOUR, len(rows)),
                                "factor": hourly.ravel()})
    leaving = {}
    for edge, times in zip(edges.itertuples(), hourly.tolist()):
        leaving.setdefault(edge.source, []).append((edge.target, times + times[:1]))
    random, queries = np.random.default_rng(3), []
    for group in range(60):
        source, depart = int(random.choice(edges.source)), DAY - 200 - group * 1433
        arrivals = earliest_arrivals(leaving, source, depart)
        targets = random.choice(edges.target, 200 if group % 10 == 0 else 10)
        queries += [(source, target, depart, arrivals.get(target, np.nan)) for target in targets]
    table = pd.DataFrame(queries, columns=["source", "target", "depart", "expected"])
    write_tables("q.h5", queries=dict(table.drop(columns="expected")))
    pathmill("prepare", "n.h5", "-o", "index.h5")
    for name, options in (("plain.h5", []), ("indexed.h5", ["--index", "index.h5"])):
        pathmill("run", "n.h5", "q.h5", "-o", name, *options)
        np.testing.assert_allclose(read_answers(name).arrive, table.expected, rtol=0, atol=1e-6)
        pathmill("verify", "n.h5", "q.h5", name)


def test_a_long_batch_of_lone_trips_answers_as_its_parts_do(pathmill):
    pathmill("generate", "roads", "--vertices", 400, "--profiles", "rush", "-o", "n.h5")
    pathmill("prepare", "n.h5", "-o", "n.index")
    random, count = np.random.default_rng(1), 2100
    source, target = random.choice(read_table("n.h5", "vertices").id, (2, count))
    trips = pd.DataFrame({"source": source, "target": target, "depart": random.integers(86400, size=count)})
    trips["arrive_by"] = trips.depart.where(trips.index % 3 == 0)
    trips["depart"] = trips.depart.where(trips.arrive_by.isna())
    times = []
    for part in (trips, trips[:1000], trips[1000:]):
        part.to_csv("q.csv", index=False)
        pathmill("run", "n.h5", "q.csv", "--index", "n.index", "-o", "a.h5", "--strict")
        times.append(read_answers("a.h5")[["depart", "arrive"]].to_numpy())
    np.testing.assert_allclose(times[0], np.concatenate(times[1:]), rtol=1e-9)
