"""The 240-byte trace headers of SEG-Y and SU. Fields go by their first byte, counted from 1."""

import numpy as np

from helicoid.arrays import Array

SIZE = 240
SEQUENCE, IN_FILE, RECORD, CHANNEL, SOURCE_POINT, ENSEMBLE = 1, 5, 9, 13, 17, 21
KIND, OFFSET, SCALAR, UNITS, DELAY, COUNT, INTERVAL = 29, 37, 71, 89, 109, 115, 117
INLINE, CROSSLINE, TIME_SCALAR = 189, 193, 215
SOURCE, RECEIVER, MIDPOINT = (73, 77), (81, 85), (181, 185)  # x and y of each
COORDINATES = (*SOURCE, *RECEIVER, *MIDPOINT)
SU_STEP, SU_FIRST = 181, 185  # floats, where SEG-Y has the midpoint
SU_SPACING, SU_ORIGIN, SU_GAIN, SU_TRACES = 189, 193, 197, 205  # d2, f2, ungpow and ntr
HEIGHTS, HEIGHT_SCALAR = tuple(range(41, 69, 4)), 69  # elevations, datums and depths of water
WEIGHT = 169  # an integer sample is worth 2 to the minus this
LIVE, DEAD, DUMMY, SU_DEPTH = 1, 2, 3, 130
# Time breaks, upholes, sweeps, gun signatures, vibrator signals, and tables of velocity.
AUXILIARY = (*range(4, 11), *range(18, 25))
COMPONENTS = range(11, 18)  # the sensors of a multicomponent record
_LONG = {*range(1, 29, 4), *range(37, 69, 4), *range(73, 89, 4), *range(181, 201, 4)}
_LONG |= {205, 219, 225, 233, 237}
WIDTHS = {at: 4 if at in _LONG else 2 for at in range(1, SIZE, 2) if at - 2 not in _LONG}
# The order of the bytes that turns a header from one byte order to the other.
SWAPPED = np.concatenate([np.arange(at - 1, at - 1 + size)[::-1] for at, size in WIDTHS.items()])


def column(headers: Array, byte: int) -> Array:
    """A view of one field in rows of big-endian header bytes."""
    width = WIDTHS.get(byte, 4)
    kind = f">{'u' if byte in (COUNT, INTERVAL) else 'i'}{width}"
    return headers[:, byte - 1 : byte - 1 + width].view(kind)[:, 0]


def floats(headers: Array, byte: int) -> Array:
    """The same for a field that holds floats."""
    return column(headers, byte).view(">f4")


def scaled(values: Array, scalar: Array) -> Array:
    """Stored numbers with their scalar applied; a negative one divides."""
    size = np.maximum(np.abs(scalar.astype(np.float64)), 1)
    return np.where(scalar < 0, values / size, values * size)


def coordinate_unit(scalar: Array) -> Array:
    """What the stored coordinates must be multiplied by."""
    return scaled(np.ones(scalar.shape), scalar)
