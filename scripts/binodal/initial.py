"""Initial states from arrays."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import ArrayLike

from .dimensions import in_grid_order
from .formats import FORMAT_VERSION
from .grid import AXES

_UNITS = {"density": "g/cm^3", "temperature": "K", **{f"velocity_{axis}": "cm/s" for axis in AXES}}


def _unit(name: str, field: Any, stated: Mapping[str, str]) -> str:
    if name in stated:
        return stated[name]
    unit = str(getattr(field, "attrs", {}).get("units", _UNITS[name]))
    spelling = re.sub(r"[ .*^]", "", unit)
    if spelling not in ("", "g/cm3", "gcm-3", "K", "kelvin", "cm/s", "cms-1"):
        warnings.warn(
            f"{name}, from {float(field.min()):.6g} to {float(field.max()):.6g}, is taken in "
            f"'{unit}', as its attribute says. But xarray can keep that attribute through a "
            f"conversion, such as celsius + 273.15. Say which is meant: units={{'{name}': "
            f"'{unit}'}} or units={{'{name}': '{_UNITS[name]}'}}", stacklevel=3)
    return unit


def _is_reordered(field: Any) -> bool:
    """Whether a DataArray is transposed or mirrored on its way to the grid."""
    counted = field.copy(data=np.arange(field.size).reshape(field.shape))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the field itself has brought them
        return bool((np.diff(in_grid_order({"": counted})[0].ravel()) < 0).any())


def _warn_of_misalignment(fields: Mapping[str, Any]) -> None:
    """Fields that may not lie on each other as their author saw them."""
    labelled = {name: field for name, field in fields.items() if hasattr(field, "dims")}
    plain = [name for name in fields if name not in labelled and np.ptp(fields[name]) > 0]
    if plain and (moved := [name for name in labelled if _is_reordered(labelled[name])]):
        warnings.warn(f"{moved[0]} is transposed or mirrored to follow its coordinates, but "
                      f"{plain[0]} has none, and is taken as (z, y, x) from the low corner. If "
                      f"they lie alike, give {moved[0]}.copy(data={plain[0]})", stacklevel=3)
    first: dict[Any, tuple[str, Any]] = {}
    for name, field in labelled.items():
        for axis in field.dims:
            if axis not in field.coords or field[axis].dtype.kind not in "iuf":
                continue
            places = np.sort(field[axis].values)
            other, its = first.setdefault(axis, (name, places))
            if len(its) == len(places) > 1 and abs(places - its).max() > 0.01 * (its[1] - its[0]):
                warnings.warn(f"{name} has other coordinates '{axis}' than {other}, and is taken "
                              "at the same places. To move it, use interp_like", stacklevel=3)


def write_initial_state(path: str | os.PathLike[str], density: ArrayLike, temperature: ArrayLike,
                        velocity: Sequence[ArrayLike] = (), *,
                        units: Mapping[str, str] | None = None) -> Path:
    """Writes a file for `initial.file`, and returns its path.

    The arrays are in CGS, of shape (z, y, x), (y, x) or (x), or broadcast to it: a number will do
    for a uniform field. `velocity` lists its components, x first; those left out are zero.
    `units` names others, as in {"temperature": "degC", "velocity_x": "m/s"}.

    An xarray DataArray is put in order by its dimensions and coordinates. Its attribute `units`
    is followed, with a warning unless it is CGS, because arithmetic can leave it out of date.
    """
    if unknown := set(units or {}) - set(_UNITS):
        raise ValueError(f"units has {', '.join(sorted(unknown))}, and the fields are "
                         + ", ".join(_UNITS))
    given = dict(zip(_UNITS, (density, temperature, *velocity)))
    fields = np.broadcast_arrays(*in_grid_order(given))
    dimension = fields[0].ndim
    if not 1 <= dimension <= 3:
        raise ValueError(f"the fields must have 1, 2 or 3 dimensions, and have {dimension}")
    if len(velocity) > dimension:
        raise ValueError(f"{len(velocity)} velocity components are too many in {dimension}D")
    _warn_of_misalignment(given)
    written = []
    for name, field in zip(given, fields):
        unit = _unit(name, given[name], units or {})
        written.append((name, unit, field))
        if not np.isfinite(field).all():
            raise ValueError(f"{name} is not finite everywhere, or has masked cells")
        if (name == "density" or unit == "K") and not (field > 0).all():
            raise ValueError(f"{name} must be positive, and goes down to {field.min():g}")
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with h5py.File(path, "w") as file:
        file.attrs["format_version"] = FORMAT_VERSION
        for name, unit, field in written:
            file.create_dataset(name, data=field, track_times=False).attrs["units"] = unit
    return Path(path)
