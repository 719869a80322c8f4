import os
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, final

_Path: TypeAlias = str | os.PathLike[str]
_Settings: TypeAlias = list[tuple[str, str]]

VERSION: str

class Error(ValueError):
    """Bad input, with the command line's message."""

class CheckError(Error):
    """A packing or a certificate is not valid."""

@final
class Literal:
    """A statement about a packing class; `~` gives its opposite."""

    def __invert__(self) -> Literal: ...

def overlap(axis: int, a: int, b: int) -> Literal:
    """Boxes `a` and `b` overlap on this axis: the pair is in E+."""

def apart(axis: int, a: int, b: int) -> Literal:
    """Boxes `a` and `b` lie one after the other on this axis: the pair is in E-."""

def at_least(axis: int, index: int, length: int) -> Literal:
    """As it is turned, the box is at least this long on this axis."""

def before(axis: int, first: int, then: int) -> Literal:
    """On this axis, box `first` ends no later than box `then` starts."""

def starts_from(axis: int, index: int, start: int) -> Literal:
    """On this axis, the box starts at `start` or later, in the task's units."""

@final
class Sum:
    """A limit on the weights of the true literals. Yield it like a clause."""

def at_most(limit: int, literals: Iterable[Literal], encoding: str = "totalizer") -> Sum:
    """At most `limit` of the literals are true."""

def sum_at_most(limit: int, terms: Iterable[tuple[int, Literal]], encoding: str = "totalizer") -> Sum:
    """Of the pairs (weight, literal), the true ones weigh at most `limit`."""

def sum_at_least(limit: int, terms: Iterable[tuple[int, Literal]], encoding: str = "totalizer") -> Sum:
    """Of the pairs (weight, literal), the true ones weigh at least `limit`."""

@final
class Starts:
    """The only points at which a box may start. An encoding yields it like a clause."""

def restrict_starts(axis: int, index: int, starts: Iterable[int]) -> Starts:
    """On this axis, the box starts at one of these points, each of which gets a `starts_from` variable."""

@final
class Soft:
    """A clause that a model may violate at a cost. A whole problem yields it like any other."""

def soft(weight: int, clause: Iterable[Literal]) -> Soft:
    """A model that makes none of these literals true costs `weight` more."""

@final
class Task:
    """The boxes of one search, in whole units."""

    container: list[int]
    boxes: list[list[int]]
    shapes: list[list[list[int]]]
    items: list[int]
    order: list[tuple[int, int, int, int]]
    fixed: list[tuple[int, int, int]]
    dimension: int
    options: dict[str, Any]
    state: dict[Any, Any]
    data: list[Any]
    pairs: list[tuple[int, int]]
    twins: list[tuple[int, int]]
    def unit(self, axis: int) -> int | Fraction: ...
    def normal_starts(self, index: int, axis: int, limit: int = 10_000) -> list[int] | None: ...
    def new_variable(self, name: str | None = None) -> Literal: ...
    def decline(self, reason: str) -> None: ...

@final
class PartialClass:
    """What a search has decided so far."""

    task: Task
    is_whole: bool
    counts: dict[str, int]
    def overlapping(self, axis: int) -> list[tuple[int, int]]: ...
    def apart(self, axis: int) -> list[tuple[int, int]]: ...
    def open(self, axis: int) -> list[tuple[int, int]]: ...
    def length(self, axis: int, index: int) -> int: ...
    def earliest_start(self, axis: int, index: int) -> int: ...
    def latest_start(self, axis: int, index: int) -> int: ...
    def value(self, literal: Literal) -> bool | None: ...
    def new_variable(self, name: str | None = None) -> Literal: ...

@final
class Model:
    """Values that satisfy an encoding's clauses."""

    task: Task
    def value(self, literal: Literal) -> bool: ...
    def size(self, index: int) -> list[int]: ...

@final
class WholeProblem:
    """A strip, a bin packing or a knapsack. Its cost is the height, the number of bins, or the value left out."""

    task: Task
    values: list[int | None]
    least_cost: int
    most_cost: int

@final
class Instance:
    @staticmethod
    def parse(json: str, reading: object) -> Instance: ...
    @staticmethod
    def read(path: _Path, reading: object) -> tuple[Instance, str | None]: ...
    def warnings(self) -> list[str]: ...
    def json(self) -> str: ...
    def verify(self, result: str) -> str | None: ...
    def classes(self) -> str: ...
    def check_certificate(self, folder: _Path) -> str: ...
    def draw_packing(self, result: str) -> str: ...
    def draw_class(self, result: str) -> str: ...
    def draw_misfit(self, items: list[int]) -> str: ...

@final
class Extension:
    def __new__(cls, definition: object, kind: str) -> Extension: ...
    def test(
        self,
        options: _Settings,
        tasks: tuple[int | None, int, int],
        data: list[str],
        allows: Callable[[Task, Any], bool] | None,
    ) -> tuple[str, list[int], list[tuple[list[int], list[int]]]] | None: ...

@final
class Search:
    def __new__(
        cls,
        engine: str,
        options: _Settings,
        limits: tuple[float | None, int | None],
        threads: int,
        seed: int,
        extensions: list[Extension],
    ) -> Search: ...
    def solve(
        self,
        instance: Instance,
        files: tuple[_Path | None, _Path | None],
        callback: Callable[[str, str], None] | None,
        known: tuple[str | None, str | None],
    ) -> str: ...
    def export(
        self, instance: Instance, options: _Settings, target: tuple[str, str | None], output: str | None
    ) -> tuple[str, list[str]]: ...
    def options(self, engine: str) -> list[tuple[str, str, list[str]]]: ...
    def explain(self, instance: Instance) -> str: ...
    def complete(self, graphs: str) -> str: ...

def certified_problem(folder: _Path, asked: str | None) -> str: ...
def generate(family: str, parameters: _Settings, seed: int) -> str: ...
def reduce(variables: int, clauses: list[list[int]], dimension: int) -> str: ...
def save_picture(svg: str, path: _Path) -> None: ...
def results_table(folders: Sequence[_Path]) -> str: ...
def run_command(arguments: list[str], command: list[str], code: list[str], extensions: list[Extension]) -> int: ...
