import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data

from vislab.filters import LAPLACIAN, laplacian_of_gaussian, laplacian_of_gaussian_kernel, zero_crossings


@pytest.mark.parametrize("sigma", [1, 1.7, 4, 10])
def test_log_agrees_with_scipy(sigma):
    image = data.camera()[100:251, 200:330]
    expected = ndimage.gaussian_laplace(image.astype(float), sigma, truncate=8)
    assert_allclose(laplacian_of_gaussian(image, sigma), expected, atol=2e-4 * np.abs(expected).max())


@given(st.floats(0, 12))
def test_kernel_is_exact_on_constants_and_parabolas(sigma):
    kernel = laplacian_of_gaussian_kernel(sigma)
    y, x = np.indices(kernel.shape) - len(kernel) // 2
    assert abs(kernel.sum()) < 1e-14
    assert (kernel * (x**2 + y**2)).sum() == pytest.approx(4)


def test_narrowest_kernel_is_the_laplacian():
    assert_allclose(laplacian_of_gaussian_kernel(0), LAPLACIAN, atol=1e-15)


@given(st.floats(0, 12), st.floats(-1e6, 1e6))
def test_flat_image_has_no_response_and_no_edges(sigma, level):
    response = laplacian_of_gaussian(np.full((13, 10), level), sigma)
    assert np.abs(response).max() <= 1e-14 * abs(level)
    assert not zero_crossings(response).any()


@pytest.mark.parametrize("sigma", [0.5, 1, 2, 5])
def test_a_step_gives_one_straight_line(sigma):
    image = np.full((50, 121), 30.1)
    image[:, 60:] = 200.7
    edges = zero_crossings(laplacian_of_gaussian(image, sigma))
    assert_array_equal(edges, np.tile(np.arange(121) == 59, (50, 1)))


def test_a_disk_gives_one_closed_ring():
    radius = np.hypot(*(np.indices((128, 128)) - 60))
    edges = zero_crossings(laplacian_of_gaussian(radius < 25, 2))
    assert np.abs(radius[edges] - 25).max() < 1
    assert ndimage.label(~edges)[1] == 2


def test_threshold_is_the_change_per_pixel():
    response = [[3, -1, -6, 0, 6]]
    found = [np.flatnonzero(zero_crossings(response, threshold)).tolist() for threshold in (3.9, 4, 6)]
    assert found == [[1, 3], [3], []]


@given(st.integers(0, 999), st.integers(1, 6), st.integers(1, 6))
def test_crossings_ignore_sign_scale_and_transposition(seed, height, width):
    response = np.random.default_rng(seed).integers(-2, 3, (height, width))
    assert_array_equal(zero_crossings(-1e-20 * response.T).T, zero_crossings(response))
