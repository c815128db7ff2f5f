"""Which pixels count as next to each other."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Position, as_image, as_position, check_choice

# The moves (dx, dy) in the order of Freeman's codes: counterclockwise on the screen, from the right.
DIRECTIONS: dict[int, tuple[Position, ...]] = {
    4: ((1, 0), (0, -1), (-1, 0), (0, 1)),
    8: ((1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1)),
}


def adjacent_pixels(image: ArrayLike, position: ArrayLike, adjacency: Literal[4, 8, "m"] = 8) -> list[Position]:
    """List the neighbors of the pixel at (x, y) that have its value, in an (H, W) or (H, W, 3) image (chapter 9).

    - `4`: those that share a side with it.
    - `8`: those that share a side or a corner.
    - `"m"`, mixed: as 8, but a corner counts only if no pixel of that value shares a side with both.

    >>> corner = [[1, 1], [0, 1]]
    >>> adjacent_pixels(corner, (0, 0), 8), adjacent_pixels(corner, (0, 0), "m")
    ([(1, 0), (1, 1)], [(1, 0)])
    """
    image = as_image(image, color=True)
    check_choice(adjacency, "adjacency", (4, 8, "m"))
    x, y = as_position(position, "position", inside=image.shape)
    around = neighbors((x, y), image.shape, 4 if adjacency == 4 else 8)
    same = [(u, v) for u, v in around if np.array_equal(image[v, u], image[y, x])]
    if adjacency == "m":
        return [(u, v) for u, v in same if u == x or v == y or ((u, y) not in same and (x, v) not in same)]
    return same


def neighbors(position: Position, shape: tuple[int, ...], connectivity: int) -> list[Position]:
    """List the positions around (x, y) that lie inside an image of this shape."""
    x, y = position
    return [
        (x + dx, y + dy) for dx, dy in DIRECTIONS[connectivity] if 0 <= x + dx < shape[1] and 0 <= y + dy < shape[0]
    ]
