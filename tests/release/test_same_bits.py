import json
from pathlib import Path

import pytest

from release.same_bits import CASES, bits

KEPT = json.loads(Path(__file__).with_name("same_bits.json").read_text())


@pytest.mark.parametrize("name", CASES)
def test_the_bits_are_those_of_x86(name):
    assert bits(name) == KEPT[name]
