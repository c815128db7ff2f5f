from unittest.mock import Mock, patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal as same
from scipy import ndimage

from tests.morphology.strategies import elements, masks
from vislab import morphology as m
from vislab.morphology import conditional
from vislab.samples import closed_curve, spiral


@pytest.mark.parametrize("element", [elements(with_origin=True), st.sampled_from([m.cross(), m.box(), m.disk(2)])])
@given(st.data(), masks(16), st.integers(0, 999))
def test_the_result_is_the_last_step_and_equals_scipy(element, draws, mask, number):
    element, seed = draws.draw(element), np.random.default_rng(number).random(mask.shape) < 0.05
    same(m.conditional_dilation(seed, element, mask), list(m.conditional_dilation_steps(seed, element, mask))[-1])
    odd = m.reflect(m.reflect(element))
    big_seed, big_mask = np.pad(seed & mask, 5), np.pad(mask, 5)
    expected = ndimage.binary_propagation(big_seed, odd, big_mask)[5:-5, 5:-5]
    same(m.conditional_dilation(seed & mask, element, mask), expected)
    with patch.object(conditional, "PLAIN_STEPS", 1):  # Leave the rest to the graph search.
        same(m.conditional_dilation(seed & mask, element, mask), expected)


def test_a_lopsided_element_grows_one_way():
    same(m.conditional_dilation([[0, 1, 0, 0]], [[1, 1]], [[1, 1, 1, 1]], origin=(0, 0)), [[0, 1, 1, 1]])
    same(m.conditional_dilation([[0, 1, 0, 0]], [[1, 1]], [[1, 1, 1, 1]]), [[1, 1, 0, 0]])


def test_a_seed_outside_the_mask_spreads_but_does_not_stay():
    same(m.conditional_dilation([[1, 0, 0]], m.box(), [[0, 1, 1]]), [[0, 1, 1]])


@pytest.mark.parametrize("element", [m.cross(), m.box(), m.disk(2), [[1, 1, 0], [1, 1, 1], [0, 1, 0]]])
def test_a_long_path_takes_no_dilation_for_each_pixel(element, monkeypatch):
    dilate = Mock(wraps=m.dilate)
    monkeypatch.setattr(conditional, "dilate", dilate)
    mask = spiral(401)
    seed = np.zeros_like(mask)
    seed[0, 0] = True
    same(m.conditional_dilation(seed, element, mask), mask)
    assert dilate.call_count < 100


def test_what_cannot_finish_or_fit_is_refused():
    with pytest.raises(ValueError, match="must contain its origin"):
        m.conditional_dilation([[1, 0]], [[1, 0, 1]], [[1, 1]])
    with pytest.raises(ValueError, match="same shape"):
        m.conditional_dilation([[1, 0]], m.box(), [[1]])


@given(masks(), st.sampled_from([4, 8]))
def test_filling_equals_its_steps(curve, connectivity):
    x, y = curve.shape[1] // 3, curve.shape[0] // 2
    curve[y, x] = False
    steps, filling = list(m.fill_region_steps(curve, (x, y), connectivity)), m.fill_region(curve, (x, y), connectivity)
    same(filling.region, steps[-1])
    assert filling.iterations == len(steps)


def test_filling_a_curve():
    curve = closed_curve()
    same(m.fill_region(curve.image, curve.point).region, ndimage.binary_fill_holes(curve.image))
    assert m.fill_region(curve.image, curve.point, connectivity=8).region.all()
    assert m.fill_region(~spiral(41), (0, 0)).iterations == spiral(41).sum() > 255


@pytest.mark.parametrize(("point", "message"), [((0, 0), "on the curve"), ((0, 1), "outside"), ((-1, 0), "outside")])
def test_a_bad_point_is_refused(point, message):
    with pytest.raises(ValueError, match=message):
        m.fill_region([[1, 0]], point)
