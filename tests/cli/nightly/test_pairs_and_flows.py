"""Sparse matrices and assignments, held against the dense matrix and against `run`."""
import json
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from support import read_matrices, write_tables

SIDE = 9


@pytest.fixture
def town(pathmill):
    """A grid with a vertex that no road leaves, and weights that leave no ties."""
    random = np.random.default_rng(1)
    cell = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
    source = np.r_[cell[:, :-1].ravel(), cell[:-1].ravel(), 900]
    target = np.r_[cell[:, 1:].ravel(), cell[1:].ravel(), 901]
    weights = {name: random.integers(1, 10**6, len(source)) / 100 for name in ("cost", "time", "toll")}
    write_tables("n.h5", {"edges/directed": 0}, edges={"source": source, "target": target, **weights})
    zones = [*random.permutation(SIDE * SIDE)[:45], 900]
    pd.DataFrame({"id": zones}).to_csv("z.csv", index=False)
    return zones


def dense_pairs(pathmill, *options):
    pathmill("matrix", "n.h5", "z.csv", "-o", "m.omx", *options)
    matrix = read_matrices("m.omx")
    origin, destination = np.meshgrid(matrix.pop("origin"), matrix.pop("destination"), indexing="ij")
    layers = {name: cells.ravel() for name, cells in matrix.items()}
    return pd.DataFrame({"origin": origin.ravel(), "destination": destination.ravel(), **layers}).dropna()


def assert_pairs_are(expected):
    found = pd.read_csv("p.csv", float_precision="round_trip")
    assert list(found.columns[:4]) == ["origin", "destination", "cost", "time"]
    pd.testing.assert_frame_equal(found, expected[found.columns].reset_index(drop=True), check_like=True)
    assert len(found.columns) == len(expected.columns)


@pytest.mark.parametrize("kernel", ["hierarchy", "dijkstra"])
@pytest.mark.parametrize("minimise", ["time", "cost", "0.25*toll + 0.5*time"])
def test_the_kept_pairs_are_those_of_the_whole_matrix(pathmill, town, kernel, minimise):
    options = ["--minimise", minimise, "--sum", "toll"]
    dense = dense_pairs(pathmill, *options)
    formula = minimise.replace("toll", "sum_toll")
    length = dense.eval(formula)
    nearest = dense.loc[length.sort_values(kind="stable").index].groupby("origin", sort=False).head(3)
    nearest = nearest.loc[nearest.origin.map(town.index).sort_values(kind="stable").index]
    for limits, expected in (([], dense), (["--within", 9000], dense[length <= 9000]),
                             (["--nearest", 3], nearest),
                             (["--nearest", 3, "--within", 4000], nearest[nearest.eval(formula) <= 4000])):
        pathmill("matrix", "n.h5", "z.csv", "-o", "p.csv", "--kernel", kernel, *options, *limits)
        assert_pairs_are(expected)


def test_pairs_come_the_same_from_shards(pathmill, town):
    Path("far.csv").write_text("id\n901\n3\n")
    words = ["matrix", "n.h5", "z.csv", "far.csv", "--within", 9000]
    pathmill(*words, "-o", "whole.csv", "--threads", 1)
    for shard in range(3):
        pathmill(*words, "-o", "p.csv", "--shard", f"{shard}/3")
    pathmill("merge", "p.csv.work", "-o", "p.csv")
    assert Path("p.csv").read_text() == Path("whole.csv").read_text()
    assert 0 < pd.read_csv("p.csv").origin.nunique() < len(town)


def test_ids_of_pairs_stay_text_and_a_limit_may_have_a_unit(pathmill):
    Path("e.csv").write_text("source,target,time\n=a,007,30\n007,b,45\n")
    Path("z.csv").write_text("id\n=a\n007\nb\n")
    pathmill("matrix", "e.csv", "z.csv", "--edges", "--time-unit", "min", "--within", "0.5h", "-o", "p.csv")
    pairs = pd.read_csv("p.csv", dtype=str)
    assert pairs.time.tolist() == ["0", "30", "0", "0"]
    assert pairs.destination[1] == "007" and not pairs.origin[0].startswith("=")


@pytest.mark.parametrize("words, cause", [
    (["-o", "m.omx", "--nearest", 2], ".csv"),
    (["-o", "p.csv", "--unreachable", 0], "--unreachable"),
    (["-o", "p.csv", "--nearest", 0], "--nearest"),
    (["-o", "p.csv", "--within", -1], "--within"),
    (["-o", "m.omx", "--flows", "f.csv"], "--demand"),
    (["-o", "m.omx", "--demand", "z.csv"], "--flows"),
    (["--demand", "z.csv", "--flows", "z.csv"], "z.csv"),
])
def test_options_that_do_not_fit_are_refused(pathmill, town, words, cause):
    assert cause in pathmill("matrix", "n.h5", "z.csv", *words, code=2).stderr


