import numpy as np
import pytest

from helicoid.operators import KirchhoffModelling


def test_a_point_arrives_at_the_time_of_its_two_rays():
    image = np.zeros((21, 120))
    image[8, 38] = 1
    data = KirchhoffModelling(image.shape, [0, 6], 0.8, first=2) @ image
    for section, h in zip(data, (0, 6), strict=True):
        away, depth = np.arange(21) - 8, 40 * 0.8 / 2
        wanted = (np.hypot(depth, away - h) + np.hypot(depth, away + h)) / 0.8
        centres = np.sum(section * (2 + np.arange(120)), axis=1) / section.sum(axis=1)
        np.testing.assert_allclose(centres, wanted, atol=0.1)
    assert data[0, 8, 38] == pytest.approx(40**-0.5)


@pytest.mark.parametrize(
    ("shape", "velocity", "words"), [((9,), 1, "an image"), ((4, 9), 0, "above zero")]
)
def test_bad_settings(shape, velocity, words):
    with pytest.raises(ValueError, match=words):
        KirchhoffModelling(shape, [0], velocity)
