"""Extend a photograph, so that it has no jump where the DFT joins its opposite borders."""

from __future__ import annotations

import numpy as np
import scipy

from vislab.arrays import PAD_MODES, BorderOrIgnore, Floats
from vislab.filters.fourier import filter_periodic
from vislab.filters.pieces import by_channel

BORDERS = (*PAD_MODES, "ignore")
STEPS = 12  # Of conjugate gradients. Further steps hardly change the restored picture.


def make_periodic(image: Floats, psf: Floats, border: BorderOrIgnore) -> Floats:
    """Return one period of an endless picture that has `image` at its top left, and `border` around it.

    For `"ignore"` it is only a first guess, the same as for `"replicate"`, which `fit_outside` improves.
    """
    if border == "wrap":
        return image
    for axis in (0, 1):
        rows = image.swapaxes(0, axis)
        # Ringing reaches several times as far as the blur does.
        gap = scipy.fft.next_fast_len(len(rows) + 8 * psf.shape[axis] + 32, real=True) - len(rows)
        if border == "reflect":
            extension = rows[::-1]
        elif border == "zero":
            extension = np.zeros((gap, *rows.shape[1:]))
        else:
            fade = (1 - np.cos(np.linspace(0, np.pi, gap))) / 2
            extension = rows[-1] + np.multiply.outer(fade, rows[0] - rows[-1])
        image = np.concatenate([image, extension.swapaxes(0, axis)], axis)
    return image


def fit_outside(periodic: Floats, shape: tuple[int, ...], unexplained: Floats) -> Floats:
    """Give the pixels outside the image of `shape` the values that the restoration explains best.

    Restoring and blurring again leaves the share `unexplained` of each frequency; call that filter L. The least cost
    of restoring w is then w · L w. It is lowest where L w = 0 outside the image, so that no invented pixel pulls on
    the result. That is a linear system for those pixels, and conjugate gradients solve it by filtering alone.
    """
    outside = np.ones(periodic.shape[:2], dtype=bool)
    outside[: shape[0], : shape[1]] = False

    def on_outside(factors: Floats) -> scipy.sparse.linalg.LinearOperator:
        def apply(values: Floats) -> Floats:
            picture = np.zeros(outside.shape)
            picture[outside] = values
            return filter_periodic(picture, factors)[outside]

        return scipy.sparse.linalg.LinearOperator((int(outside.sum()),) * 2, apply, dtype=np.float64)

    L, rough_inverse = on_outside(unexplained), on_outside(1 / (unexplained + 0.01))

    def fit(channel: Floats) -> Floats:
        pull, round_off = filter_periodic(channel, unexplained)[outside], 1e-10 * np.linalg.norm(channel)
        fitted = channel.copy()
        fitted[outside] -= scipy.sparse.linalg.cg(L, pull, M=rough_inverse, maxiter=STEPS, atol=round_off)[0]
        return fitted

    return by_channel(fit, periodic)
