"""`prepare`, and `run --index`."""
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import PROGRAM, contents, flip_a_byte, read_answers, read_table, write_tables


@pytest.fixture
def indexed(pathmill, roads):
    """The answers with a sound index."""
    pathmill("prepare", roads.network, "-o", "n.index")
    assert "warning" not in pathmill("run", *roads.inputs, "--index", "n.index", "-o", "indexed.h5").stderr
    return contents("indexed.h5")


def arrays_of(path):
    arrays = {}
    with h5py.File(path) as file:
        file["arrays"].visititems(lambda name, item: arrays.update(
            {name: item[:].tobytes()} if isinstance(item, h5py.Dataset) else {}))
    return arrays


@pytest.mark.parametrize("workload", ["roads", "contacts"])
def test_an_index_changes_no_cost(pathmill, request, workload):
    batch = request.getfixturevalue(workload)
    pathmill("prepare", batch.network, "-o", "n.index")
    pathmill("run", *batch.inputs, "--index", "n.index", "-o", "a.h5")
    np.testing.assert_allclose(read_answers("a.h5").cost, read_answers(batch.answers).cost, rtol=1e-9)
    pathmill("run", *batch.inputs, "--prepared", "n.index", "-o", "a.h5")
    assert contents("a.h5") == batch.expected


def test_a_damaged_array_is_rebuilt(pathmill, roads, indexed):
    names = [name for name, values in arrays_of("n.index").items() if values]
    for name in (names[0], names[-1]):
        shutil.copy("n.index", "damaged.index")
        flip_a_byte("damaged.index", f"arrays/{name}")
        message = pathmill("run", *roads.inputs, "--index", "damaged.index", "-o", "a.h5").stderr
        assert f"{name} is damaged" in message and "rebuilt" in message
        assert contents("a.h5") == indexed


def test_an_index_of_another_layout_is_rebuilt(pathmill, roads, indexed):
    with h5py.File("n.index", "r+") as file:
        file.attrs["layout_version"] = 0
    assert "rebuilt" in pathmill("run", *roads.inputs, "--index", "n.index", "-o", "a.h5").stderr
    assert contents("a.h5") == indexed
    assert "rebuilt" in pathmill("prepare", roads.network, "--reuse", "n.index", "-o", "n.index").stderr


def test_what_is_no_index_of_this_network_is_refused(pathmill, roads, contacts, indexed):
    def refusal(index, inputs=roads.inputs):
        message = pathmill("run", *inputs, "--index", index, "-o", "a.h5", code=2).stderr
        assert str(index) in message
        return message

    assert "another network" in refusal("n.index", contacts.inputs)
    assert "not an index" in refusal(roads.answers)
    assert "No such file" in refusal("absent.index")
    with h5py.File("n.index", "r+") as file:
        file.attrs["format_version"] = 99
    assert "newer pathmill" in refusal("n.index")
    os.truncate("n.index", 5000)
    assert "truncated" in refusal("n.index")


def test_reuse_after_new_weights(pathmill, roads, indexed):
    shutil.copy(roads.network, "tonight.h5")
    with h5py.File("tonight.h5", "r+") as file:
        file["edges/time"][::3] = file["edges/time"][::3] * 2
    assert "--reuse" in pathmill("run", "tonight.h5", roads.queries, "--index", "n.index", "-o", "a.h5",
                                 code=2).stderr
    shape_count = sum(name.startswith("shape/") for name in arrays_of("n.index"))
    assert f"reusing {shape_count} arrays" in pathmill("prepare", "tonight.h5", "--reuse", "n.index",
                                                       "-o", "n.index").stderr
    pathmill("prepare", "tonight.h5", "-o", "fresh.index")
    for name in ("n", "fresh"):
        pathmill("run", "tonight.h5", roads.queries, "--index", f"{name}.index", "-o", f"{name}.h5")
    assert contents("n.h5") == contents("fresh.h5") != indexed


