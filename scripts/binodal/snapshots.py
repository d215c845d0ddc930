"""The snapshots of a run, read lazily."""

from __future__ import annotations

import bisect
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, overload

import numpy as np

from .formats import Array, optional_import
from .snapshot import Snapshot
from .units import TIMES, in_cgs

__all__ = ["Snapshot", "Snapshots"]


class Snapshots(Sequence[Snapshot]):
    """Those that were on disk when this list was made, in the order of their steps."""

    def __init__(self, directory: Path) -> None:
        self._directory = directory
        found = [Snapshot(path) for path in directory.glob("step_*.h5")
                 if re.fullmatch(r"step_\d+", path.stem)]
        self._all = sorted(found, key=lambda snapshot: snapshot.step)

    @property
    def steps(self) -> Array:
        return np.array([snapshot.step for snapshot in self._all], dtype=np.int64)

    @property
    def times(self) -> Array:
        return np.array([snapshot.time for snapshot in self._all])

    def at(self, time: float | str) -> Snapshot:
        """The snapshot nearest to a time in seconds, or to one such as "2 ns"."""
        seconds = in_cgs(time, TIMES) if isinstance(time, str) else time
        if not self._all:
            raise IndexError(f"{self._directory} has no snapshots yet")
        after = bisect.bisect(self._all, seconds, key=lambda snapshot: snapshot.time)
        return min(self._all[max(0, after - 1):after + 1], key=lambda s: abs(s.time - seconds))

    def to_xarray(self, chunks: Any = None) -> Any:
        """An xarray.Dataset over (time, z, y, x), with coordinates and units. It reads only the
        parts that are used. `chunks` is xarray's, for those who have dask."""
        optional_import("xarray")
        from .datasets import open_snapshots
        if not self._all:
            raise IndexError(f"{self._directory} has no snapshots yet")
        return open_snapshots(self._all, chunks)

    @overload
    def __getitem__(self, index: int) -> Snapshot: ...

    @overload
    def __getitem__(self, index: slice) -> list[Snapshot]: ...

    def __getitem__(self, index: int | slice) -> Snapshot | list[Snapshot]:
        try:
            return self._all[index]
        except IndexError:
            raise IndexError(f"{self._directory} has {len(self)} snapshots, "
                             f"so none has the index {index}") from None

    def __len__(self) -> int:
        return len(self._all)

    def __repr__(self) -> str:
        return f"<{len(self)} snapshots in {self._directory}>"
