"""SEG-Y and SU files made and read as plain bytes, so that no code under test is trusted."""

import struct
from pathlib import Path

import numpy as np

SHORT = {
    29: "i2",
    69: "i2",
    169: "i2",
    71: "i2",
    89: "i2",
    109: "i2",
    115: "u2",
    117: "u2",
    215: "i2",
}
SECOND_REVISION = {3501: ("B", 2), 3297: ("i", 0x01020304)}


def pulses(times, samples=100):
    """A pulse of about 22 Hz at each time, sampled every 4 ms."""
    lag = 50 * (0.004 * np.arange(samples) - np.asarray(times, float)[..., None])
    return (np.cos(2.8 * lag) * np.exp(-(lag**2))).astype(np.float32)


def decibels(truth, estimate):
    truth = np.asarray(truth, float)
    return 10 * np.log10(np.sum(truth**2) / (np.sum((truth - estimate) ** 2) + 1e-300))


def put(name, data, words=None, binary=None, *, texts=b"", extra=0, trailer=b""):
    """Big-endian. `words` go by their first byte; a float32 is stored as one."""
    count, samples = data.shape
    rows = np.zeros((count, 240 * (1 + extra)), np.uint8)
    rows[:, 240:] = 7
    usual = {1: np.arange(count) + 1, 29: 1, 115: samples, 117: 4000}
    for byte, values in (usual | (words or {})).items():
        kind = "f4" if np.asarray(values).dtype == np.float32 else SHORT.get(byte, "i4")
        stored = np.broadcast_to(values, count).astype(">" + kind).view(np.uint8).reshape(count, -1)
        rows[:, byte - 1 : byte - 1 + stored.shape[1]] = stored
    opening = bytearray(b"\x40" * 3200 + bytes(400))
    numbers = {3217: ("H", 4000), 3221: ("H", samples), 3225: ("H", 5), 3501: ("B", 1)}
    for byte, (kind, value) in (numbers | (binary or {})).items():
        struct.pack_into(">" + kind, opening, byte - 1, value)
    body = np.hstack([rows, data.astype(data.dtype.newbyteorder(">")).view(np.uint8)]).tobytes()
    Path(name).write_bytes(body if str(name).endswith(".su") else opening + texts + body + trailer)


class Traces:
    """A big-endian file of IEEE floats with no further headers. `traces[byte]` is a word."""

    def __init__(self, name):
        content, su = Path(name).read_bytes(), str(name).endswith(".su")
        samples = struct.unpack_from(">H", content, 114 if su else 3220)[0]
        self.rows = np.frombuffer(content[0 if su else 3600 :], "u1").reshape(-1, 240 + 4 * samples)
        self.data = self.rows[:, 240:].copy().view(">f4")

    def __getitem__(self, byte):
        kind = np.dtype(">" + SHORT.get(byte, "i4"))
        return self.rows[:, byte - 1 : byte - 1 + kind.itemsize].copy().view(kind)[:, 0].astype(int)

    def holds(self, other):
        """Whether every trace of another file is here, byte for byte."""
        return {row.tobytes() for row in other.rows} <= {row.tobytes() for row in self.rows}
