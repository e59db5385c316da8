"""Numbers behind this chapter's claims, from dense algebra and NumPy alone where they can be."""

import numpy as np
from matplotlib.path import Path
from scipy import interpolate, linalg, signal

from helicoid.helix import HelixFilter, wilson_burg
from helicoid.io import Field
from helicoid.programs import script

# Table 1.1 of the thesis: the factor after 1, 2, 3 and 4 iterations.
PRINTED_ITERATES = [
    [36.523964, 23.737839, 6.625787, 0.657103],
    [26.243151, 25.726116, 8.471050, 0.914951],
    [24.162354, 25.991493, 8.962727, 0.990802],
    [24.001223, 25.999662, 9.000164, 0.999200],
]


def misfit(truth: np.ndarray, estimate: np.ndarray) -> float:
    return np.linalg.norm(estimate - truth) / np.linalg.norm(truth)


def sampling_error(curve: Field, points: Field) -> float:
    """The largest difference between the points and NumPy's linear interpolation of the curve."""
    x, values = points.values.T
    return np.abs(np.interp(x, curve.coordinates(0), curve.values) - values).max()


def dense_inverse_interpolation(points: Field, estimate: Field, *, epsilon: float) -> float:
    """The estimate's misfit to the direct solution of L m ≈ d, ε (1, -1) * m ≈ 0."""
    nodes, (x, values) = estimate.coordinates(0), points.values.T
    sampling = np.column_stack([np.interp(x, nodes, unit) for unit in np.eye(nodes.size)])
    roughener = epsilon * linalg.convolution_matrix([1, -1], nodes.size)
    goals = np.vstack([sampling, roughener]), np.r_[values, np.zeros(len(roughener))]
    return misfit(np.linalg.lstsq(*goals)[0], estimate.values)


def dense_fill(given: Field, filter: Field, filled: Field) -> float:
    """The fill's misfit to the direct solution, for convolution cut off at the signal's end."""
    free, best = np.isnan(given.values), np.nan_to_num(given.values).astype(np.float64)
    roughener = linalg.convolution_matrix(filter.values, free.size)[: free.size]
    best[free] = np.linalg.lstsq(roughener[:, free], -roughener @ best)[0]
    return misfit(best, filled.values)


def table_error() -> float:
    """The largest difference between our Wilson-Burg iterates and the printed ones."""
    spectrum = HelixFilter.from_array([24, 242, 867, 1334, 867, 242, 24], [3])
    iterates = [wilson_burg(spectrum, iterations=n).coefficients for n in (1, 2, 3, 4)]
    return np.abs(np.subtract(iterates, PRINTED_ITERATES)).max()


def autocorrelation_misfit(autocorrelation: Field, factor: Field) -> float:
    """How far the factor's autocorrelation, by SciPy, is from the one it was made from."""
    both = [autocorrelation.values, signal.correlate2d(factor.values, factor.values)]
    half = np.maximum(*(each.shape for each in both)) // 2
    return misfit(*(np.pad(each, (half - np.array(each.shape) // 2)[:, None]) for each in both))


def windings(factor: Field, *, circumference: int) -> float:
    """How often the spectrum on a helix circles the origin: the number of roots inside |Z| = 1."""
    strip = np.pad(factor.values, ((0, 0), (0, circumference - factor.shape[1]))).ravel()
    spectrum = np.fft.fft(np.trim_zeros(strip), 1 << 20)
    return abs(round(np.angle(spectrum / np.roll(spectrum, 1)).sum() / (2 * np.pi)))


def thin_plate_correlation(given: Field, withheld: Field) -> float:
    """The correlation that SciPy's thin-plate spline reaches at the withheld points."""
    spline = interpolate.RBFInterpolator(given.values[:, :2], given.values[:, 2])
    return np.corrcoef(spline(withheld.values[:, :2]), withheld.values[:, 2])[0, 1]


def share_inside(points: Field, border: Field) -> float:
    """The share of the points that lie inside a closed line."""
    return Path(border.values).contains_points(points.values[:, :2]).mean()


def misfit_inside(first: Field, second: Field, border: Field) -> float:
    """The misfit of one map to another, inside a closed line."""
    x, y = np.meshgrid(first.coordinates(1), first.coordinates(0))
    inside = Path(border.values).contains_points(np.column_stack([x.ravel(), y.ravel()]))
    return misfit(first.values.ravel()[inside], second.values.ravel()[inside])


def gap_roughness(given: Field, filled: Field) -> float:
    """The RMS step between neighbours in the gaps, over that in the data. Of iterates, the last."""
    last = filled.values.reshape(-1, *given.shape)[-1]
    gaps = np.where(np.isnan(given.values), last, np.nan)
    in_gaps, in_data = (np.nanmean(np.diff(each) ** 2) for each in (gaps, given.values))
    return np.sqrt(in_gaps / in_data)


if __name__ == "__main__":
    script(
        sampling_error,
        dense_inverse_interpolation,
        dense_fill,
        table_error,
        autocorrelation_misfit,
        windings,
        thin_plate_correlation,
        share_inside,
        misfit_inside,
        gap_roughness,
    )
