"""What is recorded of a figure, to tell later whether it has changed."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from helicoid.arrays import Array, as_floating, as_reals
from helicoid.plot.panels import Drawing, Panel, Sheet, as_plain, sources_of
from helicoid.plot.style import Loader


def figure_record(
    sheet: Sheet, load: Loader, pixels: str, files: dict[str, bytes]
) -> dict[str, Any]:
    """The hashes of a figure's arrays, pixels and files, and a fingerprint of each panel."""
    digest = hashlib.sha256()
    for panel in (*sheet.panels, *sheet.movie):
        for field in map(load, sources_of(panel)):
            sampling = [(float(axis.origin), float(axis.step)) for axis in field.axes]
            values = as_floating(field.values)
            digest.update(repr((values.dtype.name, field.shape, sampling)).encode())
            # The sign of a NaN depends on the CPU that made it, and that of zero means nothing.
            reals = as_reals(values)
            digest.update(np.where(np.isnan(reals), np.nan, reals + 0).tobytes())
    groups = [[panel] for panel in sheet.panels] + [list(sheet.movie)] * bool(sheet.movie)
    return {
        "arrays": digest.hexdigest(),
        "pixels": pixels,
        "panels": [_fingerprint(group, sheet.columns, load) for group in groups],
        "files": {name: hashlib.sha256(content).hexdigest() for name, content in files.items()},
    }


def _fingerprint(panels: Sequence[Panel], columns: int | None, load: Loader) -> str:
    """A short hash of how the panels are drawn, then three numbers for each of their arrays."""
    sources = list(dict.fromkeys(source for panel in panels for source in sources_of(panel)))
    description = json.dumps([columns, panels], default=as_plain)
    arrays = []
    for number, source in enumerate(sources):
        field = load(source)
        axes = [(f"{a.origin:.6g} {a.step:.6g}", a.label, a.unit) for a in field.axes]
        missing = np.isnan(field.values)
        description = description.replace(json.dumps(source), str(number))  # names do not matter
        description += json.dumps([field.shape, axes, field.label, field.unit])
        description += hashlib.sha256(np.packbits(missing).tobytes()).hexdigest()
        arrays.append(as_reals(as_floating(np.where(missing, 0, field.values))))
    for panel in panels:
        if isinstance(panel, Drawing):
            description += Path(panel.script.partition(".py")[0] + ".py").read_text("utf-8")
    if len(panels) > 1 and arrays:
        arrays = [np.concatenate(arrays)]
    return " ".join([hashlib.sha256(description.encode()).hexdigest()[:8], *map(_numbers, arrays)])


def _numbers(reals: Array) -> str:
    """The norm, and two projections on fixed random weights as shares of it.

    Any change d to the array moves a projection by about |d|, wherever in the array it lies.
    """
    values = reals.astype(np.float64)
    size = np.sqrt(np.sum(values * values))
    bits = np.random.PCG64(0).random_raw(values.size)  # raw, so that no NumPy version changes it
    weights = [3.5 * (half / 2**32 - 0.5) for half in (bits >> 32, bits & 0xFFFFFFFF)]
    shares = [np.sum(weight * values) / (size or 1) for weight in weights]
    return f"{size:.7g},{shares[0]:.6f},{shares[1]:.6f}"
