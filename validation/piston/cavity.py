"""What is measured in the cooled cavity."""

from __future__ import annotations

import numpy as np

import binodal
from binodal import Array
from binodal.plot.style import NS
from validation.suite import Study, at_least, at_most


def centre_line(field: Array) -> Array:
    middle = len(field) // 2
    return np.asarray(field[middle - 1:middle + 1].mean(0))


def diffusivity(run: binodal.Run) -> float:
    """D = λ/(ρ c_v)."""
    state = run.fluid["state"]
    return float(run.settings["fluid.conductivity"] / (state["density"] * state["heat_capacity"]))


def cooled_slab(x: Array, length: float, spread: float) -> Array:
    """The part of its excess temperature that a slab keeps, where `spread` is D t."""
    k = np.arange(1, 2000, 2)[:, None] * np.pi / length
    return np.asarray((4 / (k * length) * np.sin(k * x) * np.exp(-k**2 * spread)).sum(0))


def judge_conduction(study: Study, run: binodal.Run, time: float, label: str = "") -> Array:
    """Compares every cell with the series solution, and returns that."""
    grid, wall = run.grid, run.settings["wall.temperature"]
    excess, spread = run.settings["initial.temperature"] - wall, diffusivity(run) * time
    slab = cooled_slab(grid.centres("x"), grid.length[0], spread)
    series = wall + excess * np.outer(slab, slab)
    study.row(f"conduction alone, {time * NS:g} ns: greatest error (K){label}",
              abs(run.snapshots.at(time)["temperature"] - series).max(),
              tolerance=at_most(0.1 * excess * grid.spacing[0]**2 / spread))
    return np.asarray(series)


def judge_condensation(study: Study, name: str, run: binodal.Run) -> None:
    mass = run.history["mass"]
    study.row(f"{name}: relative drift of the mass", abs(mass / mass[0] - 1).max(),
              tolerance=at_most(1e-13))
    density = run.snapshots[-1]["density"]
    rim = np.concatenate([density[0], density[-1], density[:, 0], density[:, -1]])
    # Liquid at the walls' temperature has 1.38 of the mean density. Half of that gain is asked.
    study.row(f"{name}: density along the walls at the end, over the mean",
              rim.mean() / density.mean(), tolerance=at_least(1.19))
