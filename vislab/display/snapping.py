"""Move a click to the corner that it was meant for, to a fraction of a pixel."""

from __future__ import annotations

import numpy as np
import scipy

from vislab.arrays import Floats, Image

SMOOTHING = 1.0  # The σ of the derivative filters, in pixels.
MAX_STEPS = 20
MIN_RADIUS = 6.0  # In pixels of the image. A smaller window holds too little of the two edges.


def snap_click(image: Image, point: Floats, reach: float) -> Floats | None:
    """Return the corner that a click within `reach` pixels was meant for, or None if there is none.

    A wide window also takes in the edges of neighboring shapes, which pull the result aside. So a narrow one goes
    first, and it has the last word on a corner that only the wide one reaches.
    """
    narrow = max(reach / 2, MIN_RADIUS)
    corner = snap_to_corner(image, point, narrow)
    if corner is not None or reach <= narrow:
        return corner
    rough = snap_to_corner(image, point, reach)
    if rough is None:
        return None
    corner = snap_to_corner(image, rough, narrow)
    return rough if corner is None else corner


def snap_to_corner(image: Image, point: Floats, radius: float) -> Floats | None:
    """Return the corner within `radius` pixels of `point`, both as (x, y), or None if there is none.

    On an edge that runs through the corner q, the gradient g at a pixel p is perpendicular to p - q, and away from
    the edges g is zero. So q is the least-squares solution of g · (p - q) = 0 over a window. The window is moved to
    that solution until it stays.

    >>> image = np.zeros((40, 40))
    >>> image[20:, 10:] = 1
    >>> snap_to_corner(image, np.array([12.0, 18.0]), 8).round(1)
    array([ 9.5, 19.5])
    """
    window = 1.5 * radius
    positions, gradients = _gradients_near(image, point, radius + window, max(SMOOTHING, radius / 16))
    corner = point
    for _ in range(MAX_STEPS):
        offsets = positions - corner
        # The weights form a ring: blur rounds the tip of a corner, and the gradients there point the wrong way.
        squared = np.minimum((offsets**2).sum(axis=1) / window**2, 1)
        weights = squared * (1 - squared)
        tensor = (weights * gradients.T) @ gradients
        weak, strong = np.linalg.eigvalsh(tensor)
        if weak <= 1e-3 * strong or strong == 0:  # A flat patch, or a single edge.
            return None
        misfits = (gradients * offsets).sum(axis=1)
        step = np.linalg.solve(tensor, (weights * misfits) @ gradients)
        corner = corner + step
        if np.hypot(*(corner - point)) > radius:
            return None
        if np.hypot(*step) < 0.005:
            # The mean squared cosine between g and p - q is 0 at an ideal corner, and 1/2 in noise.
            cosines = weights @ misfits**2 / (weights @ ((gradients**2).sum(axis=1) * (offsets**2).sum(axis=1)))
            return corner if cosines < 0.25 and weak > 0.03 * strong else None
    return None


def _gradients_near(image: Image, point: Floats, reach: float, sigma: float) -> tuple[Floats, Floats]:
    """Return the positions of the pixels within `reach` of `point` and their gradients, each (N, 2) as (x, y)."""
    left, top = np.maximum(point - reach - 4 * sigma, 0).astype(int)
    right, bottom = (point + reach + 4 * sigma + 2).astype(int)
    patch = image[top:bottom, left:right].astype(np.float64)
    if patch.ndim == 3:
        patch = patch.mean(axis=2)
    patch -= patch.min()
    y, x = np.indices(patch.shape).reshape(2, -1)
    slopes = [scipy.ndimage.gaussian_filter(patch, sigma, order, mode="nearest").ravel() for order in ((0, 1), (1, 0))]
    return np.column_stack([x + left, y + top]).astype(np.float64), np.column_stack(slopes)
