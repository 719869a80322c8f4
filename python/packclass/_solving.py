"""Searching, and checking what a search has found."""

import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _core
from ._exact import Number, Options, dumps, loads, number, optional_number, settings
from ._extending import Extension
from ._instance import InstanceLike, Path, instance_of
from ._results import Explanation, Improvement, PackingClass, Placement, Result

PackingLike = Result | Mapping[str, Any] | Iterable[Placement | Mapping[str, Any]]


def _as_result(packing: PackingLike) -> dict[str, Any]:
    if isinstance(packing, Result):
        return dict(loads(packing.to_json()))
    if isinstance(packing, Mapping):
        return dict(packing)
    return {"status": "feasible", "placements": [at._asdict() if isinstance(at, Placement) else at for at in packing]}


def solve(
    instance: InstanceLike,
    problem: str | None = None,
    *,
    engine: str = "auto",
    options: Options | None = None,
    time_limit: float | None = None,
    work_limit: int | None = None,
    threads: int = 1,
    seed: int = 0,
    rotate: str | bool | None = None,
    gap: object = None,
    extensions: Iterable[Extension] = (),
    proof: Path | None = None,
    on_improvement: Callable[[Improvement], object] | None = None,
    start: PackingLike | None = None,
    cutoff: object = None,
    checkpoint: Path | None = None,
) -> Result:
    """Solves "opp", "strip", "bin", "knapsack" or "enclose"; by default the instance's own problem, else "opp".

    `instance` is an `Instance`, a dictionary in the native format, or a path. `options` are those that
    `packclass engines` lists. `extensions` are families of clauses and branching rules, with which "auto"
    gives way to "sat", or an encoding, which takes its place. A certificate is written to the folder
    `proof`. `on_improvement` is called for each better packing or bound.

    The search begins with the packing `start`, in any form that `verify` takes. With a `cutoff`, only a
    better objective counts, and the status is "infeasible" if there is none. The best packing and bound are kept
    in the file `checkpoint`, and a later call goes on from it.

    Other threads run meanwhile. Ctrl-C, or an exception in a callback, ends the search and is raised here.
    """
    checked, began = instance_of(instance, problem, rotate, gap), time.perf_counter()
    compiled = [extension._compiled for extension in extensions]
    search = _core.Search(engine, settings(options), (time_limit, work_limit), threads, seed, compiled)

    def report(objective: str, bound: str) -> None:
        if on_improvement:
            on_improvement(Improvement(time.perf_counter() - began, number(objective), number(bound)))

    placements = None if start is None else dumps(_as_result(start).get("placements", []))
    known = placements, None if cutoff is None else str(cutoff)
    answer = search.solve(checked._core, (proof, checkpoint), report if on_improvement else None, known)
    result = Result(checked, answer)
    for warning in result.warnings[len(checked._core.warnings()) :]:
        warnings.warn(warning, stacklevel=2)
    return result


def explain(
    instance: InstanceLike,
    problem: str | None = None,
    *,
    engine: str = "auto",
    options: Options | None = None,
    time_limit: float | None = None,
    work_limit: int | None = None,
    rotate: str | bool | None = None,
    gap: object = None,
) -> Explanation:
    """For boxes that do not fit, a minimal set of them that already does not."""
    checked = instance_of(instance, problem, rotate, gap)
    return Explanation(
        checked, _core.Search(engine, settings(options), (time_limit, work_limit), 1, 0, []).explain(checked._core)
    )


def verify(
    instance: InstanceLike,
    packing: PackingLike,
    problem: str | None = None,
) -> Number | None:
    """Returns the objective of a valid packing, and raises `CheckError` for any other.

    `packing` is a `Result`, one as a dictionary, or its placements.
    """
    result = _as_result(packing)
    claims = ("status", "objective", "bound", "placements", "bins", "container", "cuts")
    kept = {key: result[key] for key in claims if key in result}
    return optional_number(instance_of(instance, problem or result.get("problem"))._core.verify(dumps(kept)))


def check_certificate(instance: InstanceLike, folder: Path, problem: str | None = None) -> str:
    """Returns in words what the certificate proves, and raises `CheckError` if it proves nothing."""
    # What a file's numbers mean can depend on the problem, so it is read for the certificate's.
    return instance_of(instance, _core.certified_problem(folder, problem))._core.check_certificate(folder)


def classes(instance: InstanceLike) -> list[PackingClass]:
    """All packing classes of a small instance."""
    checked = instance_of(instance)
    return [PackingClass._listed(checked, *entry) for entry in loads(checked._core.classes())]
