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
