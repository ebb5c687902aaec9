"""The Python module against the command, and against pandana on the same pairs and matrix.

pandana runs in a Python of its own: micromamba create -p DIR -c conda-forge pandana
"""

import argparse
import importlib
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd
from harness import Bench, argument_parser, print_header, print_row, read_columns


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def against_the_command(bench: Bench, pathmill: Any, roads: Path, pairs: pd.DataFrame, threads: int) -> None:
    index = bench.make("roads.index", "prepare", roads)
    network = pathmill.Network.load(roads).use_index(index)
    queries = bench.write("pairs.h5", "queries", dict(pairs.items()))
    print_header(
        [f"{len(pairs):,} rows, prepared", "The command's solve stage, s", "solve, s", "Ratio", "One row, ms"]
    )
    batches: dict[str, dict[str, float]] = {"shortest": {}, "budget, 10% slack": {"slack": 0.1}}
    for title, defaults in batches.items():
        words = [f"--{name}={value}" for name, value in defaults.items()]
        theirs, ours = [], []
        for _ in range(3):
            result = bench.run(roads, queries, "--index", index, "--no-paths", *words, threads=threads)
            answers, seconds = timed(
                lambda: network.solve(pairs, threads=threads, progress=False, **defaults)
            )
            np.testing.assert_array_equal(answers["cost"], result.cost)
            theirs.append(result.stages["solve"])
            ours.append(seconds)
        print_row(
            title, min(theirs), min(ours), min(ours) / min(theirs), one_row_ms(network, pairs, defaults)
        )
    print_row("fastest, with depart", "", "", "", one_row_ms(network, pairs, {"depart": 0}))


def one_row_ms(network: Any, pairs: pd.DataFrame, defaults: dict[str, Any]) -> float:
    """The median of 100 different calls, from DataFrame to DataFrame."""
    rows = [pairs.iloc[row : row + 1] for row in range(100)]
    return 1000 * statistics.median(timed(lambda: network.solve(row, **defaults))[1] for row in rows)


def one_route_between_points(bench: Bench, pathmill: Any, streets: Path) -> None:
    """As a server asks: one call for each trip, on a prepared map. The goal for `edge` is 5 ms."""
    file = bench.make("streets.h5", "import", streets)
    network, vertices = pathmill.Network.load(file).prepare(progress=False), read_columns(file, "vertices")
    random, trips = np.random.default_rng(1), pd.DataFrame()
    for end in ("source", "target"):
        near = random.integers(len(vertices["id"]), size=100)
        for axis in ("lon", "lat"):
            trips[f"{end}_{axis}"] = vertices[axis][near] + random.normal(0, 0.0002, len(near))
    print_header(["One route between two points", "Median ms"])
    for snap in ("vertex", "edge"):
        print_row(f'snap="{snap}"', one_row_ms(network, trips, {"snap": snap, "kind": "fastest"}))


def against_pandana(
    bench: Bench, pathmill: Any, roads: Path, pairs: pd.DataFrame, places: Any, options: argparse.Namespace
) -> None:
    edges = pd.DataFrame(read_columns(roads, "edges"))[["source", "target", "time"]]
    np.savez(bench.path("work.npz"), edges=edges.to_numpy(float), pairs=pairs.to_numpy(), places=places)
    subprocess.run(
        [
            options.pandana,
            Path(__file__).with_name("pandana_peer.py"),
            bench.path("work.npz"),
            bench.path("peer.npz"),
        ],
        env={**os.environ, "OMP_NUM_THREADS": str(options.threads)},
        stdout=subprocess.DEVNULL,
        check=True,
    )
    peer = np.load(bench.path("peer.npz"))
    machine = {"threads": options.threads, "progress": False}
    network, preparing = timed(lambda: pathmill.Network.from_edges(edges, **machine).prepare(**machine))
    answers, pairing = timed(lambda: network.solve(pairs, **machine))
    layers, skimming = timed(lambda: network.matrix(places, **machine))
    ours = [preparing, pairing, skimming]
    print_header([f"On {options.threads} thread(s)", "pathmill, s", f"pandana {peer['version']}, s", "Ratio"])
    titles = [
        "From DataFrames to a prepared network",
        f"{len(pairs):,} pairs",
        f"A matrix of {len(places):,} places",
        "All three",
    ]
    for title, our, their in zip(titles, [*ours, sum(ours)], [*peer["seconds"], sum(peer["seconds"])]):
        print_row(title, our, float(their), float(their) / our)
    for what, our, their in [
        ("pairs", answers["time"].to_numpy(), peer["pairs"]),
        ("cells", layers["time"], peer["matrix"]),
    ]:
        agree = np.isclose(our, their, rtol=1e-3)[~np.isnan(our)]
        print(f"\n{agree.sum():,} of {agree.size:,} {what} with a route agree within 0.1%.")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--pandana", metavar="PYTHON", help="a Python that has pandana")
    parser.add_argument("--map", type=Path, help="an OpenStreetMap file: time only single routes on it")
    parser.add_argument("--pairs", type=int, default=10_000)
    parser.add_argument("--places", type=int, default=1000)
    parser.add_argument("--vertices", type=int, default=250_000, help="of the generated roads")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    sys.path.insert(0, str(options.build / "python"))
    pathmill = importlib.import_module("pathmill")
    bench = Bench(options.build)
    if options.map:
        one_route_between_points(bench, pathmill, options.map)
        return
    roads = bench.roads(options.dimacs, options.vertices)
    ids, random = np.unique(read_columns(roads, "edges")["source"]), np.random.default_rng(1)
    pairs = pd.DataFrame(random.choice(ids, (options.pairs, 2)), columns=["source", "target"])
    against_the_command(bench, pathmill, roads, pairs, options.threads)
    if options.pandana:
        against_pandana(
            bench, pathmill, roads, pairs, random.choice(ids, options.places, replace=False), options
        )


if __name__ == "__main__":
    main()
