import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from vislab import geometry as g

CENTER = np.array([320, 240])
GRID = np.stack(np.meshgrid(np.linspace(40, 600, 7), np.linspace(30, 450, 5)), axis=-1)


def bent_lines(k, scale=1):
    grid = g.distort_points(scale * GRID.reshape(-1, 2), k / scale**2, scale * CENTER).reshape(GRID.shape)
    return [*grid, *grid.swapaxes(0, 1)]


@given(st.floats(-5e-6, 2e-6))
def test_definition_and_inverse(k):
    points = GRID.reshape(-1, 2)
    expected = [CENTER + d / (1 + k * (d @ d)) for d in points - CENTER]
    assert_allclose(g.undistort_points(points, k, CENTER), expected)
    assert_allclose(g.distort_points(expected, k, CENTER), points)


@pytest.mark.parametrize("scale", [0.5, 50])
@pytest.mark.parametrize("k", [-2e-5, -1e-6, 0, 1.9e-6])
def test_estimate_is_exact_at_any_resolution(k, scale):
    assert g.estimate_distortion(bent_lines(k, scale), scale * CENTER) * scale**2 == pytest.approx(k, abs=1e-12)


def test_noise_does_not_bias_the_estimate():
    rng = np.random.default_rng(0)
    noisy = ([line + rng.normal(0, 2, line.shape) for line in bent_lines(-1e-6)] for _ in range(25))
    assert np.mean([g.estimate_distortion(lines, CENTER) for lines in noisy]) == pytest.approx(-1e-6, rel=0.06)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "at least one"),
        (None, "at least one"),
        (GRID[0], "shape"),
        ([GRID[0, :2]], "at least 3"),
        ([np.ones((5, 2))], "different"),
        ([GRID[2], GRID[:, 3]], "far from the principal point"),
        ([GRID[2] + np.random.default_rng(0).normal(0, 0.5, (7, 2))], "far from the principal point"),
    ],
)
def test_useless_lines_are_refused(lines, message):
    with pytest.raises(ValueError, match=message):
        g.estimate_distortion(lines, CENTER)


@pytest.mark.parametrize(("function", "k"), [(g.undistort_points, -0.27), (g.distort_points, 0.27)])
def test_k_in_another_unit_is_refused(function, k):
    with pytest.raises(ValueError, match="too strong"):
        function(GRID[0], k, CENTER)
