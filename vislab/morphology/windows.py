"""The minimum or maximum over a sliding window of any shape: the engine of erosion and dilation.

The image is padded and then read as one long row. A shift by (x, y) is then a slice that starts y * stride + x further
on, and each NumPy call runs over one unbroken piece of memory.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from vislab.arrays import PAD_MODES, Array, Floats, Image
from vislab.morphology.elements import row_runs

STRIP_BYTES = 1 << 17  # A few arrays of this size stay in the processor's cache from one pass to the next.


def slide(pick: np.ufunc, image: Image, offsets: Array, border: str, outside: Any) -> Image:
    """Return, for each pixel p, the `pick` (np.minimum or np.maximum) of image[p + a] over the offsets a.

    The offsets come in raster order. `outside` is the value beyond the edge when `border` is "ignore".
    """
    width = image.shape[1]
    runs = row_runs(offsets)
    margins = left, right, above, _ = _margins(runs)
    stride = left + width + right
    spans = [(length, (above + y) * stride + left + x) for length, x, y in runs]
    result = np.empty(image.shape, image.dtype)
    for rows, padded in _padded_strips(image, margins, border, outside):
        strip = np.empty((len(result[rows]), stride), image.dtype)
        _pick_over_runs(pick, padded.ravel(), spans, out=strip.ravel()[: strip.size - left - right])
        result[rows] = strip[:, :width]
    return result


def slide_with_heights(
    pick: np.ufunc, image: Floats, offsets: Array, heights: Floats, border: str, outside: float
) -> Floats:
    """Return the `pick` of image[p + a] + height of a over the offsets a, one offset at a time."""
    margins = left, _, above, _ = _margins(row_runs(offsets))
    result = np.full(image.shape, outside)
    for rows, padded in _padded_strips(image, margins, border, outside):
        strip = result[rows]
        for (x, y), height in zip(offsets + np.array([left, above]), heights, strict=True):
            pick(strip, padded[y : y + strip.shape[0], x : x + strip.shape[1]] + height, out=strip)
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


def _margins(runs: list[tuple[int, int, int]]) -> tuple[int, int, int, int]:
    """Return how far the runs reach to the left, to the right, up and down."""
    reaches = [(-x, x + length - 1, -y, y) for length, x, y in runs]
    left, right, above, below = (max(0, *reach) for reach in zip(*reaches, strict=True))
    return left, right, above, below


def _padded_strips(
    image: Image, margins: tuple[int, int, int, int], border: str, outside: Any
) -> Iterator[tuple[slice, Image]]:
    """Cut the image into strips, and yield the rows of each with its pixels and their margins."""
    left, right, above, below = margins
    height, width = image.shape
    stride = left + width + right
    count = min(height, max(STRIP_BYTES // (stride * image.itemsize), 4 * (above + below), 1))
    if border not in ("ignore", "zero"):
        padded = np.pad(image, ((above, below), (left, right)), PAD_MODES[border])
        for top in range(0, height, count):
            yield slice(top, top + count), padded[top : top + above + count + below]
        return
    # A constant margin needs no padded copy of the whole image: one buffer serves all strips.
    value = outside if border == "ignore" else 0
    padded = np.full((above + count + below, stride), value, image.dtype)
    for top in range(0, height, count):
        source, first = image[max(top - above, 0) : top + count + below], max(above - top, 0)
        padded[first : first + len(source), left : left + width] = source
        padded[first + len(source) :] = value
        yield slice(top, top + count), padded[: above + min(count, height - top) + below]
