import json

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import least_squares
from skimage.measure import EllipseModel, ransac

from vislab.fitting import (
    Circle,
    Ellipse,
    circle_through,
    ellipse_to_conic,
    fit_circle,
    fit_circle_steps,
    fit_ellipse,
    fit_ellipse_steps,
    geometric,
    points_along,
    residuals,
)
from vislab.samples.curves import noisy_arc

pytestmark = pytest.mark.filterwarnings("error")

SIX = [(1, 7), (2, 6), (5, 8), (7, 7), (9, 5), (3, 7)]
EIGHT = [*SIX, (6, 2), (8, 4)]
CIRCLE_FITS = [(fit_circle, "algebraic"), (fit_circle, "geometric")]
ELLIPSE_FITS = [(fit_ellipse, "algebraic"), (fit_ellipse, "distance"), (fit_ellipse, "coordinate")]
FITS = CIRCLE_FITS + ELLIPSE_FITS


@pytest.fixture
def expected(data):
    return json.loads((data / "imagingbook" / "expected.json").read_text("utf-8"))


def test_the_published_geometric_circle():
    circle = fit_circle(SIX)
    assert circle.converged is True
    assert_allclose(circle.parameters, [4.7398, 2.9835, 4.7142], atol=5e-5)


@pytest.mark.parametrize("method", ["distance", "coordinate"])
def test_the_published_geometric_ellipse(method):
    ellipse = fit_ellipse(EIGHT, method)
    assert ellipse.converged is True
    assert_allclose(ellipse.parameters, [2.6996, 3.8160, 6.5187, 3.0319, 0.3596], atol=5e-5)


