"""Exact orthogonal packing: do these boxes fit into that container?

>>> import packclass
>>> packclass.solve({"container": [5, 5], "items": [{"size": [3, 3]}, {"size": [2, 2], "count": 4}]}).status
'infeasible'
"""

from . import digcp
from ._core import VERSION, CheckError, Error, Literal, PartialClass, Task, apart, at_least, overlap
from ._encoding import Encoding, encode
from ._extending import Brancher, Counterexample, Separator, brancher, check_soundness, separator
from ._instance import Instance, Item, generate, read
from ._results import Explanation, Improvement, PackingClass, Placement, Result
from ._solving import check_certificate, classes, explain, solve, verify
from ._sweeps import load_results, report, sweep

__version__ = VERSION
X, Y, Z = 0, 1, 2

__all__ = [
    "Brancher",
    "CheckError",
    "Counterexample",
    "Encoding",
    "Error",
    "Explanation",
    "Improvement",
    "Instance",
    "Item",
    "Literal",
    "PackingClass",
    "PartialClass",
    "Placement",
    "Result",
    "Separator",
    "Task",
    "X",
    "Y",
    "Z",
    "apart",
    "at_least",
    "brancher",
    "check_certificate",
    "check_soundness",
    "classes",
    "digcp",
    "encode",
    "explain",
    "generate",
    "load_results",
    "overlap",
    "read",
    "report",
    "separator",
    "solve",
    "sweep",
    "verify",
]
