"""Small maps on which a rule shows as a detour, and running a table on them."""

from pathlib import Path

from maps import write_map
from support import pathmill, read_answers

SHORT, LONG = 222, 1134  # metres
LORRY = "--vehicle", "lorry"
MONDAY, SUNDAY = "2027-01-04", "2027-01-03"


def two_ways(*cases):
    """For each case, from node 10i + 1 to 10i + 3: the short way 10i + 1 with the case's tags, or a long one.

    A case is the way's tags, and after ' / ' perhaps those of its middle node.
    """
    nodes, ways = {}, {}
    for number, case in enumerate(cases or [""]):
        way, _, node = case.partition(" / ")
        first, east = 10 * number + 1, number / 10
        nodes |= {
            first: (east, 0),
            first + 1: (east + 0.001, 0, node),
            first + 2: (east + 0.002, 0),
            first + 3: (east + 0.001, 0.005),
        }
        ways[first] = [first, first + 1, first + 2], "highway=residential," * ("highway=" not in way) + way
        ways[first + 1] = [first, first + 3, first + 2], "highway=residential"
    return write_map("map.osm", nodes, ways)


def table(name, text):
    """A bar ends a line."""
    Path(name).write_text(text.replace("|", "\n") + "\n")
    return name


def answers(network, queries, *options, verifies=True):
    """Runs the queries to a.h5."""
    pathmill("run", network, table("q.csv", queries), *options, "-o", "a.h5")
    if verifies:
        pathmill("verify", network, "q.csv", "a.h5", *options)
    return read_answers("a.h5")


def metres(network, queries, *options):
    return [round(cost) for cost in answers(network, queries, *options).cost]
