"""The directory of a run, an ensemble or a sweep."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .formats import Array, DataFile, Table, check_version
from .grid import Grid
from .program import parse_fluid
from .settings import Settings
from .snapshots import Snapshots
from .spectra import Spectrum

if TYPE_CHECKING:
    from .barriers import Barrier
    from .rates import Rate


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
    from .barriers import Barrier  # these build on this module
    from .rates import Rate, ReactivePath, is_reactive_path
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
