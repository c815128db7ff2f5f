"""Telling a file's format from its first bytes."""

from __future__ import annotations

import re
from typing import BinaryIO

from vislab.io.files import Refusal

SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00",
    "WebP": rb"RIFF....WEBP",
    "PGM/PPM": rb"P[1-6](\s+[\d#]|#)",
    "HEIC": rb"....ftyp(hei[cxms]|hev[cxms]|m[is]f1(?!.*avi[fs]))",
}
LOOKALIKES = {
    "a PDF document": rb"%PDF",
    "an SVG drawing": rb".*<svg",
    "a web page": rb"(?i)\s*<(!doctype html|html)",
    "an AVIF image": rb"....ftyp.*avi[fs]",
    "a video or a camera's raw file": rb"....ftyp....|RIFF....AVI",
    "a JPEG 2000 or JPEG XL image": rb"\x00\x00\x00\x0c(jP  |JXL )|\xff\x4f\xff\x51|\xff\x0a",
    "a Photoshop document": rb"8BPS",
    "a ZIP archive or an Office document": rb"PK\x03\x04",
    "a NumPy array, which np.load reads": rb"\x93NUMPY",
    "a Git LFS pointer, which `git lfs pull` replaces with the image": rb"version https://git-lfs",
}


def identify(file: BinaryIO) -> str:
    """Return a key of `SIGNATURES`, and leave the file at its start."""
    start = file.read(64)
    file.seek(0)
    for name, signature in SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return name
    what = "cut off, or not an image" if len(start) < 18 else "not an image in a format that vislab knows"
    what = next((kind for kind, signature in LOOKALIKES.items() if re.match(signature, start, re.DOTALL)), what)
    raise Refusal(f"it is {what}. Save the picture in one of these formats: {', '.join(SIGNATURES)}.")
