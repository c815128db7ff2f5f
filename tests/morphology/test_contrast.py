import numpy as np
import skimage.data
import skimage.exposure
from hypothesis import given
from numpy.testing import assert_allclose
from scipy import ndimage

from tests.morphology.strategies import elements, images
from vislab import morphology as m


def test_both_equal_their_formulas_on_a_photo():
    image = skimage.data.coins()
    assert_allclose(m.global_contrast(image), skimage.exposure.rescale_intensity(image / 1, out_range=(0, 255)))
    low, high = (pick(image / 1, 5) for pick in (ndimage.minimum_filter, ndimage.maximum_filter))
    assert_allclose(m.local_contrast(image, m.box(5)) * (high - low), 255 * (image - low))


def test_flat_areas_give_zeros():
    assert not m.global_contrast(np.full((3, 3), 7)).any()
    assert not m.local_contrast(np.full((3, 3), 7), m.box()).any()


@given(images(), elements(with_origin=True))
def test_local_contrast_stays_in_range_and_turns_global_with_a_large_element(image, element):
    result = m.local_contrast(image, element)
    assert result.min() >= 0 and result.max() <= 255
    assert_allclose(m.local_contrast(image, m.box(25)), m.global_contrast(image))
