"""Filters that change from patch to patch, or from sample to sample."""

import numpy as np

from helicoid.helix import BankFilterConvolution, FilterBank, causal_offsets
from helicoid.io import Axis, Field
from helicoid.methods import apply_in_patches, prediction_error_filter, separate
from helicoid.operators import CausalIntegration, Patches
from helicoid.programs import script
from helicoid.solvers import conjugate_directions


def signal(stack: Field, *, patch: list[int], counts: list[int], epsilon: float) -> Field:
    """Separate each patch. The signal's filter reads only the two traces before its 1."""
    box = causal_offsets((3, 9))
    taps = box[(box[:, 0] > 0) | ~box.any(axis=1)], causal_offsets((1, 5))

    def signal_of(values: np.ndarray) -> np.ndarray:
        filters = (prediction_error_filter(values, t, iterations=len(t) - 1) for t in taps)
        return separate(values, *filters, epsilon=epsilon, iterations=30, precondition=True)

    patches = Patches(stack.shape, patch, counts, round_down=True)
    return stack.like(apply_in_patches(signal_of, patches, stack.values))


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
    script(signal, time_variable)
