"""Homogeneous coordinates, the three projections, and vanishing points and lines."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from vislab import geometry as g

CAMERA = (500, (320, 240))
seeds = st.integers(0, 10**6)


def parallel_segments(direction, count, rng):
    starts = rng.uniform((-2, -2, 4), (2, 2, 6), (count, 3))
    return np.stack([g.project_camera_centered(ends, *CAMERA) for ends in (starts, starts + direction)], axis=1)


def random_direction(rng):
    direction = rng.normal(size=3)
    return direction / np.linalg.norm(direction) * np.sign(direction[2])


@given(seeds)
def test_lines_and_points(seed):
    p, q, r = np.random.default_rng(seed).uniform(-3000, 3000, (3, 2))
    assert_allclose(g.from_homogeneous(g.intersection(g.line_through(p, q), g.line_through(p, r))), p, atol=1e-6)
    distance = abs(np.linalg.det([q - p, r - p])) / np.linalg.norm(q - p)
    assert abs(g.line_through(p, q) @ g.to_homogeneous(r)) == pytest.approx(distance)
    assert_allclose(g.from_homogeneous(-3 * g.to_homogeneous([[p, q]])), [[p, q]])


def test_infinity():
    assert_allclose(g.line_through([1, 0, 0], [1, -1, 0]), [0, 0, 1])
    assert_allclose(g.vanishing_line([0, 0, -2], *CAMERA), [0, 0, 1])
    assert_allclose(g.vanishing_point([3, 4, 0], *CAMERA), [0.6, 0.8, 0])
    segments = parallel_segments([0.6, 0.8, 0], 3, np.random.default_rng(0))
    assert_allclose(np.abs(g.vanishing_point_from_segments(segments)), [0.6, 0.8, 0], atol=1e-12)
    assert_allclose(np.abs(g.direction_from_segments(segments, *CAMERA)), [0.6, 0.8, 0], atol=1e-12)


def test_projections():
    points = np.random.default_rng(0).uniform(1, 5, (9, 3))
    image = g.project_camera_centered(points, *CAMERA)
    expected, _ = cv2.projectPoints(points, np.zeros(3), np.zeros(3), g.camera_matrix(*CAMERA), None)
    assert_allclose(image, expected[:, 0])
    assert_allclose(g.back_project(image, *CAMERA) * points[:, 2:], points)
    assert_allclose(g.project_image_centered(points, 7), 7 * points[:, :2] / (7 + points[:, 2:]))
    assert_allclose(g.project_image_centered(points, 1e12), g.project_parallel(points))
    assert not np.shares_memory(g.project_parallel(points), points)


@given(seeds, st.integers(2, 6))
def test_direction_of_parallel_lines(seed, count):
    rng = np.random.default_rng(seed)
    direction = random_direction(rng)
    segments = parallel_segments(direction, count, rng)
    point = g.vanishing_point_from_segments(segments)
    assert_allclose(g.from_homogeneous(point), 500 * direction[:2] / direction[2] + (320, 240), rtol=1e-6)
    assert_allclose(g.vanishing_point(-direction, *CAMERA), point, atol=1e-8)
    assert_allclose(g.direction_from_vanishing_point(point, *CAMERA), direction, atol=1e-8)
    assert_allclose(g.direction_from_segments(segments, *CAMERA), direction, atol=1e-8)
    assert abs(g.vanishing_line(np.cross(direction, rng.normal(size=3)), *CAMERA) @ point) < 1e-7


def test_noisy_direction_solves_the_manuals_system_and_gains_from_more_lines():
    rng = np.random.default_rng(1)
    errors = []
    for _ in range(50):
        direction = random_direction(rng)
        segments = parallel_segments(direction, 8, rng) + rng.normal(0, 0.5, (8, 2, 2))
        found = [g.direction_from_segments(some, *CAMERA) for some in (segments[:2], segments)]
        errors.append(np.linalg.norm(np.cross(found, direction), axis=1))
        (c, d), (dx, dy) = (segments[:, 0] - (320, 240)).T, (segments[:, 1] - segments[:, 0]).T
        system = np.column_stack([dy * 500, -dx * 500, d * dx - c * dy])
        assert abs(np.linalg.svd(system)[2][-1] @ found[1]) == pytest.approx(1, abs=1e-12)
    two, eight = np.median(errors, axis=0)
    assert eight < two / 2


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (g.to_homogeneous, (3,), "shape"),
        (g.from_homogeneous, ([1, 2, 0],), "infinity"),
        (g.line_through, ([1, 2], [2, 4, 2]), "same point"),
        (g.intersection, ([1, 2, 3], [-3, -6, -9]), "same line"),
        (g.project_camera_centered, ([[1, 2, 0]], 5), "in front"),
        (g.project_image_centered, ([[1, 2, -5]], 5), "in front"),
        (g.back_project, ([[1, 2]], 0, (0, 0)), "focal"),
        (g.camera_matrix, (5, (np.nan, 0)), "principal_point"),
        (g.vanishing_point, ([0, 0, 0], *CAMERA), "no direction"),
        (g.vanishing_point_from_segments, (np.ones((4, 2)),), "reshape"),
        (g.vanishing_point_from_segments, ([[[0, 0], [1, 1]]],), "at least 2"),
        (g.vanishing_point_from_segments, ([[[0, 0], [1, 1]], [[2, 3], [2, 3]]],), "same point"),
        (g.vanishing_point_from_segments, ([[[0, 0], [1, 1]], [[2, 2], [5, 5]]],), "one line"),
        (g.direction_from_segments, ([[[0, 0], [1, 1]], [[2, 2], [5, 5]]], *CAMERA), "one line"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
