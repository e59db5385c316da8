"""
An operator, its dot test and a solver
======================================

An instrument blurs a signal and adds noise. We want the signal back. On the way we meet the three
things that every method in Helicoid is made of: an operator, its adjoint and a solver.
"""

# %%
# Write the operator
# ------------------
# The *model* m is what we want, and the *data* d are what we measure. A linear *operator* F
# predicts the data from the model: d = F m. It acts like a matrix, but we never store the matrix.
# We write two functions. ``forward`` applies F, and ``adjoint`` applies its transpose.
#
# Here F is convolution with a decaying pulse, so its adjoint is correlation with that pulse.
# Each function writes its result into ``out``.

import matplotlib.pyplot as plt
import numpy as np

from helicoid.operators import Difference, Operator, dot_test
from helicoid.solvers import conjugate_directions


class Blur(Operator):
    def __init__(self, pulse, size):
        super().__init__(model_shape=size, data_shape=size + len(pulse) - 1)
        self.pulse = pulse

    def forward(self, model, out):
        out[:] = np.convolve(model, self.pulse, "full")

    def adjoint(self, data, out):
        out[:] = np.correlate(data, self.pulse, "valid")


pulse = np.exp(-np.arange(30) / 8)
blur = Blur(pulse / pulse.sum(), 200)

truth = np.zeros(200)
truth[30:70] = 1.0
truth[100:115] = -0.8
truth[150:170] = 0.5
noise = np.random.default_rng(1).normal(0, 0.02, blur.data_shape)
data = blur @ truth + noise

fig, ax = plt.subplots(figsize=(7, 3), layout="constrained")
ax.plot(truth, "k", label="Model, m")
ax.plot(data, label="Data, d")
ax.plot(blur.H @ data, label="Adjoint applied to d")
ax.set(xlabel="Sample", ylabel="Amplitude")
ax.legend(loc="lower left")
plt.show()

# %%
# ``blur.H`` is the adjoint. It moves the blocks back to their places, but it blurs them a second
# time. The adjoint is not the inverse.
#
# Test the adjoint
# ----------------
# A solver needs the exact adjoint. For any m and d, the dot product of d with F m must equal the
# dot product of Fᵀ d with m. ``dot_test`` tries this on random numbers.

print(f"The two products differ by {dot_test(blur):.0e}")

# %%
# A common mistake is to forget that the adjoint reverses the pulse. The test finds it.


class WrongBlur(Blur):
    def adjoint(self, data, out):
        out[:] = np.convolve(data, self.pulse, "valid")


try:
    dot_test(WrongBlur(pulse, 200))
except AssertionError as error:
    print(error)

# %%
# Solve for the model
# -------------------
# Least squares finds the m that minimizes ‖F m − d‖². That fits the noise too. So we add a second
# term, ε² ‖A m‖², which is large for a model that we do not believe. This is *regularization*.
# Here A takes the difference of neighbouring samples, so it penalizes a rough model.

plain = conjugate_directions(blur, data, iterations=100)
regularized = conjugate_directions(
    blur, data, regularizer=Difference(200), epsilon=0.15, iterations=100
)

fig, axes = plt.subplots(2, figsize=(7, 4.5), sharex=True, sharey=True, layout="constrained")
errors = {}
for ax, name, solution in zip(axes, ["Plain", "Regularized"], [plain, regularized], strict=True):
    errors[name] = np.sqrt(np.mean((solution.model - truth) ** 2))
    ax.plot(truth, "k", label="True")
    ax.plot(solution.model, "C3", label="Estimated")
    ax.set(title=f"{name}: RMS error {errors[name]:.2f}", ylabel="Amplitude")
axes[1].set_xlabel("Sample")
axes[1].legend(loc="lower left")
plt.show()

assert errors["Regularized"] < 0.6 * errors["Plain"]

# %%
# Try it yourself
# ---------------
# Set ``epsilon`` to 0.01, and then to 2. A small ε keeps the noise, and a large one rounds the
# corners. See also Claerbout, *Image Estimation by Example*, on operators and on model fitting.
