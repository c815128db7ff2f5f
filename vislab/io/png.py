"""PNG. libpng decodes the samples, because Pillow would cut 16-bit color down to 8 bits."""

from __future__ import annotations

import io
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from vislab.io.decoding import Request, exif_orientation
from vislab.io.files import Refusal
from vislab.io.stored import Stored, split_alpha

SIGNATURE = b"\x89PNG\r\n\x1a\n"
GRAY, RGB, PALETTE = 0, 2, 3  # The color types without an alpha channel.


def decode_png(file: BinaryIO, request: Request) -> Stored:
    """Decode a PNG file of any color type and depth, or one frame of an animated one."""
    import imagecodecs

    start = file.read(26)
    if start[12:16] == b"CgBI":
        raise Refusal("it is Apple's private variant of PNG. Open it in a viewer and export it as PNG.")
    if start[:8] != SIGNATURE or start[12:16] != b"IHDR":
        raise ValueError("its header is wrong")
    width, height, depth, color_type = struct.unpack(">IIBB", start[16:])
    request.check_size(width, height)
    chunks = png_chunks(file)
    orientation = exif_orientation(chunks.get(b"eXIf"))
    pages = 1
    if b"acTL" in chunks:  # The still image is an extra page, unless it is the animation's first frame.
        still_is_extra = list(chunks).index(b"IDAT") < list(chunks).index(b"fcTL")
        pages = int.from_bytes(chunks[b"acTL"][:4]) + still_is_extra
    request.check_page(pages)
    if request.page > 0:
        if depth == 16 or (request.raw and (depth < 8 or color_type == PALETTE)):
            raise Refusal("the later frames of this animation cannot be read exactly. Save it as a TIFF stack.")
        return _later_frame(file, request.page, color_type, orientation, pages)

    # libpng applies palettes and transparency itself. Given a palette of 0, 1, 2, ... and no tRNS chunk, it returns
    # the stored values instead.
    ramp = _chunk(b"PLTE", np.arange(2**depth, dtype=np.uint8).repeat(3).tobytes()) if color_type == PALETTE else b""
    bare = SIGNATURE + _chunk(b"IHDR", chunks[b"IHDR"]) + ramp + _chunk(b"IDAT", chunks[b"IDAT"]) + _chunk(b"IEND", b"")
    values, alpha = split_alpha(imagecodecs.png_decode(bare))
    stored = Stored(values, alpha=alpha, orientation=orientation, pages=pages)
    transparency = chunks.get(b"tRNS", b"")
    if color_type == PALETTE:
        colors = np.frombuffer(chunks[b"PLTE"], np.uint8).reshape(-1, 3)
        opacities = np.frombuffer(transparency.ljust(len(colors), b"\xff"), np.uint8, len(colors))
        stored.values, stored.palette = values[..., 0], np.column_stack([colors, opacities])
        return stored
    stored.maximum = maximum = 2**depth - 1
    if depth < 8:
        stored.values = values // (255 // maximum)  # libpng has stretched these to 8 bits.
    if (color_type, len(transparency)) in ((GRAY, 2), (RGB, 6)):  # One value stands for "transparent".
        opaque = (np.atleast_3d(stored.values) != np.frombuffer(transparency, ">u2") & maximum).any(axis=2)
        stored.alpha = opaque.astype(values.dtype) * maximum
    return stored


def png_chunks(file: BinaryIO) -> dict[bytes, bytes]:
    """Return the content of each kind of chunk, joined, in the order of their first appearance."""
    parts: dict[bytes, list[bytes]] = {}
    for kind, content in _walk(file):
        parts.setdefault(kind, []).append(content)
    return {kind: b"".join(contents) for kind, contents in parts.items()}


def _walk(file: BinaryIO) -> Iterator[tuple[bytes, bytes]]:
    size = file.seek(0, io.SEEK_END)
    file.seek(len(SIGNATURE))
    kind = b""
    while kind != b"IEND":
        length, kind = int.from_bytes(file.read(4)), file.read(4)
        if file.tell() + length + 4 > size:
            raise ValueError("it ends too early")
        content, checksum = file.read(length), int.from_bytes(file.read(4))
        if kind in (b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"fdAT", b"eXIf") and zlib.crc32(kind + content) != checksum:
            raise ValueError(f"the checksum of its {kind.decode()} chunk is wrong")
        yield kind, content


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I4s", len(content), kind) + content + struct.pack(">I", zlib.crc32(kind + content))


def _later_frame(file: BinaryIO, page: int, color_type: int, orientation: int, pages: int) -> Stored:
    import PIL.Image

    with PIL.Image.open(file, formats=["PNG"]) as picture:
        picture.seek(page)
        colors = np.reshape(picture.getpalette() or [], (-1, 3))
        is_gray = (colors == colors[:, :1]).all() if color_type == PALETTE else not color_type & RGB
        rgba = np.asarray(picture.convert("RGBA"))
    return Stored(rgba[..., 0] if is_gray else rgba[..., :3], alpha=rgba[..., 3], orientation=orientation, pages=pages)
