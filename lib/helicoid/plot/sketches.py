"""Short stand-ins for long runs of numbers, whose difference estimates that of the runs.

A sketch is a few sums with fixed random weights. Any change d to the run, wherever it lies, moves
each sum by about |d|.
"""

import hashlib
import json
import os
import sys
import sysconfig
from collections.abc import Sequence
from functools import lru_cache

import matplotlib as mpl
import numpy as np
from matplotlib import ft2font

from helicoid.arrays import Array
from helicoid.plot.drawn import Drawn

SUMS = 8
BUCKETS = 7, 11  # pixels are many, so each goes into one sum of each of two sets
WEIGHT = 97  # about the RMS of the weights
SYSTEMS = {"darwin": "macos", "win32": "windows"}
PROCESSORS = {"amd64": "x86_64", "aarch64": "arm64"}


def versions() -> str:
    """What turns a drawing into pixels."""
    return f"matplotlib {mpl.__version__}, freetype {ft2font.__freetype_version__}"


def platform() -> str:
    """The system and the kind of processor, whose compilers each round the pixels in their way."""
    # The standard `platform.machine` starts a shell on Windows.
    kind = os.uname().machine if hasattr(os, "uname") else sysconfig.get_platform().split("-")[-1]
    return f"{SYSTEMS.get(sys.platform, sys.platform)} {PROCESSORS.get(kind, kind)}"


def drawn_sketch(drawn: Drawn) -> str:
    """A hash of the words, the count of the numbers, and the sums, in tenths of a visible step."""
    words = hashlib.sha256(json.dumps(drawn.words, default=str).encode()).hexdigest()[:8]
    count = drawn.numbers.size
    sums = [np.sum(_weights(seed, count) * drawn.numbers) * 10 / WEIGHT for seed in range(SUMS)]
    return f"{words} {count} {_listed(sums)}"


def exact_hash(panels: Sequence[Drawn]) -> str:
    """A hash of all that is drawn, to a thousandth of a visible step."""
    digest = hashlib.sha256(json.dumps([each.words for each in panels], default=str).encode())
    for each in panels:
        digest.update((np.rint(each.numbers * 1000) + 0.0).astype("<f8").tobytes())
    return digest.hexdigest()


def pixel_sketch(pictures: Sequence[Array]) -> str:
    """The size of the first picture, and sums over them all, in levels of colour."""
    sums = np.zeros(sum(BUCKETS), np.int64)
    for number, picture in enumerate(pictures):
        levels, parts = picture.reshape(-1), []
        for seed, buckets in enumerate(BUCKETS):
            width = buckets * 512  # long rows sum quickly
            products = np.zeros(-(-levels.size // width) * width, np.int16)
            np.multiply(levels, _weights(SUMS + seed, levels.size), out=products[: levels.size])
            columns = products.reshape(-1, width).sum(axis=0, dtype=np.int32)
            parts.append(columns.reshape(-1, buckets).sum(axis=0, dtype=np.int64))
        # Each frame goes to other sums, or equal changes to two frames might cancel.
        sums += np.roll(np.concatenate(parts), number)
    height, width = pictures[0].shape[:2]
    return f"{width}x{height} {_listed(sums / WEIGHT / np.sqrt(len(BUCKETS)))}"


def _listed(sums: Sequence[float] | Array) -> str:
    return ",".join(str(round(float(each))) for each in sums)


def _weights(seed: int, count: int) -> Array:
    return _long_weights(seed, max(count - 1, 4095).bit_length())[:count]


@lru_cache(maxsize=64)
def _long_weights(seed: int, bits: int) -> Array:
    """Whole numbers from 64 to 127 in size. They come from raw bits, which no NumPy changes."""
    raw = np.random.PCG64(seed).random_raw(2**bits // 8).astype("<u8").view(np.int8)
    return np.asarray(((raw & 63) | 64) * ((raw >> 7) | 1), np.int8)
