"""Edges and small details as differences between an image and its erosion, dilation, opening or closing.

Two linear edge detectors stand beside them, to compare with.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Floats, Image, Position, as_floats, as_image
from vislab.morphology.basic import closing, dilate, erode, opening
from vislab.morphology.elements import as_offsets, check_origin


def white_top_hat(
    image: ArrayLike, element: ArrayLike, *, origin: Position | None = None, heights: ArrayLike | None = None
) -> Image:
    """Return the bright details that `element` does not fit into: the image minus its opening (chapter 5).

    The arguments are as for `erode`. The result has shape (H, W) and is never negative. Bool and unsigned images keep
    their dtype, and the others widen to 64 bits.

    >>> white_top_hat([[2, 2, 9, 3, 3]], [[1, 1, 1]])
    array([[0, 0, 6, 0, 0]])
    """
    return _difference(as_image(image), opening(image, element, origin=origin, heights=heights))


def black_top_hat(
    image: ArrayLike, element: ArrayLike, *, origin: Position | None = None, heights: ArrayLike | None = None
) -> Image:
    """Return the dark details that `element` does not fit into: the closing minus the image (chapter 5).

    The arguments and the (H, W) result are as for `white_top_hat`.

    >>> black_top_hat([[8, 8, 1, 7, 7]], [[1, 1, 1]])
    array([[0, 0, 6, 0, 0]])
    """
    return _difference(closing(image, element, origin=origin, heights=heights), as_image(image))


def morphological_edge(image: ArrayLike, element: ArrayLike, *, origin: Position | None = None) -> Image:
    """Return the bright side of each edge: the binary or gray image minus its erosion (chapter 5).

    The element must contain its origin, and the outside is ignored. The (H, W) result is as for `white_top_hat`.

    >>> morphological_edge([[1, 1, 5, 5]], [[1, 1, 1]])
    array([[0, 0, 4, 0]])
    """
    check_origin(as_offsets(element, origin), "the erosion could be brighter than the image")
    return _difference(as_image(image), erode(image, element, origin=origin))


def morphological_gradient(image: ArrayLike, element: ArrayLike, *, origin: Position | None = None) -> Image:
    """Return both sides of each edge: the dilation minus the erosion of a binary or gray image (chapter 5).

    The element must contain its origin, and the outside is ignored. The (H, W) result is as for `white_top_hat`.

    >>> morphological_gradient([[1, 1, 5, 5]], [[1, 1, 1]])
    array([[0, 4, 4, 0]])
    """
    check_origin(as_offsets(element, origin), "the erosion could be brighter than the dilation")
    return _difference(dilate(image, element, origin=origin), erode(image, element, origin=origin))


def roberts(image: ArrayLike) -> Floats:
    """Return Roberts's edge strength: the length of the two diagonal differences in each 2×2 block (chapter 5).

    Each pixel of the (H, W) result is the top left of its block. The border is reflected.

    >>> roberts([[0, 3], [0, 4]]).tolist()
    [[5.0, 1.4142135623730951], [5.656854249492381, 0.0]]
    """
    f = np.pad(as_floats(image), ((0, 1), (0, 1)), "symmetric")
    return np.hypot(f[1:, 1:] - f[:-1, :-1], f[1:, :-1] - f[:-1, 1:])


def sobel(image: ArrayLike) -> Floats:
    """Return Sobel's edge strength: the length of the differences [-1, 0, 1], smoothed across by [1, 2, 1] (chapter 5).

    The (H, W) result is not scaled, so a step of 1 gives 4. The border is reflected.

    >>> sobel([[0, 0, 1, 1]]).tolist()
    [[0.0, 4.0, 4.0, 0.0]]
    """
    f = np.pad(as_floats(image), 1, "symmetric")
    dx, dy = f[:, 2:] - f[:, :-2], f[2:] - f[:-2]
    return np.hypot(dx[:-2] + 2 * dx[1:-1] + dx[2:], dy[:, :-2] + 2 * dy[:, 1:-1] + dy[:, 2:])


def _difference(larger: Image, smaller: Image) -> Image:
    """Return larger - smaller, in a dtype that holds it. For masks, that is the difference of the sets."""
    kind = np.result_type(larger, smaller).kind
    if kind == "b":
        return larger & ~smaller
    if kind == "u":
        return larger - smaller
    if kind == "f":
        return np.subtract(larger, smaller, dtype=np.float64)
    difference = np.subtract(larger, smaller, dtype=np.int64)
    return difference if difference.min() >= 0 else difference.view(np.uint64)  # It needed the sign bit too.
