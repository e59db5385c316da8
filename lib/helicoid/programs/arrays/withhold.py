"""Mark traces as missing, at random or regularly, to test a method that restores them.

Example:
    helicoid withhold gather.h5 --share 0.4 --seed 1 -o gappy.h5
"""

from typing import Annotated

import numpy as np

from helicoid.arrays import as_floating
from helicoid.io.field import Field


def run(
    data: Field,
    *,
    share: Annotated[float | None, "withhold each trace with this chance"] = None,
    keep_every: Annotated[int | None, "or keep one trace in so many, from the first"] = None,
    keep_ends: Annotated[bool, "never withhold the first or the last trace of a line"] = False,
    seed: Annotated[int, "the same seed withholds the same traces"] = 1,
) -> Field:
    if len(data.shape) < 2:
        raise ValueError(f"traces need two or more axes, time last, not shape {data.shape}")
    if share is not None and keep_every is None and 0 <= share <= 1:
        kept = np.random.default_rng(seed).random(data.shape[:-1]) >= share
    elif share is None and keep_every is not None and keep_every > 0:
        kept = np.indices(data.shape[:-1])[-1] % keep_every == 0
    else:
        raise ValueError("give either a --share from 0 to 1, or a --keep-every of 1 or more")
    kept[..., [0, -1]] |= keep_ends
    return data.like(np.where(kept[..., None], as_floating(data.values), np.nan))
