import numpy as np
import skimage.data
import skimage.filters
from numpy.testing import assert_allclose
from numpy.testing import assert_array_equal as same
from scipy import ndimage

from vislab import morphology as m


def test_edges_equal_scipy_and_scikit_image():
    image = skimage.data.coins()
    mask, f = image > 107, image.astype(float)
    same(m.morphological_gradient(image, m.box()), ndimage.morphological_gradient(image, 3))
    same(m.morphological_edge(image, m.box()), image - ndimage.minimum_filter(image, 3))
    same(m.morphological_edge(mask, m.box()), mask ^ ndimage.binary_erosion(mask, m.box(), border_value=1))
    assert_allclose(m.sobel(image), np.hypot(ndimage.sobel(f, 0), ndimage.sobel(f, 1)))
    assert_allclose(m.roberts(image), np.sqrt(2) * skimage.filters.roberts(f))


def test_differences_do_not_wrap_around():
    for dtype in (np.int8, np.uint8, np.int64):
        low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
        peak, pit = np.array([[low, high, low]], dtype), np.array([[high, low, high]], dtype)
        assert m.white_top_hat(peak, m.box()).tolist() == m.black_top_hat(pit, m.box()).tolist() == [[0, high - low, 0]]
        assert m.morphological_gradient(peak, m.box()).tolist() == [[high - low] * 3]


def test_a_top_hat_with_heights():
    same(m.white_top_hat(np.uint8([[0, 5, 0]]), [[1, 1, 1]], heights=[[-2, 0, -2]]), [[0, 3, 0]])
