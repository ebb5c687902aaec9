"""The module gives what the command gives, for every kind and option."""

import re

import numpy as np
import pandas as pd
import pytest

import pathmill
import support
from comparing import as_words, solve_as_the_command
from pages import follow_page
from pathmill import Network
from pathmill._request import options_of

RANDOM = np.random.default_rng(7)
MORNING = 8 * 3600

ROAD_BATCHES = [
    ("reach", {"target": None, "budget": 120}, {}),
    ("shortest", {}, {"sum": "toll"}),
    ("shortest", {"minimise": "cost + 0.02*time"}, {"avoid": "road = lane and toll > 2"}),
    ("fastest", {}, {"kernel": "dijkstra"}),
    ("budget", {"slack": 0.1, "weight": 2.5}, {}),
    ("budget", {"max_toll": 25}, {"slack": 0.5, "epsilon": 0.1, "max_hops": 60}),
    ("budget", {"slack": 0.3}, {"effort": 30}),
    ("front", {}, {}),
    ("fastest", {"depart": MORNING}, {}),
    ("window", {"depart": MORNING, "slack": 0.2}, {"wait_at": "source"}),
    ("latest", {"arrive_by": "09:00"}, {}),
    ("tour", {"tour": list("xxxxxxyy")}, {"kind": "tour", "depart": "08:00"}),
]
CONTACT_BATCHES = [
    ("restless", {"max_wait": 20000}, {"max_hops": 4}),
    ("fastest", {}, {"latent": "1h", "infectious": "6h", "depart": 0}),
    ("reach", {"target": None}, {"max_wait": "2h", "max_hops": 3}),
    ("size", {"target": None}, {"max_wait": "2h", "max_hops": 3}),
    ("outbreak", {"target": None, "probability": 0.2}, {"max_wait": "6h", "runs": 50, "seed": 3}),
]


def batch(vertex_count, kind, columns):
    ends = np.random.default_rng(1).integers(0, vertex_count, (2, 8))
    queries = pd.DataFrame(
        {"id": list("abcdefgh"), "source": ends[0], "target": ends[1], "kind": kind, **columns}
    )
    queries.loc[5, "source"] = 10**6  # no vertex
    if kind == "tour":
        return queries.drop(columns=["target", "kind"]).rename(columns={"source": "vertex"})
    return queries


@pytest.fixture(scope="module")
def town(roads, tmp_path_factory):
    """The same tables as DataFrames and as files."""
    folder = tmp_path_factory.mktemp("town")
    tables = {
        name: support.read_table(roads, name)
        for name in ("edges", "vertices", "time_profiles", "cost_profiles")
    }
    edges = tables["edges"]
    for side in ("time", "cost"):  # one that no edge has would get a warning
        profiles = tables[f"{side}_profiles"]
        tables[f"{side}_profiles"] = profiles[profiles["profile"].isin(edges[f"{side}_profile"])]
    edges["toll"] = RANDOM.integers(0, 4, len(edges)) * (RANDOM.random(len(edges)) < 0.3)
    edges["road"] = pd.Categorical(RANDOM.choice(["lane", "street"], len(edges)))
    turns = edges.merge(edges, left_on="target", right_on="source").sample(300, random_state=1)
    tables["turns"] = pd.DataFrame(
        {
            "source": turns["source_x"],
            "via": turns["target_x"],
            "target": turns["target_y"],
            "time": RANDOM.choice([5, np.inf], 300),
        }
    ).drop_duplicates(["source", "via", "target"])
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    options = {"time_unit": "s", "period": "1d"}
    files = {name: folder / f"{name}.csv" for name in tables}
    support.pathmill("import", files.pop("edges"), *as_words(files | options), "-o", folder / "town.h5")
    support.pathmill("prepare", folder / "town.h5", "-o", folder / "town.index")
    plain, prepared = (Network.from_edges(**tables, **options) for _ in range(2))
    return {
        False: (plain, [folder / "town.h5"]),
        True: (prepared.prepare(), [folder / "town.h5", "--index", folder / "town.index"]),
    }


