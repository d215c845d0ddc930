"""From the file's rows, in LAMMPS's units, to the fields on a case's grid."""

from __future__ import annotations

import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..formats import Array
from ..grid import AXES, Grid
from ..initial import write_initial_state
from ..program import find_program, fluid
from ..settings import Settings
from .bins import Binning, binning
from .chunk_file import Chunks, read_chunks

AVOGADRO = 6.02214076e23
BOLTZMANN = 1.380649e-16


@dataclass(frozen=True)
class Units:
    """The units of a LAMMPS unit style, in CGS."""

    length: float
    velocity: float
    mass: float
    density: float
    temperature: float = 1.0


STYLES = {"real": Units(1e-8, 1e7, 1 / AVOGADRO, 1.0), "metal": Units(1e-8, 1e4, 1 / AVOGADRO, 1.0),
          "si": Units(100.0, 100.0, 1e3, 1e-3), "cgs": Units(1.0, 1.0, 1.0, 1.0),
          "micro": Units(1e-4, 100.0, 1e-12, 1.0), "nano": Units(1e-7, 100.0, 1e-18, 1e3)}


@dataclass(frozen=True)
class Choices:
    """What the file does not say. Numbers are in the units of the LAMMPS run."""

    units: str
    axes: str
    grid_axes: str | None = None
    reduced: bool = False
    corner: Sequence[float] | None = None
    steps: Sequence[int] | None = None
    atom_mass: float | None = None
    temperature: float | None = None
    least_density: float | None = None


def _units(style: str, substance: dict[str, Any]) -> Units:
    if style != "lj":
        return STYLES[style]
    if "lennard_jones" not in substance:
        raise ValueError("--units lj needs a case with fluid.name = ljts, for its σ, ε and mass")
    return Units(**{name: substance["lennard_jones"][name] for name in Units.__annotations__})


def _grid_of(case: Path) -> Grid:
    done = subprocess.run([find_program(), "settings", case.absolute()], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True)
    settings = Settings(done.stdout)
    if done.returncode != 0 or "grid.cells" not in settings or "grid.length" not in settings:
        raise ValueError(done.stderr.strip() or f"{case} must give grid.cells and grid.length")
    cells, length = settings.numbers("grid.cells"), settings.numbers("grid.length")
    if len(cells) != len(length):
        raise ValueError(f"{case} must give a grid.length for each of its grid.cells")
    return Grid(tuple(map(int, cells)), length)


def _letters(option: str, text: str, count: int, what: str) -> str:
    letters = re.sub("[ ,]", "", text.lower())
    if not len(letters) == len(set(letters) & set(AXES)) == count:
        raise ValueError(f"{option} must name one of LAMMPS's x, y and z for each {what}, of which "
                         f"there {'is' if count == 1 else 'are'} {count}, and is '{text}'")
    return letters


def _mass_density(chunks: Chunks, choices: Choices, units: Units) -> Array:
    """Of each row, in the file's units."""
    columns = chunks.columns
    kind = next((name for name in ("density/number", "density/mass") if name in columns), None)
    if kind is None:
        raise ValueError(f"it has neither density/mass nor density/number: {' '.join(columns)}")
    if columns[kind].min() < 0 or columns["Ncount"].min() < 0 or not columns[kind].any():
        raise ValueError("its densities and counts must be positive or zero, and not all zero")
    # The masses of atoms differ, so a mass tells a bin's volume only roughly, and only for many.
    first = slice(chunks.first_rows)
    counts, density = columns["Ncount"][first], columns[kind][first]
    least, spread = (0, 1.001) if kind == "density/number" else (20, 2)
    telling = (counts > least) & (density > 0)
    volumes = counts[telling] / density[telling]
    if volumes.size and volumes.max() > spread * volumes.min():
        raise ValueError(f"Ncount over {kind} differs between its bins, as in bin/sphere and "
                         "bin/cylinder, or with a wall's atoms. Bin the fluid alone, in planes")
    if "density/mass" in columns:
        if choices.atom_mass is not None:
            raise ValueError("it has density/mass, so --atom-mass would have no effect")
        return columns["density/mass"]
    if choices.atom_mass is None:
        raise ValueError("density/number counts atoms, and not their mass. Give --atom-mass as in "
                         "LAMMPS's command mass; for molecules, the mean over their atoms")
    return columns[kind] * choices.atom_mass * units.mass / (units.length**3 * units.density)


