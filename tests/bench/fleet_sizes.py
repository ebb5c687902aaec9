"""What a fleet of many sizes costs against one size, and how long a large feed of speeds takes to load."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Bench, measure, print_header, print_row, read_columns

GOAL = 3  # the most that 200 sizes may take, in times one size
SIZES = {
    "height": (2, 4),
    "width": (1.9, 2.55),
    "length": (5, 16.5),
    "weight": (2, 40),
    "axle_load": (1.2, 11.5),
}


def time_sizes(bench: Bench, network: Path, count: int, repeats: int) -> bool:
    random = np.random.default_rng(1)
    ends = random.choice(read_columns(network, "vertices")["id"], (2, count))
    fleet = {f"vehicle_{name}": random.uniform(*bounds, 200).round(2) for name, bounds in SIZES.items()}
    is_met = True
    print_header([f"{count:,} rows, whole command", "One size, s", "200 sizes, s", "Ratio"])
    batches: dict[str, list[str]] = {
        "shortest": [], "fastest": ["--kind", "fastest"], "at 08:00": ["--depart", "08:00"]
    }
    for title, options in batches.items():
        seconds = []
        for vehicles in (np.zeros(count, int), random.integers(200, size=count)):
            columns = {name: sizes[vehicles] for name, sizes in fleet.items()}
            queries = bench.write("fleet.h5", "queries", {"source": ends[0], "target": ends[1], **columns})
            seconds.append(bench.run(network, queries, *options, repeats=repeats).seconds)
        print_row(title, *seconds, seconds[1] / seconds[0])
        is_met &= seconds[1] <= GOAL * seconds[0]
    return is_met


def time_feed(bench: Bench, network: Path, count: int) -> None:
    """As OSRM takes it, for a region of which the map is a part."""
    edges, random = read_columns(network, "edges"), np.random.default_rng(1)
    feed = pd.DataFrame(random.integers(10**10, 2 * 10**10, (count, 2)))
    own = pd.DataFrame({0: edges["source"], 1: edges["target"]}).drop_duplicates()[:count]
    feed.iloc[random.choice(count, len(own), replace=False)] = own.to_numpy()
    feed[2] = random.integers(5, 100, count)
    feed.to_csv(bench.path("speeds.csv"), header=False, index=False)
    words = [
        "import",
        network,
        "--speeds",
        bench.path("speeds.csv"),
        "--quiet",
        "-o",
        bench.path("tonight.h5"),
    ]
    timing = measure([bench.build / "pathmill", *words])
    assert timing is not None
    print_header(["Rows of --speeds", "Seconds", "MiB"])
    print_row(count, timing.seconds, timing.mebibytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", help="an OpenStreetMap file")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    parser.add_argument("--queries", type=int, default=10_000)
    parser.add_argument("--speeds", type=int, default=10_000_000, help="rows of the feed, or 0")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    network = bench.make("lorry.h5", "import", arguments.map, "--vehicle", "lorry")
    is_met = time_sizes(bench, network, arguments.queries, arguments.repeats)
    if arguments.speeds > 0:
        time_feed(bench, network, arguments.speeds)
    if not is_met:
        raise SystemExit(f"200 sizes take more than {GOAL} times as long as one")


if __name__ == "__main__":
    main()
