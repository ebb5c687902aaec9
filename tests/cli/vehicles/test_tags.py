"""OpenStreetMap's limits, tolls and conditional tags, in the forms in which mappers write them."""

import pytest
from maps import write_map
from support import read_paths, read_table
from two_ways import LONG, LORRY, MONDAY, SHORT, SUNDAY, answers, metres, table, two_ways


def detours(cases, *options, is_backward=False):
    """The cases whose short way is not taken."""
    ends = [(10 * number + 1, 10 * number + 3)[:: -1 if is_backward else 1] for number in range(len(cases))]
    found = metres(two_ways(*cases), "source,target" + "".join(f"|{a},{b}" for a, b in ends), *options)
    assert set(found) <= {SHORT, LONG}
    return [case for case, length in zip(cases, found) if length == LONG]


TOO_SMALL = [
    "maxheight=3",
    "maxheight=3.8 m",
    "maxheight=3,5",
    "maxheight=12'6\"",
    "maxheight=12 ft",
    "maxheight=3m80",
    "maxheight=380 cm",
    "maxheight=below_default",
    "maxheight=low",
    "maxheight=4.5;3.2",
    "maxheight:physical=3.9",
    "maxheight=4.5,maxheight:physical=3.9",
    "maxheight:lanes=3|3.5",
    "maxheight:hgv=3",
    "maxwidth=2.2",
    "maxwidth:physical=7'",
    "maxlength=12",
    "maxlength:hgv=40 ft",
    "maxweight=3.5",
    "maxweight=6t mgw",
    "maxweight=7500 kg",
    "maxweight=10 st",
    "maxweight=6000 lbs",
    "maxweight=heavy",
    "maxweight:hgv=18",
    "maxweightrating=7.5",
    "maxweightrating:goods=7.5",
    "maxweightrating:hgv=12",
    "maxgcweight=26",
    "maxaxleload=5",
    "maxweight=7.5,maxweight:conditional=none @ destination",
    "hgv:conditional=no @ (weight>7.5)",
    "hgv:conditional=no @ (length > 10 m)",
    "access:conditional=no @ (weightrating>=40)",
    "goods=no",
    "hgv:lanes=no|no",
    " / maxheight=3",
    " / barrier=height_restrictor",
    " / maxweight=7.5",
    " / hgv:conditional=no @ (weight>12)",
]
LARGE_ENOUGH = [
    "maxheight=4",
    "maxheight=none",
    "maxheight=default",
    "maxheight=14'",
    "maxheight:lanes=3|4.5",
    "maxweight=40",
    "maxweight=7.5,maxweight:hgv=none",
    "maxweight:bus=3",
    "maxweight:signed=no",
    "maxaxleload=11.5",
    "hazmat=no",
    "hgv:conditional=no @ (weight>44)",
    "hgv:lanes=no|yes",
    "hgv:conditional=no @ (Su)",
]


def test_a_lorry_has_its_size_unasked():
    assert detours(TOO_SMALL + LARGE_ENOUGH, *LORRY) == TOO_SMALL


def test_a_car_has_its_size_too():
    cases = [
        "maxheight=1.9",
        "maxwidth=1.8",
        "maxweight=1.5",
        "maxheight=below_default",
        "maxweight:hgv=1",
        "goods=no",
    ]
    assert detours(cases) == cases[:3]


def test_limits_for_one_direction():
    cases = [
        "maxweight:forward=7.5",
        "maxheight:backward=3",
        "maxweight=7.5,maxweight:backward=none",
        "maxweight:hgv:backward=7.5",
        "hgv:forward:conditional=no @ (weight>7.5)",
    ]
    assert detours(cases, *LORRY) == cases[::2]
    assert detours(cases, *LORRY, is_backward=True) == cases[1::2]


def test_dangerous_goods():
    banned = [
        "hazmat=no",
        "hazmat=destination",
        "hazmat:water=no",
        "hazmat:B=no",
        "hazmat:adr_tunnel_cat=E",
        "hgv:conditional=no @ hazmat",
        " / hazmat=no",
    ]
    assert (
        detours([*banned, "hazmat=designated", "hazmat:adr_tunnel_cat=A", ""], *LORRY, "--hazmat") == banned
    )
    assert detours(banned, *LORRY) == []


