from math import factorial

import cv2
import numpy as np
import pytest
import skimage

from vislab import regions

HORSE = ~skimage.data.horse()[::4, ::4]
GRAY = skimage.data.coins()[::4, ::4]


@pytest.mark.parametrize("image", [HORSE, GRAY])
def test_moments_agree_with_opencv_by_relative_tolerance(image):
    expected = cv2.moments(image.astype(float))
    ours = {
        "m": regions.raw_moments(image),
        "mu": regions.central_moments(image),
        "nu": regions.normalized_moments(image),
    }
    for key, value in expected.items():
        np.testing.assert_allclose(ours[key[:-2]][int(key[-2]), int(key[-1])], value, rtol=1e-9, atol=0)
    np.testing.assert_allclose(regions.hu_moments(image), cv2.HuMoments(expected).ravel(), rtol=1e-8, atol=0)
    assert regions.centroid(image) == pytest.approx([expected[key] / expected["m00"] for key in ("m10", "m01")])


def test_hu_moments_are_invariant_and_mirroring_flips_the_seventh():
    hu = regions.hu_moments(HORSE)
    np.testing.assert_allclose(regions.hu_moments(np.rot90(HORSE)), hu, rtol=1e-9)
    np.testing.assert_allclose(regions.hu_moments(np.kron(HORSE, np.ones((3, 3)))), hu, rtol=1e-3)
    np.testing.assert_allclose(regions.hu_moments(HORSE[:, ::-1]), hu * [1, 1, 1, 1, 1, 1, -1], rtol=1e-9)


def test_distance_from_the_origin_changes_no_digit():
    shape = np.array([[1, 1, 1, 1], [1, 0, 0, 0], [1, 1, 0, 0]])
    assert np.array_equal(regions.hu_moments(np.pad(shape, [(2, 0), (100_000, 0)])), regions.hu_moments(shape))


def test_moment_ellipse_of_a_gaussian_hill():
    y, x = np.indices((120, 120)) - np.array([55.5, 62])[:, None, None]
    along, across = x * np.cos(0.6) + y * np.sin(0.6), y * np.cos(0.6) - x * np.sin(0.6)
    hill = np.exp(-((along / 8) ** 2 + (across / 3) ** 2) / 2)
    assert regions.moment_ellipse(hill) == pytest.approx((62, 55.5, 16, 6, 0.6))


@pytest.mark.parametrize(("image", "cause"), [([[0]], "0 everywhere"), ([[1, -1]], "negative"), ([[1e308] * 2], "fit")])
def test_refusals(image, cause):
    with pytest.raises(ValueError, match=cause):
        regions.hu_moments(image)


def test_legendre_moments_recover_a_polynomial():
    y, x = ((2 * np.arange(size) + 1) / size - 1 for size in (200, 300))
    image = 2 + 3 * x * (3 * y[:, None] ** 2 - 1) / 2
    expected = np.zeros((4, 4))
    expected[0, 0], expected[1, 2] = 2, 3
    np.testing.assert_allclose(regions.legendre_moments(image, 3), expected, atol=2e-3)
    np.testing.assert_allclose(regions.legendre_reconstruct(expected, image.shape), image)


@pytest.mark.parametrize(("n", "m"), [(0, 0), (1, -1), (4, 2), (7, 3), (12, 0), (12, 12)])
def test_zernike_polynomials_equal_their_definition(n, m):
    y, x = (np.indices((21, 21)) - 10) / 10.5
    rho, f, up, down = np.hypot(x, y), factorial, (n + abs(m)) // 2, (n - abs(m)) // 2
    radial = sum((-1) ** s * f(n - s) / (f(s) * f(up - s) * f(down - s)) * rho ** (n - 2 * s) for s in range(down + 1))
    expected = radial * np.exp(1j * m * np.arctan2(y, x)) * (rho <= 1)
    np.testing.assert_allclose(regions.zernike_polynomial(n, m, 21), expected, atol=1e-10)


def test_zernike_moments_pick_out_one_polynomial():
    moments = regions.zernike_moments(regions.zernike_polynomial(5, 3, 201).imag, 6, center=(100, 100), radius=100.5)
    expected = np.zeros((7, 7), complex)
    expected[5, 3] = -0.5j
    np.testing.assert_allclose(moments.values, expected, atol=0.01)


def test_zernike_magnitudes_are_invariant():
    expected = abs(regions.zernike_moments(HORSE, 8).values)
    for other in (np.rot90(HORSE), HORSE[::-1], np.pad(HORSE, [(30, 0), (5, 9)])):
        np.testing.assert_allclose(abs(regions.zernike_moments(other, 8).values), expected, atol=1e-12)
    np.testing.assert_allclose(
        abs(regions.zernike_moments(np.kron(HORSE, np.ones((2, 2))), 8).values), expected, atol=0.01
    )


def test_more_moments_rebuild_a_shape_better():
    zernike, legendre = regions.zernike_moments(HORSE, 50), regions.legendre_moments(HORSE, 50)
    for rebuild in (
        lambda order: regions.zernike_reconstruct(zernike, HORSE.shape, order=order),
        lambda order: regions.legendre_reconstruct(legendre[: order + 1, : order + 1], HORSE.shape),
    ):
        errors = [np.mean((rebuild(order) > 0.5) != HORSE) for order in (5, 20, 50)]
        assert errors[0] > errors[1] > errors[2]
        assert errors[2] < 0.02
