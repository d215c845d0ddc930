"""Noise filtering, with both schemes

The liquid of the check of noise filtering, on 16² cells with a filter of two cells and a step of 2
ps. In a periodic box, each mode must have its equilibrium spectrum times the square of the filter's
transfer. The rows give each field's variance, the sum over all modes, over that theory. An
adiabatic slip wall is a mirror, so between two of them the same theory holds with cosines and sines
for modes, and gives the variance in every layer. At a no-slip wall of fixed temperature, sines are
the modes only if every field just diffuses, so that is tried in one column of cells, with viscosity
and conduction alone. The rows give the layers that touch the walls, where the variance differs most
from the bulk's. All must be within 1% or four standard errors. Then `cases/fine-drop.ini` must fail
without its filter, and take 4000 steps with it.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import stats

import binodal
from binodal import Array
from validation.schemes import LAYOUTS, NAMES, STAGGERED, job, side_by_side
from validation.staggered_noise_filter.theory import power_transfer, variance_between_mirrors
from validation.suite import Study, absolute

LIQUID, DROP = "../noise_filter/liquid.ini", "../../cases/fine-drop.ini"
FIELDS = ("density", "temperature", "velocity_x", "velocity_y")
WIDTH = 2  # cells
WALLS: dict[str, dict[str, object]] = {
    "slip": {},
    "no-slip": {"wall.temperature": 145.85, "physics.terms": "viscous heat", "grid.cells": (1, 16),
                "grid.length": (2e-6, 8e-6)}}


def judge(study: Study, quantity: str, layout: str, ratio: float, error: float) -> None:
    study.row(f"{quantity} over theory, {NAMES[layout]}", ratio, error=error, theory=1,
              tolerance=absolute(max(0.01, 4 * error)) if layout == STAGGERED else None)


def total_variance(run: binodal.Run, field: str) -> tuple[float, float]:
    """Over theory, and its error."""
    spectrum, file = run.spectrum(field), run.data("structure_factor")
    x, y = (power_transfer(k * run.grid.spacing[0], WIDTH) for k in run.grid.wave_vectors())
    theory = (spectrum.theory * x * y).ravel()[1:].sum()
    blocks = file[f"shells/{field}_blocks"] @ spectrum.shells.modes / theory
    return blocks.mean(), stats.sem(blocks)


def by_layer(run: binodal.Run, field: str) -> tuple[Array, ...]:
    """The heights in cells, and the variance and its error over the unfiltered bulk's."""
    file, layers = run.data("layers"), run.grid.cells[1]
    on_faces = field == "velocity_y" and run.settings["grid.layout"] == STAGGERED
    height = np.arange(1.0, layers) if on_faces else np.arange(layers) + 0.5
    white = file[f"{field}_variance_theory"][layers // 2]
    return (height, *(file[f"{field}_{name}"][:len(height)] / white
                      for name in ("variance", "variance_error")))


def judge_walls(study: Study, kind: str, field: str, runs: dict[str, binodal.Run],
                axes: Any) -> None:
    cells, odd = runs[STAGGERED].grid.cells, kind == "no-slip" or field == "velocity_y"
    for layout, run in runs.items():
        height, variance, error = by_layer(run, field)
        theory = variance_between_mirrors(height, cells, WIDTH, odd)[0]
        judge(study, f"{field} beside a {kind} wall", layout, variance[[0, -1]].mean() / theory,
              np.hypot(*error[[0, -1]]) / 2 / theory)
        axes.errorbar(height, variance, error, fmt="o" if layout == STAGGERED else "x",
                      markersize=4, label=NAMES[layout])
    height = np.arange(2 * cells[1] + 1) / 2
    axes.plot(height, variance_between_mirrors(height, cells, WIDTH, odd), "k", linewidth=0.7)
    axes.set(title=f"{field.replace('_', ' ')}, {kind}", xlabel="$y$ (cells)")


def check(study: Study) -> None:
    liquid = {"grid.cells": (16, 16), "grid.length": (8e-6, 8e-6), "time.dt": 2e-12,
              "time.steps": study.pick(quick=30000, full=300000)}
    start = study.pick(quick=5000, full=15000)
    periodic = side_by_side(study, "periodic", LIQUID, {**liquid, "structure_factor.start": start})
    for field in FIELDS:
        for layout, run in periodic.items():
            judge(study, f"{field} in a periodic box", layout, *total_variance(run, field))

    panels = study.figure("walls", "Variances of the filtered liquid between walls (points), and "
                          "theory (lines).", size=(9, 5.4), in_docs=True
                          ).subplots(2, 3, sharey="row")
    for (kind, walls), row in zip(WALLS.items(), panels):
        runs = side_by_side(study, kind, LIQUID, {
            **liquid, "boundary.y": "wall", "wall.velocity": kind, "structure_factor.every": 0,
            "structure_factor.start": "default", "layers.every": 20, "layers.start": start,
            **walls})
        for field, axes in zip(FIELDS[1:], row):
            judge_walls(study, kind, field, runs, axes)
        row[0].set(ylabel="over the unfiltered variance")
    panels[0, 0].legend()

    short = {"time.steps": study.pick(quick=500, full=4000)}
    for name, status, settings in (("without", 3, {**short, "noise.filter_width": 0}),
                                   ("with", 0, short)):
        for layout in study.pick(quick=[STAGGERED], full=list(LAYOUTS)):
            drop = job(layout, f"drop-{name}", DROP, settings, may_fail=True)
            study.row(f"exit status of the drop {name} the filter, {NAMES[layout]}",
                      study.outcome(drop).status, theory=status, tolerance=absolute(0))
