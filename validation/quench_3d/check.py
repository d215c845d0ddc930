"""The critical quench in 3D

An eighth of the paper's box, 64³ cells at its spacing, run for 75 ns at a step of 4 ps. The pattern
is bicontinuous if nearly all the liquid is one region that joins its own periodic image, and so is
the vapour. The paper gives pictures only, so the growth exponent is reported and not judged.
"""

from __future__ import annotations

import binodal
from binodal.plot import FieldView
from validation.suite import Job, Study, absolute, at_least, at_most

SMALL = {"grid.cells": (20, 20, 20), "grid.length": (1e-5, 1e-5, 1e-5), "time.steps": 6250}


def check(study: Study) -> None:
    run = study.run(Job("quench", "quench.ini", study.pick(quick=SMALL, full={})))
    history, regions, sizes = run.history, run.table("census_objects"), run.table("domain_size")
    last = regions["step"] == history["step"][-1]
    for phase, liquid in (("liquid", 1), ("vapour", 0)):
        own = last & (regions["liquid"] == liquid)
        spanning = regions["cells"][own & (regions["spans"] == 1)].max(initial=0)
        study.row(f"share of the {phase} in one region that spans the box",
                  spanning / regions["cells"][own].sum(), tolerance=at_least(0.95))
    study.row("liquid fraction", run.table("census")["liquid_fraction"][-1], theory=0.5,
              tolerance=absolute(0.05))
    fit = binodal.fit_power_law(sizes["time"], sizes["size"], study.pick(quick=1e-8, full=2.5e-8))
    study.row(f"exponent of 1/k₁ from {fit.start * 1e9:.0f} ns", fit.exponent)
    study.row("mean temperature at the end (K)", history["temperature_mean"][-1])
    for total in ("mass", "energy"):
        drift = abs(history[total] / history[total][0] - 1).max()
        study.row(f"relative drift of the {total}", drift, tolerance=at_most(1e-13))

    snapshots = run.snapshots[1:]
    figure = study.figure("sequence", "The density on three faces of the box.", size=(8.6, 5),
                          in_docs=True)
    FieldView(run.grid, snapshots).draw_sequence(figure, snapshots, columns=3)
