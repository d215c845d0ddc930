"""Fluxes that lag

Van der Waals argon with constant transport runs with and without `solver.lag` at 76 K, where the
liquid is 108 times as dense as its vapour, on cells of 0.5 w. A drop of radius 10 w rings for two
periods, and a damped cosine is fitted to the difference of its second moments. A film of 12 w
evaporates from a wall that is 15 K warmer, and its speed is fitted to the last half of the run.

The static structure factors are those of the liquid and the vapour at 120 K, on 32² cells of
2 nm, at an eighth and at a quarter of the step limit. The flow that a body force drives between
two walls, and the conduction between them, are compared with the scheme's exact steady states.
In closed boxes without noise, every cell starts with its own random density, temperature and
velocity, and the entropy in `history.csv`, which counts that of the lagging fields, is read after
every step.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy.optimize import curve_fit

import binodal
from binodal import Array
from validation.schemes import argon, box, densities, width
from validation.suite import Job, Study, at_least, at_most, relative

COLD = 76
VISCOSITY = 5.347e-4
NAMES = {False: "without lag", True: "with lag"}


def with_and_without(study: Study, name: str, case: str,
                     settings: Mapping[str, object]) -> dict[bool, binodal.Run]:
    jobs = [Job(f"{name}-{'lag' if lag else 'plain'}", case, {**settings, "solver.lag": lag})
            for lag in NAMES]
    return dict(zip(NAMES, study.run_all(jobs)))


def report(study: Study, quantity: str, values: Mapping[bool, float],
           runs: Mapping[bool, binodal.Run]) -> None:
    study.row(f"{quantity}, without lag", values[False])
    study.row(f"{quantity}, with lag", values[True], theory=values[False], tolerance=relative(0.02))
    study.row(f"{quantity.split(':')[0]}: steps without lag over those with it",
              runs[False].history["step"][-1] / runs[True].history["step"][-1])


def elongation(run: binodal.Run) -> Array:
    x, y = run.grid.mesh()
    vapour = densities(run.fluid)[1]
    liquid = [snapshot["density"] - vapour for snapshot in run.snapshots]
    return np.array([np.sum(one * (x**2 - y**2)) / np.sum(one * (x**2 + y**2)) for one in liquid])


def ringing(time: Array, size: float, frequency: float, damping: float, phase: float) -> Array:
    return np.asarray(size * np.exp(-damping * time) * np.cos(frequency * time + phase))


def ringing_drop(study: Study) -> None:
    radius = 10 * width(COLD)
    tension = argon(COLD)["interface"]["surface_tension"]
    inviscid = np.sqrt(6 * tension / (sum(densities(argon(COLD))) * radius**3))
    period = 2 * np.pi / inviscid
    runs = with_and_without(study, "drop", "drop.ini", {
        **box(COLD, [32, 32], 0.5), "initial.semi_axes": [1.04 * radius, radius / 1.04],
        "time.end": 2 * period, "output.interval": period / 40})
    axes = study.figure("drop", "The elongation of a ringing drop.", size=(4.6, 3.4),
                        in_docs=True).subplots()
    frequencies = {}
    for lag, run in runs.items():
        time, shape = run.snapshots.times, elongation(run)
        fit = curve_fit(ringing, inviscid * time, shape, p0=[shape[0], 0.9, 0.2, 0])[0]
        frequencies[lag] = float(fit[1] * inviscid)
        axes.plot(1e9 * time, shape, "o" if lag else "k", markersize=3, label=NAMES[lag])
    axes.set(xlabel="time (ns)", ylabel=r"$\langle x^2 - y^2\rangle/\langle x^2 + y^2\rangle$")
    axes.legend()
    report(study, "drop: angular frequency (1/s)", frequencies, runs)


def evaporating_film(study: Study) -> None:
    end = 2e-8
    runs = with_and_without(study, "film", "film.ini", {
        **box(COLD, [48], 0.5), "initial.thickness": 24 * width(COLD), "time.end": end,
        "wall.x_low.temperature": COLD + 15, "output.interval": end / 40})
    speeds = {}
    for lag, run in runs.items():
        liquid, vapour = densities(run.fluid)
        mass = [snapshot["density"].mean() * run.grid.length[0] for snapshot in run.snapshots[20:]]
        speeds[lag] = float(-np.polyfit(run.snapshots.times[20:], mass, 1)[0] / (liquid - vapour))
    study.row("film: cells that its surface crosses in that time",
              speeds[True] * end / 2 / runs[True].grid.spacing[0])
    report(study, "film: speed of its surface (cm/s)", speeds, runs)


def structure_factors(study: Study) -> None:
    cells, steps = study.pick(quick=16, full=32), study.pick(quick=12000, full=60000)
    liquid, vapour = densities(argon(120))
    states = {(phase, safety): Job(f"{phase}-{safety}", "../structure_factor/equilibrium.ini", {
        "solver.lag": True, "grid.cells": [cells] * 2, "grid.length": [2e-7 * cells] * 2,
        "grid.depth": 1e-3, "initial.temperature": 120, "initial.density": density,
        "initial.fluctuations": True, "time.safety": safety,
        "time.steps": round(steps / 4 / safety),
        "structure_factor.start": round(steps / 20 / safety)})
        for phase, density in (("liquid", liquid), ("vapour", vapour)) for safety in (0.125, 0.25)}
    for (phase, safety), run in zip(states, study.run_all(states.values())):
        for field in ("density", "velocity_x", "velocity_y", "temperature"):
            found = run.data("structure_factor").attributes_of(field)
            ratio, error = found["mean_ratio"], found["mean_ratio_error"]
            allowed = 0.01 if safety == 0.125 else 0.02
            study.row(f"{phase} at {safety} of the limit: {field} over theory", ratio, error=error,
                      theory=1,
                      tolerance=relative(study.pick(quick=max(allowed, 4 * error), full=allowed)))


def steady_states(study: Study) -> None:
    driven, heated = study.run_all([
        Job("driven", "channel.ini", {"fluid.isothermal": True, "gravity.acceleration": [0, 1e11]}),
        Job("heated", "channel.ini",
            {"wall.x_low.temperature": 160, "wall.x_high.temperature": 180})])
    x, length, spacing = driven.grid.centres("x"), driven.grid.length[0], driven.grid.spacing[0]
    parabola = 0.1 * 1e11 / (2 * VISCOSITY) * (x * (length - x) + spacing**2 / 4)
    study.row("Poiseuille flow: greatest relative error",
              abs(driven.snapshots[-1]["velocity_y"] / parabola - 1).max(), tolerance=at_most(1e-9))
    study.row("conduction: greatest relative error of T",
              abs(heated.snapshots[-1]["temperature"] / (160 + 20 * x / length) - 1).max(),
              tolerance=at_most(1e-9))


def second_law(study: Study) -> None:
    generator = np.random.default_rng(1)
    jobs = []
    for shape, solid in ((24,), False), ((9, 12), False), ((9, 12), True), ((5, 6, 7), True):
        name = f"{len(shape)}d{'-solid' * solid}"
        start = study.directory / f"{name}.h5"
        binodal.write_initial_state(start, generator.uniform(0.05, 0.5, shape),
                                    generator.uniform(160, 240, shape),
                                    [generator.uniform(-3e3, 3e3, shape) for _ in shape])
        jobs.append(Job(f"entropy-{name}", "channel.ini", {
            "grid.cells": list(shape[::-1]), "grid.length": [2.5e-7 * n for n in shape[::-1]],
            "fluid.eos": "van-der-waals", "initial.shape": "file", "initial.file": start,
            "time.safety": 0.25, "time.steps": 1000, "history.every": 1,
            **({"solid.formula": "sqrt((x - Lx/2)^2 + (y - Ly/2)^2) - 4*nm"} if solid else {})}))
    for job, run in zip(jobs, study.run_all(jobs)):
        rises = np.diff(run.history["entropy"])
        study.row(f"{job.name}: least rise of the entropy in a step, over the mean",
                  rises.min() / rises.mean(), tolerance=at_least(0))


def check(study: Study) -> None:
    steady_states(study)
    second_law(study)
    structure_factors(study)
    if study.full:
        evaporating_film(study)
        ringing_drop(study)
