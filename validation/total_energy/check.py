"""Total energy

`cases/coarsening-heat.ini` is a critical quench whose noise stops early. With `korteweg.energy =
total`, the sum of the internal, kinetic and gradient energies must stay constant to round-off, and
once the noise has stopped the entropy must rise: any fall between two rows of the history may be
a thousandth of its whole rise. The paper's local energy is shown beside it.
"""

from __future__ import annotations

import numpy as np

from validation.suite import Job, Study, at_most

CASE = "../../cases/coarsening-heat.ini"
SMALL = {"grid.cells": [32, 32], "grid.length": [1.5e-5, 1.5e-5], "time.end": 4e-8}
MODELS: dict[str, dict[str, str]] = {
    "total": {}, "total, no cross term": {"korteweg.cross_term": "false"},
    "local": {"korteweg.energy": "local"}}


def check(study: Study) -> None:
    size = {} if study.full else SMALL
    runs = study.run_all(Job(name.replace(",", "").replace(" ", "-"), CASE, {**size, **settings})
                         for name, settings in MODELS.items())
    panels = study.figure("energy", """The gradient energy, and the changes of the total energy and
        of the entropy, during a quench.""", size=(9.6, 3)).subplots(1, 3)
    for name, run in zip(MODELS, runs):
        history = run.history
        gradient = history["gradient_energy"]
        total = history["energy"] + (gradient if name == "local" else 0)
        entropy = history["entropy"][history["time"] >= run.settings.numbers("noise.stop_time")[0]]
        fall = max(0, -np.diff(entropy).min()) / abs(entropy[-1] - entropy[0])
        judged = name != "local"
        study.row(f"{name}: drift of the total energy", abs(total / total[0] - 1).max(),
                  tolerance=at_most(1e-13) if judged else None)
        study.row(f"{name}: greatest fall of the entropy over its rise", fall,
                  tolerance=at_most(1e-3) if judged else None)
        changes = (gradient, total - total[0], history["entropy"] - history["entropy"][0])
        for axes, values in zip(panels, changes):
            axes.plot(history["time"] * 1e9, values, label=name)
    for axes, label in zip(panels, ("gradient energy (erg)", "change of total energy (erg)",
                                    "change of entropy (erg/K)")):
        axes.set(xlabel="time (ns)", ylabel=label)
    panels[1].legend()
