"""Writing OpenStreetMap's XML, and reading the restrictions of a map with no code of pathmill's."""

import re
import subprocess
from collections import defaultdict, namedtuple
from pathlib import Path
from xml.sax.saxutils import quoteattr

from support import tool

Restriction = namedtuple("Restriction", "id is_only from_ways via_node via_ways to_ways")
CLASSES = {"car": ["motorcar", "motor_vehicle", "vehicle"], "lorry": ["hgv", "motor_vehicle", "vehicle"]}


def _tags(text):
    pairs = (pair.split("=", 1) for pair in re.split(r",(?=[\w:]+=|$)", text) if pair)
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)


def write_map(path, nodes, ways, relations=()):
    """As in {id: (lon, lat[, tags])}, {id: (nodes, tags)} and [(tags, "from:w1 via:n2 to:w3")]."""
    lines = ["<?xml version='1.0' encoding='UTF-8'?>", "<osm version='0.6'>"]
    lines += [
        f"<node id='{id}' lon='{lon:.7f}' lat='{lat:.7f}'>{_tags(''.join(tags))}</node>"
        for id, (lon, lat, *tags) in nodes.items()
    ]
    lines += [
        f"<way id='{id}'>" + "".join(f"<nd ref='{node}'/>" for node in along) + f"{_tags(tags)}</way>"
        for id, (along, tags) in ways.items()
    ]
    for id, (tags, members) in enumerate(relations, 1):
        lines += [f"<relation id='{id}'>{_tags('type=restriction,' + tags if 'type=' not in tags else tags)}"]
        lines += [
            f"<member type='{'way' if sort == 'w' else 'node'}' ref='{ref}' role='{role}'/>"
            for role, sort, ref in re.findall(r"(\w+):([nw])(\d+)", members)
        ]
        lines += ["</relation>"]
    Path(path).write_text("\n".join([*lines, "</osm>"]))
    return path


def read_restrictions(path, vehicle="car"):
    """Those whose ways the map has, and the nodes of every way."""
    text = subprocess.run(
        [tool("osmium"), "cat", "-f", "opl,add_metadata=false", "-t", "way", "-t", "relation", path],
        check=True,
        capture_output=True,
        text=True,
    ).stdout
    ways, restrictions = {}, []
    for line in text.splitlines():
        name, tag_text, members = line.split(" ")
        if name[0] == "w":
            ways[int(name[1:])] = [int(node) for node in re.findall(r"\d+", members)]
            continue
        tags = dict(pair.split("=", 1) for pair in tag_text[1:].split(",") if pair)
        signs = [
            tags[key]
            for key in [*(f"restriction:{c}" for c in CLASSES[vehicle]), "restriction"]
            if key in tags
        ]
        if (
            tags.get("type") != "restriction"
            or not signs
            or set(tags.get("except", "").split(";")) & set(CLASSES[vehicle])
        ):
            continue
        of = defaultdict(list)
        for sort, ref, role in re.findall(r"([nw])(\d+)@(\w*)", members):
            of[role, sort].append(int(ref))
        named = of["from", "w"] + of["via", "w"] + of["to", "w"]
        if (
            of["from", "w"]
            and of["to", "w"]
            and (of["via", "n"] or of["via", "w"])
            and all(way in ways for way in named)
        ):
            restrictions.append(
                Restriction(
                    name,
                    signs[0].startswith("only_"),
                    of["from", "w"],
                    next(iter(of["via", "n"]), None),
                    of["via", "w"],
                    of["to", "w"],
                )
            )
    return restrictions, ways


class RestrictionChecker:
    def __init__(self, path, vehicle="car"):
        restrictions, self.ways = read_restrictions(path, vehicle)
        self.starting = defaultdict(list)  # by the way and the node at which a restriction starts to bind
        for restriction in restrictions:
            for way in restriction.from_ways:
                for nodes in self._via_paths(restriction):
                    if nodes[0][1] in self.ways[way] and any(
                        nodes[-1][1] in self.ways[to] for to in restriction.to_ways
                    ):
                        self.starting[way, nodes[0][1]].append((restriction, nodes[1:]))
        self.met = set()

    def _via_paths(self, restriction):
        """Lists of (way, node), whose first has no way."""
        if not restriction.via_ways:
            yield [(None, restriction.via_node)]
        for order in (restriction.via_ways, restriction.via_ways[::-1]):
            for start in {self.ways[way][end] for way in order[:1] for end in (0, -1)}:
                path = [(None, start)]
                for way in order:
                    nodes = self.ways[way] if self.ways[way][0] == path[-1][1] else self.ways[way][::-1]
                    if nodes[0] != path[-1][1]:
                        break
                    path += [(way, node) for node in nodes[1:]]
                else:
                    yield path

    def broken_by(self, steps):
        """The restrictions that a route breaks. Each step is a way and the node at which it arrives."""
        broken = []
        for place, step in enumerate(steps):
            for restriction, via in self.starting.get(step, ()):
                self.met.add(restriction.id)
                after = steps[place + 1 : place + 2 + len(via)]
                keeps_to_via = after[: len(via)] == via[: len(after)]
                takes_to = len(after) > len(via) and after[-1][0] in restriction.to_ways
                if restriction.is_only:
                    is_broken = not keeps_to_via or (len(after) > len(via) and not takes_to)
                else:
                    is_broken = keeps_to_via and takes_to
                if is_broken:
                    broken.append(restriction.id)
        return broken
