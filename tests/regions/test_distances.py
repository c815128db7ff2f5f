import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from vislab import regions

MASKS = st.builds(
    lambda seed, height, width: np.random.default_rng(seed).random((height, width)) < 0.93,
    st.integers(0, 1000),
    st.integers(1, 12),
    st.integers(1, 12),
)


@given(MASKS, st.sampled_from([(3, 4), (1, 1), (1, 1.351), (0.1, 0.15), (2, 7)]))
def test_two_passes_find_the_nearest_background(mask, costs):
    a, b = costs
    dy, dx = np.abs(np.argwhere(mask)[:, None] + 1 - np.argwhere(~np.pad(mask, 1))).T
    expected = np.zeros(mask.shape)
    expected[mask] = np.minimum(a * (dx + dy), a * abs(dx - dy) + b * np.minimum(dx, dy)).min(axis=0)
    steps = list(regions.chamfer_transform_steps(mask, a, b))
    np.testing.assert_allclose(regions.chamfer_transform(mask, a, b), expected)
    np.testing.assert_allclose(steps[-1].distances, expected)
    assert [step.stage for step in steps] == ["start"] + ["forward"] * mask.sum() + ["backward"] * mask.sum()


@given(MASKS)
def test_special_costs_agree_with_scipy(mask):
    for b, metric in [(1, "chessboard"), (np.inf, "cityblock")]:
        expected = scipy.ndimage.distance_transform_cdt(np.pad(mask, 1), metric)[1:-1, 1:-1]
        assert np.array_equal(regions.chamfer_transform(mask, 1, b), expected)
        assert regions.chamfer_distance((1, 9), mask.shape, 1, b) == regions.pixel_distance((1, 9), mask.shape, metric)


@pytest.mark.parametrize(("a", "b", "name"), [(0, 1, "a"), (3, 2, "b"), (1, np.nan, "b")])
def test_costs_must_make_a_metric(a, b, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        regions.chamfer_transform([[1]], a, b)


def test_deepest_point_lies_in_the_thickest_part():
    region = np.zeros((9, 40), bool)
    region[0], region[:7, 30:37] = True, True
    assert regions.deepest_point(region) == (33, 3)
    with pytest.raises(ValueError, match="no foreground"):
        regions.deepest_point([[0]])
