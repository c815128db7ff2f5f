import cv2
import numpy as np
import pytest

from vislab.io import to_gray


def test_matches_opencv():
    image = np.random.default_rng(0).integers(0, 65536, (5, 7, 3), dtype=np.uint16)
    np.testing.assert_allclose(to_gray(image), cv2.cvtColor(image.astype(np.float32), cv2.COLOR_RGB2GRAY), rtol=1e-6)


def test_gray_values_stay_exactly_as_they_are():
    gray = np.arange(256.0).reshape(16, 16)
    assert (to_gray(np.dstack([gray] * 3).astype(np.uint8)) == gray).all()
    assert (to_gray(gray) == gray).all() and not np.shares_memory(to_gray(gray), gray)


@pytest.mark.parametrize("image", [[], [[np.nan]], np.zeros((2, 2, 4)), [1, 2, 3]])
def test_bad_input(image):
    with pytest.raises(ValueError, match="image"):
        to_gray(image)