def test_every_kind_has_a_batch_here(diamond):
    kinds = set(diamond.solve({"source": 1, "target": 4})["kind"].cat.categories) - {"unknown"}
    assert kinds == {kind for kind, _, _ in ROAD_BATCHES + CONTACT_BATCHES}


@pytest.mark.parametrize("is_prepared", [False, True])
@pytest.mark.parametrize("kind, columns, keywords", ROAD_BATCHES)
def test_roads(town, is_prepared, kind, columns, keywords):
    answers = solve_as_the_command(*town[is_prepared], batch(1400, kind, columns), **keywords)
    assert answers.loc[answers["status"] == "invalid", "id"].tolist() == ["f"]


@pytest.mark.parametrize("snap", ["vertex", "edge", "nearest"])
def test_points(town, roads, snap):
    points = (
        support.read_table(roads, "vertices")[["lon", "lat"]].sample(12, random_state=1).to_numpy() + 1e-4
    )
    queries = pd.DataFrame(
        points.reshape(6, 4), columns=["source_lon", "source_lat", "target_lon", "target_lat"]
    )
    for _ in range(2):  # the second call finds what the first has kept
        assert solve_as_the_command(*town[True], queries, snap=snap)["cost"].notna().any()


@pytest.mark.parametrize("kind, columns, keywords", CONTACT_BATCHES)
def test_contacts(contacts, kind, columns, keywords):
    network = Network.from_contacts(support.read_table(contacts, "contacts"), time_unit="s")
    answers = solve_as_the_command(network, [contacts], batch(80, kind, columns), **keywords)
    assert answers.loc[answers["status"] == "invalid", "id"].tolist() == ["f"]


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"minimise": "cost", "sum": "toll", "unreachable": -1},
        {"minimise": "time + 9*toll", "avoid": "toll > 2"},
        {"depart": ["07:00", "08:00"]},
        {"arrive_by": "09:00"},
    ],
)
def test_matrices(town, keywords):
    network, words = town[False]
    origins, destinations = np.arange(0, 1400, 70), np.arange(5, 1400, 200)
    for name, ids in [("origins", origins), ("destinations", destinations)]:
        pd.DataFrame({"id": ids}).to_csv(f"{name}.csv", index=False)
    support.pathmill("matrix", *words, "origins.csv", "destinations.csv", "-o", "m.omx", *as_words(keywords))
    expected = support.read_matrices("m.omx")
    del expected["origin"], expected["destination"]
    np.testing.assert_equal(network.matrix(origins, destinations, **keywords), expected)


def test_everyone_and_the_people_of_an_outbreak(contacts):
    keywords = {"everyone": "source", "max_wait": "6h", "probability": 0.1, "runs": 40}
    support.pathmill(
        "run", contacts, "--kind=outbreak", *as_words(keywords), "-o", "a.h5", "--people", "people.csv"
    )
    answers, people = Network.load(contacts).outbreak(**keywords)
    pd.testing.assert_frame_equal(answers, pathmill.read_answers("a.h5"))
    pd.testing.assert_frame_equal(people, pd.read_csv("people.csv"))


def test_a_scenario_study(contacts):
    rows = pd.DataFrame({"id": ["nothing", "isolation"], "detect": [None, 0.5]})
    rows.to_csv("q.csv", index=False)
    repeats = {"period": "3d", "repeat": 4}
    keywords = {"sources": 2, "r0": 2, "infectious": "gamma:2d,1d", "baseline": "nothing", "runs": 200}
    words = as_words(keywords | repeats)
    support.pathmill("run", contacts, "q.csv", "--kind=outbreak", *words, "-o", "a.h5", "--incidence=d.csv")
    study = Network.load(contacts, **repeats).outbreak(rows, **keywords)
    pd.testing.assert_frame_equal(study.answers, pathmill.read_answers("a.h5"))
    pd.testing.assert_frame_equal(study.incidence, pd.read_csv("d.csv").drop(columns="id"), check_dtype=False)
    assert study.answers.difference[1] < 0 and study.incidence.day.max() > 3


