"""Times `import` of a text table on one thread, at two sizes: import_rate.py PATHMILL FOLDER [ROWS...]

FOLDER needs room for the largest table and its network, about 6 GB for 100M rows. Both are removed.
"""
import os
import sys
import tempfile
from pathlib import Path

import numpy as np

CHUNK_ROWS = 1_000_000


def write_edges(path: Path, rows: int) -> None:
    """Rows such as `10012345,10012388,517,64.3`. Cells of a fixed width let numpy spell them."""
    random = np.random.default_rng(1)
    with path.open("wb") as file:
        file.write(b"source,target,cost,time\n")
        for first in range(0, rows, CHUNK_ROWS):
            count = min(CHUNK_ROWS, rows - first)
            source = 10_000_000 + (first + np.arange(count)) // 3
            cells = [(source, 8, ","), (source + random.integers(1, 1000, count), 8, ","),
                     (random.integers(100, 1000, count), 3, ","), (random.integers(10, 100, count), 2, "."),
                     (random.integers(0, 10, count), 1, "\n")]
            letters = []
            for values, width, end in cells:
                small = values.astype(np.uint32)
                letters += [(small // 10**place % 10 + 48).astype(np.uint8) for place in range(width)[::-1]]
                letters.append(np.full(count, ord(end), np.uint8))
            file.write(np.column_stack(letters).tobytes())


def measure(program: str, folder: str, rows: int) -> None:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        table = Path(scratch, "edges.csv")
        write_edges(table, rows)
        words = [program, "import", str(table), "-o", f"{scratch}/network.h5", "--threads", "1", "--quiet"]
        _, status, usage = os.wait4(os.posix_spawnp(program, words, os.environ), 0)
    if status != 0:
        sys.exit("import failed")
    seconds = usage.ru_utime + usage.ru_stime
    print(f"{rows:,} rows: {seconds:.2f} s of CPU, {rows / seconds / 1e6:.1f}M rows a second, "
          f"{usage.ru_maxrss / 1024:,.0f} MiB")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    for size in sys.argv[3:] or ["1e7", "1e8"]:
        measure(sys.argv[1], sys.argv[2], int(float(size)))