def test_an_index_holds_the_bounds_of_timed_queries_until_the_profiles_change(pathmill):
    pathmill("generate", "roads", "--vertices", "2000", "--profiles", "rush", "-o", "n.h5")
    pathmill("generate", "queries", "n.h5", "--count", "40", "--kind", "window", "--slack", "0.2",
             "-o", "q.h5")
    pathmill("prepare", "n.h5", "-o", "n.index")
    before = arrays_of("n.index")["timed/window_core/all_hours/up_length"]
    with h5py.File("n.h5", "r+") as file:
        file["time_profiles/factor"][:] = file["time_profiles/factor"][:] / 2
    pathmill("prepare", "n.h5", "--reuse", "n.index", "-o", "n.index")
    assert arrays_of("n.index")["timed/window_core/all_hours/up_length"] != before
    pathmill("run", "n.h5", "q.h5", "--index", "n.index", "-o", "indexed.h5")
    pathmill("run", "n.h5", "q.h5", "--kernel", "two-step", "-o", "plain.h5")
    np.testing.assert_allclose(read_answers("indexed.h5").cost, read_answers("plain.h5").cost, rtol=1e-9)


def test_an_index_for_a_batch_holds_the_bounds_for_its_hours(pathmill):
    pathmill("generate", "roads", "--vertices", 2500, "--profiles", "rush", "-o", "n.h5")
    options = ["--count", 6000, "--kind", "fastest"]
    for seed in (1, 2):
        pathmill("generate", "queries", "n.h5", *options, "--seed", seed, "-o", f"q{seed}.h5")
    pathmill("prepare", "n.h5", "--for", "q1.h5", "-o", "n.index")
    stored = arrays_of("n.index")
    assert any(name.startswith("batch/hours/") for name in stored)
    pathmill("prepare", "n.h5", "--reuse", "n.index", "-o", "again.index")
    assert not any(name.startswith("batch/") for name in arrays_of("again.index"))
    pathmill("run", "n.h5", "q2.h5", "--index", "n.index", "-o", "indexed.h5")
    pathmill("run", "n.h5", "q2.h5", "-o", "plain.h5")
    indexed, plain = (read_answers(name).time for name in ("indexed.h5", "plain.h5"))
    np.testing.assert_allclose(indexed, plain, rtol=1e-9)


def test_reuse_rebuilds_a_structure_that_lacks_an_array(pathmill, roads, indexed):
    whole = arrays_of("n.index")
    with h5py.File("n.index", "r+") as file:
        del file["arrays/shape/topology/in_head"]
    pathmill("prepare", roads.network, "--reuse", "n.index", "-o", "n.index")
    assert arrays_of("n.index").keys() == whole.keys()
    assert "warning" not in pathmill("run", *roads.inputs, "--index", "n.index", "-o", "a.h5").stderr
    assert contents("a.h5") == indexed


def test_an_interrupted_prepare_leaves_only_the_older_index(pathmill, indexed):
    pathmill("generate", "roads", "--vertices", 200_000, "-o", "large.h5")
    before = sorted(os.listdir()), arrays_of("n.index")
    with subprocess.Popen([PROGRAM, "prepare", "large.h5", "-o", "n.index", "--threads", "1"]) as process:
        while process.poll() is None and not any(file.stat().st_size > 1e6 for file in Path().glob(".*.tmp")):
            time.sleep(0.005)
        process.terminate()
    assert process.returncode == -signal.SIGTERM
    assert (sorted(os.listdir()), arrays_of("n.index")) == before


def test_reuse_of_another_shape_builds_everything(pathmill, roads, indexed):
    write_tables("fewer.h5", edges=read_table(roads.network, "edges")[["source", "target", "cost"]][1:])
    result = pathmill("prepare", "fewer.h5", "--reuse", "n.index", "-o", "new.index")
    assert "cannot be reused" in result.stderr


def test_sums_do_not_need_another_index(pathmill, roads, indexed):
    pathmill("run", *roads.inputs, "--index", "n.index", "--sum", "time", "-o", "a.h5")
    assert contents("a.h5")["paths/row"] == indexed["paths/row"]
