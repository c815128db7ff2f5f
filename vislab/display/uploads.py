"""A student's own photo, made to fit the slider that it goes into."""

from __future__ import annotations

from dataclasses import dataclass
from io import BytesIO

import numpy as np
import PIL.Image
from numpy.typing import ArrayLike

from vislab.arrays import Image, as_image

LONGEST_SIDE = 640


@dataclass(frozen=True, eq=False)
class Upload:
    """A control whose value is `default` until a file is chosen."""

    default: Image

    def convert(self, name: str, content: bytes) -> tuple[Image, str]:
        """Return the file's image with the default's channels, dtype and scale, and a note on what was done."""
        from vislab.io import read_image, to_gray

        file = BytesIO(content)
        file.name = name  # For messages.
        photo = read_image(file)
        height, width = photo.shape[:2]
        note = f"Your photo: {name}"
        values = _on_byte_scale(photo)
        if (scale := LONGEST_SIDE / max(height, width)) < 1:
            size = max(1, round(scale * width)), max(1, round(scale * height))
            planes = [PIL.Image.fromarray(plane) for plane in np.atleast_3d(values).transpose(2, 0, 1)]
            values = np.dstack([np.asarray(plane.resize(size, PIL.Image.Resampling.HAMMING)) for plane in planes])
            values = values if photo.ndim == 3 else values[..., 0]
            note += f", scaled down from {width} × {height} to {size[0]} × {size[1]} pixels"
        if values.ndim != self.default.ndim:
            values = to_gray(values) if values.ndim == 3 else np.dstack([values] * 3)
        if self.default.dtype == bool:
            return values > values.mean(), note + ", thresholded at its mean."
        if self.default.dtype.kind == "f":
            return (values / (255 if self.default.max() <= 2 else 1)).astype(self.default.dtype), note + "."
        return values.round().clip(0, np.iinfo(self.default.dtype).max).astype(self.default.dtype), note + "."


def upload(default: ArrayLike) -> Upload:
    """Return a control for `explore`: a button that swaps the image `default` for a photo of your own (chapter 2).

    Your photo arrives like `default`: gray or color, with its dtype, and on its scale of 0–255 or 0–1. One that is
    over 640 pixels long is scaled down. The book shows only `default`.

    >>> upload(np.zeros((4, 6))).default.shape
    (4, 6)
    """
    return Upload(as_image(default, "default", color=True))


def _on_byte_scale(photo: Image) -> Image:
    """Return float32 from 0 to 255. Deep images seldom fill their dtype's range, so their own range is used."""
    values = photo.astype(np.float32)
    if photo.dtype == np.uint8:
        return values
    if not np.isfinite(values).all():
        raise ValueError("This image holds NaN or infinity. Read it with read_image, and replace those values.")
    low, high = min(values.min(), 0), max(values.max(), 1)
    return (values - low) * (255 / (high - low))
