"""
The helix and preconditioning
=============================

A *helix* is a way to see a 2-D array as one long 1-D signal. Roll the array into a tube, so that
the end of each row meets the start of the next. The samples now lie on one spiral, like the thread
of a screw. A 2-D filter becomes a 1-D filter on that spiral, and so all that we know about 1-D
filters works in any number of dimensions. Above all, we can undo a filter quickly, by recursion.
"""

# %%
# A filter on the helix
# ---------------------
# NumPy already stores an array row after row, so ``array.ravel()`` is the helix. A filter is a list
# of *taps*. Each has a coefficient and an *offset*, here in rows and columns. On a grid with 10
# columns, an offset of one row is a delay, or *lag*, of 10 samples along the helix.

import matplotlib.pyplot as plt
import numpy as np

from helicoid.helix import HelixConvolution, HelixDivision, HelixFilter, tension_filter
from helicoid.operators import Interpolation
from helicoid.solvers import conjugate_directions

offsets = [(0, 0), (0, 1), (1, -1), (1, 0), (1, 1)]
small = HelixFilter(offsets, [1.0, -0.3, -0.2, -0.29, -0.2])
lags = small.lags((4, 10))
print("Lags:", lags)

taps = 13 + lags  # where the taps lie if the first is on sample 13
samples = np.arange(40)
layout = [["grid", "tube"], ["line", "line"]]
fig, axes = plt.subplot_mosaic(
    layout, figsize=(7, 4.6), width_ratios=[3, 2], height_ratios=[6, 1], layout="constrained"
)


def beads(ax, x, y, numbers, size):
    """Draw samples with their numbers, in orange under the filter."""
    ax.scatter(x, y, c=np.where(np.isin(numbers, taps), "C1", "0.85"), s=size, zorder=3)
    for place in zip(x, y, numbers, strict=True):
        ax.text(*place, ha="center", va="center", size=size**0.5 / 2)


def spiral(places):
    """A spiral of 10 samples a turn, seen from the side, and whether each place is in front."""
    angle = 2 * np.pi * (places - 3) / 10
    return np.sin(angle), -places - 4 * np.cos(angle), np.cos(angle) > 0


beads(axes["grid"], samples % 10, samples // 10, samples, 260)
axes["grid"].set(title="On the grid", xlabel="Column", ylabel="Row")
axes["grid"].set(xlim=(-0.7, 9.7), ylim=(3.7, -0.7), yticks=range(4))

x, y, front = spiral(np.linspace(0, 39, 800))
axes["tube"].plot(x, y, ":", color="0.6")
axes["tube"].plot(np.where(front, x, np.nan), y, "k")
x, y, front = spiral(samples)
axes["tube"].plot(x[~front], y[~front], ".", color="0.6")
beads(axes["tube"], x[front], y[front], samples[front], 260)
axes["tube"].set(title="Wound on a helix", xlim=(-1.2, 1.2))
axes["tube"].set_axis_off()

beads(axes["line"], samples, np.zeros(40), samples, 120)
axes["line"].set(title="Unwound", xlim=(-1, 40))
axes["line"].set_axis_off()
plt.show()

# %%
# The orange samples are the same five taps in all three pictures.
#
# Division undoes convolution
# ---------------------------
# No lag of this filter is negative: it is *causal*. So we can recover the input of a convolution
# one sample at a time, from the samples already recovered. This recursion is *polynomial division*.
# It costs as little as the convolution, but it spreads a spike over a large area.
#
# Division is stable only for a *minimum-phase* filter. ``wilson_burg`` and ``kolmogoroff`` find
# such a filter for a given spectrum.

shape = (40, 60)
spike = np.zeros(shape)
spike[5, 30] = 1
spread = HelixDivision(small, shape) @ spike
back = HelixConvolution(small, shape) @ spread
assert np.allclose(back, spike)

fig, axes = plt.subplots(1, 3, figsize=(7, 2.2), sharey=True, layout="constrained")
panels = {"A spike": spike, "Divided": spread, "Convolved again": back}
for ax, (title, values) in zip(axes, panels.items(), strict=True):
    image = ax.imshow(values, vmin=0, vmax=0.3)
    ax.set(title=title, xlabel="Column")
axes[0].set_ylabel("Row")
fig.colorbar(image, ax=axes, label="Amplitude", extend="max", shrink=0.7)
plt.show()

# %%
# Preconditioning
# ---------------
# Now make a smooth map m from 150 scattered heights d. F reads the map at the points, and the
# filter A measures roughness. We minimize ‖F m − d‖² + ε² ‖A m‖². Each iteration carries
# information only as far as A is long, so the space between the points fills slowly.
#
# *Preconditioning* changes the unknown to p = A m, and minimizes ‖F A⁻¹ p − d‖² + ε² ‖p‖². The
# final answer is the same. But A⁻¹ is division on the helix, which reaches far in every iteration.

shape = (80, 80)
y, x = np.indices(shape)
truth = np.sin(y / 12) * np.cos(x / 16)
positions = np.random.default_rng(1).uniform(0, 79, (150, 2))
sampling = Interpolation(positions, shape)
heights = sampling @ truth

roughener = tension_filter(0.7)
slow = conjugate_directions(
    sampling, heights, regularizer=HelixConvolution(roughener, shape), epsilon=0.1, iterations=15
)
fast = conjugate_directions(
    sampling, heights, preconditioner=HelixDivision(roughener, shape), epsilon=0.1, iterations=15
)

fig, axes = plt.subplots(1, 3, figsize=(7, 2.7), sharey=True, layout="constrained")
panels = {"True, with the points": truth, "Regularized": slow.model, "Preconditioned": fast.model}
for ax, (title, values) in zip(axes, panels.items(), strict=True):
    image = ax.imshow(values, vmin=-1, vmax=1)
    ax.set(title=title, xlabel="Column")
axes[0].plot(positions[:, 1], positions[:, 0], "k.", markersize=2)
axes[0].set_ylabel("Row")
fig.colorbar(image, ax=axes, label="Height", shrink=0.7)
plt.show()

slow_error = np.sqrt(np.mean((slow.model - truth) ** 2))
fast_error = np.sqrt(np.mean((fast.model - truth) ** 2))
print(f"RMS error after 15 iterations: {slow_error:.2f} and {fast_error:.2f}")
assert fast_error < 0.5 * slow_error

# %%
# Both maps are shown after 15 iterations. Notice the bright spot on the right edge: the helix joins
# that edge to the left one. To avoid this, make the grid wider than the data, and cut it afterward.
#
# Try it yourself
# ---------------
# Raise ``iterations`` until the two maps agree. See also Claerbout, *Image Estimation by Example*,
# on the helical coordinate and on preconditioning.
