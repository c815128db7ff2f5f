import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data

from vislab.restoration import defocus_psf, degrade, estimate_noise, gaussian_psf, motion_psf

sizes = st.one_of(st.floats(0, 20), st.integers(0, 40).map(lambda n: n / 2))
angles = st.one_of(st.floats(-7, 7), st.integers(-8, 8).map(lambda n: n * np.pi / 4))


def centered(psf):
    return np.pad(psf, [(30 - size // 2,) * 2 for size in psf.shape])


def coverage(inside, shape):
    """The share of a figure on each pixel, by counting 100 × 100 points in each."""
    y, x = ((np.arange(100 * size) + 0.5) / 100 - size / 2 for size in shape)
    counts = inside(x, y[:, None]).reshape(shape[0], 100, shape[1], 100).sum(axis=(1, 3))
    return counts / counts.sum()


@given(sizes, angles)
def test_psfs_are_centered_weights(size, angle):
    for psf in gaussian_psf(size), defocus_psf(size), motion_psf(size, angle):
        assert psf.shape[0] % 2 == psf.shape[1] % 2 == 1
        assert psf.min() >= 0
        assert psf.sum() == pytest.approx(1)
        assert_array_equal(psf, psf[::-1, ::-1])


@given(sizes, angles)
def test_psfs_are_continuous(size, angle):
    assert_allclose(centered(defocus_psf(size)), centered(defocus_psf(size + 1e-6)), atol=1e-5)
    assert_allclose(centered(motion_psf(size, angle)), centered(motion_psf(size + 1e-6, angle - 1e-6)), atol=1e-5)


def test_psfs_are_the_covered_areas():
    disk, streak = defocus_psf(3.3), motion_psf(7.5, 0.5)
    c, s = np.cos(0.5), np.sin(0.5)
    assert_allclose(disk, coverage(lambda x, y: np.hypot(x, y) < 3.3, disk.shape), atol=5e-5)
    expected = coverage(lambda x, y: (abs(c * x + s * y) < 3.75) & (abs(c * y - s * x) < 0.5), streak.shape)
    assert_allclose(streak, expected, atol=5e-4)


def test_plain_cases():
    assert_allclose(motion_psf(9), np.full((1, 9), 1 / 9))
    assert_allclose(motion_psf(9, np.pi / 2), np.full((9, 1), 1 / 9))
    assert motion_psf(0, 1).tolist() == defocus_psf(0).tolist() == gaussian_psf(0).tolist() == [[1]]


def test_degrade_blurs_and_then_adds_seeded_noise():
    image, psf = data.camera()[::2, ::2], motion_psf(5, 1)
    noise = degrade(image, psf, 3, rng=1) - ndimage.convolve(image.astype(float), psf, mode="wrap")
    assert_allclose(noise, np.random.default_rng(1).normal(0, 3, image.shape), atol=1e-10)


@pytest.mark.parametrize("noise", [1, 2.2, 20])
def test_estimate_noise(noise):
    image = degrade(data.astronaut()[:200, :200], defocus_psf(3), noise, rng=0)
    assert estimate_noise(image) == pytest.approx(noise, rel=0.03)
    assert estimate_noise(image.round()) == pytest.approx(np.sqrt(noise**2 + 1 / 12), rel=0.03)


def test_edges_are_not_noise():
    assert estimate_noise(np.tri(40) * 255) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: estimate_noise([[1]]), "at least 3×3"),
        (lambda: degrade([[1]], [[1]], -1), "noise must be"),
        (lambda: degrade([[1]], [[1]], rng=0.5), "rng must be"),
        (lambda: motion_psf(3, np.nan), "angle must be"),
        (lambda: motion_psf(1e12), "length is too large"),
        (lambda: defocus_psf(-1), "radius must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
