"""A box in equilibrium with its reservoirs."""

from __future__ import annotations

from functools import reduce
from typing import Any

import numpy as np

import binodal
from binodal import Array
from validation.suite import Job, Study, relative

BOLTZMANN = 1.380649e-16
SPACING = 5e-7
BLOCKS = 30
BOXES: dict[str, tuple[list[int], dict[str, Any]]] = {
    "1D, matched": ([8], {"boundary.x": "open"}),
    # With both ends held, nothing would stir or damp a uniform flow.
    "1D, one end held": ([8], {"boundary.x": "open", "reservoir.x_high.impedance": 0}),
    "2D, four openings": ([6, 6], {"boundary.x": "open", "boundary.y": "open"}),
    "3D, six openings": ([3, 3, 3], {"boundary.x": "open", "boundary.y": "open",
                                     "boundary.z": "open", "time.steps": 750000}),
}


def density_variance(run: binodal.Run, cell: float) -> Array:
    """Of each cell: the diagonal of (k_B T/ΔV) (c_T²/ρ − κ∇²)⁻¹, with no gradient at an opening."""
    def second_difference(axis: str, cells: int) -> Array:
        steps = np.roll(np.eye(cells), 1, axis=1) - np.eye(cells)
        steps = steps if run.settings[f"boundary.{axis}"] == "periodic" else steps[:-1]
        return np.asarray(steps.T @ steps / SPACING**2)

    state = run.fluid["state"]
    laplacian = reduce(lambda fast, slow: np.kron(np.eye(len(slow)), fast)
                       + np.kron(slow, np.eye(len(fast))),
                       map(second_difference, "xyz", run.grid.cells))
    stiffness = (state["dp_drho"] / state["density"] * np.eye(len(laplacian))
                 + run.fluid["fluid"]["kappa"] * laplacian)
    covariance = BOLTZMANN * state["temperature"] / cell * np.linalg.inv(stiffness)
    return np.diag(covariance).reshape(run.grid.shape)


def fluctuations(study: Study) -> None:
    for n, (name, (cells, openings)) in enumerate(BOXES.items()):
        # Cells of 12,500 nm³ hold 38,000 molecules. In 3D the noise is turned down to match.
        size = [{"grid.depth": 5e-6}, {"grid.depth": 5e-5},
                {"noise.amplitude": 0.1}][len(cells) - 1]
        run = study.run(Job(f"equilibrium-{n}", "gas.ini", {
            "grid.cells": cells, "grid.length": [SPACING * count for count in cells],
            **size, **openings}))
        state, history = run.fluid["state"], run.history
        mass = history["mass"][history["step"] >= run.settings["layers.start"]]
        power = run.settings["noise.amplitude"]**2
        theory = power * BOLTZMANN * state["temperature"] * history["mass"][0] / state["dp_drho"]
        blocks = [block.mean() for block in np.array_split((mass - mass.mean())**2, BLOCKS)]
        study.row(f"{name}: variance of the mass over theory", np.mean(blocks) / theory,
                  error=np.std(blocks, ddof=1) / np.sqrt(BLOCKS) / theory, theory=1,
                  tolerance=relative(0.05))

        layers = run.data("layers")
        cell = history["mass"][0] / state["density"] / np.prod(cells)
        theories = {"density": power * density_variance(run, cell).reshape(-1, cells[0]).mean(0)}
        for field in ("temperature", *(f"velocity_{axis}" for axis in "xyz"[:len(cells)])):
            theories[field] = power * layers[f"{field}_variance_theory"]
        beside = [0, 1, -2, -1]
        ratios = [(layers[f"{field}_variance"][i] / values[i], field,
                   layers[f"{field}_variance_error"][i] / values[i])
                  for field, values in theories.items() for i in beside]
        ratio, field, error = max(ratios, key=lambda each: float(abs(np.nan_to_num(each[0]) - 1)))
        study.row(f"{name}: worst variance over theory beside an opening ({field})", ratio,
                  error=error, theory=1, tolerance=relative(0.03))
