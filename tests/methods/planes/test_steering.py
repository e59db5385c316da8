import numpy as np
import pytest

from helicoid.methods.planes.steering import regularize_traces


def stripes(y, x):
    return np.cos(0.9 * (x - 0.6 * y)[..., None] + np.arange(3)).astype(np.float32)


def test_steering_beats_smoothing_on_stripes():
    places = np.random.default_rng(0).random((220, 2)) * 23
    traces, truth = stripes(*places.T), stripes(*np.indices((24, 24)))
    smooth = regularize_traces(places, traces, (24, 24))
    steered = regularize_traces(places, traces, (24, 24), guide=smooth, across=0.02)
    assert np.std(steered - truth) < 0.7 * np.std(smooth - truth) < 0.5 * np.std(truth)


def test_bad_shapes():
    with pytest.raises(ValueError, match="two coordinates"):
        regularize_traces(np.zeros((3, 2)), np.zeros((4, 9)), (5, 5))
    with pytest.raises(ValueError, match="guide"):
        regularize_traces(np.zeros((4, 2)), np.zeros((4, 9)), (5, 5), guide=np.zeros((5, 5)))
