"""Tells whether a directory holds the very launch that is asked for again, as by a notebook's cell.

A launch leaves a record there of its case, as the program reads it, and of its input files.
"""

from __future__ import annotations

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path

from .settings import Settings, is_swept, unquoted

RECORD = ".request.json"
_IGNORED = ("output.directory", "output.overwrite")
_HARMLESS = ("checkpoint.every", "checkpoint.wall_interval", "checkpoint.wall_budget",
             "ensemble.member_ranks", "output.progress")
_EXTENSIBLE = ("time.steps", "time.end", "ensemble.members")


class Conflict(Exception):
    """Why a directory does not hold what is asked for."""


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def _stated(directory: Path) -> str:
    """Its settings.ini, without what a plain resume may change."""
    text = (directory / "settings.ini").read_text(encoding="utf-8", errors="surrogateescape")
    return re.sub(r"^(# computed: .*\n.*|directory = .*)\n", "", text, flags=re.M)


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
        self._inputs = {str(path): _digest(path) for path in self._input_files()}

    def _input_files(self) -> set[Path]:
        texts = [self.settings.written(name) for name in self.settings if not is_swept(name)]
        texts += [value for values in self.settings.swept.values() for value in values]
        texts += re.findall(r'"(?:[^"]|"")*"|\S+', self.settings.written("plugin.files"))
        return {path for path in map(Path, map(unquoted, texts))
                if path.is_absolute() and path.is_file()}

    def record(self, directory: Path) -> None:
        """Without a record, a later launch only takes the directory for another's."""
        with suppress(OSError):
            text = json.dumps({"case": self.text, "inputs": self._inputs,
                               "settings": _stated(directory)})
            path = directory / RECORD
            if not path.is_file() or path.read_text() != text:
                partial = path.with_suffix(".partial")
                partial.write_text(text)
                partial.replace(path)

    def changes_for(self, directory: Path, may_extend: bool) -> dict[str, str]:
        """The settings with which a resume gives what a fresh launch would. Raises Conflict."""
        try:
            record = json.loads((directory / RECORD).read_text())
            is_current = record["settings"] == _stated(directory)
        except (OSError, ValueError, KeyError):
            raise Conflict("it was not launched from Python") from None
        if not is_current:
            raise Conflict("its settings have been changed since its launch")
        if record["case"].partition("\n")[0] != self.text.partition("\n")[0]:
            raise Conflict("another release of Binodal has written it")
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
                raise Conflict(f"{name} is {before or 'not set'} there, and {after or 'not set'} "
                               "here")
        return changes
