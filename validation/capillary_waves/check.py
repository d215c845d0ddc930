"""Capillary waves

Both faces of a liquid slab on 128 × 96 cells, for 0.8 µs after 0.1 µs of settling. The longest wave
relaxes in about 50 ns. σ is fitted to ⟨|h_k|²⟩ = k_B T/(A σ k̃²) over the twelve waves with
k < 1.3e6 /cm, each with the same weight, and must be within 15% of square-gradient theory at the
box's mean temperature. The paper draws its line with σ = 0.68.

A narrow box at the paper's spacing, which is half as large, shows the short waves.
"""

from __future__ import annotations

from binodal.plot.style import NM
from validation.capillary_waves.spectrum import draw, judge
from validation.suite import Job, Study

# In so narrow a box a face strays by only a quarter of a cell, and linear interpolation misreads
# its motion by ±10% according to where it lies. So one lies between cells, one mid-cell.
QUICK = {"grid.cells": (48, 32), "grid.length": (2.25e-5, 1.5e-5), "initial.thickness": 7.734e-6,
         "initial.centre": 7.617e-6, "time.dt": 4e-12, "time.steps": 100000,
         "interface.start": 5000}
FINE = {"grid.cells": (32, 64), "grid.length": (7.5e-6, 1.5e-5), "initial.thickness": 7.5e-6,
        "time.dt": 1e-12, "time.steps": 200000, "interface.start": 20000}


def check(study: Study) -> None:
    runs = study.run_all(study.pick(quick=[Job("slab", "slab.ini", QUICK)],
                                    full=[Job("slab", "slab.ini"), Job("fine", "slab.ini", FINE)]))
    judge(study, runs[0])
    study.note("Short waves lie above capillary-wave theory, as in the paper, because a diffuse "
               "interface also moves its crossing point by changing shape. For a profile "
               "tanh(y/w), Gaussian fluctuations of the square-gradient free energy raise the "
               "spectrum by the factor (1 + k²w²/3)/√(1 + k²w²/4). A grid shows more of that "
               "excess the finer it is, since interpolation between cells smooths it.")
    draw(study, {f"Δx = {run.grid.spacing[0] * NM:.1f} nm": run for run in runs})
