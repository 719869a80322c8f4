"""Formulas and models for other solvers."""

import warnings
from collections.abc import Iterable, Mapping

from . import _core
from ._exact import settings
from ._extending import Encoder, Extension, Separator
from ._instance import Instance, InstanceLike, instance_of
from ._results import Result


def clauses_of(dimacs: str) -> list[list[int]]:
    """For the DIMACS that packclass writes, with one clause a line."""
    return [list(map(int, line.split()[:-1])) for line in dimacs.splitlines() if not line.startswith(("c", "p"))]


class Export:
    """An instance for another solver. `text` is the content of its file."""

    def __init__(
        self,
        instance: Instance,
        options: list[tuple[str, str]],
        target: tuple[str, str | None] = ("dimacs", None),
        extensions: Iterable[Extension] = (),
    ) -> None:
        self.instance, self._options, self._target, self._extensions = instance, options, target, list(extensions)
        self.text = self._run(None)

    def _run(self, output: str | None) -> str:
        search = _core.Search("auto", [], (None, None), 1, 0, [one._compiled for one in self._extensions])
        chosen = [("encoding", one.name) for one in self._extensions if isinstance(one, Encoder)]
        switches = [(one.name, "true") for one in self._extensions if isinstance(one, Separator)]
        text, cautions = search.export(self.instance._core, chosen + switches + self._options, self._target, output)
        for warning in cautions:
            warnings.warn(warning, stacklevel=4)
        return text

    def read(self, output: str) -> Result:
        """The result for what the solver has printed. A packing is verified; all else is taken on trust."""
        return Result(self.instance, self._run(output))


class Encoding(Export):
    """A formula that is satisfiable exactly when the boxes fit. `clauses` is a list as PySAT takes it."""

    def __init__(
        self, instance: Instance, options: list[tuple[str, str]], extensions: Iterable[Extension] = ()
    ) -> None:
        super().__init__(instance, options, extensions=extensions)
        self.dimacs, self.clauses = self.text, clauses_of(self.text)
        self.variables = int(next(line for line in self.text.splitlines() if line.startswith("p")).split()[2])

    def decode(self, model: Iterable[int] | None) -> Result:
        """The verified packing of a model. `None` stands for "unsatisfiable", and is taken on trust."""
        return self.read("s UNSATISFIABLE\n" if model is None else f"s SATISFIABLE\nv {' '.join(map(str, model))} 0\n")


def encode(instance: InstanceLike, *, extensions: Iterable[Extension] = (), **options: bool | int | str) -> Encoding:
    """Encodes the decision, with the options of `packclass encode`, such as `encoding="class"`.

    `extensions` are an encoding of your own, or families whose clauses are all up front.
    """
    return Encoding(instance_of(instance), settings(options), extensions)


def export(
    instance: InstanceLike,
    to: str,
    problem: str | None = None,
    *,
    options: Mapping[str, bool | int | str] | None = None,
    extensions: Iterable[Extension] = (),
) -> Export:
    """Writes a problem as "dimacs", "wcnf" or "minizinc"."""
    return Export(instance_of(instance, problem), settings(options), (to, problem), extensions)
