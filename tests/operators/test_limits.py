"""Each limit on an argument, from both sides: the last values taken, and the first refused."""

from functools import partial

import numpy as np
import pytest

from helicoid import helix, operators, solvers
from helicoid.helix import FilterBank, HelixDivision, HelixFilter, kolmogoroff
from helicoid.operators import Identity, Interpolation, PlaneWaveDestructor, RadialTraces, Stolt
from helicoid.operators.continuation import OffsetContinuation, asymptotic_response, offset_filters
from helicoid.operators.patches import Patches, Slicewise, patchwise

ONE = Identity(2)
# What the message says, a call of one argument, the values that it takes, and those it refuses.
LIMITS = [
    ("unstable", lambda x: operators.CausalIntegration(3, leak=x), [-1, 1], [-1.01, 1.01]),
    ("length of 1", lambda n: operators.box_smoothing(3, length=n), [1], [0]),
    ("radius of 1", partial(operators.TriangleSmoothing, (3, 3)), [1, (1, 2)], [(2, 0), (2, 2, 2)]),
    ("pair of widths", partial(operators.Pad, 3), [[(0, 0)]], [[(1, -1)], [(1, 1)] * 2]),
    ("cannot spray", partial(operators.Spray, (1, 3)), [(1, 3), (2, 2, 3)], [(1,), (2, 4)]),
    ("cannot reshape", partial(Identity, 4), [(2, 2)], [3, 5]),
    ("equal length", operators.Block, [[[ONE]]], [[], [[ONE], [ONE, ONE]]]),
    ("same two shapes", Slicewise, [[ONE]], [[], [ONE, Identity(3)]]),
    ("one for each", lambda n: patchwise([ONE] * n, Patches(3, 2, 2)), [2], [1, 3]),
    ("share", lambda x: Patches(9, 4, overlap=x), [0, 0.99], [-0.01, 1]),
    ("do not fit", lambda x: Patches(9, 4, margins=[x]), [(0, 3), (2, 1)], [(2, 2), (-1, 1)]),
    ("0 or more", lambda n: Interpolation([1], 3, degree=n), [0], [-1]),
    ("do not fit", lambda x: Interpolation(np.ones(x), (3, 3)), [1, (1, 2)], [(1, 3), (1, 1, 1)]),
    ("need a kind", lambda x: Interpolation([1], 3, ends=x), ["mirror"], ["zero"]),
    ("1 to 32", lambda n: Interpolation([1], 3, kind="lagrange", points=n), [1], [0, 33]),
    ("even", lambda n: Interpolation([1], 3, kind="kaiser", points=n), [2], [1, 3]),
    ("odd number", partial(operators.shift_taps, 0), [3, 25], [1, 2, 6, 27]),
    ("no axis", lambda n: PlaneWaveDestructor(np.ones((2, 2, 5)), axis=n), [-3, 1], [-4, 2, 3]),
    ("real", lambda x: PlaneWaveDestructor(np.full((2, 5), x)), [1], [1j]),
    ("3 midpoints", lambda x: OffsetContinuation(x, range(x[0]), 1), [(2, 3)], [(1, 3), (2, 2)]),
    ("not 0", partial(OffsetContinuation, (2, 3), [0, 1]), [-0.1], [0]),
    ("do not fit", partial(OffsetContinuation, (3, 3), range(3), 1), [(0, 1)], [(0, 0), (0, 2)]),
    ("do not fit", lambda n: OffsetContinuation((3, 3), range(n), 1), [3], [2, 4]),
    ("an image", lambda x: operators.KirchhoffModelling((2, 3), x, 0.1), [[0]], [[[0]]]),
    ("rising", lambda x: operators.moveout_spray([0], x, 1), [[0, 0.1]], [[0], [1, 1], [-1, 0]]),
    ("evenly", lambda x: operators.moveout_spray([0], [0, x, 2], 1), [1.009], [1.011]),
    ("above zero", lambda x: operators.diffraction([0], [0], [0, 1], x), [0.1], [0, [1, 0]]),
    ("evenly", lambda x: RadialTraces(x, [1], [0, 1]), [[2, 1]], [[1], [1, 1], [0, 2, 4.003]]),
    ("evenly", lambda x: RadialTraces([0, 1], [1], [0, -2, x]), [-4.0015], [-4.003]),
    ("from 2 up", lambda x: Stolt(x, [1] * len(x), 1), [(2, 2)], [(4,), (1, 4)]),
    ("none zero", lambda x: Stolt((2, 2), x, 1), [(-1, 0.1)], [(0, 1), (1, -0.1), (1, 1, 1)]),
    ("above zero", partial(Stolt, (2, 2), (1, 1)), [0.1], [0]),
    ("0 to 4", lambda x: Stolt((2, 2), (1, 1), 1, pad=x), [0, 4], [-0.1, 4.1]),
    (
        "memory",
        lambda n: solvers.conjugate_directions(ONE, [1, 1], iterations=1, memory=n),
        [0],
        [-1],
    ),
    (
        "look like",
        HelixFilter,
        [[0, 1], [0, -1], [2, 0, -1], [2, 1], [-1, 2], [1, 0]],
        [[-1, 1], [2, -1], [1, 0, -1]],
    ),
    ("row of offsets", partial(HelixFilter, [0, 1]), [[1, 2]], [[1], [[1, 2]]]),
    ("must differ", lambda x: HelixFilter([(0, 0), (1, 0), x]), [(0, 1)], [(1, 0)]),
    ("does not fit", HelixFilter([(0, 0)]).lags, [(2, 2)], [2]),
    (
        "not inside",
        partial(helix.causal_offsets, (2, 3)),
        [(0, 0), (1, 2)],
        [(0, 3), (0, -1), (0,)],
    ),
    ("causal", lambda x: HelixDivision(HelixFilter([x]), (2, 2)), [(0, 0)], [(0, 1), (-1, 0)]),
    ("causal", lambda x: HelixDivision(HelixFilter([0], [x]), 2), [1], [0]),
    ("too wide", partial(HelixDivision, HelixFilter([(0, 0), (1, -3)])), [(2, 4)], [(2, 3)]),
    ("regions run", lambda n: FilterBank([0], [[1], [2]], [0, n]), [1], [-1, 2]),
    ("row of 2", lambda x: FilterBank([0, 1], x, [0]), [[[1, 2]]], [[1, 2], [[1, 2, 3]]]),
    (
        "causal",
        lambda x: helix.BankDivision(FilterBank(x, [[1, 1, 1]], np.zeros((2, 3)))),
        [[(0, 0), (1, -2), (1, 0)]],
        [[(0, 0), (1, -3), (1, 0)], [(0, 1), (0, 2), (1, 0)]],
    ),
    ("spectrum is", helix.minimum_phase, [[0, 0.1]], [[0, 0], [-0.1, 1], [[1, 1]]]),
    ("symmetric", lambda x: kolmogoroff(HelixFilter([-1, 0, 1], [1, 10, x])), [1.00009], [1.00011]),
    ("symmetric", lambda n: kolmogoroff(HelixFilter([-1, 0, n], [1, 10, 1])), [1], [2]),
    ("at zero lag", lambda x: kolmogoroff(HelixFilter([0], [x])), [0.1], [0]),
    ("at zero lag", lambda x: kolmogoroff(HelixFilter(x, np.ones(len(x)))), [[0]], [[-1, 1]]),
    ("negative", lambda x: kolmogoroff(HelixFilter([-1, 0, 1], [1, x, 1])), [2 - 3e-6], [2 - 6e-6]),
    ("first tap", partial(kolmogoroff, helix.negative_laplacian()), [[(0, 0)]], [[0], [(0, 1)]]),
    ("reach of 1", helix.helix_derivative, [1], [0]),
    ("between 0 and 1", helix.tension_stencil, [0, 1], [-0.01, 1.01]),
    ("second derivative", lambda n: helix.tension_stencil(0, degree=n), [2], [1]),
    ("one slope", helix.plane_wave_filter, [[0]], [[], [0, 0, 0]]),
    ("up to 2", helix.plane_wave_filter, [[2]], [[-2.01], [0, 2.01]]),
    ("direction", partial(helix.steering_filter, degree=1), [(0, 1)], [(0, 0), (1, 1, 1)]),
    (
        "steering needs",
        lambda x: helix.steering_filter((1, 0), **x),
        [],
        [{"degree": 0}, {"across": -0.1}, {"damping": 0}],
    ),
]


