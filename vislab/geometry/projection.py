"""From 3D points to the image, and from the image back to rays (chapter 6)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Floats, Points, as_number, as_pair, as_points
from vislab.geometry.homogeneous import to_homogeneous


def project_camera_centered(points: ArrayLike, focal: float, principal_point: ArrayLike = (0, 0)) -> Points:
    """Project (N, 3) points through a pinhole at the origin: (u, v) = focal · (x, y) / z (chapter 6).

    Returns (N, 2) positions, with the principal point added. Every point must be in front of the pinhole.

    >>> project_camera_centered([[1, 2, 4]], focal=100)
    array([[25., 50.]])
    """
    points = as_points(points, dimensions=3)
    focal = as_number(focal, "focal", above=0)
    if (points[:, 2] <= 0).any():
        raise ValueError("points has a point that is not in front of the pinhole. Move the scene farther along +z.")
    return focal * points[:, :2] / points[:, 2:] + as_pair(principal_point, "principal_point")


def project_image_centered(points: ArrayLike, focal: float) -> Points:
    """Project (N, 3) points onto the plane z = 0, from (0, 0, −focal): focal · (x, y) / (focal + z) (chapter 6).

    Returns (N, 2) positions. Here `focal` is in the same unit as the points.

    >>> project_image_centered([[1, 2, 100]], focal=100)
    array([[0.5, 1. ]])
    """
    pinhole = np.array([0, 0, -as_number(focal, "focal", above=0)])
    return project_camera_centered(as_points(points, dimensions=3) - pinhole, focal)


def project_parallel(points: ArrayLike) -> Points:
    """Project (N, 3) points along the z axis, to (N, 2): `project_image_centered` as focal grows (chapter 6).

    >>> project_parallel([[1, 2, 100]])
    array([[1., 2.]])
    """
    return as_points(points, dimensions=3)[:, :2].copy()


def back_project(points: ArrayLike, focal: float, principal_point: ArrayLike) -> Floats:
    """Return the (N, 3) rays through (N, 2) image points, each scaled to z = 1 (chapter 6).

    Every positive multiple of a ray has the same image, so one photo does not give depth.

    >>> back_project([[345, 290]], 100, (320, 240))
    array([[0.25, 0.5 , 1.  ]])
    """
    offsets = as_points(points) - as_pair(principal_point, "principal_point")
    return to_homogeneous(offsets / as_number(focal, "focal", above=0))


def camera_matrix(focal: float, principal_point: ArrayLike) -> Floats:
    """Return the 3×3 matrix K that takes a 3D point to its homogeneous image point (chapter 6).

    >>> camera_matrix(100, (320, 240))
    array([[100.,   0., 320.], [  0., 100., 240.], [  0.,   0.,   1.]])
    """
    focal = as_number(focal, "focal", above=0)
    x, y = as_pair(principal_point, "principal_point")
    return np.array([[focal, 0, x], [0, focal, y], [0, 0, 1]])
