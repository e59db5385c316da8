"""Products of real or complex arrays. NumPy's complex products and BLAS vary with the CPU."""

from helicoid.arrays import Array
from helicoid.kernels.jit import kernel


@kernel
def multiply(x: Array, y: Array, out: Array) -> None:
    """out = x y, sample by sample, on flat arrays."""
    for i in range(out.size):
        out[i] = x[i] * y[i]


@kernel
def mask(flags: Array, y: Array, out: Array) -> None:
    """`multiply` by ones and zeros, where zero times NaN or infinity is zero."""
    for i in range(out.size):
        flag = flags[i]
        product = flag * y[i]
        out[i] = flag if (product != product) & (flag == 0) else product


@kernel
def combine_rows(rows: Array, weights: Array, out: Array) -> None:
    """out += Σ weights[k] rows[k]."""
    for k in range(rows.shape[0]):
        weight = weights[k]
        for i in range(rows.shape[1]):
            out[i] += weight * rows[k, i]
