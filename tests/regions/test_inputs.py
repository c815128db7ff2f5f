"""What holds for every function that takes an image."""

import inspect
from collections.abc import Iterator

import numpy as np
import pytest

from vislab import regions

ARGUMENTS = {"position": (0, 0), "seed": (0, 0), "value": 5, "order": 2}
NAMES = [
    name
    for name in regions.__all__
    if inspect.isfunction(function := getattr(regions, name))
    and next(iter(inspect.signature(function).parameters)) in ("image", "region", "labels")
]

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.parametrize("name", NAMES)]


def call(name, image):
    function = getattr(regions, name)
    result = function(
        image, **{key: ARGUMENTS[key] for key in inspect.signature(function).parameters if key in ARGUMENTS}
    )
    return list(result) if isinstance(result, Iterator) else result


@pytest.mark.parametrize("rows", [[[1]], [[1, 1, 1, 0], [1, 0, 1, 1], [1, 1, 0, 0]]])
def test_lists_and_read_only_strided_arrays_give_the_same(name, rows):
    strided = np.asfortranarray(np.repeat(rows, 2, axis=1))[:, ::2]
    strided.flags.writeable = False
    np.testing.assert_equal(call(name, strided), call(name, rows))


@pytest.mark.parametrize(("image", "cause"), [(np.ones((0, 2)), "empty"), ([[np.nan]], "NaN"), ([1, 1], "shape")])
def test_refusals(name, image, cause):
    with pytest.raises(ValueError, match=cause):
        call(name, image)
