"""Times and lengths as people write them: "2 ns", "20nm"."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

LENGTHS = {"nm": 1e-7, "µm": 1e-4, "mm": 0.1, "m": 100.0}
TIMES = {"ps": 1e-12, "ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1.0}


def in_cgs(value: Any, units: Mapping[str, float] = {}) -> float:
    """A number, or text with or without one of the units."""
    size, digits = 1.0, value
    if isinstance(value, str) and (match := re.fullmatch(r"(.*[\d.])\s*([^\W\d]+)", value.strip())):
        digits, size = match[1], units.get(re.sub("^[uμ]", "µ", match[2]), math.nan)
    try:
        number = float(digits) * size
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number) or isinstance(value, bool):
        raise ValueError(f"'{str(value).strip()}' is not a number"
                         + f", with or without one of the units {', '.join(units)}" * bool(units))
    return number
