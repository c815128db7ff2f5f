"""A camera with known parameters, which photographs a sheet of paper with polygons on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vislab.arrays import Floats, Image, Points, as_number, as_shape
from vislab.geometry import distort_points, project_camera_centered, rotation_matrix

Drawing = Sequence[tuple[Points, float]]  # convex polygons in millimeters, clockwise, each with its gray value

TABLE = 120  # the gray value around the sheet


@dataclass(frozen=True, eq=False)
class Sheet:
    """A plane in front of the camera: its point (x, y) lies at `orientation @ (x, y, 0) + center`."""

    orientation: Floats
    center: Floats

    @classmethod
    def posed(cls, tilt: float, pan: float, roll: float, distance: float) -> Sheet:
        """Start facing the camera, and turn by `roll` about z, then `pan` about y, then `tilt` about x."""
        orientation = (
            rotation_matrix((-1, 0, 0), as_number(tilt, "tilt"))
            @ rotation_matrix((0, -1, 0), as_number(pan, "pan"))
            @ rotation_matrix((0, 0, 1), as_number(roll, "roll"))
        )
        return cls(orientation, np.array([0, 0, as_number(distance, "distance", above=0)]))

    @property
    def normal(self) -> Floats:
        """The unit normal that points away from the camera."""
        return self.orientation[:, 2] * np.copysign(1, self.orientation[:, 2] @ self.center)

    def place(self, points: Points) -> Floats:
        """Return the (N, 3) positions of (N, 2) points of the sheet."""
        placed = points @ self.orientation[:, :2].T + self.center
        if (placed[:, 2] <= 0).any():
            raise ValueError("Part of the sheet is behind the camera. Give it a larger distance.")
        return placed


class Camera:
    """A camera whose principal point is the center of its image."""

    def __init__(self, focal: float, k: float, shape: ArrayLike) -> None:
        self.focal = as_number(focal, "focal", above=0)
        self.k = as_number(k, "k")
        self.shape = as_shape(shape, at_least=2)
        self.principal_point = (np.array(self.shape[::-1]) - 1) / 2
        limit = 1 / np.sum(self.principal_point**2)
        if abs(self.k) >= limit:
            raise ValueError(f"k must lie between ±{limit:.3g} for an image of this shape, but it is {self.k:g}.")

    def locate(self, sheet: Sheet, points: Floats) -> Floats:
        """Return where the photo shows the sheet's (..., 2) points, in the same shape."""
        ideal = project_camera_centered(sheet.place(points.reshape(-1, 2)), self.focal, self.principal_point)
        return distort_points(ideal, self.k, self.principal_point).reshape(points.shape)

    def photograph(self, sheet: Sheet, drawing: Drawing, noise: float, rng: np.random.Generator) -> Image:
        """Paint the polygons over each other, add Gaussian noise, and round to uint8."""
        noise = as_number(noise, "noise", at_least=0)
        image = np.full(self.shape, TABLE, dtype=np.float32)
        for polygon, gray in drawing:
            window = self._window(sheet, polygon)
            image[window] += self._coverage(sheet.place(polygon), window) * (gray - image[window])
        if noise:
            image += noise * rng.standard_normal(self.shape, dtype=np.float32)
        return np.rint(image).clip(0, 255).astype(np.uint8)

    def _window(self, sheet: Sheet, polygon: Points) -> tuple[slice, slice]:
        """Return the rows and columns that a polygon can touch, so that a small one takes little time."""
        try:
            outline = self.locate(sheet, np.linspace(polygon, np.roll(polygon, -1, axis=0), 33))
        except ValueError:  # With k > 0, points far outside the frame have no image.
            return slice(None), slice(None)
        margin = 2 + np.abs(np.diff(outline, axis=0)).max()
        left, top = (outline.min(axis=(0, 1)) - margin).clip(0, max(self.shape)).astype(int)
        right, bottom = (outline.max(axis=(0, 1)) + margin).clip(0, max(self.shape)).astype(int)
        return slice(top, bottom + 1), slice(left, right + 1)

    def _coverage(self, corners: Floats, window: tuple[slice, slice]) -> NDArray[np.float32]:
        """Return the share of each pixel that a convex 3D polygon covers, from its distance to each side.

        A side spans a plane with the pinhole, and the pixel at offset (x, y) has the ray (x, y, f (1 + k (x² + y²))).
        The ray's product with the plane's normal is a term in x plus a term in y, so no pixel needs mapping. Along
        the side, where that product is zero, its gradient has the same length everywhere.
        """
        x = np.arange(self.shape[1])[window[1]] - self.principal_point[0]
        y = np.arange(self.shape[0])[window[0], None] - self.principal_point[1]
        inward = np.sign(np.linalg.det(corners[:3]))  # Seen from behind, the corners run the other way.
        coverage = np.full((len(y), len(x)), abs(inward), dtype=np.float32)
        for a, b, c in inward * np.cross(corners, np.roll(corners, -1, axis=0)) * (1, 1, self.focal):
            gradient = np.sqrt(max(a**2 + b**2 - 4 * self.k * c**2, 1e-12))
            across = (a * x + c * self.k * x**2) / gradient
            down = (b * y + c * self.k * y**2 + c) / gradient + 0.5
            share = across.astype(np.float32) + down.astype(np.float32)
            coverage *= share.clip(0, 1, out=share)
        return coverage
