"""Filling the inside of a curve: the conditional dilation of one pixel, with the curve's complement as the mask."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Mask, Position, as_mask, as_position, check_choice
from vislab.morphology.conditional import conditional_dilation_steps
from vislab.morphology.elements import box, cross, element_offsets


class Filling(NamedTuple):
    """The result of `fill_region` (chapter 4).

    - `region`: the curve and the filled pixels, an (H, W) mask
    - `iterations`: the number of dilations, including the last one, which shows that nothing changes any more
    """

    region: Mask
    iterations: int


def fill_region(curve: ArrayLike, point: Position, connectivity: int = 4) -> Filling:
    """Fill the background of an (H, W) binary image outward from `point`, an (x, y), up to the curve (chapter 4).

    `connectivity` is that of the filling: 4 dilates by the cross, and 8 by the box, which leaks through the diagonal
    steps of a thin curve. Returns a `Filling`, with one iteration for each image of `fill_region_steps`.

    >>> region, iterations = fill_region([[1, 0, 0, 0, 1, 0]], (1, 0))
    >>> region.astype(int), iterations
    (array([[1, 1, 1, 1, 1, 0]]), 3)
    """
    curve, (x, y), element = _checked(curve, point, connectivity)
    # Only the pixels that the last dilation added can add others, so it is enough to dilate that front.
    free = np.pad(~curve, 1).ravel()
    stride = curve.shape[1] + 2
    steps = [step for step in element_offsets(element) @ (1, stride) if step]
    front, iterations = np.array([(y + 1) * stride + x + 1]), 0
    free[front] = False
    while len(front):
        added = []
        for step in steps:
            neighbors = front + step
            added.append(neighbors[free[neighbors]])
            free[added[-1]] = False
        front, iterations = np.concatenate(added), iterations + 1
    return Filling(~free.reshape(-1, stride)[1:-1, 1:-1], iterations)


def fill_region_steps(curve: ArrayLike, point: Position, connectivity: int = 4) -> Iterator[Mask]:
    """Yield the (H, W) curve with the pixels that `fill_region` has filled so far, at first only `point` (chapter 4).

    >>> [step.astype(int).tolist() for step in fill_region_steps([[1, 0, 0, 1, 0]], (1, 0))]
    [[[1, 1, 0, 1, 0]], [[1, 1, 1, 1, 0]]]
    """
    curve, (x, y), element = _checked(curve, point, connectivity)
    seed = np.zeros(curve.shape, bool)
    seed[y, x] = True
    for inside in conditional_dilation_steps(seed, element, ~curve):
        yield inside | curve


def _checked(curve: ArrayLike, point: Position, connectivity: int) -> tuple[Mask, Position, Mask]:
    curve = as_mask(curve, "curve")
    x, y = as_position(point, "point", inside=curve.shape)
    check_choice(connectivity, "connectivity", (4, 8))
    if curve[y, x]:
        raise ValueError(f"point {x, y} lies on the curve. Choose a background pixel inside it, as (x, y).")
    return curve, (x, y), cross() if connectivity == 4 else box()
