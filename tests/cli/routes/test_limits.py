"""Limits, objectives and roads to avoid, from the table to the answers and what reads them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from support import contents, read_answers, read_matrices, read_table, run_to_answers, write_tables

ROADS = """source,target,cost,time,toll,energy,slope,highway
1,2,1,9,,0.1,-1,lane
2,4,1,9,,0.2,1,lane
1,4,9,2,5,0.9,1,motorway
1,3,2,4,1,,1,lane
3,4,2,4,,0.2,1,lane
"""


def answers_to(pathmill, queries, *options):
    Path("roads.csv").write_text(ROADS)
    Path("q.csv").write_text(queries)
    said = run_to_answers("roads.csv", "q.csv", *options).stderr
    pathmill("verify", "roads.csv", "q.csv", "a.h5", *options)
    return read_answers("a.h5"), said


def test_limits_choose_the_kind_the_route_and_the_reason(pathmill):
    answers, _ = answers_to(
        pathmill,
        """source,target,budget,max_energy,max toll,max_hops,max_cost
1,4,,,,,
1,4,,0.3,,,
1,4,,0.29,,,
1,4,,,,1,
1,4,8,,0,,
1,4,1,,0,,
1,4,,,,1,8
""",
    )
    assert answers.kind.tolist() == ["shortest"] + 6 * ["budget"]
    assert answers.reason.tolist() == 4 * ["none"] + ["over_limit", "too_late", "over_limit"]
    assert answers[["cost", "sum_energy", "sum_toll"]][:4].values.tolist() == [
        [2, 0.3, 0],
        [2, 0.3, 0],
        [4, 0.2, 1],
        [9, 0.9, 5],
    ]
    assert not {"objective", "sum_cost", "sum_hops"} & set(answers)


def test_the_objective_stands_beside_the_cost(pathmill):
    answers, _ = answers_to(
        pathmill,
        """source,target,minimise,avoid,slack
