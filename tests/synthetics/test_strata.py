import numpy as np
import pytest

from helicoid.synthetics.strata import qdome, sigmoid


@pytest.mark.parametrize("model", [sigmoid, qdome])
def test_four_blocks_and_a_seed(model):
    image, blocks = model()
    assert image.dtype == np.float32
    assert set(np.unique(blocks)) == {0, 1, 2, 3}
    np.testing.assert_array_equal(image, model().image)
    assert not np.array_equal(image, model(seed=2).image)


def test_the_beds_above_the_dome_are_flat():
    image = qdome((5, 8, 100)).image
    assert np.ptp(image[..., :20], axis=(0, 1)).max() == 0
    assert np.ptp(image[..., 20:], axis=(0, 1)).min() > 0


def test_program(helicoid):
    helicoid("mesh --shape 30 40 -o grid.h5")
    helicoid("strata grid.h5 --model sigmoid --blocks blocks.h5 -o image.h5")
    assert float(helicoid("measure 'max(a)' blocks.h5")) == 3
    assert "3 axes" in helicoid("strata grid.h5 --model qdome -o bad.h5", fails=True)
