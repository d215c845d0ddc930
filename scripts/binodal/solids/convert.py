"""Fits a scan to a grid, and writes it for `solid.file`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..errors import warn
from ..grid import AXES
from .heights import apply_units, filled, levelled
from .reading import read_scan
from .scan import Scan, by, counts, length_of, lengths
from .voxels import Field, ends_differ, resampled, smooth_distance, solid_voxels

NM = 1e-7
Lengths = float | str | Sequence[float | str]


@dataclass
class ConvertedSolid:
    """`level` is negative in the solid. `cells` and `length` have x first, as a case does."""

    level: Field = field(repr=False)
    length: tuple[float, ...] | None
    report: list[str]
    warnings: list[str]
    path: Path = Path()

    @property
    def cells(self) -> tuple[int, ...]:
        return self.level.shape[::-1]

    @property
    def porosity(self) -> float:
        """The fraction of the cells that are fluid."""
        return float(np.mean(self.level >= 0))


def _centres(cells: Sequence[int], extent: Field) -> list[Field]:
    """Of the cells that cover `extent` entries of a scan, in entries and in the array's order."""
    return [(np.arange(n) + 0.5) * size / n - 0.5 for n, size in zip(cells, extent)][::-1]


def _wrapping(values: Any, periodic: str, notes: list[str]) -> list[bool]:
    """Whether each of the array's axes is periodic."""
    names = AXES[:values.ndim][::-1]
    notes += [f"its two ends along {name} do not match, so the periodic edge is a flat cut through "
              f"it. Give boundary.{name} in the case, or mirror the scan"
              for axis, name in enumerate(names) if name in periodic and ends_differ(values, axis)]
    return [name in periodic for name in names]


def _from_voxels(scan: Scan, solid: Any, threshold: Any, cells: tuple[int, ...] | None,
                 length: Any, voxel: Any, periodic: str) -> ConvertedSolid:
    mask, rule = solid_voxels(scan, solid, threshold)
    notes = scan.notes
    while cells and mask.ndim > len(cells) and mask.shape[0] == 1:
        mask = mask[0]
    if cells and len(cells) != mask.ndim:
        raise ValueError(f"it has {by(mask.shape[::-1])} values, and --cells has {len(cells)} axes."
                         " Give --shape for a list of voxels, or --heights for a height map")
    report = [f"Read {by(mask.shape[::-1])} voxels: {scan.layout}",
              f"Solid is {rule}, which leaves a porosity of {1 - mask.mean():.4f}"]
    own = scan.spacing and scan.spacing[:mask.ndim]
    box = None if length is None else np.array(lengths(length, "length", mask.ndim))
    size = own if voxel is None else lengths(voxel, "voxel", mask.ndim)
    if box is not None and voxel is None:
        size = tuple(box / mask.shape[::-1])
        shapes = np.divide(size, own or scan.bare_spacing or 1)
        if np.ptp(shapes) > 0.01 * shapes.max() or (own and abs(shapes[0] - 1) > 0.01):
            notes.append(f"to fill the box, its voxels are stretched to {by(size, NM)} nm"
                         + (f" from the file's {by(own, NM)} nm" if own else "")
                         + ". Give --voxel to keep their size")
    has_size = size is not None
    spacing = np.array(size or scan.bare_spacing or mask.ndim * (1.0,))
    extent = np.array(mask.shape[::-1]) if box is None else box / spacing
    fitted = tuple(int(n) for n in np.maximum(np.rint(extent), 1))
    if fitted != mask.shape[::-1]:
        notes.append(f"the box takes {by(fitted)} voxels from the low corner. The rest is left out,"
                     " and what lies beyond the scan is fluid")
        mask = mask[tuple(slice(n) for n in fitted[::-1])]
        mask = np.pad(mask, [(0, n - have) for n, have in zip(fitted[::-1], mask.shape)])
    cells = cells or fitted
    if mask.all() or not mask.any():
        raise ValueError(f"the part of it in the box is all {'solid' if mask.all() else 'fluid'}")

    wraps = _wrapping(mask, periodic, notes)
    reach = max(5 * spacing.max(), 2.5 * (extent * spacing / cells).max())
    distance = smooth_distance(mask, list(spacing[::-1]), wraps, reach)
    level = resampled(distance, _centres(cells, extent), wraps)
    if any(np.less(cells, fitted)):
        before, after = ([scipy.ndimage.label(side)[1] for side in (part, ~part)]
                         for part in (mask, level < 0))
        if before != after:
            notes.append(f"the cells are too coarse for thin parts: its {before[0]} pieces of solid"
                         f" and {before[1]} of fluid have become {after[0]} and {after[1]}")
    return ConvertedSolid(level, tuple(map(float, extent * spacing)) if has_size else None, report,
                          notes)


