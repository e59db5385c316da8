"""Spraying, and its adjoint, summing."""

import numpy as np

from helicoid.arguments import checked
from helicoid.arrays import Array, ShapeLike
from helicoid.operators.base import Operator


class Spray(Operator):
    """Copy the model along new axes and axes of length 1, as NumPy broadcasts. The adjoint sums.

    `Spray(b, c) @ Spray(b, a).H` sums over some axes and sprays over others.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    data_shape : int or tuple of int
        The shape of the output, to which `shape` must broadcast.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.9.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Spray
    >>> Spray(2, (3, 2)).H @ np.ones((3, 2))
    array([3., 3.])
    """

    @checked
    def __init__(self, shape: ShapeLike, data_shape: ShapeLike) -> None:
        super().__init__(shape, data_shape)
        extra = len(self.data_shape) - len(self.model_shape)
        self._padded = (1,) * extra + self.model_shape
        pairs = list(zip(self._padded, self.data_shape, strict=False))
        if extra < 0 or any(size not in (1, wanted) for size, wanted in pairs):
            raise ValueError(f"cannot spray shape {self.model_shape} into {self.data_shape}")
        self._axes = tuple(axis for axis, size in enumerate(self._padded) if size == 1)

    def forward(self, model: Array, out: Array) -> None:
        out[...] = model

    def adjoint(self, data: Array, out: Array) -> None:
        np.sum(data, self._axes, out=out.reshape(self._padded), keepdims=True)
