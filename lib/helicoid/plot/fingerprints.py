"""What is recorded of the arrays that a sheet shows, whether or not all of them can be seen."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from helicoid.arrays import Array, as_floating, as_reals
from helicoid.plot.panels import Drawing, Panel, Raster, Sheet, as_plain, sources_of
from helicoid.plot.style import Loader


def array_record(sheet: Sheet, load: Loader) -> dict[str, Any]:
    """The hash of a figure's arrays, and a fingerprint of each panel."""
    digest = hashlib.sha256()
    for panel in (*sheet.panels, *sheet.movie):
        for field in map(load, sources_of(panel)):
            sampling = [(float(axis.origin), float(axis.step)) for axis in field.axes]
            values = as_floating(field.values)
            digest.update(repr((values.dtype.name, field.shape, sampling)).encode())
            # The sign of a NaN depends on the CPU that made it, and that of zero means nothing.
            reals = as_reals(values)
            digest.update(np.where(np.isnan(reals), np.nan, reals + 0).tobytes())
    groups = [[panel] for panel in sheet.panels] + ([list(sheet.movie)] if sheet.movie else [])
    return {
        "arrays": digest.hexdigest(),
        "panels": [_fingerprint(group, sheet.columns, load) for group in groups],
        "finest": [min(_finest(panel, load) for panel in group) for group in groups],
    }


def _fingerprint(panels: Sequence[Panel], columns: int | None, load: Loader) -> str:
    """A short hash of how the panels are drawn, then three numbers for each of their arrays."""
    sources = list(dict.fromkeys(source for panel in panels for source in sources_of(panel)))
    description = json.dumps([columns, panels], default=as_plain)
    arrays = []
    for number, source in enumerate(sources):
        field = load(source)
        axes = [(f"{a.origin:.6g} {a.step:.6g}", a.label, a.unit) for a in field.axes]
        missing = ~np.isfinite(field.values)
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


def _finest(panel: Panel, load: Loader) -> float:
    """About the least change to one sample that would show, as a share of its array's norm."""
    shares = [1.0]
    ranges = [each for each in (panel.xlim, panel.ylim) if each and not hasattr(panel, "source")]
    ranges += [panel.limits] if isinstance(panel, Raster) and panel.limits else []
    for field in map(load, dict.fromkeys(sources_of(panel))):
        values = np.real(field.values).astype(np.float64)
        known = values[np.isfinite(values)]
        table = values.ndim == 2 and not hasattr(panel, "source")
        parts = [part[np.isfinite(part)] for part in (values.T if table else [known])]
        share = getattr(panel, "percentile", 100.0)
        ends = [
            p if share == 100 else np.percentile(p, [100 - share, share]) for p in parts if p.size
        ]
        spans = [np.ptp(each) / (panel.gain if isinstance(panel, Raster) else 1) for each in ends]
        spans += [abs(high - low) for low, high in ranges]
        spans += (
            [np.abs(known[known != 0]).min(initial=np.inf)] if getattr(panel, "log", "") else []
        )
        if size := np.sqrt(np.sum(known * known)):
            shares += [span / 100 / size for span in spans if span]
    return float(f"{min(shares):.2g}")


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
