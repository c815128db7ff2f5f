"""Images to work on: real photographs, and rendered scenes that carry their known answer."""

from vislab.samples.curves import CirclesInClutter, NoisyArc, circles_in_clutter, noisy_arc
from vislab.samples.hardware import Hardware, nuts_and_bolts
from vislab.samples.photos import PHOTOS, photo
from vislab.samples.shapes import ClosedCurve, Puzzle, closed_curve, connectivity_puzzle, spiral

__all__ = [
    "PHOTOS",
    "CirclesInClutter",
    "ClosedCurve",
    "Hardware",
    "NoisyArc",
    "Puzzle",
    "circles_in_clutter",
    "closed_curve",
    "connectivity_puzzle",
    "noisy_arc",
    "nuts_and_bolts",
    "photo",
    "spiral",
]
