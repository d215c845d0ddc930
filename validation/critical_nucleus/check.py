"""Critical nuclei, and the cavitation of water

From `binodal fluid`. The barriers of van der Waals argon at 145.85 K must be within 0.5% of those
of an independent radial shooting. Near coexistence a bubble's barrier must be classical theory's
times 1 + 6δ/R, and a drop's times 1 − 6δ/R, where the Tolman length δ comes from the flat
interface.

Water at 298.15 K is taken to cavitate at the pressure where the rate n √(2σ/πm) e^(−W/k_BT) gives
one bubble a second in (10 µm)³, the size of an inclusion in quartz. κ gives the measured tension.
The result is reported beside the −120 MPa of Magaletti, Gallo and Casciola, Sci. Rep. 11, 20801
(2021), and is not judged.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

import binodal
from binodal.plot.style import NM
from validation.suite import Study, relative

BOLTZMANN = 1.380649e-16
MPA = 1e7
ARGON, ROOM = 145.85, 298.15
# Density: the barriers in k_BT of a disc 20 nm deep, and of a sphere
REFERENCE = {0.52: (7.416, 20.19), 0.53: (25.55, 58.63), 0.54: (59.74, 136.6)}


def compare_argon(study: Study) -> None:
    for density, (disc, sphere) in REFERENCE.items():
        nucleus = binodal.fluid(temperature=ARGON, density=density)["nucleus"]
        study.row(f"argon at {density} g/cm³: a disc 20 nm deep (k_BT)",
                  nucleus["barrier_2d_in_kT"] * 2e-6, theory=disc, tolerance=relative(0.005))
        study.row(f"argon at {density} g/cm³: a sphere (k_BT)", nucleus["barrier_3d_in_kT"],
                  theory=sphere, tolerance=relative(0.005))


def compare_tolman(study: Study) -> None:
    """The mean of a bubble and a drop of nearly one radius cancels the order 1/R²."""
    flat = binodal.fluid(temperature=120)
    phases = flat["coexistence"]
    lengths = []
    for phase, sign, step in (("liquid", 1, -phases["liquid_density"]),
                              ("vapour", -1, phases["vapour_density"])):
        pressure = phases["pressure"] + 2e-2 * MPA * step / phases["liquid_density"]
        nucleus = binodal.fluid(temperature=120, pressure=pressure, phase=phase)["nucleus"]
        excess = nucleus["barrier_3d"] / nucleus["classical_barrier_3d"] - 1
        lengths.append(sign * excess * nucleus["classical_radius_3d"] / 6)
    study.row("argon at 120 K: δ from large nuclei (nm)", float(np.mean(lengths)) * NM,
              theory=flat["interface"]["tolman_length"] * NM, tolerance=relative(0.02))


@cache
def water(eos: str, pressure: float) -> dict[str, Any]:
    return binodal.fluid("water", temperature=ROOM, pressure=pressure * MPA, phase="liquid",
                         settings={"fluid.eos": eos})


def cavitate(study: Study, eos: str, axes: Any) -> None:
    rest = water(eos, 0.1)
    spinodal, mass = rest["spinodal"]["liquid_pressure"] / MPA, rest["fluid"]["molecular_mass"]
    attempts = (rest["state"]["density"] / mass
                * np.sqrt(2 * rest["interface"]["surface_tension"] / (np.pi * mass)))
    needed = np.log(attempts * 1e-9)
    pressures = np.linspace(max(0.95 * spinodal, -230), -80, study.pick(quick=4, full=9))
    nuclei = [water(eos, pressure)["nucleus"] for pressure in pressures]

    def barriers(key: str) -> Any:
        return np.array([nucleus[key] for nucleus in nuclei]) / (BOLTZMANN * ROOM)

    def pressure_at(key: str, barrier: float) -> float:
        curve = PchipInterpolator(np.log(barriers(key)), pressures, extrapolate=False)
        return round(float(curve(np.log(barrier))), 1)

    found = pressure_at("barrier_3d", needed)
    study.row(f"water, {eos}: cavitation pressure (MPa)", found, paper=-120)
    study.row(f"water, {eos}: in a volume 1000 times larger",
              pressure_at("barrier_3d", needed + np.log(1e3)))
    study.row(f"water, {eos}: by classical theory", pressure_at("classical_barrier_3d", needed))
    study.row(f"water, {eos}: the spinodal", round(spinodal, 1))
    study.row(f"water, {eos}: the critical bubble's radius (nm)",
              water(eos, found)["nucleus"]["radius_3d"] * NM)
    line, = axes.plot(pressures, barriers("barrier_3d"), label=eos)
    axes.plot(pressures, barriers("classical_barrier_3d"), ":", color=line.get_color())
    axes.plot(found, needed, "o", color=line.get_color())


def check(study: Study) -> None:
    compare_argon(study)
    compare_tolman(study)
    axes = study.figure("water", """The barrier of water at 298.15 K. Classical theory is dotted,
        and a point marks cavitation.""", size=(5, 3.4)).subplots()
    for eos in study.pick(quick=["pc-saft"], full=["pc-saft", "peng-robinson"]):
        cavitate(study, eos, axes)
    axes.axvline(-120, color="k", linewidth=0.7, label="published")
    axes.set(xlabel="pressure (MPa)", ylabel="barrier ($k_B T$)", yscale="log")
    axes.legend()
