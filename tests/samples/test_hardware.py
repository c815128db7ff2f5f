import numpy as np
import pytest
import skimage.measure
from scipy import ndimage

from vislab import morphology as m
from vislab.samples import nuts_and_bolts


def classify(image):
    """A nut is a part with a hole, and a hole is background that the border does not reach."""
    parts = m.closing(m.opening(image < 115, m.cross()), m.cross())
    border = ~m.erode(np.ones_like(parts), m.box(), border="zero")
    holes = ~parts & ~m.conditional_dilation(border, m.cross(), ~parts)
    nuts = m.conditional_dilation(holes, m.box(), parts)
    return np.where(nuts, 64, 128) * parts


def test_threshold_and_morphology_classify_every_part_of_100_scenes():
    for seed in range(100):
        scene = nuts_and_bolts(rng=seed)
        classes = classify(scene.image)
        truth, count = ndimage.label(scene.mask)
        assert count == scene.nuts + scene.bolts == ndimage.label(classes)[1]
        for number, window in enumerate(ndimage.find_objects(truth), 1):
            part = truth[window] == number
            assert set(classes[window][part]) - {0} == set(scene.classes[window][part])
            assert (classes[window][part] > 0).mean() > 0.9
        assert (classes == scene.classes).mean() > 0.99


@pytest.mark.parametrize(("size", "seeds"), [(160, 20), (500, 1)])
def test_the_truth_agrees_with_itself(size, seeds):
    for seed in range(seeds):
        image, mask, classes, nuts, bolts = nuts_and_bolts(size, rng=seed)
        assert image.shape == (size, size) and image.dtype == classes.dtype == np.uint8
        assert np.array_equal(mask, (classes == 64) | (classes == 128))
        assert ndimage.label(classes == 64)[1] == nuts >= 1
        assert ndimage.label(classes == 128)[1] == bolts >= 1
        assert skimage.measure.euler_number(mask, 2) == bolts
        assert mask[5:-5, 5:-5].sum() == mask.sum()
        assert ndimage.label(ndimage.binary_dilation(mask, iterations=2))[1] == nuts + bolts


def test_the_seed_sets_the_scene_and_noise_is_in_gray_levels():
    assert np.array_equal(nuts_and_bolts(rng=3).image, nuts_and_bolts(rng=np.random.default_rng(3)).image)
    assert not np.array_equal(nuts_and_bolts(rng=3).mask, nuts_and_bolts(rng=4).mask)
    difference = nuts_and_bolts(noise=5).image.astype(float) - nuts_and_bolts(noise=0).image
    assert difference.std() == pytest.approx(5, rel=0.05)


@pytest.mark.parametrize("options", [{"size": 50}, {"noise": -1}])
def test_a_bad_argument_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        nuts_and_bolts(**options)
