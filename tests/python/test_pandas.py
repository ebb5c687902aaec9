"""Tables as people have them in pandas."""

import datetime
import decimal

import numpy as np
import pandas as pd
import pytest

import pathmill
from pathmill import Network

TRIPS = {"source": [1, 1, 4], "target": [4, 4, 1], "budget": [60, 30, 30]}


def assert_the_trips(answers):
    np.testing.assert_array_equal(answers["cost"], [2, 7, np.nan])
    assert answers["status"].tolist() == ["optimal", "optimal", "none"]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(["c", "a", "b"], name="id"),
        pd.Index([7, 7, 0], name="source"),
        pd.RangeIndex(9, 0, -3),
        pd.date_range("2026-03-01", periods=3, tz="Asia/Tokyo"),
        pd.CategoricalIndex(["x", "y", "x"]),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)], names=["budget", None]),
    ],
)
def test_the_answers_keep_any_index(diamond, index):
    answers = diamond.solve(pd.DataFrame(TRIPS, index=index))
    assert_the_trips(answers)
    pd.testing.assert_index_equal(answers.index, index)


def test_several_answers_to_a_query_are_numbered_anew(diamond):
    answers = diamond.solve(pd.DataFrame({"source": 1, "target": [4, 2]}, index=["a", "b"]), kind="front")
    assert (answers.index.tolist(), answers["query"].tolist()) == ([0, 1, 2], [0, 0, 1])


def test_ends_and_ids_may_be_in_the_index(edges):
    vertices = pd.DataFrame({"x": [0, 0.001, 0, 0.001], "y": [0, 0, 0.001, 0.001]}, index=[1, 2, 3, 4])
    network = Network.from_edges(
        edges.rename(columns={"source": "u", "target": "v"}).set_index(["u", "v"]), vertices, directed=False
    )
    assert network.solve(pd.DataFrame(TRIPS).set_index(["source", "target"]))["cost"].tolist() == [2, 7, 7]
    points = pd.DataFrame({"lon": [0, 0.001], "lat": [0, 0.001]}, index=["depot", "shop"])
    assert network.matrix(points)["time"][0, 1] == 15


@pytest.mark.parametrize(
    "dtype",
    [
        "int8",
        "uint16",
        "uint64",
        ">i4",
        "float16",
        "float32",
        "Int32",
        "UInt8",
        "Float64",
        "category",
        "object",
        pd.SparseDtype("float64"),
    ],
)
def test_every_type_of_number(edges, dtype):
    def typed(table):
        return pd.DataFrame(
            {name: pd.Series(np.array(cells, np.int64)).astype(dtype) for name, cells in table.items()}
        )

    answers = Network.from_edges(typed(edges)).solve(typed(TRIPS))
    assert_the_trips(answers)
    assert answers["source"].tolist() == [1, 1, 4] and answers["source"].dtype == np.int64


@pytest.mark.parametrize(
    "budget",
    [
        pd.array([30, None], "Int64"),
        pd.array([30, None], "Float32"),
        pd.Categorical([30, None]),
        pd.Categorical([30.5, None]),
        pd.Categorical(["30min", None]),
        pd.array(["0.5h", None], "string"),
        [30, None],
        np.array([30, pd.NA], object),
        [decimal.Decimal("30"), None],
        ["30", np.nan],
        [b"30", b""],
        pd.to_timedelta(["30min", None]),
        np.array([30, "NaT"], "timedelta64[m]"),
        pd.Categorical(pd.to_timedelta(["30min", None])),
        np.array([datetime.timedelta(minutes=30), pd.NaT], object),
    ],
)
def test_a_missing_value_is_an_empty_cell(diamond, budget):
    queries = pd.DataFrame({"source": 1, "target": 4, "budget": budget})
    assert diamond.solve(queries)["kind"].tolist() == ["budget", "shortest"]
    assert diamond.solve(queries)["cost"].tolist() == [7, 2]
    assert diamond.solve(queries, budget=pd.Timedelta(minutes=14))["status"].tolist() == ["optimal", "none"]


