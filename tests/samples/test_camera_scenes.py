import numpy as np
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose, assert_array_equal
from skimage.feature import corner_subpix

from vislab import geometry as g
from vislab.samples import concentric_rectangles, moving_quadrangle, unknown_camera_photo
from vislab.samples.camera import TABLE, Camera, Sheet
from vislab.samples.camera_scenes import UNKNOWN_FOCAL
from vislab.samples.target import RECTANGLES

VIEWS = [{}, {"k": -1e-6}, {"k": 5e-7, "tilt": -0.5, "pan": 0.3, "roll": 2, "focal": 500, "distance": 450}]


@pytest.mark.parametrize("view", VIEWS)
def test_both_labs_find_the_attached_truth(view):
    scene, moving = concentric_rectangles(**view), moving_quadrangle(**view)
    center = scene.principal_point
    k = g.estimate_distortion(scene.lines, center)
    assert k == pytest.approx(scene.k, abs=1e-12)

    def straight(points):
        return g.undistort_points(points.reshape(-1, 2), k, center).reshape(points.shape)

    result = g.calibrate_from_rectangles(straight(scene.first), straight(scene.second), center)
    assert result.focal == pytest.approx(scene.focal, rel=1e-5)
    assert_allclose([*result.directions, result.normal], [*scene.directions, scene.normal], atol=1e-5)
    assert_allclose(g.rectangle_sides(scene.corners), (scene.first, scene.second))
    motions = g.planar_motion(straight(moving.before), straight(moving.after), result.focal, center)
    motion = g.choose_motion(motions, result.normal)
    for name in ("rotation", "axis", "angle", "translation", "normal"):
        assert_allclose(getattr(motion, name), getattr(moving, name), atol=1e-5)


@pytest.mark.parametrize("count", [4, 5])
def test_the_default_motion_is_ambiguous(count):
    scene = moving_quadrangle()
    assert len(g.planar_motion(scene.before[:count], scene.after[:count], scene.focal, scene.principal_point)) == 2


@pytest.mark.parametrize("view", VIEWS)
def test_the_pixels_have_corners_where_the_truth_says(view):
    scene, moving = concentric_rectangles(**view), moving_quadrangle(**view)
    for image, points in [
        (scene.image, scene.corners.reshape(-1, 2)),
        (moving.before_image, moving.before),
        (moving.after_image, moving.after),
    ]:
        found = corner_subpix(image, np.rint(points[:, ::-1]).astype(int), window_size=13)
        assert_allclose(found[:, ::-1], points, atol=0.5)


@pytest.mark.parametrize("k", [-1e-4, 0, 1e-4])
@pytest.mark.parametrize("tilt", [0.6, 2.6])
def test_rendering_against_supersampled_rays(k, tilt):
    camera, sheet = Camera(70, k, (48, 64)), Sheet.posed(tilt, 0.4, 0.2, 400)
    image = camera.photograph(sheet, [(RECTANGLES[0], TABLE + 100)], 0, np.random.default_rng(0))
    samples = (np.indices((48 * 8, 64 * 8))[::-1].reshape(2, -1).T + 0.5) / 8 - 0.5
    outline = Path(g.project_camera_centered(sheet.place(RECTANGLES[0]), 70, camera.principal_point))
    inside = outline.contains_points(g.undistort_points(samples, k, camera.principal_point))
    expected = TABLE + 100 * inside.reshape(48, 8, 64, 8).mean(axis=(1, 3))
    assert np.abs(image - expected).max() < 20
    assert np.abs(image - expected).mean() < 0.2


def test_the_unknown_camera_can_be_calibrated_from_its_pixels():
    rough = np.array([(195, 199), (507, 65), (539, 310), (143, 404)])
    corners = corner_subpix(unknown_camera_photo(), rough[:, ::-1], window_size=13)[:, ::-1]
    result = g.calibrate_from_rectangles(*g.rectangle_sides(corners), (319.5, 239.5))
    assert result.focal == pytest.approx(UNKNOWN_FOCAL, rel=0.01)


def test_noise_is_seeded_and_has_its_size():
    image = concentric_rectangles(noise=5).image
    assert image.dtype == np.uint8
    assert_array_equal(image, concentric_rectangles(noise=5).image)
    assert (image != concentric_rectangles(noise=5, rng=1).image).any()
    assert np.std(image - concentric_rectangles(noise=0).image.astype(float)) == pytest.approx(5, rel=0.02)


def test_a_sheet_outside_the_frame_leaves_the_table():
    assert (moving_quadrangle(shift=(-2000, 0, 0), noise=0).after_image == TABLE).all()


@pytest.mark.parametrize("sample", [concentric_rectangles, moving_quadrangle])
@pytest.mark.parametrize(
    ("name", "value"), [("distance", 20), ("k", -0.2), ("focal", 0), ("noise", -1), ("tilt", np.nan), ("shape", (1, 1))]
)
def test_refusals(sample, name, value):
    with pytest.raises(ValueError, match=name):
        sample(**{name: value})
