"""Images to work on: real photographs, and rendered scenes that carry their known answer."""

from vislab.samples.curves import CirclesInClutter, NoisyArc, circles_in_clutter, noisy_arc
from vislab.samples.photos import PHOTOS, photo

__all__ = ["PHOTOS", "CirclesInClutter", "NoisyArc", "circles_in_clutter", "noisy_arc", "photo"]
