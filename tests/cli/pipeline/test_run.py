"""`run` from file to file."""
import os
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from support import FORMAT_VERSION, contents, read_answers, read_paths, shown_on_a_terminal, write_tables

EDGES = {"source": [10, 20, 10, 30], "target": [20, 30, 30, 40], "cost": [1, 1, 5, 2], "time": [4, 4, 3, 1],
         "toll": [0.1, 0.2, 7, 0.3]}


@pytest.fixture
def run(pathmill):
    """Answers the queries of a CSV text on the small network."""
    write_tables("n.h5", edges=EDGES)

    def answer(table, *options, output="a.h5", code=0):
        Path("q.csv").write_text(table)
        return pathmill("run", "n.h5", "q.csv", "-o", output, *options, code=code)

    return answer


def test_answers_and_paths(run):
    result = run("id,source,target,budget\nx,10,40,\ny,10,40,5\nz,10,40,1\nw,40,10,\nv,20,20,\n")
    answers = read_answers("a.h5")
    assert list(answers["query"]) == [0, 1, 2, 3, 4]
    assert list(answers.id) == list("xyzwv")
    assert list(answers.kind) == ["shortest", "budget", "budget", "shortest", "shortest"]
    assert list(answers.status) == ["optimal", "optimal", "none", "none", "optimal"]
    assert list(answers.reason) == ["none", "none", "too_late", "unreachable", "none"]
    np.testing.assert_array_equal(answers.cost, [4, 7, np.nan, np.nan, 0])
    assert read_paths("a.h5") == [[20, 30, 40], [30, 40], [], [], []]
    assert read_paths("a.h5", "row") == [[0, 1, 3], [2, 3], [], [], []]
    assert result.stdout == ""
    assert "3 optimal, 2 none" in result.stderr and "peak memory" in result.stderr
    assert sorted(os.listdir()) == ["a.h5", "n.h5", "q.csv"]


def test_the_file_records_how_it_was_made(run):
    run("source,target\n10,40\n", "--slack", "0.5")
    with h5py.File("a.h5") as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == ("pathmill-answers", FORMAT_VERSION)
        assert file.attrs["command"] == "pathmill run n.h5 q.csv -o a.h5 --slack 0.5"
        assert len(file.attrs["network_hash"]) == len(file.attrs["queries_hash"]) == 16
        assert {"read", "prepare", "solve"} <= set(file["stage_seconds"].attrs)
        assert len(file["kernel_seconds"].attrs) == 1
        assert "depart" not in file["paths"]


def test_a_bad_row_spoils_only_itself(run):
    table = "source,target,budget,epsilon\n10,99,,\n10,40,-1,\n10,40,,3\n10,,,\n10,40,,\n"
    warnings = run(table, "--quiet").stderr.splitlines()
    answers = read_answers("a.h5")
    assert list(answers.reason) == ["unknown_target", "bad_value", "unused_value", "missing_value", "none"]
    assert list(answers.status) == ["invalid"] * 4 + ["optimal"]
    assert list(answers.target) == [99, 40, 40, -1, 40]
    assert warnings and all(line.startswith("warning: ") for line in warnings)
    run(table, "--strict", code=3)
    run(table, output="a.csv")
    assert Path("a.csv").read_text().splitlines()[4].startswith("3,10,,invalid,missing_value,,,0,")


@pytest.mark.parametrize("output", ["a.h5", "a.csv"])
def test_an_empty_batch(run, output):
    run("source,target\n", "--strict", output=output)
    answers = read_answers(output) if output == "a.h5" else pd.read_csv(output)
    assert len(answers) == 0 and "status" in answers


def test_csv_holds_what_hdf5_holds(pathmill, roads):
    pathmill("run", *roads.inputs, "-o", "a.csv")
    written = pd.read_csv("a.csv", float_precision="round_trip")
    assert list(written.columns[:5]) == ["query", "source", "target", "status", "reason"]
    pd.testing.assert_frame_equal(written, read_answers(roads.answers), check_like=True, check_dtype=False,
                                  check_exact=True)


@pytest.mark.parametrize("ids", [["=a", "b,c", "Zürich"], [-1, 2**40, 7],
                                 np.array([2**63, 2**64 - 1, 1], "u8")])
def test_ids_come_back_as_they_went_in(pathmill, ids):
    write_tables("n.h5", edges={"source": ids[:2], "target": ids[1:], "cost": [1, 1]})
    write_tables("q.h5", queries={"source": ids[:1], "target": ids[2:]})
    pathmill("run", "n.h5", "q.h5", "-o", "a.h5", "--strict")
    assert read_answers("a.h5").source[0] == ids[0]
    assert read_paths("a.h5") == [list(ids[1:])]
    pathmill("verify", "n.h5", "q.h5", "a.h5")
    pathmill("run", "n.h5", "q.h5", "-o", "a.csv")
    assert pd.read_csv("a.csv", dtype=str).source[0] == {"=a": "'=a"}.get(ids[0], str(ids[0]))


@pytest.mark.parametrize("options", [[], ["--no-paths"]])
def test_sums_along_the_paths(run, options):
    run("source,target,budget\n10,40,\n10,40,5\n40,10,\n10,10,\n", "--sum", "toll,time", *options)
    answers = read_answers("a.h5")
    np.testing.assert_array_equal(answers.sum_toll, [0.6, 7.3, np.nan, 0])
    np.testing.assert_array_equal(answers.sum_time, answers.time)
    assert any(name.startswith("paths/") for name in contents("a.h5")) == (options == [])
    assert "length" in run("source,target\n10,40\n", "--sum", "length", code=2).stderr


