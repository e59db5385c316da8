import numpy as np
import pytest

from helicoid.methods.gridding.tracks import fit_tracks, track_numbers
from helicoid.operators.calculus import gradient

ALONG, ACROSS = np.tile(np.linspace(0, 11, 60), 12), np.repeat(np.arange(12.0), 60)
POSITIONS = np.concatenate([np.c_[ALONG, ACROSS], np.c_[ACROSS, ALONG]])
TRACKS = np.repeat(np.arange(24), 60)
TRUTH = np.fromfunction(lambda y, x: 0.02 * x * y, (12, 12))
VALUES = 0.02 * POSITIONS.prod(axis=1) + np.random.default_rng(0).standard_normal(24)[TRACKS]


def test_tracks_end_at_jumps():
    np.testing.assert_array_equal(track_numbers(POSITIONS), TRACKS)


@pytest.mark.parametrize(
    ("options", "least", "most"),
    [({}, 0.4, 2), ({"derivative": True}, 0, 1e-3), ({"drift": 0.3, "leak": 1}, 0, 0.25)],
)
def test_track_levels_stay_out_of_the_map(options, least, most):
    fit = fit_tracks(
        POSITIONS,
        VALUES,
        (12, 12),
        iterations=1500,
        regularizer=gradient((12, 12)),
        epsilon=0.1 * ("drift" in options),
        **options,
    )
    assert least <= np.std(fit.model - TRUTH) < most
    np.testing.assert_allclose(fit.modelled + fit.drift - fit.residual, VALUES, atol=1e-9)


def test_the_program_resists_a_spike(helicoid):
    values = 0.02 * POSITIONS.prod(axis=1)
    values[[100, 200]] = 1000, np.nan
    np.save("points.npy", np.c_[POSITIONS[:, ::-1], values])
    helicoid("mesh --shape 12 12 -o grid.h5")
    helicoid("stencil --name helix-derivative --reach 3 -o root.h5")
    flags = "--like grid.h5 --filter root.h5 --epsilon 0.01 --threshold 0.01 --iterations 300"
    helicoid(f"invert-tracks points.npy {flags} --parts parts.npy -o map.npy")
    np.testing.assert_allclose(np.load("map.npy"), TRUTH, atol=0.02)
    assert np.load("parts.npy")[2, [100, 200]] == pytest.approx([-1000, np.nan], 0.01, nan_ok=True)
    np.save("far.npy", [[99.0, 99, 1]])
    assert "inside" in helicoid(f"invert-tracks far.npy {flags} -o none.npy", fails=True)
