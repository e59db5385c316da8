"""Traces at irregular places put on a grid: beside binning and then `fill`, and beside PyLops."""

import time
from itertools import product

import numpy as np
from timing import MIRROR, Row, installed
from trace_cases import withheld

from helicoid.methods import fill


def gather(name):
    """Every third trace is wanted, from three quarters of those that lie between."""
    full = withheld(f"{name}-40")[0]
    place = np.arange(len(full))
    kept = (place % 3 > 0) & (np.random.default_rng(1).random(len(full)) < 0.75)
    kept[[0, -1]] = True
    return full[kept], place[kept, None] / 3, full[::3], np.s_[1:-1]


def survey():
    """A dome and a plane with noise, at random places that lie on no finer grid."""
    random = np.random.default_rng(2)

    def events(places):
        y, x = 20 * places.T[..., None]
        times = [0.16 + 5e-7 * ((x - 300) ** 2 + (y - 250) ** 2), 0.38 - 3e-4 * x + 1e-4 * y]
        phase = (np.pi * 20 * (0.004 * np.arange(120) - np.array(times))) ** 2
        first, second = (1 - 2 * phase) * np.exp(-phase)
        return np.float32(first - 0.7 * second)

    places = random.uniform(0, [25, 30], (500, 2))
    truth = events(np.argwhere(np.ones((26, 31)))).reshape(26, 31, -1)
    return events(places) + np.float32(random.normal(0, 0.02, (500, 120))), places, truth, np.s_[:]


def binned(traces, places, shape):
    total, fold = np.zeros(shape, np.float32), np.zeros((*shape[:-1], 1), np.float32)
    cells = tuple(np.rint(places).astype(int).T)
    np.add.at(total, cells, traces)
    np.add.at(fold, cells, 1)
    return fill(total / np.where(fold, fold, np.nan)).values


def sparse_fourier(traces, places, shape, width, reach, threshold):
    """FISTA for few coefficients of a nonuniform Fourier transform, in windows of time and space.

    Wavenumbers go to `reach` times the grid's Nyquist, and a window is `width` cells wide.
    """
    import pylops
    from scipy.signal import istft, stft

    spectra = stft(traces, nperseg=64)[2]
    nodes = np.argwhere(np.ones(shape[:-1]))
    total, weight = np.zeros((len(nodes), *spectra.shape[1:]), complex), np.zeros(len(nodes))
    along = np.arange(-reach / 2, reach / 2, 1 / (2 * width))
    waves = np.array(list(product(along, repeat=places.shape[1])))
    for middle in product(*(np.arange(0, n - 1 + width / 2, width / 2) for n in shape[:-1])):
        near = (np.abs(places - middle) <= width / 2 + 0.5).all(axis=1)
        tent = np.maximum(1 - np.abs(nodes - middle) / (width / 2), 0).prod(axis=1)
        if near.sum() < 2 or not tent.any():
            continue
        matrix = np.exp(2j * np.pi * places[near] @ waves.T).astype(np.complex64)
        data = spectra[near].reshape(near.sum(), -1)
        scale = np.abs(matrix.conj().T @ data).max(axis=0) + 1e-20
        loud = scale > 1e-3 * scale.max()
        operator = pylops.MatrixMult(matrix, otherdims=(int(loud.sum()),), dtype="complex64")
        step = 1 / np.linalg.norm(matrix, 2) ** 2
        given = (data / scale)[:, loud].ravel()
        model = pylops.optimization.sparsity.fista(
            operator, given, niter=60, eps=threshold, alpha=step
        )
        found = np.zeros((np.count_nonzero(tent), data.shape[1]), complex)
        synthesis = np.exp(2j * np.pi * nodes[tent > 0] @ waves.T)
        found[:, loud] = synthesis @ model[0].reshape(len(waves), -1) * scale[loud]
        total[tent > 0] += (tent[tent > 0, None] * found).reshape(-1, *spectra.shape[1:])
        weight += tent
    total /= np.maximum(weight, 1e-9)[:, None, None]
    return istft(total, nperseg=64)[1][:, : shape[-1]].reshape(shape)


def scored(truth, inner, method, *arguments):
    start = time.perf_counter()
    error = (method(*arguments) - truth)[inner].astype(float)
    return 10 * np.log10(np.sum(truth[inner] ** 2) / np.sum(error**2)), time.perf_counter() - start


def regularized(traces, places, shape):
    return fill(traces, positions=places, spacing=1, origin=0).values


def rows():
    cases = {"scattered survey": survey()}
    if (MIRROR / "elfgath.rsf").exists():
        cases |= {f"{name}, irregular offsets": gather(name) for name in ("gom", "marine")}
    for name, (traces, places, truth, inner) in cases.items():
        given = (traces, places, truth.shape)
        regularized(*given)  # loads the kernels
        ours, seconds = scored(truth, inner, regularized, *given)
        peers = {"binning, then `fill`": scored(truth, inner, binned, *given)}
        if installed("pylops"):
            # The peer gets the best of its settings, judged by the truth.
            sizes = product((6, 12), (2, 3)) if places.shape[1] == 1 else [(8, 1), (12, 1)]
            peers["PyLops, sparse Fourier"] = max(
                scored(truth, inner, sparse_fourier, *given, *size, threshold)
                for size, threshold in product(sizes, (0.02, 0.1))
            )
        for peer, (theirs, their_time) in peers.items():
            yield Row(name, seconds, peer, their_time, f"{ours:.1f} dB against {theirs:.1f}")
