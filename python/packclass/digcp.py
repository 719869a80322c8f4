"""Disjoint Interval Graph Completion, and the paper's reduction to it from 3SAT."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _core
from ._encoding import clauses_of
from ._exact import Options, dumps, loads, settings
from ._results import Edge, graphs_of

if TYPE_CHECKING:
    import networkx

__all__ = ["Answer", "Graphs", "random_formula", "reduce", "solve"]


class Graphs(NamedTuple):
    """The names of the vertices and, per axis, the edges as pairs of their places."""

    vertices: list[str]
    graphs: list[list[Edge]]

    def to_networkx(self) -> "list[networkx.Graph[Any]]":
        """One graph per axis."""
        return graphs_of(self.vertices, self.graphs)


class Answer(NamedTuple):
    """`status` is "feasible", "infeasible" or "unknown". `intervals` has a half-open one per axis and vertex."""

    status: str
    intervals: list[list[tuple[int, int]]] | None
    seconds: float
    stats: dict[str, int]


def reduce(clauses: Iterable[Iterable[int]], *, variables: int | None = None, dimension: int = 2) -> Graphs:
    """Graphs that can be completed exactly when the clauses, in DIMACS numbers, can be satisfied."""
    listed = [list(clause) for clause in clauses]
    used = max((abs(literal) for clause in listed for literal in clause), default=0)
    data = loads(_core.reduce(used if variables is None else variables, listed, dimension))
    return Graphs(data["vertices"], [[(a, b) for a, b in edges] for edges in data["graphs"]])


def solve(
    graphs: Graphs,
    *,
    engine: str = "sat",
    options: Options | None = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Answer:
    """Completes the graphs to interval graphs with no edge in all of them, by "sat" or "bnb"."""
    data = loads(
        _core.Search(engine, settings(options), (time_limit, None), 1, seed, []).complete(dumps(graphs._asdict()))
    )
    intervals = [[(low, high) for low, high in axis] for axis in data["intervals"]] if "intervals" in data else None
    return Answer(data["status"], intervals, float(data["seconds"]), data["stats"])


def random_formula(*, seed: int = 0, **parameters: float) -> list[list[int]]:
    """Seeded random 3SAT, with the parameters `variables` and `ratio`."""
    return clauses_of(_core.generate("3sat", settings(parameters), seed))
