"""Where a fault cuts a time slice, as points to mark on a picture."""

import numpy as np

from helicoid.io import Field
from helicoid.programs import script


def trace(blocks: Field) -> Field:
    """A table of the x and y halfway between neighbours that lie in different blocks."""
    places = np.stack(np.meshgrid(blocks.coordinates(1), blocks.coordinates(0)), axis=-1)
    between_rows = (places[1:] + places[:-1])[np.diff(blocks.values, axis=0) != 0]
    between_columns = (places[:, 1:] + places[:, :-1])[np.diff(blocks.values, axis=1) != 0]
    return Field((np.concatenate([between_rows, between_columns]) / 2).astype(np.float32))


if __name__ == "__main__":
    script(trace)
