"""
Prediction-error filters and missing data
=========================================

A seismic section has a gap. A smooth fill cannot carry dipping waves across it. A
*prediction-error filter* (PEF) can, because it learns the dips from the traces that we have.
"""

# %%
# Make a section with a gap
# -------------------------
# Two plane waves cross each other. Seismic arrays have time as their last axis, and NaN marks a
# missing sample.

import matplotlib.pyplot as plt
import numpy as np

from helicoid.helix import HelixConvolution, causal_offsets
from helicoid.methods import fill_missing, fill_with_filter, prediction_error_filter
from helicoid.operators import laplacian
from helicoid.synthetics import plane_wave

shape = (50, 120)
truth = plane_wave(shape, [1.0], 0.08, seed=1) + plane_wave(shape, [-0.6], 0.08, seed=2)
gappy = truth.astype(np.float64)
gappy[20:28] = np.nan
missing = np.isnan(gappy)


def show(panels):
    """Draw sections side by side, with one clip. Missing samples are yellow."""
    grey = plt.get_cmap("gray").with_extremes(bad="khaki")
    _, axes = plt.subplots(1, len(panels), figsize=(7, 3.5), sharey=True, layout="constrained")
    for ax, (title, values) in zip(axes, panels.items(), strict=True):
        ax.imshow(values.T, cmap=grey, vmin=-3.5, vmax=3.5, aspect="auto")
        ax.set(title=title, xlabel="Trace")
    axes[0].set_ylabel("Time (samples)")
    plt.show()


show({"True": truth, "Given": gappy})

# %%
# First, learn the filter
# -----------------------
# A PEF predicts each sample from its neighbours, and subtracts the prediction. Its first
# coefficient is 1. Least squares chooses the others to make the output as small as possible, using
# only the places where the filter touches no missing sample.
#
# We choose the filter's box. To predict two dips it must span three traces, and it must be long
# enough in time for the steepest dip.

pef = prediction_error_filter(gappy, causal_offsets((3, 7)))

error = HelixConvolution(pef, shape) @ np.nan_to_num(gappy)
error[~pef.valid_outputs(~missing)] = np.nan
print(f"The filter leaves {np.nanvar(error) / np.nanvar(gappy):.0e} of the power")
show({"Given": gappy, "Prediction error": error})

# %%
# Almost nothing is left. The filter destroys these two waves, so it holds what we know about them.
# The yellow places are those where the filter touches the gap or the edge.
#
# Then fill the gap
# -----------------
# Now keep the filter fixed, and choose the missing samples to make its output small. Only samples
# that continue both waves will do. For comparison, we also use the Laplacian as the filter, which
# asks only for a smooth result.

smooth = fill_missing(gappy, laplacian(shape), iterations=300).model
filled = fill_with_filter(gappy, pef, iterations=300).model


def snr(estimate):
    """The signal-to-noise ratio in the gap, in decibels. A fill of zeros scores 0."""
    misfit = (estimate - truth)[missing]
    return 10 * np.log10(np.sum(truth[missing] ** 2) / np.sum(misfit**2))


show({f"Laplacian: {snr(smooth):.0f} dB": smooth, f"PEF: {snr(filled):.0f} dB": filled})

assert snr(filled) > snr(smooth) + 10
assert np.array_equal(filled[~missing], gappy[~missing])

# %%
# Try it yourself
# ---------------
# Make the box ``(2, 7)``. Two traces are enough for one dip only, and the fill gets worse.
#
# One filter assumes that the dips are the same everywhere. Field data have curved events, so start
# there with ``helicoid.methods.fill``, which tries several methods: see "Filling" in the manual.
# See also Claerbout, *Image Estimation by Example*, on multidimensional autoregression.

# sphinx_gallery_thumbnail_number = 3
