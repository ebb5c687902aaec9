"""Batches of path queries on large networks: routes under budgets and traffic, and chains of contacts.

>>> import pathmill
>>> network = pathmill.Network.from_edges({"source": [1, 2], "target": [2, 3], "time": [4, 5]})
>>> network.solve({"source": [1], "target": [3]}, paths=True).loc[0, "path"]
[1, 2, 3]

Keywords are the options of the command `pathmill`, with `_` for `-`.
"""

from ._answers import read_answers
from ._core import version as _version
from ._errors import InputError, InputWarning
from ._network import Equilibrium, Network, Outbreak, Ranking, Trace
from ._tools import export, generate, info, report, verify

__all__ = [
    "Equilibrium",
    "InputError",
    "InputWarning",
    "Network",
    "Outbreak",
    "Ranking",
    "Trace",
    "export",
    "generate",
    "info",
    "read_answers",
    "report",
    "verify",
]
__version__: str = _version
