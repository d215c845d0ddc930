"""Gravity

A column of ideal gas, one scale height tall, stands between walls at its own temperature. It starts
with the exact profile ρ₀ exp(−x/H), and runs without noise for a hundred crossings of sound. The
error is the greatest relative departure of any cell from that profile, those on the walls
included. At second order it is of the size (Δx/H)², and a tenth of that is allowed.
"""

from __future__ import annotations

import numpy as np

from validation.suite import Job, Study, absolute, at_most


def check(study: Study) -> None:
    cells = study.pick(quick=[16, 32], full=[16, 32, 64, 128])
    runs = study.run_all(Job(f"cells-{n}", "column.ini", {"grid.cells": n}) for n in cells)
    profile, convergence = study.figure("column", """The density at the end on the coarsest grid,
        and the error on each.""", size=(8.4, 3.2)).subplots(1, 2)
    errors = []
    for n, run in zip(cells, runs):
        height = run.grid.centres("x") / run.grid.length[0]
        exact, density = 0.05 * np.exp(-height), run.snapshots[-1]["density"]
        errors.append(abs(density / exact - 1).max())
        study.row(f"error on {n} cells", errors[-1], tolerance=at_most(0.1 / n**2))
        if n == cells[0]:
            profile.plot(height, exact, "k-", height, density, "o")
    for n, coarse, fine in zip(cells[1:], errors, errors[1:]):
        study.row(f"order from {n // 2} to {n} cells", np.log2(coarse / fine), theory=2,
                  tolerance=absolute(0.1))
    profile.set(xlabel="$x/H$", ylabel="density (g/cm$^3$)")
    convergence.loglog(cells, errors, "o", label="measured")
    convergence.loglog(cells, errors[0] * (cells[0] / np.array(cells))**2, "k-", label="order 2")
    convergence.set(xlabel="cells", ylabel="greatest relative error")
    convergence.minorticks_off()
    convergence.set_xticks(cells, map(str, cells))
    convergence.legend()
