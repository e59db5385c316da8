"""Coordinate systems. GDAL, which comes with rasterio in the extra `geo`, knows them all."""

import json
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from helicoid.io.field import Axis
from helicoid.io.grids.conventions import attributes_of, text


def require_gdal(purpose: str) -> None:
    """Say what to install, if it is missing."""
    if not find_spec("rasterio"):
        raise ValueError(f"{purpose} needs rasterio: pip install 'helicoid[geo]'")


@contextmanager
def gdal(purpose: str) -> Iterator[Any]:
    """The module rasterio, with GDAL's complaints kept off the terminal."""
    require_gdal(purpose)
    import rasterio
    import rasterio.shutil

    with rasterio.Env(), warnings.catch_warnings(action="ignore"):
        yield rasterio


def system(crs: str) -> Any:
    """rasterio's object for a code such as EPSG:32633, or for text that an axis holds."""
    with gdal("a coordinate system") as rasterio:
        try:
            if crs.startswith("{") and "grid_mapping_name" in crs:
                found = _from_parameters(rasterio, json.loads(crs))
            elif re.match(r"\s*([A-Za-z_]+:+\w+(\+\d+)?$|\d+$|\+|\w+\s*\[|\{)", crs):
                found = rasterio.CRS.from_user_input(int(crs) if crs.isdecimal() else crs)
            else:  # GDAL would take it for the name of a file, or for an address
                found = None
        except ValueError:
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
    known = crs.to_wkt()
    return replace(y, label=north, unit=unit, crs=known), replace(
        x, label=east, unit=unit, crs=known
    )


def grid_mapping(crs: str) -> dict[str, Any]:
    """The attributes of a CF grid mapping. Without GDAL there is only the well-known text."""
    if crs.startswith("{") and "grid_mapping_name" in crs:
        return dict(json.loads(crs))
    if re.match(r"\s*\w+\s*\[", crs) and not find_spec("rasterio"):
        return {"crs_wkt": crs, "spatial_ref": crs}
    found = system(crs)
    known = crs if re.match(r"\s*\w+\s*\[", crs) else found.to_wkt()
    return _parameters(found) | {"crs_wkt": known, "spatial_ref": known}


def _parameters(crs: Any) -> dict[str, Any]:
    """GDAL tells the CF parameters of a system only by writing a file."""
    from scipy.io import netcdf_file

    with gdal("a projection") as rasterio, tempfile.TemporaryDirectory() as folder:
        if "netCDF" not in rasterio.drivers.raster_driver_extensions().values():
            return {}
        shape = {"width": 2, "height": 2, "count": 1, "dtype": "float32"}
        place = {"crs": crs, "transform": rasterio.Affine(1, 0, 1, 0, -1, 3)}
        with rasterio.open("", "w", driver="MEM", **shape, **place) as small:
            rasterio.shutil.copy(small, f"{folder}/small.nc", driver="netCDF", FORMAT="NC")
        with netcdf_file(f"{folder}/small.nc", mmap=False) as file:
            name = text(attributes_of(file.variables["Band1"]), "grid_mapping")
            found = dict(attributes_of(file.variables[name])) if name in file.variables else {}
    found.pop("GeoTransform", None)
    return found


def _from_parameters(rasterio: Any, parameters: dict[str, Any]) -> Any:
    """And it reads them only from one."""
    from scipy.io import netcdf_file

    with tempfile.TemporaryDirectory() as folder:
        with netcdf_file(path := Path(folder, "small.nc"), "w") as file:
            for name in "yx":
                file.createDimension(name, 2)
                places = file.createVariable(name, "d", (name,))
                places[:], places.standard_name = [0, 1], f"projection_{name}_coordinate"
            mapping = file.createVariable("crs", "i", ())
            for key, value in parameters.items():
                setattr(
                    mapping, key, value.encode() if isinstance(value, str) else np.double(value)
                )
            file.createVariable("z", "f", ("y", "x")).grid_mapping = "crs"
        with rasterio.open(path, driver="netCDF") as small:
            return small.crs
