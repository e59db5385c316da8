import numpy as np
import pytest

from helicoid.methods.basic.patching import apply_in_patches
from helicoid.operators import Diagonal
from helicoid.operators.patches import Patches, patchwise


@pytest.mark.parametrize("overlap", [0, 0.3, 0.5])
@pytest.mark.parametrize(("shape", "size"), [((23,), (5,)), ((9, 4, 17), (4, 6, 8))])
def test_the_weights_are_a_partition_of_unity(shape, size, overlap):
    wall = np.random.default_rng(0).standard_normal(shape)
    patches = Patches(shape, size, overlap=overlap)
    both = apply_in_patches(lambda a, b: np.stack([a, a + b]), patches, wall, wall)
    np.testing.assert_allclose(both, [wall, 2 * wall])


def test_the_operator_agrees_with_the_function_and_leaves_margins_empty():
    patches = Patches((12, 30), (6, 9), margins=[(2, 0), (1, 1)])
    wall, gain = np.ones(patches.shape), np.arange(54.0).reshape(6, 9) + 1
    out = patchwise(Diagonal(gain), patches) @ wall
    np.testing.assert_allclose(out, apply_in_patches(lambda a: a * gain, patches, wall))
    assert np.count_nonzero(out) == out[2:, 1:-1].size == np.count_nonzero(out[2:, 1:-1])


def test_a_huge_wall_is_never_allocated():
    patches = Patches((10**5,) * 3, (20, 30, 40))
    assert patches.weights(next(iter(patches)))[0, 0, 0] == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counts": (2,)}, "each axis"),
        ({"overlap": 1}, "share"),
        ({"margins": [(2, 2)] * 2}, "fit"),
    ],
)
def test_bad_layouts(options, message):
    with pytest.raises(ValueError, match=message):
        Patches((9, 9), (4, 4), **options)
