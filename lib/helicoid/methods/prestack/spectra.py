"""The spectrum of settled traces, with the same bits on every CPU.

At a sixth and a third of the sampling rate every cosine is ±1 or ±1/2. The real part of the
spectrum is then a multiple of half the samples' step, and often lies just between two steps of
`settle`. The FFT's rounding decides, and it differs where products and sums are fused, as on ARM.
So those two frequencies are computed again here, unfused, in the order of SciPy's FFT.
"""

import math
from fractions import Fraction

import numpy as np
from scipy import fft

from helicoid.arrays import Array, settle
from helicoid.operators.vectors import product

PI = Fraction("3.14159265358979323846264338327950288")


def settled_spectrum(traces: Array, length: int) -> Array:
    """The real FFT of the last axis, padded to `length`, in single precision."""
    padded = np.zeros((*traces.shape[:-1], length))
    padded[..., : traces.shape[-1]] = traces
    spectra = fft.rfft(padded)
    if length % 6 == 0 and fft.next_fast_len(length, real=True) == length:
        spectra[..., length // 6], spectra[..., length // 3] = _sixth_and_third(padded, length)
    return settle(spectra)


def _sixth_and_third(traces: Array, length: int) -> tuple[Array, Array]:
    """One stage of Cooley and Tukey's decimation in time, of radix 4 wherever it can be."""
    size = traces.shape[-1]
    radix = 4 if (size & -size).bit_length() % 2 else 2
    parts = np.moveaxis(traces.reshape(*traces.shape[:-1], size // radix, radix), -1, 0)
    if parts.shape[-1] % 2:
        a, b, c = (parts[..., first::3].sum(axis=-1) for first in range(3))  # these are exact
        thirds = a - (b + c) / 2 + 1j * (math.sqrt(3) / 2 * (c - b))
    else:
        thirds = _sixth_and_third(parts, length)[1]
    turned = [product(thirds[j], _turn(j * length // (3 * radix), length)) for j in range(radix)]
    if radix == 2:
        return turned[0] + turned[1], np.conj(turned[0] - turned[1])
    even, odd = turned[0] - turned[2], 1j * (turned[1] - turned[3])
    return np.conj(even + odd), even - odd


def _turn(index: int, length: int) -> Array:
    """exp(-2πi index / length), up to a quarter turn, as the product of a coarse and a fine one."""
    fine = index % (1 << max(((length // 2).bit_length() + 1) // 2, 1))
    return product(_root(fine, length), _root(index - fine, length)).conj()


def _root(index: int, length: int) -> Array:
    unit, eighths = float(PI / (4 * length)), 8 * index
    if eighths < length:
        return np.array(complex(math.cos(eighths * unit), math.sin(eighths * unit)))
    rest = (2 * length - eighths) * unit
    return np.array(complex(math.sin(rest), math.cos(rest)))
