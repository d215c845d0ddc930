"""High density ratios

All runs are without noise, with transport proportional to density. An isothermal slab of argon
relaxes on 64 cells of 0.35 w, and is compared with Maxwell's construction and square-gradient
theory. A quadrant of a drop of Peng-Robinson water, of radius 2.5 nm in cells of 0.47 w, settles
for 1 ns from 453 K, with and without the energy equation. So does one of argon, of radius 7 w in
cells of 0.35 w, with the energy equation and at a ratio above 1,000. Their pressure jumps are
measured as for Laplace's law. To find the staggered scheme's range, an isothermal slab fills half
of 16 w and relaxes for 5 ns, with its edges starting on faces and on cell centres. The highest
ratio is the last before one of the two leaves the vapour more than 1% from Maxwell's density.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

import binodal
from validation.laplace.check import radius_and_jump
from validation.schemes import (STAGGERED, argon, box, compare, currents, densities, job, ratio,
                                side_by_side, width)
from validation.suite import Study, absolute, at_least, at_most, relative

RANGE_TEMPERATURES = (70, 65, 60, 55, 50, 45, 40)
RANGE_ERROR = 0.01


def slab(temperature: float, cells: int, spacing: float, extra_cells: int = 0) -> dict[str, object]:
    return {**box(temperature, [cells], spacing),
            "initial.thickness": (cells / 2 + extra_cells) * spacing * width(temperature)}


def liquid_error(run: binodal.Run) -> float:
    return float(run.snapshots[-1]["density"][run.grid.cells[0] // 2] / densities(run.fluid)[0] - 1)


def vapour_error(run: binodal.Run) -> float:
    return float(run.snapshots[-1]["density"][0] / densities(run.fluid)[1] - 1)


def flat_interface(study: Study, temperature: float) -> None:
    runs = side_by_side(study, f"flat-{temperature}", "slab.ini", {
        **slab(temperature, 64, 0.35), "time.steps": study.pick(quick=20000, full=100000)})
    name = f"flat, ratio {ratio(argon(temperature)):.0f}"
    for phase, error in (("liquid", liquid_error), ("vapour", vapour_error)):
        compare(study, f"{name}: relative error of the {phase}'s density", runs, error, theory=0,
                tolerance=absolute(1e-4))
    compare(study, f"{name}: σ (dyn/cm)", runs,
            lambda run: float(run.table("interface")["surface_tension"][-1]),
            theory=argon(temperature)["interface"]["surface_tension"], tolerance=relative(0.01))


def jump_over_laplaces(run: binodal.Run) -> float:
    radius, jump = radius_and_jump(run)
    final = binodal.fluid(run.path, temperature=run.history["temperature_mean"][-1],
                          settings={"fluid.kappa": run.settings["fluid.kappa"]})
    return float(jump * radius / final["interface"]["surface_tension"])


def drop(study: Study, name: str, runs: Mapping[str, binodal.Run]) -> None:
    compare(study, f"{name}: currents (cm/s)", runs, currents, tolerance=at_most(0.01))
    compare(study, f"{name}: pressure jump over σ/R", runs, jump_over_laplaces, theory=1,
            tolerance=relative(0.03))


def final_ratio(run: binodal.Run) -> float:
    density = run.snapshots[-1]["density"]
    return float(density[0, 0] / density[-1, -1])


def find_range(study: Study, spacing: float, axes: Any) -> list[binodal.Run]:
    """Returns the runs that are wrong."""
    cells = 4 * round(4 / spacing)
    pairs = [study.run_all(
        job(STAGGERED, f"range-{spacing}-{temperature}-{extra}", "slab.ini",
            {**slab(temperature, cells, spacing, extra), "time.end": 5e-9}, may_fail=True)
        for extra in (0, 1)) for temperature in RANGE_TEMPERATURES]
    ratios = [ratio(argon(temperature)) for temperature in RANGE_TEMPERATURES]
    errors = np.array([[abs(vapour_error(run)) if run.finished else np.inf for run in pair]
                       for pair in pairs])
    right = len(list(itertools.takewhile(lambda pair: pair.max() <= RANGE_ERROR, errors)))
    study.row(f"Δx = {spacing} w: highest ratio that is right, staggered", round(ratios[right - 1])
              if right else np.nan)
    axes.loglog(ratios, errors.max(axis=1), "o-", label=f"Δx = {spacing} w")
    return [run for run, error in zip(itertools.chain(*pairs), errors.flat) if error > RANGE_ERROR]


def check(study: Study) -> None:
    for temperature in study.pick(quick=[90], full=[90, 75]):
        flat_interface(study, temperature)
    if not study.full:
        return

    drop(study, "water", side_by_side(study, "water", "water.ini", {}))
    drop(study, "isothermal water",
         side_by_side(study, "water-isothermal", "water.ini", {"fluid.isothermal": True}))
    runs = side_by_side(study, "cold-drop", "../currents/drop.ini", {
        **box(50, [32, 32], 0.35), "initial.radius": 7 * width(50), "time.steps": 120000})
    compare(study, "cold argon: density ratio at the end", runs, final_ratio,
            tolerance=at_least(1000))
    drop(study, "cold argon", runs)

    axes = study.figure("range", """The error of the vapour's density beside a flat interface, after
        5 ns with the staggered scheme.""", size=(4.6, 3.4), in_docs=True).subplots()
    wrong = [run for spacing in (0.5, 0.4, 0.35, 0.25) for run in find_range(study, spacing, axes)]
    axes.axhline(RANGE_ERROR, color="k", linewidth=0.8)
    axes.set(xlabel="density ratio", ylabel="relative error")
    axes.legend()
    study.row("runs beyond the range that are wrong", len(wrong))
    study.row("those of them that fail or warn",
              sum(not run.finished or bool(run.warnings) for run in wrong),
              tolerance=at_least(len(wrong)))
    study.note("""Beyond its range the staggered scheme does not blow up. At the foot of the
        interface the density rises some tenfold from one cell to the next, and its fourth-order
        value on a face passes through zero. That face then carries almost no mass, so the vapour
        keeps a wrong density, while σ is still right to 1%. The program warns above a ratio of
        40 (w/Δx)³.""")
