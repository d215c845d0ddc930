"""Finds a file's format, and puts its values along (z, y, x)."""

from __future__ import annotations

import math
import zipfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from ..dimensions import ascending_order, axis_named, oriented
from ..grid import AXES
from .images import SUFFIXES, read_images
from .scan import Scan, by
from .tables import read_table, text_of


def _chosen(names: list[str], dataset: str | None) -> str:
    if dataset is None and (len(names) == 1 or "solid" in names):
        return names[0] if len(names) == 1 else "solid"
    if dataset is None or dataset.lstrip("/") not in names:
        raise ValueError(f"give --dataset, as one of those that it has: {', '.join(names[:12])}")
    return dataset.lstrip("/")


def _letters(axes: list[str | None]) -> str | None:
    """For --axes. Those of unknown direction take what is left, in the order (z, y, x)."""
    left = [axis for axis in AXES if axis not in axes][:axes.count(None)]
    if "time" in axes or len({*axes, *left} - {None}) < len(axes):
        return None
    letters = [axis or left.pop() for axis in axes]
    return "".join(AXES[sorted(letters).index(letter)] for letter in letters)


def _text(attribute: Any) -> str:
    return attribute.decode(errors="replace") if isinstance(attribute, bytes) else str(attribute)


def _read_hdf5(source: Path, dataset: str | None) -> tuple[NDArray[Any], str | None]:
    """The values with each coordinate rising, and their axes if the file names them."""
    with h5py.File(source, "r") as file:
        paths: list[str] = []
        file.visit(paths.append)
        arrays = [path for path in paths if getattr(file[path], "ndim", 0) > 0
                  and not h5py.h5ds.is_scale(file[path].id)]
        data = file[_chosen(arrays, dataset)]
        values, axes = data[...], [axis_named(dimension.label) for dimension in data.dims]
        for number, dimension in enumerate(data.dims):
            if not len(dimension):
                continue
            scale, name = dimension[0], dimension[0].name.split("/")[-1]
            axes[number] = axis_named(_text(scale.attrs.get("axis"))) or axes[number] \
                or axis_named(name)
            is_bare = _text(scale.attrs.get("NAME")).startswith("This is a netCDF dimension")
            if scale.dtype.kind in "iuf" and scale.shape == (data.shape[number],) and not is_bare:
                values = values.take(ascending_order("the scan", name, scale[...] * 1.0), number)
        for name in data.attrs.keys() & {"_FillValue", "missing_value"}:
            if (is_missing := values == data.attrs[name]).any():
                values = np.where(is_missing, np.nan, values)
        if "scale_factor" in data.attrs or "add_offset" in data.attrs:
            values = values * data.attrs.get("scale_factor", 1) + data.attrs.get("add_offset", 0)
    return values, _letters(axes)


def _read_array(array: Any) -> tuple[NDArray[Any], str | None]:
    """Likewise, from NumPy or xarray."""
    if isinstance(array, np.ma.MaskedArray):
        return np.where(array.mask, np.nan, array.data), None
    if not hasattr(array, "dims"):
        return np.asarray(array), None
    array, axes = oriented("the scan", array)
    return np.asarray(array), _letters(list(axes.values()))


def _read_numpy(source: Path, dataset: str | None) -> NDArray[Any]:
    try:
        loaded = np.load(source)
        if isinstance(loaded, np.ndarray):
            return loaded
        with loaded:
            return np.asarray(loaded[_chosen(loaded.files, dataset)])
    except (EOFError, zipfile.BadZipFile) as error:
        raise ValueError(f"it is damaged: {error}") from None


def _read_raw(source: Path, shape: tuple[int, ...] | None, dtype: str | None,
              byte_order: str | None, skip: int) -> NDArray[Any]:
    size = source.stat().st_size - skip
    if shape is None or (dtype is None and size != math.prod(shape)):
        raise ValueError(f"as raw voxels, its {size} bytes need --shape=NX,NY,NZ and --dtype, such "
                         "as uint8, uint16 or float32. --skip=BYTES leaves out a header")
    try:
        kind = np.dtype(dtype or "uint8")
    except TypeError:
        raise ValueError(f"--dtype={dtype} is no type like uint8, int16 or float32") from None
    if size != math.prod(shape) * kind.itemsize:
        raise ValueError(f"it has {size} bytes, but that --shape of {kind.name} takes "
                         f"{math.prod(shape) * kind.itemsize}. --skip=BYTES leaves out a header")
    if kind.itemsize > 1 and byte_order not in ("little", "big"):
        raise ValueError(f"{kind.name} needs --byte-order=little or big. ImageJ writes big unless "
                         "told otherwise, and most other programs little")
    kind = kind.newbyteorder(">" if byte_order == "big" else "<")
    return np.fromfile(source, kind, offset=skip).reshape(shape)


def _put_in_order(scan: Scan, axes: str) -> None:
    if sorted(axes) != list(AXES[:scan.values.ndim]):
        raise ValueError(f"--axes={axes} must name each of its {scan.values.ndim} axes once")
    scan.values = scan.values.transpose([axes.index(axis) for axis in sorted(axes, reverse=True)])
    scan.layout = f"its indices are ({', '.join(axes)}), each from the low side"


def read_scan(source: object, *, shape: tuple[int, ...] | None, axes: str | None,
              dtype: str | None, byte_order: str | None, skip: int, dataset: str | None) -> Scan:
    """Of a Path or an array. `shape` has x first, and `axes` names the slowest index first."""
    if shape and axes and sorted(axes) != list(AXES[:len(shape)]):
        raise ValueError(f"--axes={axes} must name each axis of --shape once")
    stored = shape and (tuple(shape[AXES.index(axis)] for axis in axes) if axes else shape[::-1])
    if not isinstance(source, Path):
        values, named = _read_array(source)
        scan, axes = Scan(values, ""), axes or named
    elif source.is_dir() or source.suffix.lower() in SUFFIXES:
        scan = read_images(source)
    elif source.suffix.lower() in (".npy", ".npz"):
        scan = Scan(_read_numpy(source, dataset), "")
    elif h5py.is_hdf5(source):
        values, named = _read_hdf5(source, dataset)
        scan, axes = Scan(values, ""), axes or named
    elif dtype is None and (text := text_of(source)) is not None:
        scan = read_table(text, stored)
    else:
        scan = Scan(_read_raw(source, stored, dtype, byte_order, skip), "")

    if scan.values.dtype.kind not in "biuf" or not 1 <= scan.values.ndim <= 3 \
            or not scan.values.size:
        raise ValueError(f"it must be real numbers along one to three axes, and is "
                         f"{scan.values.dtype.name} of shape {scan.values.shape}")
    if not scan.layout:
        _put_in_order(scan, axes or AXES[:scan.values.ndim][::-1])
    elif axes:
        raise ValueError(f"--axes is for arrays. In this file {scan.layout}")
    if shape and scan.values.shape != shape[::-1]:
        raise ValueError(f"it has {by(scan.values.shape[::-1])} values, unlike --shape")
    return scan