def test_each_row_has_its_own_size(pathmill):
    pathmill("import", two_ways("maxheight=3.2,maxweight=12"), *LORRY, "-o", "n.h5")
    queries = (
        "source,target,vehicle_height,vehicle_weight (kg)|1,3,3.2,12000|1,3,3.3,12000|1,3,300 cm,18000|1,3,3,"
    )
    for options in ([], ["--depart", "08:00"], ["--slack", 10], ["--kind", "fastest"]):
        assert metres("n.h5", queries, *options) == [SHORT, LONG, LONG, LONG]
    assert metres("n.h5", queries, "--vehicle-weight", "7.5t")[3] == SHORT
    # A row that tests a limit itself has no default for that size.
    assert metres("n.h5", "source,target,avoid|1,3,maxheight < 3 or maxweight < 10|1,3,maxheight < 3") == [
        SHORT,
        LONG,
    ]


def test_tolls_and_car_pools():
    for_lorries = [
        "toll=yes",
        "toll:hgv=yes",
        "toll:N3=yes",
        " / barrier=toll_booth",
        " / highway=toll_gantry",
        "toll:conditional=yes @ (Mo-Fr)",
        "toll=yes,toll:motorcar=no",
    ]
    cases = [*for_lorries, "toll=no", "toll=yes,toll:hgv=no", "toll:backward=yes"]
    assert detours(cases, *LORRY, "--avoid", "toll > 0") == for_lorries
    pools = ["hov=designated", "hov:lanes=designated|designated"]
    assert detours([*pools, "hov=yes", "hov=lane", "hov:lanes=designated|yes"]) == pools


# For each case: whether it is closed on Monday at 12:00 and at 23:00, on Sunday at 12:00, and in July.
BY_THE_CLOCK = {
    "motor_vehicle:conditional=no @ (Mo-Fr 07:00-19:00)": "x..x",
    "access:conditional=no @ Su": "..x.",
    "access:conditional=no @ (Sa,Su)": "..x.",
    "hgv:conditional=no @ (22:00-06:00)": ".x..",
    "hgv:conditional=no @ (Su 08:00 - 18:00; Mo 22:00-24:00)": ".xx.",
    "hgv:conditional=no @ (Su); no @ (11:00-13:00 AND weight>7.5)": "x.xx",
    "vehicle:conditional=no @ (Nov-Apr)": "xxx.",
    "vehicle:conditional=no @ (Nov 15-Jan 03)": "..x.",
    "access:conditional=no @ (2027 Jan 04-2027 Feb 01)": "xx..",
    "access:conditional=no @ (Mo[1])": "xx.x",
    "access=no,access:conditional=yes @ (10:00-14:00)": ".x..",
    "access:conditional=no @ Su,hgv=yes": "....",
    "motorcar:conditional=no @ Su": "....",
    "maxweight:conditional=7.5 @ (22:00-06:00)": ".x..",
    "maxweight=7.5,maxweight:conditional=none @ (Mo 06:00-20:00)": ".xx.",
    "oneway:conditional=-1 @ (Su)": "..x.",
    " / barrier=gate,access:conditional=no @ (20:00-07:00)": ".x..",
    "access:conditional=no @ (market days)": "xxxx",
    "access:conditional=no @ (snow)": "xxxx",
    "access=no,access:conditional=yes @ (dry)": "xxxx",
}


@pytest.mark.parametrize(
    "place, time", enumerate([f"{MONDAY} 12:00", f"{MONDAY} 23:00", f"{SUNDAY} 12:00", "2027-07-05 12:00"])
)
def test_conditional_tags(place, time):
    expected = [case for case, closed in BY_THE_CLOCK.items() if closed[place] == "x"]
    assert detours(list(BY_THE_CLOCK), *LORRY, "--depart", time) == expected


