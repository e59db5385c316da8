"""Operators that copy, pick or scale samples, and the plain matrix."""

from collections.abc import Sequence

import numpy as np

from helicoid.arguments import Flags, Samples, checked, need_axes
from helicoid.arrays import Array, ShapeLike, as_floating, as_shape
from helicoid.kernels import products
from helicoid.operators.base import Operator


class Identity(Operator):
    """d = m, in another shape of the same size if one is given."""

    @checked
    def __init__(self, shape: ShapeLike, data_shape: ShapeLike | None = None) -> None:
        super().__init__(shape, shape if data_shape is None else data_shape)
        if self.shape[0] != self.shape[1]:
            raise ValueError(f"cannot reshape {self.model_shape} to {self.data_shape}")

    def forward(self, model: Array, out: Array) -> None:
        out[...] = model.reshape(out.shape)

    adjoint = forward  # type: ignore[assignment]


class Diagonal(Operator):
    """d = w m, sample by sample. Booleans as weights make a mask, which stops even NaN."""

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
    """d = m[mask]. The adjoint puts the samples back among zeros."""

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
    """Surround with zeros, by (before, after) samples on each axis. The adjoint cuts them off."""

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


class Matrix(Operator):
    """d = M m, for a dense matrix. It avoids BLAS, whose bits vary with the CPU."""

    @checked
    def __init__(self, matrix: Samples) -> None:
        self.matrix = as_floating(matrix).copy()
        if self.matrix.ndim != 2:
            raise ValueError(f"a matrix has two axes, not shape {self.matrix.shape}")
        rows, columns = self.matrix.shape
        super().__init__(columns, rows, is_complex=np.iscomplexobj(self.matrix))
        self._conjugate = self.matrix.conj() if self.is_complex else self.matrix

    def forward(self, model: Array, out: Array) -> None:
        out.fill(0)
        products.combine_rows(self.cast(self.matrix.T, out.dtype), model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        out.fill(0)
        products.combine_rows(self.cast(self._conjugate, out.dtype, 1), data, out)
