"""Holds a matrix on one thread against one-to-all Dijkstra searches, and measures a large one's memory."""
import argparse
import time
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from harness import Bench, Timing, print_header, print_row, read_columns
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

SAMPLED_SEARCHES = 48


def compute(bench: Bench, network: Path, origins: Any, destinations: Any, *options: object) -> Timing:
    bench.path("skims.omx").unlink(missing_ok=True)
    timing = bench.pathmill(
        "matrix",
        network,
        bench.write("origins.h5", "origins", {"id": origins}),
        bench.write("destinations.h5", "destinations", {"id": destinations}),
        "-o",
        bench.path("skims.omx"),
        "--threads",
        1,
        *options,
    )
    assert timing is not None
    return timing


def scipy_times(edges: dict[str, Any], ids: Any, places: Any) -> tuple[Any, float]:
    """The first rows of the matrix, and the seconds of their searches."""
    ends = np.searchsorted(ids, [edges["source"], edges["target"]])
    order = np.argsort(edges["time"])
    quickest = order[np.unique(ends[:, order], axis=1, return_index=True)[1]]  # of parallel edges
    graph = csr_matrix((edges["time"][quickest] + 1e-300, ends[:, quickest]), shape=(len(ids), len(ids)))
    start = time.perf_counter()
    times = dijkstra(graph, indices=np.searchsorted(ids, places[:SAMPLED_SEARCHES]))
    return times[:, np.searchsorted(ids, places)], time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", help="a directed network in which every vertex may be passed")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    parser.add_argument("--size", type=int, default=5000, help="places of the timed matrix")
    parser.add_argument(
        "--large", type=int, default=20000, help="places of the large one: 16 bytes a cell on disk"
    )
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    network = bench.make("network.h5", "import", arguments.network)
    edges = read_columns(network, "edges")
    ids = np.union1d(edges["source"], edges["target"])
    random = np.random.default_rng(1)
    places, many = (random.choice(ids, size) for size in (arguments.size, arguments.large))

    large = compute(bench, network, many, many)
    matrix = compute(bench, network, places, places, "--unreachable", "inf")
    expected, scipy_seconds = scipy_times(edges, ids, places)
    with h5py.File(bench.path("skims.omx")) as file:
        np.testing.assert_allclose(file["data/time"][:SAMPLED_SEARCHES], expected, atol=1e-9)
        stages = ", ".join(f"{name} {seconds:.2f}" for name, seconds in file["stage_seconds"].attrs.items())
    compute(bench, network, places[:SAMPLED_SEARCHES], places, "--kernel", "dijkstra")
    with h5py.File(bench.path("skims.omx")) as file:
        own_seconds = float(file["kernel_seconds"].attrs["dijkstra"])

    print_header(["On one thread", "Seconds", "Times the matrix", "Peak MiB"])
    print_row(
        f"{len(places):,} x {len(places):,}, whole command ({stages})", matrix.seconds, 1, matrix.mebibytes
    )
    for name, seconds in (("pathmill's", own_seconds), ("SciPy's", scipy_seconds)):
        scaled = seconds * len(places) / SAMPLED_SEARCHES
        print_row(
            f"{len(places):,} of {name} Dijkstra searches, scaled up from {SAMPLED_SEARCHES}",
            scaled,
            scaled / matrix.seconds,
            "",
        )
    print_row(f"{len(many):,} x {len(many):,}, whole command", large.seconds, "", large.mebibytes)


if __name__ == "__main__":
    main()