def _from_heights(scan: Scan, cells: tuple[int, ...] | None, length: Any, voxel: Any, periodic: str,
                  unit: Any, tilt: str | None, missing: Any, floor: Any,
                  row: int | None) -> ConvertedSolid:
    apply_units(scan, unit)
    notes = scan.notes
    if scan.values.ndim > 2:
        raise ValueError(f"a height map has one or two axes, and it has {scan.values.ndim}")
    heights = filled(scan.values.astype(float), missing, notes) * (scan.height_unit or 1)
    size = scan.spacing if voxel is None else lengths(voxel, "voxel", heights.ndim)
    if size is None:
        raise ValueError("it does not say how far apart its points are. Give that as --voxel"
                         + ", or the coordinates' --unit" * bool(scan.bare_spacing))
    described = (f"{by(heights.shape[::-1])} heights over "
                 f"{by(np.multiply(size, heights.shape[::-1]), NM)} nm")
    if row is not None:
        if heights.ndim != 2 or not 0 <= row < len(heights):
            raise ValueError(f"it has {described}, and so no --row={row}")
        heights, size = heights[row], size[:1]
    if cells is None or length is None or len(cells) != heights.ndim + 1:
        raise ValueError(f"it has {described}, which span {np.ptp(heights) / NM:.4g} nm. Give "
                         f"--cells and --length of a box in {heights.ndim + 1}D"
                         + ", or for 2D one --row, from 0 at the lowest y" * (heights.ndim == 2))
    box = lengths(length, "length", len(cells))
    extent = np.divide(box[:-1], size)
    fitted = tuple(int(n) for n in np.maximum(np.rint(extent), 1))
    if any(np.greater(fitted, heights.shape[::-1])):
        raise ValueError(f"its {described} do not cover the box, of {by(box[:-1], NM)} nm")
    if fitted != heights.shape[::-1]:
        notes.append(f"the box takes only {by(fitted)} of its points, from the low corner")
        heights = heights[tuple(slice(n) for n in fitted[::-1])]
    cell_height = box[-1] / cells[-1]
    heights, levelling = levelled(heights, tilt, cell_height)

    wraps = _wrapping(heights, periodic, notes)
    points = (extent / cells[:-1])[::-1]  # in a cell, whose mean has their variance less a point's
    blurred = scipy.ndimage.gaussian_filter(heights, np.sqrt(np.maximum(points**2 - 1, 0) / 12),
                                            mode=["wrap" if w else "nearest" for w in wraps])
    surface = resampled(blurred, _centres(cells, extent), wraps)
    lowest = cell_height if floor is None else length_of(floor)
    surface = surface - surface.min() + lowest
    if surface.max() >= box[-1] - cell_height:
        raise ValueError(f"its top would be at {surface.max() / NM:.4g} nm, and the box is "
                         f"{box[-1] / NM:.4g} nm high. Is the unit right? If a number marks missing"
                         " points, give it as --missing")
    if np.ptp(surface) < cell_height:
        notes.append(f"its heights span {np.ptp(surface) / NM:.3g} nm, which is under one cell")
    up = AXES[len(cells) - 1]
    report = [f"Read {described}: {scan.layout}; {levelling}",
              f"The surface lies from {up} = {lowest / NM:.4g} to {surface.max() / NM:.4g} nm. Its "
              f"rms roughness is {np.std(heights) / NM:.4g} nm, and {np.std(surface) / NM:.4g} nm "
              "over the cells"]
    level = np.subtract.outer((np.arange(cells[-1]) + 0.5) * cell_height, surface)
    return ConvertedSolid(level, box, report, notes)


