import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose
from skimage import data, feature

from vislab.alignment import correlation, correlation_distance, find_template, match_template


@given(st.integers(0, 999), st.sampled_from([1e-200, 0.5, 1e200]), st.floats(-1e6, 1e6))
def test_correlation_is_pearsons_and_ignores_gain_and_offset(seed, gain, offset):
    a, b = np.random.default_rng(seed).integers(0, 256, (2, 4, 5), dtype=np.uint8)
    expected = np.corrcoef(a.ravel(), b.ravel())[0, 1]
    assert correlation(a, b) == pytest.approx(expected)
    assert correlation(-gain * (b + offset), a) == pytest.approx(-expected, abs=1e-9)


def test_distance_is_that_of_the_normalized_images():
    a, b = np.random.default_rng(0).random((2, 4, 5, 3))
    difference = (a - a.mean()) / a.std(ddof=1) - (b - b.mean()) / b.std(ddof=1)
    assert correlation_distance(a, b) == pytest.approx((difference**2).sum() / (a.size - 1))


@pytest.mark.parametrize("channels", [(), (3,)])
@given(st.integers(1, 7), st.integers(2, 9))
def test_each_score_is_a_correlation(channels, height, width):
    rng = np.random.default_rng(0)
    image, template = rng.random((7, 9, *channels)), rng.random((height, width, *channels))
    windows = sliding_window_view(image, template.shape).reshape(8 - height, 10 - width, -1)
    expected = [[np.corrcoef(window, template.ravel())[0, 1] for window in row] for row in windows]
    assert_allclose(match_template(image, template), expected, atol=1e-8)


def test_finds_a_coin_as_scikit_image_does():
    image = data.coins()
    template = image[170:220, 75:130] * 0.5 + 30
    assert_allclose(match_template(image, template), feature.match_template(image.astype(float), template), atol=1e-8)
    assert find_template(image, template) == (75, 170)


def test_flat_windows_score_zero():
    image = data.camera() + 1e6 + 0.1
    image[300:, 300:] = image.max()
    scores = match_template(image, image[200:205, 200:205])
    assert not scores[300:, 300:].any()
    assert scores[200, 200] == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: correlation([[1, 2]], [[0.1, 0.1]]), "b is constant"),
        (lambda: correlation([[0.3, 0.1 + 0.2]], [[1, 2]]), "a is constant"),
        (lambda: correlation_distance([[0]], [[0]]), "a is constant"),
        (lambda: correlation([[1, 2]], [[1], [2]]), "same shape"),
        (lambda: match_template([[1, 2, 3]], [[True, True]]), "template is constant"),
        (lambda: match_template([[1, 2]], [[1, 2, 3]]), "must fit inside"),
        (lambda: match_template(np.ones((4, 4, 3)), [[1, 2]]), "both be gray"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
