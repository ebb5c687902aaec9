"""--memory and --effort hold, and rows that lacked memory get another try."""
import os
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import contents, read_answers, read_paths, write_tables

measures = pytest.mark.plain_build


def peak_mebibytes(result):
    return int(re.search(r"peak memory (\d+) MiB", result.stderr)[1])


def write_subset_sum(stages, choices=2, **others):
    """Every route is on the front. Returns a budget in its middle."""
    weights = np.random.default_rng(4).integers(2**30, size=(stages, 1)) * np.arange(choices)
    steps = np.repeat(np.arange(stages), choices)
    write_tables("n.h5", edges={"source": steps, "target": steps + 1, "cost": weights.ravel(),
                                "time": weights[:, ::-1].ravel()}, **others)
    return weights.max(axis=1).sum() // 2


@measures
def test_memory_holds_for_many_threads(pathmill):
    pathmill("generate", "roads", "--vertices", 60_000, "--profiles", "rush", "-o", "n.h5")
    pathmill("generate", "queries", "n.h5", "--count", 500, "--kind", "window,budget", "--nearby", 40,
             "-o", "q.h5")
    result = pathmill("run", "n.h5", "q.h5", "--memory", "176M", "--threads", 64, "-o", "a.h5", "--strict")
    assert peak_mebibytes(result) <= 176


