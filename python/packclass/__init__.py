"""Exact orthogonal packing: do these boxes fit into that container?

>>> import packclass
>>> packclass.solve({"container": [5, 5], "items": [{"size": [3, 3]}, {"size": [2, 2], "count": 4}]}).status
'infeasible'
"""

from . import digcp
from ._core import (
    VERSION,
    CheckError,
    Error,
    Literal,
    Model,
    PartialClass,
    Soft,
    Starts,
    Sum,
    Task,
    WholeProblem,
    apart,
    at_least,
    at_most,
    before,
    overlap,
    restrict_starts,
    soft,
    starts_from,
    sum_at_least,
    sum_at_most,
)
from ._encoding import Encoding, Export, encode, export
from ._extending import (
    Box,
    Brancher,
    Counterexample,
    Encoder,
    Separator,
    brancher,
    check_soundness,
    encoder,
    separator,
    up_front,
)
from ._instance import ContainerType, Instance, Item, generate, read
from ._results import Explanation, GuillotineCut, Improvement, PackingClass, Placement, Result
from ._solving import check_certificate, classes, explain, solve, verify
from ._sweeps import load_results, report, sweep
from ._tuning import Tuning, tune

__version__ = VERSION
X, Y, Z = 0, 1, 2

__all__ = [
    "Box",
    "Brancher",
    "CheckError",
    "ContainerType",
    "Counterexample",
    "Encoder",
    "Encoding",
    "Error",
    "Explanation",
    "Export",
    "GuillotineCut",
    "Improvement",
    "Instance",
    "Item",
    "Literal",
    "Model",
    "PackingClass",
    "PartialClass",
    "Placement",
    "Result",
    "Separator",
    "Soft",
    "Starts",
    "Sum",
    "Task",
    "Tuning",
    "WholeProblem",
    "X",
    "Y",
    "Z",
    "apart",
    "at_least",
    "at_most",
    "before",
    "brancher",
    "check_certificate",
    "check_soundness",
    "classes",
    "digcp",
    "encode",
    "encoder",
    "explain",
    "export",
    "generate",
    "load_results",
    "overlap",
    "read",
    "report",
    "restrict_starts",
    "separator",
    "soft",
    "solve",
    "starts_from",
    "sum_at_least",
    "sum_at_most",
    "sweep",
    "tune",
    "up_front",
    "verify",
]
