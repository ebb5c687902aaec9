"""The calls on files give what their commands give."""

from pathlib import Path

import pandas as pd
import pathmill
import pytest
import support

QUERIES = pd.DataFrame({"source": [1, 1], "target": [4, 4], "budget": [40, 15]})


@pytest.fixture
def answers(diamond):
    diamond.run(QUERIES, "a.h5")
    return "a.h5"


def test_run_writes_the_answers_of_solve(diamond, answers):
    pd.testing.assert_frame_equal(
        pathmill.read_answers(answers, paths=True), diamond.solve(QUERIES, paths=True)
    )
    diamond.run(QUERIES, Path("a.xlsx"))
    assert pd.read_excel("a.xlsx")["cost"].tolist() == [2, 7]


def test_export_report_and_info(diamond, answers):
    diamond.save("n.h5")
    support.pathmill("export", answers, "--network", "n.h5", "--flows", "-o", "command.csv")
    pathmill.export(Path(answers), Path("call.csv"), diamond, flows=True)
    assert Path("call.csv").read_text() == Path("command.csv").read_text()
    support.pathmill("report", answers, "--network", "n.h5", "--against", answers, "-o", "command.html")
    pathmill.report(answers, "call.html", "n.h5", against=answers)
    assert Path("call.html").read_text() == Path("command.html").read_text()
    assert pathmill.info(answers) + "\n" == support.pathmill("info", answers).stdout
    with pytest.raises(pathmill.InputError, match="Name it with `network`"):
        pathmill.export(answers, "a.gpkg")


def test_verify(diamond, answers):
    assert pathmill.verify(diamond, QUERIES, answers) == []
    assert "other queries" in pathmill.verify(diamond, QUERIES.assign(budget=15), answers)[0]


def test_generate(roads):
    network = pathmill.generate("roads", vertices=1500, profiles="rush")
    pd.testing.assert_frame_equal(network.edges(), pathmill.Network.load(roads).edges())
    support.pathmill("generate", "queries", roads, "--count", 5, "--kind", "shortest,budget", "-o", "q.csv")
    queries = pathmill.generate("queries", network, count=5, kind=["shortest", "budget"])
    pd.testing.assert_frame_equal(network.solve(queries), network.solve("q.csv"))
