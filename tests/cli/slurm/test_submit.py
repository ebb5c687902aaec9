"""`submit` and `status` against a real SLURM of two nodes, which local-slurm.sh starts."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from cluster import SCRIPTS, living_jobs, log_of, shard_parts, site_scripts, slurm, status
from support import PROGRAM, Workload, contents, flip_a_byte, matrix_bytes, read_answers, start, wait_until

pytestmark = pytest.mark.plain_build
WHOLE_NODE = ["--", "-c", 2]


@pytest.fixture(scope="module")
def daemons():
    script = Path(__file__).with_name("local-slurm.sh")
    with tempfile.TemporaryDirectory(dir="/tmp") as folder, pytest.MonkeyPatch.context() as patch:
        os.chmod(folder, 0o755)  # munge insists
        patch.setenv("LOCAL_SLURM_EXTRA", "MaxArraySize=4")
        started = subprocess.run([script, "start", folder], capture_output=True, text=True)
        if started.returncode != 0:
            give_up = pytest.fail if os.environ.get("PATHMILL_REQUIRE_SLURM") == "1" else pytest.skip
            give_up(f"SLURM cannot start here: {started.stderr}")
        patch.setenv("SLURM_CONF", f"{folder}/slurm.conf")
        yield
        subprocess.run([script, "stop", folder], check=True)


@pytest.fixture(autouse=True)
def empty_queue(daemons, pathmill):
    yield
    if jobs := living_jobs():
        slurm("scancel", *jobs)
    wait_until(lambda: not living_jobs())


@pytest.fixture(scope="module")
def long_shards(tmp_path_factory):
    """Each of two shards takes seconds."""
    return Workload(tmp_path_factory.mktemp("long"), ["roads", "--vertices", 40000],
                    ["--count", 2500, "--kind", "shortest"], ["--kernel", "dijkstra"])


def submit_words(batch, *options, shards=2):
    return ["submit", *batch.inputs, "-o", "a.h5", "--shards", shards, "--checkpoint-every", 0.1, *options]


def until(test):
    return f"until [[ {test} ]]; do sleep 0.1; done"


def working_task(shard):
    """Waits until the shard has saved some work, and returns its job."""
    wait_until(lambda: list(Path("a.h5.work").glob(f"shard-{shard}-of-*.checkpoints/*.h5")))
    return shard_parts()[shard]["job"]


@pytest.mark.parametrize("workload", ["roads", "contacts"])
def test_two_nodes_give_the_local_answers(pathmill, request, workload):
    batch = request.getfixturevalue(workload)
    together = site_scripts("solve", 'touch "$SLURMD_NODENAME"; ' + until("-e n1 && -e n2"))
    result = pathmill(*submit_words(batch, *together), "--wait", *WHOLE_NODE)
    assert contents("a.h5") == batch.expected
    assert "optimal" in result.stderr
    assert {re.search(r"on (n\d)", log_of(part))[1] for part in shard_parts()} == {"n1", "n2"}
    assert all("within 512 MiB" in log_of(part) for part in shard_parts())
    assert status()["state"] == "done" and not list(Path("a.h5.work").glob("*.h5"))
    assert "finished already" in pathmill(*submit_words(batch), "--wait").stderr


def test_odd_paths_a_throttle_and_more_shards_than_an_array_holds(pathmill, contacts, monkeypatch):
    folder = Path("it's \"my\" $HOME, 100%j `id` | *")
    folder.mkdir()
    monkeypatch.chdir(folder)
    network, output = shutil.copy(contacts.network, "-n $(id).h5"), "a '%a' $x.h5"
    alone = site_scripts("solve", "mkdir busy || touch overlapped; trap 'sleep 0.2; rmdir busy' EXIT")
    stale_job = {"SLURM_CPUS_PER_TASK": "7", "SLURM_RESTART_COUNT": "99", "SBATCH_OUTPUT": "/dev/null"}
    pathmill("submit", f"./{network}", contacts.queries, "-o", output, "--shards", 9, "--throttle", 1,
             "--wait", *alone, env=os.environ | stale_job)
    assert contents(output) == contacts.expected
    assert not Path("overlapped").exists()
    assert len({part["job"] for part in shard_parts(output)}) == 4
    assert all("attempt 1," in log_of(part) for part in shard_parts(output))


def test_usr1_requeues_only_that_task(pathmill, long_shards):
    waiting = start(*submit_words(long_shards), "--wait")
    slurm("scancel", "--batch", "--signal=USR1", working_task(1))  # the last, whose id is the array's
    assert waiting.wait(timeout=180) == 0
    first, last = map(log_of, shard_parts())
    assert "attempt 2" in last and "resuming with" in last and "attempt 2" not in first
    assert contents("a.h5") == long_shards.expected


def test_requeues_end_at_the_cap(pathmill, long_shards):
    waiting = start(*submit_words(long_shards, "--max-requeues", 0, shards=1), "--wait")
    slurm("scancel", "--batch", "--signal=USR1", working_task(0))
    assert "--max-requeues" in waiting.communicate(timeout=180)[1]
    assert waiting.returncode == 1


def test_a_preempted_task_resumes(pathmill, long_shards):
    waiting = start(*submit_words(long_shards, shards=1), "--wait", *WHOLE_NODE)
    node = slurm("squeue", "--noheader", "--format=%N", "--jobs", working_task(0)).strip()
    slurm("sbatch", "--partition=urgent", f"--nodelist={node}", "-c", 2, "--output=/dev/null", "--wrap=true")
    assert waiting.wait(timeout=180) == 0
    log = log_of(shard_parts()[0])
    assert "PREEMPTION" in log and "resuming with" in log
    assert contents("a.h5") == long_shards.expected


def test_a_cancelled_task_stays_cancelled_until_it_is_submitted_again(pathmill, long_shards):
    Path("a.h5").write_text("last night's answers")
    waiting = start(*submit_words(long_shards), "--wait")
    slurm("scancel", working_task(0))
    assert waiting.wait(timeout=180) == 1
    assert living_jobs() == [] and Path("a.h5").read_text() == "last night's answers"
    cancelled, finished = shard_parts()
    assert (cancelled["state"], finished["state"]) == ("failed", "done")
    assert "CANCELLED" in cancelled["detail"] and "CANCELLED" in pathmill("status", "a.h5").stdout

    path = f"{Path(PROGRAM).parent}:{os.environ['PATH']}"
    again = subprocess.run(status()["next"], shell=True, cwd="/", env=os.environ | {"PATH": path},
                           capture_output=True, text=True, timeout=180)
    assert again.returncode == 0 and "tasks 0\n" in again.stderr and "submitted prepare" not in again.stderr
    assert "resuming with" in log_of(shard_parts()[0])
    assert contents("a.h5") == long_shards.expected


def test_submitting_again_doubles_no_living_job(pathmill, contacts):
    words = submit_words(contacts, *site_scripts("solve", until("-e go")), shards=3)
    pathmill(*words, "--throttle", 2)
    wait_until(lambda: [part["state"] for part in shard_parts()] == ["running", "running", "pending"])
    jobs = living_jobs()
    assert "nothing to submit" in pathmill(*words).stderr
    assert "scancel" in pathmill(*words, "--effort", 99, code=2).stderr
    assert living_jobs() == jobs

    slurm("scancel", shard_parts()[2]["job"])
    assert shard_parts()[2]["state"] == "failed"
    assert "tasks 2\n" in pathmill(*words).stderr
    assert len(living_jobs()) == len(jobs)
    Path("go").touch()
    pathmill(*words, "--wait")
    assert contents("a.h5") == contacts.expected


def test_a_failed_stage_shows_its_cause_and_ends_the_chain(pathmill, contacts):
    no_room = site_scripts("prepare", "ulimit -f 2")
    message = pathmill(*submit_words(contacts, *no_room), "--wait", code=1).stderr
    assert re.search(r"prepare +failed .*File too large", message)
    assert living_jobs() == []


def test_a_damaged_shard_is_computed_again(pathmill, contacts):
    words = submit_words(contacts, *site_scripts("merge", "touch merging; " + until("-e go")))
    waiting = start(*words, "--wait")
    wait_until(Path("merging").exists)
    flip_a_byte("a.h5.work/shard-1-of-2.h5", "answers/cost")
    Path("go").touch()
    assert "shard-1-of-2.h5 is damaged" in waiting.communicate(timeout=180)[1]
    assert "tasks 1\n" in pathmill(*words, "--wait").stderr
    assert contents("a.h5") == contacts.expected


def test_inputs_that_change_after_the_submission_are_not_published(pathmill, contacts):
    Path("q.csv").write_text("source,target\n1,2\n3,4\n")
    words = ["submit", contacts.network, "q.csv", "--max-wait", "1h", "-o", "a.csv", "--shards", 2,
             "--wait", "--strict"]
    edit = site_scripts("prepare", "echo 5,nobody >> q.csv")
    assert "inputs changed" in pathmill(*words, *edit, code=1).stderr
    assert "1 of 3 queries will be invalid" in pathmill(*words, code=3).stderr
    assert len(Path("a.csv").read_text().splitlines()) == 4


def test_a_job_that_slurm_refuses_or_never_starts(pathmill, contacts):
    words = submit_words(contacts, "--wait")
    assert "nowhere" in pathmill(*words, "--sbatch-merge", "-p nowhere", code=1).stderr
    wait_until(lambda: not living_jobs())
    assert "never start" in pathmill(*words, "--sbatch-solve", "-c 64", code=1).stderr
    pathmill(*words)
    assert contents("a.h5") == contacts.expected


def test_the_nightly_example(pathmill, roads):
    shutil.copy(roads.network, "network.h5")
    Path("tonight.csv").write_text("row,time\n0,999\n")
    Path("queries.csv").write_text("source,target,slack\n0,1000,0.1\n")
    for _ in ("first night", "again"):
        subprocess.run([SCRIPTS / "nightly.sh", ".", "-t", "5"], check=True, timeout=180,
                       env=os.environ | {"PATHMILL": PROGRAM, "SHARDS": "2"})
    (answers,) = Path().glob("answers-*.h5")
    assert list(read_answers(answers).status) == ["optimal"]


def test_a_submitted_matrix_equals_the_local_one(pathmill, roads):
    Path("z.csv").write_text("id\n" + "".join(f"{vertex}\n" for vertex in range(0, 1400, 20)))
    words = [roads.network, "z.csv", "z.csv", "--minimise", "cost", "--unreachable", -1]
    pathmill("matrix", *words, "-o", "local.omx")
    pathmill("submit", "--matrix", *words, "-o", "m.omx", "--shards", 2, "--wait")
    assert matrix_bytes("m.omx") == matrix_bytes("local.omx")


def test_a_scenario_study_gives_the_local_answers_and_curves(pathmill, contacts):
    Path("q.csv").write_text("id,detect\nnothing,\nhalf,0.5\nall,1\n")
    words = [contacts.network, "q.csv", "--period", "3d", "--repeat", 4, "--kind", "outbreak", "--sources", 1,
             "--r0", 2, "--infectious", "gamma:2d,1d", "--detect-after", "1d", "--baseline", "nothing"]
    pathmill("run", *words, "--strict", "--incidence", "local.csv", "-o", "local.h5")
    pathmill("submit", *words, "--incidence", "days.csv", "-o", "a.h5", "--shards", 2, "--wait", *WHOLE_NODE)
    assert contents("a.h5") == contents("local.h5")
    assert Path("days.csv").read_text() == Path("local.csv").read_text()
