"""Where coordinates go, and how a trip between them is drawn."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from support import read_answers, read_matrices, read_paths, run_to_answers, write_tables

ENDS = ["source_lon", "source_lat", "target_lon", "target_lat"]


def write_street(lons, lat=0.0, **columns):
    count = len(lons)
    write_tables(
        "n.h5",
        {"edges/directed": 0},
        vertices={"id": range(count), "lon": lons, "lat": [lat] * count},
        edges={
            "source": range(count - 1),
            "target": range(1, count),
            "cost": [1000] * (count - 1),
            **columns,
        },
    )


def run(pathmill, trips, *options):
    pd.DataFrame(trips, columns=ENDS).to_csv("q.csv", index=False)
    said = run_to_answers("n.h5", "q.csv", *options).stderr
    return read_answers("a.h5"), said


def geometries(pathmill, *options):
    pathmill("export", "a.h5", "--network", "n.h5", *options, "-o", "a.geojson")
    return [feature["geometry"] for feature in json.loads(Path("a.geojson").read_text())["features"]]


def test_vertices_agree_with_a_search_of_all(pathmill):
    random, count = np.random.default_rng(1), 2500
    lon, lat = random.uniform(0, 0.2, count), random.uniform(0, 0.05, count)
    lon[:1200] /= 2
    ring = np.arange(1200)
    source = np.r_[ring, random.integers(1200, count, 1500)]
    target = np.r_[np.roll(ring, 1), 1200 + (source[1200:] - 1200) // 10 * 10 + random.integers(0, 10, 1500)]
    source, target = np.r_[source, target[1200:2200]], np.r_[target, source[1200:2200]]
    highway = random.choice(["motorway", "residential", "primary"], len(source))
    tunnel = random.random(len(source)) < 0.2
    write_tables(
        "n.h5",
        vertices={"id": range(count), "lon": lon, "lat": lat},
        edges={
            "source": source,
            "target": target,
            "highway": highway,
            "tunnel": tunnel.astype(int),
            "cost": random.choice([1, np.inf], len(source)),
        },
    )
    labels = connected_components(
        coo_matrix((np.ones(len(source)), (source, target)), (count, count)), connection="strong"
    )[1]
    size = np.minimum(np.bincount(labels)[labels], 1000)
    usable = (highway != "motorway") & ~tunnel & (source != target)
    candidates = np.union1d(source[usable], target[usable])
    points = random.uniform(0, [0.2, 0.05], (500, 2))
    expected = []
    for x, y in points:
        metres = np.hypot(lon[candidates] - x, lat[candidates] - y) * 111_195.08
        expected.append(
            candidates[
                np.where(size[candidates] >= size[candidates][metres <= 1000].max(), metres, np.inf).argmin()
            ]
        )
    answers, _ = run(pathmill, np.hstack([points, points]))
    assert answers.source.tolist() == answers.target.tolist() == expected
    pd.DataFrame(points, columns=["lon", "lat"]).to_csv("p.csv", index_label="id")
    pathmill("matrix", "n.h5", "p.csv", "-o", "m.omx")
    assert read_matrices("m.omx")["origin_vertex"].tolist() == expected
    assert run(pathmill, np.hstack([points, points]), "--snap", "nearest")[0].source.tolist() != expected


def test_far_and_swapped_points(pathmill):
    write_street([9.5, 9.51], 47.1)
    answers, said = run(pathmill, [(9.5, 47.1, 9.51, 47.15), (9.5, 47.1, 9.51, 47.2)])
    assert answers.reason.tolist() == ["none", "too_far_to_snap"]
    assert "2 points lie more than 1 km" in said and "swapped" not in said
    assert run(pathmill, [(9.5, 47.1, 9.51, 47.2)], "--snap", "nearest")[0].cost[0] == 1000
    assert "swapped" in run(pathmill, [(47.1, 9.5, 47.1, 9.51)])[1]
    write_street([-122.4, -122.39], 37.8)
    answers, said = run(pathmill, [(37.8, -122.4, 37.8, -122.39)])
    assert answers.reason[0] == "bad_value" and "swapped" in said


def test_parts_of_edges_are_paid_summed_drawn_and_loaded(pathmill):
    write_street([0, 0.01, 0.02, 0.03], toll=[8, 16, 32])
    trips = [
        (0.0025, 0.001, 0.025, 0),
        (0.0175, 0, 0.0125, 0),
        (-0.001, 0, 0.005, 0),
        (0.004, 0, 0.004, 0.001),
        (0.004, 0, 5, 5),
    ]
    answers, _ = run(pathmill, trips, "--snap", "edge", "--sum", "toll")
    pathmill("verify", "n.h5", "q.csv", "a.h5", "--snap", "edge")
    assert answers[["source", "target", "cost", "sum_toll", "source_share", "target_share"]].fillna(
        -1
    ).values.tolist() == [
        [0, 3, 2250, 38, 0.75, 0.5],
        [2, 1, 500, 8, 0.5, 0.5],
        [0, 1, 500, 4, 0.5, 0.5],
        [0, 0, 0, 0, -1, -1],
        [0, -1, -1, -1, -1, -1],
    ]
    assert read_paths("a.h5", "row") == [[0, 1, 2], [1], [0], [], []]
    assert answers.source_snap[0] == pytest.approx(111.2, abs=0.05)
    lines = [[0.0025, 0.01, 0.02, 0.025], [0.0175, 0.0125], [0, 0.005]]
    assert [[lon for lon, _ in line["coordinates"]] for line in geometries(pathmill)[:3]] == lines
    assert geometries(pathmill, "--steps")[2]["coordinates"] == [[0.02, 0], [0.025, 0]]
    pathmill("export", "a.h5", "--network", "n.h5", "--flows", "-o", "flows.csv")
    assert pd.read_csv("flows.csv").flow.tolist() == [1.25, 1.5, 0.5]


def test_a_part_of_an_edge_pays_its_share_of_a_toll(pathmill):
    write_tables(
        "n.h5",
        vertices={"id": [0, 1, 2], "lon": [0, 0.01, 0.02], "lat": [0, 0, 0]},
        edges={"source": [0, 1], "target": [1, 2], "cost": [4, 4], "time": [40, 40], "cost_profile": [0, 0]},
        cost_profiles={"profile": [0, 0], "at": [0, 100], "toll": [80, 8]},
        turns={"source": [0], "via": [1], "target": [2], "cost": [1], "time": [5]},
    )
    options = ["--snap", "edge", "--depart", 0, "--arrive-by", 125]
    answer = run(pathmill, [(0.0075, 0, 0.015, 0)], *options)[0].iloc[0]
    assert (answer.cost, answer.arrive, read_paths("a.h5", "depart")) == (21 + 1 + 6, 120, [[0, 100]])
    pathmill("verify", "n.h5", "q.csv", "a.h5", *options)


@pytest.mark.parametrize(
    "options, objective",
    [
        (["--depart", 3], None),
        (["--depart", 3, "--wait-at", "source"], None),
        (["--depart", 3, "--max", "time=10"], None),
        (["--kind", "window", "--depart", 3, "--depart-by", 40, "--minimise", "cost + time"], 12),
        (["--kind", "latest", "--arrive-by", 40], None),
    ],
)
def test_a_trip_within_one_edge_sets_off_when_the_edge_opens(pathmill, options, objective):
    write_tables(
        "n.h5",
        {"edges/directed": 0, "u_turn": 5},
        vertices={"id": [0, 1], "lon": [0, 0.01], "lat": [0, 0]},
        edges={"source": [0], "target": [1], "cost": [8], "time": [40], "cost_profile": [0]},
        cost_profiles={"profile": [0, 0], "at": [0, 30], "toll": [np.inf, 0]},
    )
    answer = run(pathmill, [(0, 0, 0.0025, 0)], "--snap", "edge", *options)[0].iloc[0]
    assert (answer.depart, answer.time, answer.get("objective")) == (30, 10, objective)
    pathmill("verify", "n.h5", "q.csv", "a.h5", "--snap", "edge", *options)


@pytest.mark.parametrize(
    "lons, parts",
    [
        ([179, -179, 179.5], [[179, 180], [-180, -179, -180], [180, 179.5]]),
        ([179, 181], [[179, 180], [-180, -179]]),
        ([179, 180, -179], [[179, 180], [-180, -179]]),
        ([180, -179], [[-180, -179]]),
        ([179, -180], [[179, 180]]),
    ],
)
def test_lines_are_cut_at_the_antimeridian(pathmill, lons, parts):
    write_street(lons, -16.5)
    Path("q.csv").write_text(f"source,target\n0,{len(lons) - 1}\n")
    pathmill("run", "n.h5", "q.csv", "-o", "a.h5")
    lines = [[[lon, -16.5] for lon in part] for part in parts]
    assert geometries(pathmill) == [
        {"type": "MultiLineString", "coordinates": lines}
        if len(parts) > 1
        else {"type": "LineString", "coordinates": lines[0]}
    ]
