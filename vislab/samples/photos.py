"""Photographs that come with scikit-image: they need no download, and are free to publish."""

from __future__ import annotations

import numpy as np

from vislab.arrays import Image, check_choice

PHOTOS = (
    *("astronaut", "brick", "camera", "cell", "chelsea", "clock", "coffee", "coins", "grass", "gravel", "horse"),
    *("hubble_deep_field", "immunohistochemistry", "microaneurysms", "retina", "rocket", "text"),
)


def photo(name: str, *, gray: bool = False) -> Image:
    """Return one of the `PHOTOS` as uint8, in color if it has color and `gray` is not asked for.

    The horse is a silhouette, and comes as a mask that is True on the horse.

    >>> photo("camera").shape, photo("coffee").shape, photo("coffee", gray=True).shape
    ((512, 512), (400, 600, 3), (400, 600))
    """
    from skimage import data

    check_choice(name, "name", PHOTOS)
    image = np.array(getattr(data, name)())
    if name == "horse":
        return ~image
    if gray:
        from vislab.io import to_gray

        return np.rint(to_gray(image)).astype(np.uint8)
    return image
