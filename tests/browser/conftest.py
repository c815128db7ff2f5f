"""Fixtures for tests in a real browser: `page`, and `run_notebook`, which runs a notebook in JupyterLab."""

import os
import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.driver import find_chromium, launch_chromium, run_in_lab, start_jupyterlab, write_notebook

# A page answers some time after a key or a click. So a test waits for what it expects, and never for a fixed time.
PATIENCE = 90_000  # Milliseconds.
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    """Chromium. It lasts for one module, since Playwright's event loop keeps other tests from starting their own."""
    if find_chromium() is None:
        reason = "Chromium is missing: put it on PATH, or set VISLAB_CHROMIUM to the program"
        (pytest.fail if os.environ.get("VISLAB_REQUIRE_BROWSER") else pytest.skip)(reason)
    with launch_chromium() as chromium:
        yield chromium


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 1600})
    context.set_default_timeout(PATIENCE)
    yield context.new_page()
    context.close()


@pytest.fixture(scope="session")
def jupyterlab(tmp_path_factory):
    """A private server on loopback, with `.url`, `.token` and `.folder`."""
    with start_jupyterlab(tmp_path_factory.mktemp("jupyterlab")) as server:
        yield server


@pytest.fixture
def run_notebook(page, jupyterlab, tmp_path):
    """Call it with the sources of code cells, or with the Path of an .ipynb. It runs them all, and returns `page`."""
    notebook = jupyterlab.folder / f"{tmp_path.name}.ipynb"

    def run(*cells):
        if isinstance(cells[0], os.PathLike):
            shutil.copy(cells[0], notebook)
        else:
            write_notebook(notebook, cells)
        run_in_lab(page, jupyterlab, notebook.name)
        return page

    yield run
    jupyterlab.stop_kernels()
