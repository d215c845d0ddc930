"""Initial states from arrays."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import ArrayLike

from .formats import FORMAT_VERSION
from .grid import AXES


def write_initial_state(path: str | os.PathLike[str], density: ArrayLike, temperature: ArrayLike,
                        velocity: Sequence[ArrayLike] = ()) -> Path:
    """Writes a file for `initial.file`, and returns its path.

    The arrays are in CGS, of shape (z, y, x), (y, x) or (x), or broadcast to it: a number will do
    for a uniform field. `velocity` lists its components, x first; those left out are zero.
    """
    names = ["density", "temperature", *(f"velocity_{axis}" for axis in AXES)]
    units = ["g/cm^3", "K", *3 * ["cm/s"]]
    fields = np.broadcast_arrays(*(np.asarray(field, dtype=float)
                                   for field in (density, temperature, *velocity)))
    dimension = fields[0].ndim
    if not 1 <= dimension <= 3:
        raise ValueError(f"the fields must have 1, 2 or 3 dimensions, and have {dimension}")
    if len(velocity) > dimension:
        raise ValueError(f"{len(velocity)} velocity components are too many in {dimension}D")
    for name, field in zip(names, fields):
        if not np.isfinite(field).all():
            raise ValueError(f"{name} is not finite everywhere")
        if name in ("density", "temperature") and not (field > 0).all():
            raise ValueError(f"{name} must be positive, and goes down to {field.min():g}")
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with h5py.File(path, "w") as file:
        file.attrs["format_version"] = FORMAT_VERSION
        for name, unit, field in zip(names, units, fields):
            file.create_dataset(name, data=field, track_times=False).attrs["units"] = unit
    return Path(path)
