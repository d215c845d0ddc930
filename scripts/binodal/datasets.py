"""Snapshots as an xarray Dataset that reads only what is used. Importing this needs xarray."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from .formats import Array
from .grid import AXES, Grid
from .snapshot import Snapshot


class _Lazy(indexing.LazilyIndexedArray):  # type: ignore[misc]
    """xarray's own class takes wrong cells for some slices that run backwards, and fails on
    selections that are empty. So it is given lists for the first, and [0:0] for the second."""

    def _updated_key(self, new_key: Any) -> Any:
        parts = indexing.expanded_indexer(new_key.tuple, self.ndim)
        key = super()._updated_key(indexing.OuterIndexer(tuple(map(_plain, parts, self.shape))))
        return type(key)(tuple(map(_plain, key.tuple, self.array.shape)))


def _plain(part: Any, size: int) -> Any:
    chosen = np.arange(size)[part]
    if chosen.size == 0:
        return slice(0, 0)
    return chosen if isinstance(part, slice) and (part.step or 1) < 0 else part


def _quick(part: Any) -> Any:
    """An ascending list as a slice if it is one, which h5py reads far sooner."""
    if isinstance(part, np.ndarray) and len(steps := set(np.diff(part))) == 1 and min(steps) > 0:
        return slice(part[0], part[-1] + 1, min(steps))
    return part


class _Field(BackendArray):  # type: ignore[misc]
    """One field at all times. It is NaN in a snapshot that lacks it."""

    def __init__(self, snapshots: Sequence[Snapshot], name: str, grid: Grid, dtype: Any) -> None:
        self.snapshots = snapshots
        self.name = name
        self.shape = (len(snapshots), *grid.shape)
        self.dtype = dtype

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER_1VECTOR, self._read)

    def _read(self, key: tuple[Any, ...]) -> Array:
        chosen = [np.arange(size)[part] for size, part in zip(self.shape, key)]
        values = np.full(sum((part.shape for part in chosen), ()), np.nan, self.dtype)
        for place, index in np.ndenumerate(chosen[0]):
            if self.name in self.snapshots[index] and values.size:
                values[place] = self.snapshots[index].read(self.name, tuple(map(_quick, key[1:])))
        return values


class _Solid(BackendArray):  # type: ignore[misc]
    """True in the solid cells."""

    def __init__(self, snapshot: Snapshot, grid: Grid) -> None:
        self.level = _Field([snapshot], "solid", grid, float)
        self.shape = (1, *grid.shape)
        self.dtype = np.dtype(bool)

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(np.asarray(self.level[key]) < 0)


def _dataset(snapshots: Sequence[Snapshot]) -> xarray.Dataset:
    first = snapshots[0].attributes
    grid = Grid(tuple(np.ravel(first["cells"]).tolist()), tuple(np.ravel(first["length"]).tolist()))
    axes = AXES[:grid.dimension]
    coordinates: dict[str, Any] = {
        "time": ("time", [snapshot.time for snapshot in snapshots], {"units": "s"}),
        "step": ("time", [snapshot.step for snapshot in snapshots]),
        **{axis: (axis, grid.centres(axis), {"units": "cm"}) for axis in axes}}
    fields = {}
    for name, last in {name: snapshot for snapshot in snapshots for name in snapshot}.items():
        if name == "solid":
            fields[name] = xarray.Variable(("time", *axes[::-1]),
                                           _Lazy(_Solid(snapshots[0], grid)))[0]
            continue
        dimensions = list(axes)
        between = name.rpartition("_")[2] if name.startswith(("face_", "edge_")) else ""
        for i in (axes.index(axis) for axis in between if axis in axes):
            dimensions[i] += "_face"
            faces = grid.centres(axes[i]) + grid.spacing[i] / 2
            coordinates[dimensions[i]] = (dimensions[i], faces, {"units": "cm"})
        dtype = np.result_type(*(snapshot.read(name, np.s_[:0]).dtype
                                 for snapshot in (snapshots[0], last) if name in snapshot))
        fields[name] = xarray.Variable(
            ("time", *dimensions[::-1]),
            _Lazy(_Field(snapshots, name, grid, dtype)),
            {"units": last.units(name)} if last.units(name) else {})
    kept = ("binodal_version", "cell_volume", "length", "spacing", "periodic")
    return xarray.Dataset(fields, coordinates, {key: first[key] for key in kept if key in first})


class _Backend(BackendEntrypoint):  # type: ignore[misc]
    def open_dataset(self, filename_or_obj: Any, *, drop_variables: Any = None,
                     snapshots: Sequence[Snapshot] = ()) -> xarray.Dataset:
        return _dataset(snapshots)


def open_snapshots(snapshots: Sequence[Snapshot], chunks: Any = None) -> xarray.Dataset:
    return xarray.open_dataset(snapshots[0].path.parent, engine=_Backend, chunks=chunks,
                               snapshots=snapshots)
