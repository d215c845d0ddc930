"""The directory of a search for a barrier."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from .directory import Task
from .formats import Array, DataFile, Table, check_version


class Barrier(Task):
    """What `binodal barrier` has found. docs/nucleation.md explains it."""

    @property
    def summary(self) -> dict[str, Any]:
        """barrier.json, with NaN for a number that was not found."""
        path = self._file("barrier", ".json")
        summary: dict[str, Any] = json.loads(
            path.read_text(encoding="utf-8"),
            object_hook=lambda group: {name: np.nan if value is None else value
                                       for name, value in group.items()})
        check_version(summary["format_version"], path)
        return summary

    @property
    def barrier(self) -> float:
        """In erg. It is 0 for an unstable state, and NaN if the box has no saddle."""
        return float(self.summary["barrier"])

    @property
    def barrier_kT(self) -> float:
        return float(self.summary["barrier_kT"])

    @property
    def saddle(self) -> DataFile:
        """The critical nucleus, as in `saddle["density"]`. Its `path` can be an `initial.file`."""
        return self._found("saddle")

    @property
    def metastable(self) -> DataFile:
        """The initial state, come to rest."""
        return self.data("metastable")

    @property
    def energy_path(self) -> Table:
        """The minimum-energy path, a row an image."""
        self._found("path")
        return self.table("path")

    @property
    def images(self) -> dict[int, Array]:
        """The density of some images, by their rows in `energy_path`."""
        file = self._found("path")
        return {int(number): file[f"density/{number}"] for number in file["image"]}

    def _found(self, name: str) -> DataFile:
        if not self.has(f"{name}.h5"):
            why = self.status.get("run.reason", "") or "the search has not ended"
            raise FileNotFoundError(f"{self.path} has no saddle: {why}")
        return self.data(name)
