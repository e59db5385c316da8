"""Filling a 1000 x 1000 map from 1% of its samples, against SciPy and PyLops, to the same error."""

import numpy as np
from scipy import sparse
from scipy.sparse import linalg
from timing import Row, best_times, installed

from helicoid.helix import HelixDivision, tension_filter
from helicoid.methods import fill_preconditioned
from helicoid.synthetics.stand_ins import terrain

SHAPE, ITERATIONS = (1000, 1000), 30


def scipy_division(filter):
    """SciPy has no helix, so there division is the solving of a triangular system."""
    size = np.prod(SHAPE)
    taps = filter.coefficients.astype(np.float32)
    matrix = sparse.diags_array(taps, offsets=-filter.lags(SHAPE), shape=(size, size), format="csc")
    solver = linalg.splu(matrix, "NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)
    return linalg.LinearOperator(
        matrix.shape,
        lambda x: solver.solve(x.astype(np.float32)),
        lambda y: solver.solve(y.astype(np.float32), "T"),
        dtype=np.float32,
    )


def rows():
    truth, filter = terrain(SHAPE, 1) - 0.5, tension_filter(0.3, threshold=0.005)
    known = np.random.default_rng(1).random(SHAPE) < 0.01
    given, places, results = np.where(known, truth, np.nan), np.flatnonzero(known), {}
    division = scipy_division(filter)  # its setting up is left out of its time

    def ours():
        spreader = HelixDivision(filter, SHAPE)
        results["ours"] = fill_preconditioned(given, spreader, iterations=ITERATIONS).model

    def with_scipy():
        picking = sparse.eye_array(truth.size, dtype=np.float32, format="csr")[places]
        chain = linalg.aslinearoperator(picking) @ division
        found = linalg.lsqr(chain, truth[known], atol=0, btol=0, iter_lim=ITERATIONS)[0]
        results["SciPy"] = division @ found

    def with_pylops():
        import pylops

        picking = pylops.Restriction(truth.size, places, dtype="float32")
        spreader = pylops.FunctionOperator(
            division.matvec, division.rmatvec, truth.size, dtype="float32"
        )
        found = pylops.cgls(picking @ spreader, truth[known], niter=ITERATIONS, tol=0)[0]
        results["PyLops"] = spreader @ found

    peers = {"SciPy": with_scipy} | ({"PyLops": with_pylops} if installed("pylops") else {})
    time, *theirs = best_times(ours, *peers.values(), repeats=2)
    error = {
        name: np.sqrt(np.mean((m.ravel() - truth.ravel()) ** 2)) for name, m in results.items()
    }
    for name, other in zip(peers, theirs, strict=True):
        note = f"RMS error {error['ours']:.4f} against {error[name]:.4f}"
        yield Row("preconditioned fill, 1000 x 1000", time, name, other, note)
