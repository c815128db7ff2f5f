"""An ellipse as an equation: A x² + B xy + C y² + D x + E y + F = 0."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Floats, as_array
from vislab.fitting.curves import Curve, Ellipse, as_ellipse, axes_of


def ellipse_to_conic(ellipse: Curve) -> Floats:
    """Return (A, B, C, D, E, F) such that A x² + B xy + C y² + D x + E y + F = 0 on an ellipse or circle (chapter 11).

    Of all the multiples of that equation, this is the one with 4AC − B² = 1 that is negative inside.

    >>> ellipse_to_conic(Ellipse(1, 3, semi_major=2, semi_minor=1, orientation=0))
    array([ 0.25,  0.  ,  1.  , -0.5 , -6.  ,  8.25])
    """
    ellipse = as_ellipse(ellipse, "ellipse")
    a, b, center, axes = ellipse.semi_major, ellipse.semi_minor, ellipse.center, axes_of(ellipse)
    # This is u²/a² + v²/b² − 1 = 0 times ab/2, with (u, v) = axes @ (point − center).
    form = axes.T @ np.diag([b / a, a / b]) @ axes / 2
    constant = center @ form @ center - a * b / 2
    return np.array([form[0, 0], 2 * form[0, 1], form[1, 1], *(-2 * form @ center), constant])


def conic_to_ellipse(conic: ArrayLike) -> Ellipse:
    """Return the ellipse A x² + B xy + C y² + D x + E y + F = 0, given any multiple of (A, B, C, D, E, F) (chapter 11).

    >>> conic_to_ellipse([1, 0, 4, -2, -24, 33]).parameters.round(6)
    array([1., 3., 2., 1., 0.])
    """
    conic = as_array(conic, "conic").astype(np.float64)
    if conic.shape != (6,):
        raise ValueError(f"conic must be the six numbers (A, B, C, D, E, F), but it has shape {conic.shape}.")
    A, B, C, D, E, F = conic / math.copysign(np.abs(conic[:3]).max() or 1, conic[0])
    if 4 * A * C - B**2 <= 0:
        raise ValueError("conic is a hyperbola, a parabola or made of lines: an ellipse needs 4AC − B² > 0.")
    x, y = np.array([B * E - 2 * C * D, B * D - 2 * A * E]) / (4 * A * C - B**2)  # Where the gradient is zero.
    depth = -(F + (D * x + E * y) / 2)  # How far below zero the left side is at that center.
    if depth <= 0:
        raise ValueError("conic holds at one point or at none, so it is no ellipse. Check the sign of F.")
    # The eigenvalues of [[A, B/2], [B/2, C]] say how fast the left side grows along the two axes.
    fast = (A + C + math.hypot(A - C, B)) / 2
    slow = (A * C - B**2 / 4) / fast
    a, b = math.sqrt(depth / slow), math.sqrt(depth / fast)
    return Ellipse(x, y, max(a, b), b, math.atan2(0 - B, C - A) / 2)
