"""How the dimensions of xarray's arrays lie on the grid, by the rules for an `initial.file`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .formats import Array
from .grid import AXES


def axis_named(name: object) -> str | None:
    """"x" for X, nx, xc, x_centre, dim_x and the like; "time" for t and time."""
    text = str(name).lower()
    if re.fullmatch("n?t|time.*", text):
        return "time"
    return next((a for a in AXES if re.fullmatch(f"{a}.?|n{a}|{a}_.*|.*_{a}|{a}dim", text)), None)


def _axis_of(coordinate: Any) -> str | None:
    standard = re.fullmatch("projection_(.)_coordinate", str(coordinate.attrs.get("standard_name")))
    return axis_named(coordinate.attrs.get("axis", standard[1] if standard else "")) \
        or axis_named(coordinate.name)


def _line(coordinate: Any, dimension: Any) -> Array | None:
    """The values of a vector or a mesh along this dimension, unless they vary along others."""
    mesh = np.asarray(coordinate.transpose(..., dimension), dtype=float)
    lines = mesh.reshape(-1, mesh.shape[-1])
    step = np.ptp(lines[0]) / lines.shape[1]
    return lines[0] if np.ptp(lines, axis=0).max() <= 0.01 * step else None


def _coordinates_along(field: Any, dimension: Any) -> list[tuple[Any, Array]]:
    """Each with its values. Those with a direction come first, and mere counts last."""
    found = []
    for coordinate in field.coords.values():
        if dimension not in coordinate.dims or coordinate.dtype.kind not in "iuf":
            continue
        own, units = coordinate.name == dimension, str(coordinate.attrs.get("units", ""))
        is_length = re.fullmatch("[cmuµnp]?m|Å|[aA]ngstroms?|.*met(er|re)s?", units)
        places = _line(coordinate, dimension)
        if places is not None and (own or is_length or _axis_of(coordinate)):
            counts = own and not units and bool(np.all(abs(np.diff(places)) == 1))
            found.append(((counts, not _axis_of(coordinate), not own), coordinate, places))
    return [one[1:] for one in sorted(found, key=lambda one: one[0])]


def ascending_order(name: str, coordinate: str, places: Array) -> Array:
    """The indices that sort a field's coordinates, which must be evenly spaced."""
    order = np.argsort(places, kind="stable")
    steps = np.diff(places[order])
    if steps.size and not np.all(abs(steps - steps.mean()) < 0.01 * steps.mean()):
        raise ValueError(f"the coordinates '{coordinate}' of {name} are not evenly spaced: "
                         f"their steps go from {steps.min():g} to {steps.max():g}. Interpolate the "
                         "field to the grid, as with xarray's interp")
    return order


def oriented(name: str, field: Any) -> tuple[Any, dict[Any, str | None]]:
    """With ascending coordinates and without its time, and the axis of each dimension if known."""
    for mesh in field.coords.values():
        if _axis_of(mesh) in tuple(AXES[:mesh.ndim]) and mesh.dtype.kind in "iuf" and all(
                _line(mesh, dimension) is None for dimension in mesh.dims):
            raise ValueError(f"the coordinates '{mesh.name}' of {name} change along several "
                             "dimensions. Interpolate the field to the grid")
    axes: dict[Any, str | None] = {}
    for dimension in field.dims:
        found = _coordinates_along(field, dimension)
        axis = next(filter(None, (_axis_of(one) for one, _ in found)), axis_named(dimension))
        if axis == "time":
            if field.sizes[dimension] != 1:
                raise ValueError(f"{name} has {field.sizes[dimension]} entries along "
                                 f"'{dimension}'. Take one moment: isel({dimension}=-1)")
            field = field.isel({dimension: 0}, drop=True)
            continue
        if found:
            coordinate, places = found[0]
            field = field.isel({dimension: ascending_order(name, coordinate.name, places)})
        axes[dimension] = axis
    return field, axes


def _place_the_rest(name: str, axes: dict[Any, str | None], guessed: dict[Any, str]) -> None:
    """Gives dimensions of unknown direction the axes that are left, in the order (z, y, x)."""
    for dimension in axes:
        axes[dimension] = axes[dimension] or guessed.get(dimension)
    unknown = [dimension for dimension, axis in axes.items() if axis is None]
    left = [axis for axis in AXES if axis not in axes.values()][:len(unknown)]
    for dimension, axis in zip(reversed(unknown), left):
        axes[dimension] = axis
        if not str(dimension).startswith(("dim_", "phony_dim")):  # as xarray and netCDF make up
            guessed[dimension] = axis
            if len(unknown) > 1:
                warnings.warn(f"the dimension '{dimension}' of {name} is taken for {axis} by its "
                              "place. Name the dimensions x, y and z", stacklevel=4)
    if len(set(axes.values()) - {None}) < len(axes):
        raise ValueError(f"{name} has the dimensions ({', '.join(map(str, axes))}), which are not "
                         "one for each of x, y and z")


def in_grid_order(fields: Mapping[str, Any]) -> list[Array]:
    """The fields as arrays that broadcast to (z, y, x), with NaN in masked cells."""
    arrays = dict(fields)
    guessed: dict[Any, str] = {}  # so that a name means one axis in all fields
    labelled = [name for name, field in fields.items() if hasattr(field, "dims")]
    for name in sorted(labelled, key=lambda name: -np.ndim(fields[name])):
        field, axes = oriented(name, fields[name])
        for dimension in [one for one in axes if not axes[one] and field.sizes[one] == 1]:
            if any(axes.values()) or field.ndim > 3:
                field = field.isel({dimension: 0}, drop=True)
                del axes[dimension]
        _place_the_rest(name, axes, guessed)
        dimensions = {axis: dimension for dimension, axis in axes.items()}
        spanned = AXES[:max((AXES.index(str(axis)) + 1 for axis in dimensions), default=0)][::-1]
        values = field.transpose(*(dimensions[a] for a in spanned if a in dimensions)).values
        arrays[name] = values[tuple(slice(None) if a in dimensions else None for a in spanned)]
    return [np.where(field.mask if isinstance(field, np.ma.MaskedArray) else False, np.nan,
                     np.asarray(field, dtype=float)) for field in arrays.values()]
