"""Wetting

A half disc of argon at 145.85 K, of radius 15 of the paper's cells, starts at 90° on an isothermal
no-slip wall, and settles without noise. One side of it is simulated. The angle is that at which
the wall meets a circle, fitted to the points of mid density more than two of the paper's cells
above it. The full level repeats the two oblique angles at half the spacing, where each error must
be smaller. Without noise the roundings of successive steps are not independent, so the mass may
drift by a tenth of one rounding (1.1e-16) a step.
"""

from __future__ import annotations

import numpy as np

import binodal
from binodal import Array
from binodal.plot.style import NM, NS
from validation.suite import Job, Study, absolute, at_most

SPACING = 4.6875e-7
BOX = (32, 26)  # in the paper's cells


def drop(angle: int, refinement: int, duration: float) -> Job:
    dt = 6e-12 / refinement**2
    steps = round(duration / dt)
    return Job(f"angle-{angle}-refined-{refinement}", "drop.ini", {
        "grid.cells": [n * refinement for n in BOX], "grid.length": [n * SPACING for n in BOX],
        "initial.radius": 15 * SPACING, "wall.y_low.contact_angle": angle, "time.dt": dt,
        "time.steps": steps, "output.every": steps // 20, "output.fields": "density"})


def outline(run: binodal.Run, density: Array) -> Array:
    """The points (x, y) between neighbouring cells at which the density is halfway."""
    phases = run.fluid["coexistence"]
    excess = density - (phases["vapour_density"] + phases["liquid_density"]) / 2
    centres = np.array(run.grid.mesh())
    found = []
    for values, points in ((excess, centres), (excess.T, centres.swapaxes(1, 2))):
        crossed = values[:-1] * values[1:] < 0
        near, far = values[:-1][crossed], values[1:][crossed]
        found.append((far * points[:, :-1][:, crossed] - near * points[:, 1:][:, crossed])
                     / (far - near))
    return np.concatenate(found, axis=1)


def angle_of(points: Array) -> float:
    """Fits x² + (y − c)² = R², which is linear in c and R² − c²."""
    x, y = points[:, points[1] > 2 * SPACING] / SPACING
    slope, intercept = np.polyfit(y, x**2 + y**2, 1)
    return float(np.degrees(np.arccos(-slope / np.sqrt(slope**2 + 4 * intercept))))


def check(study: Study) -> None:
    drops = study.pick(quick=[(60, 1)], full=[(60, 1), (90, 1), (120, 1), (60, 2), (120, 2)])
    duration = study.pick(quick=2.4e-7, full=4.8e-7)
    runs = study.run_all(drop(*which, duration) for which in drops)
    shapes, course = study.figure("drops", """The drops at the end, and their angles over time.
        Dashed lines are at half the paper's spacing.""", size=(8.8, 3.0),
                                  in_docs=True).subplots(1, 2, width_ratios=(3, 2))
    errors = {}
    for (angle, refinement), run in zip(drops, runs):
        outlines = [outline(run, snapshot["density"]) for snapshot in run.snapshots]
        angles = [angle_of(points) for points in outlines]
        errors[angle, refinement] = abs(angles[-1] - angle)
        bound = 4 if refinement == 1 else min(4, errors[angle, 1])
        study.row(f"{angle}° at Δx = {run.grid.spacing[0] * NM:.2f} nm: angle (degrees)",
                  angles[-1], theory=angle, tolerance=absolute(bound))

        style = f"C{angle // 30 - 2}" + ("-" if refinement == 1 else "--")
        x, y = outlines[-1][:, np.argsort(np.arctan2(*outlines[-1][::-1]))] * NM
        shapes.plot(np.r_[x, -x[::-1]], np.r_[y, y[::-1]], style,
                    label=f"{angle}°" if refinement == 1 else None)
        course.plot(run.snapshots.times * NS, angles, style)
        course.axhline(angle, color="k", linewidth=0.5)
    drifts = np.array([np.ptp(run.history["mass"]) / run.history["mass"][0] for run in runs])
    study.row("greatest relative drift of the mass", drifts.max())
    study.row("the same for each step", (drifts / [run.history["step"][-1] for run in runs]).max(),
              tolerance=at_most(1.1e-17))
    shapes.set(xlabel="$x$ (nm)", ylabel="$y$ (nm)", aspect="equal", ylim=(0, 120))
    shapes.legend()
    course.set(xlabel="time (ns)", ylabel="angle (degrees)")
