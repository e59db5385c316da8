"""Operators made of blocks."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import checked
from helicoid.arrays import Array, Shape
from helicoid.operators.base import Operator, shaped
from helicoid.operators.vectors import combine


class Block(Operator):
    """A matrix whose entries are operators.

    `Block([[F], [A]])` stacks two fitting goals, and `Block([[F, G]])` has two sets of unknowns.
    Several parts lie end to end in one flat array, and a single part keeps its shape. `split_model`
    and `split_data` view the parts; `join` puts parts together.

    Parameters
    ----------
    rows : list of list of Operator
        The blocks, row by row. None is a block of zeros.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.15.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Block, Identity
    >>> Block([[Identity(2)], [3 * Identity(2)]]) @ np.array([1.0, 2.0])
    array([1., 2., 3., 6.])
    """

    @checked
    def __init__(self, rows: Sequence[Sequence[Operator | None]]) -> None:
        if not rows or len({len(row) for row in rows}) != 1:
            raise ValueError("a block operator needs rows of equal length")
        self.rows = rows = _with_shapes(rows)
        columns = list(zip(*rows, strict=True))
        self._adjoint_rows = [[part and part.H for part in column] for column in columns]
        self._data_parts = [_shared_output(row) for row in self.rows]
        self._model_parts = [_shared_output(row) for row in self._adjoint_rows]
        is_complex = any(part.is_complex for row in rows for part in row if part)
        super().__init__(_whole(self._model_parts), _whole(self._data_parts), is_complex=is_complex)

    def split_model(self, model: Array) -> list[Array]:
        """Views of the part that belongs to each column.

        Parameters
        ----------
        model : ndarray
            An array of `model_shape`.

        Returns
        -------
        list of ndarray
            One view for each column, in its own shape.
        """
        return _split(model, self._model_parts)

    def split_data(self, data: Array) -> list[Array]:
        """Views of the part that belongs to each row.

        Parameters
        ----------
        data : ndarray
            An array of `data_shape`.

        Returns
        -------
        list of ndarray
            One view for each row, in its own shape.
        """
        return _split(data, self._data_parts)

    @staticmethod
    def join(parts: Sequence[ArrayLike]) -> Array:
        """Lay parts end to end.

        Parameters
        ----------
        parts : sequence of array_like
            Arrays of any shapes.

        Returns
        -------
        ndarray
            One flat array.
        """
        return np.concatenate([np.ravel(part) for part in parts])

    def forward(self, model: Array, out: Array) -> None:
        self._apply(self.rows, self.split_model(model), self.split_data(out))

    def adjoint(self, data: Array, out: Array) -> None:
        self._apply(self._adjoint_rows, self.split_data(data), self.split_model(out))

    def _apply(
        self, rows: list[list[Operator | None]], inputs: list[Array], outputs: list[Array]
    ) -> None:
        for row, out in zip(rows, outputs, strict=True):
            terms = [(part, given) for part, given in zip(row, inputs, strict=True) if part]
            terms[0][0].forward(terms[0][1], out)
            for part, given in terms[1:]:
                term = self.scratch(out.shape, out)
                part.forward(given, term)
                combine(1.0, term, 1.0, out)


def _with_shapes(rows: Sequence[Sequence[Operator | None]]) -> list[list[Operator | None]]:
    """Give each matrix the shapes of the operators in its row and its column."""
    models: dict[int, Shape] = {}
    data: dict[int, Shape] = {}
    for i, row in enumerate(rows):
        for j, part in enumerate(row):
            if part and not part.is_shapeless:
                models[j], data[i] = part.model_shape, part.data_shape
    return [
        [part and shaped(part, models.get(j), data.get(i)) for j, part in enumerate(row)]
        for i, row in enumerate(rows)
    ]


def _shared_output(row: Sequence[Operator | None]) -> Shape:
    shapes = {part.data_shape for part in row if part}
    if len(shapes) != 1:
        raise ValueError(f"blocks in one row or column need one shape, not {sorted(shapes)}")
    return shapes.pop()


def _whole(parts: list[Shape]) -> Shape:
    return parts[0] if len(parts) == 1 else (sum(map(math.prod, parts)),)


def _split(whole: Array, shapes: list[Shape]) -> list[Array]:
    if whole.size != sum(map(math.prod, shapes)):
        raise ValueError(f"an array of shape {whole.shape} does not split into {shapes}")
    flat, parts, start = whole.reshape(-1), [], 0
    for shape in shapes:
        stop = start + math.prod(shape)
        parts.append(flat[start:stop].reshape(shape))
        start = stop
    return parts
