"""A finished picture: its files, and what is recorded to tell later whether it has changed."""

import hashlib
import struct
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image as Picture

from helicoid.arrays import Array
from helicoid.atomic import replacing, write_whole
from helicoid.plot.drawn import Drawn
from helicoid.plot.panels import frame_name
from helicoid.plot.sketches import drawn_sketch, pixel_sketch, platform, versions


def write_pictures(
    picture: str, pixels: Sequence[Array], pdf: bytes, *, quick: bool = False
) -> None:
    """Write the PNG, the frames that follow it, and the PDF beside it."""
    names = [picture, *(frame_name(picture, number) for number in range(len(pixels) - 1))]
    for name, each in zip(names, pixels, strict=True):
        if quick:
            write_whole(name, _png(each))
            continue
        with replacing(name) as partial:
            Picture.fromarray(each).save(partial, "png", compress_level=3)
    write_whole(f"{picture.rpartition('.')[0] or picture}.pdf", pdf)


def _png(pixels: Array) -> bytes:
    """A PNG of each row less the one above. Pillow tries every filter, in twice the time."""
    height, width, _ = pixels.shape
    levels = pixels.reshape(height, -1)
    rows = np.empty((height, 1 + 3 * width), np.uint8)
    rows[:, 0], rows[0, 1:] = 2, levels[0]  # 2 names the filter
    np.subtract(levels[1:], levels[:-1], out=rows[1:, 1:])
    header = struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0)  # 8 bits each of red, green, blue
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def picture_record(pixels: Sequence[Array], panels: Sequence[Drawn]) -> dict[str, Any]:
    """The hash of the pixels, a sketch of them and of each panel, and what drew it."""
    digest = hashlib.sha256()
    for each in pixels:
        digest.update(repr(each.shape).encode())
        digest.update(each.data)
    return {
        "pixels": digest.hexdigest(),
        "drawn": [drawn_sketch(panel) for panel in panels],
        "sketch": pixel_sketch(pixels),
        "versions": versions(),
        "platform": platform(),
        "raster": any(panel.has_raster for panel in panels),
    }
