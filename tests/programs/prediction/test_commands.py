import pytest


@pytest.fixture
def run(helicoid):
    helicoid("mesh --shape 21 100 -o zero.h5")
    helicoid("plane-wave zero.h5 --slopes 1 --seed 1 -o wave.h5")
    helicoid("withhold wave.h5 --keep-every 2 -o gappy.h5")
    helicoid("noise wave.h5 --seed 1 --scale 0.5 -o noisy.h5")
    helicoid("pef gappy.h5 --shape 2 3 --scales 2 -o pef.h5")
    helicoid("pef noisy.h5 --shape 3 5 -o damped.h5")
    return helicoid


@pytest.mark.parametrize(
    ("command", "formula", "most"),
    [
        ("pef-fill gappy.h5", "misfit(a, b)", 0.1),
        ("pef-fill gappy.h5 --filter pef.h5", "misfit(a, b)", 0.1),
        ("pef-joint gappy.h5 --shape 2 3 --start pef.h5 --rounds 3", "misfit(a, b)", 0.2),
        (
            "separate noisy.h5 --signal-shape 2 5 --noise-shape 1 --patch 12 60",
            "misfit(a, b)",
            0.35,
        ),
        ("deconvolve wave.h5 --shape 2 3", "rms(b[1:, 1:-1])", 0.01),
        ("deconvolve wave.h5 --shape 5 --radii 5 30 --iterations 60", "rms(b[:, 4:])", 0.3),
        ("synthesize noisy.h5 --filter damped.h5 --seed 1", "abs(rms(b) - 1.1)", 0.3),
    ],
)
def test_results(run, command, formula, most):
    run(f"{command} -o out.h5")
    assert float(run(f"measure '{formula}' wave.h5 out.h5")) < most


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("pef gappy.h5 --shape 2 3", "fits nowhere"),
        ("pef gappy.h5 --shape 2 3 --scales 0", "1 or more"),
        ("pef-fill gappy.h5 --scales 2", "need a --filter"),
        ("pef-fill gappy.h5 --seed 1", "its error is unknown"),
        ("pef-joint gappy.h5 --shape 1 2 --start pef.h5", "outside"),
        ("deconvolve wave.h5 --shape 3 9 --patch 2 5", "larger patches"),
        ("deconvolve wave.h5 --shape 3 --patch 9 9 --radii 2 2", "either"),
        ("separate gappy.h5 --signal-shape 2 3 --noise-shape 3", "NaN"),
    ],
)
def test_errors(run, command, message):
    assert message in run(f"{command} -o out.h5", fails=True)
