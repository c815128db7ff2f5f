"""Pictures, plots, tables and sliders, for notebooks and for the book (chapters 1 and 2)."""

from ipywidgets import fixed

from vislab.display.controls import log_slider
from vislab.display.editor import edit_pixels
from vislab.display.explorer import drive_sliders, explore, play
from vislab.display.layout import show, to_html
from vislab.display.picker import pick_points
from vislab.display.picture import Picture
from vislab.display.plot import Plot
from vislab.display.scene import Scene
from vislab.display.tables import table
from vislab.display.uploads import upload

__all__ = [
    "Picture",
    "Plot",
    "Scene",
    "drive_sliders",
    "edit_pixels",
    "explore",
    "fixed",
    "log_slider",
    "pick_points",
    "play",
    "show",
    "table",
    "to_html",
    "upload",
]
