"""What a launch reads besides its settings: input files, plug-ins and PETSc's options."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Container, Iterable
from pathlib import Path

from .settings import Settings, is_swept, unquoted


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def _digests(paths: Iterable[Path]) -> dict[str, str]:
    return {str(path): _digest(path) for path in set(paths) if os.path.isfile(path)}


def _words(text: str) -> list[str]:
    return re.findall(r'"(?:[^"]|"")*"|\S+', text)


def input_digests(settings: Settings, without: Container[str] = ()) -> dict[str, str]:
    """The checksum of each file that a setting names, by its path."""
    texts = [settings.written(name) for name in settings
             if not is_swept(name) and name not in without]
    texts += [value for values in settings.swept.values() for value in values]
    if "plugin.files" not in without:
        texts += _words(settings.written("plugin.files"))
    return _digests(path for path in map(Path, map(unquoted, texts)) if path.is_absolute())


def petsc_options() -> list[str]:
    """The words of PETSC_OPTIONS, and the checksums of the files in which PETSc finds more."""
    words = _words(os.environ.get("PETSC_OPTIONS", ""))
    files = [Path(unquoted(value)) for name, value in zip(words, words[1:])
             if name.startswith("-options_file")]
    files += [Path(os.path.expanduser("~/.petscrc")), Path(".petscrc"), Path("petscrc")]
    return words + sorted(_digests(files).values())
