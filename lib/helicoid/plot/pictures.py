"""A finished picture: its files, and what is recorded to tell later whether it has changed."""

import hashlib
from collections.abc import Sequence
from typing import Any

from PIL import Image as Picture

from helicoid.arrays import Array
from helicoid.atomic import replacing, write_whole
from helicoid.plot.drawn import Drawn
from helicoid.plot.panels import frame_name
from helicoid.plot.sketches import drawn_sketch, pixel_sketch, platform, versions


def write_pictures(picture: str, pixels: Sequence[Array], pdf: bytes) -> None:
    """Write the PNG, the frames that follow it, and the PDF beside it."""
    names = [picture, *(frame_name(picture, number) for number in range(len(pixels) - 1))]
    for name, each in zip(names, pixels, strict=True):
        with replacing(name) as partial:
            Picture.fromarray(each).save(partial, "png", compress_level=3)
    write_whole(f"{picture.rpartition('.')[0] or picture}.pdf", pdf)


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
