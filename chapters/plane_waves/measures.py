"""Numbers behind this chapter's claims."""

from scipy import ndimage

from helicoid.arrays import Array, Mask
from helicoid.io import Field
from helicoid.programs import script


def _breaks(blocks: Array, width: int) -> Mask:
    """Where a box of this width holds more than one block."""
    return ndimage.maximum_filter(blocks, width) != ndimage.minimum_filter(blocks, width)


def _rms(values: Array) -> float:
    return float((values.astype(float) ** 2).mean() ** 0.5)


def at_breaks(residual: Field, blocks: Field) -> float:
    """The RMS next to a fault or an unconformity, over that three or more samples from any."""
    near, far = _breaks(blocks.values, 3), ~_breaks(blocks.values, 7)
    return _rms(residual.values[near]) / _rms(residual.values[far])


if __name__ == "__main__":
    script(at_breaks)
