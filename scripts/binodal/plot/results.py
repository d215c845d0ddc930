"""The units of results and of settings, which tables hold in CGS without naming them."""

from __future__ import annotations

import re
import subprocess
from functools import cache

import numpy as np

from ..formats import Array
from ..program import find_program
from ..run import Directory, Sweep
from .labels import Unit, in_system, length_unit, time_unit

# A pattern of names, as in "census.drop_radius_max", and their unit. The first that fits counts.
_RESULTS = {
    r"structure_factor\..*|.*_kT|steps?|members|events|unstable_directions": "",
    r"probability|paths|levels|ancestors|\w+\.(samples|segments)": "",
    r"census\.(drops|bubbles|liquid_fraction)|\w+\.event_(progress|unseen|impossible)": "",
    r"rate(_low|_high)?": "1/(cm^3 s)",
    r"exposure": "cm^3 s",
    r"unstable_eigenvalue": "cm^5/(g s^2)",
    r"time|window|path_time|history\.dt": "s",
    r"domain_size\.size|(census\.\w+_)?radius(_mean|_max)?|interface\.(height|roughness)_\w+": "cm",
    r"history\.density_\w+|interface\.\w+_density|(census|interface)\.threshold": "g/cm^3",
    r"extreme_density": "g/cm^3",
    r"volume": "cm^3",
    r"(history|interface)\.temperature\w*": "K",
    r"history\.pressure_mean": "dyn/cm^2",
    r"history\.speed_max": "cm/s",
    r"history\.entropy": "erg/K",
    r"history\.momentum_.": "g cm/s",
    r"interface\.surface_tension\w*": "dyn/cm",
    r"excess_mass|history\.mass|flows\.\w+_mass": "g",
    r"flows\.\w+_mass_flow": "g/s",
    r"flows\.\w+_flow": "erg/s",
    r"(bulk_)?barrier|history\.\w*energy|flows\.\w+": "erg",
}
# The units of totals, and what they are per length and per area.
_PER_DEPTH = {
    "g": ("g/cm", "g/cm^2"), "g/s": ("g/(cm s)", "g/(cm^2 s)"), "g cm/s": ("g/s", "g/(cm s)"),
    "erg": ("erg/cm", "erg/cm^2"), "erg/s": ("erg/(cm s)", "erg/(cm^2 s)"),
    "erg/K": ("erg/(cm K)", "erg/(cm^2 K)"),
}


def axes_without_size(source: Directory) -> int:
    """Without grid.depth, totals are per cm along the axes that a 1D or 2D grid lacks."""
    if isinstance(source, Sweep):
        first = source[0] if len(source) else None
        return 0 if first is None else axes_without_size(first)
    if "grid.depth" in source.settings:
        return 0
    return 3 - len(source.settings.numbers("grid.cells"))


def per_depth(cgs: str, axes: int) -> str:
    """The unit of a total in history.csv or flows.csv, for so many axes without a size."""
    return _PER_DEPTH[cgs][axes - 1] if axes and cgs in _PER_DEPTH else cgs


def _fitted(cgs: str, values: Array, system: str) -> Unit:
    largest = float(np.max(abs(values), initial=0, where=np.isfinite(values)))
    if cgs in ("cm", "s"):
        return (length_unit if cgs == "cm" else time_unit)(largest)
    return in_system(cgs, system)


def cgs_unit(name: str, unsized_axes: int = 0) -> str:
    """Of a result. Empty for a pure number, and "CGS" if unknown, as for a plug-in's result."""
    name = name.removesuffix("_error").removesuffix("_result")
    unit = next((unit for names, unit in _RESULTS.items() if re.fullmatch(names, name)), "CGS")
    return per_depth(unit, unsized_axes) if name.startswith(("history.", "flows.")) else unit


def result_text(name: str, value: float, unsized_axes: int = 0) -> str:
    unit = in_system(cgs_unit(name, unsized_axes)).name
    return f"{value:.6g} {'(CGS)' if unit == 'CGS' else unit}".strip()


def result_unit(name: str, values: Array, system: str, unsized_axes: int = 0) -> Unit:
    return _fitted(cgs_unit(name, unsized_axes), values, system)


@cache
def _setting_units() -> dict[str, str]:
    """From the program's reference tables, if it is at hand."""
    try:
        tables = subprocess.run([find_program(), "settings"], stdin=subprocess.DEVNULL,
                                capture_output=True, text=True).stdout
    except OSError:
        return {}
    return {name: unit.strip() for name, unit in
            re.findall(r"^\| `([\w.]+)` \|(?:[^|]*?numbers? in ([^|,]+))?", tables, re.M)}


def setting_unit(name: str, values: Array, system: str) -> Unit:
    cgs = _setting_units().get(name)
    return Unit("CGS", 1.0) if cgs is None else _fitted(cgs, values, system)
