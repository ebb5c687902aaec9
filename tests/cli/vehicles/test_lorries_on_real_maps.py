"""Lorry routes on published maps, held against the tags by a checker that has no code of pathmill's."""

import functools
import re
import subprocess

import h5py
import numpy as np
import pandas as pd
import pytest
from maps import RestrictionChecker
from support import read_answers, read_paths, read_table, tool

DAYS = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"]
LORRY = {"maxheight": 4, "maxwidth": 2.55, "maxlength": 16.5, "maxweight": 40, "maxaxleload": 11.5}
MAY_PASS = {
    "yes",
    "permissive",
    "designated",
    "official",
    "destination",
    "delivery",
    "customers",
    "local",
    "unknown",
}


@functools.cache
def hours_of(condition):
    """The maps have only this form, and any other fails the test."""
    first, last, *clock = re.fullmatch(
        r"\((\w\w)(?:-(\w\w))?(\d\d):(\d\d)-(\d\d):(\d\d)\)", condition.replace(" ", "")
    ).groups()
    start, end = (3600 * int(hour) + 60 * int(minute) for hour, minute in (clock[:2], clock[2:]))
    return range(DAYS.index(first), DAYS.index(last or first) + 1), start, end


def holds(condition, time):
    days, start, end = hours_of(condition)
    return (time // 86400 + 3) % 7 in days and start + 1e-3 < time % 86400 < end - 1e-3


def bans_a_lorry(tags):
    limits = [
        (float(value.split()[0]), LORRY[key.split(":")[0]])
        for key, value in tags.items()
        if key.split(":")[0] in LORRY
    ]
    access = next((tags[key] for key in ("hgv", "motor_vehicle", "vehicle", "access") if key in tags), "yes")
    return any(limit < size for limit, size in limits) or not MAY_PASS & set(access.split(";"))


class TagChecker:
    def __init__(self, path):
        words = [tool("osmium"), "cat", "-f", "opl,add_metadata=false", path]
        self.tags, self.forward, self.timed_turns = {}, set(), {}
        for line in subprocess.run(words, check=True, capture_output=True, text=True).stdout.splitlines():
            name, text, rest = line.split(" ", 2)
            pairs = [
                re.sub("%(.+?)%", lambda code: chr(int(code[1], 16)), pair)
                for pair in text[1:].split(",")
                if pair
            ]
            tags = self.tags[name] = dict(pair.split("=", 1) for pair in pairs)
            if name[0] == "w" and tags.get("oneway") in ("yes", "-1"):
                nodes = [int(node) for node in re.findall(r"\d+", rest)][
                    :: -1 if tags["oneway"] == "-1" else 1
                ]
                self.forward |= {(int(name[1:]), *pair) for pair in zip(nodes, nodes[1:])}
            if "restriction:conditional" in tags:
                members = {role: int(ref) for ref, role in re.findall(r"(\d+)@(\w+)", rest)}
                self.timed_turns[members["from"], members["via"], members["to"]] = tags[
                    "restriction:conditional"
                ]
        self.restrictions = RestrictionChecker(path, "lorry")

    @functools.cache
    def read_step(self, way, start, end):
        """Whether it is always banned, and else when."""
        tags = self.tags[f"w{way}"]
        is_against = tags.get("oneway") in ("yes", "-1") and (way, start, end) not in self.forward
        times = [
            value
            for key, value in tags.items()
            if re.fullmatch("(hgv|motor_vehicle|vehicle|access):conditional", key)
        ]
        return is_against or bans_a_lorry(tags), times

    @functools.cache
    def blocks(self, node):
        return bans_a_lorry(self.tags[f"n{node}"])

    def is_broken_by(self, source, ways, nodes, times):
        for before, way, start, end, time in zip([None, *ways], ways, [source, *nodes], nodes, times):
            is_banned, signs = self.read_step(way, start, end)
            if (before, start, way) in self.timed_turns:
                signs = [*signs, self.timed_turns[before, start, way]]
            if is_banned or any(sign.startswith("no") and holds(sign.split("@")[1], time) for sign in signs):
                return True
        return any(map(self.blocks, nodes[:-1])) or bool(self.restrictions.broken_by(list(zip(ways, nodes))))


def count_illegal_routes(pathmill, checker, queries):
    queries.to_csv("q.csv", index=False)
    pathmill("run", "n.h5", "q.csv", "-o", "a.h5", timeout=900)
    found = read_answers("a.h5")
    assert set(found.status) <= {"optimal", "none"} and (found.status == "optimal").mean() > 0.3
    with h5py.File("n.h5") as file:
        ways = file["edges/id"][:]
    routes = zip(found.source, read_paths("a.h5", "row"), read_paths("a.h5"), read_paths("a.h5", "depart"))
    return sum(
        checker.is_broken_by(source, ways[rows].tolist(), nodes, times)
        for source, rows, nodes, times in routes
        if rows
    )


@pytest.mark.parametrize("name", ["andorra", "monaco", "ny-access-restriction", "porto_portugal"])
def test_no_lorry_breaks_a_limit_a_ban_or_a_restriction(pathmill, test_data, name):
    path = test_data / "osm" / f"{name}.osm.pbf"
    pathmill("import", path, "--vehicle", "lorry", "-o", "n.h5")
    random = np.random.default_rng(1)
    queries = pd.DataFrame(
        random.choice(read_table("n.h5", "vertices").id, (10_000, 2)), columns=["source", "target"]
    )
    queries["depart"] = pd.Timestamp("2027-01-04") + pd.to_timedelta(
        random.integers(7 * 86400, size=len(queries)), "s"
    )
    checker = TagChecker(path)
    assert count_illegal_routes(pathmill, checker, queries) == 0
    # The checker does find a car's routes wrong for a lorry, on the map where limits lie on busy roads.
    if name == "monaco":
        pathmill("import", path, "-o", "n.h5")
        assert (
            count_illegal_routes(
                pathmill,
                checker,
                queries[:1000].query(
                    "source in @known and target in @known",
                    local_dict={"known": set(read_table("n.h5", "vertices").id)},
                ),
            )
            > 0
        )
