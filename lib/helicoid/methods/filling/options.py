"""All that a fill of a file may be told, as one value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from helicoid.io.formats import Format
from helicoid.io.scatter import Numbers
from helicoid.io.traces.overrides import Overrides
from helicoid.methods.filling.settings import FillSettings

Record = TypeVar("Record", bound=Any)


@dataclass(frozen=True)
class FillOptions:
    """`fill_file` explains each."""

    settings: FillSettings
    overrides: Overrides
    format: Format | None
    keys: Sequence[str | int] | None
    spacing: Numbers
    origin: Numbers
    densify: int | Sequence[int] | None
    keep_zeros: bool
    replace_bad: bool
    mark: int | None
    extra_headers: bool
    preview: bool
    patch: Sequence[int] | None
    jobs: int | None
    scheduler: str | None

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "FillOptions":
        """From the arguments of `fill_file`, or the flags of the command."""
        parts = {"settings": FillSettings, "overrides": Overrides}
        return gathered(cls, {**arguments, **{k: gathered(v, arguments) for k, v in parts.items()}})


def gathered(kind: type[Record], arguments: Mapping[str, Any]) -> Record:
    """A dataclass with the arguments that bear the names of its fields."""
    return kind(**{field.name: arguments[field.name] for field in fields(kind)})
