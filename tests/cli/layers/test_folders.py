"""Within a layer, the folders include each other in one direction."""
import graphlib
import re
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
# For each folder, the others of its layer that it may include.
MAY_INCLUDE = {
    "io": {
        "files": [],
        "tables": ["files"],
        "networks": ["files", "tables"],
        "queries": ["files", "tables", "networks"],
        "answers": ["files", "tables", "networks", "queries"],
    },
    "kernels": {
        "model": [],
        "base": ["model"],
        "generate": ["model"],
        "roads": ["model", "base"],
        "contacts": ["model", "base"],
    },
    "jobs": {"roads": [], "contacts": []},
}


def arrows(layer):
    """For each folder below the layer's own, the others below it that it includes."""
    found = defaultdict(set)
    for path in (ROOT / layer).glob("*/**/*.[ch]pp"):
        folder = path.parent.relative_to(ROOT / layer)
        names = re.findall(rf'^#include "{layer}/(.*/.*)"', path.read_text(), re.M)
        found[folder] |= {Path(name).parent for name in names} - {folder}
    return found


@pytest.mark.parametrize("layer", MAY_INCLUDE)
def test_a_folder_includes_only_what_it_may(layer):
    allowed = MAY_INCLUDE[layer]
    assert {folder.parts[0] for folder in arrows(layer)} == set(allowed)
    assert [(str(folder), str(other)) for folder, others in arrows(layer).items() for other in others
            if other.parts[0] not in [folder.parts[0], *allowed[folder.parts[0]]]] == []


@pytest.mark.parametrize("layer", ["kernels", "io", "reports", "jobs", "pipeline", "cli"])
def test_no_subfolders_include_each_other(layer):
    assert len(list(graphlib.TopologicalSorter(arrows(layer)).static_order())) > 2


@pytest.mark.parametrize("layer", ["kernels", "io", "reports", "jobs", "pipeline", "options", "cli", "slurm"])
def test_each_header_opens_by_saying_what_it_is_for(layer):
    headers = list((ROOT / layer).rglob("*.hpp"))
    assert headers and [path.name for path in headers if not path.read_text().startswith("// ")] == []
