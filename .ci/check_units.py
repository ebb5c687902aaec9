#!/usr/bin/env python3
"""check_units.py syntax|tidy BUILD [FILE...]: checks translation units that have not passed as they are now.

A unit is known by its preprocessed text with comments, its options and the checker, so a change to any header
that it reaches has it checked again. Without files, every unit of BUILD/compile_commands.json is meant.
"""
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PASSED = Path(os.environ["PATHMILL_CI_CACHE"], "passed")


def compiler_words(unit: dict[str, str]) -> list[str]:
    """The unit's command, without its output."""
    words = shlex.split(unit["command"])
    output = words.index("-o")
    return words[:output] + words[output + 2:]


def checker_words(checker: str, build: str, unit: dict[str, str]) -> list[str]:
    if checker == "syntax":
        return [*compiler_words(unit), "-fsyntax-only"]
    return ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", "-p", build, unit["file"]]


def check(checker: str, build: str, settings: bytes, unit: dict[str, str]) -> str:
    """Returns "known", "passed" or "failed"."""
    preprocess = [*compiler_words(unit), "-E", "-C", "-dD"]
    text = subprocess.run(preprocess, cwd=unit["directory"], capture_output=True).stdout
    identity = settings + unit["command"].encode() + text
    mark = PASSED / hashlib.sha256(identity.replace(bytes(ROOT), b"")).hexdigest()
    if mark.exists():
        return "known"
    result = subprocess.run(checker_words(checker, build, unit), cwd=unit["directory"], capture_output=True)
    if result.returncode != 0:
        print((result.stdout + result.stderr).decode(errors="replace"), flush=True)
        return "failed"
    mark.touch()
    return "passed"


def main(checker: str, build: str, *files: str) -> int:
    build = os.path.abspath(build)
    chosen = {os.path.abspath(file) for file in files}
    units = json.loads(Path(build, "compile_commands.json").read_text())
    units = [unit for unit in units if not chosen or unit["file"] in chosen]
    if unknown := chosen - {unit["file"] for unit in units}:
        sys.exit(f"error: {build} does not compile {', '.join(sorted(unknown))}")
    program = checker_words(checker, build, units[0])[0]
    settings = checker.encode() + subprocess.check_output([program, "--version"])
    settings += (ROOT / ".clang-tidy").read_bytes()
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(int(os.environ.get("JOBS", len(os.sched_getaffinity(0))))) as pool:
        results = list(pool.map(lambda unit: check(checker, build, settings, unit), units))
    print(f"{checker}: {len(units)} units, of which {results.count('known')} had passed unchanged before, "
          f"and {results.count('failed')} fail")
    return int("failed" in results)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
