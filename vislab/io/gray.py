"""From color to gray."""

from __future__ import annotations

from numpy.typing import ArrayLike

from vislab.arrays import Floats, as_floats


def to_gray(image: ArrayLike) -> Floats:
    """Return the brightness 0.299 R + 0.587 G + 0.114 B of each pixel (chapter 2).

    `image` is (H, W, 3), or (H, W) if it is gray already. The result is a new (H, W) array of floats on the input's
    scale: 255 stays 255. The weights are those of ITU-R BT.601, which JPEG, Pillow and OpenCV use too.

    >>> to_gray([[[255, 255, 255], [100, 0, 0]]]).round(1)
    array([[255. ,  29.9]])
    """
    image = as_floats(image, color=True)
    return image.copy() if image.ndim == 2 else brightness(image)


def brightness(image: Floats) -> Floats:
    """Return 0.299 R + 0.587 G + 0.114 B."""
    red, green, blue = image[..., 0], image[..., 1], image[..., 2]
    # The same sum, because the weights add up to 1. In this form, rounding cannot move a pixel that is gray already.
    return green + (0.299 * red - 0.299 * green) + (0.114 * blue - 0.114 * green)
