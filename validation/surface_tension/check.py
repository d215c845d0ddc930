"""Interface profiles and surface tension

A liquid slab of argon at 145.85 K relaxes in 1D without noise, for both of the paper's values of κ
and at fractions of its spacing. It starts with tanh edges between the coexistence densities. The
surface tension κ ∫ (dρ/dx)² dx, from differences across faces, is compared with square-gradient
theory at the box's final temperature. A spacing under 0.4 of the interface's width w counts as
resolved, and only those are judged. On a coarser grid the result depends on where the edges start,
so the paper's spacing is run with them on faces and on cell centres. The paper's own slab, which
starts sharp and away from coexistence, is reported at its spacing and at half of it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from binodal.plot.style import NM
from validation.suite import Job, Study, at_most, relative

SPACING = 4.6875e-7
# For each κ: the box in the paper's cells (45 w), and a time that heat needs to cross it.
BOXES = {1.24e-5: (64, 1e-7), 0.736e-6: (16, 1e-8)}


def slab(kappa: float, refinement: int, extra_cells: int = 0) -> Job:
    cells, duration = BOXES[kappa]
    return Job(f"kappa-{kappa:g}-refined-{refinement}-plus-{extra_cells}", "slab.ini", {
        "fluid.kappa": kappa, "grid.cells": cells * refinement, "grid.length": cells * SPACING,
        "initial.thickness": (cells / 2 + extra_cells) * SPACING, "time.end": duration})


def papers_slab(refinement: int, steps: int) -> Job:
    return Job(f"paper-refined-{refinement}", "../../cases/paper/slab.ini", {
        "grid.cells": 256 * refinement, "time.dt": 4e-12 / refinement,
        "time.steps": steps * refinement})


def compare_tension(study: Study, run: binodal.Run, remark: str = "") -> tuple[str, bool]:
    """Returns the run's name, and whether it is resolved."""
    measured = run.table("interface")
    coarseness = run.grid.spacing[0] / run.fluid["interface"]["width"]
    name = f"κ = {run.settings['fluid.kappa']:g}, Δx = {coarseness:.2f} w{remark}"
    resolved = coarseness < 0.4
    study.row(f"{name}: σ (dyn/cm)", measured["surface_tension"][-1],
              theory=measured["surface_tension_theory"][-1],
              tolerance=relative(0.01) if resolved else None)
    return name, resolved


def compare(study: Study, run: binodal.Run, axes: Any, marker: str) -> None:
    name, resolved = compare_tension(study, run)
    measured, theory = run.table("interface"), run.fluid["profile"]
    half = run.grid.cells[0] // 2
    x = run.grid.centres("x")[:half] - measured["height_low"][-1]
    density = run.snapshots[-1]["density"][:half]
    if resolved:
        error = abs(density - np.interp(x, theory["position"], theory["density"])).max()
        study.row(f"{name}: greatest error of the profile, over the jump",
                  error / np.ptp(theory["density"]), tolerance=at_most(0.01))
    axes.plot(x * NM, density, marker, fillstyle="none",
              label=f"Δx = {run.grid.spacing[0] * NM:.2f} nm")


def check(study: Study) -> None:
    refinements = study.pick(quick={1.24e-5: [1, 2], 0.736e-6: [8]},
                             full={1.24e-5: [1, 2, 4, 8], 0.736e-6: [2, 4, 8, 16]})
    papers = study.pick(quick=[papers_slab(1, 20000)],
                        full=[papers_slab(1, 250000), papers_slab(2, 250000)])
    study.start(papers)
    compare_tension(study, study.run(slab(1.24e-5, 1, extra_cells=1)), ", edges on cell centres")
    panels = study.figure("profiles", """The density across the interface, with square-gradient
        theory as a line.""", size=(8.4, 3.2), in_docs=True).subplots(1, 2, sharey=True)
    for axes, (kappa, levels) in zip(panels, refinements.items()):
        runs = study.run_all(slab(kappa, level) for level in levels)
        for run, marker in zip(runs, "os^."):
            compare(study, run, axes, marker)
        theory = runs[0].fluid["profile"]
        axes.plot(theory["position"] * NM, theory["density"], "k-", linewidth=0.8)
        axes.set(title=f"κ = {kappa:g} cm$^7$/(g s$^2$)", xlabel="$x$ (nm)",
                 xlim=theory["position"][[0, -1]] * NM)
        axes.legend()
    panels[0].set_ylabel("density (g/cm$^3$)")

    for run, published in zip(study.run_all(papers), (0.62, 0.68)):
        measured = run.table("interface")
        name = f"the paper's slab, Δx = {run.grid.spacing[0] * NM:.2f} nm"
        study.row(f"{name}: final temperature (K)", measured["temperature"][-1])
        for column, kind in (("surface_tension", "face"), ("surface_tension_centred", "centred")):
            study.row(f"{name}: σ from {kind} differences (dyn/cm)", measured[column][-1],
                      theory=measured["surface_tension_theory"][-1], paper=published)
    study.note("""At the paper's spacing, 0.71 w, the interface is not resolved to 1%. An edge that
        starts on a face, or sharp, leaves a zigzag in the density that the scheme does not damp.
        Face differences count it as gradient and read high; centred ones do not see it, and read
        low because they span two cells.""")
