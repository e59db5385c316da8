import numpy as np

from helicoid.methods.prediction.annihilation import annihilate_monoplanes
from helicoid.synthetics.waves import plane_wave


def test_one_plane_goes_and_two_stay():
    one, other = (plane_wave((24, 80), [slope], 0.1, seed) for seed, slope in enumerate([0.7, -1]))
    for whiten in (False, True):
        assert np.std(annihilate_monoplanes(one, (12, 40), whiten=whiten)) < 0.01
    assert np.std(annihilate_monoplanes(one + other, (12, 40))) > 0.3


def test_a_fault_shows_only_across_its_strike():
    cube = plane_wave((8, 16, 50), [0.4, -0.6], 0.1, 1)
    cube[:, 8:] *= -1
    along_y, along_x = annihilate_monoplanes(cube, (8, 16, 50))
    assert np.std(along_y) < 0.01
    assert np.std(along_x, axis=(0, 2)).argmax() == 8


def test_program(helicoid):
    helicoid("mesh --shape 12 60 -o grid.h5")
    helicoid("plane-wave grid.h5 --slopes 0.6 --seed 1 -o wave.h5")
    helicoid("annihilate wave.h5 --patch 8 30 -o left.h5")
    assert float(helicoid("measure 'rms(a)' left.h5")) < 0.01
    assert "1 or more" in helicoid("annihilate wave.h5 --patch 8 30 --length 0 -o x.h5", fails=True)
