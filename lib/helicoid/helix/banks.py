"""Helix filters that change from place to place, and are constant within regions."""

import math

import numpy as np

from helicoid.arguments import Finite, Samples, Whole, checked, need_axes
from helicoid.arrays import Array, Shape, ShapeLike, as_floating, as_shape
from helicoid.helix.filter import HelixFilter
from helicoid.kernels import banks
from helicoid.operators.base import Operator


class FilterBank:
    """A filter that changes from place to place, and is constant within each region.

    ::

        y[i] = Σ coefficients[regions[i], k] x[i - offsets[k]]

    Parameters
    ----------
    offsets : array_like of int
        A row for each tap and a column for each axis, in samples.
    coefficients : array_like
        A row for each region, and a column for each tap.
    regions : array_like of int
        The number of the filter for each output, in the shape of the grid.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.5.

    Examples
    --------
    >>> from helicoid.helix import FilterBank
    >>> FilterBank([0, 1], [[1, -1], [1, 1]], [0, 0, 1, 1]).lags
    array([0, 1])
    """

    @checked
    def __init__(self, offsets: Whole, coefficients: Finite, regions: Whole) -> None:
        need_axes(offsets=(offsets, "tap ..."), regions=(regions, "sample ..."))
        count = len(np.asarray(offsets))
        taps, bank = HelixFilter(offsets, np.arange(count)), as_floating(coefficients)
        self.regions: Array = np.array(regions, np.int64, order="C")
        self.offsets, self.lags = taps.offsets, taps.lags(self.regions.shape)
        self.coefficients: Array = bank
        self._check()
        self.coefficients = bank[:, taps.coefficients.astype(np.int64)]

    def _check(self) -> None:
        """Operators ask again, because a caller may have replaced an attribute."""
        bank, count = self.coefficients, len(self.lags)
        if bank.ndim != 2 or bank.shape[1] != count:
            raise ValueError(
                f"for {count} offsets each region needs a row of {count} coefficients, "
                f"not {bank.shape}"
            )
        if self.regions.min() < 0 or self.regions.max() >= len(bank):
            raise ValueError(
                f"with {len(bank)} rows of coefficients, regions run from 0 to {len(bank) - 1}"
            )


@checked
def block_regions(shape: ShapeLike, block: ShapeLike) -> tuple[Array, Shape]:
    """Number the blocks that tile a grid, in C order.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the grid. Its last axis is the fastest along the helix.
    block : int or tuple of int
        The shape of a block.

    Returns
    -------
    regions : ndarray
        The number of the block at each sample.
    counts : tuple of int
        The number of blocks along each axis.

    Examples
    --------
    >>> from helicoid.helix import block_regions
    >>> block_regions(5, 2)
    (array([0, 0, 1, 1, 2]), (3,))
    """
    shape, block = as_shape(shape), as_shape(block)
    if len(block) != len(shape):
        raise ValueError(f"blocks of data of shape {shape} need one size for each axis")
    counts = tuple(math.ceil(n / size) for n, size in zip(shape, block, strict=True))
    places = [index // size for index, size in zip(np.indices(shape), block, strict=True)]
    return np.asarray(np.ravel_multi_index(places, counts)), counts


class BankConvolution(Operator):
    """Convolution on the helix, with each output made by the filter of its own region.

    Parameters
    ----------
    filter : FilterBank
        The filters and their regions.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.5.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import BankConvolution, FilterBank
    >>> bank = FilterBank([0, 1], [[1, -1], [1, 1]], [0, 0, 1, 1])
    >>> BankConvolution(bank) @ np.ones(4)
    array([1., 0., 2., 2.])
    """

    @checked
    def __init__(self, filter: FilterBank) -> None:
        filter._check()
        shape, bank = filter.regions.shape, filter.coefficients.copy()
        super().__init__(shape, shape, is_complex=np.iscomplexobj(bank))
        self._lags, self._rows, self._banks = (
            filter.lags.copy(),
            filter.regions.flatten(),
            (bank, bank.conj()),
        )

    def _filters(self, out: Array, conjugate: bool = False) -> tuple[Array, Array, Array]:
        return self._lags, self.cast(self._banks[conjugate], out.dtype, conjugate), self._rows

    def forward(self, model: Array, out: Array) -> None:
        banks.convolve(model.reshape(-1), *self._filters(out), out.reshape(-1))

    def adjoint(self, data: Array, out: Array) -> None:
        banks.spread(data.reshape(-1), *self._filters(out, True), out.reshape(-1))


class BankDivision(BankConvolution):
    """The inverse of `BankConvolution`, for causal filters that start with 1.

    Filters that are each minimum phase can still be unstable together, if they change quickly.

    Parameters
    ----------
    filter : FilterBank
        The filters and their regions.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.5.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import BankDivision, FilterBank
    >>> bank = FilterBank([0, 1], [[1, -1], [1, 1]], [0, 0, 1, 1])
    >>> BankDivision(bank) @ np.array([1.0, 0.0, 2.0, 2.0])
    array([1., 1., 1., 1.])
    """

    @checked
    def __init__(self, filter: FilterBank) -> None:
        super().__init__(filter)
        causal = not filter.offsets[0].any() and (filter.lags[1:] > 0).all()
        if not causal or (filter.coefficients[:, 0] != 1).any():
            raise ValueError("division needs causal filters, each with 1 at zero lag")

    def forward(self, model: Array, out: Array) -> None:
        out[...] = model
        banks.divide(*self._filters(out), out.reshape(-1))

    def adjoint(self, data: Array, out: Array) -> None:
        out[...] = data
        banks.divide_backward(*self._filters(out, True), out.reshape(-1))


class BankFilterConvolution(Operator):
    """`BankConvolution` as a function of the coefficients, for a fixed signal.

    Parameters
    ----------
    signal : array_like
        The array that is filtered, in the shape of the regions.
    like : FilterBank
        Gives the offsets and the regions. The model has the shape of its coefficients.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.5.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import BankFilterConvolution, FilterBank
    >>> bank = FilterBank([0, 1], [[1, -1], [1, 1]], [0, 0, 1, 1])
    >>> BankFilterConvolution(np.ones(4), bank) @ bank.coefficients
    array([1., 0., 2., 2.])
    """

    @checked
    def __init__(self, signal: Samples, like: FilterBank) -> None:
        like._check()
        values = as_floating(signal).copy()
        if values.shape != like.regions.shape:
            raise ValueError(
                f"the signal needs the regions' shape {like.regions.shape}, not {values.shape}"
            )
        super().__init__(like.coefficients.shape, values.shape, is_complex=np.iscomplexobj(values))
        self._signal, self._conjugate = values.ravel(), values.conj().ravel()
        self._lags, self._rows = like.lags.copy(), like.regions.flatten()

    def forward(self, model: Array, out: Array) -> None:
        signal = self.cast(self._signal, out.dtype)
        banks.convolve(signal, self._lags, model, self._rows, out.reshape(-1))

    def adjoint(self, data: Array, out: Array) -> None:
        signal = self.cast(self._conjugate, out.dtype, 1)
        banks.correlate(signal, self._lags, data.reshape(-1), self._rows, out)
