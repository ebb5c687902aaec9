"""Holds the planner's choice against every forced exact kernel, on batches of different shapes."""
from pathlib import Path

import numpy as np
from harness import Bench, Columns, argument_parser, print_header, print_row, read_columns

KERNELS = ("core-search", "label-search", "dt-graph", "exact-dp")
CUT_OFF = 2  # a forced kernel is stopped at this many times the automatic choice


def compare(bench: Bench, title: str, network: Path, queries: Path) -> None:
    automatic = bench.run(network, queries, repeats=3)
    seconds: dict[str, float | str] = {}
    for kernel in KERNELS:
        forced = bench.try_run(network, queries, "--kernel", kernel, limit=CUT_OFF * automatic.seconds + 0.1)
        if forced is None:
            seconds[kernel] = "cut off"
        elif forced.kernels != kernel:
            seconds[kernel] = "unfit"
        elif not np.array_equal(forced.cost, automatic.cost, equal_nan=True):
            raise SystemExit(f"{title}: {kernel} disagrees with the automatic choice")
        else:
            seconds[kernel] = min(
                forced.seconds, bench.run(network, queries, "--kernel", kernel, repeats=2).seconds
            )
    best = min(
        (value for value in seconds.values() if isinstance(value, float)), default=CUT_OFF * automatic.seconds
    )
    print_row(title, automatic.kernels, automatic.seconds, *seconds.values(), automatic.seconds / best)


def random_edges(vertices: int, acyclic: bool) -> Columns:
    random = np.random.default_rng(1)
    source = random.integers(0, vertices, 4 * vertices)
    target = (
        source + random.integers(1, 200, len(source))
        if acyclic
        else random.integers(0, vertices, len(source))
    )
    return {
        "source": source,
        "target": target,
        "cost": random.integers(1, 100, len(source)),
        "time": random.integers(1, 100, len(source)),
    }


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    bench = Bench(arguments.build)
    roads = bench.roads(arguments.dimacs)

    def pairs(network: Path, count: int, *options: object) -> Path:
        return bench.make(
            "pairs.h5", "generate", "queries", network, "--count", count, "--slack", 0.1, *options
        )

    print_header(["Batch", "Choice", "Automatic, s", *KERNELS, "Against the best"])
    compare(bench, "10 pairs", roads, pairs(roads, 10))
    compare(bench, "10,000 pairs", roads, pairs(roads, 10_000))
    compare(
        bench, "one source, 2,000 nearby targets", roads, pairs(roads, 2000, "--one-source", "--nearby", 60)
    )
    one_pair = {
        end: np.repeat(read_columns(pairs(roads, 1), "queries")[end], 500) for end in ("source", "target")
    }
    compare(
        bench,
        "one pair, 500 budgets",
        roads,
        bench.write("one.h5", "queries", one_pair | {"slack": np.linspace(0, 0.3, 500)}),
    )
    for title, acyclic in (("random graph, 100 pairs", False), ("acyclic graph, 100 pairs", True)):
        network = bench.write("graph.h5", "edges", random_edges(50_000, acyclic))
        compare(bench, title, network, pairs(network, 100, *(["--nearby", 60] if acyclic else [])))


if __name__ == "__main__":
    main()
