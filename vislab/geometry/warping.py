"""Undoing a lens or a slanted view in a whole image (chapters 6 and 7).

Both work backward: for each pixel of the result, find its position in the photo, and interpolate there.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vislab.alignment.warping import interpolate
from vislab.arrays import Floats, Points, as_floats, as_number, as_pair, as_shape
from vislab.geometry.checks import as_quadrangle
from vislab.geometry.distortion import distort_points
from vislab.geometry.homographies import apply_homography, homography


def undistort_image(image: ArrayLike, k: float, principal_point: ArrayLike) -> Floats:
    """Return the image that a pinhole camera would have taken: `undistort_points` for every pixel (chapter 6).

    The image is (H, W) or (H, W, 3), and keeps its shape, and its scale at the principal point. So undoing barrel
    distortion pushes the rim out of the frame. Pixels that the photo does not cover are 0.

    >>> undistort_image([[0, 10, 20, 30, 40, 50]], -0.01, (0, 0)).round(1)
    array([[ 0. ,  9.9, 19.3, 27.7, 35.1, 41.4]])
    """
    image, k = as_floats(image, color=True), as_number(k, "k")
    center = as_pair(principal_point, "principal_point")
    pixels = _pixel_positions(*image.shape[:2])
    reached = 4 * k * np.sum((pixels - center) ** 2, axis=1) <= 1  # With k > 0, the lens maps nothing farther out.
    sources = np.full_like(pixels, -1)
    if reached.any():
        sources[reached] = distort_points(pixels[reached], k, center)
    return _values_at(image, sources).reshape(image.shape)


def rectify(image: ArrayLike, corners: ArrayLike, shape: tuple[int, int]) -> Floats:
    """Return a head-on view of a rectangle in a photo of shape (H, W) or (H, W, 3) (chapter 7).

    The (4, 2) `corners` become the top left, top right, bottom right and bottom left pixel of the result. Its `shape`
    is (height, width): give it the proportions of the real rectangle. Pixels that the photo does not cover are 0.

    >>> rectify([[0, 2, 9], [4, 6, 9]], [[0, 0], [1, 0], [1, 1], [0, 1]], (2, 3)).round(1)
    array([[0., 1., 2.], [4., 5., 6.]])
    """
    image = as_floats(image, color=True)
    height, width = as_shape(shape, at_least=2)
    frame = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * (width - 1, height - 1)
    sources = apply_homography(homography(frame, as_quadrangle(corners, "corners")), _pixel_positions(height, width))
    return _values_at(image, sources).reshape(height, width, *image.shape[2:])


def _pixel_positions(height: int, width: int) -> Points:
    """Return the (x, y) of every pixel, in raster order."""
    return np.indices((height, width), dtype=float)[::-1].reshape(2, -1).T


def _values_at(image: Floats, positions: Points) -> Floats:
    """Return the (N, channels) bilinear values at N positions. The image ends half a pixel beyond its last centers."""
    x, y = positions.T
    height, width = image.shape[:2]
    inside = (x >= -0.5) & (x <= width - 0.5) & (y >= -0.5) & (y <= height - 0.5)
    x, y = x.clip(0, width - 1), y.clip(0, height - 1)
    # With one more row and column, the last pixels have their four neighbors too.
    values = [interpolate(np.pad(channel, (0, 1)), x, y) for channel in np.moveaxis(np.atleast_3d(image), 2, 0)]
    return np.where(inside[:, None], np.stack(values, axis=1), 0.0)
