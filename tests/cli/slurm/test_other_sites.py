"""What SLURM documents and a small cluster does not show: accounting limits, federations, users' options."""
import os
import subprocess
from pathlib import Path

import pytest
from cluster import SCRIPTS, status
from support import read_answers


@pytest.fixture
def submit(pathmill, stand_ins):
    Path("e.csv").write_text("source,target,cost\n1,2,3\n")
    Path("q.csv").write_text("source,target\n1,2\n")
    first = ["submit", "e.csv", "q.csv", "-o", "a.h5", "--shards", 1]
    return lambda *words, code=0: pathmill(*first, *words, code=code)


def values_of(option, calls):
    return [[word.split("=", 1)[1] for word in words if word.startswith(option + "=")] for words in calls]


def test_only_limits_on_one_job_are_failures(submit, stand_ins):
    never = ["MaxMemPerLimit", "PartitionNodeLimit", "InvalidAccount", "InvalidQOS", "AssocMaxCpuPerJobLimit",
             "AssocMaxMemPerNode", "QOSMaxNodePerJobLimit", "QOSMaxGRESMinutesPerJob", "QOSMinMemory",
             "QOSNotAllowed", "AccountNotAllowed", "JobHoldMaxRequeue", "launch failed requeued held"]
    later = ["AssocGrpCpuLimit", "QOSGrpMemLimit", "AssocMaxJobsLimit", "QOSMaxJobsPerUserLimit",
             "QOSMaxNodePerUserLimit", "MaxCpuPerAccount", "Priority"]
    submit()
    for reason in never + later:
        stand_ins.lists((101, "N/A", "PENDING", reason, "prepare"))
        assert status()["parts"][0]["state"] == ("failed" if reason in never else "pending"), reason


def test_a_job_that_a_sibling_cluster_took_is_alive(submit, stand_ins):
    submit()
    waiting = [(102, 0, "PENDING", "Dependency", "solve"), (103, "N/A", "PENDING", "Dependency", "merge")]
    revoked = (101, "N/A", "REVOKED", "None", "prepare")
    stand_ins.lists(revoked, *waiting)
    assert status()["state"] == "running"
    assert "nothing to submit" in submit().stderr
    stand_ins.lists((101, "N/A", "FAILED", "None", "prepare"), revoked, *waiting)
    assert status()["state"] == "failed"


@pytest.mark.parametrize("words", [["-M", "far"], ["-Mfar"], ["--clusters=far"], ["--cluster", "far"], []])
def test_every_command_goes_to_the_cluster_of_the_jobs(submit, stand_ins, monkeypatch, words):
    if not words:
        monkeypatch.setenv("SBATCH_CLUSTERS", "far")
    submit("--", *words)
    stand_ins.lists((101, "N/A", "PENDING", "InvalidQOS", "prepare"))
    submit("--", *words)
    monkeypatch.delenv("SBATCH_CLUSTERS", raising=False)
    status()
    for name in ("sbatch", "squeue", "scontrol", "scancel"):
        clusters = values_of("--clusters", stand_ins.calls(name))
        assert clusters and all(given == ["far"] for given in clusters), name


def test_of_several_clusters_the_first_job_chooses(submit, stand_ins):
    stand_ins.says("sbatch", ";west")
    submit("--", "-M", "east,west")
    assert values_of("--clusters", stand_ins.calls("sbatch")) == [["east,west"], ["west"], ["west"]]
    assert values_of("--clusters", stand_ins.calls("scontrol")) == [["east"], ["west"]]
    assert "one cluster" in submit("--sbatch-merge", "-M east", code=2).stderr


@pytest.mark.parametrize("words", [["-d", "after:7"], ["-Qdafter:7"], ["--dep=after:7", "--quiet"],
                                   ["-d", "after:6", "-Q", "--dependency", "after:7"]])
def test_the_users_dependency_is_joined_and_quiet_hides_no_id(submit, stand_ins, words):
    submit("--", *words)
    assert values_of("--dependency", stand_ins.calls("sbatch")) == [
        ["after:7"], ["afterok:101,after:7"], ["afterany:102,after:7"]]


