"""Routes on real networks, against the optima and the fronts that others have published."""
import pandas as pd
import pytest
from support import read_answers


@pytest.mark.parametrize("kernel", [None, "label-search", "core-search", "dt-graph", "exact-dp", "fptas"])
def test_the_or_library_optima(pathmill, test_data, kernel):
    optima = pd.read_csv(test_data / "orlib" / "optima.csv")
    assert len(optima) == 12
    epsilon = 0.05 if kernel == "fptas" else 0
    options = (["--kernel", kernel] if kernel else []) + (["--epsilon", epsilon] if epsilon else [])
    for _, row in optima.iterrows():
        row.to_frame().T[["source", "target", "budget"]].to_csv("query.csv", index=False)
        network = test_data / "orlib" / row.network
        pathmill("run", network, "query.csv", "-o", "answers.h5", *options)
        answer = read_answers("answers.h5").iloc[0]
        assert row.expected <= answer.cost <= row.expected * (1 + epsilon), row.network
        assert answer.kernel == kernel or not kernel
        pathmill("verify", network, "query.csv", "answers.h5")


def test_the_300_new_york_fronts(pathmill, test_data):
    dimacs = test_data / "dimacs"
    pathmill("import", *(next(dimacs.glob(f"USA-road-{weight}.NY.gr*")) for weight in "dt"), "-o", "ny.h5")
    published = pd.read_csv(dimacs / "NY-fronts.csv.gz")
    # The published list also has 1,632 points that cost the same as a faster one, and so are dominated.
    assert len(published) == 51_222
    published = published[
        published.time == published.groupby(["source", "target", "cost"]).time.transform("min")
    ]
    assert len(published) == 51_222 - 1632
    pairs = published[["source", "target"]].drop_duplicates()
    assert len(pairs) == 300
    pairs.to_csv("pairs.csv", index=False)
    pathmill("run", "ny.h5", "pairs.csv", "--kind", "front", "--no-paths", "-o", "fronts.h5")
    answers = read_answers("fronts.h5")
    assert set(answers.status) == {"optimal"}
    assert answers[published.columns].values.tolist() == published.values.tolist()
