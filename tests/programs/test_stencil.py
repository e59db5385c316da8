from helicoid.io import read
from helicoid.programs import as_filter


def test_taps_go_to_their_lags(helicoid):
    helicoid("stencil --values 1 -0.5 0.25 --at 0 0 1 -1 0 2 -o taps.h5")
    taps = as_filter(read("taps.h5"))
    assert taps.offsets.tolist() == [[0, 0], [0, 2], [1, -1]]
    assert taps.coefficients.tolist() == [1, 0.25, -0.5]
    assert "as many lags" in helicoid("stencil --values 1 2 --at 0 0 1 -o bad.h5", fails=True)
    assert "two taps" in helicoid("stencil --values 1 2 --at 0 0 -o bad.h5", fails=True)