def _binnings(chunks: Chunks, choices: Choices, binned: str, lengths: dict[str, float]
              ) -> dict[str, Binning]:
    """By LAMMPS's axis. `lengths` are the grid's, in the file's units."""
    columns = chunks.columns
    corner: Sequence[float | None] = choices.corner or len(binned) * [None]
    if choices.corner and (choices.reduced or len(corner) != len(binned)):
        raise ValueError("--corner takes a number for each of --axes, and none with --reduced")
    places = [columns[name] for name in chunks.coordinates]
    sparse = "OrigID" in columns  # with compress yes, empty bins have no row
    bins = len(np.unique(columns["OrigID" if sparse else "Chunk"]))
    if len(np.unique(np.transpose(places), axis=0)) != bins:
        raise ValueError("its bins move between those steps, as in a box that changes its size. "
                         "Take one step, or bin with units reduced")
    return {letter: binning(along, columns["Ncount"] > 0, letter, sparse, *(
        (1, 0) if choices.reduced else (lengths[letter], start)))
        for letter, along, start in zip(binned, places, corner)}


class _Cells:
    """Takes a number for each row of the file to the grid."""

    def __init__(self, grid: Grid, binnings: Sequence[Binning | None]) -> None:
        """`binnings` has x first, and None for an axis that is not binned."""
        self._axes = [(axis, one, cells) for axis, (one, cells)
                      in enumerate(zip(binnings[::-1], grid.shape)) if one]
        self._shape = [len(one.edges) - 1 if one else 1 for one in binnings[::-1]]
        self._index: Any = tuple(one.index if one else 0 for one in binnings[::-1])

    def _by_bin(self, rows: Array) -> Array:
        sums = np.zeros(self._shape)
        np.add.at(sums, self._index, rows)
        return sums

    def density(self, rows: Array) -> Array:
        """It keeps the mass. LAMMPS divides that by a whole bin, even if the box cuts it."""
        values = self._by_bin(rows)
        for axis, one, cells in self._axes:
            values = one.spread(values * one.width, axis, cells) * cells
        return values

    def mean(self, rows: Array, weights: Array, otherwise: float) -> Array:
        sums, total = self._by_bin(rows * weights), self._by_bin(weights)
        for axis, one, cells in self._axes:
            sums, total = one.gather(sums, axis, cells), one.gather(total, axis, cells)
        return np.divide(sums, total, out=np.full(sums.shape, float(otherwise)), where=total > 0)


def _filled(density: Array, least: float | None, notes: list[str]) -> Array:
    if least is None:
        if not density.all():
            raise ValueError(f"{np.mean(density == 0):.1%} of the cells get no atoms, and a fluid "
                             "needs some. Give --least-density, such as the vapour's, or average "
                             "more blocks with --steps")
        return density
    raised: Array = np.maximum(density, least)
    notes.append(f"{np.mean(density < least):.1%} of the cells are raised to --least-density, "
                 f"which adds {raised.sum() / density.sum() - 1:.2%} to the mass.")
    return raised


def _temperature(chunks: Chunks, choices: Choices, cells: _Cells) -> Array:
    if choices.temperature is not None:
        return np.array(choices.temperature)
    if "temp" not in chunks.columns:
        raise ValueError("it has no column temp. Give --temperature")
    rows, counts = chunks.columns["temp"], chunks.columns["Ncount"]
    # LAMMPS writes 0 for a bin with too few atoms to have a temperature.
    weights = np.where(rows > 0, counts, 0)
    if not weights.any():
        raise ValueError("its column temp is nowhere positive. Give --temperature")
    if not weights.all():
        chunks.notes.append("Cells that get no temperature from the file have the mean one.")
    return cells.mean(rows, weights, np.average(rows, weights=weights))


