import numpy as np
import pytest
import skimage
from hypothesis import given
from hypothesis.extra.numpy import array_shapes, arrays

from vislab.intensity import equalize, histogram

SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=9)


@given(arrays(np.uint8, SHAPES))
def test_counting_in_pairs_equals_counting_pixels(image):
    for view in (image, image.T, image[::-1, ::2], image.ravel()[None, ::2], image[-1:, -1:], image[:, :1]):
        levels, counts = histogram(view)
        assert levels.tolist() == list(range(256))
        assert counts.tolist() == [np.count_nonzero(view == level) for level in range(256)]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_counting_in_chunks_misses_no_pixel(dtype):
    image = np.random.default_rng(0).integers(0, 256, (501, 501), dtype)
    assert np.array_equal(histogram(image).counts, np.bincount(image.ravel()))


@pytest.mark.parametrize("dtype", ["bool", "int8", "uint16", ">u2", "int64", "float16", "float64", "longdouble"])
def test_other_images_get_the_levels_that_occur(dtype):
    h = histogram(np.array([[1, 0, 1, 1]], dtype))
    assert (h.levels.tolist(), h.counts.tolist()) == ([0, 1], [1, 3])
    assert (h.normalized.tolist(), h.cumulative.tolist()) == ([0.25, 0.75], [0.25, 1])


def test_bins_are_numpys_and_are_named_by_their_highest_value():
    image = np.random.default_rng(0).normal(size=(40, 40))
    levels, counts = histogram(image, bins=50)
    expected = np.histogram(image, 50)[0]
    assert counts.tolist() == expected[expected > 0].tolist()
    assert np.cumsum(counts).tolist() == [np.count_nonzero(image <= level) for level in levels]
    assert histogram([[7.5]], bins=3).counts.tolist() == [1]
    with pytest.raises(ValueError, match="bins"):
        histogram(image, bins=0)


@pytest.mark.parametrize(("dtype", "white"), [(np.uint8, 255), (np.uint16, 65535)])
def test_equalize_agrees_with_scikit_image(dtype, white):
    image = skimage.data.coins().astype(dtype)
    result = equalize(image)
    assert result.dtype == dtype
    assert np.abs(result - white * skimage.exposure.equalize_hist(image)).max() <= 0.5 + 1e-9


def test_equalize_keeps_the_range_of_other_images():
    assert equalize([[-4, -3, -2, 4]]).tolist() == [[-2, 0, 2, 4]]
    assert equalize([[0.3]]).tolist() == [[0.3]]
    assert equalize([[-1e308, 1e308]]).tolist() == [[0, 1e308]]
