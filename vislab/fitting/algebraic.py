"""Fits in closed form. They make the curve's equation nearly true at the points, which is a linear problem."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Floats, Points
from vislab.fitting.conics import conic_to_ellipse
from vislab.fitting.curves import Circle, Ellipse
from vislab.fitting.frame import as_curve_points, normalize
from vislab.linalg import least_squares

ELLIPTICITY = np.array([[0, 0, 2], [0, -1, 0], [2, 0, 0]])  # q @ ELLIPTICITY @ q = 4AC − B², for q = (A, B, C)


def circle_through(points: ArrayLike) -> Circle:
    """Return the circle through three points, given with shape (3, 2) (chapter 11).

    >>> circle_through([(0, 0), (6, 0), (0, 8)]).parameters.round(6)
    array([3., 4., 5.])
    """
    points = as_curve_points(points, at_least=3)
    if len(points) != 3:
        raise ValueError(f"points must hold exactly 3 points, but it has {len(points)}. Use fit_circle for more.")
    unit, frame = normalize(points)
    return frame.restore_circle(Circle(*circles_through(unit[np.newaxis])[0]))


def circles_through(triples: Floats) -> Floats:
    """Return (x, y, radius) for each of M triples of points: (M, 3, 2) to (M, 3). A collinear triple gets radius 0."""
    first = triples[:, 0]
    (px, py), (qx, qy) = (triples[:, 1] - first).T, (triples[:, 2] - first).T
    # Seen from the first point, the center c is as far from 0 as from p and q: 2 p·c = |p|² and 2 q·c = |q|².
    pp, qq, determinant = px**2 + py**2, qx**2 + qy**2, px * qy - py * qx
    determinant[np.abs(determinant) <= 1e-10 * np.minimum(pp, qq) + 1e-14 * np.sqrt(pp + qq)] = np.inf
    x, y = (pp * qy - qq * py) / (2 * determinant), (qq * px - pp * qx) / (2 * determinant)
    return np.column_stack([first[:, 0] + x, first[:, 1] + y, np.hypot(x, y)])


def algebraic_circle(points: Points) -> Circle:
    """Minimize the sum of (x² + y² + D x + E y + F)² over normalized points: Kåsa's fit."""
    x, y = points.T
    D, E, F = least_squares(np.column_stack([x, y, np.ones_like(x)]), -(x**2 + y**2))
    return Circle(-D / 2, -E / 2, np.sqrt((D**2 + E**2) / 4 - F))


def algebraic_ellipse(points: Points) -> Ellipse:
    """Return Fitzgibbon's direct fit to normalized points."""
    # Stretching the points stretches this fit with them. So stretch them until they spread equally in all directions,
    # where a thin ellipse is as easy as a round one, and write the result in the unstretched coordinates.
    _, spreads, directions = np.linalg.svd(points, full_matrices=False)
    stretch = directions.T / spreads * np.sqrt(len(points))
    A, B, C, D, E, F = _direct_conic(points @ stretch)
    form = stretch @ [[A, B / 2], [B / 2, C]] @ stretch.T
    return conic_to_ellipse([form[0, 0], 2 * form[0, 1], form[1, 1], *(stretch @ [D, E]), F])


def _direct_conic(points: Points) -> Floats:
    """Minimize the sum of (A x² + B xy + C y² + D x + E y + F)² while 4AC − B² is held at a positive value."""
    x, y = points.T
    quadratic, linear = np.column_stack([x**2, x * y, y**2]), np.column_stack([x, y, np.ones_like(x)])
    # Whatever q = (A, B, C) is, the best (D, E, F) is `completion @ q`, which leaves the errors `errors @ q`.
    completion = -least_squares(linear, quadratic)
    errors = quadratic + linear @ completion
    if np.linalg.matrix_rank(errors, tol=1e-8 * np.sqrt(len(points))) < 2:
        raise ValueError("points do not fix an ellipse: all but one are collinear, or they nearly coincide. Add more.")
    # A Lagrange multiplier gives scatter @ q = λ ELLIPTICITY @ q. A symmetric solver would need one of the two to be
    # positive definite, and the scatter of exact points is singular. ELLIPTICITY can always be inverted.
    scatter = errors.T @ errors
    candidates = np.linalg.eig(np.linalg.solve(ELLIPTICITY, scatter)).eigenvectors.real.T
    q = max(candidates, key=lambda q: q @ ELLIPTICITY @ q)  # At most one of the three is an ellipse.
    if q @ ELLIPTICITY @ q < 1e-6:
        raise ValueError(
            "points lie on a parabola or on two parallel lines, so a longer ellipse always fits better. "
            "Add points from more of the way around."
        )
    return np.concatenate([q, completion @ q])
