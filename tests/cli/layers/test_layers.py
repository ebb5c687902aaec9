"""The layers depend on each other in one direction, and each keeps to its job."""
import re
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]

MAY_INCLUDE = {
    "kernels": ("kernels/",),
    # Reading places snaps them to the roads.
    "io": ("io/", "kernels/model/", "kernels/base/strong_components.hpp", "kernels/roads/geometry/"),
    "reports": ("reports/", "io/", "kernels/model/", "kernels/roads/geometry/"),
    "jobs": ("jobs/", "kernels/"),
    "slurm": ("slurm/", "batch_scripts.inc"),
    # Of the kernels, only the types of their input and results, and the generators.
    "pipeline": ("pipeline/", "jobs/", "io/", "reports/", "kernels/model/",
                 "kernels/base/instruction_set.hpp", "kernels/roads/matrix/matrix_rows.hpp"),
    # The last three are for the tools `export` and `generate`.
    "options": ("options/", "pipeline/", "io/", "reports/", "kernels/model/",
                "jobs/roads/timed/step_totals.hpp", "jobs/sample_queries.hpp", "kernels/generate/"),
    "cli": ("cli/", "options/", "pipeline/", "jobs/", "io/", "reports/", "slurm/", "kernels/model/"),
    "api": ("api/", "pathmill/", "options/", "pipeline/", "io/", "kernels/model/"),
    "python": ("python/", "options/", "pipeline/", "io/", "kernels/model/"),
}
FILES_AND_STREAMS = r"(io|f|s|i|o)stream|c?stdio(\.h)?|filesystem|unistd\.h|fcntl\.h"
MAY_NOT_INCLUDE = {
    "kernels": rf"hdf5\.h|H5.*|boost/program_options.*|tbb/.*|{FILES_AND_STREAMS}",
    "io": r"boost/program_options.*",
    "reports": r"hdf5\.h|H5.*|boost/program_options.*",
    "jobs": rf"hdf5\.h|H5.*|boost/program_options.*|{FILES_AND_STREAMS}",
    "slurm": r"hdf5\.h|H5.*|boost/program_options.*",
    "pipeline": r"hdf5\.h|H5.*|boost/program_options.*|c?signal(\.h)?|c?stdio\.h|iostream",
    "options": r"hdf5\.h|H5.*|boost/program_options.*|c?signal(\.h)?|c?stdio\.h|iostream",
    "cli": r"hdf5\.h|H5.*",
    "python": r"hdf5\.h|H5.*|boost/program_options.*",
    "api": r"hdf5\.h|H5.*|boost/program_options.*",
}
COMMAND_LINE_OR_PROCESS = (r"\b(?:argv|Arguments|ExitCode|stderr|stdout|_Exit|sigaction|sched_setaffinity"
                           r"|setrlimit|setlocale|global_control \w+)\b")
MAY_NOT_SAY = {
    "kernels": r"\bgetenv\b",
    "jobs": r"\bgetenv\b",
    "pipeline": rf"\bKind::[a-z]|{COMMAND_LINE_OR_PROCESS}",
    "api": COMMAND_LINE_OR_PROCESS,
    "python": COMMAND_LINE_OR_PROCESS.replace("Arguments", "claim_machine|batch_job|skim_job"),
}


def faults_in(layer, text):
    own = re.findall(r'^#include "(.*)"', text, re.M)
    system = re.findall(r"^#include <(.*)>", text, re.M)
    return ([name for name in own if not name.startswith(MAY_INCLUDE[layer])]
            + [name for name in system if re.fullmatch(MAY_NOT_INCLUDE[layer], name)]
            + re.findall(MAY_NOT_SAY.get(layer, r"(?!)"), text))


def sources_of(layer, pattern="*.[ch]pp"):
    return {str(path.relative_to(ROOT)): path.read_text() for path in (ROOT / layer).rglob(pattern)}


@pytest.mark.parametrize("layer", MAY_INCLUDE)
def test_a_layer_touches_only_what_it_may(layer):
    sources = sources_of(layer)
    assert sources
    assert {name: faults for name, text in sources.items() if (faults := faults_in(layer, text))} == {}


def test_the_scan_finds_each_sort_of_fault():
    text = '#include <vector>\n#include <fstream>\n#include "io/errors.hpp"\nstd::getenv("HOME");\n'
    assert faults_in("kernels", text) == ["io/errors.hpp", "fstream", "getenv"]


def test_no_two_headers_define_one_type():
    """The linker would silently merge their inline members."""
    headers = defaultdict(set)
    for layer in MAY_INCLUDE:
        for name, text in sources_of(layer, "*.hpp").items():
            namespace = re.search(r"^namespace (\S+)", text, re.M)
            for defined in re.findall(r"^(?:struct|class|enum class) (\w+) (?:[f:].*)?\{", text, re.M):
                headers[f"{namespace[1]}::{defined}"].add(name)
    assert {defined: names for defined, names in headers.items() if len(names) > 1} == {}
