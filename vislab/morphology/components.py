"""Connected components: find the runs, find which of them touch, and merge those."""

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Array, Image, as_image, check_choice
from vislab.morphology.runs import BATCH, Runs


def label(image: ArrayLike, connectivity: int = 8) -> Image:
    """Number the regions of an (H, W) image from 1, in the raster order of their first pixels (chapter 4).

    A region is a connected set of pixels of one non-zero value, so two values that touch stay two regions.
    `connectivity` is 4 or 8. The result is int32 with 0 for the background, and its maximum is the number of regions.

    >>> label([[1, 0, 1], [0, 1, 0]], connectivity=4).tolist()
    [[1, 0, 2], [0, 3, 0]]
    >>> label([[1, 0, 1], [0, 1, 0]], connectivity=8).tolist()
    [[1, 0, 1], [0, 1, 0]]
    """
    check_choice(connectivity, "connectivity", (4, 8))
    runs = Runs(as_image(image))
    return runs.paint(regions_of_runs(runs, connectivity) + 1)


def regions_of_runs(runs: Runs, connectivity: int) -> Array:
    """Return the region of each run, numbered from 0.

    The runs are merged in batches, and the pieces that this gives are then merged across the batches' seams.
    """
    piece, count = np.empty(len(runs), np.int32), 0
    seams = [np.empty((2, 0), np.intp)]
    for first in range(0, len(runs), BATCH):
        stop = min(first + BATCH, len(runs))
        upper, lower = _links(runs, first, stop, connectivity)
        inside = (upper >= first) & (lower < stop)
        merged = _merge(stop - first, upper[inside] - first, lower[inside] - first)
        piece[first:stop] = merged + count
        count += int(merged.max()) + 1
        seams.append(np.array([upper[~inside], lower[~inside]]))
    return _merge(count, *piece[np.hstack(seams)]).astype(np.int32)[piece]


def _links(runs: Runs, first: int, stop: int, connectivity: int) -> tuple[Array, Array]:
    """Return the upper and the lower run of each contact at the first pixel of the runs from `first` up to `stop`.

    First pixels are enough. If two runs touch, the one that starts further right does so with its first pixel:
    straight across, or across and one to the left. If they start in the same column, the lower one reports it.
    """
    starts = runs.starts[first:stop]
    above, below, values = starts - runs.stride, starts + runs.stride, runs.flat[starts]
    up, down = runs.flat[above] == values, runs.flat[below - 1] == values
    if connectivity == 4:
        down &= runs.flat[below] == values
    else:
        above -= ~up
        up = runs.flat[above] == values
    lower, upper = np.flatnonzero(up), np.flatnonzero(down)
    return (
        np.concatenate([runs.index_at(above[lower]), upper + first]),
        np.concatenate([lower + first, runs.index_at(below[upper] - 1)]),
    )


def _merge(count: int, low: Array, high: Array) -> Array:
    """Number the connected groups of `count` nodes by their lowest node, where low[i] < high[i] are linked.

    This is union-find on all links at once. Each node hooks onto its lowest neighbor, which makes trees, and the links
    between different trees are the same problem again. Within two rounds every tree that has a link merges with
    another, so the rounds are few.
    """
    nodes = np.arange(count)
    if len(low) == 0:
        return nodes
    parent = nodes.copy()
    np.minimum.at(parent, high, low)
    roots = np.flatnonzero(parent == nodes)
    number = np.empty(count, np.intp)
    number[roots] = np.arange(len(roots))
    tree = number[_find_roots(parent)]
    a, b = tree[low], tree[high]
    between = np.flatnonzero(a != b)
    a, b = a[between], b[between]
    return _merge(len(roots), np.minimum(a, b), np.maximum(a, b))[tree]


def _find_roots(parent: Array) -> Array:
    """Return the root of each node. Pointing every node at its grandparent halves all paths at once."""
    while True:
        grandparent = parent[parent]
        if np.array_equal(grandparent, parent):
            return parent
        parent = grandparent
