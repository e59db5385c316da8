"""The 240-byte trace headers of SEG-Y and SU. Fields go by their first byte, counted from 1."""

import numpy as np
import segyio

from helicoid.arrays import Array

SIZE = 240
SEQUENCE, RECORD, CHANNEL, ENSEMBLE, KIND, OFFSET = 1, 9, 13, 21, 29, 37
SCALAR, DELAY, COUNT, INTERVAL, INLINE, CROSSLINE = 71, 109, 115, 117, 189, 193
COORDINATES = (73, 77, 81, 85, 181, 185)  # of the source, the receiver and the midpoint
LIVE, DEAD = 1, 2
_STARTS = sorted(int(field) for field in segyio.TraceField.enums())
WIDTHS = dict(zip(_STARTS, np.diff([*_STARTS, SIZE + 1]).tolist(), strict=True))
# The order of the bytes that turns a header from one byte order to the other.
SWAPPED = np.concatenate([np.arange(at - 1, at - 1 + size)[::-1] for at, size in WIDTHS.items()])


def column(headers: Array, byte: int) -> Array:
    """A view of one field in rows of big-endian header bytes."""
    width = WIDTHS.get(byte, 4)
    kind = f">{'u' if byte in (COUNT, INTERVAL) else 'i'}{width}"
    return headers[:, byte - 1 : byte - 1 + width].view(kind)[:, 0]


def coordinate_unit(scalar: Array) -> Array:
    """What the stored coordinates must be multiplied by; a negative scalar divides."""
    size = np.maximum(np.abs(scalar.astype(np.float64)), 1)
    return np.where(scalar < 0, 1 / size, size)
