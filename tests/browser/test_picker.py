import re

import numpy as np
import pytest
from playwright.sync_api import expect

from vislab.io import read_points
from vislab.samples import concentric_rectangles

RECTANGLE = """
from vislab import pick_points
from vislab.geometry import calibrate_from_rectangles, rectangle_sides
from vislab.samples import concentric_rectangles

scene = concentric_rectangles()

def focal(corners):
    return f"f = {calibrate_from_rectangles(*rectangle_sides(corners), scene.principal_point).focal:.1f}"

pick_points(scene.image, preset=[(9, 9)], file="corners.csv", snap=True, function=focal)
"""

LARGE = """
import numpy as np
from vislab import pick_points

photo = np.zeros((3000, 4000), np.uint8)
photo[2200:, 3500:] = 255
photo[1000:1200, 1000:1200:2] = 255  # Stripes that only the full resolution can show.
pick_points(photo, photo[:300, :400], file="large.csv")
"""


def on_screen(page, point, shape, view=0):
    photo = page.locator(".vl-picker-frame img").nth(view)
    expect(photo).to_have_js_property("complete", True)  # The magnifier has nothing to show before that.
    box = photo.bounding_box()
    return np.add(point, 0.5) / shape[::-1] * (box["width"], box["height"]) + (box["x"], box["y"])


def expect_status(page, text):
    expect(page.locator(".vl-picker-status:not(.vl-waiting)")).to_contain_text(text)


def test_clicked_corners_give_the_focal_length_and_outlive_the_kernel(run_notebook, jupyterlab):
    scene, file = concentric_rectangles(), jupyterlab.folder / "corners.csv"
    page = run_notebook(RECTANGLE)
    expect_status(page, "1 point, the presets")
    assert not file.exists()
    page.locator(".vl-picker").get_by_role("button", name="Clear").click()
    expect_status(page, "0 points")
    corners = on_screen(page, scene.corners[0], scene.image.shape)
    for corner in corners:
        page.mouse.click(*corner + np.array([2, -2]))
    expect_status(page, "4 points, saved")
    focal = re.search(r"f = ([\d.]+)", page.locator(".vl-picker-result").inner_text())[1]
    assert float(focal) == pytest.approx(scene.focal, rel=0.03)
    clicked = read_points(file)
    assert clicked == pytest.approx(scene.corners[0], abs=0.5)

    page.get_by_label("Snap to corners").uncheck()
    page.mouse.move(*corners[0])
    page.mouse.down()
    page.mouse.move(*on_screen(page, scene.corners[0, 0] + (30, 20), scene.image.shape), steps=3)
    page.mouse.up()
    page.keyboard.press("ArrowDown")
    expect_status(page, "4 points, saved")
    assert read_points(file)[0] == pytest.approx(clicked[0] + (30, 21), abs=0.1)
    for _ in range(2):
        page.locator(".vl-picker").get_by_role("button", name="Undo").click()
    expect_status(page, "4 points, saved")
    assert np.array_equal(read_points(file), clicked)

    page.evaluate("""async () => {
        await jupyterapp.commands.execute('notebook:clear-all-cell-outputs');
        await jupyterapp.shell.currentWidget.sessionContext.restartKernel();
        await jupyterapp.commands.execute('notebook:run-all-cells');
    }""")
    expect_status(page, "4 points, saved")
    expect(page.locator(".vl-picker").get_by_role("button", name="Undo")).to_be_disabled()  # So the kernel is new.
    expect(page.locator(".vl-marks circle")).to_have_count(4)
    expect(page.locator(".vl-picker-result")).to_contain_text(f"f = {focal}")


def test_a_12_megapixel_photo_keeps_its_coordinates_and_its_pixels(run_notebook, jupyterlab):
    page = run_notebook(LARGE)
    expect_status(page, "0 pairs")
    page.mouse.click(*on_screen(page, (1100, 1100), (3000, 4000)))
    row = page.locator(".vl-lens canvas").first.evaluate("c => [...c.getContext('2d').getImageData(0, 9, 90, 1).data]")
    assert np.count_nonzero(abs(np.diff(row[::4])) > 200) >= 29  # An edge after every pixel, at a zoom of 3.
    expect_status(page, "Click point 1 in the second image")
    page.mouse.click(*on_screen(page, (50, 250), (300, 400), view=1))
    page.get_by_label("Snap to corners").check()
    page.mouse.click(*on_screen(page, (3520, 2180), (3000, 4000)))
    page.mouse.click(*on_screen(page, (399, 0), (300, 400), view=1) + np.array([-1, 1]))
    expect_status(page, "2 pairs, saved")
    first, second = read_points(jupyterlab.folder / "large.csv").reshape(2, 2, 2)
    assert first == pytest.approx(np.array([[1100, 1100], [3499.5, 2199.5]]), abs=0.1)
    assert second[0] == pytest.approx([50, 250], abs=0.1)


def test_segments_can_share_a_corner(run_notebook):
    page = run_notebook(
        "import numpy as np, vislab\n"
        "vislab.pick_points(np.zeros((90, 120)), segments=True, function=lambda ends: str(ends.round().tolist()))"
    )
    expect_status(page, "0 segments")
    for point in [(10, 10), (80, 20), (80, 20), (70, 60)]:
        page.mouse.click(*on_screen(page, point, (90, 120)))
    expect_status(page, "2 segments")
    expect(page.locator(".vl-marks line")).to_have_count(2)
    expect(page.locator(".vl-picker-result")).to_contain_text("[10.0, 10.0], [80.0, 20.0], [80.0, 20.0], [70.0, 60.0]")
