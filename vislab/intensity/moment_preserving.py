"""The moment-preserving threshold, from W. Tsai's "Moment-preserving thresholding: a new approach"."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vislab.intensity.classes import ThresholdCurve, best_threshold, levels_to_split
from vislab.intensity.histograms import Histogram, shift_and_scale


class TwoLevels(NamedTuple):
    """A histogram with a `share` of its pixels at the level `low`, and the rest at `high` (chapter 8)."""

    low: float
    high: float
    share: float


def threshold_moments(image: ArrayLike) -> float:
    """Return the threshold of an (H, W) image whose background share is nearest to `preserve_moments`' (chapter 8).

    >>> threshold_moments([[1, 2, 3, 8, 9]])
    3
    """
    thresholds, misses = moments_curve(image)
    return best_threshold(thresholds, -misses)


def moments_curve(image: ArrayLike) -> ThresholdCurve:
    """Return how far each threshold of an (H, W) image misses the share that preserves the moments (chapter 8).

    >>> moments_curve([[0, 1, 3, 4]]).values.round(2)
    array([0.25, 0.  , 0.25])
    """
    h = levels_to_split(image)
    return ThresholdCurve(h.levels[:-1], np.abs(h.cumulative[:-1] - _two_levels(h).share))


def preserve_moments(image: ArrayLike) -> TwoLevels:
    """Return the two-level histogram with the same first three moments as that of an (H, W) image (chapter 8).

    >>> np.round(preserve_moments([[2, 2, 2, 10]]), 6)
    array([ 2.  , 10.  ,  0.75])
    """
    return _two_levels(levels_to_split(image))


def _two_levels(h: Histogram) -> TwoLevels:
    p, (z, unit) = h.normalized, shift_and_scale(h.levels)
    mean = float(p @ z)
    sigma = math.sqrt(p @ (z - mean) ** 2)
    skew = float(p @ ((z - mean) / sigma) ** 3)
    # Counted in standard deviations from the mean, the moments are 0, 1 and `skew`. Tsai's quadratic for the two
    # levels then shrinks to u² − skew u − 1 = 0.
    root = math.hypot(skew, 2)
    lowest, highest = float(h.levels[0]), float(h.levels[-1])
    low, high = ((lowest / unit + mean + sigma * u) * unit for u in [(skew - root) / 2, (skew + root) / 2])
    return TwoLevels(max(low, lowest), min(high, highest), (1 + skew / root) / 2)
