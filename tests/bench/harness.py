"""What the benchmarks share: timed runs of the program, its files, and tables of results."""
import argparse
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Optional

import h5py
import numpy as np

Columns = dict[str, Any]


@dataclass
class Timing:
    seconds: float
    mebibytes: float


@dataclass
class Printed(Timing):
    printed: str
    processor_seconds: float


@dataclass
class Result(Timing):
    stages: dict[str, float]
    cost: Any
    time: Any
    kernels: str
    undecided: int


def argument_parser(description: Optional[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    parser.add_argument(
        "--dimacs", nargs=2, metavar=("COST.gr", "TIME.gr"), help="roads to use, and not generated ones"
    )
    return parser


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(words: Iterable[object], limit: Optional[float] = None) -> Optional[Printed]:
    """Runs a program to its end. None if it ran into the time limit."""
    command = [str(word) for word in words]
    with tempfile.NamedTemporaryFile("r") as peak:
        # A child of this process would report our own peak if that were higher, so `time` starts it.
        wrappers = ["time", "-f", "%M", "-o", peak.name]
        wrappers += ["timeout", "--foreground", "-s", "KILL", str(limit or 0)]
        start, used = time.perf_counter(), seconds_of_children()
        result = subprocess.run(wrappers + command, stdout=subprocess.PIPE, text=True)
        seconds = time.perf_counter() - start
        if result.returncode != 0 and limit and seconds >= limit:
            return None
        result.check_returncode()
        return Printed(seconds, int(peak.read()) / 1024, result.stdout, seconds_of_children() - used)


class Bench:
    """Runs the program on files in a folder that goes away with it."""

    def __init__(self, build: Path) -> None:
        self.build = build.resolve()
        self._folder = tempfile.TemporaryDirectory(dir=self.build, prefix="bench-")

    def path(self, name: str) -> Path:
        return Path(self._folder.name) / name

    def pathmill(self, *words: object, limit: Optional[float] = None) -> Optional[Printed]:
        """None if it ran into the time limit."""
        return measure([self.build / "pathmill", *words, "--quiet"], limit)

    def make(self, name: str, *words: object) -> Path:
        self.path(name).unlink(missing_ok=True)  # the program would refuse to replace a table of ours
        self.pathmill(*words, "-o", self.path(name))
        return self.path(name)

    def roads(self, dimacs: Optional[list[str]], vertices: int = 250_000) -> Path:
        return self.make(
            "roads.h5",
            *(["import", *dimacs] if dimacs else ["generate", "roads", "--vertices", str(vertices)]),
        )

    def write(self, name: str, table: str, columns: Columns) -> Path:
        with h5py.File(self.path(name), "w") as file:
            for column, values in columns.items():
                file[f"{table}/{column}"] = values
        return self.path(name)

    def try_run(
        self, network: Path, queries: Path, *options: object, threads: int = 1, limit: Optional[float] = None
    ) -> Optional[Result]:
        with tempfile.TemporaryDirectory(dir=self._folder.name) as folder:
            answers = Path(folder) / "answers.h5"
            timing = self.pathmill(
                "run", network, queries, "-o", answers, "--threads", threads, *options, limit=limit
            )
            if timing is None:
                return None
            with h5py.File(answers) as file:
                table = file["answers"]
                names = {code: name for name, code in h5py.check_enum_dtype(table["kernel"].dtype).items()}
                undecided = h5py.check_enum_dtype(table["status"].dtype)["undecided"]
                return Result(
                    timing.seconds,
                    timing.mebibytes,
                    dict(file["stage_seconds"].attrs),
                    table["cost"][:],
                    table["time"][:],
                    ", ".join(names[code] for code in np.unique(table["kernel"][:])),
                    int((table["status"][:] == undecided).sum()),
                )

    def run(
        self, network: Path, queries: Path, *options: object, threads: int = 1, repeats: int = 1
    ) -> Result:
        """The fastest of some runs."""
        results = [self.try_run(network, queries, *options, threads=threads) for _ in range(repeats)]
        return min((result for result in results if result), key=lambda result: result.seconds)


def read_columns(path: Path, table: str, rows: Optional[int] = None) -> Columns:
    with h5py.File(path) as file:
        return {name: column[:rows] for name, column in file[table].items()}


def print_row(*cells: object) -> None:
    print(
        "| "
        + " | ".join(
            f"{cell:.3g}"
            if isinstance(cell, float) and cell < 1000
            else f"{cell:,.0f}"
            if isinstance(cell, (float, int))
            else str(cell)
            for cell in cells
        )
        + " |",
        flush=True,
    )


def print_header(titles: Iterable[str]) -> None:
    cells = list(titles)
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")
