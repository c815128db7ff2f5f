"""What the decoders of all formats share: the request, and control over the libraries that they call."""

from __future__ import annotations

import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from vislab.io.files import Refusal

_SETTINGS = threading.RLock()


@dataclass(frozen=True)
class Request:
    """What the caller of `read_image` asked for."""

    page: int
    raw: bool
    max_pixels: float

    def check_size(self, width: int, height: int) -> None:
        """Refuse an image that is too large. A decoder calls this before it decodes any pixel."""
        if width <= 0 or height <= 0:
            raise ValueError(f"its header gives a size of {width} × {height}")
        if width * height > self.max_pixels:
            raise Refusal(
                f"it has {width} × {height} pixels, which is over the limit of {self.max_pixels / 1e6:g} megapixels. "
                f"Scale it down, or pass max_pixels={width * height} if you have the memory."
            )

    def check_page(self, pages: int) -> None:
        """Refuse a page that the file does not have."""
        if self.page >= pages:
            has = "only one page, page=0" if pages == 1 else f"{pages} pages, from page=0 to page={pages - 1}"
            raise Refusal(f"there is no page {self.page}. It has {has}.")


@contextmanager
def strict_codecs(format_name: str) -> Iterator[None]:
    """Turn whatever a codec raises, or logs as an error, into a refusal, and keep its lesser remarks quiet.

    Meanwhile Pillow's own pixel limit is off, since `Request` has one, and Pillow may not pad a cut-off file.
    """
    import PIL.Image
    import PIL.ImageFile

    errors: list[str] = []

    def collect(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            errors.append(record.getMessage())
        return False

    loggers = [logging.getLogger(name) for name in ("tifffile", "imagecodecs")]
    with _SETTINGS, warnings.catch_warnings(action="ignore"):
        settings = PIL.Image.MAX_IMAGE_PIXELS, PIL.ImageFile.LOAD_TRUNCATED_IMAGES
        levels = [(logger.level, logger.disabled) for logger in loggers]
        PIL.Image.MAX_IMAGE_PIXELS, PIL.ImageFile.LOAD_TRUNCATED_IMAGES = None, False
        for logger in loggers:
            logger.addFilter(collect)
            logger.setLevel(logging.ERROR)
            logger.disabled = False
        try:
            try:
                yield
            except Refusal:
                if not errors:  # Damage comes first: it may be what led to the refusal.
                    raise
            if errors:
                raise ValueError(errors[0])
        except (Refusal, MemoryError, ImportError):
            raise
        except Exception as error:  # Codecs raise a dozen kinds, from struct.error to SyntaxError.
            detail = " ".join(str(error).split()).rstrip(".")[:150] or type(error).__name__
            raise Refusal(
                f"this {format_name} file is cut off or damaged ({detail}). Save or copy it again."
            ) from error
        finally:
            PIL.Image.MAX_IMAGE_PIXELS, PIL.ImageFile.LOAD_TRUNCATED_IMAGES = settings
            for logger, (level, disabled) in zip(loggers, levels, strict=True):
                logger.removeFilter(collect)
                logger.setLevel(level)
                logger.disabled = disabled


def exif_orientation(block: bytes | None) -> int:
    """Return the orientation in a block of EXIF data. Like a viewer, take 1 if the block is absent or unreadable."""
    import PIL.Image

    exif = PIL.Image.Exif()
    try:
        exif.load(block or b"")
        return int(exif.get(0x0112, 1))
    except Exception:
        return 1
