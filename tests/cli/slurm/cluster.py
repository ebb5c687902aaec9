"""Questions to a real SLURM, and the means to hold a job at a chosen moment."""
import json
import subprocess
from pathlib import Path

from support import pathmill

SCRIPTS = Path(__file__).parents[3] / "slurm"


def slurm(*words):
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, check=True).stdout


def living_jobs():
    return slurm("squeue", "--noheader", "--array", "--format=%i").split()


def status(output="a.h5"):
    return json.loads(pathmill("status", output, "--json").stdout)


def shard_parts(output="a.h5"):
    return [part for part in status(output)["parts"] if part["stage"] == "solve"]


def log_of(part):
    return Path(part["log"]).read_text()


def site_scripts(stage, lines):
    """The options for a site's copy of one script, with these lines at its top."""
    first, rest = (SCRIPTS / f"{stage}.sbatch").read_text().split("\n", 1)
    Path("site").mkdir(exist_ok=True)
    Path(f"site/{stage}.sbatch").write_text("\n".join([first, lines, rest]))
    return ["--scripts", "site"]
