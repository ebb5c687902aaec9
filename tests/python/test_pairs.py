"""Sparse matrices and flows in memory are those of the command."""
import pandas as pd
import pathmill
import pytest
from support import pathmill as command


@pytest.mark.parametrize("options", [
    {}, {"nearest": 2}, {"within": 3, "sum": "toll"}, {"within": 0.5},
    {"arrive_by": 20}, {"arrive_by": 20, "within": 0.5},
])
@pytest.mark.filterwarnings("ignore:no edge has a profile")
def test_pairs_are_the_commands(tmp_path, options):
    roads = pd.DataFrame({"source": [1, 2, 3, 1], "target": [2, 3, 4, 4], "time": [1, 2, 3, 9], "toll": 0.5})
    roads["cost"] = 1
    roads.to_csv(tmp_path / "n.csv", index=False)
    (tmp_path / "o.csv").write_text("id\n1\n2\n")
    (tmp_path / "d.csv").write_text("id\n3\n4\n")
    words = [word for name, value in options.items() for word in (f"--{name}".replace("_", "-"), value)]
    command("matrix", "n.csv", "o.csv", "d.csv", "--edges", *words, "-o", "p.csv", cwd=tmp_path)
    pairs = pathmill.Network.from_edges(roads).pairs([1, 2], [3, 4], **options)
    assert (len(pairs) == 0) == (options.get("within") == 0.5)
    expected = pd.read_csv(tmp_path / "p.csv")
    assert (list(pairs.columns), pairs.values.tolist()) == (list(expected.columns), expected.values.tolist())


@pytest.mark.parametrize("options", [{}, {"avoid": "time > 2"}])
def test_flows_are_the_commands(tmp_path, options):
    roads = pd.DataFrame({"source": [1, 2, 1], "target": [2, 3, 3], "cost": 1, "time": [2, 2, 3]})
    demand = pd.DataFrame({"origin": [1, 2], "destination": [3, 3], "weight": [10, 0.5]})
    for name, table in (("n", roads), ("d", demand), ("z", pd.DataFrame({"id": [1, 2, 3]}))):
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    words = [word for name, value in options.items() for word in (f"--{name}", value)]
    command("matrix", "n.csv", "z.csv", "--demand", "d.csv", *words, "--flows", "f.csv", cwd=tmp_path)
    flows = pathmill.Network.from_edges(roads).flows(demand, [1, 2, 3], **options)
    assert flows.flow.tolist() == ([10, 10.5, 0] if options else [0, 0.5, 10])
    pd.testing.assert_frame_equal(flows, pd.read_csv(tmp_path / "f.csv"))
