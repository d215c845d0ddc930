"""The options of pictures, which Python and the command line share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any

from ..grid import AXES
from ..units import LENGTHS, TIMES, in_cgs
from .labels import Unit, in_system

_SIDES = [axis + end for axis in AXES for end in ("", "_low", "_high")]
_LENGTHS = {**LENGTHS, "cm": 1.0}
Cut = Mapping[int, float | None]
"""A position in cm on each of some axes, where x is 0. None is the middle."""


class OptionError(ValueError):
    """An option that makes no sense, or none for this run."""


def unknown(name: str, known: Iterable[str]) -> str:
    """The end of a message that refuses a name."""
    known = list(dict.fromkeys(known))
    close = get_close_matches(name, known, 1)
    return (f"'{name}'" + (f". Did you mean '{close[0]}'?" if close else ".")
            + (f" There are: {', '.join(known)}" if known else ""))


def _items(value: Any) -> list[Any]:
    """Text is a list with commas."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",")]
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0:
        return [item for part in value for item in _items(part)]
    return [value]


def _pair(value: Any, units: Mapping[str, float] = {}) -> tuple[float, float]:
    numbers = [in_cgs(item, units) for item in _items(value)]
    if len(numbers) != 2:
        raise ValueError(f"it takes two numbers, and not {len(numbers)}")
    return numbers[0], numbers[1]


def _interval(value: Any, units: Mapping[str, float] = {}) -> tuple[float, float]:
    low, high = _pair(value, units)
    if not low < high:
        raise ValueError(f"{low:g} must be less than {high:g}")
    return low, high


def _within(number: float, low: float, high: float, what: str = "it") -> float:
    if not low <= number <= high:
        raise ValueError(f"{what} must be from {low:g} to {high:g}, and is {number:g}")
    return number


def _view(value: Any) -> tuple[float, float]:
    azimuth, elevation = _pair(value)
    return azimuth, _within(elevation, -90, 90, "the elevation")


def _cut(value: Any) -> Cut:
    pairs = (value.items() if isinstance(value, Mapping) else
             [(*str(item).split("=", 1), None)[:2] for item in _items(value)])
    cut = {}
    for axis, position in pairs:
        if str(axis).strip() not in list(AXES):
            raise ValueError(f"'{axis}' is not x, y or z. Write an axis, or one with a position, "
                             "as in y=20nm")
        cut[AXES.index(axis.strip())] = None if position is None else in_cgs(position, _LENGTHS)
    if len(cut) < len(pairs):
        raise ValueError("it names an axis twice")
    return cut


def _words(value: Any, known: Iterable[str] | None = None) -> tuple[str, ...]:
    words = tuple(dict.fromkeys(map(str, _items(value))))
    if not words:
        raise ValueError("it is an empty list")
    for word in words:
        if known is not None and word not in known:
            raise ValueError(f"there is no {unknown(word, known)}")
    return words


def _system(value: Any) -> str:
    if str(value).lower() not in ("cgs", "si"):
        raise ValueError(f"it is cgs or si, and not '{value}'")
    return str(value).lower()


def _switch(value: Any) -> bool:
    if value not in (True, False):
        raise ValueError(f"it is True or False, and not {value!r}")
    return bool(value)


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "figures": _words, "quantities": _words, "against": str, "units": _system,
    "time": lambda value: tuple(sorted(in_cgs(item, TIMES) for item in _items(value))),
    "slice": _cut, "line": _cut, "range": _interval, "arrows": _switch, "contour": _switch,
    "mirror": lambda value: _words("auto" if value is True else value, ["auto", *_SIDES]),
    "smooth": lambda value: _within(in_cgs(value, _LENGTHS), 0, math.inf),
    "view": _view, "opacity": lambda value: _within(in_cgs(value), 0, 1),
    "fit": lambda value: _interval(value, TIMES),
}


@dataclass(frozen=True)
class Options:
    """As `binodal plot --help` describes them, with times in s and positions in cm."""

    figures: tuple[str, ...] = ()
    quantities: tuple[str, ...] = ()
    against: str = ""
    units: str = "cgs"
    time: tuple[float, ...] = ()
    slice: Cut | None = None
    line: Cut | None = None
    range: tuple[float, float] | None = None
    arrows: bool = False
    contour: bool = False
    mirror: tuple[str, ...] = ()
    smooth: float = 0.0
    view: tuple[float, float] | None = None
    opacity: float | None = None
    fit: tuple[float, float] | None = None

    @staticmethod
    def parse(given: Mapping[str, Any]) -> Options:
        """From Python's values or the command line's texts. None and False are as if not given."""
        parsed = {}
        for name, value in given.items():
            if name not in _PARSERS:
                raise OptionError(f"there is no option {unknown(name, _PARSERS)}")
            if value is not None and value is not False:
                try:
                    parsed[name] = _PARSERS[name](value)
                except ValueError as error:
                    raise OptionError(f"{name}: {error}") from None
        return Options(**parsed)

    @property
    def given(self) -> list[str]:
        return [each.name for each in fields(self) if getattr(self, each.name) != each.default]

    def unit(self, cgs: str) -> Unit:
        """That in which to draw what the files hold in `cgs`, such as "g/cm^3"."""
        return in_system(cgs, self.units)
