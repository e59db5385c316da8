"""How accurate `fill` is on five kinds of field data, and how true its printed error is.

Run this file to see. With `first`, it takes the one draw on which the peers' scores were recorded.
"""

import sys

import numpy as np
from timing import MIRROR

from helicoid.io import read
from helicoid.methods import fill
from helicoid.methods.basic.traces import fill_across

KINDS = ("every second", "40% at random", "one gap")
# In dB for each kind: the best of linear interpolation, pyseistr, pydrr and PyLops, each with the
# best of several settings, judged by the truth.
PEERS = {
    "land": (0.0, 0.3, 1.2),
    "das": (10.3, 9.3, 1.9),
    "gpr": (4.7, 3.8, 2.6),
    "receiver": (3.6, 2.9, 5.2),
    "f3": (1.7, 3.5, 3.8),
}
SEEDS = (101, 102, 103)  # the defaults were designed on draws 11 to 13


def whole(name):
    if name == "f3":
        return np.float32(read(MIRROR.parent / "formats/f3.sgy").values[:, :17])
    return np.load(MIRROR.parent / f"samples/{name}.npy")


def drawn(full, kind, seed):
    """The data, and which traces are kept."""
    random = np.random.default_rng(seed)
    if kind == "every second" and seed != 1:
        # There are only two such masks, so each draw also cuts some traces off the ends.
        first = 1 + seed % 3
        count = full.shape[-2] - first - int(random.integers(3))
        full = full[..., first : first + count - 1 + count % 2, :]
    shape = full.shape[:-1]
    kept = np.ones(shape, bool)
    if kind == "every second":
        kept[..., 1::2] = False
    elif kind == "40% at random":
        kept = random.random(shape) >= 0.4
        kept[..., [0, -1]] = True
    else:
        width = 10 if len(shape) == 1 else 5
        starts = [n // 2 + 3 if seed == 1 else random.integers(2, n - width - 1) for n in shape]
        kept[tuple(slice(start, start + width) for start in starts)] = False
    return full, kept


def scores(full, kept):
    """In dB: ours, what we said to expect, and linear interpolation."""
    gappy, truth = np.where(kept[..., None], full, np.nan), full[~kept].astype(float)
    found = fill(gappy)
    ours, linear = (
        10 * np.log10(np.sum(truth**2) / np.sum((truth - each[~kept]) ** 2))
        for each in (found.values, fill_across(gappy))
    )
    return ours, found.choice.snr, linear


def main(seeds):
    misses, leads = [], []
    print("| data | gaps | ours | expected | linear | best peer, first draw |\n" + "|---" * 6 + "|")
    for name, peers in PEERS.items():
        for kind, peer in zip(KINDS, peers, strict=True):
            found = np.array([scores(*drawn(whole(name), kind, seed)) for seed in seeds])
            ours, told, linear = found.mean(axis=0)
            misses += np.abs(found[:, 0] - found[:, 1]).tolist()
            leads.append(ours - (peer if seeds == [1] else linear))
            print(
                f"| {name} | {kind} | {ours:.2f} | {told:.1f} | {linear:.2f} | {peer} |", flush=True
            )
    rival = "the best peer" if seeds == [1] else "linear interpolation"
    print(f"Lead over {rival}: {np.mean(leads):.2f} dB on average, {min(leads):.2f} at least.")
    near = sum(miss < 3 for miss in misses)
    print(
        f"The printed error is within 3 dB in {near} of {len(misses)}; at worst {max(misses):.1f}."
    )


if __name__ == "__main__":
    main([1] if sys.argv[1:] == ["first"] else list(map(int, sys.argv[1:])) or list(SEEDS))
