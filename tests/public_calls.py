"""A small, valid call of every public name in the library, for `test_any_array.py` to spoil."""

import numpy as np

from helicoid import helix, methods, operators, solvers, synthetics
from helicoid.io import Field

RANDOM = np.random.default_rng(20)
SECTION = synthetics.plane_wave((16, 48), [0.5], 0.08, seed=1).astype(float)
SHAPE, PATCHES = SECTION.shape, operators.Patches(SECTION.shape, (8, 24))
GAPPY = np.where(np.arange(16)[:, None] == 3, np.nan, SECTION)
CUBE = synthetics.plane_wave((5, 8, 48), [0.2, 0.2], 0.05, seed=2).astype(float)
GAPPY_CUBE = np.where(np.arange(5)[:, None, None] == 1, np.nan, CUBE)
POINTS = RANDOM.uniform(0, 7, (200, 2))
HEIGHTS = 1 + POINTS[:, 0] + POINTS[:, 1] / 2
TRACKS = np.column_stack([np.arange(200) // 25, np.arange(200) % 25 * 0.28])
MATRIX, MODEL = RANDOM.normal(size=(40, 12)), RANDOM.normal(size=12)
TIMES, OFFSETS, SPEEDS = 0.1 * np.arange(48), 0.1 * np.arange(16), np.linspace(2, 3, 48)
TAPS, FILTER = helix.causal_offsets((2, 3)), helix.HelixFilter([[0, 0], [0, 1]], [1, -0.5])
REGIONS, ROWS = RANDOM.integers(2, size=SHAPE), np.array([[1, -0.5], [1, 0.2]])
BANK, CLOCK = helix.FilterBank(FILTER.offsets, ROWS, REGIONS), methods.LogStretch(TIMES)
ROUGH, SMOOTH = operators.gradient(SHAPE), operators.TriangleSmoothing(SHAPE, 3)
FIT = {"operator": MATRIX, "data": MATRIX @ MODEL, "iterations": 30}
OPTIONS = {"weights": np.ones(40), "start": MODEL / 2, "known": np.zeros(12, bool)}
OPTIONS |= {"regularizer": np.eye(12), "preconditioner": np.eye(12), "epsilon": 0.1}
OPTIONS |= {"tolerance": 1e-9, "snapshots": [1]}
SCATTER = {"positions": POINTS, "values": HEIGHTS, "shape": (8, 8)}
GATHER = {"offsets": OFFSETS, "times": TIMES}
SOLUTION = solvers.lsqr(**FIT)

# Each has its arguments, and then those whose length must fit another argument.
CALLS = {}


def call(name, tied="", **arguments):
    CALLS[name] = arguments, tied.split()


for name in ["CausalIntegration", "Difference", "Identity", "gradient", "laplacian"]:
    call(name, shape=SHAPE)
call("Block", rows=[[MATRIX], [MATRIX]])
call("Diagonal", weights=SECTION)
call("Interpolation", positions=POINTS, shape=(8, 8))
call("KirchhoffModelling", shape=SHAPE, half_offsets=OFFSETS[:3], velocity=1.0)
call("Matrix", matrix=MATRIX)
call("OffsetContinuation", "half_offsets", shape=SHAPE, half_offsets=OFFSETS, frequency=3.0)
call("Pad", shape=SHAPE, widths=[(1, 2), (0, 1)])
call("Patches", shape=SHAPE, patch_shape=(8, 24), counts=(3, 3), margins=[(1, 0), (1, 1)])
call("Patching", patches=PATCHES)
call("RadialTraces", **GATHER, velocities=np.linspace(0, 0.3, 30))
call("Stolt", shape=SHAPE, steps=(0.1, 0.1), velocity=1.0)
call("PlaneWaveDestructor", slopes=SECTION / 4)
call("Select", mask=np.arange(40) < 39)
call("Slicewise", operators=[MATRIX, MATRIX])
call("Spray", shape=(48,), data_shape=SHAPE)
call("TriangleSmoothing", shape=SHAPE, radii=(2, 3))
call("Warp", positions=20 + SECTION)
call("asymptotic_response", "frequency", frequency=SPEEDS, wavenumber=TIMES, half_offset=1.0)
call("box_smoothing", shape=SHAPE, length=3)
call("diffraction", "velocity", receivers=OFFSETS, scatterers=OFFSETS, times=TIMES, velocity=SPEEDS)
call("dot_test", operator=MATRIX)
call("low_cut", shape=SHAPE, leak=0.9)
call("moveout_spray", **GATHER, velocity=2.0)
call("normal_moveout", "velocity", **GATHER, velocity=SPEEDS)
call("offset_filters", "frequency start", frequency=SPEEDS, start=TIMES, end=TIMES + 1)
call("patchwise", "weights", operator=np.eye(192), patches=PATCHES, weights=PATCHES.tent())
call("shift_taps", slope=0.3)
call("velocity_transform", **GATHER, velocities=SPEEDS[:5])

for name in ["BankConvolution", "BankDivision"]:
    call(name, filter=BANK)
for name in ["HelixConvolution", "HelixDivision", "convolution"]:
    call(name, filter=FILTER, shape=SHAPE)
for name in ["kolmogoroff", "wilson_burg"]:
    call(name, autocorrelation=FILTER.autocorrelation(), offsets=FILTER.offsets)
for name in ["tension_filter", "tension_stencil"]:
    call(name, tension=0.5, ndim=1)
call("BankFilterConvolution", "signal", signal=SECTION, like=BANK)
call(
    "FilterBank", "offsets coefficients", offsets=FILTER.offsets, coefficients=ROWS, regions=REGIONS
)
call("FilterConvolution", signal=SECTION, offsets=TAPS)
call("HelixFilter", "offsets coefficients", offsets=TAPS, coefficients=MODEL[:5])
call("block_regions", shape=SHAPE, block=(4, 4))
call("causal_offsets", shape=(2, 3), centre=(0, 1))
call("helix_derivative", reach=2)
call("minimum_phase", power=2 + np.cos(np.arange(32) * np.pi / 16))
call("negative_laplacian")
call("plane_wave_filter", slopes=[0.5])
call("steering_filter", direction=[1.0, 0.5])

for name in ["conjugate_directions", "lsqr", "hyperbolic_directions"]:
    call(name, "operator data weights start known preconditioner", **FIT, **OPTIONS)
call("reweighted_least_squares", "operator data weights start", **FIT, **OPTIONS, rounds=2)
call("shaped_least_squares", "operator data shaper", **FIT, shaper=np.eye(12))
call("fitting_success", solution=SOLUTION)
call("solver_success", solution=SOLUTION)
call("soft_clip", values=SECTION, threshold=1.0)

for name in ["phase_curl", "unwrap_phase"]:
    call(name, image=SECTION)
for name in ["remove_bursts", "running_median"]:
    call(name, data=SECTION, radius=2)
for name in ["flatten", "local_slopes", "windowed_dips"]:
    call(name, data=SECTION, radii=(4, 4))
for name in ["fill_adaptive", "fill_plane_waves", "fill_two_stage"]:
    call(name, data=GAPPY, iterations=5)
for name in ["local_filters", "patch_filter_bank"]:
    call(name, "data", data=SECTION, offsets=TAPS, patches=PATCHES, iterations=3)
call("LogStretch", times=TIMES)
call("adaptive_filter", data=SECTION, shape=(2, 3), radii=(4, 16), iterations=3)
call("annihilate_monoplanes", data=SECTION, patch_shape=SHAPE)
call("apply_in_patches", "walls", function=np.negative, patches=PATCHES, walls=SECTION)
call("bandpass", data=SECTION, low=0.05, high=0.3)
call("bin_fold", positions=POINTS, shape=(8, 8))
call("bin_mean", "positions values", **SCATTER)
call("continue_offset", section=SECTION, clock=CLOCK, start=1.0, end=0.0)
call(
    "continue_slices", "slices frequencies", slices=SECTION, frequencies=1 + OFFSETS, stops=ROWS[1]
)
call("damped_division", "dividend divisor", dividend=SECTION, divisor=3 + SECTION, radii=2)
call("deconvolve_in_patches", data=SECTION, offsets=TAPS, patch_shape=SHAPE)
call("fill", data=GAPPY, method="pwd", radii=(4, 8), waves=1, iterations=3)
call(
    "fill_along_slopes", "data start", data=GAPPY, slopes=[np.full((1, *SHAPE), 0.5)], start=SECTION
)
call("fill_by_division", "texture", data=GAPPY, filter=FILTER, iterations=5, texture=SECTION)
call("fill_jointly", data=GAPPY, filter=FILTER, rounds=2)
call("fill_missing", "data start", data=GAPPY, roughener=ROUGH, iterations=5, start=SECTION)
call("fill_offsets", "data", data=GAPPY_CUBE, clock=CLOCK, half_offsets=[OFFSETS[:5]], iterations=1)
call("fill_preconditioned", "data", data=GAPPY, spreader=SMOOTH, iterations=5)
call("fill_shots", "half_offsets", data=GAPPY_CUBE, clock=CLOCK, half_offsets=np.arange(8.0))
call("fill_with_filter", "start", data=GAPPY, filter=FILTER, iterations=5, start=SECTION)
call("fit_tracks", "positions values", **SCATTER | {"positions": TRACKS}, iterations=20)
call(
    "grid",
    "x y values",
    x=POINTS[:, 0],
    y=POINTS[:, 1],
    values=HEIGHTS,
    spacing=1.0,
    tension=0.2,
    epsilon=0.1,
    anisotropy=1.0,
    azimuth=0.0,
)
call("integrate_gradient", slopes=ROUGH @ SECTION)
call("interval_velocity", "rms quality", rms=SPEEDS, quality=np.ones(48), epsilon=0.1, iterations=5)
call(
    "inverse_interpolation",
    "positions values weights",
    **SCATTER,
    iterations=20,
    weights=np.ones(200),
)
call(
    "levelled_inverse_interpolation",
    "positions values",
    **SCATTER,
    filter=FILTER,
    rounds=1,
    warm_up=20,
)
call("percentile", values=HEIGHTS, percent=50.0)
call("pick_ridge", scan=SECTION)
call("prediction_error_filter", data=SECTION, offsets=TAPS, iterations=3)
call(
    "regularize_traces",
    "positions traces guide",
    positions=POINTS,
    traces=np.outer(HEIGHTS, [1, 2]),
    shape=(8, 8),
    guide=np.ones((8, 8, 2)),
    iterations=10,
)
call("resample", data=SECTION, positions=TIMES)
call("rms_velocity", interval=SPEEDS + SECTION / 9)
call("sample", "x y", map=Field(SECTION), x=POINTS[:, 0], y=POINTS[:, 1])
call("semblance", "gather offsets times", gather=SECTION, **GATHER, velocities=SPEEDS[:3], radius=2)
call("separate", data=SECTION, signal_filter=FILTER, noise_filter=FILTER, iterations=3)
call("separate_by_dip", data=SECTION, signal_shape=(2, 3), noise_shape=(1, 3), iterations=3)
call("steep_dip_offsets", shape=(3, 5), slope=1.0)
call("synthesize", training=SECTION, filter=FILTER, seed=1)
call("track_derivative", "positions known", positions=TRACKS, known=np.ones(200, bool))
call("track_numbers", positions=TRACKS)
call("two_way_error", filter=FILTER, shape=SHAPE)
call("varying_prediction_error_filter", data=SECTION, offsets=TAPS, radii=(4, 4), iterations=2)

for name in ["folded_beds", "sigmoid", "crossing_waves"]:
    call(name, shape=SHAPE)
for name in ["domed_beds", "qdome"]:
    call(name, shape=CUBE.shape)
call("congruential_draws", count=5, state=3)
call("event", arrivals=20 + OFFSETS, samples=48, frequency=0.1)
call("exploding_reflectors", velocity=2 + SECTION / 9, steps=(1.0, 1.0), samples=16, frequency=0.1)
call(
    "kirchhoff_reflection",
    reflector=np.column_stack([TIMES, SPEEDS]),
    midpoints=OFFSETS,
    half_offsets=OFFSETS[:2],
    samples=16,
    velocity=1.0,
    frequency=0.1,
)
call("plane_wave", shape=SHAPE, slopes=[0.5], frequency=0.1, seed=1)
call("ricker", times=TIMES, frequency=0.1)
call("twister_noise", shape=SHAPE, seed=1)

# Types that are only subclassed or handed back, and functions that take files and no arrays.
NO_CALL = {"Operator", "Options", "Solution", "fill_file", "grid_file"}
PUBLIC = {
    name: getattr(package, name)
    for package in (operators, helix, solvers, methods, synthetics)
    for name in package.__all__
    if callable(getattr(package, name))
}
