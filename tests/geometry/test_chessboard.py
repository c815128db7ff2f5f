"""Real photos with a published calibration. The measuring code is that of the command in docs/accuracy.md."""

import runpy

import numpy as np
import pytest


@pytest.fixture(scope="module")
def board(data, pytestconfig):
    return runpy.run_path(str(pytestconfig.rootpath / "benchmarks" / "chessboard.py"))["Chessboard"](
        data, undistort=True
    )


def test_focal_length_from_one_photo(board):
    errors = board.focal_errors()
    assert len(errors) == 13
    assert np.isfinite(errors).all()
    assert np.median(errors) < 2


def test_rotation_between_consecutive_photos(board):
    errors = board.rotation_errors()
    assert len(errors) == 12
    assert np.median(errors) < 0.6
