"""The folders of io/ include each other in one direction."""
import graphlib
import re
from collections import defaultdict
from pathlib import Path

IO = Path(__file__).parents[3] / "io"
ORDER = ["files", "tables", "networks", "queries", "answers"]


def arrows():
    """For each folder, the others that it includes."""
    found = defaultdict(set)
    for path in IO.rglob("*.[ch]pp"):
        folder = path.parent.relative_to(IO)
        included = {Path(name).parent for name in re.findall(r'^#include "io/(.*)"', path.read_text(), re.M)}
        found[folder] |= included - {folder}
    return found


def test_no_folder_includes_a_higher_one():
    assert {folder.parts[0] for folder in arrows()} == set(ORDER)
    assert [(str(folder), str(other)) for folder, others in arrows().items() for other in others
            if ORDER.index(other.parts[0]) > ORDER.index(folder.parts[0])] == []


def test_no_subfolders_include_each_other():
    assert len(list(graphlib.TopologicalSorter(arrows()).static_order())) > len(ORDER)