def test_the_published_algebraic_fits(expected):
    case = expected["circle"]
    assert_allclose(fit_circle(case["points"], "algebraic").parameters, case["xc_yc_r"], atol=1e-6, rtol=0)
    for case in expected["ellipse_algebraic"]["cases"]:
        ellipse = fit_ellipse(case["points"], "algebraic")
        assert_allclose(ellipse_to_conic(ellipse), case["conic"], atol=1e-6, rtol=0)
        assert_allclose(ellipse.parameters, case["converted_here_xc_yc_a_b_theta"], atol=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_the_direct_fit_matches_opencv(seed):
    points = noisy_arc(Ellipse(90, 70, 60, 25, seed), stop=4, rng=seed).points.astype(np.float32)
    center, (width, height), degrees = cv2.fitEllipseDirect(points)
    theirs = Ellipse(*center, width / 2, height / 2, np.radians(degrees))
    assert_allclose(fit_ellipse(points, "algebraic").parameters, theirs.parameters, atol=1e-3)


@pytest.mark.xfail(
    np.lib.NumpyVersion(np.__version__) >= "2.5.0", raises=TypeError, reason="scikit-image 0.26 fails with NumPy 2.5"
)
def test_the_direct_fit_matches_scikit_image_as_chapter_11_says():
    points = noisy_arc(Ellipse(100, 80, 70, 35, 0.4), 60, start=-0.5, stop=4, noise=1.5).points
    theirs, kept = ransac(points, EllipseModel, 20, 10, max_trials=1, rng=0)  # The same call in 0.25 and 0.26.
    outline = theirs.predict_xy(np.linspace(0, 2 * np.pi, 50))
    assert np.abs(residuals(outline, fit_ellipse(points[kept], "algebraic"))).max() < 1e-2


@given(st.floats(1, 50), st.floats(0.001, 0.9), st.floats(-1.5, 1.5), st.floats(1, 5), st.integers(5, 30))
def test_exact_points_give_their_ellipse(a, ratio, angle, arc, count):
    truth = Ellipse(30, -20, a, a * ratio, angle)
    for _, method in ELLIPSE_FITS:
        found = fit_ellipse(points_along(truth, count, start=1, stop=1 + arc), method)
        assert found.converged
        assert_allclose(found.parameters, truth.parameters, atol=1e-5)


@pytest.mark.parametrize(("fit", "method"), FITS)
@pytest.mark.parametrize("arc", [0.2, 5, 2 * np.pi * 11 / 12])
def test_a_true_circle(fit, method, arc):
    found = fit(points_along(Circle(3, 4, 5), 12, stop=arc), method)
    assert found.converged
    assert_allclose(found.center, (3, 4), atol=1e-6)
    assert_allclose(found.parameters[2:4], 5, atol=1e-6)


@pytest.mark.parametrize(("fit", "method"), FITS)
@pytest.mark.parametrize(("scale", "shift"), [(1, 1e9), (1e-150, 0), (1e200, 0)])
def test_place_and_size_do_not_matter(fit, method, scale, shift):
    near, far = fit(EIGHT, method), fit(np.array(EIGHT) * scale + shift, method)
    assert far.converged
    assert_allclose((far.center - shift) / scale, near.center, atol=1e-5)
    assert_allclose(far.parameters[2:4] / scale, near.parameters[2:4], atol=1e-5)


def test_the_algebraic_circle_of_a_short_arc_is_too_small():
    arcs = [noisy_arc(stop=1, rng=seed).points for seed in range(20)]
    assert np.median([fit_circle(arc, "algebraic").radius for arc in arcs]) < 50
    assert np.median([fit_circle(arc).radius for arc in arcs]) == pytest.approx(60, abs=5)


@pytest.mark.parametrize(
    ("steps_of", "fit", "method"),
    [(fit_circle_steps, *CIRCLE_FITS[1]), (fit_ellipse_steps, *ELLIPSE_FITS[1]), (fit_ellipse_steps, *ELLIPSE_FITS[2])],
)
def test_steps_descend_from_the_algebraic_fit(steps_of, fit, method):
    steps = steps_of(EIGHT, method)
    assert_allclose(steps[0].parameters, fit(EIGHT, "algebraic").parameters)
    assert steps[-1] == fit(EIGHT, method)
    assert [step.converged for step in steps] == [False] * (len(steps) - 1) + [True]
    costs = [np.sum(residuals(EIGHT, step) ** 2) for step in steps]
    assert (np.diff(costs) < 1e-12).all()
    assert costs[-1] < costs[0]


@pytest.mark.parametrize("method", ["distance", "coordinate"])
def test_the_axes_may_trade_places_on_the_way(method):
    for seed in range(10):
        points = noisy_arc(stop=4.5, noise=4, rng=seed).points
        ellipse = fit_ellipse(points, method)
        assert ellipse.converged
        cost = np.sum(residuals(points, ellipse) ** 2)
        for nudge in np.vstack([np.eye(5), -np.eye(5)]) * 1e-3:
            assert np.sum(residuals(points, Ellipse(*ellipse.parameters + nudge)) ** 2) > cost


@pytest.mark.parametrize("method", ["distance", "coordinate"])
def test_a_hyperbola_has_no_best_ellipse(method):
    t = np.linspace(-1, 1, 15)
    assert fit_ellipse(np.column_stack([np.cosh(t), np.sinh(t)]), method).converged is False


def test_a_circle_that_grows_into_a_line_has_not_converged():
    x = np.linspace(-1, 1, 21)
    wave = np.column_stack([x, 0.05 * np.sin(7 * x)])  # It bends as much to one side as to the other.
    assert geometric.geometric_circles(wave, Circle(0, 5, 5))[-1].converged is False


def test_symmetric_points_do_not_hold_the_fit_on_a_saddle():
    grid = [(x, y) for x in range(3) for y in range(3)]
    starts = np.random.default_rng(0).uniform(0.5, 1.5, (5, 3))
    best = min(2 * least_squares(lambda p: np.hypot(*(grid - p[:2]).T) - p[2], start).cost for start in starts)
    circle = fit_circle(grid)
    assert circle.converged
    assert np.sum(residuals(grid, circle) ** 2) == pytest.approx(best)


def test_a_solver_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(geometric, "CIRCLE_EVALUATIONS", 3)
    monkeypatch.setattr(geometric, "ELLIPSE_EVALUATIONS", 3)
    assert not fit_circle(SIX).converged
    assert not fit_ellipse(EIGHT).converged


@given(st.lists(st.tuples(st.integers(-50, 50), st.integers(-50, 50)), min_size=3, max_size=3))
def test_the_circle_through_three_points(points):
    (ax, ay), (bx, by), (cx, cy) = points
    if (bx - ax) * (cy - ay) == (cx - ax) * (by - ay):
        with pytest.raises(ValueError, match=r"collinear|different"):
            circle_through(points)
    else:
        assert_allclose(residuals(points, circle_through(points)), 0, atol=1e-8)


@pytest.mark.parametrize(("fit", "method"), FITS)
def test_any_array_will_do(fit, method):
    points = (np.repeat(EIGHT, 2, axis=0) * 25).astype(np.uint8)[::2]
    points.flags.writeable = False
    assert_allclose(fit(points, method).parameters, fit(points.tolist(), method).parameters)


@pytest.mark.parametrize(("fit", "method"), FITS)
@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([], "empty"),
        (SIX[:2], "at least"),
        (SIX[:2] * 4, "different"),
        ([*SIX, (np.nan, 1)], "NaN"),
        (np.ones((8, 8, 3)), "shape"),
        ([(0.1 * i, 0.3 * i) for i in range(9)], "collinear"),
        ([(1e9 + 0.1 * i, 1e9 + 0.3 * i) for i in range(9)], "collinear"),
    ],
)
def test_bad_points(fit, method, points, message):
    with pytest.raises(ValueError, match=message):
        fit(points, method)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_ellipse([(0, 0), (1, 0), (2, 0), (3, 0), (1, 1)]), "all but one"),
        (lambda: fit_ellipse([(x, x * x) for x in range(-3, 4)]), "parabola"),
        (lambda: fit_ellipse([(x, y) for x in range(4) for y in (0, 1)]), "parallel"),
        (lambda: fit_ellipse(EIGHT, "geometric"), "method"),
        (lambda: fit_circle(SIX, "distance"), "method"),
        (lambda: circle_through(SIX), "exactly 3"),
    ],
)
def test_other_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
