"""Fill gaps along one axis with straight lines or with sincs: the baselines to beat.

Example:
    helicoid bridge gappy.h5 -o linear.h5
"""

from typing import Annotated, Literal

from helicoid.io.field import Field
from helicoid.methods.basic.traces import fill_linear, fill_sinc


def run(
    data: Field,
    *,
    method: Annotated[Literal["linear", "sinc"], "sinc needs evenly spaced traces"] = "linear",
    axis: Annotated[int, "the axis to interpolate along"] = -2,
) -> Field:
    return data.like((fill_sinc if method == "sinc" else fill_linear)(data.values, axis=axis))
