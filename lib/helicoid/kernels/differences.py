"""Second differences on a real map, in one pass."""

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel


@inlined
def _bend(before: float, here: float, after: float) -> float:
    return (here - before) - (after - here)


@kernel
def negative_laplacian(source: Array, out: Array) -> None:
    """-∇² with no flow across the edges, rounded as the gradient and its adjoint would round it."""
    rows, last = source.shape[0], source.shape[1] - 1
    for i in range(rows):
        above, row, below = source[max(i - 1, 0)], source[i], source[min(i + 1, rows - 1)]
        result = out[i]
        for j in range(last - 1):
            along = _bend(row[j], row[j + 1], row[j + 2])
            result[j + 1] = along + _bend(above[j + 1], row[j + 1], below[j + 1])
        for j in (0, last):
            along = _bend(row[max(j - 1, 0)], row[j], row[min(j + 1, last)])
            result[j] = along + _bend(above[j], row[j], below[j])
