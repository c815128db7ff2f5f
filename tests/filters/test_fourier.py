import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import ndimage

from vislab.filters import dft, idft, spectrum, transfer_function
from vislab.filters.fourier import half_transfer_function

shapes = st.tuples(st.integers(1, 9), st.integers(1, 9))


def waves(n):
    return np.exp(-2j * np.pi * np.outer(range(n), range(n)) / n)


@pytest.mark.parametrize(("norm", "power"), [("backward", 0), ("forward", 1), ("ortho", 0.5)])
@given(shapes)
def test_dft_is_the_defining_sum(norm, power, shape):
    f = np.random.default_rng(0).normal(size=(*shape, 2)) @ [1, 1j]
    assert_allclose(dft(f, norm=norm), waves(shape[0]) @ f @ waves(shape[1]) / f.size**power, atol=1e-11)
    assert_allclose(dft(f[0], norm=norm), waves(shape[1]) @ f[0] / shape[1] ** power, atol=1e-11)
    assert_allclose(idft(dft(f, norm=norm), norm=norm), f, atol=1e-12)


def test_color_goes_by_channel_and_in_double_precision():
    image = np.random.default_rng(0).random((4, 5, 3), dtype=np.float32)
    assert_allclose(dft(image)[..., 1], np.fft.fft2(image[..., 1].astype(float)), atol=1e-13)
    assert_allclose(spectrum(image)[..., 0], spectrum(image[..., 0]))


def test_spectrum_of_a_wave_is_two_peaks_about_the_center():
    wave = np.tile(np.cos(2 * np.pi * 2 * np.arange(9) / 9), (6, 1))
    expected = np.zeros((6, 9))
    expected[3, [2, 6]] = np.log(1 + 27)
    assert_allclose(spectrum(wave), expected, atol=1e-12)


@given(shapes, shapes)
def test_convolution_theorem(shape, kernel_shape):
    rng = np.random.default_rng(0)
    image, kernel = rng.random(shape), rng.random(kernel_shape)
    result = idft(transfer_function(kernel, shape) * dft(image))
    assert_allclose(result, ndimage.convolve(image, kernel, mode="wrap"), atol=1e-12)


@pytest.mark.parametrize("symmetric", [False, True])
@given(shapes, st.one_of(shapes, st.sampled_from([(71, 3), (70, 3)])))
def test_quick_half_equals_the_whole(symmetric, shape, kernel_shape):
    kernel = np.random.default_rng(0).random(kernel_shape)
    if symmetric:
        kernel = kernel + kernel[::-1, ::-1]
    whole = transfer_function(kernel, shape)
    assert_allclose(half_transfer_function(kernel, shape), whole[:, : shape[1] // 2 + 1], atol=1e-11)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dft([]), "f is empty"),
        (lambda: dft(3), "f must have shape"),
        (lambda: idft([np.nan]), "F holds NaN"),
        (lambda: dft([1], norm="unit"), "norm must be"),
        (lambda: spectrum(np.ones((2, 2, 2))), "image must have shape"),
        (lambda: transfer_function([[1]], (4, 4, 3)), "shape must be"),
        (lambda: transfer_function([[1]], (0, 4)), "at least 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
