"""Every public function, on awkward arrays: the right result, or a ValueError that names the argument."""

import dataclasses
import inspect
import re
import traceback
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import vislab
from vislab import (
    alignment,
    filters,
    fitting,
    geometry,
    intensity,
    io,
    linalg,
    morphology,
    regions,
    restoration,
    samples,
)

MODULES = (linalg, filters, restoration, morphology, intensity, regions, geometry, fitting, alignment)
PUBLIC = {
    name: getattr(module, name)
    for module in MODULES
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
} | {"to_gray": io.to_gray}

# Nothing here is symmetric without need, so that reading an array in the wrong order changes the result.
GRAY = np.random.default_rng(0).integers(1, 256, (6, 7)).astype(np.uint8)
MASK = (
    np.array([[0, 1, 1, 1, 1, 0], [1, 1, 0, 1, 1, 0], [0, 1, 1, 1, 1, 1], [0, 1, 1, 1, 0, 0], [0, 0, 1, 1, 0, 0]]) > 0
)
SEED = MASK & (np.arange(6) == 0)
SCENE = np.fromfunction(lambda y, x: 100 + 50 * np.sin(x / 3) * np.cos(y / 4) + x, (20, 22))
KERNEL = np.array([[0, 0.1, 0], [0.05, 0.6, 0.15], [0, 0.05, 0.05]])
ELEMENT = np.array([[0, 1, 0], [1, 1, 1], [0, 1, 1]])
MATRIX = np.array([[1, 0.1, 0.5], [-0.05, 0.9, 0.2], [0, 0, 1]])
QUAD = np.array([[-90.0, -60], [100, -35], [70, 50], [-60, 85]])
OVAL = np.array([[1.0, 7], [2, 6], [5, 8], [7, 7], [9, 5], [3, 7], [6, 2], [8, 4]])
SPACE = np.array([[1.0, 2, 4], [3, -1, 5]])
PATH = np.array([[0, 0], [1, 0], [2, 1], [2, 2]])
BENT = np.array([[-90.0, 58], [-30, 60], [30, 60], [90, 58]])
POINT, VECTOR = np.array([1, 2]), np.array([0.1, 0.2, 1])
FIRST, SECOND = geometry.rectangle_sides(QUAD)
MOVED = 0.9 * QUAD + (12, 5)

# A row that does not give an argument gets it from here, if it has no default or is an array.
USUAL = {
    **{"image": GRAY, "kernel": KERNEL, "psf": KERNEL, "regularizer": filters.LAPLACIAN, "shape": np.array([4, 5])},
    **{"element": ELEMENT, "origin": np.array([1, 1]), "heights": KERNEL, "region": MASK, "path": PATH},
    **{"points": OVAL, "matrix": MATRIX, "corners": QUAD, "before": QUAD, "after": MOVED, "segments": FIRST},
    **{"principal_point": POINT, "center": POINT, "point": POINT, "position": POINT, "p": POINT, "q": -3 * POINT},
    **{"normal": VECTOR, "direction": VECTOR, "axis": VECTOR, "curve": fitting.Ellipse(5, 5, 4, 3, 0.3)},
    **{"sigma": 1.5, "gamma": 0.01, "order": 2, "radius": 2, "length": 3, "focal": 300, "k": -1e-6, "angle": 0.3},
}


def by_channel(call, color):
    """A color image gives the results of its three channels, stacked."""
    return call(color), np.stack([call(color[..., channel]) for channel in range(3)], axis=-1)


def as_gray(call, color):
    """A color image gives the result of its brightness."""
    return call(color), call(color @ [0.299, 0.587, 0.114])


def as_one_channel(call, color):
    """The channels are taken together, so a gray picture that is stored in color gives the gray result."""
    return call(np.dstack([color[..., 0]] * 3)), call(color[..., 0])


def as_red_channel(call, color):
    """The channels add up, so a picture with nothing but red gives the result of that channel."""
    return call(color * [1, 0, 0]), call(color[..., 0])


def as_three_channels(call, color):
    """A gray picture that is stored in color gives the gray result in each channel."""
    return call(np.dstack([color[..., 0]] * 3)), np.dstack([call(color[..., 0])] * 3)


def as_pixel_list(call, color):
    """Any stack of points is accepted, and a color image is one."""
    result = call(color)
    return result.reshape(-1, result.shape[-1]), call(color.reshape(-1, 3))


