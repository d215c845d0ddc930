"""What all directories of results share, and that of a single run."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from .formats import Array, DataFile, Table, check_version
from .grid import Grid
from .program import parse_fluid
from .settings import Settings
from .snapshots import Snapshots
from .spectra import Spectrum


class Directory:
    """What runs, ensembles and sweeps share. Every property looks at the disk anew, so it follows
    a run in progress; keep its value in a variable to read it once."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        if not (self.path / "settings.ini").is_file():
            why = "it has no settings.ini" if self.path.is_dir() else "there is no such directory"
            raise FileNotFoundError(f"{self.path} is not the directory of a run: {why}")

    @property
    def settings(self) -> Settings:
        return Settings.read(self.path / "settings.ini")

    @property
    def grid(self) -> Grid:
        settings = self.settings
        return Grid(tuple(map(int, settings.numbers("grid.cells"))),
                    settings.numbers("grid.length"))

    @property
    def status(self) -> Settings:
        """status.ini, as in `status["run.reason"]`."""
        return Settings.read(self.path / "status.ini") if self.has("status.ini") else Settings("")

    @property
    def warnings(self) -> dict[str, str]:
        """Why the results may be wrong: the text of each kind of warning, such as "drained_cell".
        An ensemble has its members' and its rate's, as of the end of its last launch."""
        status = self.status
        return {name.removeprefix("warnings."): status.text(name) for name in status
                if name.startswith("warnings.")}

    def has(self, file: str) -> bool:
        """Whether a file such as "census.csv" has been written."""
        return (self.path / file).is_file()

    def table(self, name: str) -> Table:
        """The columns of NAME.csv."""
        return Table(self._file(name, ".csv"))

    def data(self, name: str) -> DataFile:
        """The datasets of NAME.h5."""
        return DataFile(self._file(name, ".h5"))

    def _file(self, name: str, suffix: str) -> Path:
        path = self.path / (name.removesuffix(suffix) + suffix)
        if not path.is_file():
            raise FileNotFoundError(f"{path} does not exist: the run does not measure that, "
                                    "or has not written it yet")
        return path

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.path}>"


class Task(Directory):
    """What a run, a barrier and a rate share: one case, finished or not."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        super().__init__(path)
        check_version(self.status.get("run.format_version", 1), self.path)

    @property
    def state(self) -> str:
        """"running" (or killed), "finished", "event", "interrupted" or "failed"."""
        return str(self.status.get("run.state", "running"))

    @property
    def finished(self) -> bool:
        """Whether it reached its end, or the event that it waited for."""
        return self.state in ("finished", "event")

    @property
    def results(self) -> dict[str, float]:
        """The single numbers that it has found or measured."""
        return {name.removeprefix("results."): value for name, value in self.status.items()
                if name.startswith("results.")}

    @property
    def fluid(self) -> dict[str, Any]:
        """As `binodal.fluid` gives it, at the initial state, without needing the program."""
        path = self._file("fluid", ".json")
        return parse_fluid(path.read_text(encoding="utf-8"), path)


class Run(Task):
    """One simulation."""

    @property
    def history(self) -> Table:
        return self.table("history")

    @property
    def snapshots(self) -> Snapshots:
        return Snapshots(self.path / "fields")

    @property
    def solid(self) -> Array:
        """True in the solid cells, in the shape of a field, as the first snapshot has them."""
        return self.snapshots[0].solid

    def spectrum(self, field: str = "density") -> Spectrum:
        """The static structure factor of a field, with its theory."""
        return Spectrum.read(self.data("structure_factor"), field)
