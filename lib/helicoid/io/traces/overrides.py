"""What a user may say of a trace file whose headers are wrong. It is quick to import."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

SampleFormat = Literal["ibm", "ieee", "ieee64", "int32", "int24", "int16", "int8"]
FORMAT_CODES = {"ibm": 1, "ieee": 5, "ieee64": 6, "int32": 2, "int24": 7, "int16": 3, "int8": 8}


@dataclass(frozen=True)
class Overrides:
    """None leaves a matter to the file."""

    line_bytes: tuple[int, int] | None = None
    sample_format: SampleFormat | None = None
    sample_count: int | None = None
    trace_codes: Sequence[int] | None = None
    """The codes at byte 29 that stand for seismic data."""

    def __post_init__(self) -> None:
        if self.sample_format not in (None, *FORMAT_CODES):
            raise ValueError(
                f"--sample-format is {', '.join(FORMAT_CODES)}; not {self.sample_format!r}"
            )
        if self.sample_count is not None and self.sample_count < 1:
            raise ValueError(f"--sample-count must be 1 or more, not {self.sample_count}")

    def refuse(self, path: object) -> None:
        """For a file of another format, where they would be passed over in silence."""
        for name in ("sample_format", "sample_count", "trace_codes"):
            if getattr(self, name):
                flag = name.replace("_", "-")
                raise ValueError(f"--{flag} is for SEG-Y and SU, and {path} is neither")


AS_WRITTEN = Overrides()
