"""The directory of `binodal rate`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from .directory import Run, Task
from .formats import Table
from .settings import Settings


class Rate(Task):
    """A rate by splitting, finished or not. Its `results` are the columns of rate.csv."""

    @property
    def rate(self) -> float:
        """Events per cm³ and second."""
        return float(self.table("rate")["rate"][0])

    @property
    def interval(self) -> tuple[float, float]:
        """The rate's 95% confidence interval."""
        table = self.table("rate")
        return float(table["rate_low"][0]), float(table["rate_high"][0])

    @property
    def levels(self) -> Table:
        """The levels so far, with the probability of crossing each."""
        return self.table("levels")

    @property
    def paths(self) -> list[ReactivePath]:
        return [ReactivePath(path) for path in sorted(self.path.glob("paths/path_*"))]


class ReactivePath(Run):
    """One way to the event: its `snapshots`, and `table("progress")`."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._study = Rate(self.path.resolve().parents[1])

    @property
    def settings(self) -> Settings:
        return self._study.settings

    @property
    def fluid(self) -> dict[str, Any]:
        return self._study.fluid

    @property
    def state(self) -> str:
        return "event"


def is_reactive_path(path: str | os.PathLike[str]) -> bool:
    return Path(path).resolve().parent.name == "paths" and Path(path, "progress.csv").is_file()
