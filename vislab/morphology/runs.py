"""An image as a list of runs: stretches of one non-zero value in a row. Most images have far fewer runs than pixels."""

import numpy as np

from vislab.arrays import Array, Image

BATCH = 1 << 14  # The arrays for this many runs stay in the processor's cache.


class Runs:
    """The runs of an image, numbered in raster order.

    Positions count along `flat`: the image in a frame of zeros, read row after row. The frame keeps the runs of two
    rows apart, and gives every pixel all its neighbors. The pixel below position p is p + `stride`. Run i covers
    the positions from `starts[i]` up to, but not including, `stops[i]`.
    """

    def __init__(self, image: Image) -> None:
        self.shape = image.shape
        self.stride = image.shape[1] + 1  # One column of zeros is both the left and the right side of the frame.
        self.flat = self.frame(image)
        changes = np.zeros(len(self.flat), bool)
        np.not_equal(self.flat[1:], self.flat[:-1], out=changes[1:])
        bounds = np.flatnonzero(changes)
        if image.dtype == bool:
            self.starts, self.stops = bounds[::2], bounds[1::2]
        else:
            nonzero = np.flatnonzero(self.flat[bounds])
            self.starts, self.stops = bounds[nonzero], bounds[nonzero + 1]
        np.logical_and(changes, self.flat, out=changes)
        self._start_bits = np.packbits(changes, bitorder="little").view("<u8")
        counts = np.bitwise_count(self._start_bits)
        self._last_run = np.cumsum(counts, dtype=np.intp) - 1

    def __len__(self) -> int:
        return len(self.starts)

    def frame(self, image: Image) -> Array:
        """Return an image of the same shape laid out like `flat`, whose length is a multiple of 64."""
        size = (self.shape[0] + 2) * self.stride
        flat = np.zeros(size + -size % 64, image.dtype)
        flat[:size].reshape(-1, self.stride)[1:-1, 1:] = image
        return flat

    def index_at(self, positions: Array) -> Array:
        """Return the number of the last run that starts at or before each position.

        This equals np.searchsorted(starts, positions, "right") - 1, without a search. Each start is one bit in a word
        of 64: take the last run of the position's word, and go back one for each bit beyond the position.
        """
        word, bit = positions >> 6, (positions & 63).astype(np.uint64)
        return self._last_run[word] - np.bitwise_count(self._start_bits[word] >> bit >> 1)

    def paint(self, values: Array) -> Image:
        """Return the image in which run i has `values[i]`, and all else is 0."""
        size = self.shape[0] * self.shape[1]
        if 16 * len(self) < size:
            bounds = np.empty(2 * len(self) + 2, np.intp)  # Gaps and runs take turns.
            bounds[0], bounds[-1] = 0, size
            bounds[1:-1:2], bounds[2:-1:2] = self._unframed(slice(None))
            colors = np.zeros(2 * len(self) + 1, values.dtype)
            colors[1::2] = values
            return np.repeat(colors, np.diff(bounds)).reshape(self.shape)
        # Many short runs are quicker to switch on and off in a running exclusive or, as v ^ v is 0.
        switches = np.zeros(size + 1, values.dtype)
        for first in range(0, len(self), BATCH):
            batch = slice(first, first + BATCH)
            starts, stops = self._unframed(batch)
            switches[starts] ^= values[batch]
            switches[stops] ^= values[batch]
        return np.bitwise_xor.accumulate(switches, out=switches)[:size].reshape(self.shape)

    def _unframed(self, batch: slice) -> tuple[Array, Array]:
        """Return the starts and stops of some runs as positions in the image without its frame."""
        frame_before = self.starts[batch] // self.stride + self.stride
        return self.starts[batch] - frame_before, self.stops[batch] - frame_before
