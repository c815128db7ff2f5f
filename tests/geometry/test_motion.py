import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from vislab import geometry as g

CAMERA = (500, (320, 240))
K = np.array([[500, 0, 320], [0, 500, 240], [0, 0, 1.0]])
BEFORE = np.array([[200, 150], [450, 130], [470, 350], [180, 330], [300, 200.0]])
NORMAL = np.array([0.36, 0.48, 0.8])


def move(before, rotation, translation, normal):
    """Lift the points onto the plane at distance 1, move them, and return their image and both depths."""
    rays = np.column_stack([(before - (320, 240)) / 500, np.ones(len(before))])
    start = rays / (rays @ normal)[:, None]
    end = start @ rotation.T + translation
    return 500 * end[:, :2] / end[:, 2:] + (320, 240), np.concatenate([start[:, 2], end[:, 2]])


def scenes(count):
    rng = np.random.default_rng(7)
    while count:
        before = rng.uniform((0, 0), (640, 480), (rng.integers(4, 9), 2))
        normal = rng.normal((0, 0, 1), 0.5)
        truth = Rotation.from_rotvec(rng.normal(0, 0.7, 3)).as_matrix(), rng.normal(0, 0.5, 3)
        truth += (normal / np.linalg.norm(normal),)
        after, depths = move(before, *truth)
        if depths.min() > 0.05:
            count -= 1
            yield before, after, truth


def error(motion, truth):
    found = motion.rotation, motion.translation, motion.normal
    return max(np.abs(a - b).max() for a, b in zip(found, truth, strict=True))


def test_1000_exact_scenes_at_any_scale_and_sign():
    rng = np.random.default_rng(0)
    for before, after, truth in scenes(1000):
        matrix = K @ (truth[0] + np.outer(*truth[1:])) @ np.linalg.inv(K)
        matrix *= rng.choice([-1, 1]) * 10 ** rng.uniform(-30, 30)
        for motions in g.planar_motion(before, after, *CAMERA), g.decompose_homography(matrix, before, *CAMERA):
            assert error(g.choose_motion(motions, truth[2]), truth) < 1e-6
            assert all(abs(np.linalg.det(motion.rotation) - 1) < 1e-9 for motion in motions)


def test_the_solutions_are_those_of_opencv_that_keep_every_point_in_front():
    counts = set()
    for before, after, _ in scenes(100):
        matrix = g.homography(before, after)
        if np.linalg.det(matrix) * (matrix[2] @ (*before[0], 1)) < 0:
            continue  # The plane shows its back, which OpenCV does not allow for.
        _, *parts = cv2.decomposeHomographyMat(matrix, K)
        candidates = [(r, t.ravel(), n.ravel()) for r, t, n in zip(*parts, strict=True)]
        expected = [candidate for candidate in candidates if move(before, *candidate)[1].min() > 0]
        motions = g.planar_motion(before, after, *CAMERA)
        counts.add(len(motions))
        assert len(motions) == len(expected)
        for motion in motions:
            assert min(error(motion, candidate) for candidate in expected) < 1e-5
            assert_allclose(move(before, motion.rotation, motion.translation, motion.normal)[0], after, atol=1e-5)
            assert_allclose(Rotation.from_rotvec(motion.angle * motion.axis).as_matrix(), motion.rotation, atol=1e-9)
    assert counts == {1, 2}


@pytest.mark.parametrize("step", [-0.4, 1e-3, 2])
def test_motion_along_the_normal_has_one_solution(step):
    rotation = Rotation.from_rotvec([0.1, -0.2, 0.5]).as_matrix()
    truth = rotation, step * rotation @ NORMAL, NORMAL
    (motion,) = g.planar_motion(BEFORE, move(BEFORE, *truth)[0], *CAMERA)
    assert error(motion, truth) < 1e-6


@pytest.mark.parametrize("vector", [(0, 0, 0), (0.1, -0.2, 0.5), (0, 0, np.pi)])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_pure_rotation(vector, dtype):
    rotation = Rotation.from_rotvec(vector).as_matrix()
    (motion,) = g.planar_motion(BEFORE, move(BEFORE, rotation, 0, NORMAL)[0].astype(dtype), *CAMERA)
    assert motion.normal is None
    assert not motion.translation.any()
    assert_allclose(motion.rotation, rotation, atol=1e-6)
    assert motion.angle == pytest.approx(np.linalg.norm(vector), abs=1e-6)
    assert g.choose_motion([motion], NORMAL) is motion


def test_noisy_pure_rotation_always_has_an_answer():
    rng = np.random.default_rng(0)
    rotation = Rotation.from_rotvec([0.1, -0.2, 0.5]).as_matrix()
    wide = 3 * BEFORE - (640, 480)  # The wider the view, the more often it rules out every normal.
    after, _ = move(wide, rotation, 0, NORMAL)
    motions = [m for _ in range(100) for m in g.planar_motion(wide, after + rng.normal(0, 0.5, (5, 2)), *CAMERA)]
    assert any(motion.normal is None for motion in motions)
    assert max(np.abs(motion.rotation - rotation).max() for motion in motions) < 0.05


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (g.planar_motion, (BEFORE[:4], BEFORE[[0, 1, 3, 2]], *CAMERA), "same order"),
        (g.planar_motion, (BEFORE, (640, 0) + BEFORE * (-1, 1), *CAMERA), "same order"),
        (g.planar_motion, (BEFORE, BEFORE, -1, (0, 0)), "focal"),
        (g.decompose_homography, (np.zeros((3, 3)), BEFORE, *CAMERA), "rank"),
        (g.choose_motion, ([], NORMAL), "at least one"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
