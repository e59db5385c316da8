import numpy as np

from helicoid.operators.diffraction import Diffraction


def test_a_scatterer_arrives_by_pythagoras():
    model = np.zeros((20, 25))
    model[2, 12] = 1
    traces = Diffraction(model.shape, [2, 4.5, 10, 19], slowness=2) @ model
    assert np.argwhere(traces).tolist() == [[0, 12], [1, 13], [2, 20]]
