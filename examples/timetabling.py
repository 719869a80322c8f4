"""A propagator on top of any encoding: time-tabling, as in scheduling, with X as the time."""

from collections.abc import Iterable, Iterator
from math import prod
from pathlib import Path

import packclass
from direct import direct
from packclass import Literal, PartialClass, X, starts_from


@packclass.separator(promises="valid")
def timetabling(view: PartialClass) -> Iterator[list[Literal]]:
    """The boxes over one point of X share the container's cross-section."""
    boxes = dict(enumerate(view.task.boxes))
    section = {index: prod(size[1:]) for index, size in boxes.items()}
    earliest = {index: view.earliest_start(X, index) for index in boxes}
    latest = {index: view.latest_start(X, index) for index in boxes}

    def one_misses(point: int, chosen: Iterable[int]) -> Iterator[Literal]:
        for index in chosen:
            yield starts_from(X, index, point + 1)
            yield ~starts_from(X, index, max(point + 1 - boxes[index][X], 0))

    for point in set(latest.values()):
        over = [index for index in boxes if latest[index] <= point < earliest[index] + boxes[index][X]]
        room = prod(view.task.container[1:]) - sum(section[index] for index in over)
        if room < 0:
            yield list(one_misses(point, over))
            return
        for other in boxes:
            if other not in over and section[other] > room:
                yield list(one_misses(point, [*over, other]))


if __name__ == "__main__":
    fault = packclass.check_soundness(timetabling)
    assert fault is None, fault
    packclass.sweep(Path(__file__).with_suffix(".toml"), "results/timetabling", extensions=[direct, timetabling])
