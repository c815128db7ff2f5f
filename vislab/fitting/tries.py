"""The two halves of a RANSAC try, for many tries at once: draw three points, and count the inliers."""

from __future__ import annotations

import numpy as np

from vislab.arrays import Array, Floats, Points
from vislab.fitting.curves import Circle
from vislab.fitting.distances import residuals


def draw_triples(total: int, tries: int, rng: np.random.Generator) -> Array:
    """Return (tries, 3) indices below `total`, different within each row."""
    i, j, k = (rng.random((tries, 3)) * (total, total - 1, total - 2)).astype(np.intp).T
    j = j + (j >= i)  # Each draw is among the indices that are left, so it steps over those that are taken.
    k = k + (k >= np.minimum(i, j))
    k = k + (k >= np.maximum(i, j))
    return np.column_stack([i, j, k])


def inliers_of(points: Points, circle: Circle, tolerance: float) -> Array:
    """Return the indices of the points that are less than `tolerance` from the circle."""
    return np.flatnonzero(np.abs(residuals(points, circle)) < tolerance)


def count_inliers(points: Points, circles: Floats, tolerance: float) -> Array:
    """Return `len(inliers_of(...))` for each row (x, y, radius) of `circles`.

    |d − r| < tolerance says that d² lies between two bounds, and d² = |p|² − 2 p·c + |c|² is linear in (|p|², p, 1).
    So one matrix product gives every d², measured from the middle of its bounds, without a square root.
    """
    x, y, radius = circles.T
    tolerance = min(tolerance, 4)  # Normalized points are all closer than this to a circle through one of them.
    low, high = (radius - tolerance) * np.abs(radius - tolerance), (radius + tolerance) ** 2
    weights = np.column_stack([np.ones_like(x), -2 * x, -2 * y, x**2 + y**2 - (low + high) / 2])
    lifted = np.vstack([np.vecdot(points, points), points.T, np.ones(len(points))])
    reach = (high - low)[:, np.newaxis] / 2
    rows = max(1, 50_000 // len(points))  # A block of this size stays in the processor's cache.
    counts = []
    for i in range(0, len(circles), rows):
        block = weights[i : i + rows] @ lifted
        near = np.abs(block, out=block) < reach[i : i + rows]
        counts.append(np.bitwise_count(np.packbits(near, axis=1)).sum(axis=1))  # Counts 8 points at a time.
    return np.concatenate(counts)
