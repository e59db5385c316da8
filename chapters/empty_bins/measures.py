"""Numbers behind this chapter's claims, from direct solvers and SciPy."""

import numpy as np
from scipy import linalg, ndimage, sparse, stats
from scipy.sparse.linalg import spsolve

from helicoid.io import Field
from helicoid.programs import script


def dense_fill(given: Field, filter: Field, filled: Field) -> float:
    """The largest difference from the direct solution, for transient convolution."""
    free, best = np.isnan(given.values), np.nan_to_num(given.values)
    roughener = linalg.convolution_matrix(filter.values, free.size)
    best[free] = np.linalg.lstsq(roughener[:, free], -roughener @ best)[0]
    return np.abs(best - filled.values).max()


def dense_inverse(
    points: Field, filter: Field, models: Field, *, epsilon: float, on: tuple[int, int]
) -> float:
    """On some nodes, the last model's misfit to the solution of L m ≈ d, ε filter * m ≈ 0."""
    nodes, (x, values) = models.coordinates(1), points.values.T
    sampling = np.column_stack([np.interp(x, nodes, unit) for unit in np.eye(nodes.size)])
    rough = epsilon * linalg.convolution_matrix(filter.values.astype(float), nodes.size)
    best = np.linalg.solve(sampling.T @ sampling + rough.T @ rough, sampling.T @ values)
    return np.linalg.norm((models.values[-1] - best)[slice(*on)]) / np.linalg.norm(best[slice(*on)])


def sample_misfit(points: Field, models: Field) -> float:
    """The relative error of the last model at the samples, by NumPy's linear interpolation."""
    x, values = points.values.T
    found = np.interp(x, models.coordinates(1), models.values[-1])
    return np.linalg.norm(found - values) / np.linalg.norm(values)


def binning_error(points: Field, bins: Field) -> float:
    """The largest relative difference from SciPy's means; 1 where only one has an empty bin."""
    edges = [np.arange(size + 1) - 0.5 for size in bins.shape]
    places, values = bins.positions(points.values), points.values[:, -1]
    means = stats.binned_statistic_dd(places, values, bins=edges).statistic
    errors = np.abs(bins.values / means - 1)
    return np.where(np.isnan(errors), np.isnan(means) != np.isnan(bins.values), errors).max()


def excess_energy(given: Field, filled: Field) -> float:
    """The energy of the fill's Laplacian over the least possible, minus 1."""
    steps = [sparse.csr_array(np.diff(np.eye(size), axis=0)) for size in given.shape[::-1]]
    laplacian = sparse.kronsum(*(step.T @ step for step in steps), format="csc")
    free, best = np.isnan(given.values).ravel(), np.nan_to_num(given.values).astype(float).ravel()
    part = laplacian[:, free]
    best[free] = spsolve(part.T @ part, -part.T @ (laplacian @ best))
    return np.sum((laplacian @ filled.values.ravel()) ** 2) / np.sum((laplacian @ best) ** 2) - 1


def off_mean(given: Field, filled: Field) -> float:
    """The most that a filled bin departs from its four neighbours' mean, over the data's spread."""
    departure = ndimage.laplace(filled.values.astype(float)) / 4
    return np.abs(departure[np.isnan(given.values)]).max() / np.nanstd(given.values)


def sharpness(given: Field, filled: Field) -> float:
    """The RMS Laplacian of the fill, at the bins that were given."""
    return np.sqrt(np.mean(ndimage.laplace(filled.values)[~np.isnan(given.values)] ** 2))


def left_empty(given: Field, filled: Field) -> float:
    """How many bins, in gaps that the known ones enclose, are NaN or zero."""
    known = ~np.isnan(given.values)
    inside = ndimage.binary_fill_holes(ndimage.binary_closing(known, iterations=2))
    return np.count_nonzero(np.nan_to_num(filled.values[inside & ~known]) == 0)


if __name__ == "__main__":
    script(
        dense_fill,
        dense_inverse,
        sample_misfit,
        binning_error,
        excess_energy,
        off_mean,
        sharpness,
        left_empty,
    )
