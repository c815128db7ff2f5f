import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from vislab import geometry as g


def view(tilt, pan, roll=0, width=640):
    """Return a rectangle's corners in the photo, the principal point, and its axes, for a focal length of `width`."""
    axes = Rotation.from_euler("yxz", [pan, tilt, roll]).as_matrix().T
    points = np.array([[-3, -2], [3, -2], [3, 2], [-3, 2]]) @ axes[:2] + (0.3, -0.2, 10)
    center = np.array([0.5, 0.37]) * width
    return width * points[:, :2] / points[:, 2:] + center, center, axes


def calibrate(corners, center):
    return g.calibrate_from_rectangles(*g.rectangle_sides(corners), center)


@given(st.floats(0.05, 1.1), st.floats(-1.1, -0.05), st.floats(-3, 3), st.sampled_from([300, 3000, 30000]))
def test_exact_at_any_resolution(tilt, pan, roll, width):
    corners, center, axes = view(tilt, pan, roll, width)
    result = calibrate(corners, center)
    assert result.focal == pytest.approx(width, rel=1e-9)
    assert_allclose([*result.directions, result.normal], axes * np.sign(axes[:, 2:]), atol=1e-9)


def test_noisy_result_does_not_depend_on_the_resolution():
    corners, center, _ = view(0.6, 0.5, width=300)
    noisy = corners + np.random.default_rng(0).normal(0, 0.5, (3, 4, 2))
    small, large = calibrate(noisy, center), calibrate(100 * noisy, 100 * center)
    assert large.focal == pytest.approx(100 * small.focal, rel=1e-9)
    assert large.uncertainty == pytest.approx(small.uncertainty, rel=1e-4)


def test_uncertainty_is_the_spread_under_click_noise():
    corners, center, _ = view(0.6, 0.5)
    sides = np.array(g.rectangle_sides(corners)) - center
    clicks = g.to_homogeneous(sides + np.random.default_rng(0).normal(0, 0.5, (5000, *sides.shape)))
    lines = np.cross(clicks[..., 0, :], clicks[..., 1, :])
    points = g.from_homogeneous(np.cross(lines[..., 0, :], lines[..., 1, :]))
    result = calibrate(corners, center)
    assert result.uncertainty == pytest.approx(np.sqrt(-np.prod(points, axis=1).sum(axis=1)).std(), rel=0.05)
    assert result.warning is None


def test_a_poor_view_says_so():
    result = calibrate(*view(0.6, 0.02)[:2])
    assert result.uncertainty > 0.1 * result.focal
    assert "barely" in result.warning


@pytest.mark.parametrize("width", [300, 30000])
@pytest.mark.parametrize(("tilt", "pan"), [(0, 0), (0.6, 0), (0, 0.6)])
def test_parallel_sides_are_refused(tilt, pan, width):
    with pytest.raises(ValueError, match=r"parallel in the image.*Take the photo"):
        calibrate(*view(tilt, pan, 0.3, width)[:2])


def test_no_real_solution_is_refused():
    with pytest.raises(ValueError, match=r"No real focal length.*Take the photo"):
        calibrate(view(0.6, 0.5)[0], (9000, 9000))


@pytest.mark.parametrize("corners", [[[0, 0], [1, 1], [1, 0], [0, 1]], np.zeros((4, 2)), np.ones((3, 2)), 5, []])
def test_bad_corners_are_refused(corners):
    with pytest.raises(ValueError, match="corners"):
        g.rectangle_sides(corners)
