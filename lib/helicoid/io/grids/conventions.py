"""What the CF conventions say of a netCDF variable: its values, its place, and its projection."""

import json
import re
from typing import Any

import numpy as np

from helicoid.arrays import Array


def text(variable: Any, key: str) -> str:
    """An attribute as text; empty if it or the variable is absent."""
    return str(getattr(variable, "__dict__", {}).get(key, ""))


def variables_of(group: Any) -> dict[str, Any]:
    """The variables of a group and of those inside it, by their paths."""
    found = dict(group.variables)
    for name, inner in group.groups.items():
        found |= {f"{name}/{key}": each for key, each in variables_of(inner).items()}
    return found


def beside(variable: Any, name: str) -> Any:
    """The variable that another means by a name: in its own group, or the nearest above."""
    group = variable.group()
    while group is not None and name not in group.variables:
        group = group.parent
    return None if group is None else group.variables[name]


def decoded(variable: Any, *, default_fill: bool) -> Array:
    """The values as netCDF4 unpacks and masks them, with NaN for the masked.

    It would mask too much of bytes, which have no default fill value, and of packed integers whose
    valid range is given unpacked. So those are masked here.
    """
    marks = vars(variable)
    limits = marks.get("valid_range", [marks.get("valid_min"), marks.get("valid_max")])
    ends = [each if isinstance(each, np.number) else None for each in np.ravel(limits)]
    real = variable.dtype.kind in "iu" and any(isinstance(end, np.floating) for end in ends)
    variable.set_auto_mask(served := default_fill and variable.dtype.itemsize > 1 and not real)
    values = variable[...]
    missing, values = np.ma.getmaskarray(values), np.ma.getdata(values)
    if not served:
        variable.set_auto_scale(False)
        stored = variable[...]
        variable.set_auto_scale(True)
        for key in {"_FillValue", "missing_value"} & marks.keys():
            missing = missing | np.isin(stored, marks[key])
        if text(variable, "_Unsigned").lower() == "true" and stored.dtype.kind == "i":
            stored = stored.astype(f"u{stored.itemsize}")
        for end, side in zip(ends, (np.less, np.greater), strict=False):
            if end is not None:
                beyond = side(values, end) if real else side(stored, end.astype(stored.dtype))
                missing = missing | beyond
    values = values.astype(values.dtype.newbyteorder("="), copy=False)
    return np.where(missing, np.nan, values) if missing.any() else values


def angle_of(variable: Any) -> str:
    """Whether a coordinate is a "longitude" or a "latitude"; empty if it is neither."""
    name = text(variable, "standard_name")
    unit = re.fullmatch(r"degrees?_?(e|east|n|north)", text(variable, "units").lower())
    if unit and not name.startswith("grid_"):
        return "longitude" if unit[1][0] == "e" else "latitude"
    return name if name in ("longitude", "latitude") else ""


def direction_of(name: str, variable: Any) -> str:
    """Whether a dimension runs along "X" or "Y" of a map; empty if neither is known."""
    if (marked := text(variable, "axis")) in ("X", "Y") or text(variable, "step"):
        return marked if marked in ("X", "Y") else ""
    words = {angle_of(variable), text(variable, "standard_name"), name.lower()}
    if words & {"longitude", "grid_longitude", "lon", "easting", "projection_x_coordinate"}:
        return "X"
    north = {"latitude", "grid_latitude", "lat", "northing", "projection_y_coordinate"}
    return "Y" if words & north else ""


def mapping_of(variable: Any, coordinates: set[str]) -> Any:
    """Its grid mapping. Of several, as in "globe: lat lon plane: x y", that of these axes."""
    named = text(variable, "grid_mapping").strip()
    for name, listed in re.findall(r"(\S+?):((?:\s*[^\s:]++(?!:))*)", named):
        if coordinates & set(listed.split()):
            return beside(variable, name)
    return beside(variable, named)


def projection_of(mapping: Any) -> str:
    """A grid mapping's well-known text, or else its parameters as JSON."""
    known = text(mapping, "crs_wkt") or text(mapping, "spatial_ref")
    if known or not text(mapping, "grid_mapping_name"):
        return known
    parameters = {
        key: value if isinstance(value, str) else np.ravel(value).tolist()
        for key, value in vars(mapping).items()
        if not key.startswith("_") and key != "GeoTransform"
    }
    return json.dumps(parameters, sort_keys=True)
