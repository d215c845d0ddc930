"""Initial states from arrays."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .formats import FORMAT_VERSION
from .grid import AXES


def _axes(fields: Sequence[Any]) -> list[str]:
    """The axes that the fields span together, slowest first; none if any has another dimension."""
    named = {str(name) for field in fields for name in getattr(field, "dims", ())}
    if not named <= set(AXES):
        return []
    dimension = max([*map(np.ndim, fields), *(AXES.index(name) + 1 for name in named)])
    return list(reversed(AXES[:dimension]))


def _values(field: Any, axes: list[str]) -> NDArray[np.float64]:
    """With NaN in masked cells, and along `axes` if it names its dimensions."""
    if getattr(field, "dims", ()) and axes:
        for axis in set(field.dims) & set(field.coords):
            field = field.sortby(axis)
        field = field.expand_dims([axis for axis in axes if axis not in field.dims])
        field = field.transpose(*axes)
    masked = field.mask if isinstance(field, np.ma.MaskedArray) else False
    return np.where(masked, np.nan, np.asarray(field, dtype=float))


def write_initial_state(path: str | os.PathLike[str], density: ArrayLike, temperature: ArrayLike,
                        velocity: Sequence[ArrayLike] = ()) -> Path:
    """Writes a file for `initial.file`, and returns its path.

    The arrays are in CGS, of shape (z, y, x), (y, x) or (x), or broadcast to it: a number will do
    for a uniform field. `velocity` lists its components, x first; those left out are zero.
    An xarray DataArray keeps its `units`, and is put in order by its dimensions x, y and z.
    """
    names = ["density", "temperature", *(f"velocity_{axis}" for axis in AXES)]
    units = ["g/cm^3", "K", *3 * ["cm/s"]]
    given = (density, temperature, *velocity)
    units = [str(getattr(field, "attrs", {}).get("units", unit))
             for field, unit in zip(given, units)]
    fields = np.broadcast_arrays(*(_values(field, _axes(given)) for field in given))
    dimension = fields[0].ndim
    if not 1 <= dimension <= 3:
        raise ValueError(f"the fields must have 1, 2 or 3 dimensions, and have {dimension}")
    if len(velocity) > dimension:
        raise ValueError(f"{len(velocity)} velocity components are too many in {dimension}D")
    for name, unit, field in zip(names, units, fields):
        if not np.isfinite(field).all():
            raise ValueError(f"{name} is not finite everywhere, or has masked cells")
        if (name == "density" or unit == "K") and not (field > 0).all():
            raise ValueError(f"{name} must be positive, and goes down to {field.min():g}")
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with h5py.File(path, "w") as file:
        file.attrs["format_version"] = FORMAT_VERSION
        for name, unit, field in zip(names, units, fields):
            file.create_dataset(name, data=field, track_times=False).attrs["units"] = unit
    return Path(path)
