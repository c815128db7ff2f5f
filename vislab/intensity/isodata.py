"""Ridler and Calvard's threshold, or isodata: halfway between the means of the classes that it makes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Array, as_number
from vislab.intensity.classes import ThresholdCurve, class_sums, levels_to_split
from vislab.intensity.histograms import shift_and_scale


class IsodataStep(NamedTuple):
    """A `threshold`, and the means of the classes that it makes (chapter 8)."""

    threshold: float
    background_mean: float
    foreground_mean: float


def threshold_isodata(image: ArrayLike, *, start: float | None = None) -> float:
    """Return a threshold of an (H, W) image that lies halfway between the means of its classes (chapter 8).

    An image can have several such thresholds, and `start` decides which is found. It defaults to the image's mean.
    For an image of integers the threshold is rounded down, which leaves the classes as they are.

    >>> threshold_isodata([[0, 0, 0, 0, 2, 20]])
    10
    """
    *_, last = threshold_isodata_steps(image, start=start)
    return last.threshold


def threshold_isodata_steps(image: ArrayLike, *, start: float | None = None) -> Iterator[IsodataStep]:
    """Yield each threshold that `threshold_isodata` tries, with its class means. The last is the result (chapter 8).

    >>> [step.threshold for step in threshold_isodata_steps([[0, 0, 0, 0, 2, 20]], start=0)]
    [0, 5, 10]
    """
    levels, counts = levels_to_split(image)
    z, unit = shift_and_scale(levels)
    lowest = Fraction(levels[0].item())
    n0, n1 = class_sums(counts)
    sum0, sum1 = class_sums(counts * z)

    def mean(total: float, count: int) -> Fraction:  # Exact, so that a midpoint of 5 is never rounded down to 4.
        return lowest + Fraction(unit) * Fraction(total) / int(count)

    guess = mean((counts * z).sum(), counts.sum()) if start is None else _as_start(start, levels)
    tried = set()
    while (t := _round_down(guess, levels)) not in tried:
        tried.add(t)
        k = np.searchsorted(levels, t, side="right") - 1
        mean0, mean1 = mean(sum0[k], n0[k]), mean(sum1[k], n1[k])
        yield IsodataStep(t.item(), float(mean0), float(mean1))
        guess = (mean0 + mean1) / 2


def isodata_curve(image: ArrayLike) -> ThresholdCurve:
    """Return the midpoint of the class means for each threshold of an (H, W) image (chapter 8).

    That midpoint is isodata's next threshold, so the search can end wherever this curve meets the diagonal.

    >>> isodata_curve([[0, 2, 10]]).values
    array([3. , 5.5])
    """
    levels, counts = levels_to_split(image)
    z, unit = shift_and_scale(levels)
    n0, n1 = class_sums(counts)
    sum0, sum1 = class_sums(counts * z)
    return ThresholdCurve(levels[:-1], (float(levels[0]) / unit + (sum0 / n0 + sum1 / n1) / 2) * unit)


def _as_start(start: float, levels: Array) -> Fraction:
    number = as_number(start, "start")
    if not levels[0].item() <= number < levels[-1].item():
        raise ValueError(
            f"start must be at least {levels[0]} and below {levels[-1]}, the image's extremes, but it is {number:g}. "
            "That would leave one class empty."
        )
    return Fraction(number)


def _round_down(value: Fraction, levels: Array) -> Any:
    """Round `value` down to the dtype of `levels`, and keep it below the highest level."""
    dtype = levels.dtype.type
    if levels.dtype.kind != "f":
        return dtype(min(math.floor(value), int(levels[-1]) - 1))
    t = dtype(float(value))
    if Fraction(t.item()) > value or t >= levels[-1]:
        t = np.nextafter(t, levels[0])
    return t