def test_clock_times_come_back_as_clock_times(pathmill):
    write_tables("n.h5", {"time_unit": "min"}, edges=EDGES)
    Path("q.csv").write_text("source,target,depart\n10,40,08:30\n10,40,600\n")
    pathmill("run", "n.h5", "q.csv", "-o", "a.csv")
    arrivals = pd.read_csv("a.csv", dtype=str).arrive
    assert arrivals[0].startswith("08:34") and arrivals[1] == "604"


@pytest.mark.parametrize("workload", ["roads", "contacts"])
@pytest.mark.parametrize("options", [["--threads", 2], ["--threads", 7], ["--portable"]])
def test_the_machine_does_not_change_the_answers(pathmill, request, workload, options):
    batch = request.getfixturevalue(workload)
    pathmill("run", *batch.inputs, "-o", "a.h5", *options)
    assert contents("a.h5") == batch.expected


def test_a_query_short_of_memory_is_tried_again_alone(pathmill, roads):
    """A sixty-fourth of this memory is too little for most searches, and all of it for some."""
    for threads in (1, 64):
        pathmill("run", *roads.inputs, "-o", f"{threads}.h5", "--threads", threads,
                 env=os.environ | {"SLURM_MEM_PER_NODE": "0.39"})
    assert contents("1.h5") == contents("64.h5")
    answers = read_answers("1.h5")
    assert set(answers.status) == {"optimal", "undecided"}
    assert set(answers.reason) == {"none", "out_of_memory"}


def test_a_query_out_of_effort_is_undecided(pathmill, roads):
    result = pathmill("run", *roads.inputs, "-o", "a.h5", "--effort", 10, "--strict", code=3)
    assert "raise --effort" in result.stderr
    assert "none" not in set(read_answers("a.h5").status)


def test_a_batch_of_several_blocks_stays_in_order(pathmill):
    random = np.random.default_rng(1)
    pairs = {end: random.choice([10, 20, 30, 40, 50], 100_000) for end in ("source", "target")}
    # A block's invalid rows are answered at once, and then wait for the few rows between them.
    pairs["source"][:32_768][np.arange(32_768) % 50 != 0] = 50
    write_tables("n.h5", edges=EDGES)
    write_tables("q.h5", queries={**pairs, "id": [f"{row:0100}" for row in range(100_000)]})
    pathmill("run", "n.h5", "q.h5", "-o", "a.h5", "--threads", 3)
    answers = read_answers("a.h5")
    assert np.array_equal(answers["query"], np.arange(100_000))
    assert np.array_equal(answers.source, pairs["source"])
    pathmill("verify", "n.h5", "q.h5", "a.h5")
    pathmill("run", "n.h5", "q.h5", "-o", "spilled.h5", "--threads", 1,
             env=os.environ | {"SLURM_MEM_PER_NODE": "32"})
    assert contents("spilled.h5") == contents("a.h5")
    with h5py.File("spilled.h5") as file:
        assert "merge" in file["stage_seconds"].attrs, "the buffer never filled"


@pytest.mark.parametrize("output", ["n.h5", "./q.csv", "link.h5", ".", "nowhere/a.h5", "a.xls"])
def test_a_bad_output_is_refused_and_the_inputs_survive(run, output):
    os.symlink("n.h5", "link.h5")
    before = Path("n.h5").read_bytes()
    assert "-o" in run("source,target\n10,40\n", output=output, code=2).stderr
    assert Path("n.h5").read_bytes() == before and Path("q.csv").read_text().startswith("source")


def test_an_output_that_is_a_link_stays_one(run):
    os.mkdir("real")
    os.symlink("real/answers.h5", "a.h5")
    run("source,target\n10,40\n")
    assert os.path.islink("a.h5") and len(read_answers("real/answers.h5")) == 1


def test_a_default_that_reaches_no_row_is_reported(run):
    assert "--epsilon has no effect" in run("source,target\n10,40\n", "--epsilon", "0.1").stderr
    assert "--slack" in run("source,target\n10,40\n", "--slack", "-1", code=2).stderr


def test_a_terminal_gets_a_bar(pathmill, lengthy):
    shown = shown_on_a_terminal("run", *lengthy.inputs, "-o", "a.h5", "--threads", 1)
    assert "\r[" in shown and " left" in shown


def test_threads_and_memory_follow_the_allocation(pathmill, roads):
    def announced(**variables):
        clean = {name: value for name, value in os.environ.items() if not name.startswith(("SLURM", "OMP"))}
        result = pathmill("run", *roads.inputs, "-o", "a.h5", env=clean | variables)
        return next(line for line in result.stderr.splitlines() if line.startswith("solving"))

    assert announced(SLURM_CPUS_PER_TASK="1", SLURM_MEM_PER_NODE="300").endswith("1 thread within 300 MiB")
    assert announced(SLURM_CPUS_PER_TASK="3", SLURM_MEM_PER_CPU="100").endswith("within 300 MiB")
    assert announced(SLURM_CPUS_PER_TASK="9999") == announced()
    assert announced(OMP_PROC_BIND="true") == announced(OMP_PLACES="cores") == announced()