def as_filled_stages(call, color):
    """A gray picture that is stored in color is filled in the same steps as the gray one."""
    steps = call(np.dstack([color[..., 0]] * 3))
    return steps, [step._replace(image=np.dstack([step.image] * 3)) for step in call(color[..., 0])]


def row(names, color=None, **arguments):
    """The names of some functions, how they treat a color image if they accept one, and good arguments."""
    return [(name, color, arguments) for name in names.split()]


TABLE = [
    *row("to_gray", as_gray),
    # linalg
    *row("column_space nullspace pseudoinverse rank smallest_singular_vector", a=SPACE),
    *row("least_squares tikhonov_least_squares", a=SPACE.T, b=VECTOR),
    *row("truncated_least_squares", a=SPACE.T, b=VECTOR, keep=1),
    *row("generalized_eigen", a=KERNEL + KERNEL.T, b=MATRIX @ MATRIX.T),
    # filters
    *row("gaussian_kernel laplacian_of_gaussian_kernel transfer_function"),
    *row("convolve laplacian_of_gaussian smooth_gaussian spectrum", by_channel),
    *row("dft", by_channel, f=GRAY),
    *row("idft", by_channel, F=GRAY * (1 + 2j)),
    *row("pad", by_channel, width=0),
    *row("smooth_recursive", by_channel, window=2),
    *row("color_edges", as_red_channel),
    *row("zero_crossings", response=GRAY - 128.0),
    # restoration
    *row("defocus_psf gaussian_psf motion_psf"),
    *row("constrained_least_squares degrade inverse_filter pseudoinverse_filter", by_channel),
    *row("choose_gamma", as_one_channel, noise=5),
    *row("estimate_noise", as_one_channel),
    # morphology
    *row("box cross diamond disk line element_offsets reflect"),
    *row("minkowski_sum", a=ELEMENT, b=ELEMENT[:2]),
    *row("erode dilate opening closing black_top_hat white_top_hat morphological_edge morphological_gradient"),
    *row("global_contrast local_contrast roberts sobel"),
    *row("count_regions count_regions_steps distance_transform genus label", image=MASK),
    *row("generalized_distance generalized_distance_steps", image=MASK),
    *row("skeleton_function skeleton_function_steps skeleton_sets", image=MASK),
    *row("skeleton_reconstruct", skf=2 * SEED),
    *row("hit_or_miss", image=MASK, hit=np.array([[0, 0, 0], [0, 1, 1]]), miss=np.array([[0, 1, 0], [0, 0, 0]])),
    *row("conditional_dilation conditional_dilation_steps", seed=SEED, mask=MASK),
    *row("fill_region fill_region_steps", curve=MASK, point=np.array([2, 1])),
    # intensity
    *row("equalize histogram", image=GRAY.astype(int)),  # These treat uint8 apart, and a list has no dtype.
    *row("threshold_isodata_steps otsu_goodness preserve_moments"),
    *row("isodata_curve max_entropy_curve min_error_curve moments_curve otsu_curve"),
    *row("threshold_isodata threshold_max_entropy threshold_min_error threshold_moments threshold_otsu"),
    # regions
    *row("adjacent_pixels", as_one_channel, image=MASK),
    *row("flood_fill", as_three_channels, image=MASK, seed=POINT, value=np.array(7)),
    *row("flood_fill_steps", as_filled_stages, image=MASK, seed=POINT, value=np.array(7)),
    *row("label_by_flooding label_by_propagation label_by_union_find", image=MASK),
    *row("label_by_flooding_steps label_by_propagation_steps label_by_union_find_steps", image=MASK),
    *row("chamfer_transform_steps chamfer_transform fill_holes inner_boundary outer_boundary trace_holes", image=MASK),
    *row("chamfer_distance pixel_distance deepest_point trace_boundary trace_boundary_steps"),
    *row("chain_code path_length polygon_area"),
    *row("chain_path", codes=np.array([6, 0, 1]), start=POINT),
    *row("central_moments centroid hu_moments moment_ellipse normalized_moments raw_moments"),
    *row("legendre_moments zernike_moments"),
    *row("legendre_reconstruct", moments=KERNEL),
    *row("zernike_reconstruct", moments=regions.zernike_moments(MASK, 2)),
    *row("zernike_polynomial", n=2, m=0, size=5),
    *row("measure", labels=GRAY // 64),
    # geometry
    *row("project_camera_centered project_image_centered project_parallel", points=SPACE),
    *row("from_homogeneous", as_pixel_list, points=SPACE),
    *row("to_homogeneous line_through back_project camera_matrix focal_from_vanishing_points"),
    *row("intersection", first=SPACE[0], second=SPACE[1]),
    *row("vanishing_line vanishing_point vanishing_point_from_segments"),
    *row("direction_from_segments direction_from_vanishing_point rectangle_sides"),
    *row("calibrate_from_rectangles", first=FIRST, second=SECOND),
    *row("distort_points undistort_points"),
    *row("estimate_distortion", lines=np.array([BENT, BENT[:, ::-1]])),
    *row("undistort_image", by_channel, k=-0.01),
    *row("rectify", by_channel, corners=QUAD / 40 + 3),
    *row("apply_homography homography planar_motion rotation_matrix"),
    *row("decompose_homography", matrix=geometry.homography(QUAD, MOVED)),
    *row("axis_and_angle", rotation=geometry.rotation_matrix(VECTOR, 0.3)),
    *row("choose_motion", motions=geometry.planar_motion(QUAD, MOVED, 300, POINT)),
    # fitting
    *row("fit_circle fit_circle_steps fit_ellipse fit_ellipse_steps"),
    *row("closest_points coordinate_jacobian distance_jacobian residuals points_along"),
    *row("circle_through", points=OVAL[:3]),
    *row("conic_to_ellipse", conic=np.array([1, 0, 4, -2, -24, 33])),
    *row("ellipse_to_conic", ellipse=USUAL["curve"]),
    *row("ransac_circle ransac_circles", tolerance=0.5, min_inliers=4, tries=10, rng=0),
    *row("ransac_circle_steps", tolerance=0.5, tries=10, rng=0),
    *row("ransac_tries", inlier_share=0.5),
    # alignment
    *row("align align_steps", as_gray, fixed=SCENE[1:, 1:], moving=SCENE, model="translation", start=np.eye(3)),
    *row("correlation correlation_distance", as_one_channel, a=GRAY, b=GRAY[::-1] // 2),
    *row("find_template match_template", as_one_channel, template=GRAY[1:4, 2:4]),
    *row("transform_matrix", translation=POINT),
    *row("transform_parameters"),
    *row("warp", by_channel),
]
IMAGES = {"image", "f", "F", "fixed", "moving", "response", "region", "curve", "skf", "mask"}
PAIRS = {  # These go into color, or shrink to one pixel, together.
    **dict.fromkeys(["correlation", "correlation_distance"], ("a", "b")),
    **dict.fromkeys(["find_template", "match_template"], ("image", "template")),
    **dict.fromkeys(["conditional_dilation", "conditional_dilation_steps"], ("seed", "mask")),
}


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


LAYOUTS = {
    "read-only": read_only,
    "strided": lambda array: np.stack([array, array * 0], axis=-1)[..., 0],
    "negative strides": lambda array: np.flip(np.flip(array).copy()),
    "Fortran order": lambda array: np.array(array, order="F"),
    "list": lambda array: array.tolist(),
}


def in_color(array):
    plane = array if array.ndim == 2 else GRAY
    return np.dstack([plane, plane[::-1], plane[:, ::-1]])


def with_nan(array):
    spoiled = array.astype(np.result_type(array, float))
    spoiled.flat[-1] = np.nan
    return spoiled


def is_array(parameter):
    return bool(re.search(r"Array|ndarray|tuple\[int", str(parameter.annotation)))


def arguments_of(name, given):
    parameters = inspect.signature(PUBLIC[name], eval_str=True).parameters.values()
    return {
        p.name: (USUAL | given)[p.name] for p in parameters if p.name in given or p.default is p.empty or is_array(p)
    }


def run(name, arguments):
    """Call a function to its last step, on arguments that it must not change."""
    arrays = [value for value in arguments.values() if isinstance(value, np.ndarray | list)]
    before = [repr(value) if isinstance(value, list) else value.tobytes() for value in arrays]
    try:
        result = PUBLIC[name](**arguments)
        return list(result) if isinstance(result, Iterator) else result
    finally:
        assert before == [repr(value) if isinstance(value, list) else value.tobytes() for value in arrays]


def leaves(result):
    """Return all the arrays, numbers and words in a result, as a list of arrays."""
    if isinstance(result, np.ndarray):
        return [result]
    if dataclasses.is_dataclass(result):
        result = vars(result)
    if isinstance(result, dict):
        result = list(result.items())
    if isinstance(result, list | tuple):
        return [leaf for part in result for leaf in leaves(part)]
    return [np.asarray(result)]


def assert_same(actual, expected, case):
    actual, expected = leaves(actual), leaves(expected)
    assert [leaf.shape for leaf in actual] == [leaf.shape for leaf in expected], case
    for ours, theirs in zip(actual, expected, strict=True):
        if not np.array_equal(ours, theirs):
            assert_allclose(ours, theirs, rtol=1e-7, atol=1e-9, equal_nan=False, err_msg=case)


def assert_clear(error, arguments, case):
    """The error comes from a `raise` in vislab, and not from NumPy, and its message names one of the arguments."""
    frame = traceback.extract_tb(error.__traceback__, limit=-1)[0]
    assert Path(frame.filename).is_relative_to(Path(vislab.__file__).parent), f"{case}: {error}"
    assert frame.line.startswith("raise ValueError"), f"{case}: {error}"
    # Before most words, "a" is just the article.
    names = [r"a(?=,| must| is| has| holds| and)" if each == "a" else each for each in arguments]
    assert re.search(rf"\b({'|'.join(names)})\b", str(error)), f"{case}: {error}"


def assert_refused(name, arguments, blamed, case):
    try:
        run(name, arguments)
    except ValueError as error:
        assert_clear(error, blamed, case)
    else:
        pytest.fail(f"{case} was accepted")


def check_color(name, arguments, argument, rule):
    color = in_color(arguments[argument])
    if rule and name not in PAIRS and (argument in IMAGES or name == "from_homogeneous"):
        assert_same(*rule(lambda image: run(name, arguments | {argument: image}), color), "color")
    else:
        assert_refused(name, arguments | {argument: color}, [argument], "color")
    if rule and name in PAIRS:
        first, second = PAIRS[name]

        def with_both(image):
            other = arguments[second]
            return run(name, arguments | {first: image, second: np.dstack([other] * 3) if image.ndim == 3 else other})

        assert_same(*rule(with_both, in_color(arguments[first])), "both in color")


def check_one_pixel(name, arguments, argument, plain, value):
    """A 1×1 array gives finite values, and a 1×1 result where the plain result has the image's shape."""
    good, pixel = arguments[argument], np.full((1, 1), value)
    shrunk = PAIRS[name] if argument in PAIRS.get(name, ()) else [argument]
    if good.ndim != 2:  # A position, a vector or a stack: 1×1 is the wrong shape.
        return assert_refused(name, arguments | {argument: pixel}, [argument], "1×1")
    companions = {"heights": pixel, "origin": (0, 0)} if argument == "element" else {}
    if argument in ("image", "curve"):
        companions = dict.fromkeys(["seed", "point", "position"], (0, 0))
    changed = {each: companions[each] for each in companions.keys() & arguments} | dict.fromkeys(shrunk, pixel)
    keeps_shape = isinstance(plain, np.ndarray) and plain.shape == good.shape and argument in IMAGES
    try:
        result = run(name, arguments | changed)
    except ValueError as error:
        assert not keeps_shape, f"1×1: {error}"
        return assert_clear(error, shrunk, "1×1")
    assert all(np.isfinite(leaf).all() for leaf in leaves(result) if leaf.dtype.kind in "fc"), "1×1"
    assert type(result) is type(plain), "1×1"
    if isinstance(plain, np.ndarray):
        assert result.ndim == plain.ndim, "1×1"
        if keeps_shape:
            assert result.shape == (1, 1), "1×1"
        elif argument in ("kernel", "psf", "regularizer", "element") and "image" in arguments:
            assert result.shape == plain.shape, "1×1"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "rule", "arguments", "argument"),
    [
        pytest.param(name, rule, arguments, argument, id=f"{name}-{argument}")
        for name, rule, given in TABLE
        for arguments in [arguments_of(name, given)]
        for argument, value in arguments.items()
        if isinstance(value, np.ndarray)
    ],
)
def test_awkward_array(name, rule, arguments, argument):
    good = arguments[argument]
    plain = run(name, arguments | {argument: good.copy()})
    for case, layout in LAYOUTS.items():
        assert_same(run(name, arguments | {argument: layout(good)}), plain, case)
    if good.dtype.kind in "biu":  # Floats need no conversion, so only they can show a missing copy.
        floats = good.astype(float)
        awkward = np.flip(read_only(np.flip(floats).T).T) if floats.ndim else read_only(floats)
        assert_same(run(name, arguments | {argument: awkward}), run(name, arguments | {argument: floats}), "floats")
    assert_refused(name, arguments | {argument: with_nan(good)}, [argument], "NaN")
    for empty in (np.atleast_1d(good)[:0], np.zeros((3, 0)), []):
        if argument == "codes" and np.ndim(empty) == 1:  # A path of one pixel has no moves.
            assert_same(run(name, arguments | {argument: empty}), np.array([arguments["start"]]), "empty")
        else:
            assert_refused(name, arguments | {argument: empty}, [argument], "empty")
    check_color(name, arguments, argument, rule)
    for value in (0, 1):
        check_one_pixel(name, arguments, argument, plain, value)


