"""Images to work on: real photographs, and rendered scenes that carry their known answer."""

from vislab.samples.photos import PHOTOS, photo

__all__ = ["PHOTOS", "photo"]
