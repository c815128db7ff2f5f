"""Moments of a region, from the raw ones to Hu's invariants.

The pixel values are the masses: a `bool` mask weighs 1 for each pixel, and a mask of 0 and 255 weighs 255.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Array, Floats, as_floats, as_integer


class MomentEllipse(NamedTuple):
    """The ellipse with a region's centroid and covariance (chapter 10). `orientation` is in (−π/2, π/2]."""

    x: float
    y: float
    semi_major: float
    semi_minor: float
    orientation: float


def raw_moments(image: ArrayLike, order: int = 3) -> Floats:
    """Return `m[p, q]` = Σ xᵖ y^q f(x, y) of an (H, W) image, for p and q from 0 to `order` (chapter 10).

    >>> raw_moments([[0, 1, 1]], order=1)
    array([[2., 0.],
           [3., 0.]])
    """
    return _moments_about(_as_masses(image), 0, 0, order)


def centroid(image: ArrayLike) -> tuple[float, float]:
    """Return the center of mass (x, y) of a binary or gray (H, W) image (chapter 10).

    >>> centroid([[0, 1, 3]])
    (1.75, 0.0)
    """
    masses, left, top = _crop(image)
    x, y = _center(masses)
    return left + x, top + y


def central_moments(image: ArrayLike, order: int = 3) -> Floats:
    """Return `mu[p, q]`, the moments of an (H, W) image about its centroid, for p and q up to `order` (chapter 10).

    They are summed about the centroid itself. Deriving them from raw moments subtracts huge, nearly equal numbers
    when the region is far from the origin.

    >>> float(central_moments([[0, 1, 1]])[2, 0])
    0.5
    """
    masses, _, _ = _crop(image)
    return _moments_about(masses, *_center(masses), order)


def normalized_moments(image: ArrayLike, order: int = 3) -> Floats:
    """Return `eta[p, q]` = mu[p, q] / mu[0, 0]^(1 + (p + q)/2), which scaling leaves unchanged (chapter 10).

    >>> float(normalized_moments([[0, 1, 1]])[2, 0])
    0.125
    """
    mu = central_moments(image, order)
    p, q = np.indices(mu.shape)
    with np.errstate(all="ignore"):
        return _finite(mu / mu[0, 0] / mu[0, 0] ** ((p + q) / 2))


def hu_moments(image: ArrayLike) -> Floats:
    """Return Hu's seven moments of an (H, W) image, which shifting, scaling and turning leave unchanged (chapter 10).

    Mirroring flips the sign of the seventh. Pixel values are masses, so pass `image > 0` for a mask of 0 and 255.

    >>> hu_moments([[1, 1]])[:3]
    array([0.125   , 0.015625, 0.      ])
    """
    eta = normalized_moments(image)
    with np.errstate(all="ignore"):
        stretch, shear = eta[2, 0] - eta[0, 2], 2 * eta[1, 1]
        a, b = eta[3, 0] - 3 * eta[1, 2], 3 * eta[2, 1] - eta[0, 3]
        c, d = eta[3, 0] + eta[1, 2], eta[2, 1] + eta[0, 3]
        hu = [
            eta[2, 0] + eta[0, 2],
            stretch**2 + shear**2,
            a**2 + b**2,
            c**2 + d**2,
            a * c * (c**2 - 3 * d**2) + b * d * (3 * c**2 - d**2),
            stretch * (c**2 - d**2) + 2 * shear * c * d,
            b * c * (c**2 - 3 * d**2) - a * d * (3 * c**2 - d**2),
        ]
    return _finite(np.array(hu))


def moment_ellipse(image: ArrayLike) -> MomentEllipse:
    """Return the best-fitting ellipse of a binary or gray (H, W) image: the one with its second moments (chapter 10).

    >>> moment_ellipse([[1, 1]])
    MomentEllipse(x=0.5, y=0.0, semi_major=1.0, semi_minor=0.0, orientation=0.0)
    """
    mu = central_moments(image, 2)
    major, minor, orientation = principal_axes(*np.array([mu[2, 0], mu[1, 1], mu[0, 2]]) / mu[0, 0])
    return MomentEllipse(*centroid(image), float(2 * np.sqrt(major)), float(2 * np.sqrt(minor)), float(orientation))


def principal_axes(xx: Array, xy: Array, yy: Array) -> tuple[Array, Array, Array]:
    """Return the two eigenvalues of the covariance [[xx, xy], [xy, yy]], and the angle of the larger one's axis."""
    total = xx + yy
    # Rounding must not give a disk a direction, or tip an upright shape over from π/2 to −π/2.
    stretch, shear = (np.where(np.abs(part) > 1e-13 * total, part, 0.0) for part in (xx - yy, 2 * xy))
    gap = np.minimum(np.hypot(stretch, shear), total)
    return (total + gap) / 2, (total - gap) / 2, np.arctan2(shear, stretch) / 2


def _moments_about(masses: Floats, x: float, y: float, order: int) -> Floats:
    """Sum over the rows and then over the columns: xᵖ y^q separates, so two matrix products give every moment."""
    powers = np.arange(as_integer(order, "order", at_least=0) + 1)[:, None]
    height, width = masses.shape
    with np.errstate(all="ignore"):
        return _finite((np.arange(width) - float(x)) ** powers @ ((np.arange(height) - float(y)) ** powers @ masses).T)


def _center(masses: Floats) -> tuple[float, float]:
    m = _moments_about(masses, 0, 0, 1)
    return float(m[1, 0] / m[0, 0]), float(m[0, 1] / m[0, 0])


def _crop(image: ArrayLike) -> tuple[Floats, int, int]:
    """Return the bounding box of the mass, with its left and top. Where the region lies then changes no digit."""
    masses = _as_masses(image)
    rows, columns = np.flatnonzero(masses.any(axis=1)), np.flatnonzero(masses.any(axis=0))
    if len(rows) == 0:
        raise ValueError("image is 0 everywhere, so it has no centroid. Check the threshold or the label.")
    return masses[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].copy(), int(columns[0]), int(rows[0])


def _as_masses(image: ArrayLike) -> Floats:
    masses = as_floats(image)
    if masses.min() < 0:
        raise ValueError("image has negative values, and a mass cannot be negative. Use np.maximum(image, 0).")
    return masses


def _finite(moments: Floats) -> Floats:
    if not np.isfinite(moments).all():
        raise ValueError("The moments of image do not fit in a float. Lower the order, or use image / image.max().")
    return moments
