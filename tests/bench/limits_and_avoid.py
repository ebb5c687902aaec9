"""Times `budget` rows with their own `avoid` against none, and rows with a limit on a further column."""

from pathlib import Path

import h5py
import numpy as np
from harness import Bench, Columns, Result, argument_parser, print_header, print_row, read_columns


def with_further_columns(bench: Bench, roads: Path) -> Path:
    """One edge in 25 gets a low bridge. The energy is the length times a random factor for the climb."""
    edges = {
        name: column
        for name, column in read_columns(roads, "edges").items()
        if name in ("source", "target", "cost", "time")
    }
    random, count = np.random.default_rng(1), len(edges["cost"])
    edges["maxheight"] = np.where(random.random(count) < 0.04, random.uniform(2, 4.5, count).round(2), np.nan)
    edges["energy"] = np.ceil(edges["cost"] * (1 + random.exponential(1, count)))
    return bench.write("columns.h5", "edges", edges)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--count", type=int, default=10_000, help="rows in the large batches")
    parser.add_argument("--vertices", type=int, default=250_000, help="of generated roads")
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    network = with_further_columns(bench, bench.roads(arguments.dimacs, arguments.vertices))
    pairs = read_columns(
        bench.make("pairs.h5", "generate", "queries", network, "--count", arguments.count, "--slack", 0.1),
        "queries",
    )

    def run(count: int, columns: Columns) -> Result:
        table = {name: column[:count] for name, column in (pairs | columns).items()}
        return bench.run(network, bench.write("queries.h5", "queries", table), repeats=2)

    def lorries(heights: int) -> Columns:
        tests = [f"maxheight < {2.5 + 2 * (row % heights) / heights}" for row in range(arguments.count)]
        return {"avoid": np.array(tests, dtype=h5py.string_dtype())}

    answers = bench.make("plain.h5", "run", network, bench.path("pairs.h5"), "--sum", "energy")
    battery = {"max_energy": np.floor(0.97 * read_columns(answers, "answers")["sum_energy"])}
    print_header(
        ["Batch of `budget` rows", "Rows", "Kernel", "Seconds", "Against the first", "Peak MiB", "Undecided"]
    )
    first = None
    batches: list[tuple[str, int, Columns]] = [
        ("No `avoid`", arguments.count, {}),
        ("Five different tests", arguments.count, lorries(5)),
        ("A test for each row", arguments.count // 100, lorries(arguments.count)),
        ("3% less energy than the best route takes", arguments.count // 20, battery),
    ]
    for title, count, columns in batches:
        result = run(count, columns)
        first = first or result
        print_row(
            title,
            count,
            result.kernels,
            result.seconds,
            result.seconds / first.seconds,
            result.mebibytes,
            result.undecided,
        )


if __name__ == "__main__":
    main()
