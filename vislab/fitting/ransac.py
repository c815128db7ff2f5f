"""RANSAC: find circles among outliers, by trying circles through three random points and counting their support."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Array, Points, Seed, as_generator, as_integer, as_number, as_points
from vislab.fitting.algebraic import circles_through
from vislab.fitting.curves import Circle
from vislab.fitting.fits import fit_circle
from vislab.fitting.frame import are_collinear, as_curve_points, normalize
from vislab.fitting.tries import count_inliers, draw_triples, inliers_of

BATCH = 1024  # Tries that are drawn together.
MAX_TRIES = 1_000_000  # For one circle, unless the caller gives a number.
MAX_REFITS = 30


class Consensus(NamedTuple):
    """A `circle`, and the ascending indices of the `inliers` that it was fitted to (chapter 11)."""

    circle: Circle
    inliers: Array


class RansacTry(NamedTuple):
    """One try of RANSAC (chapter 11).

    - `sample`: the indices of the three points that were drawn.
    - `circle`, `inliers`: the circle through them and the indices of the points near it; None and no indices if the
      three are collinear.
    - `best_circle`, `best_inliers`: the same for the try with the most inliers so far.
    """

    sample: Array
    circle: Circle | None
    inliers: Array
    best_circle: Circle | None
    best_inliers: Array


def ransac_tries(inlier_share: float, confidence: float = 0.99, *, sample_size: int = 3) -> int:
    """Return how many tries it takes to draw a sample of only inliers, with probability `confidence` (chapter 11).

    One try succeeds with probability w = `inlier_share` ** `sample_size`, and M tries all fail with (1 − w) ** M. A
    line needs samples of 2 points, a circle of 3, and an ellipse of 5.

    >>> ransac_tries(0.5), ransac_tries(0.1), ransac_tries(0.1, sample_size=5)
    (35, 4603, 460515)
    """
    share, confidence = as_number(inlier_share, "inlier_share", above=0), as_number(confidence, "confidence", above=0)
    if share > 1:
        raise ValueError(f"inlier_share must be at most 1, but it is {share:g}. Write 40% as 0.4.")
    if confidence >= 1:
        raise ValueError(f"confidence must be below 1, but it is {confidence:g}. Write 99% as 0.99.")
    success = share ** as_integer(sample_size, "sample_size", at_least=1)
    if success < 1e-300:
        raise ValueError(f"inlier_share is {share:g}: with this sample_size, the tries are too many to count.")
    return 1 if success == 1 else max(1, math.ceil(math.log1p(-confidence) / math.log1p(-success)))


def ransac_circle(
    points: ArrayLike,
    tolerance: float,
    min_inliers: int,
    *,
    tries: int | None = None,
    max_radius: float | None = None,
    rng: Seed = None,
) -> Consensus | None:
    """Return the circle with the most `points` near it, and their indices; None if too few are near any (chapter 11).

    `points` has shape (N, 2), and an inlier is less than `tolerance` from the circle. The best try is refitted: fit its
    inliers geometrically, collect the inliers of that fit, and repeat until they stay the same.

    In a crowded image, a huge circle can collect more points than a real one by grazing many objects. `max_radius`
    rules out such tries; the refit may still end somewhat above it.

    By default there are enough `tries` to draw, with 99% confidence, three inliers of any circle that has `min_inliers`
    and is no weaker than the best so far. If a million tries are not enough for that, it raises a ValueError.

    >>> circle, inliers = ransac_circle([(5, 0), (0, 5), (1, 1), (-5, 0), (3, -4), (-4, 3)], 0.1, 5, rng=0)
    >>> round(circle.radius, 6), inliers
    (5.0, array([0, 1, 3, 4, 5]))
    """
    return _best_circle(
        as_points(points, at_least=3),
        _Search.checked(tolerance, min_inliers, tries, max_radius),
        as_generator(rng),
    )


def ransac_circles(
    points: ArrayLike,
    tolerance: float,
    min_inliers: int,
    *,
    tries: int | None = None,
    max_radius: float | None = None,
    rng: Seed = None,
) -> list[Consensus]:
    """Return every circle that has at least `min_inliers`, as pairs of a circle and its inliers' indices (chapter 11).

    It runs `ransac_circle`, takes the inliers away, and starts again until no circle is left. So each of the (N, 2)
    `points` belongs to one circle at most, and `tries` is the number for each round. If `min_inliers` is too low,
    clutter alone gives phantom circles.

    >>> ring = np.array([(5, 0), (0, 5), (-5, 0), (3, -4), (-4, 3), (-3, -4)])
    >>> found = ransac_circles([*ring, *(2 * ring[:5] + 40), (20, 9)], 0.01, 5, rng=0)
    >>> [(round(circle.radius), inliers.tolist()) for circle, inliers in found]
    [(5, [0, 1, 2, 3, 4, 5]), (10, [6, 7, 8, 9, 10])]
    """
    points, search = as_points(points, at_least=3), _Search.checked(tolerance, min_inliers, tries, max_radius)
    generator = as_generator(rng)
    found, left = [], np.arange(len(points))
    while best := _best_circle(points[left], search, generator):
        found.append(Consensus(best.circle, left[best.inliers]))
        left = np.delete(left, best.inliers)
    return found


def ransac_circle_steps(points: ArrayLike, tolerance: float, *, tries: int, rng: Seed = None) -> list[RansacTry]:
    """Return the tries that `ransac_circle` makes with the same `tries` and seed, one by one (chapter 11).

    `points` has shape (N, 2). The last try's `best_circle` is the one that `ransac_circle` goes on to refit, if it
    has no `max_radius`.

    >>> steps = ransac_circle_steps([(5, 0), (0, 5), (1, 1), (-5, 0), (3, -4), (-4, 3)], 0.1, tries=20, rng=0)
    >>> len(steps), steps[-1].best_inliers
    (20, array([0, 1, 3, 4, 5]))
    """
    points, tolerance = as_curve_points(points, at_least=3), as_number(tolerance, "tolerance", above=0)
    samples = draw_triples(len(points), as_integer(tries, "tries", at_least=1), as_generator(rng))
    unit, frame = normalize(points)
    steps, best_circle, best_inliers = [], None, np.arange(0)
    for sample, (x, y, radius) in zip(samples, circles_through(unit[samples]), strict=True):
        circle = frame.restore_circle(Circle(x, y, radius)) if radius else None
        inliers = inliers_of(points, circle, tolerance) if circle else np.arange(0)
        if len(inliers) > len(best_inliers):
            best_circle, best_inliers = circle, inliers
        steps.append(RansacTry(sample, circle, inliers, best_circle, best_inliers))
    return steps


class _Search(NamedTuple):
    """What a round of RANSAC looks for, and how long."""

    tolerance: float
    min_inliers: int
    tries: int | None
    max_radius: float

    @classmethod
    def checked(cls, tolerance: float, min_inliers: int, tries: int | None, max_radius: float | None) -> _Search:
        return cls(
            as_number(tolerance, "tolerance", above=0),
            as_integer(min_inliers, "min_inliers", at_least=3),
            None if tries is None else as_integer(tries, "tries", at_least=1),
            math.inf if max_radius is None else as_number(max_radius, "max_radius", above=0),
        )


def _best_circle(points: Points, search: _Search, rng: np.random.Generator) -> Consensus | None:
    """One round of RANSAC."""
    tolerance, min_inliers, tries, max_radius = search
    if len(points) < min_inliers:
        return None
    unit, frame = normalize(points)
    best, support, done = None, 0, 0
    while done < (needed := tries or _enough_tries(max(support, min_inliers), len(points))):
        if tries is None and done >= MAX_TRIES:
            raise ValueError(
                f"min_inliers is {min_inliers} of {len(points)} points, and 99% confidence would take {needed:,} "
                "tries. Raise min_inliers or tolerance, use fewer points, or choose the number yourself with tries=."
            )
        circles = circles_through(unit[draw_triples(len(points), min(BATCH, needed - done), rng)])
        done += len(circles)
        circles = circles[(circles[:, 2] > 0) & (circles[:, 2] <= max_radius / frame.scale)]
        if len(circles) == 0:
            continue
        counts = count_inliers(unit, circles, tolerance / frame.scale)
        if counts.max() > support:
            best, support = frame.restore_circle(Circle(*circles[counts.argmax()])), int(counts.max())
    return _refit(points, best, search) if best else None


def _enough_tries(inliers: int, total: int) -> int:
    """`ransac_tries` for three different points: each inlier that is drawn leaves one fewer to draw."""
    return ransac_tries((math.comb(inliers, 3) / math.comb(total, 3)) ** (1 / 3))


def _refit(points: Points, circle: Circle, search: _Search) -> Consensus | None:
    """Fit a circle's inliers and collect them again, until they stay the same or would become too few."""
    tolerance, min_inliers = search.tolerance, search.min_inliers
    best, inliers = None, inliers_of(points, circle, tolerance)
    for _ in range(MAX_REFITS):
        if len(inliers) < (min_inliers if best else 3) or are_collinear(points[inliers]):
            break
        circle = fit_circle(points[inliers])
        if len(inliers) >= min_inliers:  # A try that falls short may get there once it is refitted.
            best = Consensus(circle, inliers)
        fitted, inliers = inliers, inliers_of(points, circle, tolerance)
        if np.array_equal(fitted, inliers):
            break
    return best
