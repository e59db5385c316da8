"""The same samples on other axes."""

from helicoid.io import Axis, Field
from helicoid.programs import script


def side_by_side(cube: Field) -> Field:
    """The lines of a cube as one section, whose first axis counts lines."""
    lines = Axis(0.5 / cube.shape[1] - 0.5, 1 / cube.shape[1], cube.axes[0].label)
    return Field(cube.values.reshape(-1, cube.shape[2]), [lines, cube.axes[2]])


if __name__ == "__main__":
    script(side_by_side)
