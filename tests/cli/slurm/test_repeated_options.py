"""Every option of every command, given twice: both count, the repeat is refused, or the last wins.

It lies here for the stand-ins, so that `submit` meets no real SLURM.
"""
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import support

FILE_WORDS = re.compile(r"FILE.*|FOLDER|NETWORK|QUERIES|ANSWERS|INDEX|CASES")
# Words that work. A command that is not listed gets a file for each operand of its usage line.
OPERANDS = {
    "run": "e.csv q.csv -o out.h5", "import": "e.csv -o out.h5", "prepare": "e.csv -o out.h5",
    "submit": "e.csv q.csv -o out.h5 --shards 2 --dry-run", "matrix": "e.csv z.csv -o out.omx",
    "verify": "e.csv q.csv a.h5", "export": "a.h5 --network e.csv -o out.csv", "info": "e.csv",
    "report": "a.h5 --network e.csv -o out.html", "status": "a.h5", "merge": "s.h5.work -o out.h5",
    "generate": "queries e.csv --count 2 -o out.csv", "trace": "c.csv z.csv -o out",
    "assign": "e.csv --demand d.csv --b 0 --flows out.csv",
}


def options_by_command():
    """Each option is its name, the word for its value, and whether its help says that it may be repeated."""
    commands = re.findall(r"^  (\w+)  ", support.pathmill("--help").stdout.partition("Commands:")[2], re.M)
    entry = r"^  (?:-\w \[ )?--([\w-]+)(?: \])?(?: (\S+))?(.*(?:\n {10}.*)*)"
    return {command: [(name, value, "may be repeated" in " ".join(text.split())) for name, value, text
                      in re.findall(entry, support.pathmill(command, "--help").stdout,
                                    re.M) if name != "help"]
            for command in commands}


@pytest.fixture
def files(pathmill, tmp_path):
    Path("e.csv").write_text("source,target,cost,time\n1,2,3,4\n2,1,3,4\n")
    Path("c.csv").write_text("source,target,timestamp\n1,2,3\n")
    Path("q.csv").write_text("source,target\n1,2\n")
    Path("d.csv").write_text("origin,destination,weight\n1,2,5\n")
    Path("z.csv").write_text("id\n1\n2\n")
    pathmill("run", "e.csv", "q.csv", "-o", "a.h5")
    pathmill("run", "e.csv", "q.csv", "-o", "s.h5", "--shard", "0/1")
    return tmp_path


def fault_of(folder, command, option):
    """The two values mean nothing, so one that counts is complained of by name."""
    name, value, is_repeatable = option
    base = OPERANDS.get(command, "e.csv q.csv").split()
    flag = "-o" if name == "output" else f"--{name}"
    if flag in base:
        del base[base.index(flag):base.index(flag) + (2 if value else 1)]

    def outcome(*words):
        result = support.pathmill(command, *base, *words, code=None, cwd=folder)
        return result.returncode, result.stderr + result.stdout

    if not value:
        code, said = outcome(flag, flag)
        return None if code == 0 or code == outcome(flag)[0] else said
    code, said = outcome(flag, "first-value", flag, "last-value")
    if is_repeatable:
        is_idle = "first-value" not in said and "first-value" not in outcome(flag, "first-value")[1]
        is_refused = code == 2 and f"{flag} is given twice for one class" in said
        return None if "first-value" in said or is_idle or is_refused else said
    if name == "output":
        return None if "first-value is not written" in said else said
    if FILE_WORDS.fullmatch(value):
        return None if code == 2 and "first-value" in said and "last-value" in said else said
    has_last_won = "last-value" in said or code == outcome(flag, "last-value")[0]
    return None if has_last_won and "first-value" not in said else said


@pytest.mark.plain_build
def test_every_option_given_twice(files, stand_ins, tmp_path_factory):
    options = options_by_command()
    assert {"run", "import", "submit"} <= set(options) and ("update", "FILE", True) in options["run"]

    def faults(command):
        folder = shutil.copytree(files, folders / command)
        return {f"{command} --{option[0]}": said for option in options[command]
                if (said := fault_of(folder, command, option)) is not None}

    folders = tmp_path_factory.mktemp("commands")
    with ThreadPoolExecutor(2) as pool:
        assert [found for found in pool.map(faults, options) if found] == []


def test_tests_and_sums_that_are_repeated_all_count(pathmill):
    Path("e").write_text("u,v,cost,time,a,b\n1,2,1,1,1,0\n1,2,2,1,0,1\n1,2,3,1,0,0\n")
    Path("q").write_text("source,target\n1,2\n")
    for words in ("--avoid a=1 --avoid b=1", "--where a=0 --where b=0", "--max a=0 --max b=0"):
        pathmill("run", "e", "q", *words.split(), "--sum", "a", "--sum", "b", "-o", "a.h5")
        assert support.read_answers("a.h5")[["cost", "sum_a", "sum_b"]].values.tolist() == [[3, 0, 0]]
