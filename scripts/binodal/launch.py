"""Launches the program, waits for it, and returns what `binodal.open` would."""

from __future__ import annotations

import itertools
import os
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .arguments import flatten, operand, options, overlaid
from .errors import InputError, ProgramError, warn
from .process import Process
from .program import find_program
from .progress import Bar, is_watched
from .reruns import Conflict, Inputs, Request, once_accepted
from .run import Directory, Ensemble, Sweep, open
from .settings import Settings

Place = str | os.PathLike[str]
Case = Place | Mapping[str, Any]
Changes = Mapping[str, Any] | None
Launcher = str | Sequence[str] | None


class Report(str):
    """Text that a prompt or a notebook shows as it is."""

    def __repr__(self) -> str:
        return str(self)


def _is_complete(result: Directory) -> bool:
    return result.status.get("run.state") in ("finished", "event")


@dataclass(frozen=True)
class _Launch:
    ranks: int | None = None
    launcher: Launcher = None
    progress: bool | None = False
    verbose: bool = False

    def command(self, *arguments: str) -> list[str]:
        if self.ranks is not None and (self.ranks < 1 or self.ranks != int(self.ranks)):
            raise ValueError(f"ranks must be a whole number from 1, not {self.ranks}")
        given = shlex.split(self.launcher) if isinstance(self.launcher, str) else self.launcher
        words = [*map(str, given)] if given else ["mpiexec"] if (self.ranks or 1) > 1 else []
        if words and self.ranks:
            words += ["-n", str(int(self.ranks))]
        return [*words, str(find_program()), *arguments]

    def output_of(self, *arguments: str) -> str:
        process = Process(self.command(*arguments))
        process.run()
        return "\n".join(process.output)

    def write(self, directory: Path, *arguments: str, record: Callable[[Path], None]) -> Any:
        command = self.command(*arguments)
        shows = is_watched() if self.progress is None else self.progress
        bar = Bar(str(directory)) if shows else None
        keep_record = once_accepted(directory, record)
        process = Process(command, bar, self.verbose, keep_record)
        result = None
        try:
            process.run()
            keep_record()
            result = open(directory)
        except ProgramError as error:
            error.directory = directory
            raise
        finally:
            if bar:
                bar.close(complete=result is not None and _is_complete(result))
        if not _is_complete(result):
            warn(f"{directory} has stopped before its end ({result.status.text('run.reason')}). "
                 f"Continue with binodal.resume({str(directory)!r})")
        return result


def _split(case: Case, settings: Changes) -> tuple[str, dict[str, Any]]:
    """The case file, and the settings that change it."""
    changes = flatten(settings or {})
    if isinstance(case, Mapping):
        return os.devnull, overlaid(flatten(case), changes)
    return operand(case), changes


def _is_taken(directory: Path) -> bool:
    return any((directory / name).exists() for name in ("settings.ini", "status.ini"))


def _find_place(request: Request, first: Path, is_chosen: bool
                ) -> tuple[Path, dict[str, str] | None]:
    """The directory, and if the request continues what is in it, the changes for that."""
    numbered = (Path(f"{first}-{number}") for number in itertools.count(2))
    directory = first
    while _is_taken(directory):
        try:
            return directory, request.changes_for(directory, may_extend=is_chosen)
        except Conflict as conflict:
            if is_chosen:
                raise InputError(f"{directory} holds an earlier run, and {conflict}. Choose "
                                 "another directory, continue it with binodal.resume, or replace "
                                 "it with overwrite=True") from None
        directory = next(numbered)
    return directory, None


def _in_order(points: Sweep, request: Request, file: str, changes: dict[str, Any]) -> Sweep:
    """The directory numbers its points as they were added, which earlier calls have decided."""
    swept, defaults = request.settings.swept, ""
    if any("default" in values for values in swept.values()):
        plain = overlaid(changes, dict.fromkeys([*swept, "sweep.combine"]))
        defaults = _Launch().output_of("settings", file, *options(plain))
    return Sweep(points.path, request.places(Settings(defaults)))


def _start(command: str, case: Case, settings: Changes, directory: Place | None, overwrite: bool,
           launch: _Launch) -> Any:
    file, changes = _split(case, settings)
    changes["study.command"] = command
    if directory is not None:
        changes["output.directory"] = Path(directory)
    request = Request(_Launch().output_of("settings", file, *options(changes)))
    name = "case" if file == os.devnull else Path(file).stem
    place = Path("runs", name if command == "run" else f"{name}-{command}")
    if "output.directory" in request.settings:
        place = Path(request.settings.text("output.directory"))

    is_chosen = "output.directory" in changes
    replaces = overwrite or request.settings["output.overwrite"]
    continuation = None
    if not (replaces and is_chosen):
        place, continuation = _find_place(request, place, is_chosen)
    if replaces or continuation is None:
        placed = {**changes, "output.directory": place, "output.overwrite": replaces or None}
        result = launch.write(place, command, file, *options(placed), record=request.record)
    elif continuation or not _is_complete(open(place)):
        result = launch.write(place, "resume", operand(place), *options(continuation),
                              record=request.record)
    else:
        result = open(place)
        for text in result.warnings.values():
            warn(text)
    return _in_order(result, request, file, changes) if isinstance(result, Sweep) else result


