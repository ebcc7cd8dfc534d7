#!/usr/bin/python3
"""Counts the objects that cross an upright line. Usage: count_crossings.py X < LINES.jsonl"""
import collections
import json
import sys
from collections.abc import Iterable, Iterator


def crossings(lines: Iterable[str], x: float) -> Iterator[tuple[float, int, str]]:
    """An object has crossed when all of its box has, so one that stands on the line is quiet."""
    sides: dict[int, str] = {}
    for frame in map(json.loads, lines):
        for found in frame["objects"]:
            left, _, width, _ = found["box"]
            if left <= x < left + width:
                continue
            side = "right" if left > x else "left"
            if sides.get(found["id"], side) != side:
                yield frame["time"], found["id"], side
            sides[found["id"]] = side


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    counts: collections.Counter[str] = collections.Counter()
    for time, number, way in crossings(sys.stdin, float(sys.argv[1])):
        counts[way] += 1
        print(f"{time} s: object {number} went {way}", flush=True)
    print(f"{counts['left']} went left, and {counts['right']} right")
