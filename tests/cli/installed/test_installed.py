"""What `cmake --install` gives, used from outside the checkout."""
import shutil
import subprocess
from pathlib import Path

import pytest
from support import PROGRAM, read_answers, read_table

pytestmark = pytest.mark.plain_build


def output_of(*words):
    result = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", Path(PROGRAM).parent, "--prefix", folder)
    return folder


def test_the_library_example_builds_and_runs(prefix, tmp_path):
    shutil.copytree(prefix / "share/pathmill/examples/library", tmp_path / "source")
    output_of("cmake", "-S", tmp_path / "source", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", tmp_path)
    assert output_of(tmp_path / "ferry_or_bridge").splitlines() == [
        "within 20: too_late",
        "within 30: cost 23 by depot, bridge, island",
        "within 60: cost 7 by depot, harbour, island",
    ]


def test_the_demo_ends_with_its_report(prefix, tmp_path):
    printed = output_of(prefix / "share/pathmill/demo.sh", prefix / "bin/pathmill", tmp_path)
    assert Path(printed.split("The report is ")[1].strip()).is_file()
    assert read_answers(tmp_path / "answers.h5").status.tolist() == ["optimal"] * 10_000
    assert len(read_table(tmp_path / "roads.h5", "edges")) > 1_000_000


def test_the_installed_program_writes_and_reads_a_workbook(prefix):
    program = prefix / "bin/pathmill"
    output_of(program, "generate", "roads", "--vertices", 100, "-o", "roads.h5")
    output_of(program, "generate", "queries", "roads.h5", "--count", 3, "-o", "queries.xlsx")
    output_of(program, "run", "roads.h5", "queries.xlsx", "-o", "answers.h5")
    assert read_answers("answers.h5").status.tolist() == ["optimal"] * 3


def test_only_the_public_header_is_installed(prefix):
    assert [path.name for path in (prefix / "include").rglob("*.*")] == ["pathmill.hpp"]


def test_the_batch_scripts_and_the_manual_are_there(prefix):
    assert (prefix / "share/pathmill/slurm/solve.sbatch").is_file()
    manual = (prefix / "share/man/man1/pathmill.1").read_text()
    assert '.SH "pathmill submit"' in manual and r"\-\-checkpoint\-every" in manual


@pytest.mark.parametrize("typed, offered", [("su", ["submit"]), ("run --ep", ["--epsilon"]), ("run ro", [])])
def test_completion(prefix, typed, offered):
    script = 'source "$1"; COMP_WORDS=(pathmill $3); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _pathmill "$2"'
    completion = prefix / "share/bash-completion/completions/pathmill"
    words = [
        "bash",
        "-c",
        script + '; echo "${COMPREPLY[@]}"',
        "bash",
        completion,
        prefix / "bin/pathmill",
        typed,
    ]
    assert output_of(*words).split() == offered
