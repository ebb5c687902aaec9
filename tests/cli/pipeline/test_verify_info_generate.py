"""The commands around a run."""
import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from support import read_answers, read_table


@pytest.mark.parametrize("workload", ["roads", "contacts"])
@pytest.mark.parametrize("column, change", [
    (None, 0), ("answers/cost", 1), ("answers/time", 1), ("answers/hops", 1), ("answers/source", 1),
    ("answers/query", 1), ("answers/status", 2), ("answers/status", 4), ("paths/row", 10**7),
    ("paths/row", -10**7), ("paths/vertex", 1), ("paths/vertex", 10**7),
])
def test_verify_finds_a_changed_cell(pathmill, request, workload, column, change):
    batch = request.getfixturevalue(workload)
    shutil.copy(batch.answers, "a.h5")
    if column is None:
        assert "verified" in pathmill("verify", *batch.inputs, "a.h5").stderr
        return
    with h5py.File("a.h5", "r+") as file:
        row = np.flatnonzero(file["answers/hops"][:] > 1)[0]
        cell = file["paths/offset"][row] if column.startswith("paths") else row
        file[column][cell] = int(change) + file[column][cell]
    assert "query " in pathmill("verify", *batch.inputs, "a.h5", code=1).stderr


def test_verify_knows_the_defaults_of_the_run(pathmill, roads):
    Path("q.csv").write_text("source,target\n0,1000\n")
    pathmill("run", roads.network, "q.csv", "--depart", "08:00", "-o", "a.h5")
    assert "warning" not in pathmill("verify", roads.network, "q.csv", "a.h5").stderr
    pathmill("verify", roads.network, "q.csv", "a.h5", "--depart", "09:00", code=1)
    Path("q.csv").write_text("source,target\n0,1000\n5,6\n")
    assert "no answer" in pathmill("verify", roads.network, "q.csv", "a.h5", code=1).stderr


def test_verify_needs_paths_and_a_known_version(pathmill, roads):
    pathmill("run", *roads.inputs, "--no-paths", "-o", "a.h5")
    assert "--no-paths" in pathmill("verify", *roads.inputs, "a.h5", code=2).stderr
    with h5py.File("a.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert "newer pathmill" in pathmill("verify", *roads.inputs, "a.h5", code=2).stderr
    assert "newer pathmill" in pathmill("info", "a.h5", code=2).stderr


def test_info_tells_the_files_apart(pathmill, roads, contacts):
    pathmill("prepare", roads.network, "-o", "n.index")
    pathmill("run", *roads.inputs, "-o", "a.h5", "--shard", "1/3")
    Path("q.csv").write_text("from,to,budget\n1,2,3\n4,5,\n")
    Path("n.csv").write_text("source,target,cost\n1,2,3\n")
    edge_count = len(read_table(roads.network, "edges"))
    for path, *said in [(roads.network, ": a network", f"{edge_count:,}"),
                        (contacts.network, ": a network", "4,000"),
                        ("n.csv", ": a network"),
                        (roads.queries, ": queries", "300", "slack"),
                        ("q.csv", ": queries", "2 rows"),
                        (roads.answers, ": answers", "300 queries", "optimal", "command: pathmill run"),
                        ("n.index", ": an index", "shape/"),
                        ("a.h5.work/shard-1-of-3.h5", ": shard 1 of 3")]:
        text = pathmill("info", path).stdout
        assert all(words in text for words in said), text
    assert "absent.h5" in pathmill("info", "absent.h5", code=2).stderr


@pytest.mark.parametrize("words, table", [(["roads", "--vertices", 500], "edges"),
                                          (["contacts", "--people", 50, "--contacts", 500], "contacts")])
def test_a_seed_decides_what_is_generated(pathmill, words, table):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        pathmill("generate", *words, "--seed", seed, "-o", f"{name}.h5")
        pathmill("generate", "queries", "a.h5", "--count", 20, "--seed", seed, "-o", f"{name}.csv")
    assert read_table("a.h5", table).equals(read_table("b.h5", table))
    assert not read_table("a.h5", table).equals(read_table("c.h5", table))
    assert Path("a.csv").read_text() == Path("b.csv").read_text() != Path("c.csv").read_text()
    pathmill("run", "a.h5", "a.csv", "-o", "answers.h5", "--strict")
    assert set(read_answers("answers.h5").kind) == {"budget" if table == "edges" else "restless"}


@pytest.mark.parametrize("workload, kind",
                         [("roads", kind) for kind in "shortest fastest budget front window".split()]
                         + [("contacts", kind) for kind in "restless reach fastest".split()])
def test_generated_queries_ask_the_kind(pathmill, request, workload, kind):
    network = request.getfixturevalue(workload).network
    pathmill("generate", "queries", network, "--count", 3, "--kind", kind, "-o", "q.csv")
    pathmill("run", network, "q.csv", "-o", "a.h5", "--strict")
    assert set(read_answers("a.h5").kind) == {kind}


def test_nearby_targets_of_one_source(pathmill, roads):
    pathmill("generate", "queries", roads.network, "--nearby", 2, "--one-source", "--budget", "5min",
             "-o", "q.csv")
    queries, edges = pd.read_csv("q.csv"), read_table(roads.network, "edges")
    (source,) = set(queries.source)
    one_away = set(edges.target[edges.source == source])
    assert set(queries.target) == (one_away | set(edges.target[edges.source.isin(one_away)])) - {source}
    assert list(queries.columns) == ["source", "target", "budget"] and set(queries.budget) == {300}


def test_generate_refuses_what_it_would_ignore(pathmill, roads):
    for words in (["rivers"], ["queries"], ["roads", "--people", 5],
                  ["queries", roads.network, "--kind", "reach"], ["queries", roads.network, "--min-wait", 3],
                  ["queries", roads.network, "--avoid", "cost > 1"]):
        pathmill("generate", *words, "-o", "x.h5", code=2)
    assert not Path("x.h5").exists()
