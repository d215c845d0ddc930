"""Fluctuations of real fluids

The static structure factors of `pets` and `pc-saft` with `measured` transport, in both schemes:
compressed liquids at 0.8 T_c, on 32² cells of 5 nm, with the automatic step. Water takes half of
that, since its sound is so weakly damped that the time stepping's own damping shows: the whole step
leaves the staggered scheme's spectrum 1.8% low. They are judged as in the check `structure_factor`,
and the quick level takes only water.
"""

from __future__ import annotations

from validation.structure_factor.check import judge
from validation.structure_factor.shells import draw_shells
from validation.suite import Job, Study

LIQUIDS = {"ljts": ("pets", 119.0, 1.2), "co2": ("pc-saft", 243.0, 1.1),
           "water": ("pc-saft", 518.0, 0.83)}


def job(study: Study, name: str, layout: str) -> Job:
    eos, temperature, density = LIQUIDS[name]
    cells, steps = study.pick(quick=(16, 15000), full=(32, 100000))
    return Job(f"{name}-{layout}", "../structure_factor/equilibrium.ini", {
        "grid.layout": layout, "grid.cells": [cells] * 2, "grid.length": [cells * 5e-7] * 2,
        "grid.depth": 1e-4, "fluid.name": name, "fluid.eos": eos, "initial.density": density,
        "initial.temperature": temperature, "time.steps": steps,
        "structure_factor.start": steps // 5,
        **({"time.safety": 0.125} if name == "water" else {})})


def check(study: Study) -> None:
    cases = [(name, layout) for name in study.pick(quick=["water"], full=list(LIQUIDS))
             for layout in ("collocated", "staggered")]
    runs = dict(zip((", ".join(case) for case in cases),
                    study.run_all(job(study, *case) for case in cases)))
    for name, run in runs.items():
        judge(study, name, run)
    draw_shells(study.figure("shells", "The density's shell averages (points) and theory (line). "
                             "The band is ±2%.", size=(2.4 * len(runs), 3.8)), runs)
