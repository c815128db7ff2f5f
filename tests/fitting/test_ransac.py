import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from skimage.feature import canny

from vislab.fitting import (
    Circle,
    fit_circle,
    points_along,
    ransac,
    ransac_circle,
    ransac_circle_steps,
    ransac_circles,
    ransac_tries,
    residuals,
)
from vislab.fitting.tries import count_inliers
from vislab.io import read_image
from vislab.samples import circles_in_clutter, photo

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("seed", range(20))
def test_both_published_circles_are_found(data, seed):
    folder = data / "imagingbook"
    truth = json.loads((folder / "expected.json").read_text("utf-8"))["ransac"]["circles_fitted_here_xc_yc_r_inliers"]
    points = np.argwhere(read_image(folder / "NoisyCircles.png", raw=True))[:, ::-1]
    found = sorted(ransac_circles(points, 2, 150, rng=seed), key=lambda pair: -pair.circle.radius)
    assert len(found) == 2
    for (circle, _), (x, y, radius, _) in zip(found, truth, strict=True):
        assert np.hypot(circle.x - x, circle.y - y) + abs(circle.radius - radius) < 1


@pytest.mark.parametrize("shift", [0, 1e9])
def test_circles_are_refitted_and_share_no_point(shift):
    scene = circles_in_clutter()
    points = scene.points + shift
    found = sorted(ransac_circles(points, 2, 50, rng=0), key=lambda pair: -pair.circle.radius)
    for label, ((circle, inliers), truth) in enumerate(zip(found, scene.circles, strict=True), start=1):
        assert circle == fit_circle(points[inliers])
        assert_allclose(circle.parameters - (shift, shift, 0), truth.parameters, atol=0.5)
        assert (np.abs(residuals(points[inliers], circle)) < 2).all()
        assert (scene.labels[inliers] == label).sum() > 70
    assert not set(found[0].inliers) & set(found[1].inliers)


def test_one_wild_outlier_does_no_harm():
    points, circles, _ = circles_in_clutter([Circle(90, 90, 50)])
    best = ransac_circle([*points, (1e11, 1e11)], 2, 50, rng=0)
    assert_allclose(best.circle.parameters, circles[0].parameters, atol=0.5)


def test_max_radius_finds_each_coin_once():
    edges = canny(photo("coins"), sigma=3, low_threshold=10, high_threshold=50)
    found = ransac_circles(np.argwhere(edges)[:, ::-1], 1.5, 90, max_radius=40, rng=0)
    places = sorted((int(circle.y // 78), round((circle.x - 45) / 60)) for circle, _ in found)
    assert places == list(itertools.product(range(4), range(6)))
    assert all(16 < circle.radius < 33 for circle, _ in found)


def test_a_low_limit_invents_a_circle():
    clutter = circles_in_clutter([]).points
    assert ransac_circle(clutter, 2, 40, rng=0) is None
    assert len(ransac_circle(clutter, 2, 12, rng=0).inliers) >= 12


@given(st.integers(0, 1000), st.floats(0.01, 500))
def test_the_quick_count_is_the_definition(seed, tolerance):
    rng = np.random.default_rng(seed)
    points, circles = rng.uniform(-1, 1, (301, 2)), rng.uniform((-1, -1, 0.01), 1, (200, 3))
    distances = np.linalg.norm(points - circles[:, None, :2], axis=2)
    counts = (np.abs(distances - circles[:, 2:]) < tolerance / 100).sum(axis=1)
    assert_array_equal(count_inliers(points, circles, tolerance / 100), counts)


def test_the_steps_are_the_tries_of_the_search(monkeypatch):
    points = circles_in_clutter().points
    steps = ransac_circle_steps(points, 2, tries=1500, rng=3)
    counts = [len(step.inliers) for step in steps]
    assert_array_equal([len(step.best_inliers) for step in steps], np.maximum.accumulate(counts))
    assert all(set(step.sample) <= set(step.inliers) for step in steps)
    monkeypatch.setattr(ransac, "_refit", lambda points, circle, *limits: circle)
    assert ransac_circle(points, 2, 50, tries=1500, rng=3) == steps[-1].best_circle


def test_every_triple_is_equally_likely_and_collinear_ones_give_no_circle():
    steps = ransac_circle_steps([(0, 0), (0.1, 0.3), (0.2, 0.6), (1, 0)], 0.01, tries=2400, rng=0)
    triples, counts = np.unique([step.sample for step in steps], axis=0, return_counts=True)
    assert_array_equal(triples, list(itertools.permutations(range(4), 3)))
    assert_allclose(counts, 100, atol=40)
    assert all((step.circle is None) == (3 not in step.sample) for step in steps)


@given(st.floats(0.05, 0.99), st.floats(0.01, 0.9999), st.integers(1, 5))
def test_the_number_of_tries_is_the_least_that_will_do(share, confidence, size):
    tries, miss = ransac_tries(share, confidence, sample_size=size), 1 - share**size
    assert miss**tries - 1e-8 <= 1 - confidence <= miss ** (tries - 1) + 1e-8


def test_the_default_finds_a_circle_99_times_in_100():
    points = circles_in_clutter([Circle(100, 100, 50)], 4, clutter=8, noise=0).points
    assert 390 <= sum(ransac_circle(points, 1e-6, 4, rng=seed) is not None for seed in range(400)) < 400


def test_nothing_to_find_and_nothing_left():
    assert ransac_circles([(i, 2 * i) for i in range(20)], 1, 5) == []
    assert ransac_circles([(1, 1)] * 9, 1, 5) == []
    ring = points_along(Circle(0, 0, 5), 10, stop=5)
    assert ransac_circles(ring, 1, 11) == []
    assert [len(inliers) for _, inliers in ransac_circles(ring, 1e300, 3, rng=0)] == [10]


def test_a_hopeless_search_ends(monkeypatch):
    monkeypatch.setattr(ransac, "MAX_TRIES", 2000)
    points = circles_in_clutter([]).points
    with pytest.raises(ValueError, match="tries="):
        ransac_circles(points, 1e-6, 5, rng=0)
    assert ransac_circles(points, 1e-6, 5, tries=3000, rng=0) == []


@pytest.mark.parametrize("search", [ransac_circle, ransac_circles])
@pytest.mark.parametrize(
    "bad",
    [
        {"points": []},
        {"points": np.ones((5, 3))},
        {"tolerance": 0},
        {"min_inliers": 2},
        {"tries": 0},
        {"max_radius": 0},
    ],
)
def test_bad_arguments(search, bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        search(**{"points": np.eye(5, 2), "tolerance": 1, "min_inliers": 3, **bad})


@pytest.mark.parametrize("arguments", [(0,), (40,), (1e-200,), (0.5, 1), (0.5, np.nan)])
def test_bad_shares(arguments):
    with pytest.raises(ValueError, match=r"inlier_share|confidence"):
        ransac_tries(*arguments)
