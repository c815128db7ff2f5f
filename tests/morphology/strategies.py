"""Random images and elements: small, of any parity, and lopsided."""

import numpy as np
from hypothesis import strategies as st


@st.composite
def masks(draw, side=12, shape=None):
    shape = shape or (draw(st.integers(1, side)), draw(st.integers(1, side)))
    density = draw(st.sampled_from([0.5, 0.8, 0.2, 0.95, 0, 1]))
    return np.random.default_rng(draw(st.integers(0, 9999))).random(shape) < density


@st.composite
def images(draw, dtypes=("bool", "uint8", "int16", "float64")):
    mask, dtype = draw(masks()), np.dtype(draw(st.sampled_from(dtypes)))
    if dtype.kind == "b":
        return mask
    values = np.random.default_rng(draw(st.integers(0, 9999))).integers(2, 256, mask.shape)
    return (values if dtype.kind == "u" else values - 128).astype(dtype)


@st.composite
def elements(draw, with_origin=False, side=5):
    element = draw(masks(side))
    element.flat[draw(st.integers(0, element.size - 1))] = True
    if with_origin:
        element[element.shape[0] // 2, element.shape[1] // 2] = True
    return element
