"""The ways to fill missing samples, as values that can be compared, printed and sent elsewhere."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy import ndimage

from helicoid.arrays import Array, Shape, as_reals, single
from helicoid.methods.basic.missing import fill_missing, split_known
from helicoid.methods.basic.traces import fill_linear, live_traces
from helicoid.methods.filling.kriging import krige_traces
from helicoid.methods.planes.filling import fill_plane_waves
from helicoid.methods.prediction.adaptive import fill_adaptive
from helicoid.methods.prediction.two_stage import fill_two_stage
from helicoid.operators.calculus import laplacian

Method = Literal["auto", "apef", "pwd", "pef", "laplacian"]
# The settings that each method has beside its iterations.
TAKES = {
    "apef": {"radii", "filter"},
    "pwd": {"radii", "waves"},
    "pef": {"filter"},
    "laplacian": set(),
}
# Smoothing radii worth trying, as (lines, traces, time); the first is the usual one.
RADII = {"apef": [(5, 15, 48), (3, 7, 32), (8, 30, 96)], "pwd": [(6, 6, 20)]}
# Also worth trying on a section with no two live traces side by side, where dips change quickly
# from one to the next: the radii, and the filter if there is one.
SPARSE = {"apef": ((3, 48), (2, 10)), "pwd": ((3, 7), None)}
# Adaptive filters smoothed over fewer traces than this take more iterations to estimate.
NARROW, PATIENT = 5, 200


@dataclass(frozen=True)
class FillSettings:
    """A method and its settings. None leaves a setting open, or to the method's own default."""

    method: Method = "auto"
    radii: Sequence[int] | None = None
    filter: Sequence[int] | None = None
    waves: int | None = None
    iterations: int | None = None
    krige: bool = False
    """Whether kriging follows the method."""

    def __str__(self) -> str:
        """The flags of `helicoid fill` that repeat this choice."""
        given = {name: value for name, value in asdict(self).items() if value is not None}
        switch = ["--krige"] if given.pop("krige") else []
        flags = [f"--{k} {' '.join(map(str, np.ravel(v)))}" for k, v in given.items()]
        return " ".join(flags + switch)

    def check(self, shape: Shape) -> None:
        """Refuse settings that cannot suit data of this shape, before any work is done."""
        for name, sizes in (("radii", self.radii), ("filter", self.filter)):
            if sizes is not None and (len(sizes) != len(shape) or min(sizes) < 1):
                raise ValueError(f"--{name} needs a size of 1 or more for each axis of {shape}")
        if self.waves not in (None, 1, 2) or (self.iterations or 0) < 0:
            raise ValueError("there are 1 or 2 waves, and 0 or more iterations")
        if self.krige and len(shape) < 2:
            raise ValueError(f"--krige needs traces side by side, not shape {shape}")
        self.candidates(len(shape))

    def candidates(self, ndim: int, *, sparse: bool = False) -> list["FillSettings"]:
        """The complete settings worth trying that agree with these; see `SPARSE`."""
        if self.method != "auto" and self.method not in TAKES:
            raise ValueError(f"the method is auto, {', '.join(TAKES)}; not {self.method!r}")
        fixed = {name for name in ("radii", "filter", "waves") if getattr(self, name) is not None}
        found = []
        for method, names in TAKES.items():
            if self.method not in ("auto", method) or not fixed <= names:
                continue
            sizes = [(r[0],) * (ndim - 2) + r[-min(ndim, 2) :] for r in RADII.get(method, [])]
            counts: list[Any] = [self.waves or 1, 2][: 1 + (ndim == 2 and not self.waves)]
            for radii in [self.radii] if self.radii or not sizes else sizes:
                for waves in counts if method == "pwd" else [None]:
                    found.append(replace(self, method=method, radii=radii, waves=waves))  # type: ignore[arg-type]
            if sparse and ndim == 2 and method in SPARSE and not self.radii:
                radii, box = SPARSE[method]
                waves = counts[0] if method == "pwd" else None
                extra = replace(found[-1], radii=radii, filter=self.filter or box, waves=waves)
                found.insert(-1, extra)  # the last is the one taken when no trial can be made
        if not found:
            raise ValueError(f"no method takes all of {self}")
        return found

    def apply(self, data: Array) -> Array:
        """Fill the NaN samples, and keep the bits of the others."""
        # A power of two keeps the squares of any amplitudes in range, and rounds nothing.
        scale = 2.0 ** min(int(np.frexp(np.abs(as_reals(split_known(data)[0])).max())[1]), 127)
        values = single(data / scale) if self.method in RADII else data / scale
        steps: dict[str, Any] = {} if self.iterations is None else {"iterations": self.iterations}
        if self.method == "apef":
            # In a section a gap fills from two sides only, which takes longer than in a volume.
            usual = {"fill_iterations": 120} if data.ndim == 2 else {}
            steps = {f"fill_{name}": count for name, count in steps.items()} or usual
            if self.radii is not None and data.ndim == 2 and self.radii[0] < NARROW:
                steps["iterations"] = PATIENT
            filled = fill_adaptive(values, shape=self.filter, radii=self.radii, **steps)
        elif self.method == "pwd":
            filled = fill_plane_waves(values, self.radii, waves=self.waves or 1, scan=True, **steps)
        elif self.method == "pef":
            filled = fill_two_stage(values, self.filter, **steps)
        else:
            filled = _fill_smoothly(values, self.iterations)
        filled = np.where(np.isnan(data), filled * scale, data)
        return krige_traces(filled, live_traces(data)) if self.krige else filled


def _fill_smoothly(values: Array, iterations: int | None) -> Array:
    """The least curvature, starting from straight lines across the gaps."""
    lines = np.array([fill_linear(values, axis=axis) for axis in range(values.ndim)])
    count = np.sum(~np.isnan(lines), axis=0)
    start = np.where(count, np.nansum(lines, axis=0) / np.maximum(count, 1), np.nanmean(values))
    if iterations is None:  # they grow as the square of the widest hole's radius
        radius = ndimage.distance_transform_cdt(np.isnan(values)).max()
        iterations = int(min(20 + 10 * radius**2, 5000))
    return fill_missing(values, laplacian(values.shape), iterations=iterations, start=start).model