@pytest.mark.parametrize("dtype", [object, "string", "category"])
@pytest.mark.parametrize(
    "names", [["007", "8", "1e3", "7.5"], ["Zürich", "東京", "NA", "=1+1"], ["1", "2", "3", "4"]]
)
def test_text_ids_come_back_as_they_went_in(edges, names, dtype):
    for end in ("source", "target"):
        edges[end] = pd.Series([names[number - 1] for number in edges[end]], dtype=dtype)
    queries = pd.DataFrame({"id": ["01", None], "source": names[0], "target": [names[3], None]}).astype(dtype)
    answers = Network.from_edges(edges).solve(queries, paths=True)
    assert answers.loc[0, ["id", "source", "target"]].tolist() == ["01", names[0], names[3]]
    assert answers["path"].tolist() == [[names[0], names[1], names[3]], []]
    assert answers.loc[1, ["id", "target"]].isna().all()


@pytest.mark.parametrize(
    "ids, dtype", [([2**53 + 1, 2**53 + 2], "Int64"), ([2**64 - 2, 2**63], "UInt64"), ([-5, 0], "Int64")]
)
def test_integer_ids_come_back_as_they_went_in(ids, dtype):
    network = Network.from_edges(
        {"source": pd.array(ids[:1], dtype), "target": pd.array(ids[1:], dtype), "time": 1}
    )
    answers = network.solve(
        {"source": pd.array([ids[0], None], dtype), "target": pd.array([ids[1]] * 2, dtype)}, True
    )
    assert answers["path"].tolist() == [ids, []]
    assert (
        answers["source"].dtype == dtype and answers["source"][0] == ids[0] and answers["source"][1] is pd.NA
    )


def test_ids_that_are_asked_as_text_are_answered_as_text(diamond):
    answers = diamond.solve({"source": ["1"], "target": ["4"]}, paths=True)
    assert answers.loc[0, ["source", "target", "path"]].tolist() == ["1", "4", ["1", "2", "4"]]


def test_the_other_forms_of_a_table(diamond):
    frame = pd.DataFrame(TRIPS)
    frame.to_csv("trips.csv", index=False)
    strided = {name: np.repeat(cells, 2)[::2] for name, cells in TRIPS.items()}
    for queries in (TRIPS, strided, frame.to_dict("records"), frame.to_records(index=False), "trips.csv"):
        assert_the_trips(diamond.solve(queries))
    for one_row in ({"source": 1, "target": 4, "budget": 30}, frame.iloc[1]):
        assert diamond.solve(one_row)["cost"].tolist() == [7]
    for places in (
        [1, 4],
        (1, 4),
        np.array([1, 4]),
        pd.Series([1, 4]),
        pd.Index([1, 4]),
        range(1, 5, 3),
        {"zone": [1, 4]},
    ):
        assert diamond.matrix(places)["time"][0].tolist() == [0, 15]


def test_no_queries_give_no_answers(diamond):
    answers = diamond.solve(pd.DataFrame(TRIPS).iloc[:0], paths=True)
    assert answers.empty and list(answers.columns) == list(diamond.solve(TRIPS, paths=True).columns)


def test_enumerations_are_categories_and_a_route_to_itself_has_one_vertex(diamond):
    answers = diamond.solve({"source": [1], "target": [1]}, paths=True)
    assert {name for name in answers if answers[name].dtype == "category"} == {
        "status",
        "reason",
        "kernel",
        "kind",
    }
    assert "undecided" in answers["status"].cat.categories
    assert answers["path"][0] == [1] and answers.attrs == {"time_unit": "min"}


def test_the_network_keeps_its_own_copy(edges):
    network = Network.from_edges(edges)
    edges.loc[:, "cost"] = 100.0
    assert_the_trips(network.solve(TRIPS))


@pytest.mark.parametrize(
    "zone",
    [
        "Europe/Paris",
        "dateutil/America/New_York",
        "UTC",
        None,
        datetime.timezone(-datetime.timedelta(hours=3, minutes=30)),
    ],
)
@pytest.mark.parametrize("network_zone", [None, "own"])
def test_a_timestamp_meets_the_traffic_of_its_local_hour(zone, network_zone):
    rush = {"profile": 0, "at": ["00:00", "07:00", "07:30", "08:30", "09:00"], "factor": [1, 1, 3, 3, 1]}
    network = Network.from_edges(
        {"source": [1], "target": [2], "time": [pd.Timedelta("10min")], "time_profile": [0]},
        time_profiles=rush,
        period=pd.Timedelta("1D"),
        time_zone=zone if network_zone and zone == "Europe/Paris" else None,
    )
    depart = pd.Series(pd.to_datetime(["2026-01-05 08:00", "2026-07-06 08:00", "2026-07-06 12:00", None]))
    depart = depart.dt.tz_localize(zone)
    answers = network.solve({"source": 1, "target": 2, "depart": depart}, steps=True)
    assert answers["time"].tolist() == [1800, 1800, 600, 600]
    assert answers["depart"].tolist() == depart.tolist() and answers["depart"].dt.tz == depart.dt.tz
    assert (answers["arrive"] - depart).tolist()[:3] == list(pd.to_timedelta([30, 30, 10], "min"))
    assert answers["path_depart"][0] == [depart[0]]
    assert network.solve({"source": 1, "target": 2}, depart=depart[1])["arrive"][0] == answers["arrive"][1]


