"""DIMACS, TNTP, GMNS, KONECT and OpenStreetMap, on small files made here."""
import struct

import pytest

INF = float("inf")
TNTP = ("<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n"
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\t;\n"
        "\t1\t2\t900\t3\t4\t0.15\t4\t30\t1\t;\n\t2\t3\t900\t5\t6\t0.15\t4\t30\t0;\n")
LINKS = ("link_id,from_node_id,to_node_id,directed,length,free_speed,toll\n"
         "a,1,2,false,1,60,2\nb,2,3,,2,,\n")
CONFIG = "short_length,long_length,speed\nmeter,kilometer,kph\n"


def test_dimacs(imported):
    network = imported("d", "t", "c", d="c lengths\np sp 3 1\na 1 2 5\n", t="p sp 3 1\na 1 2 7\n",
                       c="p aux sp co 3\nv 1 -73530767 41085396\n")
    assert network.rows() == [(1, 2, 5, 7)] and network.vertices.id.tolist() == [1, 2, 3]
    assert network.rows("vertices", "lon lat")[0] == (-73.530767, 41.085396)
    assert "same arcs" in imported("d", "t", code=2, t="p sp 3 1\na 2 1 7\n")
    assert "promises 2" in imported("d", code=2, d="p sp 3 2\na 1 2 5\n")


def test_tntp(imported):
    network = imported("n", n=TNTP)
    assert network.rows() == [(1, 2, 3, 4), (2, 3, 5, 6)] and network.vertices.through.tolist() == [0, 1, 1]
    assert imported("n", "--cost", "toll + 0.5*length").edges.cost.tolist() == [2.5, 2.5]


def test_konect(imported):
    network = imported("k", k="% asym positive\r\n% 1 2 2\r\n1 2 1 100\r\n")
    assert network.rows("contacts", "source target time") == [(1, 2, 100)]
    assert network.directed["contacts"] == 1


def test_gmns_units_and_directions(imported):
    assert "--speed-unit" in imported("city", code=2, **{"city/link.csv": LINKS})
    network = imported("city", **{"city/config.csv": CONFIG})
    assert network.rows() == [(1, 2, 1, 60), (2, 3, 2, INF), (2, 1, 1, 60)]
    assert network.edges.id.tolist() == ["a", "b", "a"] and "--default-speed" in network.message
    assert imported("city/link.csv", "--default-speed", "30").edges.time[1] == 240


def test_gmns_times_of_day(imported):
    network = imported("city", "--cost", "toll + length", "--default-speed", "30", **{
        "city/link.csv": LINKS.replace("false", "true"), "city/config.csv": CONFIG,
        "city/time_set_definitions.csv": "timeday_id,monday,tuesday,wednesday,thursday,friday,saturday,"
                                         "sunday,start_time,end_time\nlate,0,0,0,0,0,0,1,23:00,01:00\n",
        "city/link_tod.csv": "link_id,time_day,timeday_id,free_speed,toll,lanes\n"
                             "a,01000000_0700_0900,,20,0.5,\nb,,late,,,0\n"})
    hour, week = 3600, 168 * 3600
    assert network.attributes["period"] == week and network.edges.cost.tolist() == [1.5, 2]
    assert network.rows("time_profiles", "at factor") == [
        (0, 1), (7 * hour - 1, 1), (7 * hour, 3), (9 * hour - 1, 3), (9 * hour, 1), (week - 1, 1)]
    assert network.rows("cost_profiles", "profile at toll") == [
        (0, 0, 1.5), (0, 7 * hour, 0), (0, 9 * hour, 1.5), (1, 0, INF), (1, hour, 0), (1, week - hour, INF)]


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def field(key, value):
    if isinstance(value, int):
        return varint(key << 3) + varint(value)
    return varint(key << 3 | 2) + varint(len(value)) + value


def zigzag(number):
    return 2 * number if number >= 0 else -2 * number - 1


def pbf(nodes, ways):
    """Node n lies on the equator, n thousandths of a degree east."""
    strings = [""]

    def tagged(tags):
        first = len(strings)
        strings.extend([*tags, *tags.values()])
        return b"".join(field(key, b"".join(varint(start + i) for i in range(len(tags))))
                        for key, start in ((2, first), (3, first + len(tags))) if tags)

    def blob(kind, content):
        body = field(1, content)
        header = field(1, kind) + field(3, len(body))
        return struct.pack(">I", len(header)) + header + body

    node_group = b"".join(
        field(1, field(1, zigzag(n)) + tagged(tags) + field(8, 0) + field(9, zigzag(n * 10**4)))
        for n, tags in nodes.items())
    way_group = b"".join(
        field(3, field(1, number) + tagged(tags)
              + field(8, b"".join(varint(zigzag(b - a)) for a, b in zip([0, *refs], refs))))
        for number, (refs, tags) in enumerate(ways, 1))
    table = field(1, b"".join(field(1, text.encode()) for text in strings))
    return (blob(b"OSMHeader", field(4, b"OsmSchema-V0.6"))
            + blob(b"OSMData", table + field(2, node_group) + field(2, way_group)))


def test_openstreetmap(imported):
    content = pbf({1: {}, 2: {"barrier": "bollard"}, 3: {"barrier": "gate"}, 4: {}}, [
        ([1, 2], {"highway": "residential"}),
        ([2, 3, 99], {"highway": "motorway", "toll": "yes", "maxspeed": "50 mph"}),
        ([3, 4], {"highway": "primary", "oneway": "-1", "access": "no", "motorcar": "yes", "maxspeed": "36"}),
        ([1, 4], {"highway": "primary", "access": "private"}),
        ([1, 3], {"highway": "footway"})])
    network = imported("map", map=content)
    assert network.rows(columns="id source target toll") == [
        (1, 1, 2, 0), (1, 2, 1, 0), (2, 2, 3, 1), (3, 4, 3, 0)]
    assert network.edges.cost.tolist() == pytest.approx([111.2] * 4, abs=0.05)
    speeds = network.edges.cost / network.edges.time * 3.6
    assert speeds.tolist() == pytest.approx([30, 30, 80.47, 36], abs=0.02)
    assert network.rows("vertices", "lon through") == [(0.001, 1), (0.002, 0), (0.003, 1), (0.004, 1)]
    assert "truncated" in imported("map", code=2, map=content[:-9])
