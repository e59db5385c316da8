"""Set the sampling and the names of an array's axes. Each list has an entry for every axis.

Example:
    helicoid label gather.h5 --step 25 0.004 --labels Offset Time --units m s -o named.h5
"""

from dataclasses import replace
from typing import Annotated, Any

from helicoid.io.field import Field

Origins = Annotated[list[float] | None, "where each axis starts"]
Steps = Annotated[list[float] | None, "the distance between samples on each axis"]
Labels = Annotated[list[str] | None, "what each axis is"]
Units = Annotated[list[str] | None, "the unit of each axis"]


def run(
    data: Field,
    *,
    origin: Origins = None,
    step: Steps = None,
    labels: Labels = None,
    units: Units = None,
    label: Annotated[str | None, "what the values are"] = None,
    unit: Annotated[str | None, "the unit of the values"] = None,
) -> Field:
    axes = list(data.axes)
    settings: dict[str, Any] = {"origin": origin, "step": step, "label": labels, "unit": units}
    for name, values in settings.items():
        if values is None:
            continue
        if len(values) != len(axes):
            raise ValueError(f"shape {data.shape} needs {len(axes)} {name}s, not {len(values)}")
        axes = [replace(axis, **{name: value}) for axis, value in zip(axes, values, strict=True)]
    label, unit = data.label if label is None else label, data.unit if unit is None else unit
    return Field(data.values, axes, label, unit)
