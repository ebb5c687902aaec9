"""Time and memory by threads, by queries and by edges, and what an old index saves."""
import os
from pathlib import Path

import numpy as np
from harness import Bench, argument_parser, print_header, print_row, read_columns


def budget_queries(bench: Bench, network: Path, count: int) -> Path:
    return bench.make("queries.h5", "generate", "queries", network, "--count", count, "--slack", 0.05)


def by_threads(bench: Bench, roads: Path, threads: int) -> None:
    """The serial share is the s for which Amdahl's law, 1 / (s + (1 - s) / threads), gives the speed-up."""
    queries = budget_queries(bench, roads, 20_000)
    rounds = [(bench.run(roads, queries), bench.run(roads, queries, threads=threads)) for _ in range(3)]
    print_header(["Stage", "1 thread, s", f"{threads} threads, s", "Speed-up", "Serial share"])
    for stage in ("read", "prepare", "solve"):
        one, many = (min(pair[side].stages[stage] for pair in rounds) for side in (0, 1))
        print_row(
            stage, one, many, one / many, f"{np.clip((threads * many / one - 1) / (threads - 1), 0, 1):.0%}"
        )


def by_queries(bench: Bench, roads: Path) -> None:
    print_header(["Queries", "Seconds", "Peak MiB"])
    for count in (10_000, 100_000):
        result = bench.run(roads, budget_queries(bench, roads, count))
        print_row(count, result.seconds, result.mebibytes)


def by_reuse(bench: Bench, roads: Path) -> None:
    edges = read_columns(roads, "edges")
    edges["time"] = np.round(edges["time"] * np.random.default_rng(1).uniform(1, 1.3, len(edges["time"])))
    tonight = bench.write("tonight.h5", "edges", edges)
    old = bench.make("old.index", "prepare", roads)

    def seconds(name: str, *options: object) -> float:
        bench.path(name).unlink(missing_ok=True)
        os.sync()  # so that the disk is not still busy with the last index
        timing = bench.pathmill("prepare", tonight, "--threads", 1, "-o", bench.path(name), *options)
        assert timing is not None
        return timing.seconds

    rounds = [(seconds("full.index"), seconds("reused.index", "--reuse", old)) for _ in range(7)]
    full, reused = (min(side) for side in zip(*rounds))
    queries = budget_queries(bench, tonight, 1000)
    costs = [
        bench.run(tonight, queries, "--index", bench.path(name)).cost
        for name in ("full.index", "reused.index")
    ]
    print_header(["prepare, s", "prepare --reuse, s", "Share", "Same answers"])
    print_row(full, reused, f"{reused / full:.0%}", str(np.array_equal(costs[0], costs[1], equal_nan=True)))


def by_edges(bench: Bench, sizes: list[float], threads: int) -> None:
    print_header(
        ["Edges", "Read and prepare, s", "µs an edge", "Peak MiB", "Bytes an edge", "ms a query", "Undecided"]
    )
    for size in sizes:
        roads = bench.roads(None, int(size / 3))
        edges = len(read_columns(roads, "edges")["source"])
        result = bench.run(roads, budget_queries(bench, roads, 200), threads=threads)
        seconds = result.stages["read"] + result.stages["prepare"]
        print_row(
            edges,
            seconds,
            1e6 * seconds / edges,
            result.mebibytes,
            result.mebibytes * 2**20 / edges,
            1000 * threads * result.stages["solve"] / len(result.cost),
            result.undecided,
        )


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--edges", type=float, nargs="+", help="measure generated roads of about these sizes instead"
    )
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    if arguments.edges:
        by_edges(bench, arguments.edges, arguments.threads)
        return
    roads = bench.roads(arguments.dimacs)
    by_threads(bench, roads, arguments.threads)
    by_queries(bench, roads)
    by_reuse(bench, roads)


if __name__ == "__main__":
    main()
