"""Families on any encoding, an encoding's lazy clauses, and whole problems."""

import pickle
import subprocess
import sys
from itertools import product
from pathlib import Path

import packclass
import pytest
from packclass import X, Y, before, restrict_starts, soft, starts_from

sys.path.append(str(Path(__file__).parents[2] / "examples"))
from direct import direct
from timetabling import timetabling

# It is infeasible, though no bound on area shows that.
HARD = packclass.generate("tight", boxes=10, side=16, waste=0.04, seed=3)
RODS = {"container": [4, 3], "items": [{"size": [3, 1], "count": 3}, {"size": [1, 3]}, {"size": [2, 2], "value": 9}]}


def test_time_tabling_is_sound_and_saves_conflicts_on_each_encoding():
    assert packclass.check_soundness(timetabling, cases=60) is None
    for engine in ("order", "direct"):
        options = {"fill": False}
        plain = packclass.solve(HARD, engine=engine, extensions=[direct], options=options)
        pruned = packclass.solve(HARD, engine=engine, extensions=[direct, timetabling], options=options)
        assert plain.status == pruned.status == "infeasible"
        assert pruned.stats["conflicts"] < plain.stats["conflicts"]


def test_a_family_on_starts_runs_beside_the_fill_limits_of_sat():
    @packclass.up_front(promises="valid")
    def ladder(task):
        return [[~starts_from(X, index, 2), starts_from(X, index, 1)] for index in range(len(task.boxes))]

    boxes = packclass.generate("tight", boxes=13, side=16, waste=0.04, seed=1)
    assert packclass.solve(boxes, engine="sat", extensions=[ladder]).status == "feasible"


def all_starts(task):
    for (index, size), axis in product(enumerate(task.boxes), (X, Y)):
        yield restrict_starts(axis, index, range(task.container[axis] - size[axis] + 1))


def corner(model, index):
    sides = model.task.container
    return [sum(model.value(starts_from(axis, index, start + 1)) for start in range(sides[axis])) for axis in (X, Y)]


def corners(model):
    return [corner(model, index) for index in range(len(model.task.boxes))]


def keep_apart(task, earliest, latest):
    for a, b in task.pairs:
        ways = [(axis, first, then) for axis in (X, Y) for first, then in ((a, b), (b, a))]
        ends = {(axis, first): earliest(axis, first) + task.boxes[first][axis] for axis, first, _ in ways}
        if all(ends[axis, first] > latest(axis, then) for axis, first, then in ways):
            stays = [~starts_from(axis, first, earliest(axis, first)) for axis, first, _ in ways]
            yield stays + [starts_from(axis, then, ends[axis, first]) for axis, first, then in ways]


def on_models(model):
    def start(axis, index):
        return corner(model, index)[axis]

    return keep_apart(model.task, start, start)


def on_partial_assignments(view):
    return keep_apart(view.task, view.earliest_start, view.latest_start)


@pytest.mark.parametrize("lazy", [{"refine": on_models}, {"propagate": on_partial_assignments}])
def test_an_encoding_adds_lazy_clauses_and_is_then_no_file(lazy):
    encoding = pickle.loads(pickle.dumps(packclass.encoder(name="lazily", decode=corners, **lazy)(all_starts)))
    assert packclass.check_soundness(encoding, dimension=2, cases=40) is None
    assert packclass.solve(RODS, "strip", extensions=[encoding]).objective == 5
    with pytest.raises(packclass.Error, match="`lazily` has lazy clauses"):
        packclass.encode(RODS, extensions=[encoding])


def pushes(task, unless=lambda a, b: []):
    yield from all_starts(task)
    for a, b in task.pairs:
        ways = [(axis, first, then) for axis in (X, Y) for first, then in ((a, b), (b, a))]
        yield unless(a, b) + [before(*way) for way in ways]
        for axis, first, then in ways:
            for start in range(task.container[axis]):
                pushed = starts_from(axis, then, start + task.boxes[first][axis])
                yield [~before(axis, first, then), ~starts_from(axis, first, start), pushed]


