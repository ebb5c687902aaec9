"""Times tours against their legs as single rows, and long trips that need breaks or charges."""

from pathlib import Path

import numpy as np
from harness import Bench, Columns, argument_parser, print_header, print_row, read_columns

STOPS_IN_A_TOUR = 20


def time_tours(bench: Bench, network: Path, count: int) -> None:
    ids = read_columns(network, "edges")["source"]
    random = np.random.default_rng(1)
    tour = np.repeat(np.arange(count), STOPS_IN_A_TOUR)
    vertex = random.choice(ids, len(tour))
    template = bench.make("times.h5", "generate", "queries", network, "--count", count, "--kind", "window")
    depart = read_columns(template, "queries")["depart"][tour]
    stops = bench.write("stops.h5", "queries", {"tour": tour, "vertex": vertex, "depart": depart})
    leaves = read_columns(bench.make("tours.h5", "tour", network, stops), "answers")["depart"]
    is_leg = (tour[1:] == tour[:-1]) & ~np.isnan(leaves[:-1])
    legs = {"source": vertex[:-1][is_leg], "target": vertex[1:][is_leg], "depart": leaves[:-1][is_leg]}
    tours = bench.run(network, stops)
    rows = bench.run(network, bench.write("legs.h5", "queries", legs))
    print_header(["Tours", "Seconds", "Their legs as rows", "Ratio", "Undecided"])
    print_row(count, tours.seconds, rows.seconds, tours.seconds / rows.seconds, tours.undecided)


def with_amenities(bench: Bench, roads: Path) -> Path:
    """2,000 stops and 500 chargers. A charger fills in a unit of time what five units of driving take."""
    edges = read_columns(roads, "edges")
    edges = {name: edges[name] for name in ("source", "target", "cost", "time", "energy") if name in edges}
    random = np.random.default_rng(2)
    edges.setdefault("energy", np.ceil(edges["cost"] * random.uniform(0.8, 1.2, len(edges["cost"]))))
    ids = np.unique(edges["source"])
    stop, charger = np.zeros(len(ids)), np.zeros(len(ids))
    stop[random.choice(len(ids), 2000, replace=False)] = 1
    charger[random.choice(len(ids), 500, replace=False)] = 5 * edges["energy"].sum() / edges["time"].sum()
    vertices = bench.write("vertices.h5", "vertices", {"id": ids, "stop": stop, "charger": charger})
    return bench.make(
        "amenities.h5", "import", bench.write("edges.h5", "edges", edges), "--vertices", vertices
    )


def time_long_trips(bench: Bench, network: Path, count: int) -> None:
    pairs = bench.make("pairs.h5", "generate", "queries", network, "--count", 4 * count, "--kind", "fastest")
    fastest = read_columns(bench.make("fastest.h5", "run", network, pairs, "--sum", "energy"), "answers")
    longest = np.argsort(-np.nan_to_num(fastest["time"]))[:count]
    ends = {end: fastest[end][longest] for end in ("source", "target")}
    time, energy = fastest["time"][longest], fastest["sum_energy"][longest]
    parts = np.random.default_rng(3).uniform(2.2, 3.8, count)  # so two or three pauses
    cases: dict[str, Columns] = {
        "Breaks": {"max_driving": np.ceil(time / parts), "break": np.ceil(time / parts / 6)},
        "Charges": {"battery": np.ceil(energy / parts), "plug_time": np.ceil(time / parts / 50)},
    }
    print_header(["Trips with", "ms each", "Preparing, s", "Undecided", "Without a schedule"])
    for name, columns in cases.items():
        result = bench.run(network, bench.write("trips.h5", "queries", ends | columns))
        each = 1000 * result.stages["solve"] / count
        print_row(name, each, result.stages["prepare"], result.undecided, int(np.isnan(result.cost).sum()))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--count", type=int, default=1000, help="of tours, and of trips")
    parser.add_argument(
        "--rush", type=Path, help="a network with profiles for the tours, and not a generated one"
    )
    parser.add_argument("--hills", type=Path, help="a network with a column `energy` for the trips")
    parser.add_argument("--only", choices=["tours", "trips"])
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    if arguments.only != "trips":
        rush = arguments.rush or bench.make(
            "rush.h5", "generate", "roads", "--vertices", 250_000, "--profiles", "rush"
        )
        time_tours(bench, rush, arguments.count)
    if arguments.only != "tours":
        time_long_trips(
            bench, with_amenities(bench, arguments.hills or bench.roads(arguments.dimacs)), arguments.count
        )


if __name__ == "__main__":
    main()
