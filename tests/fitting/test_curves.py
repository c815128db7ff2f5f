import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from vislab.fitting import Circle, Ellipse, conic_to_ellipse, ellipse_to_conic, points_along

places, lengths, angles = st.floats(-100, 100), st.floats(1, 100), st.floats(-10, 10)


@given(places, places, lengths, lengths, angles)
def test_the_standard_form_is_the_same_ellipse(x, y, a, b, angle):
    ellipse = Ellipse(x, y, a, b, angle)
    assert ellipse.semi_major >= ellipse.semi_minor
    assert -np.pi / 2 < ellipse.orientation <= np.pi / 2
    local = (points_along(ellipse) @ (1, 1j) - complex(x, y)) * np.exp(-1j * angle)
    assert_allclose((local.real / a) ** 2 + (local.imag / b) ** 2, 1, atol=1e-8)


@given(places, places, lengths, lengths, angles, st.sampled_from([1, -3, 1e-200, 1e200]))
def test_conics_hold_on_the_ellipse_and_convert_back(x, y, a, b, angle, factor):
    ellipse = Ellipse(x, y, a, b, angle)
    A, B, C, D, E, F = conic = ellipse_to_conic(ellipse)
    assert pytest.approx(1) == 4 * A * C - B**2
    back = conic_to_ellipse(factor * conic)
    assert_allclose(back.parameters[:4], ellipse.parameters[:4], atol=1e-6)
    u, v = np.vstack([points_along(ellipse), points_along(back)]).T
    assert_allclose(A * u**2 + B * u * v + C * v**2 + D * u + E * v + F, 0, atol=1e-5)


def test_an_upright_ellipse_has_the_positive_angle():
    assert Ellipse(0, 0, 2, 1, -np.pi / 2).orientation == np.pi / 2
    assert conic_to_ellipse([4, 1e-16, 1, 0, 0, -4]).orientation == np.pi / 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Circle(0, 0, 0), "radius must be greater"),
        (lambda: Ellipse(np.nan, 0, 2, 1, 0), "x must be a finite"),
        (lambda: points_along((0, 0, 1)), "Make one with Circle"),
        (lambda: points_along(Circle(0, 0, 1), 0), "count"),
        (lambda: conic_to_ellipse([1, 0, -1, 0, 0, -1]), "hyperbola"),
        (lambda: conic_to_ellipse([0] * 6), "lines"),
        (lambda: conic_to_ellipse([1, 0, 1, 0, 0, 1]), "at none"),
        (lambda: conic_to_ellipse([1, 0, 1]), "six numbers"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
