"""The piston effect, with both schemes

The cavity of the check of the piston effect, with neutral walls, since the staggered scheme does
not extrapolate the density. Without noise, one quadrant is simulated, at the paper's spacing and at
half of it. There the paper's scheme conserves the total energy and has no cross term, so that both
solve the same equations. Its temperatures stand in the column for theory, and the staggered
scheme's must be within 0.2 K of them. The root-mean-square difference between the schemes, over all
cells and the four times, must fall at least by half with the spacing. Conduction alone is compared
with the series solution, and the whole cavity runs at high noise to 45 ns. The quick level has the
coarser grid alone, and stops the noisy run at 2.5 ns.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from binodal.plot import FieldView
from binodal.plot.style import NM, NS
from validation.piston.cavity import judge_condensation, judge_conduction
from validation.schemes import LAYOUTS, NAMES, PAPERS, STAGGERED, job, side_by_side
from validation.suite import Study, absolute, at_least

CASE = "../piston/cavity.ini"
TIMES = (5e-10, 1.5e-9, 4.5e-9, 1.25e-8)
NEUTRAL: dict[str, object] = {"wall.density": "neutral"}
QUIET: dict[str, object] = {**NEUTRAL, "noise.amplitude": 0}
MIRRORS = {f"wall.{axis}_high.{key}": value for axis in "xy"
           for key, value in (("velocity", "slip"), ("temperature", "adiabatic"))}
SAME_MODEL = {"korteweg.energy": "total", "korteweg.cross_term": False}
Runs = dict[str, binodal.Run]


def quadrant(study: Study, refinement: int) -> Runs:
    settings: dict[str, object] = {
        **QUIET, **MIRRORS, "grid.cells": [64 * refinement] * 2, "grid.length": [3e-5] * 2,
        "time.dt": 5e-12 / refinement**2, "time.steps": 2500 * refinement**2,
        "output.every": 100 * refinement**2}
    return dict(zip(LAYOUTS, study.run_all(
        job(layout, f"quadrant-{refinement}", CASE,
            {**settings, **(SAME_MODEL if layout == PAPERS else {})}) for layout in LAYOUTS)))


def difference(runs: Runs) -> float:
    first, second = (np.array([run.snapshots.at(time)["temperature"] for time in TIMES])
                     for run in runs.values())
    return float(np.sqrt(np.mean((first - second)**2)))


def compare_temperatures(study: Study, runs: Runs, panels: Any, colour: str) -> None:
    grid = runs[STAGGERED].grid
    spacing = f"Δx = {grid.spacing[0] * NM:.2f} nm"
    for axes, time in zip(panels, TIMES):
        ours, papers = (runs[layout].snapshots.at(time)["temperature"]
                        for layout in (STAGGERED, PAPERS))
        study.row(f"{spacing}: T at the centre, {time * NS:g} ns (K)", ours[-1, -1],
                  theory=papers[-1, -1], tolerance=absolute(0.2))
        study.row(f"{spacing}: mean T, {time * NS:g} ns (K)", ours.mean(), theory=papers.mean(),
                  tolerance=absolute(0.2))
        axes.plot(grid.centres("x") * NM, ours[-1], f"{colour}.", markersize=4, label=spacing)
        axes.plot(grid.centres("x") * NM, papers[-1], "k", linewidth=0.6)
        axes.set(title=f"$t$ = {time * NS:g} ns", xlabel="$x$ (nm)")
    study.row(f"{spacing}: difference between the schemes (K)", difference(runs))


def cool(study: Study) -> None:
    grids = [quadrant(study, refinement) for refinement in study.pick(quick=[1], full=[1, 2])]
    panels = study.figure("temperature", """Temperature from the wall to the centre, with the
        staggered scheme (points) and the paper's (lines).""", size=(9.4, 2.9),
                          in_docs=True).subplots(1, 4, sharey=True)
    for runs, colour in zip(grids, ("C0", "C1")):
        compare_temperatures(study, runs, panels, colour)
    panels[0].set_ylabel("temperature (K)")
    panels[0].legend(loc="lower right")
    if study.full:
        study.row("difference on the coarser grid over that on the finer",
                  difference(grids[0]) / difference(grids[1]), theory=4, tolerance=at_least(2))
        study.note("""The schemes are much closer to each other than either is to its own result on
            the finer grid. The paper's spacing does not resolve the thermal layer that launches the
            first sound wave, so with both the centre is nearly 1 K too warm at 1.5 ns.""")


def condense(study: Study) -> None:
    steps = study.pick(quick=500, full=9000)
    runs = side_by_side(study, "high-noise", CASE, {
        **NEUTRAL, "grid.depth": 1e-6, "time.steps": steps, "output.every": steps // 10})
    for layout, run in runs.items():
        judge_condensation(study, f"high noise, {NAMES[layout]}", run)
    snapshots = [run.snapshots[index] for run in runs.values() for index in (1, 2, 4, 10)]
    figure = study.figure("high_noise", "The density at high noise: staggered above, the paper's "
                          "scheme below.", size=(9.4, 4.6))
    FieldView(runs[STAGGERED].grid, snapshots).draw_sequence(figure, snapshots, columns=4)


def check(study: Study) -> None:
    cool(study)
    conduction = study.run(job(STAGGERED, "conduction", CASE, {**QUIET, "physics.terms": "heat"}))
    for time in TIMES:
        judge_conduction(study, conduction, time, f", {NAMES[STAGGERED]}")
    condense(study)
