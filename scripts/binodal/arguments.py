"""Python's values as the program's command-line arguments."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from .settings import is_swept


def flatten(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """{"time": {"dt": 1e-12}} as {"time.dt": 1e-12}."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if not isinstance(key, str) or not re.fullmatch(r"[A-Za-z][\w.]*", key):
            raise ValueError(f"{key!r} is not the name of a setting, such as 'time.dt'")
        name = prefix + key.lower()
        part = flatten(value, name + ".") if isinstance(value, Mapping) else {name: value}
        if twice := sorted(flat.keys() & part.keys()):
            raise ValueError(f"{twice[0]} is given twice")
        flat.update(part)
    return flat


def overlaid(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """As the command line changes a case file: a single value ends a sweep of its setting, and a
    sweep stands in for the case's own value."""
    kept = {name: value for name, value in base.items()
            if not (is_swept(name) and name.removeprefix("sweep.") in changes)}
    lists = {**kept, **changes}
    kept = {name: value for name, value in kept.items() if lists.get(f"sweep.{name}") is None}
    return {**kept, **changes}


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _items(name: str, value: Any) -> list[Any]:
    if isinstance(value, (bytes, Mapping, set, frozenset)) or not isinstance(value, Iterable):
        raise TypeError(f"{name} cannot be {value!r}")
    return list(value)


def _text(name: str, value: Any) -> str:
    if hasattr(value, "units"):  # as an array it would lose them
        raise TypeError(f"{name}: give a number in CGS, or text with its unit, as in '2 ps'")
    if isinstance(value, (np.generic, np.ndarray)):
        value = value.tolist()
    if value is None:
        return "default"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return _quoted(os.path.expanduser(value))
    if isinstance(value, Real):
        return str(value) if isinstance(value, Integral) else repr(float(value))
    return ", ".join(_text(name, item) for item in _items(name, value)) or '""'


def _swept_texts(name: str, values: Any) -> Iterator[str]:
    for value in _items(name, values):
        text = _text(name, value)
        yield _quoted(text) if isinstance(value, str) and "|" in text else text


def options(settings: Mapping[str, Any]) -> list[str]:
    """One argument a setting, such as "--time.dt=2 ps"."""
    words = []
    for name, value in settings.items():
        if is_swept(name) and isinstance(value, Iterable) and not isinstance(value, str):
            text = " | ".join(_swept_texts(name, value))
            if text == "default":  # alone, that would end the sweep and leave the case's value
                raise ValueError(f"{name}: the default cannot be the only value of a list")
            words.append(f"--{name}={text}")
        else:
            words.append(f"--{name}={_text(name, value)}")
    return words


def operand(path: str | os.PathLike[str]) -> str:
    """A path that the program cannot take for an option."""
    text = os.path.expanduser(path)
    return os.path.join(os.curdir, text) if text.startswith("-") else text