def test_contacts_across_a_change_of_the_clocks():
    times = pd.to_datetime(["2026-10-25 00:30Z", "2026-10-25 01:30Z"]).tz_convert(
        "Europe/Paris"
    )  # both 02:30
    network = Network.from_contacts({"source": ["ann", "bo"], "target": ["bo", "cy"], "time": times})
    answers = network.solve({"source": "ann", "target": "cy", "max_wait": pd.to_timedelta(["1h", "59min"])})
    assert answers["status"].tolist() == ["optimal", "none"]
    assert answers.loc[0, ["depart", "arrive"]].tolist() == list(times)
    assert str(answers["arrive"].dt.tz) == "Europe/Paris"


def test_clock_times_are_the_networks_numbers(diamond):
    answers = diamond.solve({"source": 1, "target": 4, "depart": [datetime.time(8, 0), "09:00"]})
    assert answers["arrive"].tolist() == [495, 555]


def test_columns_of_other_objects_only_get_a_warning(edges):
    with pytest.warns(pathmill.InputWarning, match="the edges: 'lanes' cannot be read"):
        network = Network.from_edges(edges.assign(lanes=[{1, 2}, 1, 2, 2]))
    with pytest.warns(pathmill.InputWarning, match="the queries: no query uses.*'shape'") as caught:
        assert_the_trips(network.solve(pd.DataFrame(TRIPS).assign(shape=[object()] * 3)))
    assert caught[0].filename == __file__


def test_a_limit_in_the_index_counts(diamond):
    assert_the_trips(diamond.solve(pd.DataFrame(TRIPS).set_index("budget")))
    with pytest.raises(pathmill.InputError, match="budjet"):
        diamond.solve(pd.DataFrame(TRIPS).set_index("budget").rename_axis("budjet"))


def test_a_float32_stands_for_its_shortest_decimal():
    network = Network.from_edges({"source": [1], "target": [2], "cost": [1], "time": np.float32([0.1])})
    assert network.solve({"source": 1, "target": 2, "budget": 0.1})["time"].tolist() == [0.1]
    network = Network.from_edges({"source": [1], "target": [2], "cost": [1], "time": [0.7]})
    assert network.solve({"source": 1, "target": 2}, budget=np.float32(0.7))["time"].tolist() == [0.7]


@pytest.mark.parametrize("avoid", ["highway = trunk", "highway in (motorway)", "maxspeed > 90"])
def test_a_cell_of_osmnx_that_holds_a_list(avoid, tmp_path):
    edges = pd.DataFrame({"u": [1, 1], "v": [2, 2], "length": [1, 5], "osmid": [[7, 8], 9],
                          "highway": [["motorway", "trunk"], "primary"], "maxspeed": [["80", "100"], "50"]})
    edges.to_csv(tmp_path / "edges.csv", index=False)
    for network in (Network.from_edges(edges), Network.load(tmp_path / "edges.csv")):
        assert network.solve({"source": 1, "target": 2}, avoid=avoid)["cost"].tolist() == [5]


def test_large_ids_beside_a_missing_one():
    large = 2**60 + 1
    network = Network.from_contacts({"source": [large], "target": [large + 2], "time": [1]})
    rows = [{"source": large, "target": large + 2}, {"source": large, "target": None}]
    for queries in (rows, {end: [row[end] for row in rows] for end in ("source", "target")}):
        assert network.solve(queries)[["target", "hops"]].iloc[0].tolist() == [large + 2, 1]


def test_one_long_text_among_short_ones(diamond):
    notes = ["x" * 50_000, None] + ["a"] * 5000
    answers = diamond.solve(pd.DataFrame({"source": 1, "target": 4, "note": notes}), keep="note")
    assert answers["note"].tolist() == notes