def _warnings_of_flow(chunks: Chunks, density: Array, choices: Choices, units: Units,
                      molecule: float) -> list[str]:
    """Without `bias`, LAMMPS's temp is m⟨v²⟩/(3 k_B), with the flow's fraction of v in it."""
    columns = chunks.columns
    if choices.temperature is not None:
        return []
    squares = sum((columns.get(f"v{letter}", 0 * density) * units.velocity)**2 for letter in AXES)
    heat = 3 * BOLTZMANN * units.temperature * np.average(columns["temp"], weights=density)
    fraction = molecule * np.average(squares, weights=density) / heat
    return [] if fraction < 0.02 else [
        f"warning: the flow has {fraction:.0%} of the kinetic energy that temp stands for. "
        "Unless the fix had bias, temp includes it and is too high, so give --temperature. With "
        "norm none, the velocities are sums over atoms and cannot be used."]


def _summary(name: str, values: Array, unit: str) -> str:
    return f"{name}: {values.min():.5g} to {values.max():.5g} {unit}, mean {values.mean():.5g}"


def convert(profile: Path, case: Path, output: Path, choices: Choices) -> list[str]:
    """Writes the profile on the case's grid, for `initial.file`, and returns a report's lines."""
    grid, substance = _grid_of(case), fluid(case.absolute())
    units = _units(choices.units, substance)
    try:
        chunks = read_chunks(profile, choices.steps)
        binned = _letters("--axes", choices.axes, len(chunks.coordinates), "column Coord")
        along = _letters("--grid-axes", choices.grid_axes or (
            "".join(sorted(binned)) if len(binned) == grid.dimension else AXES[:grid.dimension]),
            grid.dimension, "axis of the grid")
        if not set(binned) <= set(along):
            raise ValueError(f"it is binned along {','.join(binned)}, and the grid's axes are "
                             f"LAMMPS's {','.join(along)}. Give --grid-axes, or another grid")
        rows = _mass_density(chunks, choices, units)
        binnings = _binnings(chunks, choices, binned, {
            letter: length / units.length for letter, length in zip(along, grid.length)})
        cells = _Cells(grid, [binnings.get(letter) for letter in along])
        density = _filled(cells.density(rows) / chunks.blocks, choices.least_density, chunks.notes)
        temperature = _temperature(chunks, choices, cells)
    except ValueError as error:
        raise ValueError(f"{profile}: {error}") from None
    density = np.broadcast_to(density * units.density, grid.shape)
    temperature = temperature * units.temperature
    velocity = {f"velocity_{axis}": cells.mean(chunks.columns[f"v{letter}"], rows, 0)
                * units.velocity for axis, letter in zip(AXES, along)
                if f"v{letter}" in chunks.columns}

    write_initial_state(output, density, temperature)
    with h5py.File(output, "r+") as file:
        for name, values in velocity.items():  # one that is left out is initial.velocity's
            file.create_dataset(name, data=np.broadcast_to(values, grid.shape), track_times=False)
            file[name].attrs["units"] = "cm/s"
        for axis in AXES[:grid.dimension]:  # so that a run on another box warns
            file.create_dataset(axis, data=grid.centres(axis), track_times=False)
            file[axis].attrs["units"] = "cm"

    used = {"Chunk", "OrigID", "Ncount", "density/mass", "density/number", *chunks.coordinates,
            *(f"v{letter}" for letter in along), *["temp"] * (choices.temperature is None)}
    unused = [name for name in chunks.columns if name not in used]
    return [*chunks.notes,
            *(f"LAMMPS's {letter} is the grid's {axis}: " + (
                binnings[letter].description if letter in binnings else "uniform")
              + f", on {count} cells." for axis, letter, count in zip(AXES, along, grid.cells)),
            _summary("density", density, "g/cm^3"), _summary("temperature", temperature, "K"),
            *(_summary(name, values, "cm/s") for name, values in velocity.items()),
            *([f"These columns are not used: {', '.join(unused)}."] if unused else []),
            *_warnings_of_flow(chunks, rows, choices, units, substance["fluid"]["molecular_mass"]),
            f"Start from it with initial.shape = file and initial.file = {output}"]
