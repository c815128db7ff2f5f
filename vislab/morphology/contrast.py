"""Stretching the gray values of the whole image, or of each pixel's neighborhood, to the range from 0 to 255."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Floats, Position, as_floats, as_image
from vislab.morphology.basic import dilate, erode
from vislab.morphology.elements import as_offsets, check_origin


def global_contrast(image: ArrayLike) -> Floats:
    """Stretch an (H, W) image so that its minimum becomes 0 and its maximum 255, as floats (chapter 5).

    A constant image gives zeros.

    >>> global_contrast([[10, 20, 60]]).tolist()
    [[0.0, 51.0, 255.0]]
    """
    image = as_floats(image)
    return _stretch(image, image.min(), image.max())


def local_contrast(image: ArrayLike, element: ArrayLike, *, origin: Position | None = None) -> Floats:
    """Stretch each pixel of an (H, W) image between its erosion, as 0, and its dilation, as 255 (chapter 5).

    The result is float, and 0 where the neighborhood is constant. The element must contain its origin.

    >>> local_contrast([[10, 11, 15, 15, 15]], [[1, 1, 1]]).tolist()
    [[0.0, 51.0, 255.0, 0.0, 0.0]]
    """
    image = as_image(image)
    check_origin(as_offsets(element, origin), "a pixel could lie outside its neighborhood's range")
    return _stretch(image, erode(image, element, origin=origin), dilate(image, element, origin=origin))


def _stretch(image: ArrayLike, low: ArrayLike, high: ArrayLike) -> Floats:
    above, span = np.subtract(image, low, dtype=float), np.subtract(high, low, dtype=float)
    return 255 * (above / np.where(span > 0, span, 1))