def simulate(case: Case, settings: Changes = None, *, directory: Place | None = None,
             overwrite: bool = False, ranks: int | None = None, launcher: Launcher = None,
             progress: bool | None = None, verbose: bool = False) -> Any:
    """Does `binodal run`, and returns the Run, Ensemble or Sweep.

        run = simulate("cases/spinodal-2d.ini", {"time.end": "20 ns"}, ranks=4)

    `case` is a case file or a dictionary, flat or nested, and `settings` changes it. A number is in
    CGS, text may have a unit, and None is the default.

    The same call again returns the finished run, or continues an interrupted one. Another one goes
    to runs/NAME-2, runs/NAME-3, ..., or is refused if `directory` is given. Only `overwrite`
    removes anything: the run in `directory`, or without one, that of the same call.

    `launcher` is a command such as "srun --mpi=pmix", to which `ranks` adds "-n RANKS"; without
    one, several ranks use mpiexec. `progress` shows a bar, by default in a terminal or a notebook,
    and `verbose` prints the program's output. Its warnings are ProgramWarning, and its errors
    InputError, UnphysicalError or ProgramError. An interrupt stops it at a checkpoint.
    """
    return _start("run", case, settings, directory, overwrite,
                  _Launch(ranks, launcher, progress, verbose))


def sweep(case: Case, over: Mapping[str, Iterable[Any]], settings: Changes = None, *,
          combine: str | None = None, command: str = "run", directory: Place | None = None,
          overwrite: bool = False, ranks: int | None = None, launcher: Launcher = None,
          progress: bool | None = None, verbose: bool = False) -> Sweep:
    """Does `command` ("run", "barrier" or "rate") at each value of the settings in `over`.

        points = sweep("case.ini", {"initial.density": [0.3, 0.4], "grid.cells": [(32, 32)]})

    Several settings make every combination, or go side by side with combine="zip". The same call
    with more values runs only the new points. The points and the table's rows come in the order
    asked for. The rest is as for `simulate`.
    """
    if not over:
        raise ValueError("a sweep needs a setting and its values, as in {'noise.seed': [1, 2]}")
    changes = {**flatten(settings or {}), **flatten(over, "sweep.")}
    if combine is not None:
        changes["sweep.combine"] = combine
    result: Sweep = _start(command, case, changes, directory, overwrite,
                           _Launch(ranks, launcher, progress, verbose))
    return result


def barrier(case: Case, settings: Changes = None, *, directory: Place | None = None,
            overwrite: bool = False, ranks: int | None = None, launcher: Launcher = None,
            progress: bool | None = None, verbose: bool = False) -> Any:
    """Does `binodal barrier`, with the arguments of `simulate`."""
    return _start("barrier", case, settings, directory, overwrite,
                  _Launch(ranks, launcher, progress, verbose))


def rate(case: Case, settings: Changes = None, *, directory: Place | None = None,
         overwrite: bool = False, ranks: int | None = None, launcher: Launcher = None,
         progress: bool | None = None, verbose: bool = False) -> Any:
    """Does `binodal rate`, with the arguments of `simulate`."""
    return _start("rate", case, settings, directory, overwrite,
                  _Launch(ranks, launcher, progress, verbose))


def resume(directory: Place | Directory, settings: Changes = None, *, ranks: int | None = None,
           launcher: Launcher = None, progress: bool | None = None, verbose: bool = False) -> Any:
    """Does `binodal resume` on a directory, or on what `binodal.open` has returned for it.

        resume(run, {"time.end": "1 us"}), resume(points, {"sweep.initial.density": [0.5]})

    It refuses a sweep or an ensemble whose input file has been rewritten, and warns for a run.
    """
    place = directory.path if isinstance(directory, Directory) else Path(directory).expanduser()
    changes = flatten(settings or {})
    inputs = Inputs(place, changes)
    for path in inputs.rewritten:
        if isinstance(open(place), (Sweep, Ensemble)):
            raise InputError(f"{path} has changed since {place} was launched, so its runs would "
                             "mix two versions. Restore the file, or start in another directory")
        warn(f"{path} has changed since {place} was launched")
    return _Launch(ranks, launcher, progress, verbose).write(
        place, "resume", operand(place), *options(changes), record=inputs.record)


def check(case: Case, settings: Changes = None, *, command: str | None = None,
          ranks: int | None = None, launcher: Launcher = None) -> Report:
    """What `binodal check` prints, for a run or for the `command` "barrier" or "rate".

    It raises and warns as the launch would, and writes no file.
    """
    file, changes = _split(case, settings)
    if command is not None:
        changes["study.command"] = command
    changes["output.overwrite"] = True  # an earlier run is no obstacle to `simulate`
    return Report(_Launch(ranks, launcher).output_of("check", file, *options(changes)))
