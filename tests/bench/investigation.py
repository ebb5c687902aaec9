"""Times the kind `size` for everyone, and the import and trace of a generated hospital."""
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from harness import Bench, argument_parser, print_header, print_row, read_columns

DAY = 1440  # minutes
FIRST_DAY = np.datetime64("2021-01-01T00:00")
ONSETS = ["--incubation", "1d,7d", "--infectious-before", "2d", "--infectious-after", "7d"]
WAITS: dict[str, list[object]] = {
    "any waits": [],
    "latent 1 d, infectious 7 d": ["--latent", "1d", "--infectious", "7d"],
    "the same, within 4 hops": ["--latent", "1d", "--infectious", "7d", "--max-hops", "4"],
}


def patients_of(start: Any, end: Any, random: np.random.Generator) -> Any:
    """A third of the stays each try to follow one that has just ended, or one that ended within a year."""
    by_end = np.argsort(end)
    sort = random.integers(3, size=len(start))
    gap = np.where(sort == 0, 0, random.integers(365 * DAY, size=len(start)))
    position = np.searchsorted(end[by_end], start - gap) - 1
    followers = np.flatnonzero((sort < 2) & (position >= 0))
    followed, first = np.unique(by_end[position[followers]], return_index=True)
    patient = np.arange(len(start))
    patient[followers[first]] = followed
    while (patient != patient[patient]).any():
        patient = patient[patient]
    return patient


def write_hospital(stays_path: Path, cases_path: Path, stays: int, beds_in_ward: int, is_year: bool) -> None:
    """Five years of full wards, with an outbreak of 200 cases in 240 beds in four months of the last.

    Or one year, with 3,600 cases anywhere.
    """
    random = np.random.default_rng(1)
    turns = 80 if is_year else 400
    beds = stays // turns
    lengths = (60 + random.gamma(1.5, 4.2 / 1.5 * DAY, (beds, turns))).astype(np.int64)
    end = np.cumsum(lengths + random.integers(DAY // 2, size=lengths.shape), axis=1).ravel()
    start = end - lengths.ravel()
    ward = np.repeat(np.arange(beds) // beds_in_ward, turns)
    patient = patients_of(start, end, random)
    minute = np.timedelta64(1, "m")
    table = pd.DataFrame({
        "person": np.char.add("P", patient.astype(str)),
        "place": np.char.add("W", ward.astype(str)),
        "start": np.datetime_as_string(FIRST_DAY + start * minute),
        "end": np.datetime_as_string(FIRST_DAY + end * minute),
    })
    table.iloc[np.argsort(start)].to_csv(stays_path, index=False)
    is_exposed = (np.arange(len(ward)) < 240 * turns) & (start > 1500 * DAY) & (start < 1620 * DAY)
    exposed = table[is_exposed | is_year].drop_duplicates("person")
    cases = exposed.sample(3600 if is_year else 200, random_state=1)
    onset = np.datetime_as_string(FIRST_DAY + (start[cases.index] + 4 * DAY) * minute, unit="D")
    pd.DataFrame({"id": cases.person, "onset": onset}).to_csv(cases_path, index=False)


def time_sizes(bench: Bench, transfers: Path) -> None:
    network = bench.make("transfers.h5", "import", transfers, "--directed")
    print_header(["`size` for every holding", "Seconds", "`reach`, seconds", "Pairs", "They agree"])
    waits: dict[str, list[str]] = {"any waits": [], "waits up to 30 d": ["--max-wait", "30d"]}
    for title, options in waits.items():
        seconds = []
        for kind in ("size", "reach"):
            timing = bench.pathmill("run", network, "--everyone", "source", "--kind", kind, *options,
                                    "--strict", "--no-paths", "--threads", 1, "-o", bench.path(f"{kind}.h5"))
            assert timing is not None
            seconds.append(timing.seconds)
        sizes = read_columns(bench.path("size.h5"), "answers")["size"]
        rows = read_columns(bench.path("reach.h5"), "answers")
        counts = np.bincount(rows["query"].astype(np.int64), ~np.isnan(rows["cost"]))
        print_row(title, *seconds, int(sizes.sum()), "yes" if np.array_equal(sizes, counts) else "NO")


def time_hospital(bench: Bench, stays: int, beds_in_ward: int, is_year: bool) -> None:
    table, cases, network = bench.path("stays.csv"), bench.path("cases.csv"), bench.path("hospital.h5")
    write_hospital(table, cases, stays, beds_in_ward, is_year)
    print_header([f"{stays:,} stays in wards of {beds_in_ward}", "Seconds", "MiB", "Links", "Undecided links",
                  "Origins' pairs", "Undecided pairs"])
    timing = bench.pathmill("import", table, "--stays", "-o", network)
    assert timing is not None
    print_row("import", timing.seconds, timing.mebibytes, "", "", "", "")
    for number, (title, options) in enumerate(WAITS.items()):
        folder = bench.path(f"trace-{number}")
        timing = bench.pathmill("trace", network, cases, *ONSETS, *options, "-o", folder)
        assert timing is not None
        links, origins = pd.read_csv(folder / "links.csv"), pd.read_csv(folder / "origins.csv")
        print_row(f"trace, {title}", timing.seconds, timing.mebibytes, len(links),
                  int((links.status == "undecided").sum()), int(origins.cases.sum()),
                  int((origins.cases_at_most - origins.cases).sum()))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--transfers", type=Path, help="EpiContactTrace's table of livestock movements")
    parser.add_argument("--stays", type=int, default=1_000_000, help="0 leaves the hospital out")
    parser.add_argument("--beds", type=int, default=24, help="in each ward")
    parser.add_argument("--year", action="store_true", help="3,600 cases in one year; try --stays 48000")
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    if arguments.transfers:
        time_sizes(bench, arguments.transfers)
    if arguments.stays:
        time_hospital(bench, arguments.stays, arguments.beds, arguments.year)


if __name__ == "__main__":
    main()
