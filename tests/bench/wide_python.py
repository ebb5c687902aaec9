"""wide_python.py COMMAND NETWORK TABLE.pickle KEYWORDS: prints one call's processor seconds."""
import importlib
import json
import sys
import time
from typing import Any

import pandas as pd
import pathmill


def call(command: str, network: str, rows: pd.DataFrame, keywords: dict[str, Any]) -> Any:
    if command == "import":
        if "stays" in keywords:
            return pathmill.Network.from_contacts(rows, **keywords)
        return pathmill.Network.from_edges(rows, **keywords)
    loaded = pathmill.Network.load(network)
    if command == "run":
        return loaded.solve(rows, **{"paths": True} | keywords)
    if command == "map" and "budget" in keywords:
        return loaded.isochrones(rows, budget=keywords["budget"], threads=1)
    if command == "map":
        return loaded.solve(rows, geometry=True, **keywords)
    if command == "flows":
        return loaded.flows(rows, rows.origin.unique(), **keywords)
    return getattr(loaded, command)(rows, **keywords)


def main(command: str, network: str, table: str, keywords: str) -> None:
    rows = pd.read_pickle(table)
    if command == "map":
        importlib.import_module("geopandas")
    start = time.process_time()
    call(command, network, rows, json.loads(keywords) | ({} if command == "import" else {"threads": 1}))
    print(time.process_time() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
