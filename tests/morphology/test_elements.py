import numpy as np
import pytest
import skimage.morphology
from hypothesis import given

from tests.morphology.strategies import elements
from vislab import morphology as m


def points(element, **options):
    return set(map(tuple, m.element_offsets(element, **options).tolist()))


@pytest.mark.parametrize("radius", [0, 1, 2, 7])
def test_shapes_equal_scikit_image(radius):
    assert np.array_equal(m.disk(radius), skimage.morphology.disk(radius))
    assert np.array_equal(m.diamond(radius), skimage.morphology.diamond(radius))
    assert m.cross(radius).sum() == 4 * radius + 1


@pytest.mark.parametrize("length", [1, 2, 5, 8])
def test_a_line_is_connected_and_straight(length):
    for angle in np.linspace(-np.pi, np.pi, 25):
        line = m.line(length, angle)
        x, y = m.element_offsets(line).T
        assert (line.sum(), m.label(line).max()) == (length, 1)
        assert (0, 0) in points(line)
        assert abs(x * np.sin(angle) - y * np.cos(angle)).max() <= 0.5 + 1e-9


def test_an_origin_is_x_then_y():
    assert points([[1, 0, 0], [0, 0, 1]], origin=(2, 0)) == {(-2, 0), (0, 1)}
    assert points(np.ones((2, 2))) == {(-1, -1), (0, -1), (-1, 0), (0, 0)}


@given(elements(), elements())
def test_reflection_and_sum_equal_their_definitions(a, b):
    assert points(m.reflect(a)) == {(-x, -y) for x, y in points(a)}
    assert points(m.reflect(a, origin=(0, 7))) == {(-x, -y) for x, y in points(a, origin=(0, 7))}
    assert points(m.minkowski_sum(a, b)) == {(x + u, y + v) for x, y in points(a) for u, v in points(b)}


@pytest.mark.parametrize(
    ("function", "arguments", "name"),
    [
        (m.box, [0], "height"),
        (m.box, [3, 2.5], "width"),
        (m.disk, [-1], "radius"),
        (m.line, [3, np.nan], "angle"),
        (m.reflect, [[[0]]], "element has no pixels"),
        (m.minkowski_sum, [[[1]], [1]], "b must be 2-D"),
    ],
)
def test_bad_arguments_are_named(function, arguments, name):
    with pytest.raises(ValueError, match=name):
        function(*arguments)
