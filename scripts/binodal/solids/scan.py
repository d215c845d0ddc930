"""What a file holds, before anything is decided about it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from ..units import LENGTHS, in_cgs

UNITS = {**LENGTHS, "cm": 1.0, "pm": 1e-10, "Å": 1e-8, "A": 1e-8, "micron": 1e-4}


@dataclass
class Scan:
    """Lengths are in cm, and None where the file does not give them."""

    values: NDArray[Any]  # of shape (z, y, x), (y, x) or (x); a picture's brightness
    layout: str  # how the file's order became those axes, for the report
    spacing: tuple[float, ...] | None = None  # x first
    bare_spacing: tuple[float, ...] | None = None  # from coordinates that have no unit
    height_unit: float | None = None
    colours: NDArray[Any] | None = None  # 0xRRGGBB
    is_indirect: bool = False  # the stored numbers are not the brightness, as with a palette
    notes: list[str] = field(default_factory=list)


def listed(value: Any) -> list[Any]:
    """A number, a sequence, or text with commas."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    return list(value) if hasattr(value, "__iter__") else [value]


def counts(value: Any, option: str) -> tuple[int, ...]:
    parts = listed(value)
    if not 1 <= len(parts) <= 3 or not all(re.fullmatch(r"0*[1-9]\d*", str(n)) for n in parts):
        raise ValueError(f"--{option} needs one to three positive whole numbers, with x first")
    return tuple(int(part) for part in parts)


def length_of(value: Any) -> float:
    return in_cgs(value.replace("\u212b", "Å") if isinstance(value, str) else value, UNITS)


def lengths(value: Any, option: str, dimension: int) -> tuple[float, ...]:
    """One for each axis; a single one serves all."""
    parts = listed(value)
    if len({bool(re.search(r"[^\W\d]$", str(part))) for part in parts}) > 1:
        raise ValueError(f"--{option}: give a unit with each length, or with none for cm")
    sizes = tuple(map(length_of, parts))
    if len(sizes) not in (1, dimension) or min(sizes) <= 0:
        raise ValueError(f"--{option} needs {dimension} positive lengths, with x first")
    return sizes * (dimension // len(sizes))


def by(numbers: Any, unit: float = 1) -> str:
    """As in "40 x 20"."""
    return " x ".join(f"{number / unit:.6g}" for number in numbers)
