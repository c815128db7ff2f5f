import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, signal

from vislab.filters import convolve, gaussian_kernel, pad, smooth_gaussian

MODES = {"zero": "constant", "replicate": "nearest", "reflect": "reflect", "wrap": "wrap"}
shapes = st.tuples(st.integers(1, 12), st.integers(1, 12))


@pytest.mark.parametrize("border", MODES)
@pytest.mark.parametrize("kernel_shape", [(1, 1), (2, 3), (3, 3), (1, 8), (6, 7), (9, 8), (67, 2)])
def test_agrees_with_scipy(border, kernel_shape):
    rng = np.random.default_rng(0)
    image, kernel = rng.integers(0, 256, (45, 38), dtype=np.uint8), rng.normal(size=kernel_shape)
    expected = ndimage.convolve(image.astype(float), kernel, mode=MODES[border])
    assert_allclose(convolve(image, kernel, border=border), expected, atol=1e-10)


@given(shapes, shapes, st.sampled_from(list(MODES)))
def test_kernels_may_be_larger_than_the_image(shape, kernel_shape, border):
    rng = np.random.default_rng(0)
    image, kernel = rng.random(shape), rng.normal(size=kernel_shape)
    full = signal.convolve2d(pad(image, 12, border=border), kernel)
    expected = full[12 + kernel_shape[0] // 2 :, 12 + kernel_shape[1] // 2 :][: shape[0], : shape[1]]
    assert_allclose(convolve(image, kernel, border=border), expected, atol=1e-11)


def test_small_kernels_are_exact_on_integers_across_strips():
    image = np.random.default_rng(0).integers(0, 256, (300, 300), dtype=np.uint8)
    sobel = np.outer([1, 2, 1], [1, 0, -1])
    assert_array_equal(convolve(image, sobel), ndimage.convolve(image.astype(int), sobel))


@pytest.mark.parametrize("order", ["C", "F"])
def test_large_kernels_agree_across_strips(order):
    rng = np.random.default_rng(0)
    image, kernel = np.array(rng.random((300, 217)), order=order), rng.random((6, 7))
    result = convolve(image, kernel)
    assert_allclose(result, ndimage.convolve(image, kernel))
    assert result.flags.c_contiguous


@pytest.mark.parametrize("size", [3, 7])
def test_color_strided_and_read_only(size):
    image = np.random.default_rng(0).random((20, 20, 3))[::-2, ::3]
    image.flags.writeable = False
    kernel = np.arange(size * size).reshape(size, size)
    assert_allclose(convolve(image, kernel), ndimage.convolve(image, kernel[..., None]))


def test_pad():
    rows = [pad([[1, 2, 3]], 2, border=border)[2].tolist() for border in MODES]
    assert rows == [[0, 0, 1, 2, 3, 0, 0], [1, 1, 1, 2, 3, 3, 3], [2, 1, 1, 2, 3, 3, 2], [2, 3, 1, 2, 3, 1, 2]]
    assert pad(np.ones((1, 1, 3), bool), 1).shape == (3, 3, 3)


@pytest.mark.parametrize("border", MODES)
@pytest.mark.parametrize("sigma", [0, 1e-200, 0.3, 1, 2.7, 12])
def test_gaussian_agrees_with_scipy(sigma, border):
    image = np.random.default_rng(0).random((31, 40))
    expected = ndimage.gaussian_filter(image, sigma, mode=MODES[border])
    assert_allclose(smooth_gaussian(image, sigma, border=border), expected, atol=1e-13)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: convolve([[1]], [1, 2]), "kernel must be 2-D"),
        (lambda: convolve([[np.nan]], [[1]]), "image holds NaN"),
        (lambda: convolve([[1]], [[1]], border="mirror"), "border must be"),
        (lambda: pad([[1]], -1), "width must be"),
        (lambda: gaussian_kernel(-1), "sigma must be"),
        (lambda: gaussian_kernel(1e9), "sigma is too large"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
