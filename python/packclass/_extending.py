"""Families of clauses and branching rules as Python functions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from . import _core
from ._core import Literal, PartialClass, Task
from ._exact import Options, settings

Clauses = Iterable[Iterable[Literal]] | None
Defaults = Mapping[str, bool | int | Sequence[str]]


def _names(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class Extension:
    def __init__(
        self,
        function: Callable[[PartialClass], Any],
        name: str | None,
        options: Defaults | None,
        start: Callable[[Task], Any] | None,
        promises: str | Iterable[str] = (),
        handles: str | Iterable[str] = (),
        whole_only: bool = False,
    ) -> None:
        self.function, self.start, self.whole_only = function, start, whole_only
        self.name = name or function.__name__
        self.summary = (function.__doc__ or "a Python extension").strip().partition("\n")[0]
        self.options, self.promises, self.handles = dict(options or {}), _names(promises), _names(handles)
        self._compiled = _core.Extension(self, isinstance(self, Brancher))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (
            self.function,
            self.name,
            self.options,
            self.start,
            self.promises,
            self.handles,
            self.whole_only,
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"


class Separator(Extension):
    """A family of clauses; see `separator`."""


class Brancher(Extension):
    """A branching rule; see `brancher`."""


def separator(
    *,
    name: str | None = None,
    options: Defaults | None = None,
    start: Callable[[Task], Clauses] | None = None,
    promises: str | Iterable[str] = (),
    handles: str | Iterable[str] = (),
    whole_only: bool = False,
) -> Callable[[Callable[[PartialClass], Clauses]], Separator]:
    """Makes a family of clauses of a function that takes a `PartialClass` and yields clauses.

    It is called whenever propagation has settled, or with `whole_only` only for whole classes. A clause
    counts if the class violates it or leaves one literal open. `start` gives clauses up front.

    `options` maps names to defaults, or to lists of choices; `view.task.options` has their values.
    `promises` is "valid" if every clause holds for every packing, or some of "symmetry", "early" and
    "presolve"; what is not promised is switched off. `handles` may name "turns", "order", "fixed" and
    "leeway".
    """
    return lambda function: Separator(function, name, options, start, promises, handles, whole_only)


def brancher(
    *, name: str | None = None, options: Defaults | None = None, start: Callable[[Task], None] | None = None
) -> Callable[[Callable[[PartialClass], Literal | None]], Brancher]:
    """Makes a branching rule of a function that returns an open literal, or `None` to leave the choice."""
    return lambda function: Brancher(function, name, options, start)


class Counterexample(NamedTuple):
    """A packing whose class violates a clause of a family. `description` names the clause."""

    description: str
    container: list[int]
    sizes: list[list[int]]
    corners: list[list[int]]

    def __str__(self) -> str:
        return self.description


def check_soundness(
    family: Separator, *, options: Options | None = None, dimension: int | None = None, cases: int = 200, seed: int = 0
) -> Counterexample | None:
    """Holds a family's clauses against all packings of small seeded tasks. `None` means that all hold.

    A family that adds no clause at all raises `Error`, since nothing was tested.
    """
    found = family._compiled.test(settings(options), dimension, cases, seed)
    if found is None:
        return None
    description, container, boxes = found
    return Counterexample(description, container, [size for size, _ in boxes], [corner for _, corner in boxes])
