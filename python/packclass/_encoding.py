"""Complete encodings for any SAT solver."""

from collections.abc import Iterable

from ._exact import settings
from ._instance import Instance, InstanceLike, instance_of
from ._results import Result


def clauses_of(dimacs: str) -> list[list[int]]:
    """For the DIMACS that packclass writes, with one clause a line."""
    return [list(map(int, line.split()[:-1])) for line in dimacs.splitlines() if not line.startswith(("c", "p"))]


class Encoding:
    """A formula that is satisfiable exactly when the boxes fit. `clauses` is a list as PySAT takes it."""

    def __init__(self, instance: Instance, options: list[tuple[str, str]]) -> None:
        self.instance, self._options = instance, options
        self.dimacs = instance._core.encode(options)
        self.clauses = clauses_of(self.dimacs)
        self.variables = int(next(line for line in self.dimacs.splitlines() if line.startswith("p")).split()[2])

    def decode(self, model: Iterable[int] | None) -> Result:
        """The verified packing of a model. `None` stands for "unsatisfiable", and is taken on trust."""
        output = "s UNSATISFIABLE\n" if model is None else f"s SATISFIABLE\nv {' '.join(map(str, model))} 0\n"
        return Result(self.instance, self.instance._core.decode(self._options, output))


def encode(instance: InstanceLike, **options: bool | str) -> Encoding:
    """Encodes the decision, with the options of `packclass encode`, such as `encoding="class"`."""
    return Encoding(instance_of(instance), settings(options))
