"""Rayleigh and Brillouin peaks, with both schemes

The method and the tolerances are those of the check of Rayleigh and Brillouin peaks. The gas runs a
third as long, and the liquid's box is half as long, so that the narrowest peak again lasts for
about 1000 lifetimes. Each scheme is held to the theory that its own run writes. The two theories
differ for the shorter waves: a sound wave's frequency goes as sin(kΔx/2) on the staggered grid, and
as sin(kΔx) on the paper's.
"""

from __future__ import annotations

from collections.abc import Mapping

from validation.dynamic_structure_factor.peaks import QUICK, judge
from validation.schemes import LAYOUTS, NAMES, STAGGERED, job
from validation.suite import Study

FULL: dict[str, Mapping[str, object]] = {
    "gas": {"time.steps": 1000000},
    "liquid": {"grid.cells": 16, "grid.length": 1.5e-5, "time.steps": 2000000,
               "dynamic_structure_factor.every": 10, "dynamic_structure_factor.window": 4096}}


def check(study: Study) -> None:
    states = FULL if study.full else {"gas": QUICK}
    layouts = study.pick(quick=[STAGGERED], full=list(LAYOUTS))
    figure = study.figure("peaks", "Measured spectra of the density (colour) and linear theory "
                          "(black).", size=(4.6 * len(layouts), 3.2 * len(states)), in_docs=True)
    panels = figure.subplots(len(states), len(layouts), squeeze=False, sharex="row", sharey="row")
    for (name, settings), row in zip(states.items(), panels):
        runs = study.run_all(job(layout, name, f"../dynamic_structure_factor/{name}.ini", settings)
                             for layout in layouts)
        for layout, run, axes in zip(layouts, runs, row):
            judge(study, f"{name}, {NAMES[layout]}", run, axes)
        row[0].set(ylabel="$S(k, ω)$ (g² s/cm³)")
