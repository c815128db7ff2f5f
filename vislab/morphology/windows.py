"""The minimum or maximum over a sliding window of any shape: the engine of erosion and dilation.

The image is padded and then read as one long row. A shift by (x, y) is then a slice that starts y * stride + x further
on, and each NumPy call runs over one unbroken piece of memory.
"""

from typing import Any

import numpy as np

from vislab.arrays import PAD_MODES, Array, Floats, Image
from vislab.morphology.elements import row_runs

STRIP_BYTES = 1 << 18  # A few arrays of this size stay in the processor's cache from one pass to the next.


def slide(pick: np.ufunc, image: Image, offsets: Array, border: str, outside: Any) -> Image:
    """Return, for each pixel p, the `pick` (np.minimum or np.maximum) of image[p + a] over the offsets a.

    The offsets come in raster order. `outside` is the value beyond the edge when `border` is "ignore".
    """
    padded, offsets = _pad_for(image, offsets, border, outside)
    height, width = image.shape
    stride, extra_rows = padded.shape[1], len(padded) - height
    runs = [(length, y * stride + x) for length, x, y in row_runs(offsets)]
    rows = min(height, max(STRIP_BYTES // (stride * image.itemsize), 2 * extra_rows, 1))
    strip = np.empty((rows, stride), image.dtype)
    result = np.empty(image.shape, image.dtype)
    for top in range(0, height, rows):
        count = min(rows, height - top)
        source = padded[top : top + count + extra_rows].ravel()
        _pick_over_runs(pick, source, runs, out=strip.ravel()[: (count - 1) * stride + width])
        result[top : top + count] = strip[:count, :width]
    return result


def slide_with_heights(
    pick: np.ufunc, image: Floats, offsets: Array, heights: Floats, border: str, outside: float
) -> Floats:
    """Return the `pick` of image[p + a] + height of a over the offsets a, one offset at a time."""
    padded, offsets = _pad_for(image, offsets, border, outside)
    result = np.full(image.shape, outside)
    for (x, y), height in zip(offsets, heights, strict=True):
        pick(result, padded[y : y + image.shape[0], x : x + image.shape[1]] + height, out=result)
    return result


def _pick_over_runs(pick: np.ufunc, source: Array, runs: list[tuple[int, int]], out: Array) -> None:
    """Set out[i] to the `pick` of source[i + start : i + start + length] over the runs, which come shortest first.

    The minimum over a union is the minimum of the parts' minima, and the parts may overlap. So two windows of n pixels
    make one of up to 2n in a single pass, and the whole element takes one more pass for each run, not for each pixel.
    """
    window, covered = source, 1  # window[i] is the pick of source[i : i + covered].
    so_far = None
    for length, start in runs:
        while covered < length:
            step = min(covered, length - covered)
            window, covered = pick(window[:-step], window[step:]), covered + step
        part = window[start : start + len(out)]
        so_far = part if so_far is None else pick(so_far, part, out=out)
    if len(runs) == 1:
        out[:] = so_far


def _pad_for(image: Image, offsets: Array, border: str, outside: Any) -> tuple[Image, Array]:
    """Pad the image as far as the offsets reach, and return it with the offsets counted from its corner."""
    x, y = offsets.T
    left, right, top, bottom = (max(int(reach), 0) for reach in (-x.min(), x.max(), -y.min(), y.max()))
    height, width = image.shape
    if border in ("ignore", "zero"):
        padded = np.full(
            (top + height + bottom, left + width + right), outside if border == "ignore" else 0, image.dtype
        )
        padded[top : top + height, left : left + width] = image
    else:
        padded = np.ascontiguousarray(np.pad(image, ((top, bottom), (left, right)), PAD_MODES[border]))
    return padded, offsets + np.array([left, top])
