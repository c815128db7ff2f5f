"""Paths of pixels: their chain codes, their length, and the area that they enclose."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Array, as_array, as_points, as_position, check_choice
from vislab.regions.adjacency import DIRECTIONS

LengthMethod = Literal["freeman", "pythagorean", "kimura"]
_BLEND = {"freeman": 0.0, "pythagorean": 1.0, "kimura": 0.5}


def chain_code(path: ArrayLike, connectivity: int = 8, *, closed: bool = False) -> Array:
    """Return the Freeman code of each move along an (N, 2) path of neighboring pixels (chapter 9).

    Code 0 is a move to the right, and the codes count counterclockwise on the screen: up is 2 among 8 directions and 1
    among 4. `closed` adds the move from the last pixel back to the first, as a boundary needs.

    >>> chain_code([(0, 0), (0, 1), (1, 1)], closed=True)
    array([6, 0, 3])
    """
    points = as_points(path, "path")
    check_choice(connectivity, "connectivity", (4, 8))
    if closed and len(points) > 1 and (points[0] != points[-1]).any():
        points = np.vstack([points, points[0]])
    matches = (np.diff(points, axis=0)[:, None] == DIRECTIONS[connectivity]).all(axis=2)
    if not matches.any(axis=1).all():
        k = matches.any(axis=1).argmin()
        raise ValueError(
            f"path must move from each pixel to one of its {connectivity} neighbors, but it goes from "
            f"{points[k].tolist()} to {points[k + 1].tolist()}. List every pixel on the way, once for each visit."
        )
    return matches.argmax(axis=1)


def chain_path(codes: ArrayLike, start: ArrayLike = (0, 0), connectivity: int = 8) -> Array:
    """Follow N Freeman codes from the pixel `start`, and return the (N + 1, 2) path: undo `chain_code` (chapter 9).

    >>> chain_path([6, 0], start=(5, 5)).tolist()
    [[5, 5], [5, 6], [6, 6]]
    """
    codes = as_array(codes, "codes", allow_empty=True)
    check_choice(connectivity, "connectivity", (4, 8))
    if codes.ndim != 1 or not np.isin(codes, range(int(connectivity))).all():
        raise ValueError(f"codes must be a flat list of whole numbers from 0 to {connectivity - 1}.")
    first = as_position(start, "start")
    return np.cumsum(np.vstack([first, np.array(DIRECTIONS[connectivity])[codes.astype(int)]]), axis=0)


def path_length(path: ArrayLike, method: LengthMethod = "kimura", *, closed: bool = False) -> float:
    """Estimate the length of the curve behind an (N, 2) path of neighboring pixels (chapter 9).

    With s straight moves and d diagonal ones:

    - `"freeman"` is s + √2 d, the length of the staircase itself, which is too long for most lines.
    - `"pythagorean"` is √(d² + (d + s)²), which is right for a line and too short for a curve.
    - `"kimura"` is √(d² + (d + s/2)²) + s/2, the compromise of Kimura, Kikuchi and Yamasaki.

    `closed` adds the move from the last pixel back to the first.

    >>> path_length([(0, 0), (1, 0), (2, 1), (3, 2), (4, 3)], "pythagorean")
    5.0
    """
    check_choice(method, "method", _BLEND)
    codes = chain_code(path, closed=closed)
    diagonal = np.count_nonzero(codes % 2)
    return float(length_of_moves(len(codes) - diagonal, diagonal, method))


def length_of_moves(straight: ArrayLike, diagonal: ArrayLike, method: LengthMethod) -> Array:
    """The three estimates are one formula: they differ in the share of the straight moves that goes under the root."""
    blended = _BLEND[method] * np.asarray(straight)
    return np.hypot(diagonal, np.add(diagonal, blended)) + np.subtract(straight, blended)


def polygon_area(points: ArrayLike) -> float:
    """Return the area inside the polygon through (N, 2) points, by the shoelace formula (chapter 10).

    The points may go either way around, but the outline must not cross itself. A traced boundary runs through pixel
    centers, so it encloses less than the region's count of pixels.

    >>> polygon_area([(0, 0), (4, 0), (4, 3)])
    6.0
    """
    points = as_points(points)
    x, y = (points - points[0]).T  # Far from the origin, the products would be large and nearly cancel.
    return float(abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2)
