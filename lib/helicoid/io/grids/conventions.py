"""What the CF conventions say of a netCDF variable: its values, its place, and its projection."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from helicoid.arrays import Array, Mask

Attributes = Mapping[str, Any]
# What the netCDF library leaves where nothing was written. Bytes have no such value.
DEFAULT_FILLS = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "u8": 18446744073709551614,
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
}
POINTERS = "bounds climatology coordinates grid_mapping ancillary_variables cell_measures"


def attributes_of(variable: Any) -> Attributes:
    """The attributes of a variable of h5netcdf's or of SciPy's."""
    return dict(variable.attrs if hasattr(variable, "attrs") else variable._attributes)


def text(attributes: Attributes, key: str) -> str:
    """An attribute as text; empty if it is absent."""
    found = attributes.get(key, "")
    stored = found if isinstance(found, bytes) else str(found).encode(errors="surrogateescape")
    return stored.decode(errors="replace")


def describing(variables: Mapping[str, Any]) -> set[str]:
    """The variables that only describe others: their bounds, coordinates, quality and the like."""
    found = (attributes_of(variable) for variable in variables.values())
    return {name for each in found for key in POINTERS.split() for name in pointed_at(each, key)}


def pointed_at(attributes: Attributes, key: str) -> list[str]:
    """The names of variables in an attribute."""
    return re.findall(r"[^\s:]+", text(attributes, key))


def decoded(stored: Array, attributes: Attributes, *, default_fill: bool) -> Array:
    """Unpack values, with NaN for fill values and for those outside the valid range."""
    missing = np.zeros(stored.shape, bool)
    if default_fill and "_FillValue" not in attributes and stored.dtype.str[1:] in DEFAULT_FILLS:
        missing |= stored == stored.dtype.type(DEFAULT_FILLS[stored.dtype.str[1:]])
    values = stored
    if stored.dtype.kind == "i" and text(attributes, "_Unsigned").lower() == "true":
        values = stored.view(f"u{stored.itemsize}")

    def numbers(key: str) -> Array:
        given = np.ravel(attributes.get(key, []))
        if given.dtype.kind not in "iuf":
            return np.zeros(0)
        if values.dtype.kind == "f" or (values is not stored and given.dtype.kind == "i"):
            with np.errstate(over="ignore"):
                return given.astype(values.dtype)
        return given

    missing |= np.isin(values, numbers("_FillValue")) | np.isin(values, numbers("missing_value"))
    unpacked = values
    if {"scale_factor", "add_offset"} & attributes.keys():
        unpacked = values * attributes.get("scale_factor", 1.0) + attributes.get("add_offset", 0.0)

    def beyond(limits: Array, side: np.ufunc) -> Mask:
        # Limits should be packed, but real ones on packed integers can only mean unpacked values.
        real = limits.dtype.kind == "f" and values.dtype.kind != "f"
        return np.asarray(side(unpacked if real else values, limits[0]))

    ends = numbers("valid_range")
    low, high = (ends[:1], ends[1:]) if len(ends) == 2 else map(numbers, ("valid_min", "valid_max"))
    for limits, side in ((low, np.less), (high, np.greater)):
        if len(limits):
            missing |= beyond(limits, side)
    return np.where(missing, np.nan, unpacked) if missing.any() else unpacked


def angle_of(attributes: Attributes) -> str:
    """Whether a coordinate is a "longitude" or a "latitude"; empty if it is neither."""
    unit = re.fullmatch(r"degrees?_?(e|east|n|north)", text(attributes, "units").lower())
    if unit:
        return "longitude" if unit[1][0] == "e" else "latitude"
    name = text(attributes, "standard_name")
    return name if name in ("longitude", "latitude") else ""


def direction_of(name: str, attributes: Attributes) -> str:
    """Whether a dimension runs along "X" or "Y" of a map; empty if neither is known."""
    words = {angle_of(attributes), text(attributes, "standard_name"), name.lower()}
    words.add(text(attributes, "axis"))
    if words & {"X", "longitude", "lon", "easting", "projection_x_coordinate"}:
        return "X"
    return "Y" if words & {"Y", "latitude", "lat", "northing", "projection_y_coordinate"} else ""


def projection_of(mapping: Attributes) -> str:
    """A grid mapping's well-known text, or else its parameters as JSON."""
    if known := text(mapping, "crs_wkt") or text(mapping, "spatial_ref"):
        return known
    if "grid_mapping_name" not in mapping:
        return ""
    parameters = {
        key: text(mapping, key) if isinstance(value, str | bytes) else np.ravel(value).tolist()
        for key, value in mapping.items()
        if not key.startswith("_") and key != "GeoTransform"
    }
    return json.dumps(parameters, sort_keys=True)
