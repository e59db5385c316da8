"""Deconvolution by prediction-error filters that change with time and place."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Count, Gappy, Whole, checked, need_shape
from helicoid.arrays import Array, ShapeLike, as_floating
from helicoid.helix.banks import (
    BankConvolution,
    BankFilterConvolution,
    FilterBank,
    block_regions,
)
from helicoid.helix.convolving import HelixConvolution
from helicoid.helix.filter import HelixFilter, unit_taps
from helicoid.kernels.local_fits import fit_filters
from helicoid.methods.basic.missing import split_known
from helicoid.methods.prediction.estimation import count_equations, prediction_error_filter
from helicoid.operators.base import Identity
from helicoid.operators.elementary import Pad
from helicoid.operators.patches import Patches, Patching, patchwise
from helicoid.operators.smoothing import RunningTriangle
from helicoid.solvers.directions import conjugate_directions


@checked
def steep_dip_offsets(shape: Sequence[int], slope: float, gap: int = 0) -> Array:
    """The taps of a filter that can predict only slow waves.

    They are zero lag, and the taps earlier in time that lie in a cone about the time axis.

    Parameters
    ----------
    shape : sequence of int
        The box that holds the taps. Time is last, and the box is centred on the other axes.
    slope : float
        A tap lies at least so many samples back for each trace away.
    gap : int, optional
        A tap lies more than so many samples back.

    Returns
    -------
    ndarray
        A row of offsets for each tap.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.2.1.

    Examples
    --------
    >>> from helicoid.methods import steep_dip_offsets
    >>> steep_dip_offsets((3, 3), 2.0).tolist()
    [[-1, 2], [0, 0], [0, 1], [0, 2], [1, 2]]
    """
    if slope <= 0:
        raise ValueError(f"the slope is a positive number of samples per trace, not {slope}")
    box = np.argwhere(np.ones(shape, bool)) - [*(size // 2 for size in shape[:-1]), 0]
    delay, distance = box[:, -1], np.sqrt(np.sum(box[:, :-1] ** 2, axis=1))
    return np.asarray(box[((delay > gap) & (delay >= slope * distance)) | ~box.any(axis=1)])


@checked
def local_filters(
    data: Gappy, offsets: Whole, patches: Patches, *, iterations: Count | None = None
) -> list[HelixFilter]:
    """A prediction-error filter for each patch.

    A patch with no more equations than taps takes the filter of the one before, or a plain 1.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    offsets : array_like of int
        The taps of the filter, with zero lag among them, as `causal_offsets` gives them.
    patches : Patches
        Where the patches lie.
    iterations : int, optional
        As for `prediction_error_filter`.

    Returns
    -------
    list of HelixFilter
        In the order of the patches.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.1.3.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import local_filters
    >>> from helicoid.operators import Patches
    >>> filters = local_filters(0.5 ** np.arange(12), [0, 1], Patches(12, 8))
    >>> [each.coefficients.round(3).tolist() for each in filters]
    [[1.0, -0.5], [1.0, -0.5]]
    """
    need_shape("the data of these patches", data, patches.shape)
    values, taps = as_floating(data), np.asarray(offsets)
    filters = [HelixFilter(taps, ~taps.reshape(len(taps), -1).any(axis=1))]
    for window in patches:
        if count_equations(~np.isnan(values[window]), taps) > len(taps):
            filters.append(prediction_error_filter(values[window], taps, iterations=iterations))
        else:
            filters.append(filters[-1])
    return filters[1:]


@checked
def patch_filter_bank(
    data: Gappy, offsets: Whole, patches: Patches, *, iterations: Count
) -> FilterBank:
    """`local_filters` for many thousands of small patches, all fitted in one compiled loop.

    The bank acts on the patches as `Patching` cuts them. The data must be real. A patch with no
    more equations than taps keeps a plain 1.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    offsets : array_like of int
        The taps of the filter, with zero lag among them, as `causal_offsets` gives them.
    patches : Patches
        Where the patches lie.
    iterations : int
        The most iterations to run.

    Returns
    -------
    FilterBank
        With one region for each patch.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.1.3.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import patch_filter_bank
    >>> from helicoid.operators import Patches
    >>> patch_filter_bank(0.5 ** np.arange(12), [0, 1], Patches(12, 8), iterations=2).coefficients
    array([[ 1. , -0.5],
           [ 1. , -0.5]])
    """
    need_shape("the data of these patches", data, patches.shape)
    values, known = split_known(data)
    taps, cut = HelixFilter(unit_taps(offsets).offsets_in(values.shape)), Patching(patches)
    free = np.asarray(taps.offsets.any(axis=1))
    if free.all() or not free.any():
        raise ValueError("the filter's offsets must include zero lag, and at least one more")
    if np.iscomplexobj(values) or iterations < 0:
        raise ValueError("a bank of patch filters needs real data, and 0 or more iterations")
    valid = taps.valid_outputs(cut @ known.astype(np.float32) > 0).reshape(len(patches), -1)
    valid[valid.sum(axis=1) <= free.size] = False
    found = np.zeros((len(patches), free.sum()), values.dtype)
    rows, lags = (cut @ values).reshape(valid.shape), taps.lags(patches.patch_shape)[free]
    fit_filters(rows, valid, lags, iterations, found)
    numbers = np.arange(len(patches)).reshape(-1, *[1] * values.ndim)
    coefficients = np.insert(found, int(free.argmin()), 1, axis=1)
    return FilterBank(taps.offsets, coefficients, np.broadcast_to(numbers, cut.data_shape))


def _framed(data: ArrayLike, offsets: ArrayLike) -> tuple[Array, list[tuple[int, int]]]:
    """The data in a frame of NaN that gives the filter room, and the widths of the frame."""
    values = as_floating(data)
    margins = [(after, before) for before, after in unit_taps(offsets).overhang(values.shape)]
    return np.pad(values, margins, constant_values=np.nan), margins


@checked
def deconvolve_in_patches(
    data: Gappy, offsets: Whole, patch_shape: ShapeLike, *, iterations: Count | None = None
) -> Array:
    """Deconvolve with a prediction-error filter for each patch.

    Patches overlap by half, and are blended with triangular weights. Samples that are NaN or beyond
    the edges count as zeros in filtering, but not in estimation.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    offsets : array_like of int
        The taps of the filter, with zero lag among them, as `causal_offsets` gives them.
    patch_shape : int or tuple of int
        The shape of a patch.
    iterations : int, optional
        As for `prediction_error_filter`.

    Returns
    -------
    ndarray
        The prediction error, with NaN where the data have it.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.1.3.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import deconvolve_in_patches
    >>> abs(deconvolve_in_patches(0.5 ** np.arange(8), [0, 1], 6)).round(3)
    array([1., 0., 0., 0., 0., 0., 0., 0.])
    """
    values, known = split_known(data)
    wall, margins = _framed(data, offsets)
    pad = Pad(values.shape, margins)
    patches = Patches(pad.data_shape, patch_shape, margins=margins)
    filters = local_filters(wall, offsets, patches, iterations=iterations)
    local = patchwise([HelixConvolution(each, patches.patch_shape) for each in filters], patches)
    return np.where(known, pad.H @ local @ pad @ values, np.nan)


@checked
def varying_prediction_error_filter(
    data: Gappy,
    offsets: Whole,
    radii: Sequence[int],
    *,
    block: ShapeLike | None = None,
    iterations: Count = 10,
    epsilon: float = 0.0,
) -> FilterBank:
    """A prediction-error filter for every `block` of samples, or every sample, all fitted at once.

    There are more unknowns than data, so the coefficients are preconditioned by triangle smoothing
    over `radii` blocks; few `iterations`, or an `epsilon`, keep them smooth.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    offsets : array_like of int
        The taps of the filter, with zero lag among them, as `causal_offsets` gives them.
    radii : sequence of int
        Those of the smoothing along each axis, in blocks.
    block : int or tuple of int, optional
        The shape of a block that shares one filter. By default it is one sample.
    iterations : int, optional
        The most iterations to run.
    epsilon : float, optional
        The weight of smoothness against fit.

    Returns
    -------
    FilterBank
        With one region for each block.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.5.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import varying_prediction_error_filter
    >>> bank = varying_prediction_error_filter(0.5 ** np.arange(8), [0, 1], [2], block=4)
    >>> bank.coefficients.round(3)
    array([[ 1. , -0.5],
           [ 1. , -0.5]])
    """
    values, known = split_known(data)
    taps = unit_taps(offsets)
    regions, counts = block_regions(values.shape, block or [1] * values.ndim)
    lead = np.tile(~taps.offsets.any(axis=1), (regions.max() + 1, 1))
    if not lead.any():
        raise ValueError("the filter's offsets must include zero lag")
    if len(radii) != values.ndim:
        raise ValueError(f"data of shape {values.shape} need one radius for each axis")
    grid = (*counts, len(taps.offsets))
    solution = conjugate_directions(
        BankFilterConvolution(values, FilterBank(taps.offsets, lead, regions)),
        np.zeros_like(values),
        iterations=iterations,
        weights=taps.valid_outputs(known),
        preconditioner=Identity(grid, lead.shape) @ RunningTriangle(grid, [*radii, 1]),
        epsilon=epsilon,
        start=lead,
        known=lead,
    )
    return FilterBank(taps.offsets, solution.model, regions)


def deconvolve_smoothly(
    data: ArrayLike, offsets: ArrayLike, radii: Sequence[int], *, iterations: int = 10
) -> Array:
    """The prediction error under `varying_prediction_error_filter`, with zeros beyond the edges."""
    values, known = split_known(data)
    wall, margins = _framed(data, offsets)
    pad = Pad(values.shape, margins)
    filter = varying_prediction_error_filter(wall, offsets, radii, iterations=iterations)
    return np.where(known, pad.H @ BankConvolution(filter) @ pad @ values, np.nan)
