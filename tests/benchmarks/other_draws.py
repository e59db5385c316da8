"""How accurate `fill` is on other gaps and other data than the five cases. Run this file to see.

Madagascar's scores are known for one draw of the gaps only. On other draws, Liu and Fomel's method
is run plainly in its place: one filter with a set of coefficients at every sample, with the sizes
that Madagascar was given, in whichever direction turns out better.
"""

import numpy as np
from timing import MIRROR
from trace_cases import CASES, snr, withheld

from helicoid.helix import causal_offsets
from helicoid.io import read
from helicoid.methods import fill, fill_missing
from helicoid.operators import Operator, TriangleSmoothing
from helicoid.solvers import shaped_least_squares

SEEDS = range(9, 29)  # the defaults were tuned on draws 1 to 8
OTHER_DATA = {
    "stacked section": ("masha_field_800_1000.bin", {"shape": (1000, 800)}, np.s_[600:800]),
    "marine shots, 3-D": ("fieldsr0.rsf", {}, np.s_[:]),
    "land shot": ("field.rsf", {}, np.s_[:]),
}


def delayed(values, lag):
    padded = np.pad(values, [(max(n, 0), max(-n, 0)) for n in lag])
    ends = zip(lag, values.shape, strict=True)
    return padded[tuple(slice(max(-n, 0), max(-n, 0) + size) for n, size in ends)]


class Regression(Operator):
    """From coefficients [tap, ...] to the prediction."""

    def __init__(self, basis):
        super().__init__(basis.shape, basis.shape[1:])
        self.basis = basis

    def forward(self, model, out):
        np.sum(model * self.basis, axis=0, out=out)

    def adjoint(self, data, out):
        np.multiply(self.basis, data, out=out)


class PredictionError(Operator):
    def __init__(self, coefficients, lags):
        super().__init__(coefficients.shape[1:], coefficients.shape[1:])
        self.taps = list(zip(coefficients, lags, strict=True))

    def forward(self, model, out):
        out[:] = model - sum(tap * delayed(model, lag) for tap, lag in self.taps)

    def adjoint(self, data, out):
        out[:] = data - sum(delayed(tap * data, -lag) for tap, lag in self.taps)


def plain_adaptive_fill(gappy, lags, radii):
    basis = np.stack([delayed(gappy, lag) for lag in lags])
    whole = ~np.isnan(basis.sum(axis=0) + gappy)
    basis, smooth = np.where(whole, basis, 0), TriangleSmoothing(basis.shape, [1, *radii])
    coefficients = shaped_least_squares(
        Regression(basis),
        np.where(whole, gappy, 0),
        smooth @ smooth,
        iterations=50,
        scale=float(np.sqrt(np.mean(basis**2))),
    )
    return fill_missing(gappy, PredictionError(coefficients, lags), iterations=100).model


def plain_score(case, full, gappy):
    shape, radii = CASES[case][2:]
    lags = causal_offsets(shape, [*[0] * (len(shape) - 1), shape[-1] // 2])[1:]
    return max(snr(full, gappy, plain_adaptive_fill(gappy, way * lags, radii)) for way in (1, -1))


def from_all_neighbours(full):
    """Every trace as restored when only one in seven is missing. Wider gaps do worse than this."""
    turn = (np.arange(full[..., 0].size) % 7).reshape(*full.shape[:-1], 1)
    fills = [fill(np.where(turn == each, np.nan, full)).values for each in range(7)]
    return np.choose(turn, fills)


def spread(scores):
    return f"{np.mean(scores):.1f} ({min(scores):.1f} to {max(scores):.1f})"


def draws(case):
    recorded, first = CASES[case][1][0], withheld(case)
    easy, scores = from_all_neighbours(first[0]), []
    for seed in SEEDS:
        full, gappy = withheld(case, seed)
        ours = snr(full, gappy, fill(gappy).values)
        scores.append([ours, plain_score(case, full, gappy), snr(full, gappy, easy)])
    ours, plain, ceiling = np.transpose(scores)
    cells = [f"{recorded}", f"{plain_score(case, *first):.1f}", spread(ours), spread(ours - plain)]
    return [case, *cells, f"{np.sum(ours >= recorded - 0.3)}", spread(ceiling)]


def other_data(name):
    file, options, part = OTHER_DATA[name]
    full = read(MIRROR / file, **options).values[part]
    gone = np.random.default_rng(1).random((*full.shape[:-1], 1)) < 0.4
    gappy = np.where(gone, np.nan, full)
    results = fill(gappy, method="apef"), fill(gappy)
    scores = (f"{snr(full, gappy, each.values):.1f}" for each in results)
    return [name, *scores, f"{results[1].choice.snr:.1f}"]


def table(heads, rows):
    print(f"\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    heads = ["Madagascar, first draw", "plain method, first draw", "`fill`", "its gain on plain"]
    table(
        ["case", *heads, "draws within 0.3 dB of Madagascar's first", "one trace in seven missing"],
        map(draws, ["gom-40", "marine-40", "cube-50"]),
    )
    table(["data", "`--method apef`", "`fill`", "it expects"], map(other_data, OTHER_DATA))
