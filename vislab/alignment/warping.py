"""Resample an image through a transform, by bilinear interpolation."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vislab.alignment.transforms import as_matrix
from vislab.arrays import PAD_MODES, Border, Floats, Image, as_image, as_shape, check_choice
from vislab.filters.pieces import strips


def warp(
    image: ArrayLike, matrix: ArrayLike, *, shape: tuple[int, ...] | None = None, border: Border = "zero"
) -> Floats:
    """Return the picture whose pixel at p = (x, y) is `image` at the position `matrix` p (chapter 13).

    The 3×3 matrix says where each pixel of the result comes *from*, so `warp(moving, align(fixed, moving).matrix)`
    lies on `fixed`. To move a picture *by* a matrix, pass its inverse. A homography works too.

    Values between pixels are interpolated bilinearly, and `border` says what lies outside. The result is floats, gray
    or color as `image` is, with its height and width unless `shape` gives others.

    >>> warp([[0, 10, 20, 30]], [[1, 0, 0.5], [0, 1, 0], [0, 0, 1]])
    array([[ 5., 15., 25., 15.]])
    """
    pixels, matrix = as_image(image, color=True), as_matrix(matrix, "matrix")
    height, width = pixels.shape[:2] if shape is None else as_shape(shape)
    check_choice(border, "border", PAD_MODES)
    if not matrix[2].any():
        raise ValueError("matrix has a last row of zeros, which sends every pixel to infinity. Make that row 0, 0, 1.")
    # With a rim of one pixel before and two after, every folded position has its four neighbors.
    channels = [np.pad(plane, (1, 2), mode=PAD_MODES[border]) for plane in np.moveaxis(np.atleast_3d(pixels), 2, 0)]
    result = np.empty((height, width, len(channels)))
    for rows in strips(result.shape):
        x, y = transform(matrix, np.arange(width), np.arange(height)[rows, None])
        x, y = _fold(x, pixels.shape[1], border) + 1, _fold(y, pixels.shape[0], border) + 1
        for k, channel in enumerate(channels):
            result[rows, :, k] = interpolate(channel, x, y)
    return result.reshape(height, width, *pixels.shape[2:])


def transform(matrix: Floats, x: np.ndarray, y: np.ndarray) -> tuple[Floats, Floats]:
    """Return where `matrix` takes the positions (x, y), whose arrays are broadcast together."""
    u, v = (a * x + (b * y + c) for a, b, c in matrix[:2])
    if matrix[2].tolist() == [0, 0, 1]:
        return u, v
    w = matrix[2, 0] * x + (matrix[2, 1] * y + matrix[2, 2])
    w[w == 0] = 1e-30 * np.abs(matrix).max()  # The horizon is very far outside.
    return u / w, v / w


def interpolate(image: Image, x: Floats, y: Floats) -> Floats:
    """Blend the four pixels of a gray image around each position, for 0 ≤ x < W - 1 and 0 ≤ y < H - 1."""
    width, flat = image.shape[1], image.ravel()
    left, top = np.floor(x), np.floor(y)
    index = (top * width + left).astype(np.intp)
    # In the flattened image, the pixel to the right is 1 further on, and the pixel below is a whole row further.
    a, b, c, d = (flat[step:].take(index).astype(np.float64, copy=False) for step in (0, 1, width, width + 1))
    across = x - left
    upper, lower = a + across * (b - a), c + across * (d - c)
    return upper + (y - top) * (lower - upper)


def _fold(x: Floats, size: int, border: Border) -> Floats:
    """Move each position to one between -1 and `size` where the extended image has the same value."""
    if border == "wrap":
        x = x - size * np.floor(x / size)
    elif border == "reflect":
        x = np.abs(x + 0.5 - 2 * size * np.rint((x + 0.5) / (2 * size))) - 0.5
    return x.clip(-1, size)