def test_rows_without_a_date_or_a_time(pathmill):
    pathmill(
        "import",
        two_ways("access:conditional=no @ (Su 08:00-18:00)"),
        "--time-zone",
        "Europe/Lisbon",
        "-o",
        "n.h5",
    )
    assert metres("n.h5", "source,target,depart|1,3,12:00|1,3,19:00|1,3,") == [LONG, SHORT, SHORT]
    # In summer the local clock is an hour ahead.
    assert metres("n.h5", "source,target,depart|1,3,2027-07-04T07:30Z|1,3,2027-07-04T17:30Z") == [LONG, SHORT]


def test_two_u_turns_do_not_undo_a_ban():
    nodes = {
        1: (0, 0),
        2: (0.002, 0),
        3: (0.012, 0),
        4: (0.012, 0.000135),
        5: (0.002, 0.000135),
        6: (0, 0.000135),
    }
    one_way = "highway=primary,oneway=yes"
    ways = {
        1: ([1, 2], one_way),
        2: ([2, 3, 4, 5], one_way),
        3: ([5, 6], one_way),
        4: ([2, 5], "highway=primary"),
    }
    write_map("map.osm", nodes, ways, [("restriction=no_u_turn", "from:w1 via:w4 to:w3")])
    for options in (["--kind", "fastest"], [], ["--depart", "08:00"]):
        answers("map.osm", "source,target|1,6", *options)
        assert read_paths("a.h5") == [[2, 3, 4, 5, 6]]


def test_a_route_waits_only_where_it_may_stand(pathmill):
    shut = "--closures", table("c.csv", "id,start,end|1,08:01,12:00|2,07:00,09:00")
    ways = {1: ([1, 2], "highway=motorway"), 2: ([2, 3], "highway=motorway")}
    for tags, options, status in [
        ("", [], "none"),
        ("", ["--wait-at", "anywhere"], "optimal"),
        ("highway=rest_area", [], "optimal"),
    ]:
        write_map("map.osm", {1: (0, 0), 2: (0.01, 0, tags), 3: (0.02, 0)}, ways)
        found = answers("map.osm", "source,target,depart,arrive_by|1,3,08:00,10:00", *shut, *options)
        assert list(found.status) == [status]
    assert (
        "wait"
        not in pathmill("run", "map.osm", table("q.csv", "source,target|1,3"), *shut, "-o", "a.h5").stderr
    )


def test_stops_and_chargers(pathmill):
    nodes = {
        1: (0, 0),
        2: (0.01, 0),
        3: (0.02, 0),
        4: (0.0101, 0.0002, "amenity=parking,hgv=designated"),
        5: (0.02, 0.0003, "amenity=charging_station,socket:type2_combo:output=150 kW"),
        6: (0, 0.0002, "amenity=parking"),
        7: (0, 0.05, "highway=services"),
    }
    pathmill("import", write_map("map.osm", nodes, {1: ([1, 2, 3], "highway=primary")}), *LORRY, "-o", "n.h5")
    vertices = read_table("n.h5", "vertices").set_index("id").sort_index()
    assert list(vertices.stop) == [0, 1, 0] and list(vertices["charger (kW)"].fillna(0)) == [0, 0, 150]


def test_speeds_by_class_delays_and_kept_tags(pathmill):
    def seconds(*options):
        return round(answers("map.osm", "source,target|1,3", *options).time[0])

    two_ways("surface=sett / highway=traffic_signals")
    assert seconds() == 27
    assert seconds("--signal-delay", "10s") == 37
    assert seconds("--max-speed", 10) == 80
    assert seconds("--class-speeds", table("s.csv", "highway,speed|residential,20")) == 40
    assert metres("map.osm", "source,target|1,3", "--keep-tags", "surface", "--avoid", "surface = sett") == [
        LONG
    ]
    nodes = {1: (0, 0), 2: (0.001, 0), 3: (0.001, 0.001), 4: (0.002, 0)}
    write_map("map.osm", nodes, {1: ([1, 2, 4], "highway=residential"), 2: ([2, 3], "highway=residential")})
    assert list(answers("map.osm", "source,target|1,3|1,4", "--turn-delay", "5s").time.round()) == [32, 27]
    pathmill("import", "map.osm", "-o", "n.h5")
    assert "--signal-delay" in pathmill("info", "n.h5", "--signal-delay", "5s", code=2).stderr
