"""Adjacency, flood fill and the three labelers."""

import numpy as np
import pytest
import scipy
import skimage
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from vislab import regions
from vislab.morphology import label

SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=9)
MASKS = arrays(bool, SHAPES, fill=st.nothing())
GRAYS = arrays(np.uint8, SHAPES, elements=st.integers(0, 2), fill=st.nothing())
CONNECTIVITY = st.sampled_from([4, 8])
LABELERS = ["label_by_flooding", "label_by_union_find", "label_by_propagation"]


def test_adjacency():
    image = [[0, 1, 1], [0, 1, 0], [0, 0, 1]]
    assert regions.adjacent_pixels(image, (1, 1), 4) == [(1, 0)]
    assert regions.adjacent_pixels(image, (1, 1), 8) == [(2, 0), (1, 0), (2, 2)]
    assert regions.adjacent_pixels(image, (1, 1), "m") == [(1, 0), (2, 2)]
    assert regions.adjacent_pixels(image, (2, 1), "m") == [(1, 2)]


@given(GRAYS, CONNECTIVITY, st.integers(0, 3), st.sampled_from(["stack", "queue"]))
def test_flood_fill_and_its_steps_agree_with_scikit_image(image, connectivity, value, frontier):
    x, y = image.shape[1] // 2, image.shape[0] - 1
    reached = skimage.measure.label(image + 1, connectivity=connectivity // 4)
    reached = reached == reached[y, x]
    steps = list(regions.flood_fill_steps(image, (x, y), value, connectivity, frontier=frontier))
    assert np.array_equal(regions.flood_fill(image, (x, y), value, connectivity), np.where(reached, value, image))
    assert np.array_equal(steps[-1].image, np.where(reached, value, image))
    assert (steps[0].filled.sum(), len(steps), len(steps[-1].frontier)) == (1, 1 + reached.sum(), 0)


def test_a_queue_spreads_as_a_wave_and_a_stack_does_not():
    for frontier, is_wave in [("queue", True), ("stack", False)]:
        _, *steps = regions.flood_fill_steps(np.zeros((5, 5)), (0, 0), 1, frontier=frontier)
        distances = [sum(step.position) for step in steps]
        assert (distances == sorted(distances)) == is_wave


def test_flood_fill_compares_whole_colors():
    image = np.array([[[1, 2, 3], [1, 2, 3], [1, 2, 4]]], np.uint8)
    result = regions.flood_fill(image, (0, 0), (255, 0, 0))
    assert (result.dtype, result.tolist()) == (np.uint8, [[[255, 0, 0], [255, 0, 0], [1, 2, 4]]])


@pytest.mark.parametrize(("dtype", "value"), [("u1", 300), ("u1", -1), ("u1", 0.5), ("bool", 2), ("f2", 1e6)])
def test_flood_fill_never_wraps_its_value(dtype, value):
    assert regions.flood_fill(np.array([[0, 1]], dtype), (0, 0), value).tolist() == [[value, 1]]


@pytest.mark.parametrize("seed", [(-1, 0), (0, 2), (3, 0), (0.5, 0), (0,), 1])
def test_flood_fill_refuses_a_seed_that_is_no_pixel(seed):
    with pytest.raises(ValueError, match="seed"):
        regions.flood_fill(np.zeros((2, 3)), seed, 1)


@given(MASKS)
def test_fill_holes_agrees_with_scipy(mask):
    assert np.array_equal(regions.fill_holes(mask), scipy.ndimage.binary_fill_holes(mask))
    assert np.array_equal(regions.fill_holes(mask, 4), scipy.ndimage.binary_fill_holes(mask, np.ones((3, 3))))


@pytest.mark.parametrize("name", LABELERS)
class TestEveryLabeler:
    @pytest.mark.parametrize("connectivity", [4, 8])
    @pytest.mark.parametrize("density", [0, 0.4, 0.6, 1])
    def test_agrees_with_label(self, name, connectivity, density):
        mask = np.random.default_rng(1).random((40, 50)) < density
        assert np.array_equal(getattr(regions, name)(mask, connectivity), label(mask, connectivity))

    @given(image=GRAYS, connectivity=CONNECTIVITY)
    def test_keeps_different_values_apart(self, name, image, connectivity):
        expected = skimage.measure.label(image, connectivity=connectivity // 4)
        *_, last = getattr(regions, f"{name}_steps")(image, connectivity)
        assert np.array_equal(last.labels, expected)


def test_union_find_steps_keep_their_own_state():
    steps = list(regions.label_by_union_find_steps([[1, 0, 1, 0, 1], [1, 1, 1, 0, 0]], 4))
    assert [step.stage for step in steps] == ["first pass"] * 6 + ["second pass"] * 6 + ["done"]
    assert [steps[k].parents for k in (0, 4, 5)] == [[0, 1], [0, 1, 2, 3], [0, 1, 1, 3]]
    assert [steps[k].labels[0, ::2].tolist() for k in (0, 5, 11, 12)] == [[1, 0, 0], [1, 2, 3], [1, 1, 3], [1, 1, 2]]
