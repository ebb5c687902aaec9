"""Every file, option and column that is given is used, named in a warning, or refused."""
from pathlib import Path

import pandas as pd
import pytest

from support import read_matrices, write_tables

INF = float("inf")
EDGES = "id,source,target,cost,time,toll,road\na,1,2,1,10,0,A1\nb,2,3,1,10,2,A1\nc,1,3,5,30,0,B2\n"
ROAD = "id,source,target,length,time\n7,1,2,100,10\n7,2,3,300,30\n7,2,1,100,10\n7,3,2,300,30\n"


def tolls(network):
    """For each edge, its points."""
    points = network.rows("cost_profiles", "profile at toll")
    return [[point[1:] for point in points if point[0] == name] for name in network.edges.cost_profile]


def test_every_update_counts_and_a_closure_stays(imported):
    network = imported("e", "--update", "u", "--update", "v", e=EDGES,
                       u="id,closed,road\na,1,\nc,,C3\n", v="id,time\na,11\nb,12\n")
    assert network.edges.time.tolist() == [INF, 12, 30] and network.edges.road.tolist() == ["A1", "A1", "C3"]
    assert "warning" not in network.message
    assert imported("e", "--update", "v", "--update", "w", w="id,time\nb,1\n").edges.time[1] == 1


@pytest.mark.parametrize("options, update, weights", [
    (["--cost", "2*time"], "id,time\nb,12\n", (24, 12)),
    (["--cost", "toll + time"], "id,toll\nb,7\n", (17, 10)),
    (["--cost", "cost + toll"], "id,cost\nb,4\n", (6, 10)),
    (["--cost", "toll + time"], "id,cost,toll\nb,4,7\n", (4, 10)),
    (["--time", "3*toll"], "id,toll\nb,7\n", (1, 21)),
    (["--cost", "time", "--time", "time/2"], "id,time\nb,4\n", (8, 4)),
])
def test_a_sum_sees_the_update(imported, options, update, weights):
    assert imported("e", *options, "--update", "u", e=EDGES, u=update).rows(columns="cost time")[1] == weights


def test_a_sum_sees_an_update_in_its_columns_unit(imported):
    network = imported("e", "--cost", "2*time", "--time-unit", "s", "--update", "u",
                       e="id,u,v,time (min),directed\na,1,2,1,0\nb,2,3,1,1\n", u="id,time\na,3min\n")
    assert network.rows(columns="cost time") == [(6, 180), (2, 60), (6, 180)]


def test_a_value_for_a_whole_road(imported):
    assert "--share-by-length" in imported("e", "--update", "u", e=ROAD, u="id,time\n7,180\n", code=2)
    network = imported("e", "--update", "u", "--share-by-length")
    assert network.edges.time.tolist() == [45, 135, 45, 135] and "warning" not in network.message
    assert "--share-by-length" in imported("e", "--cost-profiles", "p", p="id,at,toll\n7,0,8\n", code=2)
    network = imported("e", "--cost-profiles", "p", "--share-by-length", "--cost", "length")
    assert tolls(network) == [[(0, 2)], [(0, 6)]] * 2
    assert "warning" not in imported("e", "--update", "u", u="id,closed\n7,1\n").message


def test_tolls_of_several_tables_add_up(imported):
    network = imported("e", "--cost-profiles", "p", "--cost-profiles", "q", "--period", 24, e=EDGES,
                       p="id,start,end,toll\na,7,9,100\nb,7,9,1\n", q="id,at,toll\nb,8,10\nb,20,2\n")
    assert tolls(network) == [[(0, 0), (7, 100), (9, 0)], [(0, 2), (7, 3), (8, 11), (9, 10), (20, 2)], []]


def test_a_table_of_profiles_keeps_the_stored_ones(pathmill, imported):
    named = "u,v,cost,cost_profile\n1,2,1,day\n2,3,1,night\n3,4,1,day\n"
    imported("e", "--cost-profiles", "p", "--cost-profiles", "q", e=named,
             p="profile,at,toll\nday,0,1\n", q="profile,at,toll\nnight,0,2\n")
    Path("out.h5").rename("base.h5")
    assert tolls(imported("base.h5", "--cost-profiles", "p", p="profile,at,toll\nnight,0,5\n")) == [
        [(0, 1)], [(0, 5)], [(0, 1)]]
    assert tolls(imported("base.h5", "--cost-profiles", "p", p="row,at,toll\n2,0,7\n")) == [
        [(0, 1)], [(0, 2)], [(0, 7)]]


def test_two_tables_of_travel_times(imported):
    both = "--time-profiles", "p", "--time-profiles", "q"
    network = imported("e", *both, e=EDGES, p="id,at,factor\na,0,2\n", q="id,at,factor\nb,0,3\n")
    factors = dict(network.rows("time_profiles", "profile factor"))
    assert [factors.get(profile) for profile in network.edges.time_profile] == [2, 3, None]
    assert "edge 'a'" in imported("e", *both, code=2, q="id,at,factor\na,0,3\n")


def test_tables_of_vertices_add_columns(imported):
    imported("e", "--vertices", "v", e=EDGES, v="id,through,zone\n1,,north\n2,0,south\n")
    Path("out.h5").rename("base.h5")
    network = imported("base.h5", "w", "--vertices", "v", w="id,lon,lat\n1,9,47\n2,9,48\n3,9,49\n",
                       v="id,zone\n1,\n3,east\n")
    assert network.rows("vertices", "through lat zone") == [(1, 47, "north"), (0, 48, "south"),
                                                            (1, 49, "east")]
    assert imported("e", "v", "w", v="id,zone\n1,a\n", w="id,zone\n1,b\n").vertices.zone[0] == "b"


