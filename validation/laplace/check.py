"""Laplace's law

Drops of argon at 145.85 K settle without noise on the paper's spacing, in 2D and once in 3D. The
box is a quadrant or an octant, between slip walls, and twice the radius long. The pressure jump,
between the cells within half the radius and those beyond one and a half, is compared with
(d − 1) σ/R. R is the equimolar radius, and σ that of square-gradient theory at the box's final
temperature.
"""

from __future__ import annotations

import numpy as np

import binodal
from binodal.plot.style import NM
from validation.suite import Job, Study, relative

SPACING = 4.6875e-7


def drop(dimension: int, radius: int) -> Job:
    """The radius is in cells. Heat must cross the box, so the time goes as its square."""
    return Job(f"{dimension}d-radius-{radius}", "drop.ini", {
        "grid.cells": [2 * radius] * dimension, "grid.length": [2 * radius * SPACING] * dimension,
        "boundary.z": "wall" if dimension == 3 else "periodic", "initial.centre": [0] * dimension,
        "initial.radius": radius * SPACING, "time.steps": 80 * radius**2})


def radius_and_jump(run: binodal.Run) -> tuple[float, float]:
    density, pressure = run.snapshots[-1]["density"], run.snapshots[-1]["pressure"]
    distance = np.linalg.norm(run.grid.mesh(), axis=0) / run.settings["initial.radius"]
    inside, outside = distance < 0.5, distance > 1.5
    liquid, vapour = density[inside].mean(), density[outside].mean()
    filled = (density.mean() - vapour) / (liquid - vapour)
    ball = {2: np.pi / 4, 3: np.pi / 6}[run.grid.dimension]  # its share of the box around it
    return (run.grid.length[0] * (filled / ball) ** (1 / run.grid.dimension),
            pressure[inside].mean() - pressure[outside].mean())


def check(study: Study) -> None:
    sizes = study.pick(quick=[(2, 12)], full=[(2, 12), (2, 18), (2, 30), (3, 14)])
    axes = study.figure("laplace", "The pressure jump across a drop, against its curvature.",
                        size=(4.6, 3.4), in_docs=True).subplots()
    for run in study.run_all(drop(*size) for size in sizes):
        radius, jump = radius_and_jump(run)
        curvature = (run.grid.dimension - 1) / radius
        final = binodal.fluid(temperature=run.history["temperature_mean"][-1])
        name = f"{run.grid.dimension}D, R = {radius * NM:.1f} nm"
        study.row(f"{name}: pressure jump (dyn/cm²)", jump, tolerance=relative(0.05),
                  theory=final["interface"]["surface_tension"] * curvature)
        study.row(f"{name}: greatest spurious speed (cm/s)", run.history["speed_max"][-1])
        axes.plot(curvature / NM, jump, "o", markersize=6, label=name)
    axes.axline((0, 0), slope=run.fluid["interface"]["surface_tension"] * NM, color="k",
                linewidth=0.8, label="σ at 145.85 K")
    axes.set(xlabel="curvature $(d - 1)/R$ (1/nm)", ylabel="pressure jump (dyn/cm$^2$)")
    axes.legend()
