"""Moving interfaces

Argon and its vapour start at one speed in a periodic box, without noise, and should keep it. The
staggered scheme conserves momentum only to truncation error. A drop with a radius of 9 cells, in a
box of 32², starts at 3 m/s with the energy equation and transport proportional to density. The loss
is the share of the box's momentum that goes for each cell travelled, from the second cell to the
last. At the start the drop has 41% of that momentum at 0.967 T_c, and 83% at 0.7 T_c. The loss may
be 1.5 times that of an independent implementation of the scheme, which stands under "Theory". A
slab of 150 nm in a line of 300 nm, at 145.85 K, moves isothermally at 10 cm/s for 2 µs, and with
the energy equation at 10 m/s for 120 ns. The slow one is judged where Δx ≤ 0.5 w.
"""

from __future__ import annotations

import numpy as np
from scipy.integrate import cumulative_trapezoid

import binodal
from binodal.plot.style import NM
from validation.schemes import (CRITICAL_TEMPERATURE, NAMES, STAGGERED, box, compare, side_by_side,
                                width)
from validation.suite import Study, at_most, relative

SPEED = 300  # cm/s, as in drop.ini
# By temperature and Δx/w. None where the drop sticks.
LOSSES: dict[float, dict[float, float | None]] = {
    145.85: {0.35: 4e-6, 0.5: 7e-5, 0.7: 1e-3, 1: 2e-2},
    105.6: {0.35: 3e-5, 0.5: 6e-4, 0.7: 8e-3, 1: None}}


def cells_travelled(run: binodal.Run) -> binodal.formats.Array:
    """By the centre of mass, at each row of the history."""
    history = run.history
    speed = history["momentum_x"] / history["mass"]
    return np.asarray(cumulative_trapezoid(speed, history["time"], initial=0)) / run.grid.spacing[0]


def loss(run: binodal.Run) -> float:
    """Over whole cells, since the grid also lends momentum and takes it back within each."""
    travelled = cells_travelled(run)
    last = np.floor(travelled[-1])
    before, after = np.interp([1, last], travelled, run.history["momentum_x"])
    return float(np.log(before / after) / (last - 1))


def moving_drop(study: Study, temperature: float, spacing: float) -> None:
    cell = spacing * width(temperature)
    runs = side_by_side(study, f"drop-{temperature}-{spacing}", "drop.ini", {
        **box(temperature, [32, 32], spacing), "initial.radius": 9 * cell,
        "time.end": study.pick(quick=6.5, full=32.5) * cell / SPEED})
    name = f"a drop at {temperature / CRITICAL_TEMPERATURE:.3g} T_c, Δx = {spacing} w"
    if expected := LOSSES[temperature][spacing]:
        for layout, run in runs.items():
            judged = layout == STAGGERED
            compare(study, f"{name}: loss a cell", {layout: run}, loss,
                    theory=expected if judged else 0, tolerance=at_most(1.5 * expected))
    else:
        compare(study, f"{name}: cells travelled", runs,
                lambda run: float(cells_travelled(run)[-1]), theory=32.5)


def advance(run: binodal.Run) -> binodal.formats.Array:
    """Of a slab's lower face in nm, at each sample."""
    height = np.unwrap(run.table("interface")["height_low"], period=run.grid.length[0])
    return np.asarray(height - height[0]) * NM


def spread(run: binodal.Run) -> float:
    return float(np.ptp(run.snapshots[-1]["temperature"]))


def slabs(study: Study) -> None:
    slow, fast = study.figure("slabs", """How far the slow slab has come, and the temperature of the
        fast one at the end, on its finer grid.""", size=(8.4, 3.2)).subplots(1, 2)
    for cells in (64, 96):
        spacing = 300 / NM / cells / width(145.85)
        runs = side_by_side(study, f"slow-slab-{cells}", "slab.ini", {
            "grid.cells": cells, "fluid.isothermal": True, "initial.velocity": 10,
            "time.end": 2e-6})
        compare(study, f"the slow slab, Δx = {spacing:.2f} w: distance (nm)", runs,
                lambda run: float(advance(run)[-1]), theory=200,
                tolerance=relative(0.03) if spacing <= 0.5 else None)
        for layout, run in runs.items():
            slow.plot(run.table("interface")["time"] * 1e6, advance(run),
                      label=f"{NAMES[layout]}, Δx = {spacing:.2f} w")
    for cells in (64, 128):
        spacing = 300 / NM / cells / width(145.85)
        runs = side_by_side(study, f"fast-slab-{cells}", "slab.ini", {
            "grid.cells": cells, "initial.velocity": 1000, "time.end": 1.2e-7})
        compare(study, f"the fast slab, Δx = {spacing:.2f} w: spread of T (K)", runs, spread,
                tolerance=at_most(1.5 * 0.017) if spacing <= 0.5 else None)
    for layout, run in runs.items():
        fast.plot(run.grid.centres("x") * NM, run.snapshots[-1]["temperature"], label=NAMES[layout])
    slow.set(xlabel="time (µs)", ylabel="distance (nm)")
    fast.set(xlabel="$x$ (nm)", ylabel="temperature (K)")
    slow.legend(loc="center right", bbox_to_anchor=(1, 0.32))
    fast.legend()


def check(study: Study) -> None:
    if not study.full:
        moving_drop(study, 145.85, 0.5)
        return
    for temperature, spacings in LOSSES.items():
        for spacing in spacings:
            moving_drop(study, temperature, spacing)
    slabs(study)
