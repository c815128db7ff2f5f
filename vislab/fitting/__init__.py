"""Fitting circles and ellipses to points, with and without outliers (chapter 11)."""

from vislab.fitting.algebraic import circle_through
from vislab.fitting.conics import conic_to_ellipse, ellipse_to_conic
from vislab.fitting.curves import Circle, Curve, Ellipse, points_along
from vislab.fitting.distances import closest_points, coordinate_jacobian, distance_jacobian, residuals
from vislab.fitting.fits import fit_circle, fit_circle_steps, fit_ellipse, fit_ellipse_steps
from vislab.fitting.ransac import Consensus, RansacTry, ransac_circle, ransac_circle_steps, ransac_circles, ransac_tries

__all__ = [
    "Circle",
    "Consensus",
    "Curve",
    "Ellipse",
    "RansacTry",
    "circle_through",
    "closest_points",
    "conic_to_ellipse",
    "coordinate_jacobian",
    "distance_jacobian",
    "ellipse_to_conic",
    "fit_circle",
    "fit_circle_steps",
    "fit_ellipse",
    "fit_ellipse_steps",
    "points_along",
    "ransac_circle",
    "ransac_circle_steps",
    "ransac_circles",
    "ransac_tries",
    "residuals",
]
