"""Times every feature through every interface, on one row, a usual batch and ten times that.

Each figure is one whole job on one thread: reading the network, preparing, solving and giving the answers.
Python's leaves out starting the interpreter, whose memory it includes. The worst rows are listed last.
"""
import json
import os
import shutil
import sys
from pathlib import Path
from typing import Callable, NamedTuple, Optional

import h5py
import pandas as pd
from harness import Bench, Timing, argument_parser, measure, print_header, print_row
from wide_features import FEATURES, Feature, Inputs

LIMIT = 120  # seconds for one job
# For each command: the name of its table in an HDF5 file, and its output as HDF5 and as text.
FILES = {
    "run": ("queries", "out.h5", "out.csv"),
    "matrix": ("zones", "out.omx", "out.csv"),
    "assign": ("demand", "out.csv", "out.csv"),
    "trace": ("cases", "out", "out"),
}


def as_csv(bench: Bench, table: pd.DataFrame) -> Path:
    table.to_csv(bench.path("table.csv"), index=False)
    return bench.path("table.csv")


def by_command(bench: Bench, feature: Feature, network: Path, table: Path, output: str) -> Optional[Timing]:
    options = [f"--no-{name}" if value is False else f"--{name.replace('_', '-')}={value}"
               for name, value in feature.keywords.items()]
    shutil.rmtree(bench.path("results"), ignore_errors=True)
    bench.path("results").mkdir()
    files = ["--demand", table, "--flows"] if feature.command == "assign" else [table, "-o"]
    words = feature.command, network, *files, bench.path("results") / output, *options, "--threads", 1
    return bench.pathmill(*words, limit=LIMIT)


def through_hdf5(bench: Bench, feature: Feature, network: Path, table: pd.DataFrame) -> Optional[Timing]:
    name, output, _ = FILES[feature.command]
    columns = {title: cells.to_numpy(h5py.string_dtype() if cells.dtype == object else None)
               for title, cells in table.items()}
    return by_command(bench, feature, network, bench.write("table.h5", name, columns), output)


def through_csv(bench: Bench, feature: Feature, network: Path, table: pd.DataFrame) -> Optional[Timing]:
    return by_command(bench, feature, network, as_csv(bench, table), FILES[feature.command][2])


def through_workbook(bench: Bench, feature: Feature, network: Path, table: pd.DataFrame) -> Optional[Timing]:
    table.to_excel(bench.path("table.xlsx"), index=False)
    output = FILES[feature.command][2].replace(".csv", ".xlsx")
    return by_command(bench, feature, network, bench.path("table.xlsx"), output)


def through_python(bench: Bench, feature: Feature, network: Path, table: pd.DataFrame) -> Optional[Timing]:
    table.to_pickle(bench.path("table.pickle"))
    script = Path(__file__).with_name("wide_python.py")
    words = feature.command, network, bench.path("table.pickle"), json.dumps(feature.keywords)
    timing = measure([sys.executable, script, *words], LIMIT)
    return timing and Timing(float(timing.printed), timing.mebibytes)


def through_library(bench: Bench, feature: Feature, network: Path, table: pd.DataFrame) -> Optional[Timing]:
    keywords = [word for pair in feature.keywords.items() for word in pair]
    program = bench.build / "tests" / "wide_library"
    return measure([program, feature.command, network, as_csv(bench, table), *keywords], LIMIT)


INTERFACES: dict[str, Callable[[Bench, Feature, Path, pd.DataFrame], Optional[Timing]]] = {
    "HDF5": through_hdf5, "CSV": through_csv, "Python": through_python, "C++": through_library,
    "workbook": through_workbook,
}


class Row(NamedTuple):
    feature: str
    interface: str
    one: Timing
    usual: Timing
    tenfold: Timing

    @property
    def growth(self) -> float:
        """Of the time or the memory, whichever grows faster. Up to 10 is in step with the job."""
        return max(self.tenfold.seconds / self.usual.seconds, self.tenfold.mebibytes / self.usual.mebibytes)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--features", nargs="+", choices=FEATURES, default=list(FEATURES), metavar="NAME")
    parser.add_argument("--interfaces", nargs="+", choices=INTERFACES, default=list(INTERFACES))
    parser.add_argument("--seed", type=int, default=1, help="another gives inputs that nothing was tuned to")
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    os.environ["PYTHONPATH"] = str(bench.build / "python")
    inputs, rows = Inputs(bench, arguments.seed), []
    print_header(["Feature", "Interface", "Usual", "One, s", "Usual, s", "Tenfold, s", "Its MiB", "Growth"])
    for name in arguments.features:
        feature = FEATURES[name]
        network = getattr(inputs, feature.network)
        tables = [feature.table(inputs, count) for count in (1, feature.usual, 10 * feature.usual)]
        for interface in arguments.interfaces:
            timings = [INTERFACES[interface](bench, feature, network, table) for table in tables]
            row = Row(name, interface, *(timing or Timing(float("inf"), float("nan")) for timing in timings))
            rows.append(row)
            print_row(name, interface, feature.usual, row.one.seconds, row.usual.seconds, row.tenfold.seconds,
                      row.tenfold.mebibytes, row.growth)

    def gap(row: Row) -> float:
        fastest = min(other.tenfold.seconds for other in rows if other.feature == row.feature)
        return row.tenfold.seconds / fastest

    print_header(["The worst rows", "Interface", "Times the fastest interface", "Growth"])
    for row in sorted(rows, key=lambda row: -max(gap(row), row.growth / 10))[:5]:
        print_row(row.feature, row.interface, gap(row), row.growth)


if __name__ == "__main__":
    main()
