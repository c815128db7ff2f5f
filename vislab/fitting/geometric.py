"""Fits that minimize the squared distances themselves, by improving a first guess step by step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy

from vislab.arrays import Floats, Points
from vislab.fitting.curves import Circle, Ellipse
from vislab.fitting.distances import closest_points, coordinate_jacobian, distance_jacobian, residuals

Function = Callable[[Floats], Floats]

CIRCLE_EVALUATIONS, ELLIPSE_EVALUATIONS = 2000, 400  # The solver's limits. A circle's are much cheaper.
MAX_STARTS = 4
SHORTEST = 1e-9  # The least radius or half axis that the solver may try, for points of size 1.


def geometric_circles(points: Points, start: Circle) -> list[Circle]:
    """Return the circles that the solver visits, from `start` to the best fit to the normalized points."""

    def circle(p: Floats) -> Circle:
        return Circle(p[0], p[1], max(p[2], SHORTEST), converged=False)

    path, converged = _descend(
        lambda p: residuals(points, circle(p)),
        lambda p: distance_jacobian(points, circle(p)),
        start.parameters,
        CIRCLE_EVALUATIONS,
    )
    return [*map(circle, path[:-1]), replace(circle(path[-1]), converged=converged)]


def geometric_ellipses(points: Points, start: Ellipse, method: str) -> list[Ellipse]:
    """Return the ellipses that the solver visits, from `start` to the best fit to the normalized points."""

    def ellipse(p: Floats) -> Ellipse:
        return Ellipse(p[0], p[1], max(p[2], SHORTEST), max(p[3], SHORTEST), p[4], converged=False)

    def errors(p: Floats) -> Floats:
        if method == "distance":
            return residuals(points, ellipse(p))
        return (closest_points(points, ellipse(p)) - points).ravel()

    def jacobian(p: Floats) -> Floats:
        columns = (distance_jacobian if method == "distance" else coordinate_jacobian)(points, ellipse(p))
        return columns if p[2] >= p[3] else columns[:, [0, 1, 3, 2, 4]]  # An Ellipse puts its longer axis first.

    path, converged = _descend(errors, jacobian, start.parameters, ELLIPSE_EVALUATIONS)
    return [*map(ellipse, path[:-1]), replace(ellipse(path[-1]), converged=converged)]


def _descend(errors: Function, jacobian: Function, start: Floats, limit: int) -> tuple[list[Floats], bool]:
    """Minimize the sum of squared `errors`. Return the parameters at each step, and whether the last are a minimum."""
    path = []

    def recording_jacobian(p: Floats) -> Floats:
        path.append(p.copy())  # The solver asks for a Jacobian at the start and after each step that it keeps.
        return jacobian(p)

    for _ in range(MAX_STARTS):
        # With a singular Jacobian the solver divides by zero as it sizes a step, and recovers.
        with np.errstate(divide="ignore", invalid="ignore"):
            result = scipy.optimize.least_squares(
                errors, start, recording_jacobian, ftol=1e-14, xtol=1e-12, gtol=1e-14, max_nfev=limit
            )
        if not (result.success and _has_settled(result.x, result.fun, result.jac)):
            break
        lower = _off_saddle(errors, jacobian, result.x)
        if lower is None:
            return path, True
        start = lower
    return path, False


def _off_saddle(errors: Function, jacobian: Function, p: Floats) -> Floats | None:
    """Return better parameters near `p` if it is a saddle, and None if it is a minimum.

    On symmetric points the solver never leaves the axis of symmetry, although the best fit may lie to one side. The
    sum of squares then curves downward in some direction, which the second derivatives show.
    """
    gradients = np.array([errors(q) @ jacobian(q) for q in (p, *(p + 1e-6 * np.eye(len(p))))])
    hessian = (gradients[1:] - gradients[0]) / 1e-6
    aside = p + 1e-3 * np.linalg.eigh(hessian + hessian.T).eigenvectors[:, 0]
    return aside if np.sum(errors(aside) ** 2) < (1 - 1e-10) * np.sum(errors(p) ** 2) - 1e-20 else None


def _has_settled(parameters: Floats, errors: Floats, jacobian: Floats) -> bool:
    """Say whether the points fix the curve's center and size, and a full Gauss–Newton step would leave them alone.

    The solver also stops when a curve grows toward a line or a parabola, because the gains become tiny. The step that
    it would like to take is then huge. Orientation is left out, since a round ellipse has none.
    """
    lengths = jacobian[:, :4]
    step, _, rank, _ = np.linalg.lstsq(lengths, -errors, rcond=1e-12)
    return bool(rank == lengths.shape[1] and np.abs(step).max() < 1e-3 * parameters[2:4].max())
