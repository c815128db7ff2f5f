from playwright.sync_api import expect

CELL = """
import numpy as np
from vislab import edit_pixels
from vislab.morphology import dilate

def dilated(image, element):
    result = dilate(image, element)
    return {"Dilated": result}, f"{image.sum()} pixels became {result.sum()}."

edit_pixels(dilated, image=np.zeros((7, 9)), element=[[0, 1, 1]])
"""


def test_clicks_strokes_and_keys_change_the_result(run_notebook):
    page = run_notebook(CELL)
    image, element = (page.get_by_role("grid", name=name) for name in ("Image", "Element"))

    def expect_result(text):
        expect(page.locator(".vl-editor-result")).to_contain_text(text)

    expect_result("0 pixels became 0.")
    image.get_by_label("x 2, y 1").click()
    expect_result("1 pixels became 2.")
    image.get_by_label("x 1, y 4").drag_to(image.get_by_label("x 5, y 4"))  # One jump, which must leave no gaps.
    expect_result("6 pixels became 8.")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect_result("5 pixels became 8.")

    element.get_by_label("x 1, y 0, origin").drag_to(element.get_by_label("x 2, y 0"))
    expect_result("ValueError: element")
    page.get_by_role("button", name="Reset", exact=True).click()
    expect_result("0 pixels became 0.")
    expect(page.locator(".vl-editor [aria-selected=true]")).to_have_count(2)
