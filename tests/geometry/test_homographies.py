import json
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from skimage.transform import estimate_transform

from vislab import geometry as g

SQUARE = np.array([[0, 0], [100, 0], [100, 100], [0, 100]])
H = np.array([[1.1, 0.2, 30], [-0.1, 0.9, 12], [1e-3, -2e-3, 1]])


def test_published_example(data):
    example = json.loads((data / "imagingbook" / "expected.json").read_text(encoding="utf-8"))["homography"]
    assert_allclose(g.homography(example["P"], example["Q"]), example["H"], atol=1e-6)


@pytest.mark.parametrize(("scale", "offset"), [(1e-3, 0), (1, 0), (300, 0), (1, 30000)])
def test_exact_anywhere(scale, offset):
    points = np.vstack([SQUARE, [[50, 0], [20, 70]]])  # Three are on one line, but four others are not.
    before, after = scale * points + offset, scale * g.apply_homography(H, points) + offset
    assert_allclose(g.apply_homography(g.homography(before, after), before), after, atol=1e-7 * scale, rtol=0)


def test_noisy_fit_against_scikit_image():
    rng = np.random.default_rng(0)
    before = rng.uniform(0, 100, (30, 2))
    after = g.apply_homography(H, before) + rng.normal(0, 0.5, (30, 2))
    expected = estimate_transform("projective", before, after)(before)
    assert_allclose(g.apply_homography(g.homography(before, after), before), expected, atol=0.01)


def test_a_plane_seen_almost_edge_on_is_not_collinear():
    assert_allclose(g.homography(SQUARE, SQUARE * (1, 1e-4)), np.diag([1, 1e-4, 1]), atol=1e-9)


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2)), min_size=4, max_size=6))
def test_refused_exactly_when_every_four_have_three_on_a_line(points):
    fours = combinations(g.to_homogeneous(points), 4)
    if any(np.abs(np.linalg.det(list(combinations(four, 3)))).min() > 0.5 for four in fours):
        assert_allclose(g.homography(points, points), np.eye(3), atol=1e-9)
    else:
        with pytest.raises(ValueError, match="collinear"):
            g.homography(points, points)


def test_origin_sent_to_infinity():
    swap = np.eye(3)[::-1]
    found = g.homography(SQUARE + 1, g.apply_homography(swap, SQUARE + 1))
    assert_allclose(np.abs(found), swap / np.sqrt(3), atol=1e-9)
    with pytest.raises(ValueError, match="infinity"):
        g.apply_homography(swap, SQUARE)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (SQUARE[:3], "at least 4"),
        (np.vstack([SQUARE, [5, 7]]), "needs its match"),
        ([[0, 0], [1, 1], [2, 2], [7, 7]], "collinear"),
        ([[0, 0], [1, 1], [2, 2], [7, 0]], "collinear"),
        (SQUARE[[0, 1, 2, 2]], "repeated"),
        (np.ones((4, 2)), "repeated"),
    ],
)
def test_refusals(points, message):
    for pair in [(points, SQUARE), (SQUARE, points)]:
        with pytest.raises(ValueError, match=message):
            g.homography(*pair)
        with pytest.raises(ValueError, match=message):
            g.planar_motion(*pair, 500, (0, 0))
