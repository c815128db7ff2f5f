"""Points near circles and ellipses, with the true curves attached."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vislab.arrays import Array, Points, Seed, as_generator, as_integer, as_number
from vislab.fitting import Circle, Curve, points_along

ARC_CIRCLE = Circle(100, 80, 60)
CLUTTER_CIRCLES = (Circle(120, 115, 55), Circle(65, 65, 35))


class NoisyArc(NamedTuple):
    """Noisy `points` of shape (N, 2), and the true `curve` (chapter 11)."""

    points: Points
    curve: Curve


class CirclesInClutter(NamedTuple):
    """(N, 2) `points`, the true `circles`, and `labels`: 0 for clutter, k for `circles[k - 1]` (chapter 11)."""

    points: Points
    circles: tuple[Circle, ...]
    labels: Array


def noisy_arc(
    curve: Curve = ARC_CIRCLE,
    count: int = 40,
    *,
    start: float = 0,
    stop: float = math.pi / 2,
    noise: float = 2,
    rng: Seed = 0,
) -> NoisyArc:
    """Return `count` points along an arc of a circle or ellipse, with Gaussian noise on x and y (chapter 11).

    The arc runs from the angle `start` to `stop`, as in `points_along`, and `noise` is the standard deviation. One seed
    gives one pattern of noise, so the points move smoothly when a slider changes the arc or the noise.

    >>> arc = noisy_arc()
    >>> arc.points.shape, arc.curve.radius
    ((40, 2), 60.0)
    """
    exact = points_along(curve, count, start=start, stop=stop)
    noise = as_number(noise, "noise", at_least=0)
    return NoisyArc(exact + noise * as_generator(rng).standard_normal(exact.shape), curve)


def circles_in_clutter(
    circles: Sequence[Circle] = CLUTTER_CIRCLES,
    count: int = 80,
    *,
    clutter: int = 200,
    noise: float = 0.7,
    size: float = 200,
    rng: Seed = 0,
) -> CirclesInClutter:
    """Return `count` noisy points on each of the `circles`, shuffled among `clutter` random points (chapter 11).

    The clutter is uniform over the square from 0 to `size`, and `noise` is the standard deviation on x and y. With one
    seed, more clutter adds points and moves none.

    >>> scene = circles_in_clutter()
    >>> scene.points.shape, np.bincount(scene.labels).tolist()
    ((360, 2), [200, 80, 80])
    """
    if not isinstance(circles, Sequence) or not all(isinstance(circle, Circle) for circle in circles):
        raise ValueError(f"circles must be a list such as [Circle(x, y, radius)], but it is {circles!r:.60}.")
    count, clutter = as_integer(count, "count", at_least=1), as_integer(clutter, "clutter", at_least=0)
    noise, size = as_number(noise, "noise", at_least=0), as_number(size, "size", above=0)
    generator = as_generator(rng)
    rims = []
    for circle in circles:
        t = generator.uniform(0, 2 * math.pi, count)
        exact = circle.center + circle.radius * np.column_stack([np.cos(t), np.sin(t)])
        rims.append(exact + noise * generator.standard_normal((count, 2)))
    points = np.vstack([generator.uniform(0, size, (clutter, 2)), *rims])
    labels = np.repeat(np.arange(len(circles) + 1), [clutter, *[count] * len(circles)])
    order = generator.permutation(len(points))
    return CirclesInClutter(points[order], tuple(circles), labels[order])
