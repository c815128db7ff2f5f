import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from vislab.arrays import PAD_MODES
from vislab.filters import smooth_recursive


@pytest.mark.parametrize("border", PAD_MODES)
@given(st.integers(1, 7), st.integers(1, 7), st.floats(0.1, 6))
def test_equals_the_sum_over_the_endless_kernel(border, height, width, window):
    image = np.random.default_rng(0).integers(0, 256, (height, width), dtype=np.uint8)
    a, padded = 0.1 ** (1 / window), np.pad(image, 90, mode=PAD_MODES[border])
    down, across = (a ** abs(np.arange(n)[:, None] - np.arange(-90, n + 90)) for n in image.shape)
    expected = ((1 - a) / (1 + a)) ** 2 * down @ padded @ across.T
    assert_allclose(smooth_recursive(image, window, border=border), expected, atol=1e-10)


def test_color_goes_by_channel_and_leaves_the_input():
    image = np.asfortranarray(np.random.default_rng(0).random((5, 8, 3)))
    image.flags.writeable = False
    assert_allclose(smooth_recursive(image, 3)[..., 2], smooth_recursive(image[..., 2], 3))


def test_extreme_windows():
    image = np.random.default_rng(0).random((5, 8))
    assert_array_equal(smooth_recursive(image, 0), image)
    assert_allclose(smooth_recursive(image, 1e30), image.mean())
    with pytest.raises(ValueError, match="window must be at least 0"):
        smooth_recursive(image, -1)
