"""The paper's 2D quenches, and how their growth is measured."""

from __future__ import annotations

import numpy as np

import binodal
from binodal import Array

DENSITIES = {"droplets": 0.36, "bicontinuous": 0.415995, "bubbles": 0.47}
NOISE: dict[str, dict[str, int]] = {"noisy": {}, "quiet": {"noise.stop_step": 80}}
WINDOWS = {"whole": (5e-8, 5e-7), "early": (5e-8, 1e-7)}

# The paper's mean and standard deviation for each window.
PAPER = {
    ("droplets", "noisy"): {"whole": (0.287, 0.045), "early": (0.333, 0.039)},
    ("droplets", "quiet"): {"whole": (0.208, 0.015), "early": (0.225, 0.032)},
    ("bicontinuous", "noisy"): {"whole": (0.691, 0.200), "early": (0.508, 0.076)},
    ("bicontinuous", "quiet"): {"whole": (0.644, 0.191), "early": (0.511, 0.070)},
    ("bubbles", "noisy"): {"whole": (0.290, 0.053), "early": (0.289, 0.042)},
    ("bubbles", "quiet"): {"whole": (0.253, 0.025), "early": (0.276, 0.073)},
}
SMALL = {"grid.cells": (64, 64), "grid.length": (3e-5, 3e-5), "time.steps": 9600,
         "output.every": 3200}


def series(runs: list[binodal.Run], file: str, column: str) -> tuple[Array, Array]:
    """The times, and a row of values for each seed."""
    tables = [run.table(file) for run in runs]
    return tables[0]["time"], np.array([table[column] for table in tables])


def exponents(time: Array, sizes: Array, window: tuple[float, float]) -> Array:
    return np.array([binodal.fit_power_law(time, size, *window).exponent for size in sizes])
