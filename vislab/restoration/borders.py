"""Extend a photograph, so that it has no jump where the DFT joins its opposite borders."""

import numpy as np
import scipy

from vislab.arrays import Border, Floats


def make_periodic(image: Floats, psf: Floats, border: Border) -> Floats:
    """Return one period of an endless picture that has `image` at its top left, and `border` around it."""
    if border == "wrap":
        return image
    for axis in (0, 1):
        size = image.shape[axis]
        if border == "reflect":
            extension = np.flip(image, axis)
        else:
            # Ringing reaches several times as far as the blur does.
            gap = scipy.fft.next_fast_len(size + 8 * psf.shape[axis] + 32, real=True) - size
            last, first = image.take([-1], axis), image.take([0], axis)
            fade = (1 - np.cos(np.linspace(0, np.pi, gap))) / 2
            extension = last + (first - last) * np.moveaxis(fade.reshape(-1, *[1] * (image.ndim - 1)), 0, axis)
            if border == "zero":
                extension = np.zeros_like(extension)
        image = np.concatenate([image, extension], axis)
    return image
