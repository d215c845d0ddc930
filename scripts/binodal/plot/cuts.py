"""Where the options `mirror`, `slice` and `line` unfold and cut a run's box."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..formats import Array
from ..grid import AXES, Grid
from ..settings import Settings
from ..snapshots import Snapshot
from .labels import length_unit
from .options import Cut, OptionError, Options
from .sides import asymmetry

_ENDS = ("low", "high")


def _existing(option: str, axis: int, dimension: int) -> int:
    if axis >= dimension:
        raise OptionError(f"{option}: this {dimension}D run has no {AXES[axis]} axis")
    return axis


def _contrast(snapshot: Snapshot, axis: int, end: str) -> float:
    """How much the density varies on a side: most on one that cuts through a drop."""
    if "density" not in snapshot:
        return 0.0
    values = snapshot["density"].take([0 if end == "low" else -1], -1 - axis)
    values = values[np.isfinite(values)]
    return round(float(values.std() / values.mean()), 3) if values.size else 0.0


def choose_mirrors(words: Sequence[str], grid: Grid, settings: Settings,
                   first: Snapshot) -> dict[int, str]:
    """The end, "low" or "high", across which to unfold each of some axes.

    If both ends are planes of symmetry, it is the one on which the first snapshot's density varies
    more, which cuts the drop. The box keeps its coordinates, so an image in a low wall has negative
    ones, also for a slice or a line.
    """
    mirrors = {}
    for word in words:
        name, _, end = word.partition("_")
        axes = (range(grid.dimension) if word == "auto" else
                [_existing("mirror", AXES.index(name), grid.dimension)])
        faults = {(axis, each): asymmetry(settings, f"{AXES[axis]}_{each}")
                  for axis in axes for each in ([end] if end else _ENDS)}
        if all(faults.values()):
            raise OptionError("\n  ".join([
                "mirror: only an adiabatic, neutral slip wall is a plane of symmetry",
                *(f"{AXES[axis]}_{each}: {fault}" for (axis, each), fault in faults.items())]))
        for axis in axes:
            if ends := [each for each in _ENDS if faults.get((axis, each)) == ""]:
                if axis in mirrors:
                    raise OptionError(f"mirror: it names the {AXES[axis]} axis twice")
                mirrors[axis] = max(ends, key=lambda each: _contrast(first, axis, each))
    return mirrors


def _cells_at(option: str, positions: Cut, all_faces: Sequence[Array]) -> dict[int, int]:
    cut = {}
    for axis, position in positions.items():
        faces = all_faces[_existing(option, axis, len(all_faces))]
        cells, unit = len(faces) - 1, length_unit(faces[-1] - faces[0])
        place = cells / 2 if position is None else (position - faces[0]) / (faces[1] - faces[0])
        if not -1e-6 <= place <= cells + 1e-6:
            raise OptionError(f"{option}: {AXES[axis]} = {position:g} cm is outside the box, which "
                              f"goes from {unit.text(faces[0])} to {unit.text(faces[-1])}")
        cut[axis] = min(int(place + 1e-6), cells - 1)
    return cut


def choose_cut(options: Options, faces: Sequence[Array]) -> dict[int, int]:
    """The cell at which to hold each of some axes, given the positions of the faces along all."""
    plane, line, dimension = options.slice, options.line, len(faces)
    if plane is not None and dimension < 3:
        raise OptionError("slice: only a 3D run has slices; `line` cuts a 2D one")
    if plane is not None and len(plane) != 1:
        raise OptionError("slice: it takes one axis, as in z=20nm; `line` takes two")
    cut = _cells_at("slice", plane or {}, faces)
    if line is None:
        return cut
    if dimension == 1:
        raise OptionError("line: a 1D run is a line already")
    if both := cut.keys() & line.keys():
        raise OptionError(f"line: the slice has fixed {AXES[both.pop()]} already")
    if list(line.values()) == [None]:  # along this axis, through the middle
        along = _existing("line", next(iter(line)), dimension)
        line = {axis: None for axis in range(dimension) if axis not in (along, *cut)}
    cut.update(_cells_at("line", line, faces))
    if len(cut) != dimension - 1:
        raise OptionError("line: name the axis along which it runs, or give its position on the "
                          "others, as in y=20nm" + ",z=10nm" * (dimension == 3 and plane is None))
    return cut
