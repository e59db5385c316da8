"""A long run of one character must not send a pattern back over it again and again."""

import pytest

from helicoid.io.tables.columns import name_and_unit
from helicoid.io.tables.points import read_points

LENGTH = 400_000  # its square would take an hour


def test_endless_digits_are_refused_in_a_short_line(tmp_path):
    (path := tmp_path / "in.csv").write_text(f"x,y,z\n1,2,3\n{'1' * LENGTH}q,2,3\n")
    with pytest.raises(ValueError, match=r'line 3: "1{77}\.\.\." is not a number'):
        read_points(path, 3)


@pytest.mark.parametrize("letter", " (")
def test_a_run_in_a_name_is_part_of_it(letter):
    header = f"x{letter * LENGTH}q"
    assert name_and_unit(header) == (header, "")


def test_a_run_of_blanks_parts_two_names(tmp_path):
    (path := tmp_path / "in.txt").write_text(f"x{' ' * LENGTH}y depth (m)\n1 2 3\n4 5 6\n")
    assert read_points(path, 3).values.tolist() == [[1, 2, 3], [4, 5, 6]]


def test_endless_cells_are_refused(tmp_path):
    (path := tmp_path / "in.csv").write_text("1;2;3" + ";" * 90_000)
    with pytest.raises(ValueError, match="a row has 90,003 cells"):
        read_points(path, 3)
