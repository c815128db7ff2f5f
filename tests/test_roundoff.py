import pytest

from tests.roundoff import same_but_for_roundoff

WANT = "array([   0.,    1., -240.])"


@pytest.mark.parametrize("got", ["array([-0., 1., -240.])", "array([-4.3e-17,  1.0e+00, -2.4e+02])"])
def test_doctests_forgive_roundoff(got):
    assert same_but_for_roundoff(WANT, got)


@pytest.mark.parametrize(
    "got",
    ["array([1e-9, 1., -240.])", "array([0., 1., 240.])", "array([0., 1.])", "array([0, 1, -240])", "[0., 1., -240.]"],
)
def test_doctests_forgive_nothing_else(got):
    assert not same_but_for_roundoff(WANT, got)
