"""Images, seismic sections, and slices through volumes."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.ticker import MaxNLocator

from helicoid.io.field import Field
from helicoid.plot.marks import draw_marks
from helicoid.plot.panels import Cube, Image, Range, Raster, scales_of
from helicoid.plot.style import BLANK, COLORS, Loader, caption_of, plain, whole_ticks

FRONT = 0.66  # the share of a cube's panel that its front face takes, in each direction


def draw_raster(axes: Axes, panel: Raster, load: Loader) -> tuple[ScalarMappable, str]:
    """Draw a panel of colours, and return what its colour bar needs."""
    field, limits = raster_field(panel, load), color_limits(panel, load)
    if isinstance(panel, Cube):
        colors = _draw_cube(axes, panel, field, limits)
    elif isinstance(panel, Image):
        colors = _show(axes, field, panel, limits, panel.ydown, ("y", "x"))
    else:
        colors = _show(axes, _upright(field), panel, limits, True, ("Sample", "Trace"))
    axes.set_autoscale_on(False)
    draw_marks(axes, panel, load)
    return colors, caption_of(field) if panel.label is None else panel.label


def raster_field(panel: Raster, load: Loader) -> Field:
    """The panel's array, checked."""
    field, count = load(panel.source), 3 if isinstance(panel, Cube) else 2
    if field.values.ndim != count or np.iscomplexobj(field.values):
        raise ValueError(
            f"{type(panel).__name__} needs a real {count}-D array, and {panel.source} is "
            f"{field.values.dtype} {field.shape}"
        )
    return field


def color_limits(panel: Raster, load: Loader) -> Range:
    """The values at the two ends of the colour map."""
    if panel.limits:
        return panel.limits
    values = np.concatenate([load(each).values.ravel() for each in scales_of(panel)])
    given = values[np.isfinite(values)].astype(np.float64)
    if not given.size:
        raise ValueError(f"{panel.scale or panel.source} has no sample to show")
    if panel.symmetric:
        clip = float(np.percentile(np.abs(given), panel.percentile) or np.abs(given).max() or 1.0)
        return -clip, clip
    low, high = np.percentile(given, [100 - panel.percentile, panel.percentile]).tolist()
    return (low, high) if low < high else (low - 0.5, high + 0.5)


def edges(field: Field, axis: int) -> Range:
    """Where the first cell of an axis starts, and where the last one ends."""
    first = field.axes[axis].origin - field.axes[axis].step / 2
    return first, first + field.shape[axis] * field.axes[axis].step


def _upright(section: Field) -> Field:
    return Field(section.values.T, section.axes[::-1])


def _show(
    axes: Axes, field: Field, panel: Raster, limits: Range, down: bool, names: tuple[str, str]
) -> ScalarMappable:
    # Nearest-sample drawing would alias an array that is finer than the pixels.
    room = np.array([axes.bbox.height, axes.bbox.width]).round() / field.shape
    values, fine = field.values, room.min() < 1
    if fine:  # repeating samples keeps the smoothing from blurring an axis that is coarse
        values = values.repeat(max(int(room[0]), 1), axis=0).repeat(max(int(room[1]), 1), axis=1)
    image = axes.imshow(
        values,
        cmap=mpl.colormaps[panel.colormap].with_extremes(bad=BLANK),
        vmin=limits[0],
        vmax=limits[1],
        origin="lower",
        extent=(*edges(field, 1), *edges(field, 0)),
        aspect="auto",
        interpolation="hanning" if fine else "none",
        interpolation_stage="rgba",
    )
    axes.set_xlim(*sorted(edges(field, 1)))
    axes.set_ylim(*sorted(edges(field, 0), reverse=down))
    for number, ruler in enumerate((axes.yaxis, axes.xaxis)):
        ruler.set_label_text(plain(caption_of(field.axes[number], names[number])))
        whole_ticks(ruler, field.coordinates(number))
    return image


def _draw_cube(axes: Axes, panel: Cube, field: Field, limits: Range) -> ScalarMappable:
    """Unfold three faces like a box, with lines where the other two cut each one."""
    at = panel.at or [size // 2 for size in field.shape]
    top, side = field.window(f":, :, {at[2]}"), _upright(field.window(f":, {at[1]}"))
    front, rest = _upright(field.window(f"{at[0]}")), 0.98 - FRONT
    y, x, t = (field.coordinates(axis)[index] for axis, index in enumerate(at))
    axes.set_axis_off()
    faces = [
        ((0, 0, FRONT, FRONT), front, ("Sample", "x"), (x, t)),
        ((1 - rest, 0, rest, FRONT), side, ("Sample", "y"), (y, t)),
        ((0, 1 - rest, FRONT, rest), top, ("y", "x"), (x, y)),
    ]
    for box, face, names, (across, along) in faces:
        inset = axes.inset_axes(box)
        colors = _show(inset, face, panel, limits, face is not top, names)
        inset.axvline(across, color=COLORS[4], linewidth=0.6)
        inset.axhline(along, color=COLORS[4], linewidth=0.6)
        if face is side:
            inset.yaxis.set_visible(False)
            inset.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10], prune="lower"))
        if face is top:
            inset.xaxis.set_visible(False)
    return colors
