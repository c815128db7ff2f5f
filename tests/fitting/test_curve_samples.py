import numpy as np
import pytest
from numpy.testing import assert_array_equal

from vislab.fitting import Circle, Ellipse, residuals
from vislab.samples import circles_in_clutter, noisy_arc


@pytest.mark.parametrize("curve", [Circle(5, 6, 70), Ellipse(5, 6, 70, 40, 1)])
def test_an_arc_has_the_noise_that_was_asked_for(curve):
    points, truth = noisy_arc(curve, 2000, noise=1.5)
    assert truth == curve
    assert np.sqrt(np.mean(residuals(points, truth) ** 2)) == pytest.approx(1.5, rel=0.05)


def test_labels_name_the_circle_of_each_point():
    points, circles, labels = circles_in_clutter(noise=0)
    for label, circle in enumerate(circles, start=1):
        assert_array_equal(np.abs(residuals(points, circle)) < 1e-9, labels == label)


def test_more_clutter_moves_no_point():
    assert set(map(tuple, circles_in_clutter(clutter=9).points)) < set(map(tuple, circles_in_clutter().points))


@pytest.mark.parametrize("sample", [noisy_arc, circles_in_clutter])
def test_seeds_and_bad_input(sample):
    assert_array_equal(sample().points, sample().points)
    assert not np.array_equal(sample().points, sample(rng=1).points)
    with pytest.raises(ValueError, match="noise"):
        sample(noise=-1)
    with pytest.raises(ValueError, match="Circle"):
        sample((0, 0, 5))
