"""Times `assign` on one thread to gaps of 1e-4, 1e-6 and 1e-8, and tap-b beside it. Reading is left out.

The networks are those of Transportation Networks for Research, and Austin as tap-b ships it.
"""
import gzip
import json
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from harness import Bench, argument_parser, print_header, print_row

GAPS = [1e-4, 1e-6, 1e-8]


class City(NamedTuple):
    network: str
    trips: str
    toll_factor: float = 0
    length_factor: float = 0


CITIES = {
    "chicago": City("ChicagoSketch_net.tntp", "ChicagoSketch_trips.tntp", 0.02, 0.04),
    "berlin": City("berlin-center_net.tntp", "berlin-center_trips.tntp"),
    "austin": City("Austin_sdb_net.txt", "Austin_sdb_trips.txt"),
}


def text_of(path: Path) -> str:
    return path.read_text() if path.exists() else gzip.decompress(Path(f"{path}.gz").read_bytes()).decode()


def copy_files(bench: Bench, folder: Path, city: City) -> None:
    factors = f"<TOLL FACTOR> {city.toll_factor}\n<DISTANCE FACTOR> {city.length_factor}\n"
    bench.path("net.tntp").write_text(text_of(folder / city.network))
    bench.path("peer_net.tntp").write_text(factors + text_of(folder / city.network))
    bench.path("trips.tntp").write_text(text_of(folder / city.trips))


def own_seconds(bench: Bench, city: City, gap: float) -> tuple[float, int]:
    """With the number of iterations."""
    weights = f"time + {city.toll_factor}*toll + {city.length_factor}*length" if city.toll_factor else "time"
    bench.pathmill("assign", bench.path("net.tntp"), "--demand", bench.path("trips.tntp"),
                   "--minimise", weights, "--gap", gap, "--threads", 1, "--flows", bench.path("flows.csv"),
                   "--summary", bench.path("s.json"))
    summary = json.loads(bench.path("s.json").read_text())
    return summary["stage_seconds"]["prepare"] + summary["stage_seconds"]["solve"], len(summary["gaps"])


def peer_seconds(bench: Bench, program: Path, gaps: list[float]) -> list[float]:
    """By its own log, which leaves out the time that it takes to measure the gap."""
    bench.path("peer.txt").write_text(
        "<FILE PATH> ./\n<NETWORK FILE> peer_net.tntp\n<TRIPS FILE> trips.tntp\n"
        f"<CONVERGENCE GAP> {min(gaps)}\n"
    )
    log = subprocess.check_output([program.resolve(), "peer.txt"], cwd=bench.path(""), text=True)
    start = float(re.findall(r"Initialization done in ([\d.]+) s", log)[0])
    steps = re.findall(r"^Iteration \d+: gap (\S+), .*time ([\d.]+),", log, re.M)
    return [start + next(float(at) for reached, at in steps if float(reached) <= gap) for gap in gaps]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("folder", type=Path, help="where the TNTP files are, plain or as .gz")
    parser.add_argument("--tap-b", type=Path, help="that program, built without threads")
    parser.add_argument("--cities", nargs="+", choices=CITIES, default=list(CITIES))
    parser.add_argument("--gaps", nargs="+", type=float, default=GAPS)
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    print_header(["Network", "Gap", "Iterations", "pathmill, s", "tap-b, s", "Times as fast"])
    for name in arguments.cities:
        copy_files(bench, arguments.folder, CITIES[name])
        peer = peer_seconds(bench, arguments.tap_b, arguments.gaps) if arguments.tap_b else None
        for place, gap in enumerate(arguments.gaps):
            seconds, iterations = min(own_seconds(bench, CITIES[name], gap) for _ in range(3))
            beside = (peer[place], peer[place] / seconds) if peer else ("", "")
            print_row(name, f"{gap:g}", iterations, seconds, *beside)


if __name__ == "__main__":
    main()
