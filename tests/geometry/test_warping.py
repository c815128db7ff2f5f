import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose

from vislab import geometry as g

Y, X = np.indices((60, 80))
POSITIONS = np.dstack([X, Y, np.ones_like(X)]).astype(np.uint8)  # Each pixel holds its own (x, y, 1).


@pytest.mark.parametrize("k", [-1e-4, 0, 5e-5, 1e-3])
def test_undistort_image_moves_pixels_as_undistort_points_does(k):
    result = g.undistort_image(POSITIONS, k, (41, 28))
    inner = ((result[..., :2] > 0.1) & (result[..., :2] < (78.9, 58.9))).all(axis=2)
    assert inner.sum() > 700
    assert_allclose(g.undistort_points(result[inner][:, :2], k, (41, 28)), POSITIONS[inner][:, :2], atol=1e-9)
    assert result[0, 0, 2] == pytest.approx(1 if k <= 0 else 0)
    assert_allclose(g.undistort_image(X, k, (41, 28)), result[..., 0])


def test_one_pixel():
    assert g.undistort_image([[7]], -0.1, (0, 0)).tolist() == [[7]]
    assert g.undistort_image([[7]], 1, (5, 5)).tolist() == [[0]]


def test_rectify_against_opencv():
    corners = np.float32([[10, 5], [70, 12], [60, 50], [4, 40]])
    matrix = cv2.getPerspectiveTransform(corners, np.float32([[0, 0], [29, 0], [29, 19], [0, 19]]))
    expected = cv2.warpPerspective(POSITIONS.astype(np.float32), matrix, (30, 20))
    assert_allclose(g.rectify(POSITIONS, corners, (20, 30)), expected, atol=0.04)
    assert not g.rectify(X, corners + 100, (20, 30)).any()


def test_rectify_refusals():
    with pytest.raises(ValueError, match="in order"):
        g.rectify(X, [[0, 0], [9, 0], [0, 9], [9, 9]], (5, 5))
    with pytest.raises(ValueError, match="shape"):
        g.rectify(X, [[0, 0], [9, 0], [9, 9], [0, 9]], (1, 5))
