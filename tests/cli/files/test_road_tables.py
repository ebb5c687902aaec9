"""What a table of roads, an update or a table of tolls says is applied, or the table is refused."""
from pathlib import Path

import pandas as pd
import pytest

INF = float("inf")
EDGES = "id,source,target,cost,time\nnorth,1,2,1,10\neast,2,3,1,10\nring,1,3,5,30\n"


def arcs(network):
    rows = network.rows(columns="source target time")
    ends = {(source, target) for source, target, time in rows if time < INF}
    return sorted(ends if network.directed["edges"] else ends | {end[::-1] for end in ends})


def ask(pathmill, network, queries, *options, code=0):
    Path("q").write_text(queries)
    said = pathmill("run", network, "q", *options, "-o", "a.csv", code=code).stderr
    return said if code else pd.read_csv("a.csv")


def store(imported, *words, **files):
    imported(*words, **files)
    Path("out.h5").rename("base.h5")
    return "base.h5"


@pytest.mark.parametrize("header, forward, both, backward", [
    ("oneway", "yes", "no", "-1"), ("One-Way", "True", "", "reverse"), ("oneway", "F", "B", "T"),
    ("ONEWAY", "FT", "", "TF"), ("is_oneway", "1.0", "0.0", "-1.0"), ("oneway", "t", "f", "-1")])
def test_one_way_codes(imported, header, forward, both, backward):
    network = imported("e", e=f"u,v,cost,{header}\n1,2,1,{forward}\n3,4,1,{both}\n5,6,1,{backward}\n")
    assert arcs(network) == [(1, 2), (3, 4), (4, 3), (6, 5)] and "warning" not in network.message
    Path("out.h5").rename("base.h5")
    assert imported("base.h5").rows() == network.rows()


def test_one_way_adds_no_edge_that_is_listed(imported):
    table = "u,v,length,oneway,grade\n1,2,100,False,9\n2,1,150,False,-9\n2,2,5,False,0\n2,3,7,False,0\n"
    assert imported("e", e=table).rows(columns="source target cost") == [
        (1, 2, 100), (2, 1, 150), (2, 2, 5), (2, 3, 7), (3, 2, 7)]
    assert (1, 2) not in arcs(imported("e", "--where", "grade < 5"))
    assert len(imported("e", "--directed").edges) == 4


def test_other_columns_about_directions(imported):
    assert arcs(imported("e", e="u,v,cost,two_way\n1,2,1,1\n2,3,1,0\n")) == [(1, 2), (2, 1), (2, 3)]
    assert "line 2" in imported("e", code=2, e="u,v,cost,oneway\n1,2,1,T\n2,3,1,F\n")
    assert "--ignore 'dir'" in imported("e", code=2, e="u,v,cost,dir\n1,2,1,0\n2,3,1,-1\n")
    assert arcs(imported("e", "--ignore", "dir")) == [(1, 2), (2, 3)]
    assert arcs(imported("e", e="u,v,cost,direction\n1,2,1,NB\n2,3,1,EB\n")) == [(1, 2), (2, 3)]


def test_a_closed_row_is_closed_until_an_update_opens_it(imported):
    table = "id,u,v,cost,closed,oneway\na,1,2,1,yes,no\nb,2,3,1,,yes\n"
    assert arcs(imported("e", e=table)) == [(2, 3)]
    assert arcs(imported("e", "--update", "u", u="id,closed\na,0\n")) == [(1, 2), (2, 1), (2, 3)]
    assert "cannot open" in imported(store(imported, "e"), "--update", "u", code=2)
    assert "closure" in imported("e", code=2, e="u,v,cost,closed_on\n1,2,1,Sundays\n")


@pytest.mark.parametrize("name, unit", [("minutes", "min"), ("drive_time_s", "s"), ("TT (h)", "h")])
def test_a_time_by_its_unit(imported, name, unit):
    network = imported("e", e=f"u,v,cost,{name}\n1,2,1,30\n")
    assert network.rows() == [(1, 2, 1, 30)] and network.attributes["time_unit"] == unit


