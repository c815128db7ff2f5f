"""Apply a function for gray images to each channel of a color image."""

from collections.abc import Callable

import numpy as np

from vislab.arrays import Floats, Image


def by_channel(function: Callable[[Image], Floats], image: Image) -> Floats:
    """Return `function(image)` for a gray image, and the stack of its results on the channels of a color one."""
    if image.ndim == 2:
        return function(image)
    return np.stack([function(image[..., channel]) for channel in range(image.shape[2])], axis=-1)
