"""Print one number, computed from arrays by a formula as in `helicoid calc`.

Example:
    helicoid measure "snr(a, b)" truth.h5 estimate.h5
"""

from typing import Annotated

import numpy as np

from helicoid.io.field import Field
from helicoid.programs.arrays.calc import compute


def run(
    formula: Annotated[str, "what to compute"],
    *inputs: Annotated[Field, "arrays; - or nothing is standard input"],
) -> float:
    value = compute(formula, inputs)
    if value.size != 1 or np.iscomplexobj(value):
        raise ValueError(
            f"{formula!r} gives {value.dtype} of shape {value.shape}, not one real number"
        )
    return float(value.item())
