"""The values at the ends of a colour map, for one panel and among the panels of a sheet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from helicoid.plot.lettering import rounded
from helicoid.plot.panels import Panel, Range, Raster, scales_of
from helicoid.plot.style import Loader, caption_of


def color_limits(panel: Raster, load: Loader) -> Range:
    """The values at the two ends of the colour map."""
    low, high = panel.limits or _spread(panel, load)
    if panel.gain == 1:
        return low, high
    if not 0 < panel.gain < np.inf:
        raise ValueError(f"the gain of {panel.source} must be above zero, not {panel.gain}")
    fixed = min(max(0.0, low), high)  # zero keeps its colour, or else the end that is nearest to it
    return fixed + (low - fixed) / panel.gain, fixed + (high - fixed) / panel.gain


def _spread(panel: Raster, load: Loader) -> Range:
    values = np.concatenate([load(each).values.ravel() for each in scales_of(panel)])
    given = values[np.isfinite(values)].astype(np.float64)
    if not given.size:
        raise ValueError(f"{panel.scale or panel.source} has no sample to show")
    if panel.symmetric:
        sizes = np.abs(given)
        clip = sizes.max() if panel.percentile == 100 else np.percentile(sizes, panel.percentile)
        clip = float(clip or sizes.max() or 1.0)
        return -clip, clip
    if panel.percentile == 100:
        low, high = float(given.min()), float(given.max())
    else:
        low, high = np.percentile(given, [100 - panel.percentile, panel.percentile]).tolist()
    return (low, high) if low < high else (low - 0.5, high + 0.5)


def with_common_clips(panels: Sequence[Panel], load: Loader, factor: float) -> list[Panel]:
    """Give rasters of one quantity one clip where that widens none by over `factor`.

    Where the clips still differ and no colour bar tells of it, the title gives the gain.
    """
    quantities: dict[object, dict[int, Raster]] = {}
    for number, panel in enumerate(panels):
        if isinstance(panel, Raster):
            field = load(panel.source)
            label = caption_of(field) if panel.label is None else panel.label
            key = panel.colormap, panel.symmetric, label, *map(caption_of, field.axes)
            quantities.setdefault(key, {})[number] = panel
    settled = list(panels)
    for rasters in quantities.values():
        for number, panel in _marked(_joined(rasters, load, factor), load).items():
            settled[number] = panel
    return settled


def _span(limits: Range) -> float:
    return abs(limits[1] - limits[0])


def _joined(rasters: dict[int, Raster], load: Loader, factor: float) -> dict[int, Raster]:
    spreads: dict[str, Range] = {}  # a scale that many panels name is measured once
    own = {}
    for number, panel in rasters.items():
        if not panel.limits:
            key = repr((scales_of(panel), panel.percentile))
            own[number] = spreads[key] = spreads.get(key) or _spread(panel, load)
    groups: list[list[Range]] = []
    for limits in sorted(set(own.values()), key=lambda each: (-_span(each), each)):
        home = next(
            (g for g in groups if _span(_union([*g, limits])) <= factor * _span(limits)), []
        )
        groups += [] if home else [home]
        home.append(limits)
    common = {limits: _union(group) for group in groups for limits in group}
    return {n: replace(p, limits=common[own[n]]) if n in own else p for n, p in rasters.items()}


def _union(ranges: Sequence[Range]) -> Range:
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def _marked(rasters: dict[int, Raster], load: Loader) -> dict[int, Raster]:
    marked, reference = dict(rasters), 0.0
    for number, panel in rasters.items():
        if panel.colorbar or not np.nan_to_num(load(panel.source).values).any():
            continue
        reference = reference or _span(panel.limits or (0, 0))
        gain = reference / (_span(color_limits(panel, load)) or np.inf)
        if gain and abs(gain - 1) > 0.05:
            mark = f"gain\N{NO-BREAK SPACE}×{rounded(gain, 2)}"
            title = f"{panel.title} ({mark})" if panel.title else mark.capitalize()
            marked[number] = replace(panel, title=type(panel.title)(title))  # Math stays Math
    return marked