def test_a_height_that_is_taken_back_takes_the_state_back_too():
    def lower(task, side):
        # It would be enough if sides only fell.
        if side < task.state.get("side", side + 1):
            task.state["side"] = side
            yield from ([~starts_from(Y, index, max(side + 1 - size[Y], 0))] for index, size in enumerate(task.boxes))

    encoding = packclass.encoder(decode=corners, lower=lower)(pushes)
    squares = {"container": [5, None], "items": [{"size": [3, 2], "count": 3}, {"size": [2, 3], "count": 3}]}
    for descent in ("linear", "bisect", "rising"):
        result = packclass.solve(squares, "strip", extensions=[encoding], options={"descent": descent})
        assert (result.status, result.objective, result.stats["solvers"]) == ("optimal", 8, 1)


def test_a_whole_knapsack_is_solved_and_exported():
    def knapsack(whole):
        packed = whole.task.state["packed"] = [whole.task.new_variable() for _ in whole.values]
        yield from pushes(whole.task, lambda a, b: [~packed[a], ~packed[b]])
        yield from (soft(value, [variable]) for value, variable in zip(whole.values, packed, strict=True))

    def container(model):
        return [
            {index: corner(model, index) for index, one in enumerate(model.task.state["packed"]) if model.value(one)}
        ]

    encoding = packclass.encoder(decode=container, problems={"knapsack": knapsack})(pushes)
    result = packclass.solve(RODS, "knapsack", extensions=[encoding])
    assert (result.status, result.objective, result.stats["solvers"]) == ("optimal", 15, 1)

    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    export = packclass.export(RODS, "wcnf", "knapsack", extensions=[encoding])
    model = RC2(WCNF(from_string=export.text)).compute()
    assert export.read(f"s OPTIMUM FOUND\nv {' '.join(map(str, model))}\n").objective == 15
    with pytest.raises(packclass.Error, match="`problems` cannot have `opp`"):
        packclass.encoder(problems={"opp": knapsack})(pushes)


def test_an_exception_in_any_hook_reaches_the_caller_and_the_interpreter_lives():
    script = """
import packclass
def fail(*_):
    raise KeyError("mine")
for hook in "link", "propagate", "refine", "lower", "decode":
    encoding = packclass.encoder(name="own", supplied=["lazy_p1", "lazy_p2"], **{hook: fail})(
        lambda task: [[packclass.apart(0, a, b), packclass.apart(1, a, b)] for a, b in task.pairs]
    )
    try:
        boxes = packclass.generate("tight", boxes=7, side=16, seed=1)
        packclass.solve(boxes, "strip", extensions=[encoding], options={"bars": True})
    except KeyError:
        print(hook)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["link", "propagate", "refine", "lower", "decode"]


def test_an_option_of_the_solver_changes_the_search_and_a_wrong_one_is_named():
    def conflicts(**options):
        return packclass.solve(HARD, engine="order", options=options).stats["conflicts"]

    assert conflicts(**{"solver.phase": False}) != conflicts()
    with pytest.raises(packclass.Error, match="solver.restrat"):
        conflicts(**{"solver.restrat": False})


def test_an_encoding_has_a_branching_rule_that_shares_its_state():
    def with_state(task):
        task.state["first"] = before(X, 0, 1)
        return pushes(task)

    def choose(view):
        return view.task.state["first"] if view.value(view.task.state["first"]) is None else None

    encoding = packclass.encoder(name="own", decode=corners, choose=choose)(with_state)
    result = packclass.solve(
        {"container": [4, 4], "items": [{"size": [2, 2]}, {"size": [1, 1]}]}, extensions=[encoding]
    )
    assert (
        result.stats["decisions_own"] > 0 and result.placements[0].position[X] + 2 <= result.placements[1].position[X]
    )
