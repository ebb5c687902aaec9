"""Compares pathmill with the Boost Graph Library, with the papers' kernels and with its portable build."""
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from harness import Bench, Result, argument_parser, print_header, print_row, read_columns
from matplotlib.figure import Figure

BOOST_SECONDS = 3  # for one query; one that takes longer counts as this long


@dataclass
class Contest:
    """One batch. The slower entrants answer only its first rows, and must agree with the default."""

    bench: Bench
    title: str
    network: Path
    queries: Path
    milliseconds: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.default = self.enter("pathmill", None)

    def first_rows(self, rows: int) -> Path:
        return self.bench.write("sample.h5", "queries", read_columns(self.queries, "queries", rows))

    def record(self, name: str, cost: Any, seconds: float, epsilon: float = 0) -> None:
        if self.milliseconds:
            ratio = (cost + 1e-9) / (self.default.cost[: len(cost)] + 1e-9)
            if np.any(ratio < 1 - 1e-6) or np.any(ratio > 1 + epsilon + 1e-6):
                raise SystemExit(f"{self.title}: {name} disagrees with the default")
        self.milliseconds[name] = 1000 * seconds / len(cost)
        print_row(
            self.title,
            name,
            len(cost),
            self.milliseconds[name],
            self.milliseconds[name] / self.milliseconds["pathmill"],
        )

    def enter(self, name: str, rows: int | None, *options: object, epsilon: float = 0) -> Result:
        """A whole batch is timed as a whole run, and a sample by its searches alone."""
        result = self.bench.run(self.network, self.first_rows(rows) if rows else self.queries, *options)
        if result.undecided:
            name += f" ({result.undecided} undecided)"
        self.record(name, result.cost, result.stages["solve"] if rows else result.seconds, epsilon)
        return result

    def force(self, kernel: str, rows: int) -> None:
        self.enter(kernel, rows, "--kernel", kernel)

    def enter_boost(self, name: str, rows: int) -> None:
        peer = [self.bench.build / "tests" / "boost_peer", self.network, self.first_rows(rows), BOOST_SECONDS]
        lines = subprocess.run(
            [str(word) for word in peer], check=True, capture_output=True, text=True
        ).stdout.splitlines()
        cost, seconds = np.loadtxt(lines, ndmin=2).T
        cut_off = int(np.isnan(cost).sum())
        self.record(
            f"{name} ({cut_off} cut off)" if cut_off else name,
            np.where(np.isinf(cost), np.nan, cost),
            seconds.sum(),
        )


def budget_contest(bench: Bench, title: str, network: Path) -> Contest:
    """Each budget lies at random between the times of the fastest and the cheapest route."""
    pairs = bench.make("pairs.h5", "generate", "queries", network, "--count", 10_000, "--kind", "shortest")
    columns = {end: read_columns(pairs, "queries")[end] for end in ("source", "target")}
    pairs = bench.write("pairs.h5", "queries", columns)
    least, most = (
        bench.run(network, pairs, "--kind", kind, "--no-paths").time for kind in ("fastest", "shortest")
    )
    columns["budget"] = np.floor(
        np.nan_to_num(least + np.random.default_rng(1).random(len(least)) * (most - least))
    )
    contest = Contest(bench, title, network, bench.write("budgets.h5", "queries", columns))
    contest.enter("pathmill --portable", None, "--portable")
    for kernel in ("label-search", "dt-graph", "exact-dp"):
        contest.force(kernel, 8)
    contest.enter("fptas, epsilon 0.01", 8, "--kernel", "fptas", "--epsilon", 0.01, epsilon=0.01)
    contest.enter_boost("Boost r_c_shortest_paths", 8)
    return contest


def shortest_contest(bench: Bench, network: Path) -> Contest:
    pairs = bench.make("pairs.h5", "generate", "queries", network, "--count", 20_000, "--kind", "shortest")
    contest = Contest(bench, "shortest", network, pairs)
    contest.force("dijkstra", 50)
    contest.enter_boost("Boost Dijkstra", 50)
    return contest


def window_contest(bench: Bench) -> Contest:
    network = bench.make("rush.h5", "generate", "roads", "--vertices", 100_000, "--profiles", "rush")
    queries = bench.make("windows.h5", "generate", "queries", network, "--count", 1000, "--kind", "window")
    contest = Contest(bench, "window", network, queries)
    contest.force("two-step", 8)
    return contest


def restless_contest(bench: Bench) -> Contest:
    network = bench.make("town.h5", "generate", "contacts", "--people", 2000, "--contacts", 100_000)
    queries = bench.make(
        "chains.h5", "generate", "queries", network, "--count", 5000, "--max-wait", "1d", "--max-hops", 5
    )
    contest = Contest(bench, "restless", network, queries)
    for kernel in ("sieve", "above-bound"):
        contest.force(kernel, 20)
    return contest


def plot(contests: list[Contest], path: Path) -> None:
    matplotlib.rcParams["font.size"] = 9
    bars = [len(contest.milliseconds) for contest in contests]
    figure = Figure(figsize=(8, 0.24 * sum(bars) + 0.45 * len(bars)), layout="constrained")
    panels = figure.subplots(len(contests), sharex=True, gridspec_kw={"height_ratios": bars})
    for panel, contest in zip(panels, contests):
        names = list(contest.milliseconds)
        colours = [
            "#1f6fb2" if name.startswith("pathmill") else "#c8772b" if name.startswith("Boost") else "#9aa5b1"
            for name in names
        ]
        panel.bar_label(
            panel.barh(names, list(contest.milliseconds.values()), color=colours, log=True),
            [f"{value:.3g}" if value < 1000 else f"{value:,.0f}" for value in contest.milliseconds.values()],
            padding=3,
        )
        panel.set_title(contest.title, loc="left", fontweight="bold")
        panel.invert_yaxis()
        panel.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("milliseconds for each query, on one thread")
    figure.savefig(path, dpi=100)


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    bench = Bench(arguments.build)
    roads = bench.roads(arguments.dimacs)
    edges = {
        name: column
        for name, column in read_columns(roads, "edges").items()
        if name in ("source", "target", "time")
    }
    unrelated = bench.write(
        "unrelated.h5",
        "edges",
        edges | {"cost": np.random.default_rng(1).integers(1, 1000, len(edges["time"]))},
    )
    print_header(["Batch", "Solver", "Queries", "ms a query", "Times the default"])
    contests = [
        shortest_contest(bench, roads),
        budget_contest(bench, "budget", roads),
        budget_contest(bench, "budget, random costs", unrelated),
        window_contest(bench),
        restless_contest(bench),
    ]
    plot(contests, bench.build / "bench.png")
    print(f"\nThe plot is {bench.build / 'bench.png'}")


if __name__ == "__main__":
    main()
