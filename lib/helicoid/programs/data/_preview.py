"""The before and after of a fill, for `--plot`."""

import numpy as np

from helicoid.io.field import Field
from helicoid.io.volumes import Blocks, Volume, overlap

LARGEST = {1: (100_000,), 2: (2000, 2000), 3: (40, 200, 600)}  # of the part that is drawn


class Preview:
    """Keeps the middle of a volume as its filled blocks pass by."""

    def __init__(self, volume: Volume) -> None:
        most = (1,) * (len(volume.shape) - 3) + LARGEST[min(len(volume.shape), 3)]
        starts = [max(size - limit, 0) // 2 for size, limit in zip(volume.shape, most, strict=True)]
        self.window = tuple(
            slice(start, min(start + limit, size))
            for start, limit, size in zip(starts, most, volume.shape, strict=True)
        )
        self.volume, self.before = volume, volume.read(self.window)
        self.after = self.before.copy()

    def watch(self, blocks: Blocks) -> Blocks:
        """Pass the blocks on."""
        for window, block in blocks:
            if shared := overlap(self.window, window):
                self.after[shared[0]] = block[shared[1]]
            yield window, block

    def draw(self, path: str) -> None:
        """Draw traces as sections, and anything else as a map or a curve."""
        from helicoid.plot import panels
        from helicoid.plot.comparison import draw_fields

        axes = [
            axis.moved(part.start) for axis, part in zip(self.volume.axes, self.window, strict=True)
        ]
        fields = {
            name: Field(
                values.real.reshape(values.shape[-3:]),
                axes[-3:],
                self.volume.label,
                self.volume.unit,
            )
            for name, values in (("Before", self.before), ("After", self.after))
        }
        traces = np.isnan(self.before).all(axis=-1).any()
        flat = panels.Section if traces else panels.Image
        kind = flat if self.before.ndim == 2 else panels.Cube
        pictures: list[panels.Panel] = [
            kind(name, title=name, scale="After")
            if self.before.ndim > 1
            else panels.Graph(panels.Line(name), title=name)
            for name in fields
        ]
        draw_fields(path, pictures, fields)
