"""Names and units on axes."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..units import LENGTHS, TIMES

_SQUARES = {"(g/cm^3)^2 cm^3": "g^2/cm^3", "(cm/s)^2 cm^3": "cm^5/s^2", "(g/cm^3)^2": "g^2/cm^6",
            "(cm/s)^2": "cm^2/s^2", "(dyn/cm^2)^2": "dyn^2/cm^4", "(K)^2": "K^2"}
_SI = {"g": ("kg", 1e3), "cm": ("m", 1e2), "dyn": ("N", 1e5), "erg": ("J", 1e7)}
_SI_NAMES = {"N/m^2": "Pa", "N^2/m^4": "Pa^2", "J/s": "W", "kg/(m s)": "Pa s",
             "J/(m s)": "W/m", "J/(m^2 s)": "W/m^2", "J/(m s K)": "W/(m K)"}
_FACTOR = re.compile(r"(/?)\s*(?:\(([^()]*)\)|(\w+))(?:\^(-?\d+))?")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Unit:
    name: str
    size: float
    """In CGS."""

    def label(self, quantity: str) -> str:
        return f"{quantity} ({self.name})" if self.name else quantity

    def text(self, value: float) -> str:
        return f"{value / self.size:.4g} {self.name}".rstrip()


def _fitting(units: dict[str, float], extent: float) -> Unit:
    choices = [Unit(*unit) for unit in units.items()]
    return next((unit for unit in choices if extent < 2000 * unit.size), choices[-1])


def length_unit(extent: float) -> Unit:
    """A unit in which lengths up to `extent` are numbers of a handy size."""
    return _fitting(LENGTHS, extent)


def time_unit(extent: float) -> Unit:
    return _fitting(TIMES, extent)


def _si_size(units: str) -> float:
    """Of the SI counterpart of a product such as "erg/(cm^2 s)"."""
    size = 1.0
    for divides, group, name, power in _FACTOR.findall(units):
        factor = _si_size(group) if group else _SI.get(name, (name, 1.0))[1]
        size *= factor ** (int(power or 1) * (-1 if divides else 1))
    return size


def in_system(units: str, system: str = "cgs") -> Unit:
    """"g/cm^3" as g/cm³, or in "si" as kg/m³. What is not a plain product stays as it is."""
    for square, simpler in _SQUARES.items():
        units = units.replace(square, simpler)
    size = 1.0
    if system == "si" and not _FACTOR.sub("", units).strip():
        size = _si_size(units)
        units = re.sub(r"\w+", lambda name: _SI.get(name[0], (name[0],))[0], units)
        units = _SI_NAMES.get(units, units)
    units = re.sub(r"\^(-?\d+)", lambda power: power[1].translate(_SUPERSCRIPTS), units)
    return Unit(literal(units) if units != "1" else "", size)


def literal(text: str) -> str:
    """Keeps Matplotlib from reading a name as a formula."""
    return text.replace("$", r"\$")


def words(name: str) -> str:
    """"velocity_x" as "velocity x"."""
    return name.replace("_", " ")


def label(name: str, units: str | Unit = "") -> str:
    """("density", "g/cm^3") as "density (g/cm³)"."""
    return (in_system(units) if isinstance(units, str) else units).label(literal(words(name)))
