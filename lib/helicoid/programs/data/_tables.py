"""The flags that say how a table is written."""

from typing import Annotated, Literal

Separator = Annotated[str | None, "between cells: a character, tab or space; found by default"]
Decimal = Annotated[Literal[".", ","] | None, "the decimal mark; found by default"]
Encoding = Annotated[str | None, "of the table, such as cp1251; found by default"]