def test_a_weight_that_only_stands_in(pathmill, imported):
    base = store(imported, "e", e="u,v,cost,Fahrzeit,lanes\n1,2,1,30,2\n")
    for network in ("e", base):
        assert ask(pathmill, network, "source,target\n1,2\n").cost[0] == 1
        budget = "source,target,budget\n1,2,20\n"
        assert "but 'Fahrzeit'; give --time" in ask(pathmill, network, budget, code=2)
        assert ask(pathmill, network, budget, "--time", "Fahrzeit").status[0] == "none"
        assert ask(pathmill, network, budget, "--column", "time=_").status[0] == "optimal"
    Path("e").write_text("u,v,travel_time,km\n1,2,30,4\n")
    assert "--cost" in ask(pathmill, "e", "source,target\n1,2\n", code=2)
    assert ask(pathmill, "e", "source,target\n1,2\n", "--kind", "fastest").time[0] == 30


def test_an_empty_speed_needs_a_word(imported):
    words = "e", "--length-unit", "km", "--speed-unit", "km/h"
    assert "--default-speed" in imported(*words, code=2, e="u,v,length,speed\n1,2,1,\n")
    assert imported(*words, "--default-speed", 0).edges.time[0] == INF
    assert imported(*words, "--default-speed", 60).edges.time[0] == 60


@pytest.mark.parametrize("options, update, weights", [
    (["--cost", "km", "--time", "drive"], "id,drive\na,45\n", (2, 45)),
    (["--cost", "km", "--time", "drive"], "id,km\na,7\n", (7, 3)),
    (["--cost", "toll + 0.5*km", "--time", "60*drive"], "id,toll,drive\na,4,2\n", (5, 120)),
    (["--cost", "km + 2*drive", "--time", "drive"], "id,time\na,10\n", (22, 10)),
    (["--time", "drive"], "id,length (km)\na,1.5\n", (1500, 3)),
    (["--speed-unit", "m/s"], "id,length\na,1000\n", (1000, 100)),
])
def test_a_weight_follows_the_columns_that_it_came_from(imported, options, update, weights):
    table = "id,u,v,km,drive,toll,length (m),speed\na,1,2,2,3,1,2000,10\nb,2,3,4,5,0,4000,10\n"
    at_once = imported("e", *options, "--update", "u", e=table, u=update).rows(columns="cost time")
    later = imported(store(imported, "e", *options), "--update", "u").rows(columns="cost time")
    assert at_once[0] == weights and later == at_once


@pytest.mark.parametrize("update, words", [
    ("id,closed\nring,0\nNorth,1\n", ["line 3", "'North'", "--ids"]),
    ("id,time\nring,5\nring,6\n", ["line 3", "another value"]),
    ("id,closed,start,end\nring,1,22:00,05:00\n", ["'start'", "--closures"]),
    ("id,time,is_shut_or_blocked\nring,1,1\n", ["closure"]),
    ("id,closed,new_speed\nring,,20\n", ["'new_speed'", "--ignore"]),
])
def test_updates_that_are_not_clear(imported, update, words):
    message = imported("e", "--update", "u", code=2, e=EDGES, u=update)
    assert all(word in message for word in words), message


def test_ids_in_side_tables_follow_the_option(imported):
    files = {"e": EDGES, "u": "id,closed,why\nNorth,1,works\nring,0,\nelsewhere,1,\n"}
    assert imported("e", "--update", "u", "--ids", "loose", **files).edges.time.tolist() == [INF, 10, 30]
    assert imported("e", "--update", "u", "--ids", "exact").edges.time.tolist() == [10, 10, 30]
    assert "'002'" in imported("e", "--turns", "t", code=2, t="source,via,target,time\n1,2,3,4\n1,002,3,4\n")
    assert "'EAST'" in imported("e", "--cost-profiles", "p", code=2, p="id,at,toll\nring,0,1\nEAST,0,1\n")


WEEK = ["2026-03-02 08:00", "2026-03-06 23:00", "2026-03-07 01:00", "2026-03-07 08:00", "2026-03-08 08:00"]


