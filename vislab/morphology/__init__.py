"""Mathematical morphology: probing an image with a small shape, the structuring element (chapters 4 and 5)."""

from vislab.morphology.basic import closing, dilate, erode, hit_or_miss, opening
from vislab.morphology.components import label
from vislab.morphology.distance import distance_transform
from vislab.morphology.elements import box, cross, diamond, disk, element_offsets, line, minkowski_sum, reflect

__all__ = [
    "box",
    "closing",
    "cross",
    "diamond",
    "dilate",
    "disk",
    "distance_transform",
    "element_offsets",
    "erode",
    "hit_or_miss",
    "label",
    "line",
    "minkowski_sum",
    "opening",
    "reflect",
]
