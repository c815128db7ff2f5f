"""Undoing a lens or a slanted view in a whole image (chapters 6 and 7).

Both work backward: for each pixel of the result, find its position in the photo, and interpolate there.
"""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from vislab.arrays import Floats, Points, as_floats, as_number
from vislab.geometry.checks import as_quadrangle, as_shape, as_shaped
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
    center = as_shaped(principal_point, "principal_point", (2,))
    pixels = _pixel_positions(*image.shape[:2])
    reached = 4 * k * np.sum((pixels - center) ** 2, axis=1) <= 1  # With k > 0, the lens maps nothing farther out.
    sources = np.full_like(pixels, -1)
    if reached.any():
        sources[reached] = distort_points(pixels[reached], k, center)
    return _interpolate(image, sources).reshape(image.shape)


def rectify(image: ArrayLike, corners: ArrayLike, shape: tuple[int, int]) -> Floats:
    """Return a head-on view of a rectangle in a photo of shape (H, W) or (H, W, 3) (chapter 7).

    The (4, 2) `corners` become the top left, top right, bottom right and bottom left pixel of the result. Its `shape`
    is (height, width): give it the proportions of the real rectangle. Pixels that the photo does not cover are 0.

    >>> rectify([[0, 2, 9], [4, 6, 9]], [[0, 0], [1, 0], [1, 1], [0, 1]], (2, 3)).round(1)
    array([[0., 1., 2.], [4., 5., 6.]])
    """
    image = as_floats(image, color=True)
    height, width = as_shape(shape)
    frame = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * (width - 1, height - 1)
    sources = apply_homography(homography(frame, as_quadrangle(corners, "corners")), _pixel_positions(height, width))
    return _interpolate(image, sources).reshape(height, width, *image.shape[2:])


def _pixel_positions(height: int, width: int) -> Points:
    """Return the (x, y) of every pixel, in raster order."""
    return np.indices((height, width), dtype=float)[::-1].reshape(2, -1).T


def _interpolate(image: Floats, positions: Points) -> Floats:
    """Return the (N, channels) bilinear values at N positions. The image ends half a pixel beyond its last centers."""
    x, y = positions.T
    inside = (x >= -0.5) & (x <= image.shape[1] - 0.5) & (y >= -0.5) & (y <= image.shape[0] - 0.5)
    channels = np.moveaxis(np.atleast_3d(image), 2, 0)
    values = [scipy.ndimage.map_coordinates(channel, [y, x], order=1, mode="nearest") for channel in channels]
    return np.where(inside[:, None], np.stack(values, axis=1), 0.0)
