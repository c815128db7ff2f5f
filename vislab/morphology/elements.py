"""Structuring elements: small arrays whose non-zero entries are a set of offsets from the origin."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Array, Mask, Position, as_image, as_integer, as_number, as_position


def box(height: int = 3, width: int | None = None) -> Mask:
    """Return a filled rectangle of shape (height, width), or a square if only `height` is given (chapter 4).

    >>> box(2, 3).astype(int)
    array([[1, 1, 1],
           [1, 1, 1]])
    """
    height = as_integer(height, "height", at_least=1)
    width = height if width is None else as_integer(width, "width", at_least=1)
    return np.ones((height, width), bool)


def cross(radius: int = 1) -> Mask:
    """Return a plus sign whose arms reach `radius` pixels from the center, in a square of 2 radius + 1 (chapter 4).

    >>> cross().astype(int)
    array([[0, 1, 0],
           [1, 1, 1],
           [0, 1, 0]])
    """
    x, y = _grid(as_integer(radius, "radius", at_least=0))
    return (x == 0) | (y == 0)


def diamond(radius: int) -> Mask:
    """Return the pixels within city-block distance `radius` of the center, in a square of 2 radius + 1 (chapter 4).

    >>> diamond(2).sum(axis=1).tolist()
    [1, 3, 5, 3, 1]
    """
    radius = as_integer(radius, "radius", at_least=0)
    x, y = _grid(radius)
    return abs(x) + abs(y) <= radius


def disk(radius: float) -> Mask:
    """Return the pixels within Euclidean distance `radius` of the center, in the square that fits them (chapter 4).

    >>> disk(2.5).sum(axis=1).tolist()
    [3, 5, 5, 5, 3]
    """
    radius = as_number(radius, "radius", at_least=0)
    x, y = _grid(int(radius))
    return x**2 + y**2 <= radius**2


def line(length: int, angle: float = 0.0) -> Mask:
    """Return a straight line of `length` pixels through the origin, in an array with odd sides (chapter 4).

    `angle` is in radians, from +x toward +y. The line has one pixel in each column, or in each row if it is steep, so
    a diagonal line spans √2 times the distance of a horizontal one.

    >>> line(3, np.pi / 4).astype(int)
    array([[1, 0, 0],
           [0, 1, 0],
           [0, 0, 1]])
    """
    length, angle = as_integer(length, "length", at_least=1), as_number(angle, "angle")
    direction = np.array([math.cos(angle), math.sin(angle)])
    steps = np.arange(length) - length // 2
    return _draw(np.rint(np.outer(steps, direction / abs(direction).max())).astype(int))


def reflect(element: ArrayLike, *, origin: Position | None = None) -> Mask:
    """Return the element turned half a turn about its origin: each offset a becomes -a (chapter 4).

    The result has odd sides and its origin in the middle, so it needs no `origin=`. Flipping the array is not enough
    for an even size, where it also moves the origin.

    >>> reflect([[1, 1]]).astype(int)
    array([[0, 1, 1]])
    """
    return _draw(-element_offsets(element, origin=origin))


def minkowski_sum(a: ArrayLike, b: ArrayLike) -> Mask:
    """Return the element that holds every sum of an offset of `a` and an offset of `b` (chapter 4).

    The result has odd sides and its origin in the middle. Dilating by it equals dilating by `a` and then by `b`.

    >>> minkowski_sum(box(1, 3), box(3, 1)).astype(int)
    array([[1, 1, 1],
           [1, 1, 1],
           [1, 1, 1]])
    """
    first, second = as_offsets(a, None, "a"), as_offsets(b, None, "b")
    reach = abs(np.array([first.min(0) + second.min(0), first.max(0) + second.max(0)])).max(0)
    result = np.zeros(2 * reach[::-1] + 1, bool)
    for offset in second:
        x, y = (first + offset + reach).T
        result[y, x] = True
    return result


def element_offsets(element: ArrayLike, *, origin: Position | None = None) -> Array:
    """Return an element as a set: the (x, y) of its pixels from its origin, as (N, 2) in raster order (chapter 4).

    `origin` is an (x, y) position in the array, or outside it. By default it is (width // 2, height // 2).

    >>> element_offsets([[0, 1, 1]]).tolist()
    [[0, 0], [1, 0]]
    """
    return as_offsets(element, origin)


def as_offsets(element: ArrayLike, origin: Position | None, name: str = "element") -> Array:
    """Check an element and its origin, and return its offsets."""
    array = as_image(element, name)
    y, x = np.nonzero(array)
    if len(x) == 0:
        raise ValueError(f"{name} has no pixels: all its entries are 0. Set at least one to 1.")
    x0, y0 = (array.shape[1] // 2, array.shape[0] // 2) if origin is None else as_position(origin, "origin")
    return np.array([x - x0, y - y0]).T


def has_origin(offsets: Array) -> bool:
    """Tell whether (0, 0) is among the offsets."""
    return not offsets.any(axis=1).all()


def check_origin(offsets: Array, otherwise: str) -> None:
    """Refuse an element that lacks its origin, and say what would go wrong with it."""
    if not has_origin(offsets):
        raise ValueError(f"element must contain its origin, or {otherwise}. Set that pixel to 1, or choose an origin=.")


def row_runs(offsets: Array) -> list[tuple[int, int, int]]:
    """Split offsets in raster order into horizontal runs (length, x of the first pixel, y), the shortest first."""
    x, y = offsets.T
    breaks = np.flatnonzero((x[1:] != x[:-1] + 1) | (y[1:] != y[:-1])) + 1
    bounds = [0, *breaks.tolist(), len(x)]
    return sorted((stop - start, int(x[start]), int(y[start])) for start, stop in pairwise(bounds))


def _grid(radius: int) -> tuple[Array, Array]:
    steps = np.arange(-radius, radius + 1)
    return steps[None, :], steps[:, None]


def _draw(offsets: Array) -> Mask:
    """Return the smallest array that holds the offsets and has its origin in the very middle."""
    reach = abs(offsets).max(axis=0)
    element = np.zeros(2 * reach[::-1] + 1, bool)
    x, y = (offsets + reach).T
    element[y, x] = True
    return element
