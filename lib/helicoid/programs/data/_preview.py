"""The before and after of a fill, for `--plot`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from helicoid.io.field import Field


def check_plot(path: str, source: Path) -> None:
    """Refuse a name that will not do, before the long work."""
    from helicoid.plot.comparison import check_picture_name

    check_picture_name(path)
    if Path(path).resolve() == source.resolve():
        raise ValueError(f"{path} is an input; choose another name for the picture")


def draw_preview(path: str, fields: Mapping[str, Field]) -> None:
    """Draw traces as sections, and anything else as a map or a curve."""
    from helicoid.plot import panels
    from helicoid.plot.comparison import draw_fields

    traces = "Fold before" in fields or np.isnan(fields["Before"].values).all(axis=-1).any()
    most = max(
        (float(each.values.max()) for name, each in fields.items() if "Fold" in name), default=0
    )

    def panel(name: str) -> panels.Panel:
        ndim = len(fields[name].shape)
        if ndim == 1:
            limits = (0, most + 0.5) if "Fold" in name else None
            return panels.Graph(panels.Line(name), title=name, ylim=limits)
        if "Fold" in name:
            return panels.Image(name, title=name, limits=(0, most))
        flat = panels.Section if traces else panels.Image
        return (flat if ndim == 2 else panels.Cube)(name, title=name, scale="After")

    real = {name: each.like(each.values.real) for name, each in fields.items()}
    draw_fields(path, list(map(panel, fields)), real)
