"""Times `import` of the same edges from Parquet and from CSV: parquet_import.py PATHMILL FOLDER [ROWS]

It needs pyarrow and a GDAL with Parquet; tests/parquet.sh shows such an environment.
It exits with 1 if Parquet is the slower.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
from harness import measure, print_header, print_row
from import_rate import write_edges


def compare(program: str, folder: str, rows: int) -> bool:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        text, columns = Path(scratch, "edges.csv"), Path(scratch, "edges.parquet")
        write_edges(text, rows)
        pd.read_csv(text, engine="pyarrow").to_parquet(columns)
        print_header([f"{rows:,} edges from", "Seconds, best of 3", "MiB"])
        seconds = []
        for table in (text, columns):
            runs = [
                measure([program, "import", table, "-o", Path(scratch, "network.h5"), "--quiet"])
                for _ in range(3)
            ]
            best = min((run for run in runs if run), key=lambda run: run.seconds)
            print_row(table.suffix, best.seconds, best.mebibytes)
            seconds.append(best.seconds)
    return seconds[1] <= seconds[0]


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    sys.exit(0 if compare(sys.argv[1], sys.argv[2], int(float((sys.argv[3:] or ["1e7"])[0]))) else 1)
