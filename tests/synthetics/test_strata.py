import numpy as np
import pytest

from helicoid.synthetics import congruential_draws, domed_beds, folded_beds, qdome, sigmoid


@pytest.mark.parametrize(
    ("model", "count"), [(sigmoid, 3), (qdome, 4), (folded_beds, 4), (domed_beds, 4)]
)
def test_blocks_and_a_seed(model, count):
    image, blocks = model()
    assert image.dtype == np.float32
    assert set(np.unique(blocks)) == set(range(count))
    np.testing.assert_array_equal(image, model().image)
    for seed in (0, 2):
        assert not np.array_equal(image, model(seed=seed).image)


def test_the_generator_follows_its_recursion():
    state, expected = 1993, []
    for _ in range(100):
        state = 727 * state % 524287
        expected.append((state - 0.5) / 524286)
    np.testing.assert_array_equal(congruential_draws(100, 1993), expected)
    np.testing.assert_allclose(congruential_draws(2, 461322), [0.689892, 0.550920], atol=1e-6)
    with pytest.raises(ValueError, match="state from 1"):
        congruential_draws(3, 0)


@pytest.mark.parametrize(("impedance", "rms"), [(False, 0.000872), (True, 0.000933)])
def test_qdome_has_the_published_strength(impedance, rms):
    image = qdome(impedance=impedance).image.astype(float)
    assert np.sqrt(np.mean(image**2)) == pytest.approx(rms, abs=6e-7)


def test_qdome_is_flat_above_round_in_the_middle_and_planar_below():
    image, blocks = qdome()
    assert np.ptp(image[..., 2:22], axis=(0, 1)).max() == 0
    # (x, y) = (0.4, 0) and (0, 0.4) km are equally far from the crest.
    np.testing.assert_allclose(image[3, 43, 40:150], image[23, 3, 40:150], atol=1e-8)
    # The lowest beds rise by 0.3 samples a trace along x, and by 0.2 along y.
    np.testing.assert_allclose(image[0, 10, 168:177], image[0, 0, 171:180], atol=1e-8)
    np.testing.assert_allclose(image[5, 0, 168:179], image[0, 0, 169:180], atol=1e-8)
    assert (blocks[37, 75, 29], blocks[0, 0, 29]) == (2, 1)


def test_the_sigmoid_dips_above_its_unconformity_and_fades_at_the_sides():
    image, blocks = sigmoid()
    np.testing.assert_allclose(image[30, 8:60], image[20, 11:63], atol=1e-8)
    assert np.abs(image[30, 8:60]).max() > 1e-3
    assert not image[[0, -1]].any()
    np.testing.assert_array_equal(np.argmax(blocks[9::10] > 0, axis=1), range(97, 39, -3))


@pytest.mark.parametrize(("model", "shape"), [(sigmoid, (60, 400)), (qdome, (6, 12, 400))])
def test_a_lower_frequency_gives_a_longer_wavelet(model, shape):
    def roughness(frequency):
        image = model(shape, frequency=frequency).image[..., 5:]
        return np.diff(image).std() / image.std()

    assert roughness(0.05) < 0.7 * roughness(0.1)


@pytest.mark.parametrize("samples", [1, 2, 3, 7, 31])
def test_tiny_shapes_stay_finite(samples):
    for made in (sigmoid((3, samples)), qdome((1, 2, samples), impedance=True)):
        assert np.isfinite(made.image).all()


def test_the_beds_above_the_parallel_dome_are_flat():
    image = domed_beds((5, 8, 100)).image
    assert np.ptp(image[..., :20], axis=(0, 1)).max() == 0
    assert np.ptp(image[..., 20:], axis=(0, 1)).min() > 0


def test_program(helicoid):
    helicoid("mesh --shape 30 40 -o grid.h5")
    helicoid("strata grid.h5 --model sigmoid --blocks blocks.h5 -o image.h5")
    assert float(helicoid("measure 'max(a)' blocks.h5")) == 2
    assert "3 axes" in helicoid("strata grid.h5 --model qdome -o bad.h5", fails=True)
    assert "qdome" in helicoid("strata grid.h5 --model fold --impedance -o bad.h5", fails=True)
