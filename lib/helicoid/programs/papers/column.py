"""Take the column of a text table that has a given header.

Example:
    helicoid column rates.csv --header Rate -o rate.h5
"""

from pathlib import Path
from typing import Annotated

from helicoid.io.field import Axis, Field
from helicoid.io.tables.columns import name_and_unit
from helicoid.io.tables.reading import read_table


def run(
    table: Annotated[Path, "a table with a line of headers"],
    *,
    header: Annotated[str, "the column's header"],
) -> Field:
    found = read_table(table, [header])
    return Field(found.values[:, 0], [Axis(label="Row")], *name_and_unit(found.names[0]))
