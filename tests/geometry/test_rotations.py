import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from vislab import geometry as g


@pytest.mark.parametrize("angle", [0, 1e-12, 1e-7, 1, np.pi / 2, 3, np.pi - 1e-7, np.pi - 1e-12, np.pi])
def test_against_scipy(angle):
    for axis in [*np.eye(3), *-np.eye(3), (1, -1, 0), *np.random.default_rng(0).normal(size=(20, 3))]:
        unit = axis / np.linalg.norm(axis)
        matrix = Rotation.from_rotvec(angle * unit).as_matrix()
        assert_allclose(g.rotation_matrix(axis, angle), matrix, atol=1e-14)
        found_axis, found_angle = g.axis_and_angle(matrix)
        if angle == 0:
            unit = (0, 0, 1)
        elif angle == np.pi:
            unit *= np.sign(unit[np.abs(unit).argmax()])
        assert_allclose(found_axis, unit, atol=1e-9)
        assert found_angle == pytest.approx(angle, abs=1e-14)


@pytest.mark.parametrize("matrix", [-np.eye(3), 1.1 * np.eye(3), np.eye(2), np.full((3, 3), 1e300)])
def test_other_matrices_are_refused(matrix):
    with pytest.raises(ValueError, match="rotation must"):
        g.axis_and_angle(matrix)
