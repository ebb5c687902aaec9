"""Runs every command of the contact tutorial, and holds its output against the page."""
import os
import re
import subprocess
import sys
from pathlib import Path

from support import PROGRAM

TUTORIAL = Path(__file__).parents[3] / "docs" / "tutorial-contacts.md"


def test_the_tutorial_prints_what_it_shows(tmp_path):
    blocks = re.findall(r"^```(\w+)\n(.*?)^```$", TUTORIAL.read_text(), re.DOTALL | re.MULTILINE)
    programs = tmp_path / "bin"
    programs.mkdir()
    (programs / "pathmill").symlink_to(PROGRAM)
    folders = [str(programs), str(Path(sys.executable).parent), os.environ["PATH"]]
    environment = {**os.environ, "PATH": os.pathsep.join(folders)}
    compared = 0
    for language, text in blocks:
        if language == "sh":
            last = subprocess.run(["bash", "-euo", "pipefail", "-c", text], cwd=tmp_path, env=environment,
                                  capture_output=True, text=True, timeout=120)
            assert last.returncode == 0, text + last.stderr
        else:
            assert last.stdout == text
            compared += 1
    assert compared >= 5
