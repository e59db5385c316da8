"""An image whose pixels are the same on every CPU.

Matplotlib resamples in floating point, which ARM rounds otherwise. Here each sample becomes a level
of the colour map, and each pixel is a mean of the colours under it, with whole-number weights.
"""

import math
from typing import Any

import numpy as np
from matplotlib.image import AxesImage
from matplotlib.transforms import Affine2D

from helicoid.arrays import Array
from helicoid.plot.style import PRINT_DPI

LEVELS = 256  # and one more, for missing samples
SHARP = 4  # pixels to a sample, from which a cell's edge is not blended
NUDGE = 0.0137  # keeps round numbers off the edge between two roundings


class Samples(AxesImage):
    """An array with its origin at the lower left, on linear axes."""

    _kept: Array | None = None

    def make_image(
        self, renderer: Any, magnification: float = 1.0, unsampled: bool = False
    ) -> tuple[Any, Any, Any, Any]:
        """The pixels in view, or for a PDF the samples in view, and where they go."""
        axes: Any = self.axes
        extent, levels = self.get_extent(), self._levels()
        views, box = (axes.get_ylim(), axes.get_xlim()), axes.bbox
        sides = (box.y0, box.y1), (box.x0, box.x1)
        spans, counts, places = [], [], []
        for size, ends, view, side in zip(
            levels.shape, (extent[2:], extent[:2]), views, sides, strict=True
        ):
            # Where the frame's two sides lie, in samples, and the part of that which has samples.
            near, far = ((each - ends[0]) / (ends[1] - ends[0]) * size for each in view)
            span = [min(max(each, 0), size) for each in (near, far)]
            if unsampled:  # whole samples, which the frame then clips
                whole = math.floor(min(span) + 1e-6), math.ceil(max(span) - 1e-6)
                span = sorted(whole, reverse=bool(near > far))
            start, end = (side[0] + (e - near) / (far - near) * (side[1] - side[0]) for e in span)
            if unsampled:
                finest = math.ceil((end - start) / renderer.points_to_pixels(72) * PRINT_DPI)
                counts.append(min(abs(span[1] - span[0]), finest))
            else:
                start, end = round(start * magnification), round(end * magnification)
                counts.append(end - start)
            spans.append(span)
            places.append((start, end))
        if min(counts) < 1:
            return None, 0, 0, None
        (bottom, top), (left, right) = places
        colors = self._colors(levels, spans, counts)
        if not unsampled:
            return colors, left / magnification, bottom / magnification, None
        stretch = Affine2D().scale((right - left) / counts[1], (top - bottom) / counts[0])
        return colors, left, bottom, stretch

    def _levels(self) -> Array:
        if self._kept is None:
            low, high = self.get_clim()
            values = np.asarray(self.get_array(), np.float64)
            scaled = (values - low) * (LEVELS / ((high - low) or 1.0)) + NUDGE
            np.clip(scaled, 0, LEVELS - 1, out=scaled)
            scaled[~np.isfinite(values)] = LEVELS
            self._kept = scaled.astype(np.uint16, order="C")
        return self._kept

    def _colors(self, levels: Array, spans: list[Any], counts: list[int]) -> Array:
        shades = self.cmap(np.append((np.arange(LEVELS) + 0.5) / LEVELS, np.nan))
        palette = np.rint(shades * 255 + NUDGE).astype(np.uint8).view(np.uint32).ravel()

        def colored(levels: Array) -> Array:
            return palette.take(levels).view(np.uint8).reshape(*levels.shape, 4)

        # Among greys a mean of levels will do. Elsewhere it may be a colour that no sample has.
        greys = self.cmap.is_gray() and levels.max() < LEVELS
        picture = levels if greys else colored(levels)
        for axis in sorted((0, 1), key=lambda axis: counts[axis] / levels.shape[axis]):
            start, end = spans[axis]
            picture = resample(picture, axis, start, end, counts[axis])
        return colored(picture) if greys else picture.astype(np.uint8)


def resample(levels: Array, axis: int, start: float, end: float, count: int) -> Array:
    """Means of levels from 0 to 255, over `count` equal cells that run from `start` to `end`.

    Sample i covers from i to i + 1. The cells may run backward.
    """
    step, last = (end - start) / count, levels.shape[axis] - 1
    edges = start + step * np.arange(count + 1)
    lows, step = np.minimum(edges[:-1], edges[1:]), abs(step)
    # With about a pixel to a sample, blending would blur some bands of the picture and not others.
    if step * SHARP <= 1 or 0.9 < step < 1 + 1e-9:
        nearest = np.floor(lows + step * (0.5 + NUDGE)).astype(np.intp)
        return levels.take(nearest.clip(0, last), axis)
    firsts = np.floor(lows + 1e-9).astype(np.intp)
    shape = [-1 if each == axis else 1 for each in range(levels.ndim)]
    total, covered = np.uint16(128), np.zeros(count, np.uint16)
    for tap in range(math.ceil(step - 1e-9) + 1):
        share = np.minimum((firsts + tap + 1 - lows) / step, 1)
        reached = np.rint(share * 256 + NUDGE).astype(np.uint16)
        weights = (reached - covered).reshape(shape)
        total = total + levels.take((firsts + tap).clip(0, last), axis) * weights
        covered = reached
    return np.asarray(total >> 8)
