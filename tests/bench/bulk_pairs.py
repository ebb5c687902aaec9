"""One and ten million pairs without paths, on one thread. Fails unless time and memory keep in proportion."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Bench, Timing, argument_parser, print_header, print_row, read_columns

MILLION, MOST_MEBIBYTES = 1_000_000, 1024


def fastest_run(bench: Bench, network: Path, queries: Path, answers: str) -> Timing:
    words = ["run", network, queries, "--no-paths", "--threads", 1, "-o", bench.path(answers)]
    timings = [bench.pathmill(*words) for _ in range(2)]
    return min((timing for timing in timings if timing), key=lambda timing: timing.seconds)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--network", type=Path, help="an imported network to use")
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    network = arguments.network or bench.roads(arguments.dimacs)
    ids = np.unique(read_columns(network, "edges")["source"])
    ends = np.random.RandomState(1).choice(ids, (2, 10 * MILLION))
    one = {"source": ends[0, :MILLION], "target": ends[1, :MILLION]}
    pd.DataFrame(one).to_csv(bench.path("one.csv"), index=False)
    ten = bench.write("ten.h5", "queries", {"source": ends[0], "target": ends[1]})
    del ends
    runs = {
        "A million, HDF5": fastest_run(bench, network, bench.write("one.h5", "queries", one), "answers.h5"),
        "A million, CSV": fastest_run(bench, network, bench.path("one.csv"), "answers.csv"),
        "Ten million, HDF5": fastest_run(bench, network, ten, "answers.h5"),
    }
    print_header(["Pairs, in and out", "Seconds", "MiB"])
    for name, timing in runs.items():
        print_row(name, timing.seconds, timing.mebibytes)
    small, large = runs["A million, HDF5"], runs["Ten million, HDF5"]
    if large.seconds > 10 * small.seconds or large.mebibytes > MOST_MEBIBYTES:
        sys.exit("ten million pairs take more than ten times as long as one million, or more than 1 GiB")


if __name__ == "__main__":
    main()
