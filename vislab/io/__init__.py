"""Reading and writing images and point tables (chapter 2). A file is read correctly, or refused with the cause."""

from vislab.io.gray import to_gray
from vislab.io.images import read_image, write_image
from vislab.io.points import read_points, write_points

__all__ = ["read_image", "read_points", "to_gray", "write_image", "write_points"]
