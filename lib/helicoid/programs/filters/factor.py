"""Find the minimum-phase filter that has a given autocorrelation.

Example:
    helicoid stencil --name laplacian | helicoid factor --shape 2 21 --damping 1e-4 -o root.h5
"""

from typing import Annotated, Literal

from helicoid.helix.factoring import kolmogoroff, wilson_burg
from helicoid.helix.filter import causal_offsets
from helicoid.io.field import Field
from helicoid.programs.machinery.filters import as_filter, filter_field


def run(
    autocorrelation: Field,
    *,
    method: Annotated[Literal["wilson-burg", "kolmogoroff"], "how to factor"] = "wilson-burg",
    shape: Annotated[
        list[int] | None, "the box that holds the factor; half the input's by default"
    ] = None,
    like: Annotated[Field | None, "or a filter whose taps the factor is to have"] = None,
    iterations: Annotated[int, "the most Wilson-Burg steps"] = 50,
    damping: Annotated[float, "the share added to zero lag, if the spectrum touches zero"] = 0.0,
    threshold: Annotated[
        float, "drop taps below this share of the first, and factor again on the rest"
    ] = 0.0,
) -> Field:
    spectrum, offsets = as_filter(autocorrelation), causal_offsets(shape) if shape else None
    if like is not None:
        if shape:
            raise ValueError("give either --shape or --like")
        offsets = as_filter(like).offsets
    if method == "kolmogoroff":
        return filter_field(kolmogoroff(spectrum, offsets, damping=damping).trimmed(threshold))
    root = wilson_burg(spectrum, offsets, iterations=iterations, damping=damping)
    if threshold:
        kept = root.trimmed(threshold).offsets
        root = wilson_burg(spectrum, kept, iterations=iterations, damping=damping)
    return filter_field(root)