1,4,,,
1,4,cost + 0.3*time,,
1,4,time,,
1,4,time,highway = motorway,
1,4,,highway = motorway,0
""",
    )
    assert_array_equal(answers.objective, [np.nan, 6.4, 2, 8, np.nan])
    assert answers.cost.tolist() == [2, 4, 9, 4, 4] and answers.lower_bound.tolist() == [2, 6.4, 2, 8, 4]
    pathmill("export", "a.h5", "-o", "exported.csv")
    pathmill("run", "roads.csv", "q.csv", "-o", "direct.csv")
    assert Path("exported.csv").read_text() == Path("direct.csv").read_text()
    pathmill("report", "a.h5", "-o", "report.html")
    assert "Objective" in Path("report.html").read_text()


def test_options_are_defaults_and_a_front_takes_limits(pathmill):
    answers, _ = answers_to(
        pathmill, "source,target,kind\n1,4,\n1,4,front\n", "--max", "toll=1", "--minimise", "time"
    )
    assert answers[["query", "cost", "time"]].values.tolist() == [[0, 4, 8], [1, 2, 18], [1, 4, 8]]
    answers, _ = answers_to(pathmill, "source,target,kind,minimise\n1,4,front,time\n1,4,fastest,toll\n")
    assert answers.reason.tolist() == 2 * ["unused_value"]


@pytest.mark.parametrize(
    "column, cell, words",
    [
        ("minimise", "cost + fuel", ["minimise", "no column 'fuel'"]),
        ("minimise", "cost - time", ["minimise", "at least 0", "-8 in row 0"]),
        ("minimise", "highway", ["'highway' holds text"]),
        ("minimise", "1e308*cost", ["too large"]),
        ("avoid", "height < 4", ["avoid", "no column 'height'"]),
        ("avoid", "toll >", ["avoid", "at character"]),
        ("max_slope", "3", ["max_slope", "at least 0", "-1 in row 0"]),
    ],
)
def test_a_term_that_cannot_be_used_spoils_only_its_row(pathmill, column, cell, words):
    answers, said = answers_to(pathmill, f"source,target,{column}\n1,4,{cell}\n1,4,\n")
    assert answers.reason.tolist() == ["bad_value", "none"]
    assert all(word in said for word in words), said


def test_negative_values_do_no_harm_on_avoided_edges(pathmill):
    answers, _ = answers_to(
        pathmill, "source,target,max_slope,minimise,avoid\n1,4,2,,slope < 0\n1,4,,slope,slope < 0\n"
    )
    assert answers.cost.tolist() == [4, 9]


@pytest.mark.parametrize(
    "column, cell, words",
    [
        ("avoid", "cost = 1", "must avoid"),
        ("max_energy", "0.29", "above max_energy"),
        ("max_hops", "1", "above max_hops"),
        ("minimise", "2*cost", "objective is 4, not 2"),
    ],
)
def test_verify_holds_a_path_against_each_term(pathmill, column, cell, words):
    answers_to(pathmill, "source,target,minimise\n1,4,cost\n")
    queries = pd.read_csv("q.csv").assign(**{column: cell})
    queries.to_csv("q.csv", index=False)
    result = pathmill("verify", "roads.csv", "q.csv", "a.h5", code=None)
    assert result.returncode != 0 and words in result.stdout + result.stderr


@pytest.mark.parametrize("kernel", ["dijkstra", "hierarchy"])
def test_a_matrix_takes_an_objective_and_avoids(pathmill, kernel):
    Path("roads.csv").write_text(ROADS)
    Path("z.csv").write_text("id\n1\n4\n")

    def cells(*options):
        pathmill("matrix", "roads.csv", "z.csv", "-o", "m.omx", "--kernel", kernel, *options)
        found = read_matrices("m.omx")
        assert np.isnan(found["cost"][1, 0]) and found["cost"][0, 0] == 0
        return {name: layer[0, 1] for name, layer in found.items() if layer.ndim == 2}

    assert cells("--avoid", "highway = motorway") == {"cost": 4, "time": 8}
    assert cells("--minimise", "cost + 0.3*time", "--sum", "slope") == {
        "cost": 4,
        "time": 8,
        "sum_slope": 2,
        "objective": 6.4,
    }
    assert cells("--minimise", "energy", "--avoid", "toll = 1") == {"cost": 2, "time": 18, "objective": 0.3}
    assert (
        "no column 'fuel'"
        in pathmill("matrix", "roads.csv", "z.csv", "-o", "m.omx", "--minimise", "fuel", code=2).stderr
    )


def test_answers_are_the_same_for_any_threads_and_shards(pathmill):
    pathmill("generate", "roads", "--vertices", 1500, "-o", "plain.h5")
    edges, draw = read_table("plain.h5", "edges"), np.random.default_rng(2)
    write_tables("n.h5", edges=edges.assign(height=draw.integers(400, size=len(edges))).to_dict("series"))
    heights = np.r_[draw.integers(3, size=150), draw.integers(30, size=50)]
    write_tables(
        "q.h5",
        queries={
            "source": draw.integers(1500, size=200),
            "target": draw.integers(1500, size=200),
            "slack": np.full(200, 0.3),
            "max_hops": np.where(draw.random(200) < 0.5, 45, np.nan),
            "avoid": [f"height < {height}" for height in heights],
            "minimise": draw.choice(["", "cost + height/7"], 200),
        },
    )
    pathmill("run", "n.h5", "q.h5", "-o", "one.h5", "--threads", 1, "--strict")
    pathmill("verify", "n.h5", "q.h5", "one.h5")
    for shard in ("0/2", "1/2"):
        pathmill("run", "n.h5", "q.h5", "-o", "many.h5", "--threads", 3, "--shard", shard)
    pathmill("merge", "many.h5.work", "-o", "many.h5")
    assert contents("one.h5") == contents("many.h5")
    assert set(read_answers("one.h5").kernel) == {"core-search", "label-search"}


@pytest.mark.parametrize("epsilon", [[], ["--epsilon", 0.1]])
def test_the_or_library_optima_with_ten_resources(pathmill, test_data, epsilon):
    optima = pd.read_csv(test_data / "orlib" / "optima-ten-resources.csv")
    assert len(optima) == 12
    for _, row in optima.iterrows():
        row.to_frame().T.drop(columns=["network", "expected"]).to_csv("query.csv", index=False)
        network = test_data / "orlib" / row.network
        pathmill("run", network, "query.csv", "-o", "answers.h5", "--strict", *epsilon)
        answer = read_answers("answers.h5").iloc[0]
        if np.isinf(row.expected):
            assert answer.reason == "over_limit"
        else:
            assert (
                answer.lower_bound
                <= row.expected
                <= answer.cost
                <= (1.1 if epsilon else 1) * answer.lower_bound
            )
        pathmill("verify", network, "query.csv", "answers.h5", *epsilon)
