"""Noise filtering

A liquid on 24² cells has its noise filtered over w = 2 cells. Its longest waves, the eight with
kw < 0.75, must keep the equilibrium spectrum of every field within four standard errors; the filter
itself takes under 1% from them. Then `cases/fine-drop.ini`, with about ten molecules in a cell of
vapour, must fail without its filter and finish with it.
"""

from __future__ import annotations

import numpy as np

from validation.suite import Job, Study, absolute, at_most

FIELDS = ("density", "temperature", "velocity_x", "velocity_y")
DROP = "../../cases/fine-drop.ini"


def check(study: Study) -> None:
    steps = study.pick(quick=100000, full=1000000)
    short = {} if study.full else {"time.steps": 1000}
    unfiltered = Job("drop-unfiltered", DROP, {"noise.filter_width": 0, **short}, may_fail=True)
    filtered = Job("drop", DROP, short, may_fail=True)
    liquid, _, drop = study.run_all([Job("liquid", "liquid.ini", {"time.steps": steps}),
                                     unfiltered, filtered])

    axes, picture = study.figure("filter", """Shell averages of the filtered liquid over the theory
        of unfiltered noise, and the drop that needs the filter.""", size=(8.4, 3.4)).subplots(1, 2)
    for field in FIELDS:
        shells = liquid.spectrum(field).shells
        ratio, error = shells.measured / shells.theory, shells.error / shells.theory
        study.row(f"{field}, longest waves over theory", ratio[0], error=error[0], theory=1,
                  tolerance=absolute(4 * error[0]))
        axes.errorbar(shells.k * liquid.settings.numbers("noise.filter_width")[0], ratio, error,
                      fmt="o-", markersize=3, label=field.replace("_", " "))
    study.row(f"{FIELDS[-1]}, shortest waves over theory", ratio[-1], tolerance=at_most(0.1))
    axes.set(xlabel="$kw$", ylabel="$S$ over theory")
    axes.legend()

    study.row("exit status of the drop without the filter", study.outcome(unfiltered).status,
              theory=3, tolerance=absolute(0))
    study.row("exit status of the drop with the filter", study.outcome(filtered).status,
              theory=0, tolerance=absolute(0))
    side = np.array(drop.grid.length) * 1e7
    image = picture.imshow(drop.snapshots[-1]["density"], origin="lower",
                           extent=(0, side[0], 0, side[1]))
    picture.set(xlabel="$x$ (nm)", ylabel="$y$ (nm)")
    picture.figure.colorbar(image, ax=picture, label="density (g/cm$^3$)")
