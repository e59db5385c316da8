"""One picture of arrays in memory, such as the before and after of `--plot`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from helicoid.atomic import replacing
from helicoid.io.field import Field
from helicoid.plot.panels import Panel, Sheet
from helicoid.plot.sheets import compose, source_loader
from helicoid.plot.style import house_style

SUFFIXES = (".png", ".pdf", ".svg", ".jpg")


def check_picture_name(path: str | os.PathLike[str]) -> None:
    """Refuse a name that cannot be written, before the long work and not after it."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise ValueError(f"cannot draw {path}: the name must end in {', '.join(SUFFIXES)}")
    if not Path(path).parent.is_dir():
        raise ValueError(f"cannot draw {path}: there is no folder {Path(path).parent}")


def draw_fields(
    path: str | os.PathLike[str], panels: Sequence[Panel], fields: Mapping[str, Field]
) -> None:
    """Draw panels whose sources are keys of `fields`, as in `Image("after", scale="before")`."""
    check_picture_name(path)
    with house_style(), replacing(path) as partial:
        compose(Sheet(panels), source_loader(fields.__getitem__))[0].savefig(partial)
