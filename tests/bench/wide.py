"""Times every feature through every interface, on one row, a usual batch and ten times that.

Each figure is the processor time of one whole job on one thread: reading the network, preparing, solving and
giving the answers. Python's leaves out starting the interpreter, whose memory it includes. The worst rows are
listed last. The exit code is 1 if a time or a memory grows faster than its job.
"""
import json
import math
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, NamedTuple, Optional

import h5py
import pandas as pd
from harness import Bench, Printed, Timing, argument_parser, measure, print_header, print_row
from wide_features import FEATURES, PLAINER, Feature, Inputs

MOST_GROWTH = 12  # at ten times the size, with room for noise


class Command(NamedTuple):
    table: str  # its name in an HDF5 file
    words: str  # after `pathmill`
    binary: str = ".csv"  # the ending of the output, where the input is HDF5
    text: str = ".csv"


COMMANDS = {
    "import": Command("edges", "import {table} -o {output}", ".h5", ".h5"),
    "run": Command("queries", "run {network} {table} -o {output}", ".h5"),
    "map": Command("queries", "run {network} {table} -o {output}", text=".gpkg"),
    "matrix": Command("zones", "matrix {network} {table} -o {output}", ".omx"),
    "pairs": Command("zones", "matrix {network} {table} -o {output}"),
    "flows": Command("demand", "matrix {network} {zones} --demand {table} --flows {output}"),
    "assign": Command("demand", "assign {network} --demand {table} --flows {output}"),
    "trace": Command("cases", "trace {network} {table} -o {output}", "", ""),
    "export": Command("queries", "export {answers} --network {network} --steps -o {output}"),
    "report": Command("queries", "report {answers} --network {network} -o {output}", ".html"),
    "verify": Command("queries", "verify {network} {table} {answers}"),
}


@dataclass
class Job:
    bench: Bench
    feature: Feature
    network: Optional[Path]
    table: pd.DataFrame
    limit: float

    @property
    def command(self) -> Command:
        return COMMANDS[self.feature.command]

    def as_csv(self) -> Path:
        self.table.to_csv(self.bench.path("table.csv"), index=False)
        return self.bench.path("table.csv")

    def zones(self) -> Path:
        """Of a table of demand."""
        if "origin" in self.table:
            self.table.origin.drop_duplicates().rename("id").to_csv(self.bench.path("zones.csv"), index=False)
        return self.bench.path("zones.csv")

    def by_command(self, table: Path, ending: str) -> Optional[Timing]:
        folder = self.bench.path("results")
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        files = {"network": self.network, "table": table, "zones": self.zones(),
                 "answers": folder / "answers.h5", "output": folder / f"out{ending}"}
        if "{answers}" in self.command.words:
            self.bench.pathmill("run", self.network, table, "-o", files["answers"], "--threads", 1)
        words = [word.format(**files) for word in self.command.words.split()]
        words += [option(name, value) for name, value in self.feature.keywords.items()]
        return in_processor_time(self.bench.pathmill(*words, "--threads=1", limit=self.limit))


def option(name: str, value: object) -> str:
    name = name.replace("_", "-")
    return f"--no-{name}" if value is False else f"--{name}" if value is True else f"--{name}={value}"


def in_processor_time(timing: Optional[Printed]) -> Optional[Timing]:
    return timing and Timing(timing.processor_seconds, timing.mebibytes)


def through_hdf5(job: Job) -> Optional[Timing]:
    columns = {title: cells.to_numpy(h5py.string_dtype() if cells.dtype == object else None)
               for title, cells in job.table.items()}
    return job.by_command(job.bench.write("table.h5", job.command.table, columns), job.command.binary)


def through_csv(job: Job) -> Optional[Timing]:
    return job.by_command(job.as_csv(), job.command.text)


def through_workbook(job: Job) -> Optional[Timing]:
    job.table.to_excel(job.bench.path("table.xlsx"), index=False)
    return job.by_command(job.bench.path("table.xlsx"), ".xlsx")


def through_python(job: Job) -> Optional[Timing]:
    job.table.to_pickle(job.bench.path("table.pickle"))
    script = Path(__file__).with_name("wide_python.py")
    words = job.feature.command, job.network, job.bench.path("table.pickle"), json.dumps(job.feature.keywords)
    timing = measure([sys.executable, script, *words], job.limit)
    return timing and Timing(float(timing.printed), timing.mebibytes)


def through_library(job: Job) -> Optional[Timing]:
    keywords = [word for pair in job.feature.keywords.items() for word in pair]
    program = job.bench.build / "tests" / "wide_library"
    words = program, job.feature.command, job.network, job.as_csv(), job.zones(), *keywords
    return in_processor_time(measure(words, job.limit))


INTERFACES: dict[str, Callable[[Job], Optional[Timing]]] = {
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
        if math.isinf(self.tenfold.seconds):
            return math.inf
        return max(self.tenfold.seconds / self.usual.seconds, self.tenfold.mebibytes / self.usual.mebibytes)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--features", nargs="+", choices=FEATURES, default=list(FEATURES), metavar="NAME")
    parser.add_argument("--without", nargs="+", choices=FEATURES, default=[], metavar="NAME")
    parser.add_argument("--interfaces", nargs="+", choices=INTERFACES, default=list(INTERFACES))
    parser.add_argument("--seed", type=int, default=1, help="another gives inputs that nothing was tuned to")
    parser.add_argument("--limit", type=float, default=120, help="seconds for one job")
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    os.environ.update(PYTHONPATH=str(bench.build / "python"), OPENBLAS_NUM_THREADS="1")
    inputs, rows = Inputs(bench, arguments.seed), []
    print_header(["Feature", "Interface", "Usual", "One, s", "Usual, s", "Tenfold, s", "Its MiB", "Growth"])
    for name in (name for name in arguments.features if name not in arguments.without):
        feature = FEATURES[name]
        network = getattr(inputs, feature.network) if feature.network else None
        jobs = [Job(bench, feature, network, feature.table(inputs, count), arguments.limit)
                for count in (1, feature.usual, 10 * feature.usual)]
        for interface in (each for each in feature.interfaces if each in arguments.interfaces):
            timings = [INTERFACES[interface](job) or Timing(math.inf, math.nan) for job in jobs]
            row = Row(name, interface, *timings)
            rows.append(row)
            print_row(name, interface, feature.usual, row.one.seconds, row.usual.seconds, row.tenfold.seconds,
                      row.tenfold.mebibytes, row.growth)

    def gap(row: Row) -> tuple[float, str]:
        """How many times as long it takes as its first interface, or as the feature that it adds to."""
        first = next(other for other in rows if other.feature == row.feature)
        plainer = [other for other in rows
                   if (other.feature, other.interface) == (PLAINER.get(row.feature), row.interface)]
        best = min(first, *plainer, row, key=lambda other: other.tenfold.seconds)
        ratio = row.tenfold.seconds / best.tenfold.seconds if math.isfinite(row.growth) else math.inf
        return ratio, f"{best.feature}, {best.interface}"

    def badness(row: Row) -> float:
        return max(gap(row)[0], row.growth / 10)

    worst = {row.feature: row for row in sorted(rows, key=badness)}
    print_header(["The worst rows", "Interface", "Tenfold, s", "Times as long", "As", "Growth"])
    for row in sorted(worst.values(), key=badness, reverse=True)[:5]:
        print_row(row.feature, row.interface, row.tenfold.seconds, *gap(row), row.growth)
    sys.exit(any(row.growth > MOST_GROWTH for row in rows))


if __name__ == "__main__":
    main()
