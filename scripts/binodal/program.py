"""The `binodal` program, which is the one source of thermodynamics."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .formats import check_version


def find_program() -> Path:
    """$BINODAL if that is set, else the build in this checkout, else the one on the PATH."""
    built = str(Path(__file__).resolve().parents[2] / "build" / "bin" / "binodal")
    chosen = os.environ.get("BINODAL")
    found = shutil.which(chosen) if chosen else shutil.which(built) or shutil.which("binodal")
    if not found:
        raise FileNotFoundError(
            f"BINODAL is set to '{chosen}', which is not a program" if chosen else
            "cannot find the binodal program: put it on the PATH, or set BINODAL to its path")
    return Path(found).absolute()


def parse_fluid(text: str, source: Path) -> dict[str, Any]:
    """The JSON of `binodal fluid`, with its lists as arrays."""
    def with_arrays(group: dict[str, Any]) -> dict[str, Any]:
        return {name: np.array(value, dtype=float) if isinstance(value, list) else value
                for name, value in group.items()}

    fluid: dict[str, Any] = json.loads(text, object_hook=with_arrays)
    check_version(fluid["format_version"], source)
    return fluid


def fluid(name: str | os.PathLike[str] = "argon", *, temperature: float | str | None = None,
          density: float | str | None = None, pressure: float | str | None = None,
          phase: str | None = None, surface_tension: float | str | None = None,
          units: str | None = None, settings: Mapping[str, object] | None = None) -> dict[str, Any]:
    """What `binodal fluid --json` says of a named fluid, or of the fluid in a case file.

        fluid("argon", temperature=145.85)["coexistence"]["liquid_density"]
        fluid("ljts", temperature="0.8 lj", pressure="-0.15 lj", units="lj")["nucleus"]

    A number is in CGS, and text may have a unit. The result is in CGS, unless `units` is "si" or
    "lj". `settings` changes others, as in {"fluid.eos": "peng-robinson"}. Raises ValueError with
    the program's message if it refuses them.
    """
    options: dict[str, object] = {
        "temperature": temperature, "density": density, "pressure": pressure, "phase": phase,
        "surface-tension": surface_tension, "units": units, **(settings or {})}
    program = find_program()
    done = subprocess.run(
        [program, "fluid", name, "--json",
         *(f"--{key}={value}" for key, value in options.items() if value is not None)],
        stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode != 0:
        raise (ValueError if done.returncode == 2 else RuntimeError)(done.stderr.strip())
    return parse_fluid(done.stdout, program)
