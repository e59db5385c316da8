"""Deconvolution in patches, with the layout and the habits of Claerbout's program."""

from functools import reduce

import numpy as np

from helicoid.arrays import single
from helicoid.helix import BankConvolution, causal_offsets
from helicoid.io import Field
from helicoid.methods import patch_filter_bank, steep_dip_offsets
from helicoid.operators import Patches, Patching, TriangleSmoothing
from helicoid.programs import script
from helicoid.synthetics import congruential_draws

DITHER = 1.1921e-5  # without it, a perfect plane would leave the filter's taps undetermined


def _tent(size: int, box: int, centre: int) -> np.ndarray:
    # By an accident of counting from 1, it stands one sample later than the filter's outputs.
    first, last = box - centre, size - centre
    return np.maximum(1 - np.abs(2 * np.arange(size) - first - last) / (last - first + 1), 0)


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values, dtype=float))))


def _deconvolve(
    values: np.ndarray, taps: np.ndarray, patch: list[int], radius: int | None
) -> np.ndarray:
    """The prediction error of the data over their peak, after one iteration for each free tap."""
    scaled = single(values / np.abs(values).max())
    box, centre = np.ptp(taps, axis=0) + 1, -taps.min(axis=0)
    counts = 3 * np.array(scaled.shape) // (2 * (patch - box + 1))
    patches = Patches(scaled.shape, patch, counts, round_down=True)
    dither = DITHER * (congruential_draws(scaled.size, 2004) - 0.5).reshape(scaled.shape)
    bank = patch_filter_bank(single(scaled + dither), taps, patches, iterations=len(taps) - 1)
    cut, tent = Patching(patches), single(reduce(np.multiply.outer, map(_tent, patch, box, centre)))
    cover = cut.H @ np.broadcast_to(tent, cut.data_shape)
    joined = cut.H @ (tent * (BankConvolution(bank) @ cut @ scaled)) / np.where(cover, cover, 1)
    if radius is None:
        return np.where(cover, joined, scaled * (_rms(joined) / _rms(scaled)))
    return TriangleSmoothing(joined.shape, [1] * (joined.ndim - 1) + [radius]) @ joined


def local(data: Field, *, patch: list[int], box: list[int], radius: int | None = None) -> Field:
    """Smooth the error along time over `radius`; with none, weak input fills the bare margins."""
    centre = [0] * (len(box) - 1) + [box[-1] // 2]
    return data.like(_deconvolve(data.values, causal_offsets(box, centre), patch, radius))


def steep_dip(data: Field, *, patch: list[int], box: list[int], gap: int, slope: float) -> Field:
    """The taps lie in a cone of earlier times, so the helix runs across the traces."""
    taps = steep_dip_offsets(box, slope, gap)[:, ::-1]
    return data.like(_deconvolve(data.values.T, taps, patch[::-1], None).T)


if __name__ == "__main__":
    script(local, steep_dip)
