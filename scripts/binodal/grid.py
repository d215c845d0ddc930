"""The grid of a run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .formats import Array

AXES = "xyz"


@dataclass(frozen=True)
class Grid:
    """`cells`, `length` and `spacing` list x first, as a case file does. Arrays have x last."""

    cells: tuple[int, ...]
    length: tuple[float, ...]

    @property
    def dimension(self) -> int:
        return len(self.cells)

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a field: (z, y, x), (y, x) or (x)."""
        return self.cells[::-1]

    @property
    def spacing(self) -> tuple[float, ...]:
        return tuple(length / cells for length, cells in zip(self.length, self.cells))

    def centres(self, axis: str) -> Array:
        """The positions of the cell centres along "x", "y" or "z"."""
        i = AXES[:self.dimension].index(axis)
        return (np.arange(self.cells[i]) + 0.5) * self.spacing[i]

    def mesh(self) -> list[Array]:
        """x, y, ... of every cell centre, each in the shape of a field."""
        return self._spread([self.centres(axis) for axis in AXES[:self.dimension]])

    def wave_vectors(self) -> list[Array]:
        """k_x, k_y, ... of every mode, each in the shape and order of numpy.fft.fftn."""
        return self._spread([2 * np.pi * np.fft.fftfreq(cells, spacing)
                             for cells, spacing in zip(self.cells, self.spacing)])

    @staticmethod
    def _spread(lines: list[Array]) -> list[Array]:
        return list(np.meshgrid(*lines[::-1], indexing="ij"))[::-1]