ROWS = {name: (rule, arguments_of(name, given)) for name, rule, given in TABLE}
IMAGE_ARGUMENTS = {
    name: found
    for name, (_, arguments) in ROWS.items()
    if (found := [key for key in arguments if key in {*IMAGES, "seed", "labels"} and np.ndim(arguments[key]) == 2])
}
ON_MASKS = [name for name in IMAGE_ARGUMENTS if name in (*morphology.__all__, *regions.__all__)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", IMAGE_ARGUMENTS)
def test_a_refusal_starts_with_the_image_and_gives_the_cause(name):
    rule, arguments = ROWS[name]
    cases = [(np.zeros((0, 4)), "empty"), ([[0, np.nan]], "NaN"), ("cat.png", "numbers")]
    cases += [] if name in ("dft", "idft", "spectrum") else [([0, 1], "shape")]
    cases += [] if rule else [(np.zeros((4, 4, 3)), "to_gray")]
    for argument in IMAGE_ARGUMENTS[name]:
        for image, cause in cases:
            with pytest.raises(ValueError, match=f"^{argument} .*{cause}"):
                run(name, arguments | {argument: image})


def run_on_mask(name, mask):
    """Give `mask` to every image argument. A position is its top left pixel, and an element is flat."""
    arguments = {key: (0, 0) if key in ("seed", "point", "position") else value for key, value in ROWS[name][1].items()}
    flat = {key: value for key, value in arguments.items() if key not in ("heights", "origin", "center")}
    return run(name, flat | dict.fromkeys(IMAGE_ARGUMENTS[name], mask))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ON_MASKS)
