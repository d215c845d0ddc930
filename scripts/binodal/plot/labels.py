"""Names and units on axes."""

from __future__ import annotations

import re
from dataclasses import dataclass

_LENGTHS = {"nm": 1e-7, "µm": 1e-4, "mm": 0.1, "m": 100.0}
_TIMES = {"ps": 1e-12, "ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1.0}
_SQUARES = {"(g/cm^3)^2 cm^3": "g^2/cm^3", "(cm/s)^2 cm^3": "cm^5/s^2", "(g/cm^3)^2": "g^2/cm^6",
            "(cm/s)^2": "cm^2/s^2", "(dyn/cm^2)^2": "dyn^2/cm^4", "(K)^2": "K^2"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Unit:
    name: str
    size: float
    """In CGS."""

    def label(self, quantity: str) -> str:
        return f"{quantity} ({self.name})"

    def text(self, value: float) -> str:
        return f"{value / self.size:.4g} {self.name}"


def _fitting(units: dict[str, float], extent: float) -> Unit:
    choices = [Unit(*unit) for unit in units.items()]
    return next((unit for unit in choices if extent < 2000 * unit.size), choices[-1])


def length_unit(extent: float) -> Unit:
    """A unit in which lengths up to `extent` are numbers of a handy size."""
    return _fitting(_LENGTHS, extent)


def time_unit(extent: float) -> Unit:
    return _fitting(_TIMES, extent)


def literal(text: str) -> str:
    """Keeps Matplotlib from reading a name as a formula."""
    return text.replace("$", r"\$")


def words(name: str) -> str:
    """"velocity_x" as "velocity x"."""
    return name.replace("_", " ")


def label(name: str, units: str = "") -> str:
    """("density", "g/cm^3") as "density (g/cm³)"."""
    for square, simpler in _SQUARES.items():
        units = units.replace(square, simpler)
    units = re.sub(r"\^(-?\d+)", lambda power: power[1].translate(_SUPERSCRIPTS), units)
    return literal(words(name) + (f" ({units})" if units not in ("", "1") else ""))
