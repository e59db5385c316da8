"""The kinds of sample in SEG-Y, by their code in the binary header, to and from rows of bytes."""

import numpy as np

from helicoid.arrays import Array

IBM, INT32, IEEE = 1, 2, 5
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


def is_integer(code: int) -> bool:
    """Whether samples are whole numbers."""
    return code != IBM and TYPES[code][0] != "f"


def unnormalized(words: Array) -> float:
    """The share of words that, as IBM floats, have a fraction which starts with a zero digit."""
    fractions = words[words & 0xFFFFFF > 0] & 0xFFFFFF
    return float(np.mean(fractions < 0x100000)) if fractions.size else 0.0


def likely_code(words: Array, claimed: int) -> int:
    """What distinct 4-byte words hold, which claim to be floats. In doubt, the claim stands.

    The first hexadecimal digit of an IBM fraction is never 0, and each digit is rarer than the one
    before, by Benford's law. In an IEEE float those bits start with the exponent's last, so 0 and
    8 are the commonest digits, and half of all are 8 or more.
    """
    words = words[words & 0xFFFFFF > 0]
    if words.size < 32:
        return claimed
    firsts = np.bincount(words >> 24, minlength=256)
    # Small integers would be floats that are not numbers, or next to zero.
    if min(firsts[0], firsts[255]) > 0.2 * words.size and firsts[[0, 255]].sum() > 0.9 * words.size:
        return INT32
    digits = np.bincount(words >> 20 & 15, minlength=16) / words.size
    if claimed == IBM:
        even = digits[8:].sum() > 0.38 and digits[8:12].sum() > digits[4:8].sum()
        return IEEE if even and 0.01 < digits[0] < 0.25 else IBM
    # Numbers of several sizes cannot all miss the digit 0 by chance.
    varied = words.size > 500 and np.count_nonzero(firsts[:128] + firsts[128:] > 10) > 1
    return IBM if varied and not digits[0] and digits[1] > 0.05 and digits[15] else IEEE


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
