"""Families of clauses, branching rules and encodings as Python functions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from . import _core
from ._core import Error, Literal, Model, PartialClass, Soft, Starts, Sum, Task, WholeProblem
from ._exact import Options, dumps, settings

Clauses = Iterable[Iterable[Literal] | Sum | Starts | Soft] | None
Defaults = Mapping[str, bool | int | Sequence[str]]
Names = str | Iterable[str]
Problems = Mapping[str, Callable[[WholeProblem], Clauses]]


def _names(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class Extension:
    _kind: ClassVar[str]

    def __init__(
        self,
        function: Callable[[PartialClass], Any] | None,
        name: str | None,
        options: Defaults | None,
        start: Callable[[Task], Any] | None,
        promises: Names = (),
        handles: Names = (),
        whole_only: bool = False,
        supplied: Names = (),
        decode: Callable[[Model], Any] | None = None,
        lower: Callable[[Task, int], Any] | None = None,
        link: Callable[[Task], Any] | None = None,
        refine: Callable[[Model], Any] | None = None,
        problems: Problems | None = None,
        keeps_all_packings: bool = False,
        choose: Callable[[PartialClass], Any] | None = None,
    ) -> None:
        main = start if self._kind == "encoder" else function or start
        if main is None:
            raise Error("an extension needs a function")
        self.function = function
        self.start = start
        self.decode = decode
        self.lower = lower
        self.link = link
        self.refine = refine
        self.choose = choose
        self.problems = dict(problems or {})
        self.keeps_all_packings = keeps_all_packings
        self.name = name or main.__name__
        self.summary = (main.__doc__ or "a Python extension").strip().partition("\n")[0]
        self.options = dict(options or {})
        self.whole_only = whole_only
        self.promises = _names(promises)
        self.handles = _names(handles)
        self.supplied = _names(supplied)
        self._compiled = _core.Extension(self, self._kind)

    def __reduce__(self) -> tuple[Any, ...]:
        first = self.function, self.name, self.options, self.start, self.promises, self.handles, self.whole_only
        of_encoder = self.supplied, self.decode, self.lower, self.link, self.refine, self.problems
        return type(self), (*first, *of_encoder, self.keeps_all_packings, self.choose)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"


class Separator(Extension):
    """A family of clauses; see `separator` and `up_front`."""

    _kind = "separator"


class Brancher(Extension):
    """A branching rule; see `brancher`."""

    _kind = "brancher"


class Encoder(Extension):
    """A whole encoding; see `encoder`."""

    _kind = "encoder"


def separator(
    *,
    name: str | None = None,
    options: Defaults | None = None,
    start: Callable[[Task], Clauses] | None = None,
    promises: Names = (),
    handles: Names = (),
    whole_only: bool = False,
) -> Callable[[Callable[[PartialClass], Clauses]], Separator]:
    """Makes a family of clauses of a function that takes a `PartialClass` and yields clauses.

    It is called whenever propagation has settled, or with `whole_only` only for whole classes. A clause
    counts if the class violates it or leaves one literal open. `start` gives clauses up front.

    `options` maps names to defaults, or to lists of choices; `view.task.options` has their values.
    `promises` is "valid" if every clause holds for every packing, or some of "symmetry", "early",
    "presolve", "subsets" and "dominance"; what is not promised is switched off. Without "valid" or
    "presolve" the family is a side constraint. `handles` may name "turns", "order", "fixed" and "leeway".
    """
    return lambda function: Separator(function, name, options, start, promises, handles, whole_only)


def up_front(
    *, name: str | None = None, options: Defaults | None = None, promises: Names = (), handles: Names = ()
) -> Callable[[Callable[[Task], Clauses]], Separator]:
    """As `separator`, of a function that takes a `Task` and yields all its clauses before the search."""
    return lambda function: Separator(None, name, options, function, promises, handles)


def brancher(
    *, name: str | None = None, options: Defaults | None = None, start: Callable[[Task], None] | None = None
) -> Callable[[Callable[[PartialClass], Literal | None]], Brancher]:
    """Makes a branching rule of a function that returns an open literal, or `None` to leave the choice."""
    return lambda function: Brancher(function, name, options, start)


def encoder(
    *,
    name: str | None = None,
    options: Defaults | None = None,
    handles: Names = (),
    supplied: Names = (),
    decode: Callable[[Model], Sequence[Sequence[int]] | Sequence[dict[int, list[int]]]] | None = None,
    lower: Callable[[Task, int], Clauses] | None = None,
    link: Callable[[Task], Clauses] | None = None,
    keeps_all_packings: bool = False,
    propagate: Callable[[PartialClass], Clauses] | None = None,
    refine: Callable[[Model], Clauses] | None = None,
    choose: Callable[[PartialClass], Literal | None] | None = None,
    problems: Problems | None = None,
) -> Callable[[Callable[[Task], Clauses]], Encoder]:
    """Makes an encoding of a function that takes a `Task` and yields clauses for "the boxes fit".

    `decode` gives each box's corner in a model. Without it, the `overlap` literals are read as a class.
    `supplied` names the clauses about those that packclass adds: "lazy_p1", "lazy_p2", "eager_p2" or "lazy_order".
    `lower` yields clauses by which all boxes end by a lower side on the last axis, so that one solver
    serves a whole strip. `task.state` can carry variables from the function to all the others.

    `link` ties your variables to `overlap`, `before` or `starts_from`, so that families prune in them. With
    `keeps_all_packings` it takes side constraints and guillotine cuts too. `propagate` yields lazy clauses for a
    partial assignment, and `refine` rejects a model by yielding a clause that it violates. `choose` is a
    branching rule of the encoding's own.

    `problems` maps "strip", "bin" or "knapsack" to a function that states a `WholeProblem` with `soft` clauses.
    `decode` then gives a dictionary for each container, from its boxes to their corners.
    """
    return lambda function: Encoder(
        propagate,
        name,
        options,
        function,
        handles=handles,
        supplied=supplied,
        decode=decode,
        lower=lower,
        link=link,
        refine=refine,
        choose=choose,
        problems=problems,
        keeps_all_packings=keeps_all_packings,
    )


class Box(NamedTuple):
    """A box of a task as it is placed."""

    size: list[int]
    corner: list[int]

    def end(self, axis: int) -> int:
        return self.corner[axis] + self.size[axis]


class Counterexample(NamedTuple):
    """A packing on which a family or an encoding is wrong. `description` says how."""

    description: str
    container: list[int]
    sizes: list[list[int]]
    corners: list[list[int]]

    def __str__(self) -> str:
        return self.description


def check_soundness(
    family: Separator | Encoder,
    *,
    options: Options | None = None,
    dimension: int | None = None,
    cases: int = 200,
    seed: int = 0,
    allows: Callable[[Task, list[Box]], bool] | None = None,
    data: Iterable[object] = (),
) -> Counterexample | None:
    """Holds a family or an encoding against brute force on small seeded tasks. `None` means no fault.

    A family must accept every packing, or with `allows` exactly those for which that is true. An encoding
    must lose no packing and invent none. Each box gets one of `data`. A test that could not have failed,
    as of a family that adds no clause, raises `Error`.
    """
    if allows and isinstance(family, Encoder):
        raise Error("`allows` is for a side constraint, and an encoding has none")
    judge = None if allows is None else lambda task, boxes: allows(task, [Box(*box) for box in boxes])
    found = family._compiled.test(settings(options), (dimension, cases, seed), list(map(dumps, data)), judge)
    if found is None:
        return None
    description, container, boxes = found
    return Counterexample(description, container, [size for size, _ in boxes], [corner for _, corner in boxes])
