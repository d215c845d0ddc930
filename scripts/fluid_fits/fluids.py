"""The named fluids: where their data come from, and what the program says of them."""

from __future__ import annotations

import json
import subprocess
from dataclasses import dataclass
from functools import cache
from typing import Any

from fluid_fits.references import LennardJones, Substance, Xenon


@dataclass(frozen=True)
class Fluid:
    name: str
    reference: Substance
    coldest: float  # K
    hottest: float  # K
    densest: float  # g/cm³
    rigid_heat_capacity: float = 1.5  # k_B
    vibrations: tuple[float, ...] = ()  # a first guess of each θ, in K


FLUIDS = [
    Fluid("argon", Substance("Argon"), 83, 450, 1.49),
    Fluid("nitrogen", Substance("Nitrogen"), 63, 380, 0.91, 2.5, (3000,)),
    Fluid("co2", Substance("CO2"), 216, 910, 1.24, 2.5, (1000, 3000)),
    Fluid("sf6", Substance("SF6"), 223, 640, 1.94, 3, (600, 1200)),
    Fluid("xenon", Xenon("Xenon"), 161, 580, 3.11),
    Fluid("methane", Substance("Methane"), 90, 570, 0.474, 3, (2000, 4000)),
    Fluid("water", Substance("Water"), 273, 1160, 1.05, 3, (2000, 5000)),
    Fluid("ljts", LennardJones("ljts"), 85, 370, 1.48),
]


@cache
def described(program: str, name: str, *options: str) -> Any:
    """What `binodal fluid` says."""
    return json.loads(subprocess.run([program, "fluid", name, "--json", *options], check=True,
                                     capture_output=True).stdout)
