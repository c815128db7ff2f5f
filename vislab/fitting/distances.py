"""How far points are from a circle or ellipse, and how that changes with the curve's parameters.

In its own frame an ellipse is X(t) = (a cos t, b sin t). Everything here follows from the t of each closest point.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Floats, Points, as_points
from vislab.fitting.curves import Circle, Curve, as_ellipse, axes_of


def closest_points(points: ArrayLike, curve: Curve) -> Points:
    """Return the point of a circle or ellipse that is closest to each of `points`: (N, 2) to (N, 2) (chapter 11).

    Where several are equally close, as from the center, it returns one of them.

    >>> from vislab.fitting import Ellipse
    >>> closest_points([(10, 0), (-1, 0), (0, 0)], Ellipse(0, 0, 6, 5, 0)).round(2)
    array([[ 6.  ,  0.  ],
           [-3.27,  4.19],
           [ 0.  ,  5.  ]])
    """
    foot = _project(points, curve)
    return curve.center + foot.position @ foot.axes


def residuals(points: ArrayLike, curve: Curve) -> Floats:
    """Return each point's distance from a circle or ellipse, negative inside: (N, 2) to (N,) (chapter 11).

    >>> residuals([(8, 0), (0, 4)], Circle(0, 0, 5))
    array([ 3., -1.])
    """
    if isinstance(curve, Circle):
        return np.hypot(*(as_points(points) - curve.center).T) - curve.radius
    foot = _project(points, curve)
    return np.vecdot(foot.gap, foot.normal)


def distance_jacobian(points: ArrayLike, curve: Curve) -> Floats:
    """Return the derivatives of `residuals(points, curve)` by `curve.parameters` (chapter 11).

    The shape is (N, 3) for a circle and (N, 5) for an ellipse. The distances have a sign, so they have derivatives
    also at points that are on the curve.

    >>> distance_jacobian([(6, 8)], Circle(0, 0, 5))
    array([[-0.6, -0.8, -1. ]])
    """
    foot = _project(points, curve)
    # Sliding along the curve does not change a shortest distance: only motion along the normal counts.
    return _columns_for(curve, -np.vecdot(foot.motion(), foot.normal).T)


def coordinate_jacobian(points: ArrayLike, curve: Curve) -> Floats:
    """Return the derivatives of `closest_points(points, curve).ravel()` by `curve.parameters` (chapter 11).

    The shape is (2N, 3) for a circle and (2N, 5) for an ellipse: a row for x and a row for y of each point. From a
    center of curvature, such as a circle's center, the closest point has no derivative; there its t is held fixed.

    >>> coordinate_jacobian([(10, 0)], Circle(0, 0, 5)).round(6)
    array([[1. , 0. , 1. ],
           [0. , 0.5, 0. ]])
    """
    foot = _project(points, curve)
    motion, tangent = foot.motion(), foot.tangent
    # The closest point moves with the curve, and it slides along the curve to keep gap · tangent = 0. The derivatives
    # of that product by the parameters and by t say how far it slides. The second derivative of X(t) is −X(t).
    by_parameters = np.vecdot(foot.tangent_motion(), foot.gap) - np.vecdot(motion, tangent)
    speed = np.vecdot(tangent, tangent)
    by_t = -speed - np.vecdot(foot.gap, foot.position)
    slide = -by_parameters / np.where(np.abs(by_t) > 1e-12 * speed, by_t, np.inf)
    total = (motion + slide[..., np.newaxis] * tangent) @ foot.axes
    return _columns_for(curve, total.reshape(5, -1).T)


class _Foot(NamedTuple):
    """The closest points X(t) of an ellipse, in its own frame. All but `axes` have shape (N, 2)."""

    axes: Floats
    phase: Floats  # (cos t, sin t)
    position: Points
    tangent: Floats  # dX/dt
    normal: Floats  # of length 1, outward
    gap: Floats  # from X(t) to the given point

    def motion(self) -> Floats:
        """How X(t) moves with (x, y, a, b, orientation) at a fixed t: (5, N, 2)."""
        by_x, by_y = self.axes.T
        by_a, by_b = self.phase * (1, 0), self.phase * (0, 1)
        return np.stack(np.broadcast_arrays(by_x, by_y, by_a, by_b, _quarter_turn(self.position)))

    def tangent_motion(self) -> Floats:
        """How dX/dt changes with (x, y, a, b, orientation) at a fixed t: (5, N, 2)."""
        turned = _quarter_turn(self.phase)
        return np.stack(np.broadcast_arrays(0, 0, turned * (1, 0), turned * (0, 1), _quarter_turn(self.tangent)))


def _project(points: ArrayLike, curve: Curve) -> _Foot:
    """Drop each point onto the curve."""
    ellipse = as_ellipse(curve)
    a, b, axes = ellipse.semi_major, ellipse.semi_minor, axes_of(ellipse)
    local = (as_points(points) - ellipse.center) @ axes.T
    u, v = np.abs(local).T / a  # By symmetry, one quadrant and one size will do.
    phase = np.where(local < 0, -1, 1) * _closest_phase(u, v, b / a)
    position, normal = phase * (a, b), phase * (b, a)
    normal /= np.hypot(*normal.T)[:, np.newaxis]
    return _Foot(axes, phase, position, _quarter_turn(phase) * (a, b), normal, local - position)


def _closest_phase(u: Floats, v: Floats, b: float) -> Floats:
    """Return (cos t, sin t) of the point (cos t, b sin t) that is closest to each (u, v), for u, v ≥ 0 and b ≤ 1.

    The gap must lie along the normal, which gives cos t = u / (s + 1 − b²) and sin t = b v / s for some s > 0. The
    right s makes the length of that pair 1. One over the length is rising and concave in s, so Newton's method climbs
    to it from below and never overshoots.
    """
    focus = 1 - b**2
    bv = np.maximum(b * v, 1e-100)  # A point on the long axis is lifted off it, by far less than any rounding.
    s = np.maximum(bv, u - focus)  # Neither cos t nor sin t is above 1, so this is not too high.
    for _ in range(100):
        cos, sin = u / (s + focus), bv / s
        length = np.hypot(cos, sin)
        if length.max() < 1 + 1e-15:
            break
        s = s + np.maximum(length - 1, 0) * length**2 / (cos**2 / (s + focus) + sin**2 / s)
    return np.column_stack([cos / length, sin / length])


def _quarter_turn(vectors: Floats) -> Floats:
    """Turn each (x, y) into (−y, x)."""
    return vectors[:, ::-1] * (-1, 1)


def _columns_for(curve: Curve, jacobian: Floats) -> Floats:
    """Keep an ellipse's five columns, or reduce them to a circle's three: its radius is both a and b."""
    if isinstance(curve, Circle):
        return np.column_stack([jacobian[:, :2], jacobian[:, 2] + jacobian[:, 3]])
    return jacobian
