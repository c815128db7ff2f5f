"""Boundaries, and the paths along them."""

import cv2
import numpy as np
import pytest
import scipy

from vislab import regions
from vislab.io import read_image


def random_regions(connectivity, count=150):
    """Pieces of noise: they are full of spurs, one-pixel bridges, holes and contact with the border."""
    rng = np.random.default_rng(connectivity)
    for _ in range(count):
        mask = rng.random(rng.integers(1, 15, 2)) < rng.uniform(0.3, 0.9)
        labels, found = scipy.ndimage.label(mask, np.ones((3, 3)) if connectivity == 8 else None)
        yield from (labels == k for k in range(1, found + 1))


def test_walks_equal_opencvs_point_for_point():
    for region in random_regions(8):
        contours, tree = cv2.findContours(region.astype(np.uint8), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_NONE)
        outer, *holes = (contours[k][:, 0].tolist() for k in np.argsort(tree[0, :, 3]))
        walk = regions.trace_boundary(region)
        assert walk.tolist() == outer
        assert sorted(hole.tolist() for hole in regions.trace_holes(region)) == sorted(holes)
        assert regions.polygon_area(walk) == cv2.contourArea(np.array(outer))
        assert regions.path_length(walk, "freeman", closed=True) == pytest.approx(cv2.arcLength(np.array(outer), True))


@pytest.mark.parametrize("connectivity", [4, 8])
def test_walks_cover_the_inner_boundary_and_survive_coding(connectivity):
    for region in random_regions(connectivity, 60):
        visited = np.zeros_like(region)
        for walk in [regions.trace_boundary(region, connectivity), *regions.trace_holes(region, connectivity)]:
            visited[walk[:, 1], walk[:, 0]] = True
            codes = regions.chain_code(walk, connectivity)
            assert np.array_equal(regions.chain_path(codes, walk[0], connectivity), walk)
        assert np.array_equal(visited, regions.inner_boundary(region, connectivity))


@pytest.mark.parametrize("connectivity", [4, 8])
def test_steps_spell_the_walk(connectivity):
    for region in random_regions(connectivity, 15):
        walk = regions.trace_boundary(region, connectivity)
        steps = list(regions.trace_boundary_steps(region, connectivity))
        codes = regions.chain_code(walk, connectivity, closed=True).tolist()
        assert [step.direction for step in steps] == (codes or [None])
        for k, step in enumerate(steps):
            assert np.array_equal(step.path, walk[: k + 1])
            assert not np.pad(region, 1)[step.walls[:, 1] + 1, step.walls[:, 0] + 1].any()


@pytest.mark.parametrize(("connectivity", "neighborhood"), [(8, 4), (4, 8)])
def test_inner_boundary_equals_the_published_outline(data, connectivity, neighborhood):
    cat, outline = (
        read_image(data / "imagingbook" / name, raw=True) > 0 for name in ["Cat.png", f"CatOutlineNH{neighborhood}.png"]
    )
    assert np.array_equal(regions.inner_boundary(cat, connectivity)[1:-1, 1:-1], outline[1:-1, 1:-1])


def test_outer_boundary_of_a_pixel():
    dot = np.pad([[1]], 2)
    assert np.argwhere(regions.outer_boundary(dot)).tolist() == [[1, 2], [2, 1], [2, 3], [3, 2]]
    assert np.array_equal(regions.outer_boundary(dot, 4), np.pad(np.pad([[0]], 1, constant_values=1), 1))


@pytest.mark.parametrize(("region", "cause"), [([[0]], "no foreground"), ([[1, 0, 1]], "has 2"), ([[1, 2]], "binary")])
def test_tracing_needs_one_region(region, cause):
    with pytest.raises(ValueError, match=cause):
        regions.trace_boundary(region)


@pytest.mark.parametrize(("method", "expected"), [("freeman", 16.5), ("pythagorean", 15.2), ("kimura", 15.7)])
def test_length_of_a_quarter_circle(method, expected):
    path = regions.chain_path([0] * 4 + [1] * 6 + [2] * 4)
    assert round(regions.path_length(path, method), 1) == expected


def test_paths_refuse_jumps_and_unknown_codes():
    with pytest.raises(ValueError, match="neighbors"):
        regions.path_length([(0, 0), (2, 0)])
    with pytest.raises(ValueError, match="4 neighbors"):
        regions.chain_code([(0, 0), (1, 1)], 4)
    with pytest.raises(ValueError, match="0 to 7"):
        regions.chain_path([-1])


def test_polygon_area_far_from_the_origin():
    triangle = np.array([(0, 0), (4, 0), (4, 3)]) + 10**12
    assert regions.polygon_area(triangle) == regions.polygon_area(triangle[::-1]) == 6