@pytest.mark.parametrize("table, tolls", [
    ("id,start,end,toll,day\na,07:00,09:00,5,Sat\n", [0, 0, 0, 5, 0]),
    ("id,start,end,toll,days\na,07:00,09:00,5,Mon-Fri\na,07:00,09:00,2,weekend\n", [5, 0, 0, 2, 2]),
    ("id,start,end,toll,weekday\na,22:00,02:00,5,Friday\n", [0, 5, 5, 0, 0]),
    ("id,start,end,toll\na,Fri 22:00,02:00,5\n", [0, 5, 5, 0, 0]),
    ("id,start,end,toll\na,Mon 07:00,Mon 09:00,5\n", [5, 0, 0, 0, 0]),
    ("id,start,end,toll\na,07:00,09:00,5\n", [5, 0, 0, 5, 5]),
])
@pytest.mark.parametrize("period", [[], ["--period", "7d"]])
def test_tolls_by_weekday_over_daily_traffic(pathmill, imported, table, tolls, period):
    imported("e", "--time-unit", "min", "--time-profiles", "t", "--cost-profiles", "p", *period, p=table,
             e="id,u,v,cost,time\na,1,2,0,10\n", t="id,start,end,factor\na,07:30,08:30,2\n")
    answers = ask(pathmill, "out.h5", "source,target,depart\n" + "".join(f"1,2,{day}\n" for day in WEEK))
    assert answers.cost.tolist() == tolls and answers.time.tolist() == [20, 10, 10, 20, 20]


@pytest.mark.parametrize("column, cell", [("day", "6"), ("vehicle", "lorry"), ("month", "July")])
def test_tolls_under_a_condition_that_is_not_understood(imported, column, cell):
    table = f"id,start,end,toll,{column}\nring,07:00,09:00,5,{cell}\n"
    assert column in imported("e", "--time-unit", "s", "--cost-profiles", "p", code=2, e=EDGES, p=table)


def test_options_that_come_too_late(imported):
    base = store(imported, "e", e="u,v,length (m),time\n1,2,5,5\n")
    for option in (["--uses", "bus"], ["--vehicle", "lorry"], ["--length-unit", "km"]):
        assert f"{' '.join(option)} cannot be applied" in imported(base, *option, code=2)
    assert "warning" not in imported(base, "--length-unit", "metres").message


def test_coordinates_that_are_not_what_they_seem(imported):
    edges = "source,target,length (m),time\n1,2,900,1\n"
    network = imported("e", "v", e=edges, v="node,x,y\n1,23.5,18.9\n2,23.6,18.4\n")
    assert "not degrees" in network.message and "lon" not in network.vertices
    assert "lon" in imported("e", "v", v="node,x,y\n1,23.5,18.9\n2,23.5,18.905\n").vertices
    assert "look like coordinates" in imported("e", "v", v="node,POINT_X,POINT_Y\n1,9,47\n2,9,47\n").message


def test_zones(pathmill):
    """The one-way connectors of the centroid 9 end outside the largest component."""
    Path("e").write_text("u,v,cost,time\n1,2,1,1\n2,1,1,1\n9,7,1,1\n7,1,1,1\n2,8,1,1\n8,9,1,1\n")
    Path("v").write_text("id,lon,lat,through\n1,0,0,\n2,0.001,0,\n7,0,0.001,\n8,0.001,0.001,\n9,0,0.002,0\n")
    words = "matrix", "e", "z", "--vertices", "v", "-o", "m.csv"
    Path("z").write_text("id,lon,lat\nzone,0,0.002\nshop,0.001,0\n")
    for snap in ("vertex", "edge"):
        pathmill(*words, "--snap", snap)
        assert pd.read_csv("m.csv").time.tolist() == [0, 3, 2, 0]
    Path("d").write_text("origin,destination,weight\nzone,shop,1\nZone,shop,900\n")
    assert "'Zone'" in pathmill(*words, "--demand", "d", "--flows", "f.csv", code=2).stderr
    pathmill(*words, "--demand", "d", "--flows", "f.csv", "--ids", "loose")
    assert pd.read_csv("f.csv").flow.max() == 901
    Path("z").write_text("id,lon,lat\nshop,0,0\nshop,0.001,0\n")
    assert "'shop' names two places" in pathmill(*words, code=2).stderr


def test_a_trip_without_a_weight_loads_no_edge(pathmill):
    Path("e").write_text(EDGES)
    Path("q").write_text("source,target,weight\n1,2,10\n1,2,\n2,3,NA\n")
    pathmill("run", "e", "q", "-o", "a.h5")
    pathmill("export", "a.h5", "--network", "e", "--flows", "-o", "f.csv")
    assert pd.read_csv("f.csv").flow.tolist() == [10, 0, 0]
