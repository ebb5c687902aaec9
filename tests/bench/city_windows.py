"""The time and memory of 200 windows on a real map, with made-up rush hours and tolls on its main roads."""
import argparse
import shutil
import sys
from pathlib import Path

import h5py
import numpy as np
from harness import Bench, print_header, print_row, read_columns

DAY = 86400
MOST_MEBIBYTES = 300


def with_traffic(plain: Path, path: Path, shares_profiles: bool) -> Path:
    """Roads of 50 km/h and more get speeds by the hour, and one in fifty a toll that changes ten times."""
    shutil.copy(plain, path)
    random = np.random.default_rng(1)
    with h5py.File(path, "r+") as file:
        is_main = file["edges/speed_kph"][:] >= 50
        count = 32 if shares_profiles else int(is_main.sum())
        has_toll = is_main & (random.random(len(is_main)) < 0.02)
        hours = np.arange(24)
        peaks = [random.uniform(0.2, 1, (count, 1)) * np.exp(-(((hours - t) / 1.5) ** 2)) for t in (8, 17.5)]
        changes = np.sort([random.choice(96, 10, replace=False) for _ in range(16)])
        file.attrs["period"] = DAY
        file["edges/time_profile"] = np.where(is_main, np.cumsum(is_main) % count, -1)
        file["edges/cost_profile"] = np.where(has_toll, random.integers(16, size=len(is_main)), -1)
        file["time_profiles/profile"] = np.repeat(np.arange(count), 24)
        file["time_profiles/at"] = np.tile(hours * 3600, count)
        file["time_profiles/factor"] = (1 + peaks[0] + peaks[1]).ravel()
        file["cost_profiles/profile"] = np.repeat(np.arange(16), 10)
        file["cost_profiles/at"] = changes.ravel() * 900
        file["cost_profiles/toll"] = random.integers(5, size=160) * 500
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", help="an OpenStreetMap file")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    parser.add_argument("--rows", type=int, default=200)
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    plain = bench.make("plain.h5", "import", arguments.map)
    random = np.random.default_rng(2)
    sources, targets = random.choice(read_columns(plain, "vertices")["id"], (2, arguments.rows))
    departures = random.integers(6 * 3600, 20 * 3600, arguments.rows)
    trips = bench.write("trips.h5", "queries", {"source": sources, "target": targets, "depart": departures})
    print_header([f"{arguments.rows} windows with a slack of 0.2", "Seconds", "Peak MiB", "Undecided"])
    is_met = True
    for name, shares_profiles in (("32 shared profiles", True), ("A profile for each main road", False)):
        network = with_traffic(plain, bench.path("traffic.h5"), shares_profiles)
        result = bench.run(network, trips, "--slack", 0.2)
        print_row(name, result.seconds, result.mebibytes, result.undecided)
        is_met &= result.mebibytes < MOST_MEBIBYTES and result.undecided == 0
    if not is_met:
        sys.exit(f"the goal is under {MOST_MEBIBYTES} MiB, with no row undecided")


if __name__ == "__main__":
    main()
