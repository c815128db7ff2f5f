"""Image files."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Image, as_image
from vislab.io.gray import to_gray


def read_image(path: Any, *, gray: bool = False, raw: bool = False, page: int = 0) -> Image:
    """Return the image in a file as (H, W) or (H, W, 3) (chapter 2)."""
    import PIL.Image
    import PIL.ImageOps

    with PIL.Image.open(path) as file:
        file.seek(page)
        picture = PIL.ImageOps.exif_transpose(file)
        if raw or picture.mode in ("L", "RGB", "F", "I", "I;16", "I;16B", "1"):
            image = np.array(picture)
            if raw and picture.mode == "L" and getattr(file, "tag_v2", {}).get(262) == 0:
                image = 255 - image
        else:
            white = PIL.Image.new("RGBA", picture.size, "white")
            image = np.array(PIL.Image.alpha_composite(white, picture.convert("RGBA")))[..., :3]
            if picture.mode in ("P", "LA") and (image == image[..., :1]).all():
                image = image[..., 0]
    image = as_image(image, color=True)
    return to_gray(image).round().astype(image.dtype) if gray and image.ndim == 3 else image


def write_image(path: Any, image: ArrayLike) -> None:
    """Save an image (chapter 2)."""
    import PIL.Image

    PIL.Image.fromarray(as_image(image, color=True)).save(path)
