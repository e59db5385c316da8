"""Coordinate systems. rasterio and pyproj, in the extra `geo`, know them all."""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

from helicoid.io.field import Axis

METRES = {r"m|met(er|re)s?": 1.0, r"km|kilomet(er|re)s?": 1e3, r"ft|f(oo|ee)t": 0.3048}
SHIFTS = ("false_easting", "false_northing")  # which CF gives in the unit of the axes


def require_gdal(purpose: str, package: str = "rasterio") -> None:
    """Say what to install, if it is missing."""
    if not find_spec(package):
        raise ValueError(f"{purpose} needs {package}: pip install 'helicoid[geo]'")


@contextmanager
def gdal(purpose: str) -> Iterator[Any]:
    """The module rasterio, with GDAL's complaints kept off the terminal."""
    require_gdal(purpose)
    import rasterio

    with rasterio.Env(), warnings.catch_warnings(action="ignore"):
        yield rasterio


def system(crs: str, unit: str = "") -> Any:
    """rasterio's object for a code such as EPSG:32633, or for text on an axis in this unit."""
    with gdal("a coordinate system") as rasterio:
        try:
            if crs.startswith("{") and "grid_mapping_name" in crs:
                found = rasterio.CRS.from_wkt(_from_parameters(json.loads(crs), unit))
            elif re.match(r"\s*([A-Za-z_]+:+\w+(\+\d+)?$|\d+$|\+|\w+\s*\[|\{)", crs):
                found = rasterio.CRS.from_user_input(int(crs) if crs.isdecimal() else crs)
            else:  # GDAL would take it for the name of a file, or for an address
                found = None
        except (rasterio.errors.CRSError, KeyError, RuntimeError):
            found = None
        if not found:
            raise ValueError(
                f"there is no coordinate system {crs[:60]}; give a code such as EPSG:32633"
            )
        return found


def labelled(y: Axis, x: Axis, crs: Any) -> tuple[Axis, Axis]:
    """The axes of a map in one of rasterio's systems, with their names and units."""
    if crs.is_geographic:
        north, east, unit = "Latitude", "Longitude", "°"
    else:
        north, east = "y", "x"
        unit = {"metre": "m", "unknown": ""}.get(crs.linear_units, crs.linear_units)
    shared = {"unit": unit, "crs": crs.to_wkt()}
    return replace(y, label=north, **shared), replace(x, label=east, **shared)


def is_rotated(crs: str) -> bool:
    """Whether the degrees of a system are about a pole other than the Earth's."""
    return bool(re.search("rotated_latitude_longitude|ob_tran|Pole rotation", crs))


def unit_size(unit: str, crs: Any) -> float:
    """The unit of an axis, such as km, in that of one of rasterio's systems."""
    size = (_metres(unit) / crs.linear_units_factor[1] if crs.is_projected else 0) or 1.0
    return 1.0 if abs(size - 1) < 1e-5 else size  # "feet" may be either kind


def _metres(unit: str) -> float:
    return next((size for words, size in METRES.items() if re.fullmatch(words, unit.lower())), 0)


def grid_mapping(crs: str, unit: str) -> dict[str, Any]:
    """The attributes of a CF grid mapping. Without pyproj there is only the well-known text."""
    if crs.startswith("{") and "grid_mapping_name" in crs:
        return dict(json.loads(crs))
    known, found = crs if re.match(r"\s*\w+\s*\[", crs) else system(crs).to_wkt(), {}
    if find_spec("pyproj") and find_spec("rasterio"):
        from pyproj import CRS

        size = unit_size(unit, system(known))
        with warnings.catch_warnings(action="ignore"):
            found = CRS(known).to_cf()
        found |= {key: found[key] / size for key in SHIFTS if key in found}
    return found | {"crs_wkt": known, "spatial_ref": known}


def _from_parameters(parameters: dict[str, Any], unit: str) -> str:
    require_gdal("a CF grid mapping", "pyproj")
    from pyproj import CRS

    plain = {k: v[0] if isinstance(v, list) and len(v) == 1 else v for k, v in parameters.items()}
    shifts = {key: plain[key] * (_metres(unit) or 1) for key in SHIFTS if key in plain}
    return str(CRS.from_cf(plain | shifts).to_wkt())
