"""The coordinates that a fit works in.

Far from the origin, x² + y² is so large that rounding wipes out the shape of the points. So every fit moves the points
to the origin, shrinks them to size 1, and takes its result back afterward.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Floats, Points, as_points
from vislab.fitting.curves import Circle, Ellipse


@dataclass(frozen=True)
class Frame:
    """Where normalized points came from: point = origin + scale × normalized point."""

    origin: Floats
    scale: float

    def restore_circle(self, circle: Circle) -> Circle:
        """Return a circle of the normalized points in the original coordinates."""
        x, y = self.origin + self.scale * circle.center
        return replace(circle, x=x, y=y, radius=self.scale * circle.radius)

    def restore_ellipse(self, ellipse: Ellipse) -> Ellipse:
        """Return an ellipse of the normalized points in the original coordinates."""
        x, y = self.origin + self.scale * ellipse.center
        a, b = self.scale * ellipse.semi_major, self.scale * ellipse.semi_minor
        return replace(ellipse, x=x, y=y, semi_major=a, semi_minor=b)


def normalize(points: Points) -> tuple[Points, Frame]:
    """Return the points with their median at 0 and their largest coordinate ±1, and the frame that undoes this."""
    origin = np.median(points, axis=0)  # One wild outlier would drag the mean away from all the rest.
    scale = float(np.abs(points - origin).max()) or 1.0
    return (points - origin) / scale, Frame(origin, scale)


def are_collinear(points: Points) -> bool:
    """Say whether the points lie on one straight line, as far as their rounding lets one tell."""
    offsets = points - points[0]
    length, width = np.linalg.svd(offsets, compute_uv=False) / np.sqrt(len(points))
    return bool(width <= max(1e-9 * length, 4 * np.spacing(np.abs(points).max())))


def as_curve_points(value: ArrayLike, at_least: int) -> Points:
    """Return `value` as points that a curve can be fitted to: enough different ones, and not all on a line."""
    points = as_points(value, at_least=at_least)
    different = len(np.unique(points[:, 0] + 1j * points[:, 1]))
    if different < at_least:
        raise ValueError(f"points must hold at least {at_least} different points, but it has {different}.")
    if are_collinear(points):
        raise ValueError(
            "points are collinear, and no circle or ellipse fits a straight line. Add points off the line."
        )
    return points
