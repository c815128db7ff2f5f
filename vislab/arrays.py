"""The vocabulary of the library: type aliases, and the checks that turn an argument into an array or a clear error.

Each check takes the argument's name, for the message. None of them copies an array that is already fit for use, so
never write into what they return.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Image: TypeAlias = NDArray[Any]  # (H, W), or (H, W, 3) for color; indexed [row, column]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Points: TypeAlias = NDArray[np.float64]  # (N, 2): one (x, y) in each row
Position: TypeAlias = tuple[int, int]  # (x, y), with y down
Border: TypeAlias = Literal["zero", "replicate", "reflect", "wrap"]
BorderOrIgnore: TypeAlias = Border | Literal["ignore"]
Metric: TypeAlias = Literal["euclidean", "cityblock", "chessboard"]
Seed: TypeAlias = int | np.random.Generator | None

PAD_MODES: dict[str, Any] = {"zero": "constant", "replicate": "edge", "reflect": "symmetric", "wrap": "wrap"}


def as_array(value: ArrayLike, name: str, *, allow_complex: bool = False, allow_empty: bool = False) -> Array:
    """Return `value` as an array of finite numbers, of any shape, with its own dtype."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} is not an array: its rows differ in length.") from None
    if array.dtype.kind == "c" and not allow_complex:
        raise ValueError(f"{name} holds complex numbers. Take np.real({name}) or np.abs({name}) first.")
    if array.dtype.kind not in "buifc":
        raise ValueError(f"{name} must be an array of numbers, but it is {value!r:.60}.")
    if array.size == 0 and not allow_empty:
        raise ValueError(f"{name} is empty: it has shape {array.shape}. Check the slice or selection that made it.")
    if array.dtype.kind in "fc" and not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinity. Replace those values first, for example with np.nan_to_num.")
    return array if array.dtype.isnative else array.astype(array.dtype.newbyteorder("="))


def as_image(value: ArrayLike, name: str = "image", *, color: bool = False) -> Image:
    """Return `value` as a 2-D image with its own dtype. With `color=True`, (H, W, 3) is accepted too."""
    image = as_array(value, name)
    if image.ndim == 2 or (color and image.ndim == 3 and image.shape[2] == 3):
        return image
    wanted = "have shape (H, W) or (H, W, 3)" if color else "be 2-D"
    if image.ndim == 3 and image.shape[2] == 3:
        advice = f" Convert it with to_gray({name})."
    elif image.ndim == 1:
        advice = " Write a single row as [[...]]."
    else:
        advice = ""
    raise ValueError(f"{name} must {wanted}, but it has shape {image.shape}.{advice}")


def as_floats(value: ArrayLike, name: str = "image", *, color: bool = False) -> Floats:
    """Return `value` as an image of float64 on its own scale: 255 stays 255."""
    return as_image(value, name, color=color).astype(np.float64, copy=False)


def as_mask(value: ArrayLike, name: str = "image") -> Mask:
    """Return a binary image as `bool`. It may come as `bool`, or as 0 and one other value."""
    image = as_image(value, name)
    if image.dtype == bool:
        return image
    mask = image != 0
    if (mask & (image != image.flat[mask.argmax()])).any():
        raise ValueError(
            f"{name} must be binary (0 and one other value), but it has {len(np.unique(image))} different values. "
            f"Threshold it first: {name} > t."
        )
    return mask


def as_points(value: ArrayLike, name: str = "points", *, at_least: int = 1, dimensions: int = 2) -> Points:
    """Return `value` as floats of shape (N, dimensions), with N at least `at_least`."""
    points = as_array(value, name)
    if points.ndim != 2 or points.shape[1] != dimensions:
        raise ValueError(f"{name} must have shape (N, {dimensions}), a point in each row, but it has {points.shape}.")
    if len(points) < at_least:
        raise ValueError(f"{name} must hold at least {at_least} points, but it has {len(points)}.")
    return points.astype(np.float64, copy=False)


def as_number(value: object, name: str, *, above: float | None = None, at_least: float | None = None) -> float:
    """Return `value` as a finite float within the given bound."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, but it is {value!r:.60}.")
    number = float(value)
    if above is not None and number <= above:
        raise ValueError(f"{name} must be greater than {above:g}, but it is {number:g}.")
    if at_least is not None and number < at_least:
        raise ValueError(f"{name} must be at least {at_least:g}, but it is {number:g}.")
    return number


def as_integer(value: object, name: str, *, at_least: int | None = None) -> int:
    """Return `value` as an int. A float is accepted if it is whole."""
    number = as_number(value, name, at_least=at_least)
    if not number.is_integer():
        raise ValueError(f"{name} must be a whole number, but it is {number:g}.")
    return int(value) if isinstance(value, Integral) else int(number)


def as_pair(value: ArrayLike, name: str) -> Floats:
    """Return `value` as one (x, y) of floats, with shape (2,)."""
    pair = as_array(value, name)
    if pair.shape != (2,):
        raise ValueError(f"{name} must be a pair (x, y), but it has shape {pair.shape}.")
    return pair.astype(np.float64, copy=False)


def as_position(value: ArrayLike, name: str, *, inside: tuple[int, ...] | None = None) -> Position:
    """Return `value` as the (x, y) of a pixel. With `inside`, that pixel must lie in an image of this shape."""
    x, y = (as_integer(number, f"Each coordinate of {name}") for number in as_pair(value, name))
    if inside is not None and not (0 <= x < inside[1] and 0 <= y < inside[0]):
        raise ValueError(
            f"{name} ({x}, {y}) is outside the image, where x runs from 0 to {inside[1] - 1} and y from 0 to "
            f"{inside[0] - 1}. A position is (x, y): the column comes first."
        )
    return x, y


def as_shape(value: ArrayLike, *, at_least: int = 1) -> tuple[int, int]:
    """Return the argument `shape` as the (height, width) of an image to be made."""
    sizes = as_array(value, "shape")
    if sizes.shape != (2,):
        raise ValueError(f"shape must be (height, width), but it is {value!r:.60}. For color, pass image.shape[:2].")
    return as_integer(sizes[0], "shape[0]", at_least=at_least), as_integer(sizes[1], "shape[1]", at_least=at_least)


def as_generator(rng: Seed) -> np.random.Generator:
    """Return the generator that the argument `rng` stands for: itself, one with that seed, or a fresh one for None."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a whole number from 0 up or a generator, but it is {rng!r:.60}. "
            "Pass a seed such as rng=0, or np.random.default_rng()."
        ) from None


def check_choice(value: object, name: str, choices: Collection[object]) -> None:
    """Refuse a `value` that is not among `choices`."""
    if isinstance(value, np.ndarray) or value not in list(choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, but it is {value!r:.60}.")
