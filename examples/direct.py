"""A whole encoding, with a variable for each start of each box on each axis."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import packclass
from packclass import Literal, Model, Starts, Task, apart, overlap, starts_from


def corners(model: Model) -> list[list[int]]:
    task = model.task
    chosen = {key: start for key, starts in task.state.items() for start in starts if model.value(starts[start])}
    return [[chosen[index, axis] for axis in range(task.dimension)] for index in range(len(task.boxes))]


def link(task: Task) -> Iterator[list[Literal] | Starts]:
    """Families speak of `starts_from`, and prune here once that is tied to our variables."""
    for (index, axis), starts in task.state.items():
        yield packclass.restrict_starts(axis, index, list(starts))
        for start, variable in starts.items():
            reached = starts_from(axis, index, start)
            passed = starts_from(axis, index, start + 1)
            yield from ([~variable, reached], [~variable, ~passed], [~reached, passed, variable])


@packclass.encoder(decode=corners, link=link, keeps_all_packings=True)
def direct(task: Task) -> Iterator[list[Literal]]:
    """A variable for each start of each box on each axis."""
    boxes, axes, variables = task.boxes, range(task.dimension), task.state
    for index, axis in product(range(len(boxes)), axes):
        starts = task.normal_starts(index, axis, limit=100)
        if starts is None:
            task.decline("a box has over 100 starts")
            return
        variables[index, axis] = {start: task.new_variable() for start in starts}
        yield list(variables[index, axis].values())
    for a, b in task.pairs:
        yield [apart(axis, a, b) for axis in axes]
        for axis in axes:
            for (x, of_a), (y, of_b) in product(variables[a, axis].items(), variables[b, axis].items()):
                if x < y + boxes[b][axis] and y < x + boxes[a][axis]:
                    yield [~of_a, ~of_b, overlap(axis, a, b)]


if __name__ == "__main__":
    fault = packclass.check_soundness(direct)
    assert fault is None, fault
    packclass.sweep(Path(__file__).with_suffix(".toml"), "results/direct", extensions=[direct])
