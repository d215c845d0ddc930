"""A row of the table of results, and the tolerances that judge it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable

Reference = float | tuple[float, float] | None
"""A value to compare with, alone or with its standard deviation."""


@dataclass(frozen=True)
class Tolerance:
    text: str
    accepts: Callable[[float, float], bool]
    """Given our value and the reference. Every comparison is written so that a NaN fails."""


def absolute(width: float) -> Tolerance:
    """Within `width` of theory, or of the paper's value if the row has no theory."""
    return Tolerance(f"± {width:.3g}", lambda ours, target: abs(ours - target) <= width)


def relative(fraction: float) -> Tolerance:
    """Within a fraction of theory, or of the paper's value if the row has no theory."""
    return Tolerance(f"± {100 * fraction:.3g}%",
                     lambda ours, target: abs(ours - target) <= fraction * abs(target))


def at_most(bound: float) -> Tolerance:
    return Tolerance(f"≤ {bound:.3g}", lambda ours, _: ours <= bound)


def at_least(bound: float) -> Tolerance:
    return Tolerance(f"≥ {bound:.3g}", lambda ours, _: ours >= bound)


def between(low: float, high: float) -> Tolerance:
    return Tolerance(f"{low:.3g} to {high:.3g}", lambda ours, _: low <= ours <= high)


def with_error(value: float, error: float | None = None) -> str:
    """A number to five digits, or to the second digit of its error."""
    if error is None or not (math.isfinite(value) and 0 < error < math.inf):
        return f"{value:.5g}"
    size = max(abs(value), error)
    power = 0 if 1e-3 <= size < 1e5 else math.floor(math.log10(size))
    value, error = value / 10.0**power, error / 10.0**power
    decimals = max(0, 1 - math.floor(math.log10(error)))
    text = f"{value:.{decimals}f} ± {error:.{decimals}f}"
    return f"({text})e{power}" if power else text


def _central(reference: Reference) -> float:
    if reference is None:
        return math.nan
    return reference[0] if isinstance(reference, tuple) else reference


def _text(reference: Reference) -> str:
    if reference is None:
        return ""
    return with_error(*reference) if isinstance(reference, tuple) else with_error(reference)


@dataclass(frozen=True)
class Row:
    """The cells of a row as they are printed. A row without a tolerance has no verdict."""

    quantity: str
    ours: str
    theory: str
    paper: str
    tolerance: str
    verdict: str

    @staticmethod
    def judge(quantity: str, ours: float, error: float | None, theory: Reference,
              paper: Reference, tolerance: Tolerance | None) -> Row:
        cells = quantity, with_error(ours, error), _text(theory), _text(paper)
        if tolerance is None:
            return Row(*cells, "", "")
        passed = tolerance.accepts(ours, _central(paper if theory is None else theory))
        return Row(*cells, tolerance.text, "pass" if passed else "FAIL")
