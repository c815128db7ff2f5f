"""Binary test shapes whose regions and holes are known."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vislab.arrays import Mask, Position, as_integer, check_choice


class Puzzle(NamedTuple):
    """A binary `image` with its number of `regions` and its `genus`. Both are dicts by connectivity, 4 or 8."""

    image: Mask
    regions: dict[int, int]
    genus: dict[int, int]


class ClosedCurve(NamedTuple):
    """The mask `image` of a curve, a `point` (x, y) inside it, and `region`, the mask of the curve and its inside."""

    image: Mask
    point: Position
    region: Mask


_CORNERS = """
    ................
    .###......##....
    .###......##....
    .###........##..
    ....###.....##..
    ....###...##....
    ....###...##....
    ................
    ..#.......####..
    .#.#......#..#..
    ..#.......####..
    ................
"""
_RINGS = """
    ....................
    .#########..........
    .#.......#....###...
    .#.###...#...#...#..
    .#.#.#...#...#.#.#..
    .#.###...#...#...#..
    .#....##.#....###...
    .#....##.#..........
    .#.......#..######..
    .#########..#..#.#..
    ............#.#..#..
    ............######..
    ....................
"""
_MAZE = """
    ......................
    .###########..#.#.#...
    ...........#...#.#....
    .########..#..#.#.#...
    .#.......#.#...#.#....
    .#.#####.#.#..#.#.#...
    .#.#...#.#.#..........
    .#.#.###.#.#..######..
    .#.#.....#.#..#....#..
    .#..######.#..#.##.#..
    .#.........#..#.##.#..
    ..##########..#....#..
    ...............#####..
    ......................
"""
_PUZZLES = {
    1: (_CORNERS, {4: 10, 8: 4}, {4: 9, 8: 2}),
    2: (_RINGS, {4: 9, 8: 5}, {4: 6, 8: 0}),
    3: (_MAZE, {4: 19, 8: 4}, {4: 19, 8: -1}),
}


def connectivity_puzzle(number: int) -> Puzzle:
    """Return puzzle 1, 2 or 3: a mask small enough to count by eye, whose answers depend on connectivity (chapter 4).

    >>> puzzle = connectivity_puzzle(1)
    >>> puzzle.image.shape, puzzle.regions, puzzle.genus
    ((12, 16), {4: 10, 8: 4}, {4: 9, 8: 2})
    """
    check_choice(number, "number", _PUZZLES)
    drawing, regions, genus = _PUZZLES[number]
    return Puzzle(np.array([list(row) for row in drawing.split()]) == "#", dict(regions), dict(genus))


def closed_curve(size: int = 128) -> ClosedCurve:
    """Return a wavy closed curve in a (size, size) mask, with a point inside it (chapter 4).

    The curve is one pixel thick and 8-connected: it holds a 4-connected filling, and an 8-connected one leaks out.

    >>> curve = closed_curve()
    >>> curve.image.shape, curve.point
    ((128, 128), (64, 64))
    """
    size = as_integer(size, "size", at_least=32)
    y, x = (np.indices((size, size)) - size // 2) / size
    angle = np.arctan2(y, x) + 2.2 * np.hypot(x, y)  # The twist bends the lobes, so a filling has to turn corners.
    region = np.hypot(x, y) < 0.29 + 0.11 * np.cos(5 * angle) + 0.04 * np.sin(2 * angle + 1)
    inside = np.logical_and.reduce([region, *(np.roll(region, step, axis) for step in (-1, 1) for axis in (0, 1))])
    return ClosedCurve(region & ~inside, (size // 2, size // 2), region)


def spiral(size: int = 63) -> Mask:
    """Return a (size, size) mask of one square spiral, a pixel wide, that winds inward from the top left (chapter 4).

    Its path covers half the image, which makes it the worst case for algorithms that advance a pixel at a time.

    >>> spiral(5).astype(int)
    array([[1, 1, 1, 1, 1],
           [0, 0, 0, 0, 1],
           [1, 1, 1, 0, 1],
           [1, 0, 0, 0, 1],
           [1, 1, 1, 1, 1]])
    """
    size = as_integer(size, "size", at_least=1)
    mask = np.zeros((size, size), bool)
    for first in range(0, (size + 1) // 2, 2):
        last = size - 1 - first
        mask[first, max(first - 2, 0) : last + 1] = True
        mask[first : last + 1, last] = True
        if last - first >= 2:
            mask[last, first:last] = True
            mask[first + 2 : last, first] = True
    return mask
