"""Searches an engine's options with Optuna, and tests the winner on other instances."""

import json
import math
import pathlib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from . import _core
from ._core import Error
from ._exact import settings
from ._extending import Extension
from ._instance import Path
from ._sweeps import load_results, run_sweep

Suite = Path | Mapping[str, Any]
Value = bool | int | str

# They choose another solver or optimiser, or are for measuring `auto`.
UNTUNED = ("backend", "presolve", "bins", "descent", "only", "without")
# By measure: its column, and the shift of the geometric mean as in a report.
MEASURES = {"work": ("work", 10.0), "time": ("solver_s", 0.01)}


class Tuning(NamedTuple):
    """The options that won, and their speed-up over the defaults. Only that on the test suite is evidence.

    `results` is the result folder of the test, whose report has the interval and the plots, by the tuned measure.
    """

    options: dict[str, str]
    training_speed_up: float
    test_speed_up: float
    results: pathlib.Path


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def _suite(suite: Suite, name: str, problem: str | None) -> dict[str, Any]:
    keys: dict[str, Any] = dict(suite) if isinstance(suite, Mapping) else {"path": suite}
    if "path" in keys:
        keys["path"] = str(pathlib.Path(keys["path"]).absolute())
    return {"name": name, **({"problem": problem} if problem else {}), **keys}


def _entries(measure: str) -> dict[str, Any]:
    """The figures and tables of a report that compares by this measure, and not by time."""
    kinds = {"figure": ["cactus", "profile", "scatter"], "table": ["summary", "comparison", "instances"]}
    return {key: [{"name": kind, "kind": kind, "measure": measure} for kind in own] for key, own in kinds.items()}


def _instances(folder: pathlib.Path) -> set[str]:
    """Those of its present plan, without their names, which two suites may give differently."""
    hashes = [case["hash"][:16] for case in json.loads((folder / "manifest.json").read_text())["instances"]]
    copies = (json.loads(path.read_text()) for own in hashes for path in (folder / "instances" / own).iterdir())
    return {json.dumps({**copy, "name": None}, sort_keys=True) for copy in copies}


def tune(
    engine: str,
    train: Suite,
    test: Suite,
    out: Path,
    *,
    options: Mapping[str, Sequence[Value]] | None = None,
    measure: str = "work",
    trials: int = 30,
    problem: str | None = None,
    time_limit: float = 10,
    work_limit: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    extensions: Iterable[Extension] = (),
) -> Tuning:
    """Tunes an engine on the suite `train`, and compares the winner with the defaults on the suite `test`.

    A suite is a path, or the keys of a sweep's `[[suite]]`. `options` gives the values to try for each option;
    by default, those of all that have a list of choices. `measure` is "work" or "time", of which the shifted
    geometric mean counts, with an unsolved run as twice the limit. By work, that limit is 10^9 by default.

    Both sweeps are kept under `out`, so the same call resumes.
    """
    import optuna

    if measure not in MEASURES:
        raise Error(f"unknown measure `{measure}`. Known: work, time")
    folder, extensions, (column, shift) = pathlib.Path(out).absolute(), list(extensions), MEASURES[measure]
    known = _core.Search(engine, [], (None, None), 1, 0, [one._compiled for one in extensions]).options(engine)
    defaults = {name: default for name, default, _ in known}
    space = {name: choices for name, _, choices in known if choices and name not in UNTUNED}
    if options is not None:
        space = {name: [settings({name: value})[0][1] for value in values] for name, values in options.items()}

    def is_unknown(name: str) -> bool:
        return name not in defaults and not (name.startswith("solver.") and "solver." in defaults)

    if not space or not all(space.values()) or any(is_unknown(name) for name in space):
        raise Error(f"`options` needs values for some of the options of `{engine}`: {', '.join(defaults)}")
    if measure == "work" and "ipasir" in space.get("backend", ()):
        warnings.warn('the work of an IPASIR library is no measure of its time; use measure="time"', stacklevel=2)
    work_limit = work_limit or (10**9 if measure == "work" else None)
    limit = work_limit if work_limit and measure == "work" else time_limit
    limits = {"time_limit": time_limit, "clock": "reported"} | ({"work_limit": work_limit} if work_limit else {})

    def scores(name: str, suite: Suite, arms: Mapping[str, Mapping[str, str]], *, report: bool) -> dict[str, float]:
        solvers = [{"name": arm, "engine": engine, "options": chosen} for arm, chosen in arms.items()]
        spec = {"name": name, **limits, "suite": [_suite(suite, name, problem)], "solver": solvers}
        if report and measure == "work":
            spec |= _entries("work")
        (folder / f"{name}.toml").write_text("".join(f"{key} = {_toml(value)}\n" for key, value in spec.items()))
        runs = load_results(run_sweep(folder / f"{name}.toml", folder / name, extensions, jobs, report=report))
        values = runs.reindex(columns=[column])[column].where(runs["solved"], 2 * limit)
        means = (values + shift).map(math.log).groupby(runs["solver"]).mean()
        return {str(arm): max(math.exp(mean) - shift, 1e-9) for arm, mean in means.items()}

    folder.mkdir(parents=True, exist_ok=True)
    arms: dict[str, dict[str, str]] = {"default": {}}
    scores("test", test, arms, report=False)
    trained = scores("train", train, arms, report=False)
    if shared := _instances(folder / "train") & _instances(folder / "test"):
        raise Error(f"the two suites share {len(shared)} instance(s), so the test would prove nothing")

    def objective(trial: "optuna.Trial") -> float:
        chosen = {name: str(trial.suggest_categorical(name, values)) for name, values in space.items()}
        changed = {name: value for name, value in chosen.items() if value != defaults.get(name)}
        arm = " ".join(f"{name}={value}" for name, value in changed.items()) or "default"
        if arm not in arms:
            arms[arm] = changed
            trained.update(scores("train", train, arms, report=False))
        return math.log(trained[arm])

    optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed)).optimize(objective, n_trials=trials)
    winner = min(arms, key=lambda arm: trained[arm])
    tested = scores("test", test, {"default": {}, "tuned": arms[winner]}, report=True)
    return Tuning(
        arms[winner], trained["default"] / trained[winner], tested["default"] / tested["tuned"], folder / "test"
    )
