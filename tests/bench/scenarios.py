"""What interventions cost to simulate: a school at an R0 of 2, and a contagious outbreak, on one thread."""

import sys
from pathlib import Path

import pandas as pd
from harness import Bench, argument_parser, print_header, print_row, read_columns

DISEASE = ["--kind", "outbreak", "--sources", 1, "--latent", "gamma:3d,1d", "--infectious", "gamma:5d,2d"]
ISOLATION = ["--detect", 0.5, "--detect-after", "2d"]
TRACING = ["--trace-share", 0.6, "--trace-back", "3d", "--trace-delay", "1d", "--quarantine", "7d"]
CLOSING = ["--close-by", "class", "--close-after", 2, "--close-for", "7d"]
SCENARIOS: dict[str, list[object]] = {
    "None": [], "Isolation": [*ISOLATION], "All three": [*ISOLATION, *TRACING, *CLOSING]
}


def import_school(bench: Bench, school: Path) -> tuple[Path, int]:
    """The network, and the time of its first contact."""
    table = pd.read_csv(school, sep=r"\s+", header=None, names=["time", "source", "target", "class", "other"])
    people = pd.concat(
        [table[["source", "class"]], table[["target", "other"]].set_axis(["source", "class"], axis=1)]
    )
    people.drop_duplicates("source").rename(columns={"source": "id"}).to_csv(
        bench.path("people.csv"), index=False
    )
    contacts = bench.write("week.h5", "contacts", dict(table[["time", "source", "target"]].items()))
    options = ["--time-unit", "s", "--vertices", bench.path("people.csv"), "--period", "7d", "--repeat", 26]
    return bench.make("school.h5", "import", contacts, *options), int(table.time.min())


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("school", type=Path, help="SocioPatterns' HighSchool2013_proximity_net.csv.gz")
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    network, start = import_school(bench, arguments.school)
    print_header(["R0", "Interventions", "Mean size", "Nanoseconds for each infection", "Against none"])
    ratios = []
    for r0, runs in ((2, 50_000), (15, 5000)):
        queries = bench.write("queries.h5", "queries", {"r0": [r0], "runs": [runs], "depart": [start]})
        plain = 0.0
        for name, options in SCENARIOS.items():
            seconds = min(bench.run(network, queries, *DISEASE, *options).stages["solve"] for _ in range(3))
            answers = bench.make("answers.h5", "run", network, queries, *DISEASE, *options)
            size = float(read_columns(answers, "answers")["size"][0])
            each = 1e9 * seconds / (runs * (size + 1))
            plain = plain or each
            ratios.append(each / plain)
            print_row(r0, name, size, each, each / plain)
    if max(ratios) > 2:
        sys.exit("interventions take more than twice as long for each infection")


if __name__ == "__main__":
    main()
