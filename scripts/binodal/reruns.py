"""Tells whether a directory holds the very launch that is asked for again, as by a notebook's cell.

A launch leaves a record there of its case, as the program reads it, and of its input files.

The same case has the same values in CGS, the same content in its input files and plug-ins, the same
PETSC_OPTIONS and files of PETSc's options, and the same version of Binodal. It was launched from
Python, and has not been overwritten or resumed with changes since. Only [checkpoint],
output.progress and the ranks may differ. A sweep that has only some of the points gains the rest. A
run with an earlier end, or an ensemble with fewer members, is extended only if the call names its
directory.
"""

from __future__ import annotations

import csv
import itertools
import json
import re
from collections.abc import Callable, Container
from contextlib import suppress
from pathlib import Path
from typing import Any

from .inputs import input_digests, petsc_options
from .settings import Settings, is_swept, unquoted

RECORD = ".request.json"
_IGNORED = ("output.directory", "output.overwrite")
_HARMLESS = ("checkpoint.every", "checkpoint.wall_interval", "checkpoint.wall_budget",
             "ensemble.member_ranks", "output.progress")
_EXTENSIBLE = ("time.steps", "time.end", "ensemble.members")


class Conflict(Exception):
    """Why a directory does not hold what is asked for."""


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="surrogateescape") if path.is_file() else ""


def _excerpt(value: str | None) -> str:
    """At most a line of a long formula."""
    if not value:
        return "not set"
    return value if len(value) <= 80 else f"{value[:40]}...{value[-40:]}"


def _stated(directory: Path) -> str:
    """Its settings.ini, without what a plain resume may change; and the changes of all resumes,
    since the second of two may have put the settings back."""
    text = _text(directory / "settings.ini")
    return (re.sub(r"^(# computed: .*\n.*|directory = .*)\n", "", text, flags=re.M)
            + _text(directory / "changes.csv"))


def _changed_in_parts(directory: Path) -> set[str]:
    """The settings with which a point or a member has been resumed on its own."""
    def names(*patterns: str) -> set[str]:
        return {row["setting"] for pattern in patterns for path in directory.glob(pattern)
                for row in csv.DictReader(_text(path).splitlines())}

    return names("points/*/changes.csv", "members/*/changes.csv",
                 "points/*/members/*/changes.csv").difference(names("changes.csv"), _HARMLESS)


def _read(directory: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((directory / RECORD).read_text()))
    except (OSError, ValueError):
        return {}


def _write(directory: Path, record: dict[str, Any]) -> None:
    """Without a record, a later launch only takes the directory for another's."""
    if _read(directory) != record:
        with suppress(OSError):
            partial = (directory / RECORD).with_suffix(".partial")
            partial.write_text(json.dumps(record))
            partial.replace(directory / RECORD)


def once_accepted(directory: Path, record: Callable[[Path], None]) -> Callable[[], None]:
    """Something to call during a launch. It calls `record` if the program has replaced settings.ini
    since now; output alone may be that of a launcher which then fails."""
    def stamp() -> tuple[int, int] | None:
        with suppress(OSError):
            status = (directory / "settings.ini").stat()
            return status.st_ino, status.st_ctime_ns
        return None

    before = stamp()
    return lambda: None if stamp() in (before, None) else record(directory)


class Inputs:
    """The input files of a directory that is to be resumed, except those of `replaced` settings."""

    def __init__(self, directory: Path, replaced: Container[str]) -> None:
        self._recorded = _read(directory).get("inputs", {})
        now = input_digests(Settings(_text(directory / "settings.ini")), replaced)
        self.rewritten = sorted(path for path in now
                                if self._recorded.get(path, now[path]) != now[path])
        self._is_recorded = False

    def record(self, directory: Path) -> None:
        """Adds the files that the resume has brought. No content matches a mixture of two."""
        if not self._is_recorded:
            self._is_recorded = True
            inputs = {**self._recorded, **input_digests(Settings.read(directory / "settings.ini")),
                      **dict.fromkeys(self.rewritten, "mixed")}
            _write(directory, {**_read(directory), "inputs": inputs})


def _points(settings: Settings) -> set[tuple[tuple[str, str], ...]]:
    """Of a product, each value of each list stands for its points."""
    lists = [[(name, value) for value in values] for name, values in sorted(settings.swept.items())]
    if settings.get("sweep.combine") == "zip":
        return set(zip(*lists))
    return {(pair,) for pairs in lists for pair in pairs}


class Request:
    """A case with all its changes, from the text that `binodal settings CASE` prints."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.settings = Settings(text)
        self._inputs = input_digests(self.settings)
        self._petsc = petsc_options()

    def places(self, defaults: Settings) -> list[dict[str, str]]:
        """The points of its sweep in their order, with their values as the table has them."""
        swept = self.settings.swept
        lists = [[unquoted(defaults.written(name) or value if value == "default" else value)
                  for value in values] for name, values in swept.items()]
        zips = self.settings.get("sweep.combine") == "zip"
        return [dict(zip(swept, point))
                for point in (zip(*lists) if zips else itertools.product(*lists))]

    def record(self, directory: Path) -> None:
        _write(directory, {"case": self.text, "inputs": self._inputs, "petsc": self._petsc,
                           "settings": _stated(directory)})

    def changes_for(self, directory: Path, may_extend: bool) -> dict[str, str]:
        """The settings with which a resume gives what a fresh launch would. Raises Conflict."""
        record = _read(directory)
        if "case" not in record:
            raise Conflict("it was not launched from Python")
        if record["settings"] != _stated(directory) or _changed_in_parts(directory):
            raise Conflict("its settings have been changed since its launch")
        if record["case"].partition("\n")[0] != self.text.partition("\n")[0]:
            raise Conflict("another release of Binodal has written it")
        if record.get("petsc", []) != self._petsc:
            raise Conflict("it had other PETSC_OPTIONS, or another file of PETSc's options")
        changes = self._changes_from(Settings(record["case"]), may_extend)
        for path, digest in record["inputs"].items():
            if self._inputs.get(path) != digest:
                raise Conflict(f"{path} has changed since")
        return changes

    def _changes_from(self, old: Settings, may_extend: bool) -> dict[str, str]:
        new = self.settings
        gains_points = old.swept.keys() == new.swept.keys() and _points(old) <= _points(new)
        changes = {}
        for name in sorted({*old, *new}.difference(_IGNORED)):
            before, after = old.written(name), new.written(name)
            extends = (may_extend and name in _EXTENSIBLE and before and after
                       and 0 < old[name] < new[name])
            if is_swept(name) and gains_points:
                if _points(old) != _points(new):  # lists side by side are given together
                    changes[name] = after
            elif before != after and (name in _HARMLESS or extends):
                changes[name] = after or "default"
            elif before != after:
                raise Conflict(f"{name} is {_excerpt(before)} there, and {_excerpt(after)} here")
        return changes
