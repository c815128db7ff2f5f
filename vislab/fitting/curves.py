"""Circles and ellipses, and the points that lie on them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from vislab.arrays import Floats, Points, as_integer, as_number


@dataclass(frozen=True)
class Circle:
    """A circle with the center (`x`, `y`) (chapter 11).

    `converged` is False if the circle comes from a solver that had not settled on a best fit.

    >>> Circle(3, 4, radius=5).parameters
    array([3., 4., 5.])
    """

    x: float
    y: float
    radius: float
    converged: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        radius = as_number(self.radius, "radius", above=0)
        _store(self, x=as_number(self.x, "x"), y=as_number(self.y, "y"), radius=radius)

    @property
    def center(self) -> Floats:
        """The array (x, y)."""
        return np.array([self.x, self.y])

    @property
    def parameters(self) -> Floats:
        """The array (x, y, radius)."""
        return np.array([self.x, self.y, self.radius])


@dataclass(frozen=True)
class Ellipse:
    """An ellipse with the center (`x`, `y`), whose long axis has the angle `orientation` (chapter 11).

    It is stored in one standard form, whichever way you write it: `semi_major` is the longer half axis, and
    `orientation` is in (−π/2, π/2]. `converged` is False if the ellipse comes from a solver that had not settled on a
    best fit.

    >>> Ellipse(0, 0, 2, 5, orientation=0).parameters.round(2)  # 2 along x and 5 along y
    array([0.  , 0.  , 5.  , 2.  , 1.57])
    """

    x: float
    y: float
    semi_major: float
    semi_minor: float
    orientation: float
    converged: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        a = as_number(self.semi_major, "semi_major", above=0)
        b = as_number(self.semi_minor, "semi_minor", above=0)
        angle = as_number(self.orientation, "orientation")
        if a < b:
            a, b, angle = b, a, angle + math.pi / 2
        angle = math.remainder(angle, math.pi)
        if angle < -math.pi / 2 + 1e-12:  # Upright, give or take rounding.
            angle = math.pi / 2
        _store(self, x=as_number(self.x, "x"), y=as_number(self.y, "y"), semi_major=a, semi_minor=b, orientation=angle)

    @property
    def center(self) -> Floats:
        """The array (x, y)."""
        return np.array([self.x, self.y])

    @property
    def parameters(self) -> Floats:
        """The array (x, y, semi_major, semi_minor, orientation)."""
        return np.array([self.x, self.y, self.semi_major, self.semi_minor, self.orientation])


Curve: TypeAlias = Circle | Ellipse


def _store(curve: Curve, **values: float) -> None:
    """Set fields of a frozen curve while it is being made."""
    for name, value in values.items():
        object.__setattr__(curve, name, value)


def as_ellipse(curve: object, name: str = "curve") -> Ellipse:
    """Return a curve as an `Ellipse`: a circle is one whose axes are equal."""
    if isinstance(curve, Circle):
        return Ellipse(curve.x, curve.y, curve.radius, curve.radius, 0)
    if isinstance(curve, Ellipse):
        return curve
    raise ValueError(
        f"{name} must be a Circle or an Ellipse, but it is {curve!r:.60}. "
        "Make one with Circle(x, y, radius) or Ellipse(x, y, semi_major, semi_minor, orientation)."
    )


def axes_of(ellipse: Ellipse) -> Floats:
    """Return the directions of the long and the short axis, as the rows of a 2×2 rotation matrix."""
    c, s = math.cos(ellipse.orientation), math.sin(ellipse.orientation)
    return np.array([[c, s], [-s, c]])


def points_along(curve: Curve, count: int = 200, *, start: float = 0, stop: float = 2 * math.pi) -> Points:
    """Return `count` points (a cos t, b sin t) of a circle or ellipse, turned and moved into place (chapter 11).

    The result has shape (count, 2). The angle t runs evenly from `start` to `stop`, both included, so by default the
    last point repeats the first and a plot of them is closed.

    >>> points_along(Circle(10, 20, 5), 3, stop=np.pi).round()
    array([[15., 20.],
           [10., 25.],
           [ 5., 20.]])
    """
    ellipse = as_ellipse(curve)
    t = np.linspace(as_number(start, "start"), as_number(stop, "stop"), as_integer(count, "count", at_least=1))
    upright = np.column_stack([ellipse.semi_major * np.cos(t), ellipse.semi_minor * np.sin(t)])
    return ellipse.center + upright @ axes_of(ellipse)
