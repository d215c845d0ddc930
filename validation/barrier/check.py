"""Barriers in a box

`binodal barrier` on van der Waals argon at 145.85 K, with cells of 0.45 of the interface's width w.
In an open box the barrier must be within 2% of the radial solution of `binodal fluid`, and on a
neutral wall half of that in the bulk. On a wall at another angle, a bubble with the angle α through
its vapour has the classical factor (α − sin α cos α)/π. The measured factor must come nearer to it
as the bubble grows, and its extrapolation in 1/R must be within 0.02 of it, or 2° of angle.
Every saddle must have one unstable direction besides translations.

Noisy runs start from a saddle, at rest and without thermal fluctuations. One has
grown if its bubble reaches 25 nm within 15 ns, and between 30% and 70% must. (The quick level has
too few, and only asks for both outcomes.)
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from validation.suite import Job, Study, absolute, at_most, between, relative

TEMPERATURE = 145.85
SPACING = 3e-7
NUCLEATION, PIT = "../../cases/nucleation.ini", "../../cases/pit-nucleus.ini"
ON_WALL = {"boundary.x": "open", "boundary.y_low": "wall", "boundary.y_high": "open",
           "barrier.site": "y_low", "barrier.sites": 1}


def box(*cells: int) -> dict[str, object]:
    return {"grid.cells": cells, "grid.length": [n * SPACING for n in cells]}


def open_box(*cells: int) -> dict[str, object]:
    return {**box(*cells), **{f"boundary.{axis}": "open" for axis in "xyz"[:len(cells)]}}


class Searches:
    """Runs them, and keeps all for the count of unstable directions."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.found: list[binodal.Barrier] = []
        self.seconds = 0.0
        """The CPU time of the last."""

    def __call__(self, name: str, settings: dict[str, Any],
                 case: str = "box.ini") -> binodal.Barrier:
        job = Job(name, case, settings, command="barrier")
        self.found.append(self.study.open(job))
        self.seconds = self.study.outcome(job).cpu_seconds
        return self.found[-1]


def radial_kT(found: binodal.Barrier) -> float:
    nucleus = found.fluid["nucleus"]
    if found.grid.dimension == 3:
        return float(nucleus["barrier_3d_in_kT"])
    return float(nucleus["barrier_2d_in_kT"] * found.settings["grid.depth"])


def in_the_bulk(study: Study, search: Searches) -> None:
    for dimension, cells, densities in study.pick(
            quick=[(2, 48, [0.53]), (3, 32, [0.54])],
            full=[(2, 128, [0.52, 0.53, 0.54]), (3, 64, [0.53, 0.54])]):
        size = f"{cells}{'²³'[dimension - 2]}"
        for density in densities:
            found = search(f"open-{dimension}d-{density}",
                           {**open_box(*[cells] * dimension), "initial.density": density,
                            **({"grid.depth": "default"} if dimension == 3 else {})})
            study.row(f"{size} open, at {density} g/cm³ (k_BT)", found.barrier_kT,
                      theory=radial_kT(found), tolerance=relative(0.02))
        study.row(f"{size}: CPU time of the last, with its path (s)", round(search.seconds, 1))

    closed = search("closed", {}, NUCLEATION)
    study.row("`cases/nucleation.ini`: closed, on cells of 0.71 w (k_BT), beside an endless fluid",
              closed.barrier_kT, theory=radial_kT(closed))
    if study.full:
        study.row("the same with open sides", search("opened", {
            "boundary.x": "open", "boundary.y": "open"}, NUCLEATION).barrier_kT)
        study.row("the same closed, on cells of 0.18 w",
                  search("closed-fine", {"grid.cells": (256, 256)}, NUCLEATION).barrier_kT)


