"""Field data with withheld traces, their score, and what Madagascar made of them.

Madagascar cannot be installed from a package. Its results here were measured in December 2026, from
its C code of April 2026, on one core.
"""

import numpy as np
from timing import MIRROR

from helicoid.io import read

# Madagascar's (dB, seconds) by plane-wave destruction and by its adaptive filter, and the
# shape and the radii that it was given for that filter.
CASES = {
    "gom-alternate": ((12.9, 2.0), (15.8, 18), (5, 15), (20, 50)),
    "gom-40": ((7.2, 1.0), (13.4, 3.1), (3, 4), (10, 50)),
    "marine-alternate": ((12.4, 2.9), (13.2, 32), (5, 15), (20, 50)),
    "marine-40": ((11.2, 1.1), (12.2, 4.8), (3, 4), (10, 50)),
    "cube-50": ((11.1, 5.0), (12.2, 15), (2, 2, 4), (5, 10, 50)),
}


def withheld(case, seed=1):
    """The whole data, and the same with NaN traces: every second one, or a percentage."""
    source, pattern = case.split("-")
    if source == "gom":
        full = read(MIRROR / "gom_cdp_nmo.su").values[:91, 400:1300]
    elif source == "marine":
        full = read(MIRROR / "elfgath.rsf").values[:127]
    else:
        full = read(MIRROR / "real3d.bin", shape=(10, 100, 300)).values
    if pattern == "alternate":
        kept = np.arange(len(full)) % 2 == 0
    else:
        kept = np.random.default_rng(seed).random(full.shape[:-1]) >= int(pattern) / 100
        kept[..., [0, -1]] = True
    full = full / np.abs(full).max()
    return full, np.where(kept[..., None], full, np.nan)


def snr(full, gappy, filled):
    """The signal-to-noise ratio in dB, on the withheld traces alone."""
    gaps = np.isnan(gappy)
    truth = full[gaps].astype(float)
    return 10 * np.log10(np.sum(truth**2) / np.sum((filled[gaps] - truth) ** 2))
