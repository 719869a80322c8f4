"""A program written against the release b993f32. It names every argument, and is never edited."""

import pickle
from itertools import product

import packclass
import pytest
from packclass import X, Y, apart, at_most, before, overlap, starts_from, sum_at_least, sum_at_most

MISFIT = {"container": [5, 5], "items": [{"size": [3, 3]}, {"size": [2, 2], "count": 4}]}


def corners(model):
    assert isinstance(model, packclass.Model) and model.size(index=0) == model.task.boxes[0]
    task = model.task
    chosen = {key: at for key, starts in task.state.items() for at in starts if model.value(literal=starts[at])}
    return [[chosen[index, axis] for axis in range(task.dimension)] for index in range(len(task.boxes))]


def lower(task, side):
    for (index, axis), starts in task.state.items():
        if axis == task.dimension - 1:
            yield from ([~starts[at]] for at in starts if at + task.boxes[index][axis] > side)


def direct(task):
    boxes, axes, variables = task.boxes, range(task.dimension), task.state
    assert task.unit(axis=X) > 0 and all(boxes[a] == boxes[b] for a, b in task.twins)
    for index, axis in product(range(len(boxes)), axes):
        starts = task.normal_starts(index=index, axis=axis, limit=task.options["most"])
        if starts is None:
            task.decline(reason="too many starts")
            return
        variables[index, axis] = {at: task.new_variable(name=f"{index} at {at}") for at in starts}
        yield list(variables[index, axis].values())
        yield at_most(limit=1, literals=variables[index, axis].values(), encoding="ladder")
    for a, b in task.pairs:
        yield [apart(axis, a, b) for axis in axes]
        for axis in axes:
            for (x, of_a), (y, of_b) in product(variables[a, axis].items(), variables[b, axis].items()):
                if x < y + boxes[b][axis] and y < x + boxes[a][axis]:
                    yield [~of_a, ~of_b, overlap(axis, a, b)]


def pairs(task):
    return [[apart(axis, a, b) for axis in range(task.dimension)] for a, b in task.pairs]


def test_encoders():
    make = packclass.encoder(name="own", options={"most": 99}, handles=[], supplied=[], decode=corners, lower=lower)
    own = make(direct)
    assert isinstance(own, packclass.Encoder)
    assert packclass.solve(MISFIT, "strip", extensions=[own]).objective == 6
    assert "too many starts" in packclass.solve(MISFIT, extensions=[own], options={"most": 1}).reason
    assert packclass.check_soundness(own, cases=20) is None
    assert packclass.encode(MISFIT, extensions=[own]).variables > 20
    for second in ("lazy_p2", "eager_p2"):
        lazy = pickle.loads(pickle.dumps(packclass.encoder(supplied=["lazy_p1", second])(pairs)))
        assert packclass.solve(MISFIT, extensions=[lazy]).status == "infeasible"


def low_or_left(task):
    for low in (index for index, data in enumerate(task.data) if data == "low"):
        is_left, is_high = task.new_variable(), starts_from(axis=Y, index=low, start=1)
        yield sum_at_least(limit=2, terms=[(2, is_left), (3, ~is_high)], encoding="totalizer")
        for other in set(range(len(task.boxes))) - {low}:
            yield sum_at_most(
                limit=4, terms=[(2, is_left), (3, ~before(axis=X, first=low, then=other))], encoding="adder"
            )


def allows(task, boxes):
    assert all(box == packclass.Box(size=box.size, corner=box.corner) for box in boxes)
    lows = [box for box, data in zip(boxes, task.data, strict=True) if data == "low" and box.corner[Y] > 0]
    return all(low is other or low.end(axis=X) <= other.corner[X] for low in lows for other in boxes)


def test_side_constraints():
    family = packclass.up_front(name="low", options={}, promises=["subsets"], handles=[])(low_or_left)
    stacked = {"container": [2, 2], "items": [{"size": [2, 1], "count": 2, "data": "low"}]}
    result = packclass.solve(stacked, extensions=[family])
    assert result.status == "infeasible" and result.notes
    assert packclass.check_soundness(family, dimension=2, cases=20, allows=allows, data=["low", None]) is None
    assert isinstance(at_most(1, []), packclass.Sum)

    @packclass.separator(promises=["subsets", "dominance"], whole_only=True)
    def never(view):
        fresh = view.new_variable(name="never")
        return [[fresh], [~fresh]]

    assert packclass.solve({**stacked, "container": [9, 9]}, extensions=[never]).status == "infeasible"


def test_container_types_enclosures_and_cuts(tmp_path):
    (tmp_path / "boxes.csv").write_text("width,height,weight,count\n2,2,2,3\n")
    (tmp_path / "types.csv").write_text("name,width,height,cost\nlarge,4,4,3\n")
    instance = packclass.read(
        tmp_path / "boxes.csv", containers=tmp_path / "types.csv", capacity=5, min_counts=True, guillotine=True
    )
    assert instance.containers == (
        packclass.ContainerType(size=(4, 4), cost=3, stock=None, capacity=None, name="large"),
    )
    result = packclass.solve(instance)
    assert (result.objective, result.bins, result.container) == (6, [0, 0], None)
    axis, start, end, container = result.cuts[0]
    assert result.cuts[0] == packclass.GuillotineCut(axis=axis, start=start, end=end, bin=container)
    assert sorted(packclass.solve({**MISFIT, "container": [None, None]}, "enclose").container) == [4, 7]


def test_starts_cutoffs_and_checkpoints(tmp_path):
    best = packclass.solve(MISFIT, "strip", checkpoint=tmp_path / "best.json")
    assert packclass.solve(MISFIT, "strip", checkpoint=tmp_path / "best.json", work_limit=1).status == "optimal"
    assert packclass.solve(MISFIT, "strip", start=best, work_limit=1).objective == 6
    assert packclass.solve(MISFIT, "strip", cutoff=6).status == "infeasible"
    assert packclass.explain(MISFIT, work_limit=10**12).minimal


def test_exports():
    exported = packclass.export(instance=MISFIT, to="wcnf", problem="strip", options={"encoding": "log"}, extensions=[])
    assert isinstance(exported, packclass.Export) and "\nh " in exported.text and len(exported.instance.items) == 2
    assert exported.read(output="s UNKNOWN").status == "unknown"
    assert "diffn" in packclass.export(MISFIT, "minizinc").text


def test_tuning(tmp_path):
    pytest.importorskip("optuna")
    train = {"generator": "tight", "parameters": {"boxes": 6}, "count": 1}
    found = packclass.tune(
        engine="bnb",
        train=train,
        test={**train, "seed": 9},
        out=tmp_path,
        options={"cliques": [False, True]},
        measure="work",
        trials=1,
        problem="opp",
        time_limit=60,
        work_limit=10**9,
        seed=0,
        jobs=1,
        extensions=[],
    )
    options, training_speed_up, test_speed_up, results = found
    assert isinstance(found, packclass.Tuning) and set(options) <= {"cliques"}
    assert training_speed_up > 0 and test_speed_up > 0 and (results / "report" / "comparison.md").exists()
