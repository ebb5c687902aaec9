"""wide_python.py COMMAND NETWORK TABLE.pickle KEYWORDS: prints the seconds of one call, for wide.py."""
import json
import sys
import time

import pandas as pd
import pathmill


def main(command: str, network: str, table: str, keywords: str) -> None:
    rows = pd.read_pickle(table)
    call, defaults = ("solve", {"paths": True}) if command == "run" else (command, {})
    start = time.perf_counter()
    getattr(pathmill.Network.load(network), call)(rows, threads=1, **defaults | json.loads(keywords))
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
