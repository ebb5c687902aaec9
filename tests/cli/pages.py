"""Running the commands of the docs and the examples, as a reader would."""
import os
import re
import subprocess
import sys
from pathlib import Path

from support import PROGRAM

ROOT = Path(__file__).parents[2]
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def run_as_reader(command, folder):
    """Runs in `folder`, with pathmill and this Python on the PATH, and returns what was printed."""
    programs = folder / "bin"
    if not programs.exists():
        programs.mkdir()
        (programs / "pathmill").symlink_to(PROGRAM)
    path = os.pathsep.join([str(programs), str(Path(sys.executable).parent), os.environ["PATH"]])
    result = subprocess.run(
        command, cwd=folder, env={**os.environ, "PATH": path}, capture_output=True, text=True, timeout=120
    )
    assert result.returncode == 0, f"{command[-1]}\n{result.stderr}"
    return result.stdout


def follow_page(name, folder):
    """Runs a page's blocks in turn. A `text` block is what the one before prints. Returns their number."""
    blocks = re.findall(
        r"^```(\w+)\n(.*?)^```$", (ROOT / "docs" / name).read_text(), re.DOTALL | re.MULTILINE
    )
    printed = None
    for language, text in blocks:
        if language == "text":
            assert printed == text
        elif language in INTERPRETERS:
            printed = run_as_reader([*INTERPRETERS[language], text], folder)
    return sum(language == "text" for language, _ in blocks)
