"""Cold water

A quadrant of a drop of PC-SAFT water with its measured transport, of radius 10 w, lies in a closed
box of 48² cells of 0.5 w, with `solver.lag` and `fluid.kappa_knee = auto`. It starts as a slight
ellipse, with `initial.balanced`, and runs for 300 ps. Kelvin's equation gives the vapour the
chemical potential of a liquid whose pressure is σ/R above its own. R is the equimolar radius, and σ
and the saturated densities are those of the final temperature.

That drop's vapour is right from the start. To show that the dynamics leads there too, a flat film
at 373 K starts with a fifth too little vapour, and evaporates until it has Maxwell's density.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from validation.schemes import currents, densities
from validation.suite import Job, Study, at_most, relative

BOLTZMANN, WATER = 1.380649e-16, 18.015 / 6.02214076e23
MODEL = {"fluid.eos": "pc-saft", "fluid.kappa_knee": "auto"}


def water(temperature: float, **options: Any) -> dict[str, Any]:
    return binodal.fluid("water", temperature=temperature, **options)


def width(temperature: float) -> float:
    return float(water(temperature, settings=MODEL)["interface"]["width"])


def saturated_at_end(run: binodal.Run) -> dict[str, Any]:
    gradient = {key: run.settings[key] for key in ("fluid.kappa", "fluid.kappa_knee")}
    return water(run.history["temperature_mean"][-1], settings={**MODEL, **gradient})


def drop(study: Study, temperature: float) -> Job:
    radius = 10 * width(temperature)
    return Job(f"drop-{temperature}", "drop.ini", {
        "initial.temperature": temperature, "grid.length": [2.4 * radius] * 2,
        "initial.semi_axes": [1.05 * radius, radius / 1.05],
        "time.end": study.pick(quick=3e-12, full=3e-10)})


def starved_film(study: Study, temperature: float, duration: float) -> Job:
    line = {"initial.temperature": temperature, "grid.cells": 64, "boundary.y": "periodic",
            "grid.length": 32 * width(temperature), "initial.centre": 0, "history.every": 20000}
    balanced = study.run(Job(f"balanced-film-{temperature}", "drop.ini", {
        **line, "initial.shape": "slab", "initial.thickness": 12 * width(temperature),
        "time.steps": 0, "output.precision": "float64"}))
    thinned = f"density*(1 - 0.2*exp(-density/{100 * densities(balanced.fluid)[1]}))"
    return Job(f"film-{temperature}", "drop.ini", {
        **line, "initial.shape": "file", "initial.file": balanced.snapshots[0].path,
        "initial.balanced": False, "initial.density_formula": thinned, "time.end": duration})


def films(study: Study) -> None:
    durations = {373: 8e-9}
    runs = study.run_all([starved_film(study, *each) for each in durations.items()])
    for (temperature, duration), run in zip(durations.items(), runs):
        study.row(f"{temperature} K: the film's vapour over Maxwell's, after {1e9 * duration:g} ns",
                  run.snapshots[-1]["density"][-1] / densities(saturated_at_end(run))[1], theory=1,
                  tolerance=relative(0.02))
    study.note("""The vapour's density changes slowly, in several times its viscosity over its
        pressure. At 298 K the film would need some 50 ns, and is not run.""")


def over_kelvin(run: binodal.Run) -> tuple[float, float]:
    """The vapour's density over Kelvin's, and over the saturated one."""
    density, temperature = run.snapshots[-1]["density"], run.history["temperature_mean"][-1]
    final = saturated_at_end(run)
    saturated_liquid, saturated_vapour = densities(final)
    liquid, vapour = density[0, 0], density[-1, -1]
    radius = run.grid.length[0] * np.sqrt(4 / np.pi * (density.mean() - vapour) / (liquid - vapour))
    potential = final["interface"]["surface_tension"] / radius / saturated_liquid
    kelvin = saturated_vapour * np.exp(potential * WATER / (BOLTZMANN * temperature))
    return float(vapour / kelvin), float(vapour / saturated_vapour)


def check(study: Study) -> None:
    temperatures = (373, 298)
    runs = study.run_all([drop(study, temperature) for temperature in temperatures])
    axes = study.figure("currents", "The greatest speed, as each drop comes to rest.",
                        size=(4.6, 3.4), in_docs=True).subplots()
    for temperature, run in zip(temperatures, runs):
        history = run.history
        kelvin, saturated = over_kelvin(run)
        study.row(f"{temperature} K: density ratio",
                  history["density_max"][-1] / history["density_min"][-1])
        study.row(f"{temperature} K: step (s)", history["dt"][-2])
        study.row(f"{temperature} K: vapour's density over the saturated one", saturated)
        study.row(f"{temperature} K: vapour's density over Kelvin's", kelvin, theory=1,
                  tolerance=relative(0.02))
        study.row(f"{temperature} K: currents at the end (cm/s)", currents(run))
        study.row(f"{temperature} K: those over the greatest of the run",
                  currents(run) / history["speed_max"].max(),
                  tolerance=at_most(study.pick(quick=1, full=0.01)))
        axes.semilogy(1e12 * history["time"][1:], history["speed_max"][1:],
                      label=f"{temperature} K")
    axes.set(xlabel="time (ps)", ylabel="greatest speed (cm/s)")
    axes.legend()
    if study.full:
        films(study)
