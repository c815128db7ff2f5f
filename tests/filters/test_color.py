import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from vislab.filters import color_edges


@given(st.integers(0, 999), st.sampled_from([2, 256]))
def test_equals_the_svd_of_the_derivative(seed, top):
    image = np.random.default_rng(seed).integers(0, top, (5, 6, 3), dtype=np.uint8)
    J = np.stack(np.gradient(image.astype(float), axis=(1, 0)), axis=-1)
    G, g = np.moveaxis(np.linalg.svd(J, compute_uv=False), -1, 0)
    edges = color_edges(image)
    assert_allclose([edges.major, edges.minor, edges.magnitude], [G, g, np.hypot(G, g)], atol=1e-11)
    assert_allclose(edges.ratio * G, g, atol=1e-11)
    change = J[..., 0] * np.cos(edges.orientation)[..., None] + J[..., 1] * np.sin(edges.orientation)[..., None]
    assert_allclose(np.linalg.norm(change, axis=-1), G, atol=1e-11)
    assert change.sum(axis=-1).min() > -1e-9
    assert ((edges.orientation >= 0) & (edges.orientation < 2 * np.pi)).all()


@pytest.mark.parametrize("degrees", range(0, 360, 15))
def test_a_gray_ramp_gives_its_slope_and_direction(degrees):
    angle, (y, x) = np.radians(degrees), np.indices((4, 5))
    ramp = 3 * (x * np.cos(angle) + y * np.sin(angle))
    for image, slope in (ramp, 3), (ramp[..., None] * [1, 2, 2], 9):
        edges = color_edges(image)
        assert_allclose(edges.magnitude, slope)
        assert_allclose(np.exp(1j * edges.orientation), np.exp(1j * angle))
        assert edges.orientation.max() < 2 * np.pi
        assert edges.minor.max() < 1e-13


@pytest.mark.parametrize("sense", [1, -1])
def test_an_edge_between_equal_sums_points_right_or_down(sense):
    image = np.array([[[0.3, 0.1, 0.2], [0.1, 0.2, 0.3]][::sense]])
    assert_allclose(color_edges(image).orientation, 0)
    assert_allclose(color_edges(image.swapaxes(0, 1)).orientation, np.pi / 2)


@pytest.mark.parametrize("shape", [(1, 1), (1, 1, 3), (4, 3, 3)])
def test_flat_image_gives_zeros(shape):
    assert_allclose(color_edges(np.full(shape, 7)), np.zeros((5, *shape[:2])))
