"""Images, seismic sections, and slices through volumes."""

import math
from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from helicoid.io.field import Field
from helicoid.plot.clips import color_limits
from helicoid.plot.looks import Look
from helicoid.plot.marks import draw_marks
from helicoid.plot.panels import Cube, Image, Range, Raster
from helicoid.plot.samples import Samples
from helicoid.plot.style import COLORS, Loader, caption_of, plain, whole_ticks

FRONT = 0.66  # the share of a cube's panel that its front face takes, unless it is true to scale
FACES = 0.98  # the share that two faces take together


def draw_raster(axes: Axes, panel: Raster, load: Loader, look: Look) -> tuple[ScalarMappable, str]:
    """Draw a panel of colours, and return what its colour bar needs."""
    field, limits = raster_field(panel, load), color_limits(panel, load)
    if isinstance(panel, Cube):
        colors = _draw_cube(axes, panel, field, limits, look)
    elif isinstance(panel, Image):
        colors = _show(axes, field, panel, limits, panel.ydown, ("y", "x"), look)
    else:
        colors = _show(axes, upright(field), panel, limits, True, ("Sample", "Trace"), look)
    axes.set_autoscale_on(False)
    draw_marks(axes, panel, load, look)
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


def edges(field: Field, axis: int) -> Range:
    """Where the first cell of an axis starts, and where the last one ends."""
    first = field.axes[axis].origin - field.axes[axis].step / 2
    return first, first + field.shape[axis] * field.axes[axis].step


def upright(section: Field) -> Field:
    """A section as a picture, [time, x]."""
    return Field(section.values.T, section.axes[::-1])


def east_scale(xlabel: str, ylabel: str, latitudes: Sequence[float]) -> float:
    """The length of a degree east over that of a degree north, or 1 if this is no such map."""
    named = xlabel.lower().startswith("longitude") and ylabel.lower().startswith("latitude")
    if not named or ("(" in ylabel and not any(unit in ylabel.lower() for unit in ("°", "deg"))):
        return 1.0
    middle = (latitudes[0] + latitudes[1]) / 2
    return round(math.cos(math.radians(middle)), 4) if abs(middle) < 89 else 1.0


def _colormap(panel: Raster, look: Look) -> Colormap:
    colors = mpl.colormaps[panel.colormap]
    return colors.with_extremes(bad=panel.missing or look.missing[not colors.is_gray()])


def _show(
    axes: Axes,
    field: Field,
    panel: Raster,
    limits: Range,
    down: bool,
    names: tuple[str, str],
    look: Look,
) -> ScalarMappable:
    values, extent = field.values, (*edges(field, 1), *edges(field, 0))
    if look.own_pixels:
        image = add_samples(axes, values, extent, _colormap(panel, look), limits)
    else:
        # Nearest-sample drawing would alias an array that is finer than the pixels.
        room = np.array([axes.bbox.height, axes.bbox.width]).round() / field.shape
        fine = room.min() < 1
        if fine:  # repeating samples keeps the smoothing from blurring an axis that is coarse
            values = values.repeat(max(int(room[0]), 1), 0).repeat(max(int(room[1]), 1), 1)
        image = axes.imshow(
            values,
            cmap=_colormap(panel, look),
            vmin=limits[0],
            vmax=limits[1],
            origin="lower",
            extent=extent,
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


def add_samples(
    axes: Axes,
    values: np.ndarray,
    extent: tuple[float, float, float, float],
    colors: Colormap,
    limits: Range,
) -> mpl.image.AxesImage:
    """Put an array [y, x] on the axes, with pixels that no CPU changes."""
    if not limits[0] <= limits[1]:
        raise ValueError(f"the limits of colours must run from low to high, not {tuple(limits)}")
    norm = Normalize(*limits)
    image = Samples(axes, cmap=colors, norm=norm, origin="lower", interpolation="none")
    image.set_data(values)
    axes.add_image(image)
    image.set_extent(extent)
    image.set_clip_box(axes.bbox)
    return image


def cube_shape(panel: Cube, field: Field, look: Look) -> tuple[float, float, float]:
    """The shares of a cube's width and height that its front takes, and the aspect of the whole."""
    if not look.true_aspect:
        return FRONT, FRONT, panel.aspect or 1.0
    units = [axis.unit for axis in field.axes]
    y, x, t = (size * abs(axis.step) for size, axis in zip(field.shape, field.axes, strict=True))
    if units[0] != units[1] or not 1 / 6 <= y / x <= 6:
        y, x, t = map(float, field.shape)
        y = min(max(y, x / 6), 6 * x)
    if panel.aspect:
        t = max(panel.aspect * (x + y) - y, y / 4)
    elif len(set(units)) > 1 or not 0.5 <= t / max(x, y) <= 2:
        t = 1.2 * max(x, y)
    return FACES * x / (x + y), FACES * t / (t + y), panel.aspect or (t + y) / (x + y)


def _draw_cube(axes: Axes, panel: Cube, field: Field, limits: Range, look: Look) -> ScalarMappable:
    """Unfold three faces like a box, and mark where the other two cut each one."""
    at = panel.at or [size // 2 for size in field.shape]
    top, side = field.window(f":, :, {at[2]}"), upright(field.window(f":, {at[1]}"))
    front, (wide, high, _) = upright(field.window(f"{at[0]}")), cube_shape(panel, field, look)
    y, x, t = (field.coordinates(axis)[index] for axis, index in enumerate(at))
    axes.set_axis_off()
    faces = [
        ((0, 0, wide, high), front, ("Sample", "x"), (x, t)),
        ((1 - (FACES - wide), 0, FACES - wide, high), side, ("Sample", "y"), (y, t)),
        ((0, 1 - (FACES - high), wide, FACES - high), top, ("y", "x"), (x, y)),
    ]
    for box, face, names, (across, along) in faces:
        inset = axes.inset_axes(box, axes_class=type(axes))
        colors = _show(inset, face, panel, limits, face is not top, names, look)
        if not look.clear_marks:
            inset.axvline(across, color=COLORS[4], linewidth=0.6)
            inset.axhline(along, color=COLORS[4], linewidth=0.6)
        elif face is not front:
            _point_at(inset, across, along)
        if face is side:
            inset.yaxis.set_visible(False)
            if not look.fitted:
                inset.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10], prune="lower"))
        if face is top:
            inset.xaxis.set_visible(False)
    return colors


def _point_at(face: Axes, x: float, y: float) -> None:
    """Arrowheads above a face and to its right."""
    inches, out = face.figure.dpi_scale_trans, 0.037
    above = face.get_xaxis_transform() + ScaledTranslation(0, out, inches)
    beside = face.get_yaxis_transform() + ScaledTranslation(out, 0, inches)
    for point, marker, transform in (((x, 1), "v", above), ((1, y), "<", beside)):
        head = mpl.lines.Line2D(*zip(point), marker=marker, color=COLORS[1], ms=4.5, mew=0)
        head.set(transform=transform, clip_on=False)
        face.add_artist(head)
