import numpy as np
import pytest

from helicoid.io import Axis, Field, write


@pytest.mark.filterwarnings("error")
def test_two_shots_are_not_rounded_to_one_node_beside_a_huge_number(helicoid):
    axes = [Axis(1, 1, "Inline"), Axis(1, 1, "Crossline"), Axis(0, 0.004, "Time", "s")]
    write("in.su", Field(np.sin(np.arange(240, dtype="f4")).reshape(3, 4, 20), axes))
    words = np.fromfile("in.su", "<i4").reshape(12, -1)
    words[[0, 2, 8, 9], 2], words[3:6, 2] = -1, 1_600_772_616
    words[9, 48] = 2**27  # a wild crossline, so that the shots are tried
    words.tofile("in.su")
    assert "20" in helicoid("info in.su")