@pytest.mark.parametrize(("words", "call", "taken", "refused"), LIMITS, ids=[x[0] for x in LIMITS])
def test_limit(words, call, taken, refused):
    for value in taken:
        call(value)
    for value in refused:
        with pytest.raises(ValueError, match=words):
            call(value)


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ("mask must be", partial(operators.Select, True)),
        ("positions must be", partial(operators.Warp, 1)),
        ("slopes must be", partial(PlaneWaveDestructor, [1, 2])),
        ("times must be", partial(RadialTraces, [0, 1], [[1, 2]], [0, 1])),
        ("signal must be", partial(helix.FilterConvolution, 1, [0])),
        ("offsets must be", partial(helix.FilterConvolution, [1], 0)),
        ("regions must be", partial(FilterBank, [0], [[1]], 0)),
        ("do not fit one another", partial(patchwise, ONE, Patches(3, 2, 2), [1, 2, 3])),
        ("do not fit one another", partial(offset_filters, [1, 2], [1, 2, 3], 4)),
        ("do not fit one another", partial(asymptotic_response, [1, 2], [1, 2, 3], 4)),
    ],
)
def test_an_array_with_the_wrong_axes_is_named(words, call):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize("make", [helix.BankConvolution, partial(helix.BankFilterConvolution, [1])])
def test_a_bank_is_checked_again_after_an_edit(make):
    bank = FilterBank([0], [[1]], [0])
    bank.regions = np.array([1])
    with pytest.raises(ValueError, match="regions run"):
        make(bank)
