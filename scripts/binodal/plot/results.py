"""The units of results and of settings, which tables hold in CGS without naming them."""

from __future__ import annotations

import re
import subprocess
from functools import cache

import numpy as np

from ..formats import Array
from ..program import find_program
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


def _fitted(cgs: str, values: Array, system: str) -> Unit:
    largest = float(np.max(abs(values), initial=0, where=np.isfinite(values)))
    if cgs in ("cm", "s"):
        return (length_unit if cgs == "cm" else time_unit)(largest)
    return in_system(cgs, system)


def cgs_unit(name: str) -> str:
    """Of a result. Empty for a pure number, and "CGS" if unknown, as for a plug-in's result."""
    name = name.removesuffix("_error").removesuffix("_result")
    return next((unit for names, unit in _RESULTS.items() if re.fullmatch(names, name)), "CGS")


def result_text(name: str, value: float) -> str:
    unit = in_system(cgs_unit(name)).name
    return f"{value:.6g} {'(CGS)' if unit == 'CGS' else unit}".strip()


def result_unit(name: str, values: Array, system: str) -> Unit:
    return _fitted(cgs_unit(name), values, system)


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
