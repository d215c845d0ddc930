"""Opens the directory of any command. Those of an ensemble and a sweep hold others."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from .barriers import Barrier
from .directory import Directory, Run, Task
from .formats import Table
from .rates import Rate, ReactivePath, is_reactive_path

__all__ = ["Directory", "Ensemble", "Run", "Sweep", "Task", "open"]


class Ensemble(Directory):
    """Runs that differ in their seed. Iterate over it, or index it, for its members."""

    @property
    def members(self) -> list[Run]:
        """Those that have started, in the order of their seeds."""
        started = [path.parent for path in self.path.glob("members/seed_*/settings.ini")]
        return [Run(path) for path in sorted(started, key=lambda p: (len(p.name), p.name))]

    @property
    def finished(self) -> bool:
        return bool(sum(run.finished for run in self) == self.settings["ensemble.members"])

    def __getitem__(self, index: int) -> Run:
        return self.members[index]

    def __iter__(self) -> Iterator[Run]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)


def _comparable(value: object) -> object:
    """A cell of a table equals its text, whatever the type of its column."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(str(value))
    return str(value)


class Sweep(Directory):
    """One case at several values of its settings. Iterate over it, or index it, for its points.

    With `places`, each the swept values of a point, it has just those points, in that order.
    """

    def __init__(self, path: str | os.PathLike[str],
                 places: Sequence[Mapping[str, str]] | None = None) -> None:
        super().__init__(path)
        self._places = places

    @property
    def swept(self) -> list[str]:
        """The names of the settings that vary, which are columns of the table."""
        return list(self.settings.swept)

    def table(self, name: str = "points") -> Table:
        """A row a point, with its state, its swept settings and its results; or NAME.csv."""
        table = super().table(name)
        if self._places and table.path.name == "points.csv":
            table.keep_rows(self._rows_of(self._places, table))
        return table

    def _rows_of(self, places: Sequence[Mapping[str, str]], table: Table) -> list[int]:
        def key(values: Iterable[object]) -> tuple[object, ...]:
            return tuple(map(_comparable, values))

        columns = [table[name] for name in places[0]]
        rows = {key(values): row for row, values in enumerate(zip(*columns))}
        for place in places:
            if key(place.values()) not in rows:
                raise LookupError(f"{self.path} no longer has the point {place}")
        return [rows[key(place.values())] for place in places]

    @property
    def points(self) -> list[Any]:
        """Those that have started, by number, each as `open` gives it. With `places`, one that
        has not started is None, so that the others keep their positions."""
        return list(self[:])

    @property
    def state(self) -> str:
        """"running" (or killed), "finished", "interrupted", or "failed" if any point has."""
        return str(self.status.get("run.state", "running"))

    @property
    def finished(self) -> bool:
        return self.state == "finished"

    def _paths(self) -> list[Path | None]:
        numbers = list(self.table()["point"]) if self.has("points.csv") else []
        paths = (self.path / "points" / f"point_{number:06}" for number in numbers)
        started = [path if (path / "settings.ini").is_file() else None for path in paths]
        return started if self._places else [path for path in started if path]

    def __getitem__(self, index: int | slice) -> Any:
        chosen = self._paths()[index]
        if isinstance(chosen, list):
            return [path and open(path) for path in chosen]
        return chosen and open(chosen)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self._paths())


def open(path: str | os.PathLike[str]) -> Run | Ensemble | Sweep | Barrier | Rate:
    """Opens the directory of any command, which may still be in progress."""
    if is_reactive_path(path):
        return ReactivePath(path)
    settings = Directory(path).settings
    if settings.swept:
        return Sweep(path)
    if settings.get("study.command") == "barrier":
        return Barrier(path)
    if settings.get("study.command") == "rate":
        return Rate(path)
    return Ensemble(path) if Path(path, "members").is_dir() else Run(path)
