"""A script's own `savefig`, which writes where and as the script asks."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

SIDES = ("left", "right", "bottom", "top", "wspace", "hspace")
# The backends that write files in their own way, with the formats that each is then asked for.
BACKENDS = {"pgf": ("pdf", "png"), "cairo": ("pdf", "png", "svg", "ps")}


class Layout:
    """A figure's size, and where its axes are."""

    def __init__(self, figure: Figure) -> None:
        self.figure, self.size = figure, figure.get_size_inches().copy()
        self.margins = {side: getattr(figure.subplotpars, side) for side in SIDES}
        self.places = [
            (axes, axes.get_position(original=True), axes.get_position(), axes.get_in_layout())
            for axes in figure.axes
        ]

    def restore(self) -> None:
        """Put them back."""
        self.figure.set_size_inches(self.size[0], self.size[1], forward=False)
        self.figure.subplotpars.update(**self.margins)
        for axes, original, active, in_layout in self.places:
            axes.set_position(original, "original")
            axes.set_position(active, "active")
            axes.set_in_layout(in_layout)


@contextmanager
def unmoved(figure: Figure) -> Iterator[None]:
    """Each drawing moves a constrained layout a little, and the checked picture must not move."""
    layout = Layout(figure)
    try:
        yield
    finally:
        layout.restore()


def file_name(target: Any, options: dict[str, Any]) -> str:
    """The file that `savefig` writes: it adds a suffix to a name with none, and no format."""
    name = os.path.abspath(os.fsdecode(target))
    if options.get("format") or os.path.splitext(name)[1][1:]:
        return name
    return f"{name.rstrip('.')}.{mpl.rcParams['savefig.format']}"


def save(savefig: Callable[..., None], file: str, backend: str, root: str, **options: Any) -> bool:
    """Write a file, and say whether that could be done.

    A script may name a folder on its author's computer, or need a program that is not here. That
    is only told, unless an older file would then pass for the new one.
    """
    kind = options.get("format") or os.path.splitext(file)[1][1:].lower()
    if kind in BACKENDS.get(backend, ()):
        options.setdefault("backend", backend)
    had_one = os.path.exists(file)
    try:
        if file.startswith(os.path.join(root, "")):
            os.makedirs(os.path.dirname(file), exist_ok=True)
        with mpl.rc_context({"svg.hashsalt": mpl.rcParams["svg.hashsalt"] or "helicoid"}):
            savefig(file, **options)
    except Exception as error:
        if had_one:
            raise
        if os.path.isfile(file):
            os.unlink(file)
        print(f"{file} was not saved: {str(error).splitlines()[0]}", file=sys.stderr)
        return False
    return True
