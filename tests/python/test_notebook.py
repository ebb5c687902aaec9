"""Geometry, the network's own tables, labelled matrices and pickling."""

import multiprocessing
import pickle
import warnings

import numpy as np
import pandas as pd
import pathmill
import pytest

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # of the libraries about each other
    import geopandas
    from shapely.geometry import LineString, MultiLineString, Point

A, BEND, B, C = (9, 47), (9.005, 47.002), (9.01, 47), (9.02, 47)


@pytest.fixture
def streets():
    lines = [LineString([A, BEND, B]), MultiLineString([[B, (9.015, 47)], [(9.015, 47), C]])]
    columns = {"source": ["a", "b"], "target": ["b", "c"], "time": [60, 30]}
    return geopandas.GeoDataFrame(columns, geometry=lines, crs=4326)


def points_of(line):
    return np.round(line.coords, 7).tolist()


def test_projected_frames_go_in_and_routes_come_out_with_their_bends(streets):
    network = pathmill.Network.from_edges(streets.to_crs(32632), directed=False)
    customers = geopandas.GeoDataFrame(geometry=[Point(A), Point(B)], index=["x", "y"], crs=4326)
    routes = network.solve(customers.to_crs(2056), source="c", geometry=True)
    assert routes.crs == "EPSG:4326" and routes["time"].to_dict() == {"x": 90, "y": 30}
    assert points_of(routes.geometry["x"]) == np.array([C, (9.015, 47), B, BEND, A]).tolist()
    assert "path" not in routes


def test_a_row_without_a_route_has_no_geometry(streets):
    network = pathmill.Network.from_edges(streets)
    routes = network.solve({"source": ["c", "a"], "target": ["a", "b"]}, paths=True, geometry=True)
    assert routes.geometry.isna().tolist() == [True, False] and routes["path"].tolist() == [[], ["a", "b"]]


def test_an_isochrone_holds_what_is_reached(streets):
    network = pathmill.Network.from_edges(streets)
    depots = geopandas.GeoDataFrame({"budget": [60, 90]}, geometry=[Point(A)] * 2, index=["near", "far"])
    areas = network.isochrones(depots)
    assert areas.intersects(Point(B)).to_dict() == {"near": True, "far": True}
    assert areas.intersects(Point(C)).to_dict() == {"near": False, "far": True}


def test_geometry_that_gives_no_place_is_refused(streets, diamond):
    with pytest.raises(pathmill.InputError, match="row 0: its coordinates are not degrees"):
        pathmill.Network.from_edges(streets.assign(geometry=streets.translate(5e5, 5e6)))
    apart = streets.set_geometry([LineString([A, B]), MultiLineString([[B, C], [A, BEND]])])
    with pytest.raises(pathmill.InputError, match="row 1: it has several parts"):
        pathmill.Network.from_edges(apart)
    assert "lon" not in pathmill.Network.from_edges(apart, ignore="geometry").vertices()
    with pytest.raises(pathmill.InputError, match="no lon and lat"):
        diamond.solve({"source": 1, "target": 4}, geometry=True)


def test_a_networks_own_tables_make_it_again(streets):
    network = pathmill.Network.from_edges(streets.assign(name=["High", None]), directed=False)
    edges, vertices = network.edges(geometry=True), network.vertices(geometry=True)
    assert edges[["source", "time", "name"]].fillna("").values.tolist() == [["a", 60, "High"], ["b", 30, ""]]
    assert points_of(edges.geometry[0]) == np.array([A, BEND, B]).tolist()
    again = pathmill.Network.from_edges(edges, vertices)
    assert again.edges(geometry=True).equals(edges) and again.vertices(geometry=True).equals(vertices)
    flows = network.flows({"origin": "b", "destination": "c", "weight": 7}, ["b", "c"], geometry=True)
    assert flows["flow"].tolist() == [0, 7] and flows.geometry.equals(edges.geometry)
    with pytest.raises(pathmill.InputError, match="no table 'contacts'"):
        network.contacts()


def test_the_contacts_of_stays_have_dates():
    start, end = pd.to_datetime(["2026-03-01 10:00", "2026-03-02 09:00"]), pd.Timestamp("2026-03-05 10:00")
    network = pathmill.Network.from_contacts(
        {"person": [1, 2], "place": "N", "start": start, "end": end}, stays=True
    )
    assert network.contacts()[["time", "end", "place"]].values.tolist() == [[start[1], end, "N"]]


def test_a_labelled_matrix(streets):
    network = pathmill.Network.from_edges(streets)
    times = network.matrix(["b", "a"], ["c"], labelled=True)["time"]
    assert times.to_dict() == {"c": {"b": 30, "a": 90}}
    shops = geopandas.GeoSeries([Point(A), Point(C)], index=["west", "east"], crs=4326)
    assert network.matrix(shops, labelled=True)["time"].loc["west", "east"] == 90
    assert set(network.matrix(shops)) == {"cost", "time"}


@pytest.mark.parametrize("is_prepared", [False, True])
def test_a_pickled_network_gives_the_same_answers(roads, is_prepared):
    network = pathmill.Network.load(roads)
    network = network.prepare() if is_prepared else network
    queries = {"source": range(30), "target": range(900, 930), "depart": 8 * 3600}
    copy = pickle.loads(pickle.dumps(network))
    assert repr(copy) == repr(network)
    pd.testing.assert_frame_equal(copy.solve(queries, paths=True), network.solve(queries, paths=True))


def test_a_new_process_takes_a_network(diamond):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        answers = pool.map(
            diamond.solve, [{"source": 1, "target": 4, "budget": budget} for budget in (40, 15)]
        )
    assert [one["cost"][0] for one in answers] == [2, 7]


def test_one_long_note_costs_only_its_own_length(diamond):
    notes = ["x" * 100_000] + ["a"] * 99_999  # 10 GB if each were padded to the longest
    answers = diamond.solve({"source": 1, "target": 4, "note": notes}, keep="note", memory="1G")
    assert answers["note"].tolist() == notes
