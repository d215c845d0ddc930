"""One snapshot of a run, read lazily."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .formats import Array, DataFile


class Snapshot(DataFile):
    """The fields at one step, as in `snapshot["density"]`, of shape (z, y, x), (y, x) or (x).

    They are NaN in solid cells.
    """

    def __iter__(self) -> Iterator[str]:
        # `velocity` only repeats the components, as the vector that ParaView needs.
        return (name for name in super().__iter__() if name != "velocity")

    @property
    def step(self) -> int:
        return int(self.path.stem.removeprefix("step_"))

    @cached_property
    def time(self) -> float:
        return float(self.attributes["time"])

    @property
    def solid(self) -> Array:
        """True in the solid cells, in the shape of a field."""
        if "solid" in self:
            return np.asarray(self["solid"] < 0)
        return np.zeros(self[next(iter(self))].shape, dtype=bool)
