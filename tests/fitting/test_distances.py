import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from vislab.fitting import (
    Circle,
    Ellipse,
    closest_points,
    coordinate_jacobian,
    distance_jacobian,
    points_along,
    residuals,
)

CURVES = [Circle(1, -2, 4), Ellipse(1, -2, 6, 3, 0.4), Ellipse(-3, 2, 9, 1, -1.2)]


def finite_differences(function, curve, h=1e-6):
    p, make = curve.parameters, type(curve)
    return np.column_stack([function(make(*(p + d))) - function(make(*(p - d))) for d in h * np.eye(len(p))]) / (2 * h)


@pytest.mark.parametrize("curve", CURVES)
def test_jacobians_match_finite_differences(curve):
    points = np.vstack([np.random.default_rng(0).uniform(-10, 10, (60, 2)), points_along(curve, 8)])
    numeric = finite_differences(lambda c: residuals(points, c), curve)
    assert_allclose(distance_jacobian(points, curve), numeric, atol=1e-7)
    numeric = finite_differences(lambda c: closest_points(points, c).ravel(), curve)
    assert_allclose(coordinate_jacobian(points, curve), numeric, atol=1e-6)


def test_the_coordinate_jacobian_is_that_of_burger_and_burge():
    ellipse = CURVES[1]
    xc, yc, a, b, angle = ellipse.parameters
    c, s = np.cos(angle), np.sin(angle)
    R = np.array([[c, -s], [s, c]])
    for point in np.random.default_rng(1).uniform(-10, 10, (10, 2)):
        foot = closest_points([point], ellipse)[0]
        (u, v), (p, q) = (point - ellipse.center) @ R, (foot - ellipse.center) @ R
        Q = np.array([[p / a**2, q / b**2], [(v - q) / a**2 + q / b**2, (p - u) / b**2 - p / a**2]])
        T = np.array([[0, 0], [-q / b**2, p / a**2]])
        U = np.array([[0, 0, -c, -s, v], [0, 0, s, -c, -u]])
        V = np.zeros((2, 5))
        V[:, :2] = [[-(p**2) / a**3, -(q**2) / b**3], [-2 * p * (v - q) / a**3, -2 * q * (p - u) / b**3]]
        W = [[0, 0, 1, 0, yc - foot[1]], [0, 0, 0, 1, foot[0] - xc]]
        theirs = -R @ np.linalg.solve(Q, T @ U + V) + W
        assert_allclose(coordinate_jacobian([point], ellipse), theirs[:, [2, 3, 0, 1, 4]], atol=1e-10)


def test_published_closest_points(data):
    case = json.loads((data / "imagingbook" / "expected.json").read_text("utf-8"))["ellipse_closest_point"]
    points, feet = np.array(case["point_to_foot"]).transpose(1, 0, 2)
    # The published points are themselves up to 1.3e-6 off the ellipse.
    assert_allclose(closest_points(points, Ellipse(0, 0, *case["ellipse_a_b"], 0)), feet, atol=2e-6)


@given(st.floats(0.01, 5), st.floats(-20, 20), st.floats(-20, 20))
def test_no_point_of_the_ellipse_is_closer(b, x, y):
    ellipse = Ellipse(0, 0, 5, b, 0)
    cusp = (25 - b**2) / 5
    points = np.array([(x, y), (x, 0), (0, y), (0, 0), (cusp, 0), (cusp, 1e-14), (x, -1e-300), (1e9, y)])
    feet, signed = closest_points(points, ellipse), residuals(points, ellipse)
    distances = np.linalg.norm(points - feet, axis=1)
    brute = np.linalg.norm(points[:, None] - points_along(ellipse, 4001), axis=2).min(axis=1)
    assert_allclose(np.hypot(*(feet / (5, b)).T), 1)
    assert (distances <= brute * (1 + 1e-12) + 1e-12).all()
    assert_allclose(signed, distances * np.sign(np.hypot(*(points / (5, b)).T) - 1), atol=1e-9)
    assert np.isfinite(coordinate_jacobian(points, ellipse)).all()


@pytest.mark.parametrize("function", [closest_points, residuals, distance_jacobian, coordinate_jacobian])
@pytest.mark.parametrize("curve", CURVES[:2])
def test_the_center_and_bad_input(function, curve):
    assert np.isfinite(function([curve.center], curve)).all()
    for bad in ([], [(np.nan, 0)], np.ones((4, 4, 3)), [[1]]):
        with pytest.raises(ValueError, match="points"):
            function(bad, curve)