def test_trace(contacts):
    cases = pd.DataFrame({"id": range(0, 80, 8), "onset": np.linspace(40000, 250000, 10).round()})
    cases.to_csv("cases.csv", index=False)
    keywords = {
        "incubation": ["1h", "2d"],
        "infectious_before": "1d",
        "infectious_after": "1d",
        "max_hops": 3,
    }
    support.pathmill("trace", contacts, "cases.csv", *as_words(keywords), "-o", "theirs")
    network = Network.load(contacts)
    before = network.solve(everyone="source", kind="size", max_hops=2)
    links, origins = ranking = network.trace(cases, report="ours", **keywords)
    for name, table in [("infectors.csv", ranking.infectors), ("fitted.csv", ranking.fitted)]:
        expected = pd.read_csv(f"theirs/{name}").select_dtypes("number").dropna(axis=1, how="all")
        pd.testing.assert_frame_equal(table[list(expected)].astype(float), expected.astype(float))
    swabs = cases.rename(columns={"onset": "date"}).assign(result="positive")
    assert network.trace(tests=swabs, no_links=True, **keywords).fitted.equals(ranking.fitted)
    assert len(links) > 3 and [len(path) for path in links.pop("path")] == list(links["hops"] + 1)
    for name, table in [("links.csv", links), ("origins.csv", origins)]:
        expected = pd.read_csv(f"theirs/{name}")
        pd.testing.assert_frame_equal(table, expected, check_dtype=False, check_categorical=False)
        pd.testing.assert_frame_equal(pd.read_csv(f"ours/{name}"), expected)
    pd.testing.assert_frame_equal(network.solve(everyone="source", kind="size", max_hops=2), before)


def test_stays_and_options_of_import():
    stays = pd.DataFrame(
        {
            "who": ["ann", "bo", "cy", "di"],
            "place": "ward",
            "start": [0, 5, 12, 6],
            "end": [10, 8, 20, 7],
            "beds": [1, 1, 1, 0],
        }
    )
    stays.to_csv("stays.csv", index=False)
    network = Network.from_contacts(stays, stays=True, linger=3, where=["beds > 0"], column={"person": "who"})
    words = ["stays.csv", "--stays", "--linger=3", "--where=beds > 0", "--column=person=who"]
    assert solve_as_the_command(network, words, pd.DataFrame({"source": ["bo"]}))["target"].tolist() == [
        "ann",
        "cy",
    ]


def test_the_command_and_the_module_read_each_others_networks_and_indexes(town):
    network, (path, _, index) = town[True]
    network.save("saved.h5")
    network.save_index("saved.index")
    theirs = Network.load(path).use_index(index)
    assert "prepared" in repr(theirs) and theirs.vertex_count == network.vertex_count
    assert "edges" in theirs.describe()
    solve_as_the_command(
        theirs, ["saved.h5", "--index", "saved.index"], batch(1400, "budget", {"slack": 0.1})
    )


ABOUT_FILES_AND_PROCESSES = {
    "help",
    "quiet",
    "config",
    "output",
    "strict",
    "index",
    "prepared",
    "shard",
    "checkpoint-every",
    "summary",
    "time-limit",
    "people",
    "incidence",
    "flows",
    "demand",
    "within",
    "nearest",
}


@pytest.mark.parametrize(
    "command, call", [("import", "load"), ("run", "solve"), ("matrix", "matrix"), ("trace", "trace")]
)
def test_every_option_is_a_keyword(command, call):
    options = set(re.findall(r"^  (?:-\w \[ )?--([\w-]+)", support.pathmill(command, "--help").stdout, re.M))
    assert len(options) > 20
    assert options - ABOUT_FILES_AND_PROCESSES - set(options_of(call)) - set(options_of("load")) == set()


def test_the_manual(tmp_path):
    assert follow_page("reference/python.md", tmp_path) == 3