def write_long_road(length):
    """Its way back is slower. 200 trips go along two thirds of it."""
    steps, draw = np.arange(length - 1), np.random.default_rng(5)
    edges = {"source": np.r_[steps, steps + 1], "target": np.r_[steps + 1, steps]}
    times = np.repeat([1, 2], len(steps))
    write_tables("n.h5", edges={**edges, "cost": times, "time": times})
    sources = draw.integers(length // 3, size=200)
    write_tables("q.h5", queries={"source": sources, "target": sources + 2 * length // 3})


@pytest.mark.plain_build
@pytest.mark.parametrize("memory, status", [("1G", "optimal"), ("128M", "undecided")])
def test_a_view_gets_a_timed_core_of_its_own_if_there_is_room(pathmill, memory, status):
    """The effort is enough for the road's shortcuts, and far too little for its edges."""
    write_long_road(15_000)
    pathmill("run", "n.h5", "q.h5", "--depart", 0, "--avoid", "time > 1", "--effort", 3000, "--no-paths",
             "--memory", memory, "-o", "a.h5")
    assert set(read_answers("a.h5").status) == {status}


@measures
@pytest.mark.parametrize("mebibytes, has_core", [(150, False), (256, True)])
def test_a_network_that_contracts_well_keeps_its_timed_core_in_little_memory(pathmill, mebibytes, has_core):
    write_long_road(150_000)
    result = pathmill("run", "n.h5", "q.h5", "--depart", 0, "--no-paths", "--memory", f"{mebibytes}M",
                      "--threads", 64, "-o", "a.h5")
    assert ("the timed core would not fit" not in result.stderr) == has_core
    assert peak_mebibytes(result) <= mebibytes
    assert set(read_answers("a.h5").time) == {100_000}


@pytest.mark.plain_build
@pytest.mark.parametrize("turns, has_hierarchy", [(1, True), (99_000, False)])
def test_the_room_for_a_hierarchy_follows_the_number_of_turns(pathmill, turns, has_hierarchy):
    write_long_road(100_000)
    with h5py.File("n.h5", "a") as file:
        for offset, name in enumerate(["source", "via", "target"]):
            file[f"turns/{name}"] = np.arange(turns) + offset
        file["turns/time"] = np.ones(turns)
    result = pathmill("run", "n.h5", "q.h5", "--no-paths", "--memory", "150M", "-o", "a.h5", "--effort", 1000)
    assert ("a hierarchy would not fit" not in result.stderr) == has_hierarchy


@measures
@pytest.mark.parametrize("depots, threads, options", [(1, 1, []), (150, 8, []), (2, 2, ["--depart", 0])])
def test_memory_holds_for_long_paths(pathmill, depots, threads, options):
    steps, draw = np.arange(9999), np.random.default_rng(3)
    write_tables("n.h5", edges={"source": steps, "target": steps + 1, "cost": np.ones(9999)})
    ends = {"source": draw.integers(depots, size=1500), "target": draw.integers(5000, 10000, size=1500)}
    write_tables("q.h5", queries=ends)
    result = pathmill("run", "n.h5", "q.h5", "--memory", "80M", "--threads", threads, *options, "-o", "a.h5")
    assert peak_mebibytes(result) <= 80
    with h5py.File("a.h5") as file:
        offsets = file["paths/offset"][:]
        assert np.array_equal(np.diff(offsets), ends["target"] - ends["source"])
        assert np.array_equal(file["paths/vertex"][:][offsets[1:] - 1], ends["target"])
    os.remove("a.h5")


@pytest.mark.parametrize("command", ["run", "matrix"])
def test_too_little_memory_is_refused_before_the_solving(pathmill, roads, command):
    Path("z.csv").write_text("id\n1\n2\n")
    inputs = roads.inputs if command == "run" else [roads.network, "z.csv"]
    said = pathmill(command, *inputs, "--memory", "8M", "-o", "a.csv", code=2).stderr
    assert "do not fit in --memory 8 MiB" in said and "solving" not in said
    assert not list(Path().glob("a.csv*"))


def test_too_small_an_allocation_is_named_before_the_solving(pathmill, roads):
    said = pathmill("run", *roads.inputs, "-o", "a.h5", env=os.environ | {"SLURM_MEM_PER_NODE": "8"}).stderr
    assert said.index("do not fit in the memory of 8 MiB") < said.index("solving")


@measures
def test_a_hierarchy_is_left_out_to_fit(pathmill):
    pathmill("generate", "roads", "--vertices", 60_000, "-o", "n.h5")
    Path("z.csv").write_text("id\n" + "".join(f"{1000 * zone + 1}\n" for zone in range(50)))
    assert "with the kernel hierarchy" in pathmill("matrix", "n.h5", "z.csv", "-o", "free.csv").stderr
    result = pathmill("matrix", "n.h5", "z.csv", "-o", "tight.csv", "--memory", "76M")
    assert "would not fit" in result.stderr and "with the kernel dijkstra" in result.stderr
    assert peak_mebibytes(result) <= 76
    assert Path("tight.csv").read_text() == Path("free.csv").read_text()


@measures
def test_pairs_that_must_be_held_whole_are_refused_if_they_cannot(pathmill, roads):
    Path("z.csv").write_text("id,lon,lat\n" + "".join(f"p{place},0,0\n" for place in range(5000)))
    said = pathmill("matrix", roads.network, "z.csv", "--arrive-by", "09:00", "--nearest", 4000,
                    "--memory", "200M", "-o", "m.csv", code=2).stderr
    assert "do not fit in --memory" in said


@measures
@pytest.mark.parametrize("choices, stages", [(2, 40), (300, 8)])
@pytest.mark.parametrize("kernel", ["label-search", "core-search", "dt-graph", "exact-dp", "fptas",
                                    "window-search", "two-step"])
def test_effort_bounds_the_memory_of_every_kernel(pathmill, kernel, choices, stages):
    Path("q.csv").write_text(f"source,target,budget\n0,{stages},{write_subset_sum(stages, choices)}\n")
    options = {"fptas": ["--epsilon", 1e-7], "window-search": ["--depart", 0], "two-step": ["--depart", 0]}
    result = pathmill("run", "n.h5", "q.csv", "--kernel", kernel, *options.get(kernel, []), "--effort", 2e5,
                      "-o", "a.h5")
    assert peak_mebibytes(result) < 80 and read_answers("a.h5").status[0] != "invalid"


@pytest.fixture
def one_hard_row(pathmill):
    budget = write_subset_sum(20)
    Path("q.csv").write_text(f"source,target,budget\n0,3,{budget}\n0,20,{budget}\n1,4,{budget}\n")
    pathmill("run", "n.h5", "q.csv", "-o", "whole.h5", "--strict")
    return ["run", "n.h5", "q.csv", "-o", "a.h5"]


ONE_MEBIBYTE = {"SLURM_MEM_PER_NODE": "1"}


@pytest.mark.parametrize("words, variables", [pytest.param(["--memory", "56M"], {}, marks=measures),
                                              ([], ONE_MEBIBYTE)])
def test_a_shard_that_lacked_memory_is_tried_again(pathmill, one_hard_row, words, variables):
    def run_shards(*options, **settings):
        said = "".join(pathmill(*one_hard_row, "--shard", shard, *options, **settings).stderr
                       for shard in ("0/2", "1/2"))
        pathmill("merge", "a.h5.work", "-o", "a.h5")
        return said

    run_shards(*words, env=os.environ | variables)
    assert list(read_answers("a.h5").reason) == ["none", "out_of_memory", "none"]
    assert run_shards(*words, env=os.environ | variables).count("finished already") == 2
    said = run_shards("--memory", "8G")
    assert said.count("finished already") == 1 and "trying 1 query again" in said
    assert contents("a.h5") == contents("whole.h5")


def test_a_checkpoint_keeps_all_but_the_rows_that_lacked_memory(pathmill, one_hard_row):
    pathmill(*one_hard_row, "--shard", "0/1", env=os.environ | ONE_MEBIBYTE)
    Path("a.h5.work/checkpoints").mkdir()
    Path("a.h5.work/shard-0-of-1.h5").rename("a.h5.work/checkpoints/checkpoint-1.h5")
    said = pathmill(*one_hard_row).stderr
    assert "trying 1 query again" in said and "resuming with 2 queries" in said
    assert contents("a.h5") == contents("whole.h5")


def test_one_long_id_does_not_grow_the_file(pathmill):
    sizes = []
    for last in ("end", "x" * 1000):
        names = [f"v{i}" for i in range(200)] + [last]
        write_tables("n.h5", edges={"source": names[:-1], "target": names[1:], "cost": np.ones(200)})
        Path("q.csv").write_text("source,target\n" + "v0,v199\n" * 99 + f"v198,{last}\n")
        pathmill("run", "n.h5", "q.csv", "-o", "a.h5")
        pathmill("verify", "n.h5", "q.csv", "a.h5")
        paths = read_paths("a.h5")
        assert (paths[0], paths[-1]) == (names[1:200], names[199:])
        sizes.append(os.path.getsize("a.h5"))
    assert sizes[1] < 3 * sizes[0]
