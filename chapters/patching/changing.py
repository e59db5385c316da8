"""Filters that change from patch to patch, or from sample to sample."""

import numpy as np

from helicoid.helix import BankFilterConvolution, FilterBank, causal_offsets, convolution
from helicoid.io import Axis, Field
from helicoid.methods import apply_in_patches, prediction_error_filter, separate
from helicoid.operators import CausalIntegration, Patches
from helicoid.programs import Output, script
from helicoid.solvers import conjugate_directions


def signal(
    stack: Field,
    *,
    patch: list[int],
    counts: list[int],
    epsilons: list[float],
    second: Output,
    predicted: Output,
) -> Field:
    """Separate each patch with two epsilons, and predict it, all by the same filters.

    The signal's filter reads only the two traces before its 1.
    """
    box = causal_offsets((3, 9))
    taps = box[(box[:, 0] > 0) | ~box.any(axis=1)], causal_offsets((1, 5))

    def estimates(values: np.ndarray) -> np.ndarray:
        filters = [prediction_error_filter(values, t, iterations=len(t) - 1) for t in taps]
        signals = [
            separate(values, *filters, epsilon=epsilon, iterations=30, precondition=True)
            for epsilon in epsilons
        ]
        prediction = values - convolution(filters[0], values.shape, "zero") @ values
        return np.stack([*signals, prediction])

    patches = Patches(stack.shape, patch, counts, round_down=True)
    found = apply_in_patches(estimates, patches, stack.values)
    second.field = stack.like(found[1])
    predicted.field = stack.like(found[2])
    return stack.like(found[0])


def chimes(trace: Field) -> Field:
    """Five damped sinusoids, each later and higher than the last."""
    total = np.zeros(trace.shape)
    for start in range(26, total.size, 80):
        age = np.arange(total.size - start) / total.size
        total[start:] += np.exp(-15 * age) * np.sin(0.95 * start * age)
    return Field(total.astype(np.float32), trace.axes, "Amplitude")


def time_variable(trace: Field, *, after: list[int]) -> Field:
    """The output of (1, a, b) after so many iterations; a and b are double integrals over time."""
    times = np.arange(trace.shape[0])
    bank = FilterBank([1, 2], np.zeros((times.size, 2)), times)
    predict = BankFilterConvolution(trace.values, bank)
    integrate = CausalIntegration(predict.model_shape, axis=0)
    banks = conjugate_directions(
        predict,
        -trace.values,
        iterations=max(after),
        weights=times >= 2,
        preconditioner=integrate.H @ integrate,
        snapshots=after,
    ).snapshots
    outputs = np.array([trace.values + predict @ taps for taps in banks])
    return Field(outputs, [Axis(), *trace.axes], trace.label)


if __name__ == "__main__":
    script(signal, chimes, time_variable)
