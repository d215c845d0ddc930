"""The settings of a run, from the settings.ini that the program writes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

_VALUE = re.compile(r'''\s*((?:"[^"]*"|.)*?)\s*(?:(?<=\s)[#;].*)?''')


def is_swept(name: str) -> bool:
    """Whether it is like "sweep.initial.density", which lists the values of a setting."""
    return name.startswith("sweep.") and name.count(".") > 1


def unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(r'"([^"]|"")*"', text) else text


def _number(word: str) -> int | float:
    return int(word) if re.fullmatch(r"[+-]?\d+", word) else float(word)


class Settings(Mapping[str, Any]):
    """Values by their full name, as in `settings["time.dt"]`. Numbers are in CGS.

    A value is a bool, a number, a tuple of several numbers, or else its text.
    """

    def __init__(self, text: str) -> None:
        self._texts: dict[str, str] = {}
        section = ""
        for line in map(str.strip, text.split("\n")):
            if line.startswith("["):
                section = line[1:line.index("]")].strip() + "."
            elif line and line[0] not in "#;":
                key, _, rest = line.partition("=")
                match = _VALUE.fullmatch(rest)
                self._texts[section + key.strip()] = match[1] if match else rest

    @staticmethod
    def read(path: Path) -> Settings:
        return Settings(path.read_text(encoding="utf-8", errors="surrogateescape"))

    def text(self, name: str) -> str:
        """The value as it is written, without its quotes."""
        return unquoted(self._texts[name])

    def written(self, name: str) -> str:
        """With its quotes, as the program takes it back; empty if there is no such value."""
        return self._texts.get(name, "")

    @property
    def swept(self) -> dict[str, list[str]]:
        """Each setting that [sweep] lists, and its values as they are written."""
        return {name.removeprefix("sweep."):
                [value.strip() for value in re.findall(r'(?:"[^"]*"|[^|])+', text)]
                for name, text in self._texts.items() if is_swept(name)}

    def numbers(self, name: str) -> tuple[float, ...]:
        """A list of numbers, as a tuple even if there is only one."""
        return tuple(_number(word) for word in self._texts[name].replace(",", " ").split())

    def __getitem__(self, name: str) -> Any:
        text = self._texts[name]
        if text in ("true", "false"):
            return text == "true"
        try:
            numbers = self.numbers(name)
        except ValueError:
            return self.text(name)
        return numbers[0] if len(numbers) == 1 else numbers or ""

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)

    def __repr__(self) -> str:
        return f"Settings({dict(self)})"
