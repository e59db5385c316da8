import numpy as np
from scipy.signal import hilbert

from helicoid.synthetics.reflections import exploding_reflectors, kirchhoff_reflection
from helicoid.synthetics.waves import event


def test_a_dipping_plane_gives_the_wavelet_at_the_time_of_the_image_source():
    x, h, y, dip = np.arange(-250, 400, 0.5), np.array([0, 30]), np.array([0, 20]), 0.2
    reflector = np.column_stack([x, 60 + np.tan(dip) * x])
    data = kirchhoff_reflection(reflector, y, h, 200, velocity=1, frequency=0.08)
    times = 2 * np.cos(dip) * np.hypot(60 + np.tan(dip) * y, h[:, None])
    np.testing.assert_allclose(data, event(times, 200, 0.08), atol=0.04)


def test_layers_reflect_at_their_vertical_times():
    velocity = np.tile(np.repeat([2.0, 3.0, 2.5], [30, 45, 10]), (128, 1))
    trace = exploding_reflectors(velocity, (2, 1), 100, frequency=0.08)[64]
    np.testing.assert_allclose(
        trace, event(30, 100, 0.08) / 6 - event(60, 100, 0.08) / 10, atol=0.01
    )


def test_a_point_gives_a_hyperbola():
    velocity = np.full((101, 41), 2.0)
    velocity[50, 40] = 2.2
    section = exploding_reflectors(velocity, (1, 1), 100, frequency=0.08)
    peaks = np.abs(hilbert(section)).argmax(axis=1)[15:86]
    np.testing.assert_allclose(peaks, np.hypot(40, np.arange(-35, 36)), atol=1)


def test_programs(helicoid):
    helicoid("mesh --shape 400 --origin -200 -o line.h5")
    helicoid("calc 'a + 20' line.h5 -o depth.h5")
    helicoid("mesh --shape 1 2 64 -o grid.h5")
    helicoid("reflect grid.h5 --reflector depth.h5 --velocity 1 -o data.h5")
    assert float(helicoid("measure 'argmax(a[0, 0])' data.h5")) == 40
    assert "above zero" in helicoid(
        "reflect grid.h5 --reflector line.h5 --velocity 1 -o x.h5", fails=True
    )
    helicoid("mesh --shape 64 30 --step 10 10 -o zeros.h5")
    helicoid("calc 'where(x < 200, 2000, 3000)' zeros.h5 -o model.h5")
    helicoid("zero-offset model.h5 --samples 80 -o section.h5")
    assert float(helicoid("measure 'argmax(a[32])' section.h5")) == 50
    assert "above zero" in helicoid("zero-offset zeros.h5 --samples 80 -o x.h5", fails=True)
