"""The kinds of sample in SEG-Y, by their code in the binary header, to and from rows of bytes."""

import numpy as np

from helicoid.arrays import Array

IBM, IEEE = 1, 5
TYPES = {IBM: "u4", 2: "i4", 3: "i2", IEEE: "f4", 6: "f8", 7: "i3", 8: "i1", 9: "i8"}
TYPES |= {10: "u4", 11: "u2", 12: "u8", 15: "u3", 16: "u1"}
# An IBM float is a 24-bit integer times the entry for its first byte: a sign, and a power of 16.
_IBM_SCALES = np.ldexp(np.repeat([1.0, -1.0], 128), 4 * (np.arange(256) % 128) - 280)


def sample_bytes(code: int) -> int:
    """The size of one sample."""
    return int(TYPES[code][1])


def sample_name(code: int) -> str:
    """As in "2-byte integers"."""
    kinds = {"f": "IEEE floats", "i": "integers", "u": "unsigned integers"}
    return f"{sample_bytes(code)}-byte {'IBM floats' if code == IBM else kinds[TYPES[code][0]]}"


def value_type(code: int) -> np.dtype:
    """The least type of float that holds every such sample."""
    if code == IBM or sample_bytes(code) == 3:
        return np.dtype(np.float32)
    return np.result_type(TYPES[code], np.float32)


def decode(rows: Array, code: int, order: str) -> Array:
    """The values in rows of bytes, whose `order` is "<" or ">"."""
    if sample_bytes(code) == 3:
        digits = rows.reshape(len(rows), rows.shape[1] // 3, 3).astype(np.int32)[
            ..., :: 1 if order == ">" else -1
        ]
        words = digits[..., 0] << 16 | digits[..., 1] << 8 | digits[..., 2]
        return np.asarray(words << 8 >> 8 if TYPES[code] == "i3" else words, np.float32)
    words = rows.view(order + TYPES[code])
    if code != IBM:
        return words.astype(value_type(code))
    words = words.astype(np.uint32)
    with np.errstate(over="ignore"):  # past the range of float32 it is infinite, and refused later
        return np.asarray(_IBM_SCALES.take(words >> 24) * (words & 0xFFFFFF), np.float32)


def encode(values: Array, code: int, order: str) -> Array:
    """Rows of bytes. Integers are rounded and clipped, and IBM floats cut toward zero."""
    kind, size = TYPES[code][0], sample_bytes(code)
    if code == IBM:
        fraction, exponent = np.frexp(np.abs(values.astype(np.float32)))
        power = -(-exponent // 4)
        words = np.ldexp(fraction, 24 + exponent - 4 * power).astype(np.uint32)
        first = (power + 64 + 128 * (values < 0)).astype(np.uint32)
        values = np.where(words > 0, first << 24 | words, 0)
    elif kind != "f":
        low = -(2.0 ** (8 * size - 1)) if kind == "i" else 0.0
        high = np.floor(np.nextafter(low + 2.0 ** (8 * size), 0))
        values = np.rint(values.astype(np.float64)).clip(low, high)
    if size == 3:
        digits = values.astype(order + "i4")[..., None].view(np.uint8)
        return (digits[..., 1:] if order == ">" else digits[..., :3]).reshape(len(values), -1)
    return np.ascontiguousarray(values, order + TYPES[code]).view(np.uint8)
