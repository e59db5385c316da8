"""The numbered looks, as settings of one body of code.

Users lock pictures, so a look never changes once it is released. Better drawing is a new row.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Look:
    """How panels are drawn. The defaults are those of the first look."""

    dpi: tuple[int, int] = (110, 110)
    """Of the PNG: the usual, and the most, which gives each sample of a fine array a pixel."""
    missing: tuple[str, str] = ("#e9e2d0", "#e9e2d0")
    """The colour of missing samples, among greys and among colours."""
    one_clip: float = 0.0
    """Clips within this factor of each other become one, and other gains are marked. 0 is off."""
    fitted: bool = False
    """Neighbours share axes, colour bars and legends, and margins fit the labels."""
    own_pixels: bool = False
    """Resample images in whole numbers, which every CPU rounds alike."""
    true_aspect: bool = False
    """Of cubes' faces, and of maps in degrees."""
    clear_marks: bool = False
    """Keep labels, cross-hairs and dots off each other, and give wiggles a scale."""
    settings: Mapping[Any, Any] = field(default_factory=dict)
    """Matplotlib's, over those of `style.SETTINGS`."""


_LOOKS = {
    1: Look(),
    2: Look(
        dpi=(120, 250),
        missing=("#73849e", "#b4b4b4"),
        one_clip=2.0,
        fitted=True,
        own_pixels=True,
        true_aspect=True,
        clear_marks=True,
        settings={"axes.titlesize": 9.5, "contour.negative_linestyle": "solid"},
    ),
}


def look_numbered(number: int) -> Look:
    """The settings of a look."""
    if not isinstance(number, int) or number not in _LOOKS:
        raise ValueError(f"look {number!r} is not one of {', '.join(map(str, _LOOKS))}")
    return _LOOKS[number]
