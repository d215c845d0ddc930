"""Currents at rest

Argon settles without noise in an adiabatic box, with the full energy equation and its usual
transport coefficients, taken proportional to density. The box is a square of 11 w, in cells of
0.5 w. A drop of radius 7 w is centred on its corner, between slip walls that stand for planes of
symmetry. The wetting wall has no slip and an angle of 60°, and the oblong cells are 0.5 w by
0.25 w. The pool lies under a gravity whose capillary length is 6 w, and climbs a side wall at 60°.
The currents are the greatest speed in the last tenth of the run. A whole drop that starts off the
nodes of a periodic box is reported too.
"""

from __future__ import annotations

from validation.schemes import (CRITICAL_TEMPERATURE, NAMES, box, compare, currents, side_by_side,
                                width)
from validation.suite import Study, at_most

WARM = 0.85 * CRITICAL_TEMPERATURE


def drop(temperature: float, steps: int) -> dict[str, object]:
    return {**box(temperature, [22, 22], 0.5), "initial.radius": 7 * width(temperature),
            "time.steps": steps}


def check(study: Study) -> None:
    steps = study.pick(quick=15000, full=30000)
    cases = {f"free-{share}": (f"a free drop at {share} T_c", "drop.ini",
                               drop(share * CRITICAL_TEMPERATURE, steps))
             for share in study.pick(quick=[0.5], full=[0.85, 0.7, 0.5])}
    if study.full:
        cases["wetting"] = ("a drop on a wetting wall at 0.85 T_c", "drop.ini", {
            **drop(WARM, 80000), "initial.radius": 6 * width(WARM),
            "wall.y_low.velocity": "no-slip", "wall.y_low.contact_angle": 60})
        cases["oblong"] = ("a drop in oblong cells at 0.85 T_c", "drop.ini", {
            **drop(WARM, 80000), **box(WARM, [22, 44], 0.5, 0.25)})
        cases["pool"] = ("a pool under gravity at 0.85 T_c", "pool.ini", {
            **box(WARM, [22, 22], 0.5), "initial.thickness": 11 * width(WARM), "time.steps": 80000})
    panels = study.figure("currents", "The greatest speed in the box, as it settles.",
                          size=(8.4, 3.6), in_docs=True).subplots(1, 2, sharey=True)
    for name, (title, case, settings) in cases.items():
        runs = side_by_side(study, name, case, settings)
        compare(study, f"currents (cm/s) of {title}", runs, currents, tolerance=at_most(1e-6))
        for axes, (layout, run) in zip(panels, runs.items()):
            axes.semilogy(run.history["time"][1:] * 1e9, run.history["speed_max"][1:], label=title)
            axes.set(title=NAMES[layout], xlabel="time (ns)")
    panels[0].set_ylabel("greatest speed (cm/s)")
    panels[1].legend(loc="lower right")

    if study.full:
        runs = side_by_side(study, "off-node", "drop.ini", {
            **drop(WARM, 30000), **box(WARM, [44, 44], 0.5), "boundary.x": "periodic",
            "boundary.y": "periodic", "wall.velocity": "default",
            "initial.centre": [11.15 * width(WARM), 11.1 * width(WARM)]})
        compare(study, "currents (cm/s) of a drop off the nodes at 0.85 T_c", runs, currents)