def test_the_dtype_and_layout_of_a_mask_change_no_digit(name):
    expected = run_on_mask(name, MASK.astype(int).tolist())
    for dtype in (bool, np.uint8, ">u2", int, np.float32):
        view = np.flip(read_only(np.repeat(np.flip(MASK), 2, axis=0).astype(dtype)))[::2]
        for mask in (view, np.asfortranarray(view)):
            np.testing.assert_equal(run_on_mask(name, mask), expected)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ON_MASKS)
def test_a_mask_of_one_pixel(name):
    value = int(name in regions.__all__)  # A region needs a pixel, and a filling needs background.
    result = run_on_mask(name, [[value]])
    for dtype in (bool, int):
        np.testing.assert_equal(run_on_mask(name, read_only(np.full((1, 1), value, dtype))), result)
    if value == 0 and isinstance(result, np.ndarray):
        assert result.tolist() == [[0]]


RANDOM = {
    name: function
    for name, function in (PUBLIC | {name: getattr(samples, name) for name in samples.__all__}).items()
    if inspect.isfunction(function) and "rng" in inspect.signature(function).parameters
}


@pytest.mark.parametrize("rng", [-1, 0.5, "seed", np.random], ids=["negative", "fraction", "text", "module"])
def test_a_bad_rng_gives_one_error_everywhere(rng):
    calls = [partial(function, **(ROWS[name][1] if name in ROWS else {})) for name, function in RANDOM.items()]
    calls += [partial(vislab.check, "convolve", answer) for answer in (..., filters.convolve)]
    assert len(calls) >= 11
    for call in calls:
        with pytest.raises(ValueError, match=r"^rng must be a whole number from 0 up or a generator, but it is "):
            call(rng=rng)


def test_the_table_has_every_public_function_and_array():
    assert sorted(name for name, _, _ in TABLE) == sorted(PUBLIC)
    for name, _, given in TABLE:
        arguments = arguments_of(name, given)
        for parameter in filter(is_array, inspect.signature(PUBLIC[name], eval_str=True).parameters.values()):
            assert isinstance(arguments[parameter.name], np.ndarray), (name, parameter.name)
