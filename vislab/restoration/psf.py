"""Point spread functions: the picture that a blur makes of one bright point.

Each has odd sides, sums to 1, and is symmetric about its middle pixel, so it blurs without shifting.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Floats, as_floats, as_number
from vislab.filters.gaussian import gaussian_kernel, kernel_offsets

LANES = 16  # A streak is drawn as this many parallel lines.


def gaussian_psf(sigma: float) -> Floats:
    """Return the blur of turbulent air or a soft lens: `gaussian_kernel(sigma)` (chapter 3).

    >>> gaussian_psf(2).shape
    (17, 17)
    """
    return gaussian_kernel(sigma)


def defocus_psf(radius: float) -> Floats:
    """Return the blur of a lens that is out of focus: a disk of `radius` pixels (chapter 3).

    Each weight is the share of the disk that falls on that pixel, so the radius need not be whole.

    >>> defocus_psf(1).round(2)
    array([[0.03, 0.15, 0.03],
           [0.15, 0.32, 0.15],
           [0.03, 0.15, 0.03]])
    """
    radius = max(as_number(radius, "radius", at_least=0), 0.5)  # Any smaller disk also lies within one pixel.
    centers = kernel_offsets(radius + 0.5, "radius")
    sides = np.clip(np.append(centers - 0.5, centers[-1] + 0.5) / radius, -1, 1)
    areas = _disk_area(sides, sides[:, None])
    return _tidy(np.diff(np.diff(areas, axis=0), axis=1))


def motion_psf(length: float, angle: float = 0) -> Floats:
    """Return the blur of a steady, straight motion: a streak `length` pixels long and one wide (chapter 3).

    `angle` is in radians, from +x toward +y. Each weight is the share of the streak that falls on that pixel, so the
    length need not be whole.

    >>> motion_psf(4)
    array([[0.125, 0.25 , 0.25 , 0.25 , 0.125]])
    """
    half = max(as_number(length, "length", at_least=0) / 2, 1e-6)
    angle = as_number(angle, "angle")
    c, s = math.cos(angle), math.sin(angle)
    x, y = kernel_offsets(half * abs(c) + 1, "length"), kernel_offsets(half * abs(s) + 1, "length")[:, None]
    weights = np.zeros((len(y), len(x)))
    for lane in (np.arange(LANES) + 0.5) / LANES - 0.5:
        # A point moves along t (c, s) + lane (-s, c). It is on a pixel while it is in both its column and its row.
        enters_column, leaves_column = _passage(x + lane * s, c, half)
        enters_row, leaves_row = _passage(y - lane * c, s, half)
        weights += np.maximum(np.minimum(leaves_column, leaves_row) - np.maximum(enters_column, enters_row), 0)
    return _tidy(weights)


def as_psf(value: ArrayLike) -> Floats:
    """Return `value` as a 2-D kernel of floats that lets something through."""
    psf = as_floats(value, "psf")
    if not psf.any():
        raise ValueError("psf is 0 everywhere, so it erases any image. Its weights should sum to 1.")
    return psf


def _disk_area(x: Floats, y: Floats) -> Floats:
    """Return the signed area of the unit disk within the rectangle from (0, 0) to (x, y)."""

    def under_arc(t: Floats) -> Floats:
        return (t * np.sqrt((1 - t) * (1 + t)) + np.arcsin(t)) / 2

    full = np.minimum(np.abs(x), np.sqrt(1 - y**2))  # Up to here, the rectangle's whole height is inside the disk.
    return np.sign(x * y) * (full * np.abs(y) + under_arc(np.abs(x)) - under_arc(full))


def _passage(position: Floats, speed: float, half: float) -> tuple[Floats, Floats]:
    """Return the first and last t, within ±half, at which `speed * t` is within half a pixel of `position`."""
    speed = math.copysign(max(abs(speed), 1e-100), speed)
    middle, reach = position / speed, 0.5 / abs(speed)
    return np.maximum(middle - reach, -half), np.minimum(middle + reach, half)


def _tidy(weights: Floats) -> Floats:
    """Clear the round-off from symmetric weights, cut off empty rows and columns, and scale the sum to 1."""
    weights = weights + weights[::-1, ::-1]
    weights[weights < 1e-9 * weights.max()] = 0
    weights = weights[np.ix_(weights.any(axis=1), weights.any(axis=0))]
    return weights / weights.sum()
