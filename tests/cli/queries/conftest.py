from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def ask(pathmill):
    """Runs queries on a network, both given as text. Gives the answers, with what was said as `said`.

    With code=2 it gives the message alone.
    """

    def run(network, queries, *options, code=0):
        if "\n" in network:
            Path("n.csv").write_text(network)
        Path("q.csv").write_text(queries)
        Path("a.csv").unlink(missing_ok=True)
        name = "n.csv" if "\n" in network else network
        run.said = pathmill("run", name, "q.csv", *options, "-o", "a.csv", "-q", code=code).stderr
        assert Path("a.csv").exists() == (code != 2)
        return run.said if code == 2 else pd.read_csv("a.csv")

    return run