@pytest.mark.parametrize("option, header", [
    ("--cost-profiles", "id,start,end,toll"), ("--time-profiles", "profile,at,factor"),
    ("--update", "id,time"), ("--vertices", "id,through")])
def test_a_table_without_rows_warns(imported, option, header):
    assert "warning: side: it has no rows" in imported("e", option, "side", e=EDGES,
                                                       side=header + "\n").message


@pytest.mark.parametrize("words", [
    "--vertex-columns id", "--profile-columns id", "--profile-values time", "--share-by-length",
    "--speed-unit km/h", "--default-speed 30", "--length-unit m"])
def test_an_option_that_nothing_uses_warns(imported, words):
    assert f"warning: {words.split()[0]} is not used" in imported("e", *words.split(), e=EDGES).message


def test_a_role_is_given_once_for_each_table(imported):
    assert "could be 'cost'" in imported("e", "--column", "cost=toll", "--column", "cost=time", code=2,
                                         e=EDGES)
    assert "several such" in imported("e", "--cost", "x", code=2, e="u,v,x,x\n1,2,3,4\n")


def test_given_names_for_named_datasets_are_refused(pathmill, imported):
    write_tables("n.h5", edges={"source": [1], "target": [2], "cost": [3]})
    assert "--column ROLE=NAME" in imported("n.h5", "--columns", "target,source,time", code=2)


def test_a_sum_needs_edges(pathmill):
    Path("c").write_text("u,v,timestamp\n1,2,3\n")
    assert "nosuch" in pathmill("run", "c", "c", "--sum", "nosuch", "-o", "a.csv", code=2).stderr


def test_places_under_other_names(pathmill):
    Path("e").write_text(EDGES)
    Path("v").write_text("id,lon,lat\n1,9.50,47.1\n2,9.51,47.1\n3,9.52,47.1\n")
    Path("z").write_text("id;centroid_lon;centroid_lat\n3;9.501;47.101\n1;9.519;47.101\n")
    words = "matrix", "e", "z", "--vertices", "v", "--undirected", "-o", "m.omx"
    assert "'centroid_lon', 'centroid_lat' look like coordinates" in pathmill(*words, code=2).stderr
    assert "warning" not in pathmill(*words, "--column", "lon=centroid_lon", "--column",
                                     "lat=centroid_lat").stderr
    assert read_matrices("m.omx")["origin_vertex"].tolist() == [1, 3]
    assert "nosuch" in pathmill(*words, "--column", "lon=nosuch", code=2).stderr


def test_roles_reach_queries_that_lack_them_and_no_others(pathmill):
    Path("e").write_text("from,to,cost\n1,2,3\n")
    Path("q").write_text("from,to\n2,1\n")
    pathmill("run", "e", "q", "--column", "source=to", "--column", "target=from", "-o", "a.csv")
    assert pd.read_csv("a.csv").cost.tolist() == [3]
    Path("q").write_text("depot,shop\n1,2\n")
    pathmill("run", "e", "q", "--column", "source=depot", "--column", "target=shop", "-o", "a.csv")
    assert pd.read_csv("a.csv").cost.tolist() == [3]


def test_a_time_under_another_name_is_not_dropped(imported):
    edges = "id,u,v,cost,time\na,1,2,1,1\nb,2,3,1,1\n"
    said = imported("e", "--update", "u", e=edges, u="id,cost,new time\na,2,99\n", code=2)
    assert "'new time' holds values" in said
    assert imported("e", "--update", "u", "--column", "time=new time").edges.time.tolist() == [99, 1]
    said = imported("e", "--turns", "t", t="source,via,target,cost,extra time\n1,2,3,0,9\n", code=2)
    assert "'extra time' holds values" in said


@pytest.mark.parametrize("name, cell", [
    ("Zeit", "99"), ("durée", '"1,5"'), ("tiempo", "2min"), ("gesperrt", "TRUE"), ("Tempo", "30 km/h"),
    ("gültig ab", "04.01.2027"), ("bis", "22:00"), ("время", "7"),
    ("gesperrt", "Ja"), ("fermé", "oui"), ("delay", "heavy"),
])
def test_values_under_a_foreign_name_are_not_dropped(imported, name, cell):
    update = f"id,cost,{name}\n" + "a,2,\n" * 20_000 + f"b,3,{cell}\n"
    said = imported("e", "--update", "u", e=EDGES, u=update, code=2)
    assert f"'{name}' holds values" in said and f"--ignore '{name}'" in said
    assert imported("e", "--update", "u", "--ignore", name).edges.cost.tolist() == [2, 3, 5]
    said = imported("e", "--turns", "t", t=f"source,via,target,cost,{name}\n1,2,3,0,{cell}\n", code=2)
    assert f"'{name}' holds values" in said


def test_keys_remarks_and_empty_columns_of_an_update_pass(imported):
    update = "id,time,ticket_id,note,Straße,Zeit\na,2,17,5,Ring,\nb,3,18,6,96,\nc,4,19,7,Ost,\n"
    network = imported("e", "--update", "u", e=EDGES, u=update)
    assert network.edges.time.tolist() == [2, 3, 4] and "change nothing" in network.message
