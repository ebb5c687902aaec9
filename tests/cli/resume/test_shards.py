"""`run --shard` and `merge`, without SLURM."""
import json
import os
import resource
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import contents, flip_a_byte, read_answers, write_tables


def run_shards(pathmill, inputs, count, output="a.h5"):
    for index in range(count):
        pathmill("run", *inputs, "-o", output, "--shard", f"{index}/{count}", "--threads", 1 + index % 2)
    return [f"{output}.work/shard-{index}-of-{count}.h5" for index in range(count)]


@pytest.mark.parametrize("workload", ["roads", "contacts"])
@pytest.mark.parametrize("count", [1, 4])
def test_merged_shards_equal_one_run(pathmill, request, workload, count):
    batch = request.getfixturevalue(workload)
    shards = run_shards(pathmill, batch.inputs, count)
    assert not os.path.exists("a.h5")
    assert all(len(read_answers(shard)) > 0 for shard in shards)
    pathmill("merge", *reversed(shards), "-o", "a.h5")
    assert contents("a.h5") == batch.expected
    pathmill("merge", "a.h5.work", "-o", "merged.csv")
    pathmill("run", *batch.inputs, "-o", "whole.csv")
    assert Path("merged.csv").read_text() == Path("whole.csv").read_text()


def test_more_shards_than_queries_or_than_open_files(pathmill, contacts):
    pathmill("generate", "queries", contacts.network, "--count", 30, "-o", "q.h5")
    pathmill("run", contacts.network, "q.h5", "-o", "whole.h5")
    run_shards(pathmill, [contacts.network, "q.h5"], 33)
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    pathmill("merge", "a.h5.work", "-o", "a.h5",
             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (12, hard)))
    assert contents("a.h5") == contents("whole.h5")


def test_a_batch_so_large_that_no_shard_plans_all_of_it(pathmill):
    ends = np.arange(2_200_000, dtype="i4") % 7
    write_tables("n.h5", edges={"source": [0], "target": [1], "cost": [1]})
    write_tables("q.h5", queries={"source": ends, "target": ends})
    run_shards(pathmill, ["n.h5", "q.h5"], 3)
    pathmill("merge", "a.h5.work", "-o", "a.h5")
    with h5py.File("a.h5") as file:
        assert np.array_equal(file["answers/query"], np.arange(len(ends)))
        assert np.array_equal(file["answers/source"], ends)


def test_a_group_stays_in_one_shard(pathmill, roads):
    Path("q.csv").write_text("source,target,budget\n" + "".join(f"0,1000,{2000 + n}\n" for n in range(50)))
    shards = run_shards(pathmill, [roads.network, "q.csv", "--kernel", "dt-graph"], 2)
    assert sorted(len(read_answers(shard)) for shard in shards) == [0, 50]


def test_merge_names_what_it_refuses(pathmill, contacts, roads):
    first, second, third = run_shards(pathmill, contacts.inputs, 3)
    Path("a.h5").write_text("last night's answers")

    def refusal(*shards):
        message = pathmill("merge", *shards, "-o", "a.h5", code=2).stderr
        assert Path("a.h5").read_text() == "last night's answers"
        return message

    def other(*inputs, count=3):
        pathmill("run", *inputs, "-o", "b.h5", "--shard", f"1/{count}")
        return f"b.h5.work/shard-1-of-{count}.h5"

    assert "missing: 1" in refusal(first, third)
    assert "shard 1 is repeated" in refusal(first, second, third, shutil.copy(second, "copy.h5"))
    assert "not a shard" in refusal(first, contacts.answers, third)
    for words, said in [(roads.inputs, "other networks"),
                        ([*contacts.inputs, "--effort", 99], "other options"),
                        ([*contacts.inputs, "--min-wait", 20], "other queries")]:
        message = refusal(first, other(*words), third)
        assert said in message and "b.h5.work/shard-1-of-3.h5" in message
    assert "other numbers of shards" in refusal(first, other(*contacts.inputs, count=4), third)
    for dataset in ("answers/query", "answers/cost", "paths/vertex", "paths/offset"):
        flip_a_byte(shutil.copy(second, "copy.h5"), dataset)
        assert "copy.h5 is damaged" in refusal(first, "copy.h5", third)
    os.truncate("copy.h5", 3000)
    assert "copy.h5" in refusal(first, "copy.h5", third)
    assert "overwrite" in pathmill("merge", first, second, third, "-o", first, code=2).stderr


def test_a_finished_shard_is_kept_only_if_sound_and_current(pathmill, contacts):
    words = ["run", *contacts.inputs, "-o", "a.h5", "--shard", "0/1"]
    pathmill(*words, "--effort", 5)
    assert "solving" in pathmill(*words).stderr
    assert "solving" not in pathmill(*words).stderr
    flip_a_byte("a.h5.work/shard-0-of-1.h5", "paths/row")
    assert "damaged" in pathmill(*words).stderr
    assert contents("a.h5.work/shard-0-of-1.h5") == contacts.expected


def test_status_leads_from_the_first_shard_to_the_answers(pathmill, contacts):
    pathmill("status", "a.h5", code=2)
    pathmill("run", *contacts.inputs, "-o", "a.h5", "--shard", "1/3")
    assert "shards 0,2     pending" in pathmill("status", "a.h5.work/").stdout
    steps = 0
    while (status := json.loads(pathmill("status", "a.h5", "--json").stdout))["next"]:
        pathmill(*status["next"].split()[1:])
        steps += 1
    assert (steps, status["state"]) == (3, "done")
    assert contents("a.h5") == contacts.expected
