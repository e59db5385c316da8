"""Operators that pick, pad or scale samples."""

from collections.abc import Sequence

import numpy as np

from helicoid.arguments import Flags, Samples, checked, need_axes
from helicoid.arrays import Array, ShapeLike, as_floating, as_shape
from helicoid.kernels import products
from helicoid.operators.base import Operator


class Diagonal(Operator):
    """Multiply each sample by its own weight.

    ::

        d[i] = w[i] m[i]

    Parameters
    ----------
    weights : array_like
        w, in the shape of the model. Booleans make a mask, which turns even NaN into zero.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Diagonal
    >>> Diagonal([1.0, 10.0]) @ np.array([2.0, 3.0])
    array([ 2., 30.])
    """

    @checked
    def __init__(self, weights: Samples) -> None:
        values = as_floating(weights)
        super().__init__(values.shape, values.shape, is_complex=np.iscomplexobj(values))
        self.weights, self._is_mask = values.flatten(), np.asarray(weights).dtype == bool
        self._conjugate = self.weights.conj() if self.is_complex else self.weights

    def forward(self, model: Array, out: Array) -> None:
        self._scale(self.cast(self.weights, out.dtype), model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        self._scale(self.cast(self._conjugate, out.dtype, 1), data, out)

    def _scale(self, weights: Array, given: Array, out: Array) -> None:
        loop = products.mask if self._is_mask else products.multiply
        loop(weights, given.reshape(-1), out.reshape(-1))


class Select(Operator):
    """Pick out some samples. The adjoint puts them back among zeros.

    ::

        d = m[mask]

    Parameters
    ----------
    mask : array_like of bool
        True at the samples to keep, in the shape of the model.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 3.1.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Select
    >>> Select([True, False, True]) @ np.array([1.0, 2.0, 3.0])
    array([1., 3.])
    """

    @checked
    def __init__(self, mask: Flags) -> None:
        need_axes(mask=(mask, "sample ..."))
        self.indices = np.flatnonzero(mask)
        if not self.indices.size:
            raise ValueError("the mask selects no samples")
        super().__init__(np.shape(mask), self.indices.shape)

    def forward(self, model: Array, out: Array) -> None:
        model.take(self.indices, out=out, mode="clip")

    def adjoint(self, data: Array, out: Array) -> None:
        out.fill(0)
        out.reshape(-1)[self.indices] = data


class Pad(Operator):
    """Surround the model with zeros. The adjoint cuts them off.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    widths : sequence of (int, int)
        For each axis, the number of zeros before and after.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.4.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Pad
    >>> Pad(2, [(1, 2)]) @ np.array([5.0, 6.0])
    array([0., 5., 6., 0., 0.])
    """

    @checked
    def __init__(self, shape: ShapeLike, widths: Sequence[tuple[int, int]]) -> None:
        shape = as_shape(shape)
        if len(widths) != len(shape) or np.min(widths) < 0:
            raise ValueError(f"padding {shape} needs a pair of widths, 0 or more, for each axis")
        pairs = list(zip(shape, widths, strict=True))
        super().__init__(shape, [before + size + after for size, (before, after) in pairs])
        self.window = tuple(slice(before, before + size) for size, (before, _) in pairs)

    def forward(self, model: Array, out: Array) -> None:
        out.fill(0)
        out[self.window] = model

    def adjoint(self, data: Array, out: Array) -> None:
        out[...] = data[self.window]
