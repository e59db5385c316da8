"""The ways to fill missing samples, as values that can be compared, printed and sent elsewhere."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy import ndimage

from helicoid.arrays import Array, Shape, as_reals, single
from helicoid.methods.basic.missing import fill_missing, split_known
from helicoid.methods.basic.traces import fill_across, fill_linear, is_sparse, live_traces
from helicoid.methods.filling.kriging import krige_traces
from helicoid.methods.filling.level import krige_level
from helicoid.methods.planes.filling import fill_along_slopes, fill_plane_waves
from helicoid.methods.planes.slopes import local_slopes
from helicoid.methods.prediction.adaptive import fill_adaptive
from helicoid.methods.prediction.two_stage import fill_two_stage
from helicoid.methods.regularization.fourier import NOISE, fill_fourier
from helicoid.operators.calculus import laplacian

Method = Literal["auto", "apef", "pwd", "pef", "laplacian", "fourier"]
# The settings that each method has beside its iterations.
TAKES = {
    "apef": {"radii", "filter"},
    "pwd": {"radii", "waves"},
    "fourier": {"noise"},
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
NOISES = (NOISE, 0.001)  # worth trying with the Fourier method
# Past so many samples, kriging leaves to it the highest frequencies, with this share of the power.
SLOW_TO_KRIGE, FAINT = 400_000, 0.003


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
    noise: float | None = None
    blend: Sequence[float] | None = None
    """The weights of the method's result and of straight lines; what they lack of 1 is shrunk."""
    mute: bool = False
    """Whether restored traces are muted like their neighbours."""
    brief: bool = False
    """Whether "pwd" takes its slopes in one short pass, from straight lines across the gaps."""
    steady: bool = False
    """Whether kriging gives the same bits on every CPU, as it always does after "fourier"."""
    level: float | None = None
    """The weight of level kriging, beside those of `blend`."""
    balance: bool = False
    """Whether traces are balanced for the fill, and bad ones are kept out of it."""

    @property
    def weights(self) -> tuple[float, float, float]:
        """Of the method's result, of straight lines, and of level kriging."""
        level = self.level or 0
        weight, straight = self.blend or (1 - level, 0)
        return weight, straight, level

    def __str__(self) -> str:
        """The flags of `helicoid fill` that repeat this choice."""
        given = {name: value for name, value in asdict(self).items() if value is not None}
        switches = ("brief", "krige", "steady", "mute", "balance")
        switch = [f"--{name}" for name in switches if given.pop(name)]
        flags = [f"--{k} {' '.join(map(str, np.ravel(v)))}" for k, v in given.items()]
        return " ".join(flags + switch)

    def check(self, shape: Shape) -> None:
        """Refuse settings that cannot suit data of this shape, before any work is done."""
        for name, sizes in (("radii", self.radii), ("filter", self.filter)):
            if sizes is not None and (len(sizes) != len(shape) or min(sizes) < 1):
                raise ValueError(f"--{name} needs a size of 1 or more for each axis of {shape}")
        if self.waves not in (None, 1, 2) or (self.iterations or 0) < 0:
            raise ValueError("there are 1 or 2 waves, and 0 or more iterations")
        if self.noise is not None and not 1e-5 <= self.noise <= 1:
            raise ValueError(f"--noise is a share of the power from 1e-5 to 1, not {self.noise}")
        if self.brief and (self.method != "pwd" or self.waves == 2):
            raise ValueError("--brief goes with --method pwd, and one wave")
        if self.steady and not self.krige:
            raise ValueError("--steady goes with --krige")
        weights = self.blend
        if weights is not None and not (len(weights) == 2 and all(0 <= w <= 1 for w in weights)):
            raise ValueError("--blend takes two weights from 0 to 1")
        if self.level is not None and not 0 <= self.level <= 1:
            raise ValueError("--level is a weight from 0 to 1")
        if self.level and len(shape) not in (2, 3):
            raise ValueError(f"--level needs a section or a volume, not shape {shape}")
        for name in ("krige", "blend", "mute", "balance"):
            if getattr(self, name) and len(shape) < 2:
                raise ValueError(f"--{name} needs traces side by side, not shape {shape}")
        self.candidates(len(shape))

    def candidates(self, ndim: int, *, sparse: bool = False) -> list["FillSettings"]:
        """The complete settings worth trying that agree with these; see `SPARSE`."""
        if self.method != "auto" and self.method not in TAKES:
            raise ValueError(f"the method is auto, {', '.join(TAKES)}; not {self.method!r}")
        fixed = {name for name in set().union(*TAKES.values()) if getattr(self, name) is not None}
        found: list[FillSettings] = []
        for method, names in TAKES.items():
            if self.method not in ("auto", method) or not fixed <= names:
                continue
            if method == "fourier":
                # A trial would break the even steps that make an event and its alias look alike.
                blind = sparse and self.method == "auto" and not self.noise
                noises = [] if blind else [self.noise] if self.noise else NOISES
                found += [replace(self, method="fourier", noise=noise) for noise in noises]
                continue
            sizes = [(r[0],) * (ndim - 2) + r[-min(ndim, 2) :] for r in RADII.get(method, [])]
            counts: list[Any] = (
                [1, 2] if ndim == 2 and not (self.waves or self.brief) else [self.waves or 1]
            )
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

    def is_complete(self, ndim: int) -> bool:
        """Whether a method is named, with the settings that a trial would otherwise choose."""
        given = self.radii or self.filter or self.noise
        return self.method != "auto" and bool(given) and len(self.candidates(ndim)) == 1

    def apply(self, data: Array, run: Callable[["FillSettings"], Array] | None = None) -> Array:
        """Fill the NaN samples, and keep the bits of the others. `run` stands for `run_method`."""
        weight, straight, level = self.weights
        if weight:
            filled = run(self) if run else self.run_method(data)
            filled = self.kriged(filled, data) if self.krige else filled
        else:
            filled = split_known(data)[0]
        if self.blend is None and not level:
            return filled
        filled = weight * filled + straight * fill_across(data)
        return np.where(
            np.isnan(data), filled + level * krige_level(data) if level else filled, data
        )

    def kriged(self, filled: Array, data: Array) -> Array:
        """The method's fill of the data, improved by kriging."""
        fourier = self.method == "fourier"
        faint = FAINT if fourier and data.size > SLOW_TO_KRIGE else 0.0
        return krige_traces(filled, live_traces(data), faint, steady=self.steady or fourier)

    def run_method(self, data: Array) -> Array:
        """The fill by the method alone."""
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
        elif self.brief:
            filled = _fill_briefly(values, self.radii or 1, self.iterations)
        elif self.method == "pwd":
            # A scan takes longer than all the rest, and is for traces that lie far apart.
            scan = is_sparse(live_traces(data))
            filled = fill_plane_waves(values, self.radii, waves=self.waves or 1, scan=scan, **steps)
        elif self.method == "fourier":
            filled = fill_fourier(values, self.noise or NOISE, **steps)
        elif self.method == "pef":
            filled = fill_two_stage(values, self.filter, **steps)
        else:
            filled = _fill_smoothly(values, self.iterations)
        return np.where(np.isnan(data), filled * scale, data)


def _fill_briefly(values: Array, radii: int | Sequence[int], iterations: int | None) -> Array:
    lines = fill_across(values)
    slopes = [
        local_slopes(lines, radii, axis=axis, steps=3, iterations=6)
        for axis in range(values.ndim - 1)
    ]
    return fill_along_slopes(values, slopes, iterations=12 if iterations is None else iterations)


def _fill_smoothly(values: Array, iterations: int | None) -> Array:
    """The least curvature, starting from straight lines across the gaps."""
    lines = np.array([fill_linear(values, axis=axis) for axis in range(values.ndim)])
    count = np.sum(~np.isnan(lines), axis=0)
    start = np.where(count, np.nansum(lines, axis=0) / np.maximum(count, 1), np.nanmean(values))
    if iterations is None:  # they grow as the square of the widest hole's radius
        radius = ndimage.distance_transform_cdt(np.isnan(values)).max()
        iterations = int(min(20 + 10 * radius**2, 5000))
    return fill_missing(values, laplacian(values.shape), iterations=iterations, start=start).model
