"""Profiles, vertices and updates."""
import h5py
import pytest

INF = float("inf")
EDGES = "id,u,v,length (km),time (min)\na,1,2,10,10\nb,2,3,5,4\nc,2,3,6,3\n"
NAMED = "u,v,cost,time,cost_profile\n1,2,1,1,night\n2,3,1,1,\n3,1,1,1,-1\n"


def points(network, kind):
    return network.rows(f"{kind}_profiles", "profile at " + ("toll" if kind == "cost" else "factor"))


def test_a_toll_band_crosses_midnight(imported):
    network = imported("e", "--cost-profiles", "p", "--time-unit", "h", e=NAMED,
                       p="profile,start,end,toll\nnight,19:00,03:00,5\nnight,03:00,04:30,inf\n")
    assert points(network, "cost") == [
        ("night", 0, 5), ("night", 3, INF), ("night", 4.5, 0), ("night", 19, 5)]
    assert network.edges.cost_profile.tolist() == ["night", "", ""]
    assert network.attributes["period"] == 24


def test_points_come_in_any_order_and_wrap(imported):
    network = imported("e", "--cost-profiles", "p", "--period", "24", e=NAMED,
                       p="profile,at,toll\nnight,30,2\nnight,24,1\nnight,6,2\n")
    assert points(network, "cost") == [("night", 0, 1), ("night", 6, 2)]
    network = imported("e", "--cost-profiles", "p", "--period", "24",
                       p="profile,at,toll\nnight,24,0\nnight,0,3\n")
    assert points(network, "cost") == [("night", 0, 3)]


@pytest.mark.parametrize("table, options", [
    ("id,at,travel_time\na,08:00,20\na,00:00,10\n", []),
    ("source,target,hour,speed_kph\n1,2,0,60\n1,2,8,30\n", []),
    ("row,00:00,04:00,08:00\n0,1,,2\n", ["--profile-values", "factor"]),
    ("a,60,30,\n", ["--profile-columns", "id", "--profile-values", "speed", "--speed-unit", "km/h",
                    "--period", "24h"]),
])
def test_times_and_speeds_become_factors(imported, table, options):
    network = imported("e", "--time-profiles", "p", *options, e=EDGES, p=table)
    assert points(network, "time") == [(0, 0, 1), (0, 480, 2)]
    assert network.edges.time_profile.tolist() == [0, -1, -1]


@pytest.mark.parametrize("table, words", [
    ("profile,at,toll\nday,0,1\n", ["edge row 0", "'night'"]),
    ("profile,at,toll\nnight,0,1\nnight,0,2\n", ["'night'", "two values"]),
    ("profile,at,toll\nnight,0,-1\n", ["line 2", "negative"]),
    ("profile,at,toll\nnight,08:00,1\n", ["line 2", "--time-unit"]),
    ("profile,start,end,toll\nnight,0,5,1\nnight,4,6,2\n", ["overlap"]),
    ("source,target,at,toll\n7,8,0,1\n", ["none of its 1 rows"]),
])
def test_bad_profiles_are_refused(imported, table, words):
    message = imported("e", "--cost-profiles", "p", code=2, e=NAMED, p=table)
    assert all(word in message for word in words), message


def test_an_imported_network_imports_unchanged(pathmill, imported):
    imported("e", "--vertices", "v", "--cost-profiles", "p", "--undirected", "--time-unit", "20s",
             "--time-zone", "Europe/Paris", e=NAMED, p="profile,at,toll\nnight,20:00,2\n",
             v="id,lon,lat,through,max_wait\n1,7.5,43,no,1min\n9,,,,\n")
    pathmill("import", "out.h5", "-o", "again.h5")
    with h5py.File("out.h5") as first, h5py.File("again.h5") as second:
        assert first["vertices/through"][:].tolist() == [0, 1, 1, 1] and first["vertices/max_wait"][0] == 3
        assert dict(first.attrs) == dict(second.attrs) and second["edges"].attrs["directed"] == 0
        for table in first:
            for name, column in first[table].items():
                assert column[:].tobytes() == second[table][name][:].tobytes()


def test_bad_vertices_are_refused(imported):
    assert "none of its" in imported("e", "--vertices", "v", code=2, e=EDGES, v="id\n7\n")
    assert "two rows" in imported("e", "--vertices", "v", code=2, v="id\n1\n1\n")
    assert "no degrees" in imported("e", "--vertices", "v", code=2, v="id,lon,lat\n1,40,120\n")
    assert "1 of 2 rows (50%)" in imported("e", "--vertices", "v", v="id\n1\n7\n").message


@pytest.mark.parametrize("update, weights", [
    ("id,cost,time\nb,7,\nc,,90s\n", [(10, 10), (7, 4), (6, 1.5)]),
    ("row,closed\n0,yes\n1,no\n", [(10, INF), (5, 4), (6, 3)]),
    ("from,to,speed (km/h)\n1,2,30\n", [(10, 20), (5, 4), (6, 3)]),
    ("id,time\n", [(10, 10), (5, 4), (6, 3)]),
])
def test_updates(pathmill, imported, update, weights):
    imported("e", e=EDGES)
    pathmill("import", "out.h5", "-o", "base.h5")
    network = imported("base.h5", "--update", "u", u=update)
    assert network.rows(columns="cost time") == weights
    assert network.edges.id.tolist() == ["a", "b", "c"]


def test_an_update_says_what_matched(imported):
    assert "warning: u: 1 of 2 rows (50%)" in imported("e", "--update", "u", e=EDGES,
                                                       u="id,time\na,1\nz,1\n").message
    assert "none of its" in imported("e", "--update", "u", code=2, u="id,time\nz,1\n")
    assert "2 parallel edges" in imported("e", "--update", "u", code=2, u="u,v,time\n2,3,1\n")
    assert "negative" in imported("e", "--update", "u", code=2, u="id,time\na,-1\n")


def test_one_weight_stays_one_in_an_update(pathmill, imported):
    imported("e", "--undirected", e="u,v,travel_time\n1,2,5\n")
    pathmill("import", "out.h5", "-o", "base.h5")
    assert imported("base.h5", "--update", "u", u="u,v,time\n2,1,8\n").rows() == [(1, 2, 8, 8)]
