"""The offset-continuation filter on arrays viewed as [a, offset, b, midpoints and what follows].

Neighbouring midpoints are `stride` apart. Each row of `taps` holds, for one pair of offsets, the
side and the centre coefficient on the nearer offset and then those on the farther one.
"""

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel


@inlined
def _add_three_points(
    source: Array, stride: int, side: complex, centre: complex, out: Array
) -> None:
    middle, right = source[stride:], source[2 * stride :]
    for i in range(out.size):
        out[i] += side * (source[i] + right[i]) + centre * middle[i]


@kernel
def compare_offsets(model: Array, taps: Array, stride: int, out: Array) -> None:
    """Filter each pair of neighbouring offsets, at the midpoints that have two neighbours."""
    for a in range(out.shape[0]):
        for h in range(out.shape[1]):
            for b in range(out.shape[2]):
                row = out[a, h, b]
                row[:] = 0
                _add_three_points(model[a, h, b], stride, taps[h, 0], taps[h, 1], row)
                _add_three_points(model[a, h + 1, b], stride, taps[h, 2], taps[h, 3], row)


@kernel
def spread_offsets(data: Array, taps: Array, stride: int, padded: Array, out: Array) -> None:
    """The transpose of `compare_offsets`. `padded` is a row of data between 2 strides of zeros."""
    out.reshape(-1).fill(0)
    inner = padded[2 * stride :]
    for a in range(data.shape[0]):
        for h in range(data.shape[1]):
            for b in range(data.shape[2]):
                for i in range(data.shape[3]):
                    inner[i] = data[a, h, b, i]
                _add_three_points(padded, stride, taps[h, 0], taps[h, 1], out[a, h, b])
                _add_three_points(padded, stride, taps[h, 2], taps[h, 3], out[a, h + 1, b])
