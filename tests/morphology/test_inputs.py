"""Every function that takes an image, on the awkward images."""

import inspect

import numpy as np
import pytest

from vislab import morphology as m

OTHERS = {"element": m.cross(), "hit": [[1]], "miss": [[1, 0, 0]], "point": (0, 0)}
FUNCTIONS = [
    function
    for function in map(vars(m).get, m.__all__)
    if inspect.isfunction(function) and {"image", "seed", "curve", "skf"} & set(inspect.signature(function).parameters)
]
pytestmark = [pytest.mark.parametrize("function", FUNCTIONS), pytest.mark.filterwarnings("error")]


def call(function, image):
    required = [name for name, p in inspect.signature(function).parameters.items() if p.default is p.empty]
    result = function(*(OTHERS.get(name, image) for name in required))
    return list(result) if inspect.isgenerator(result) else result


@pytest.mark.parametrize("image", [np.zeros((4, 4, 3)), np.zeros((0, 4)), [[0, np.nan]], [0, 1], "cat.png"])
def test_a_bad_image_is_named(function, image):
    with pytest.raises(ValueError, match=r"^(image|seed|curve|skf) "):
        call(function, image)


@pytest.mark.parametrize("dtype", [bool, np.uint8, ">u2", np.float32])
def test_layout_and_dtype_do_not_matter(function, dtype):
    image = (np.random.default_rng(0).random((18, 9)) < 0.8).astype(dtype)
    image[-1, 0] = 0
    view = image[::-2].T[:, :8]
    view.flags.writeable = False
    np.testing.assert_equal(call(function, view), call(function, view.astype(int).tolist()))


def test_a_single_pixel(function):
    result = call(function, [[0]])
    if isinstance(result, np.ndarray):
        assert result.tolist() == [[0]]
    np.testing.assert_equal(result, call(function, np.zeros((1, 1), bool)))
