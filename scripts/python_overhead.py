#!/usr/bin/env python3
"""What a call from Python adds to a small solve: its wall time, less the search's own."""

import statistics
import time

import packclass

CALLS = 5000
BOXES = {
    "container": [5, 5],
    "items": [{"size": [4, 1]}, {"size": [5, 1]}, {"size": [1, 3]}, {"size": [2, 2]}, {"size": [1, 2]}],
}


def main() -> None:
    added, searched = [], []
    for _ in range(CALLS):
        start = time.perf_counter()
        result = packclass.solve(BOXES)
        added.append(time.perf_counter() - start - result.seconds)
        searched.append(result.seconds)
    for name, seconds in ("the search", searched), ("added by the call", added):
        print(f"{name}: median {1e3 * statistics.median(seconds):.3f} ms, mean {1e3 * statistics.mean(seconds):.3f} ms")


if __name__ == "__main__":
    main()
