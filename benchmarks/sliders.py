"""Time sliders in JupyterLab, from the move to the new pixels in Chromium.

python benchmarks/sliders.py               # two 512 × 512 images: explore against interact with imshow
python benchmarks/sliders.py --labs DIR    # also every slider of the notebooks in DIR
"""

import argparse
import shutil
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.browser.driver import launch_chromium, run_in_lab, start_jupyterlab, write_notebook

CELLS = [
    """
import ipywidgets, matplotlib.pyplot as plt, numpy as np, skimage.data
from vislab import explore
photo = skimage.data.camera()
def images(shift=50):
    return np.roll(photo, shift, axis=0), np.roll(photo, shift, axis=1)
""",
    "explore(images, shift=(0, 100))",
    """
@ipywidgets.interact(shift=(0, 100))
def with_imshow(shift=50):
    for axes, image in zip(plt.subplots(1, 2, figsize=(8, 4))[1], images(shift)):
        axes.imshow(image, cmap="gray")
    plt.show()
""",
]
SLIDERS = ".noUi-target, .vislab-explorer input[type=range]"
LABEL = "s => s.ariaLabel ?? s.closest('.widget-slider').querySelector('label').innerText"
PLACES = (0.9, 0.1, 0.7, 0.3, 1, 0, 0.8, 0.2)

# Milliseconds until the first animation frame in which new images are in the page and loaded.
MOVE = """async (slider, place) => {
    const figure = slider.closest('.vislab-explorer, .widget-interact');
    const content = () => figure.querySelector('.vislab-figure, .vislab-error, .jp-RenderedImage img');
    const read = () => String(slider.noUiSlider ? slider.noUiSlider.get() : slider.value);
    const before = content(), value = read(), start = performance.now();
    if (slider.noUiSlider) {
        const { min, max } = slider.noUiSlider.options.range;
        slider.noUiSlider.set(min + place * (max - min));
    } else {
        slider.value = Math.round(place * slider.max);
        slider.dispatchEvent(new Event('input'));
    }
    if (read() === value) return null;
    while (!content() || content() === before) {
        if (performance.now() - start > 30000) throw new Error('The slider moved, but nothing was redrawn.');
        await new Promise(requestAnimationFrame);
    }
    await Promise.all([...figure.querySelectorAll('img')].filter(i => !i.complete).map(i => i.decode()));
    return performance.now() - start;
}"""


def time_sliders(page, server, name, rounds):
    """Return the label and the median time of each slider in a notebook."""
    run_in_lab(page, server, name)
    page.wait_for_timeout(3000)  # Widgets are drawn after their cells have finished.
    sliders = page.locator(SLIDERS).all()
    times = [[] for _ in sliders]
    for place in PLACES * rounds:
        for slider, own in zip(sliders, times, strict=True):  # In turns, so that a busy spell slows all alike.
            slider.scroll_into_view_if_needed()
            page.wait_for_timeout(200)
            if (time := slider.evaluate(MOVE, place)) is not None:
                own.append(time)
    labels = [slider.evaluate(LABEL) for slider in sliders]
    server.stop_kernels()
    return [(label, median(own[1:])) for label, own in zip(labels, times, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--labs", type=Path, metavar="DIR", help="a folder of lab notebooks")
    folder = parser.parse_args().labs
    labs = sorted(folder.glob("*.ipynb")) if folder else []
    if folder and not labs:
        parser.error(f"{folder} holds no notebooks")
    with TemporaryDirectory() as home, start_jupyterlab(Path(home)) as server, launch_chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 1600})
        page.set_default_timeout(120_000)
        write_notebook(server.folder / "compare.ipynb", CELLS)
        (_, ours), (_, theirs) = time_sliders(page, server, "compare.ipynb", rounds=3)
        print(f"explore {ours:.0f} ms, interact with imshow {theirs:.0f} ms: {theirs / ours:.1f} times quicker")
        times = []
        for lab in labs:
            shutil.copy(lab, server.folder)
            for number, (label, time) in enumerate(time_sliders(page, server, lab.name, rounds=1), start=1):
                times.append((time, f"{lab.stem}, slider {number} ({label})"))
                print(f"{time:6.0f} ms  {times[-1][1]}", flush=True)
        if times:
            middle, (slowest, where) = median(time for time, _ in times), max(times)
            print(f"Median of {len(times)} sliders: {middle:.0f} ms, {theirs / middle:.1f} times quicker than interact")
            print(f"Slowest: {slowest:.0f} ms, {where}")


if __name__ == "__main__":
    main()
