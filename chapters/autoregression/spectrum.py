"""A gather's spectrum, to plot."""

import numpy as np

from helicoid.arrays import settle
from helicoid.io import Axis, Field
from helicoid.programs import script


def spectrum(gather: Field) -> Field:
    """The amplitude spectrum, averaged over the traces, as a share of its peak."""
    mean = np.sqrt(np.mean(np.abs(np.fft.rfft(gather.values.astype(np.float64))) ** 2, axis=0))
    axis = Axis(0, 1 / (gather.shape[1] * gather.axes[1].step), "Frequency", "Hz")
    return Field(settle(mean / mean.max()), [axis], "Relative amplitude")


if __name__ == "__main__":
    script(spectrum)
