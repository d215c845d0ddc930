"""A histogram's bins along one axis of the box, and the way from them to a grid's cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..formats import Array

_MOST_BINS = 10**6


@dataclass(frozen=True)
class Binning:
    """Lengths are fractions of the box. The box may cut the outer bins."""

    index: Array  # the bin of each row
    edges: Array  # from 0 to 1
    width: float  # of a whole bin
    description: str

    def spread(self, amounts: Array, axis: int, cells: int) -> Array:
        """What each cell gets of the bins' amounts.

        Their running sum is interpolated by a monotone cubic, which keeps the total and the sign,
        and leaves no staircase on cells that are finer than the bins.
        """
        from scipy.interpolate import PchipInterpolator  # slow to import
        running = np.insert(np.cumsum(amounts, axis), 0, 0, axis)
        at_faces = PchipInterpolator(self.edges, running, axis)(np.linspace(0, 1, cells + 1))
        fractions = np.diff(at_faces, axis=axis)
        return np.where(fractions > 1e-12 * running.max(), fractions, 0)  # the rest is rounding

    def gather(self, values: Array, axis: int, cells: int) -> Array:
        """The sum over the bins, each by the fraction of it that lies in a window around the cell.

        The window is the cell, or as wide as a bin. So the ratio of two such sums is a weighted
        mean on coarse cells, and an interpolation between the bins on fine ones.
        """
        centres = (np.arange(cells)[:, None] + 0.5) / cells
        half = max(1 / cells, self.width) / 2
        low, high = self.edges[:-1], self.edges[1:]
        inside = (np.minimum(centres + half, high) - np.maximum(centres - half, low)) / (high - low)
        inside[inside < 1e-9] = 0
        return np.moveaxis(np.tensordot(inside, values, (1, axis)), 0, axis)


def _lattice(places: Array) -> tuple[Array, Array]:
    """The bin of each place, and the bins' centres. Those between that have no row count too."""
    distinct, which = np.unique(places, return_inverse=True)
    if len(distinct) == 1:
        return which, distinct
    gaps = np.diff(distinct)
    numbers = np.concatenate([[0], np.cumsum(np.rint(gaps / gaps.min()))])
    if numbers[-1] < _MOST_BINS:
        numbers = numbers.astype(int)
        centres = np.linspace(distinct[0], distinct[-1], numbers[-1] + 1)
        if abs(centres[numbers] - distinct).max() < 0.05 * gaps.min():
            return numbers[which], centres
    raise ValueError("its bins are not evenly spaced")


def binning(places: Array, occupied: Array, letter: str, sparse: bool, length: float,
            corner: float | None) -> Binning:
    """From each row's centre along the axis `letter`. If `sparse`, empty bins may have no row.

    `length` and `corner` are the box's, in the units of `places`. Without a corner, the bins must
    fill the box exactly.
    """
    index, centres = _lattice(places)
    if len(centres) == 1:
        return Binning(index, np.array([0.0, 1.0]), 1,
                       "one bin, which is taken to be as wide as the box")
    width = (centres[-1] - centres[0]) / (len(centres) - 1)
    edges = centres[0] + width * (np.arange(len(centres) + 1) - 0.5)
    low = edges[0] if abs(edges[0]) > 1e-4 * width else 0
    description = f"{len(centres)} bins from {low:.6g} to {edges[-1]:.6g}"
    span = f"along {letter} it has {description}, and the grid"
    hint = "Check --units, --axes and grid.length" + (
        ", or give --reduced if these are fractions of the box"
        if length != 1 and -width < low and 0.01 < edges[-1] < 1 + width else "")
    if corner is None:
        excess = edges[-1] - edges[0] - length
        if abs(excess) < 0.01 * width:
            return Binning(index, np.linspace(0, 1, len(edges)), 1 / len(centres), description)
        if excess < 2 * width and (sparse or excess > 0):
            hint = "Say where LAMMPS's box starts, with --corner" + f". {hint}" * sparse
        raise ValueError(f"{span} is {length:.6g} long. {hint}")
    fractions, slack = (edges - corner) / length, 0.01 * width / length
    fractions[fractions < slack], fractions[fractions > 1 - slack] = 0, 1
    outside = np.diff(fractions) == 0
    if (occupied & outside[index]).any() or not (sparse or (fractions[0], fractions[-1]) == (0, 1)):
        raise ValueError(f"{span} goes from {corner:.6g} to {corner + length:.6g}, but must be the "
                         f"box that was binned. {hint}")
    kept = np.unique([0, *fractions, 1])
    inside = np.searchsorted(kept, fractions[:-1]).clip(max=len(kept) - 2)
    return Binning(inside[index], kept, width / length, description)
