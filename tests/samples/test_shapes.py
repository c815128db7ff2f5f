import numpy as np
import pytest
import skimage.measure
from scipy import ndimage

from vislab.samples import closed_curve, connectivity_puzzle, spiral


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_puzzle_has_its_answers_and_they_depend_on_connectivity(number):
    image, regions, genus = connectivity_puzzle(number)
    assert regions == {c: skimage.measure.label(image, connectivity=c // 4).max() for c in (4, 8)}
    assert genus == {c: skimage.measure.euler_number(image, c // 4) for c in (4, 8)}
    assert regions[4] != regions[8] and genus[4] != genus[8]


def test_the_curve_is_closed_around_its_point():
    for size in [*range(32, 70), 128, 255]:
        image, (x, y), region = closed_curve(size)
        sides, count = ndimage.label(~image)
        assert count == 2 and sides[y, x] == 2
        assert np.array_equal(image | (sides == 2), region)
        assert ndimage.label(image, np.ones((3, 3)))[1] == 1


def test_the_spiral_is_one_path():
    for size in range(2, 30):
        mask = spiral(size)
        neighbors = ndimage.convolve(mask.astype(int), [[0, 1, 0], [1, 0, 1], [0, 1, 0]], mode="constant")[mask]
        assert sorted(neighbors) == [1, 1] + [2] * (mask.sum() - 2)
        assert ndimage.label(mask)[1] == 1 and mask.mean() >= 0.5


@pytest.mark.parametrize(
    ("function", "name"), [(connectivity_puzzle, "number"), (closed_curve, "size"), (spiral, "size")]
)
def test_a_bad_argument_is_named(function, name):
    with pytest.raises(ValueError, match=name):
        function(0)