@pytest.fixture
def trips(town):
    random = np.random.default_rng(2)
    table = pd.DataFrame({"origin": random.choice(town, 600), "destination": random.choice(town, 600),
                          "weight": random.integers(1, 100, 600) / 10})
    table.to_csv("trips.csv", index=False)
    return table


@pytest.mark.parametrize("options", [["--kernel", "hierarchy"], ["--kernel", "dijkstra"], ["--u-turn", 5],
                                     ["--avoid", "toll > 9000"]])
def test_flows_are_those_of_a_run(pathmill, trips, options):
    said = pathmill("matrix", "n.h5", "z.csv", "--demand", "trips.csv", "--flows", "f.csv", *options).stderr
    pathmill("run", "n.h5", "trips.csv", "--kind", "fastest", "-o", "a.h5", *options)
    reading = options if options[0] == "--u-turn" else []
    exported = pathmill("export", "a.h5", "--network", "n.h5", *reading, "--flows", "-o", "g.csv").stderr
    assert Path("f.csv").read_text() == Path("g.csv").read_text()
    unassigned = exported.split("a weight of ")[1].split()[0]
    assert f"a demand of {unassigned} " in said


def test_demand_from_omx_is_matched_by_its_lookup(pathmill, town, trips):
    pathmill("matrix", "n.h5", "z.csv", "--demand", "trips.csv", "--flows", "f.csv", "-o", "m.omx")
    zones = sorted(town)
    cells = trips.pivot_table("weight", "origin", "destination", "sum").reindex(index=zones, columns=zones)
    with h5py.File("d.omx", "w") as file:
        file.attrs["OMX_VERSION"] = np.bytes_("0.2")
        file["data/cars"], file["data/vans"] = cells.fillna(0), np.zeros(cells.shape)
        file["lookup/taz"] = zones
    words = ["matrix", "n.h5", "z.csv", "--flows", "g.csv", "--threads", 2, "--demand"]
    assert "cars, vans" in pathmill(*words, "d.omx", code=2).stderr
    pathmill(*words, "d.omx:/data/cars", "--summary", "s.json")
    assert Path("g.csv").read_text() == Path("f.csv").read_text()
    assert "no route" in json.loads(Path("s.json").read_text())["warnings"][0]

    with h5py.File("n.h5") as file:
        on_edges = pd.read_csv("f.csv").flow @ file["edges/time"][:]
    skim = pd.DataFrame(read_matrices("m.omx")["time"], town, town)
    assert on_edges == pytest.approx(np.nansum(skim.loc[zones, zones] * cells), rel=1e-10)


def test_demand_that_cannot_be_used_is_named(pathmill, town):
    words = ["matrix", "n.h5", "z.csv", "--demand", "d.csv", "--flows", "f.csv"]
    Path("d.csv").write_text(f"origin,destination,weight\n{town[0]},{town[1]},2\n{town[0]},777,5\n")
    assert "line 3, column 'destination': the zone '777'" in pathmill(*words, code=2).stderr
    Path("d.csv").write_text(f"origin,destination,weight\n{town[0]},{town[1]},2\n{town[0]},777,0\n")
    pathmill(*words)
    Path("d.csv").write_text(f"origin,destination,weight\n{town[0]},{town[1]},-2\n")
    assert "line 2" in pathmill(*words, code=2).stderr


@pytest.mark.parametrize("city, zone_count", [("Anaheim", 38), ("Philadelphia", 120)])
def test_flows_in_real_cities(pathmill, test_data, city, zone_count):
    """Ties may put a trip on other edges, so they are broken by a tiny random cost."""
    pathmill("import", test_data / "tntp" / f"{city}_net.tntp", "-o", "n.h5")
    random = np.random.default_rng(3)
    with h5py.File("n.h5", "r+") as file:
        time = file["edges/time"][:]
        file["edges/cost"][:] = random.integers(1, 10**8, len(time))
    zones = 1 + np.arange(zone_count)
    pd.DataFrame({"id": zones}).to_csv("z.csv", index=False)
    trips = random.integers(0, 50, (zone_count, zone_count)) / 4
    pd.DataFrame({"origin": zones.repeat(zone_count), "destination": np.tile(zones, zone_count),
                  "weight": trips.ravel()}).to_csv("trips.csv", index=False)
    pathmill("matrix", "n.h5", "z.csv", "--kernel", "hierarchy", "--demand", "trips.csv", "--flows", "f.csv",
             "-o", "m.omx")
    pathmill("run", "n.h5", "trips.csv", "--kind", "fastest", "-o", "a.h5")
    pathmill("export", "a.h5", "--network", "n.h5", "--flows", "-o", "g.csv")
    assert Path("f.csv").read_text() == Path("g.csv").read_text()
    skimmed = np.nansum(read_matrices("m.omx")["time"] * trips)
    assert pd.read_csv("f.csv").flow @ time == pytest.approx(skimmed, rel=1e-10)
