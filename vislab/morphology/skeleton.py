"""What repeated erosion tells about a set: its generalized distance transform and its skeleton."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Image, Mask, Position, as_image, as_integer, as_mask
from vislab.morphology.basic import dilate, erode
from vislab.morphology.elements import as_offsets, check_origin


def generalized_distance(image: ArrayLike, element: ArrayLike, *, origin: Position | None = None) -> Image:
    """Return, for each pixel of an (H, W) binary image, how many erosions by `element` remove it (chapter 5).

    The result is int32, and 0 on the background, to which the outside belongs. The cross gives the city-block distance
    and the 3×3 box the chessboard distance. The element must contain its origin and at least one other pixel.

    >>> generalized_distance([[1, 1, 1, 1, 0]], [[0, 1, 1]]).tolist()
    [[4, 3, 2, 1, 0]]
    """
    return deque(generalized_distance_steps(image, element, origin=origin), maxlen=1)[0]


def generalized_distance_steps(
    image: ArrayLike, element: ArrayLike, *, origin: Position | None = None
) -> Iterator[Image]:
    """Yield the (H, W) `generalized_distance` as it builds up: zeros, and then one more erosion each time (chapter 5).

    >>> [step.tolist() for step in generalized_distance_steps([[1, 1, 1]], [[1, 1, 1]])]
    [[[0, 0, 0]], [[1, 1, 1]], [[1, 2, 1]]]
    """
    mask = as_mask(image)
    distance = np.zeros(mask.shape, np.int32)
    for eroded, _ in _erosions(mask, element, origin):
        yield distance.copy()
        distance += eroded
    yield distance


def skeleton_sets(image: ArrayLike, element: ArrayLike, *, origin: Position | None = None) -> list[Mask]:
    """Return the skeleton sets of an (H, W) binary image, as masks. Their union is the skeleton (chapter 5).

    Set n is what an opening by `element` removes from the image after n erosions. The list ends with the last set that
    is not empty. The outside is background, and the element must contain its origin and at least one other pixel.

    >>> [part.astype(int).tolist() for part in skeleton_sets([[1, 0, 1, 1, 1]], [[1, 1, 1]])]
    [[[1, 0, 0, 0, 0]], [[0, 0, 0, 1, 0]]]
    """
    return list(_skeleton_sets(as_mask(image), element, origin))


def skeleton_function(image: ArrayLike, element: ArrayLike, *, origin: Position | None = None) -> Image:
    """Return all `skeleton_sets` of an (H, W) binary image in one int32 image: n + 1 on set n, else 0 (chapter 5).

    >>> skeleton_function([[1, 0, 1, 1, 1]], [[1, 1, 1]]).tolist()
    [[1, 0, 0, 2, 0]]
    """
    return deque(skeleton_function_steps(image, element, origin=origin), maxlen=1)[0]


def skeleton_function_steps(image: ArrayLike, element: ArrayLike, *, origin: Position | None = None) -> Iterator[Image]:
    """Yield the (H, W) `skeleton_function` as it builds up: zeros, and then one more set each time (chapter 5).

    >>> [step.tolist() for step in skeleton_function_steps([[1, 0, 1, 1, 1]], [[1, 1, 1]])]
    [[[0, 0, 0, 0, 0]], [[1, 0, 0, 0, 0]], [[1, 0, 0, 2, 0]]]
    """
    mask = as_mask(image)
    skf = np.zeros(mask.shape, np.int32)
    for n, part in enumerate(_skeleton_sets(mask, element, origin)):
        yield skf.copy()
        skf[part] = n + 1
    yield skf


def skeleton_reconstruct(skf: ArrayLike, element: ArrayLike, start: int = 0, *, origin: Position | None = None) -> Mask:
    """Rebuild a binary image from its (H, W) skeleton function, by dilating each set n, n times (chapter 5).

    `element` must be the one that made `skf`. The sets before number `start` are left out, which gives the image after
    `start` erosions and as many dilations: an opening.

    >>> skeleton_reconstruct([[1, 0, 0, 2, 0]], [[1, 1, 1]]).astype(int)
    array([[1, 0, 1, 1, 1]])
    >>> skeleton_reconstruct([[1, 0, 0, 2, 0]], [[1, 1, 1]], start=1).astype(int)
    array([[0, 0, 1, 1, 1]])
    """
    skf, start = as_image(skf, "skf"), as_integer(start, "start", at_least=0)
    _check_shrinks(element, origin)
    values = np.unique(skf[skf != 0]).tolist()
    if any(value < 0 or value % 1 for value in values):
        raise ValueError("skf must hold whole numbers from 0 up. Pass the result of skeleton_function, unscaled.")
    values = [int(value) for value in reversed(values) if value > start]
    # Dilation distributes over union, so the sets share their dilations: each joins when n of them are still to come.
    rebuilt = np.zeros(skf.shape, bool)
    for value, following in pairwise([*values, 1]):
        rebuilt |= skf == value
        for _ in range(value - following):
            previous, rebuilt = rebuilt, dilate(rebuilt, element, origin=origin)
            if np.array_equal(rebuilt, previous):
                break
    return rebuilt


def _skeleton_sets(mask: Mask, element: ArrayLike, origin: Position | None) -> Iterator[Mask]:
    for eroded, following in _erosions(mask, element, origin):
        yield eroded & ~dilate(following, element, origin=origin)


def _erosions(mask: Mask, element: ArrayLike, origin: Position | None) -> Iterator[tuple[Mask, Mask]]:
    """Yield the mask after n erosions and after n + 1, for n = 0, 1, ... until nothing is left."""
    _check_shrinks(element, origin)
    while mask.any():
        following = erode(mask, element, origin=origin, border="zero")
        yield mask, following
        mask = following


def _check_shrinks(element: ArrayLike, origin: Position | None) -> None:
    offsets = as_offsets(element, origin)
    check_origin(offsets, "an erosion would not lie inside the one before it")
    if len(offsets) == 1:
        raise ValueError(
            "element is only its origin, so eroding by it would never finish. Add a pixel, or use cross()."
        )
