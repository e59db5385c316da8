"""One panel, drawn on its axes."""

import os
import runpy
import sys
from dataclasses import dataclass, field
from typing import Any

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.contour import ContourSet

from helicoid.plot.frames import Frame
from helicoid.plot.graphs import draw_graph, draw_wiggle
from helicoid.plot.looks import Look
from helicoid.plot.notes import label_contours, write_cells, write_notes
from helicoid.plot.panels import Cube, Drawing, Graph, Image, Panel, Raster, Wiggle
from helicoid.plot.rasters import draw_raster, upright
from helicoid.plot.style import Loader, plain


@dataclass
class Plate:
    """A panel with its axes, and its title with its letter."""

    panel: Panel
    axes: Axes
    title: str
    colored: tuple[ScalarMappable, str] | None = None
    """What a colour bar would explain, and its label."""
    extras: list[Axes] = field(default_factory=list)
    """Its colour bar, and any axes that its script has added."""
    frames: list[Frame] = field(default_factory=list)

    def draw(self, load: Loader, look: Look) -> None:
        """Draw all that lies inside the frame."""
        panel, axes = self.panel, self.axes
        earlier = len(axes.figure.axes)
        if isinstance(panel, Raster):
            self.colored = draw_raster(axes, panel, load, look)
        elif isinstance(panel, Graph):
            self.colored = draw_graph(axes, panel, load, look)
        elif isinstance(panel, Wiggle):
            draw_wiggle(axes, panel, load, look)
        elif isinstance(panel, Drawing):
            _run_script(axes, panel, load)
        self.extras += axes.figure.axes[earlier:]
        front: Any = axes.child_axes[0] if isinstance(panel, Cube) else axes
        _apply_settings(front if look.fitted else axes, panel)
        if isinstance(panel, Cube) and look.fitted:
            _, side, top = axes.child_axes
            side.set_ylim(front.get_ylim())
            top.set_xlim(front.get_xlim())
        self._write(front, load, look)

    def _write(self, axes: Axes, load: Loader, look: Look) -> None:
        panel = self.panel
        if isinstance(panel, Raster) and panel.values:
            if isinstance(panel, Cube):
                raise ValueError(f"values=True needs a 2-D array, and {panel.source} is a cube")
            shown = load(panel.source) if isinstance(panel, Image) else upright(load(panel.source))
            write_cells(axes, shown.coordinates(1), shown.coordinates(0), shown.values)
        if look.clear_marks and not isinstance(panel, Drawing):
            label_contours(
                axes, [each for each in axes.collections if isinstance(each, ContourSet)]
            )
        write_notes(axes, panel)


def _run_script(axes: Axes, panel: Drawing, load: Loader) -> None:
    path, _, name = panel.script.partition(".py:")
    path = path.removesuffix(".py") + ".py"
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))  # as for any script
    functions = runpy.run_path(path)
    if (name or "draw") not in functions:
        raise ValueError(f"{path} has no function {name or 'draw'}")
    if not panel.sources:
        axes.set_axis_off()
    functions[name or "draw"](axes, *map(load, panel.sources))


def _apply_settings(axes: Axes, panel: Panel) -> None:
    if panel.xlabel is not None:
        axes.set_xlabel(plain(panel.xlabel))
    if panel.ylabel is not None:
        axes.set_ylabel(plain(panel.ylabel))
    if panel.xlim:
        axes.set_xlim(*panel.xlim)
    if panel.ylim:
        axes.set_ylim(*sorted(panel.ylim, reverse=bool(axes.yaxis_inverted())))