def _write(solid: ConvertedSolid, path: Path) -> None:
    """An older file stays until the new one is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        with h5py.File(partial, "w") as file:
            file.attrs.update(porosity=solid.porosity, conversion="\n".join(solid.report))
            data = file.create_dataset("solid", data=solid.level, track_times=False)
            for name, cells, size, dimension in zip(AXES, solid.cells, solid.length or (),
                                                    list(data.dims)[::-1]):
                scale = file.create_dataset(name, data=(np.arange(cells) + 0.5) * size / cells,
                                            track_times=False)
                scale.attrs["units"] = "cm"
                scale.make_scale(name)
                dimension.attach_scale(scale)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _refuse_idle(condition: str, **options: Any) -> None:
    for name, value in options.items():
        if value is not None:
            raise ValueError(f"--{name} has no use {condition}")


def convert_solid(
        source: str | os.PathLike[str] | ArrayLike, output: str | os.PathLike[str], *,
        solid: str | float | Sequence[float] | None = None, threshold: float | str | None = None,
        cells: str | int | Sequence[int] | None = None, length: Lengths | None = None,
        voxel: Lengths | None = None, periodic: str = "", flip: str = "", axes: str | None = None,
        shape: str | Sequence[int] | None = None, dtype: str | None = None,
        byte_order: str | None = None, skip: int = 0, dataset: str | None = None,
        heights: bool = False, unit: Lengths | None = None, tilt: str | None = None,
        missing: float | str | None = None, floor: float | str | None = None,
        row: int | None = None) -> ConvertedSolid:
    """Writes a file for `solid.file`, from a scan's file or folder or from an array.

        convert_solid("rock.tif", "rock.h5", solid="white", voxel="2 nm").porosity

    The options are those of `binodal solid --help`. Raises ValueError if the scan is ambiguous
    without one of them.
    """
    target = Path(output).expanduser()
    given = Path(source).expanduser() if isinstance(source, (str, os.PathLike)) else None
    if given and not given.exists():
        raise FileNotFoundError(f"there is no file or folder {given}")
    if given and target.exists() and given.samefile(target):
        raise ValueError("the output would replace the scan itself")
    if target.suffix.lower() not in (".h5", ".hdf5"):
        raise ValueError(f"the output, {target}, must end in .h5")
    if set(periodic + flip) - set(AXES + ","):
        raise ValueError("--periodic and --flip take names of axes, as in xy")
    scan = read_scan(given or source, axes=axes, dtype=dtype, byte_order=byte_order,
                     shape=None if shape is None else counts(shape, "shape"), skip=skip,
                     dataset=dataset)
    for name in sorted(set(flip) - {","}):
        if AXES.index(name) >= scan.values.ndim:
            raise ValueError(f"it has no axis {name} to flip")
        scan.values = np.flip(scan.values, -1 - AXES.index(name))
        if scan.colours is not None:
            scan.colours = np.flip(scan.colours, -1 - AXES.index(name))
        scan.layout += f", before {name} is flipped"

    grid = None if cells is None else counts(cells, "cells")
    if heights:
        _refuse_idle("with --heights", solid=solid, threshold=threshold)
        result = _from_heights(scan, grid, length, voxel, periodic, unit, tilt, missing, floor, row)
    elif scan.height_unit:
        raise ValueError("its values are lengths, so it is a height map. Give --heights, and no "
                         "--solid")
    else:
        _refuse_idle("without --heights", unit=unit, tilt=tilt, missing=missing, floor=floor,
                     row=row)
        result = _from_voxels(scan, solid, threshold, grid, length, voxel, periodic)
    box = f" in a box of {by(result.length, NM)} nm" if result.length else ""
    result.report.append(f"The {by(result.cells)} cells{box} have a porosity of "
                         f"{result.porosity:.4f}")
    result.path = target
    _write(result, target)
    for text in result.warnings:
        warn(text)
    return result
