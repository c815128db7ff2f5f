"""Let the docstrings' examples pass on any processor: one prints 0. where another prints -0. or 4e-17."""

import doctest

import pytest

from tests.roundoff import same_but_for_roundoff


@pytest.fixture(autouse=True)
def forgive_roundoff(request, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        exact = doctest.OutputChecker.check_output
        monkeypatch.setattr(
            doctest.OutputChecker,
            "check_output",
            lambda self, want, got, flags: exact(self, want, got, flags) or same_but_for_roundoff(want, got),
        )