def on_walls(study: Study, search: Searches) -> None:
    # At 0.54 g/cm³, vapour grows from the wall of 120° without any barrier.
    densities = study.pick(quick=[0.55, 0.56], full=[0.55, 0.56, 0.566, 0.569])
    radii = np.array([binodal.fluid(temperature=TEMPERATURE, density=each)["nucleus"]["radius_2d"]
                      for each in densities])
    factors: dict[int, list[float]] = {60: [], 90: [], 120: []}
    for density, radius in zip(densities, radii):
        cells = 2 * round(radius / SPACING + 18)
        state = {"initial.density": density}
        bulk = search(f"bulk-{density}", {**open_box(cells, cells), **state})
        for angle, values in factors.items():
            wall = search(f"wall-{angle}-{density}",
                          {**box(cells, cells), **ON_WALL, **state, "wall.contact_angle": angle})
            values.append(wall.barrier / bulk.barrier)

    width = bulk.fluid["interface"]["width"]
    axes = study.figure("walls", """The barrier on a wall over that in the bulk, against the inverse
        of the critical radius. Crosses mark classical theory.""", size=(5, 3.4),
                        in_docs=True).subplots()
    for angle, values in factors.items():
        alpha = np.radians(180 - angle)
        classical = (alpha - np.sin(alpha) * np.cos(alpha)) / np.pi
        line, = axes.plot(width / radii, values, "o-", label=f"{angle}°")
        axes.plot(0, classical, "x", color=line.get_color(), markersize=7, clip_on=False)
        errors = np.abs(np.array(values) - classical)
        if angle == 90:
            study.row("90°: the factor farthest from a half", values[errors.argmax()], theory=0.5,
                      tolerance=relative(0.005))
            continue
        study.row(f"{angle}°: the factor at R = {radii[-1] / width:.1f} w", values[-1],
                  theory=classical)
        study.row(f"{angle}°: its error over that at R = {radii[0] / width:.1f} w",
                  errors[-1] / errors[0], tolerance=at_most(1))
        if study.full:
            study.row(f"{angle}°: extrapolated from the two largest",
                      np.polyfit(1 / radii[-2:], values[-2:], 1)[1], theory=classical,
                      tolerance=absolute(0.02))
    axes.set(xlabel="$w/R$", ylabel="barrier over the bulk's", xlim=0, ylim=(0, 1))
    axes.legend(loc=(0.75, 0.55))


def in_a_pit(study: Study, search: Searches) -> None:
    pit = search("pit", {}, PIT)
    flat = search("flat", {"solid.formula": "y - 60*nm"}, PIT)
    study.row("`cases/pit-nucleus.ini` (k_BT)", pit.barrier_kT)
    study.row("the same over the barrier without its pit", pit.barrier / flat.barrier,
              tolerance=at_most(0.9))


def committors(study: Study, search: Searches) -> None:
    members = study.pick(quick=12, full=100)
    places: dict[str, dict[str, Any]] = {
        "in the bulk of a closed box": {"grid.depth": 6e-6, **study.pick(
            quick={"grid.cells": (32, 32), "grid.length": (1.5e-5, 1.5e-5)}, full={})}}
    if study.full:
        places["on a wall of 110°, under an opening"] = {
            **box(56, 40), "grid.depth": 6e-6, "initial.density": 0.54, "wall.contact_angle": 110,
            "boundary.y_low": "wall", "boundary.y_high": "open", "reservoir.density": 0.54,
            "time.dt": "default"}
    for index, (place, settings) in enumerate(places.items()):
        found = search(f"saddle-{index}", settings, NUCLEATION)
        ensemble, = study.run_ensembles([Job(f"committor-{index}", NUCLEATION, {
            **settings, "grid.layout": "staggered", "initial.shape": "file",
            "initial.density": "default", "initial.file": found.saddle.path,
            "ensemble.members": members, "time.end": 15e-9})])
        share = sum(run.state == "event" for run in ensemble) / members
        study.row(f"share that grows from {found.barrier_kT:.0f} k_BT {place}", share,
                  error=np.sqrt(share * (1 - share) / members), theory=0.5,
                  tolerance=study.pick(quick=between(0.01, 0.99), full=between(0.3, 0.7)))


def check(study: Study) -> None:
    search = Searches(study)
    for part in (in_the_bulk, on_walls, in_a_pit, committors):
        part(study, search)
    others = sum(found.results["unstable_directions"] != 1 for found in search.found)
    study.row(f"of {len(search.found)} saddles, those without exactly one unstable direction",
              others, tolerance=at_most(0))