def test_alternatives_hold_up_the_first_job(submit, stand_ins):
    assert "all stages" in submit("--sbatch-solve", "-d after:7?after:8", code=2).stderr
    submit("--", "-d", "after:7?after:8")
    assert values_of("--dependency", stand_ins.calls("sbatch")) == [
        ["after:7?after:8"], ["afterok:101"], ["afterany:102"]]


@pytest.mark.parametrize("word", ["--out=log", "-vW", "--arr=1-2"])
def test_a_reserved_option_is_known_in_any_spelling(submit, word):
    assert "cannot be given" in submit("--", word, code=2).stderr


def test_preemptions_use_up_no_requeues(pathmill, stand_ins):
    Path("logs").mkdir()
    stand_ins.says("squeue", "RUNNING")
    environment = {**os.environ, "SLURM_ARRAY_JOB_ID": "5", "SLURM_ARRAY_TASK_ID": "0",
                   "SLURM_RESTART_COUNT": "30"}
    warned = ["bash", "-c", "trap 'exit 75' USR1; kill -USR1 $PPID; for i in {1..3000}; do sleep 0.01; done"]
    for expected in (1, 2, 2):
        task = subprocess.run(["bash", SCRIPTS / "solve.sbatch", ".", ".", "1", "1", "2", *warned],
                              env=environment, capture_output=True, text=True, timeout=60)
        assert (task.returncode, stand_ins.calls("scontrol")) == (75, [["requeue", "5_0"]] * expected)
    assert "--max-requeues" in task.stderr


def test_submitting_again_solves_the_rows_that_lacked_memory(pathmill, stand_ins):
    def run_jobs(first, mebibytes):
        for words in stand_ins.calls("sbatch")[first:]:
            script = next(at for at, word in enumerate(words) if word.endswith(".sbatch"))
            task = {"SLURM_ARRAY_JOB_ID": "1", "SLURM_ARRAY_TASK_ID": "0", "SLURM_MEM_PER_NODE": mebibytes}
            subprocess.run(["bash", *words[script:]], env=os.environ | task, check=True, timeout=120)

    Path("e.csv").write_text("source,target,cost,time\n" + "".join(
        f"{k},{k + 1},{2**k},0\n{k},{k + 1},0,{2**k}\n" for k in range(17)))
    Path("q.csv").write_text("source,target,budget\n0,17,70000\n0,2,9\n")
    words = ["submit", "e.csv", "q.csv", "-o", "a.h5", "--shards", 1, "--kernel", "label-search"]
    pathmill(*words)
    run_jobs(0, "1")
    assert list(read_answers("a.h5").reason) == ["out_of_memory", "none"]
    pathmill(*words)
    run_jobs(3, "1000")
    assert list(read_answers("a.h5").status) == ["optimal", "optimal"]
    assert "finished already" in pathmill(*words).stderr


@pytest.mark.parametrize("words, option, result", [
    (["trace", "c.csv", "ids.csv", "--contacts", "--max-hops", 2], "-o", "/links.csv"),
    (["matrix", "e.csv", "ids.csv", "--demand", "d.csv"], "--flows", "")])
def test_a_trace_and_flows_are_submitted(pathmill, stand_ins, words, option, result):
    Path("c.csv").write_text("source,target,time\na,b,1\nb,c,2\n")
    Path("e.csv").write_text("source,target,cost\na,b,1\nb,c,2\n")
    Path("ids.csv").write_text("id\na\nc\n")
    Path("d.csv").write_text("origin,destination,weight\na,c,7\n")
    pathmill(*words, option, "one.csv")
    submit = ["submit", "--" + words[0], *words[1:], option, "many.csv", "--shards", 2, "--max-tasks", 1]
    assert "--budget is not for" in pathmill(*submit, "--budget", 3, code=2).stderr
    pathmill(*submit)
    for call in stand_ins.calls("sbatch"):
        script = next(at for at, word in enumerate(call) if word.endswith(".sbatch"))
        task = {"SLURM_ARRAY_JOB_ID": "1", "SLURM_ARRAY_TASK_ID": "0"}
        subprocess.run(["bash", *call[script:]], env=os.environ | task, check=True, timeout=120)
    assert Path("many.csv" + result).read_text() == Path("one.csv" + result).read_text()
    assert "finished already" in pathmill(*submit).stderr
    assert "many.csv: done" in pathmill("status", "many.csv").stdout
