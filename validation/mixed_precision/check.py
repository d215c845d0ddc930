"""Mixed precision

Each case runs with `solver.precision = mixed` and in double, in both schemes, and a row has the
worse of the two. Without noise, a drop of radius 5 w rests for 30,000 steps in 48² cells of 0.45 w,
ever nearer to T_c. Its densities must agree within 1% of the difference between the phases.

With noise, argon in 32² cells starts with its equilibrium fluctuations and takes 20,000 steps from
one seed, so that the two precisions can be compared cell by cell. The noise's size is its amplitude
over the root of a cell's molecules. A row has the variance of the difference, over that of the
fluctuations, for the worst of ρ, T and v. It must be under 0.1% wherever the program does not warn.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import binodal
from validation.schemes import CRITICAL_TEMPERATURE, LAYOUTS, box, currents, width
from validation.suite import Job, Study, at_most

MASS = 39.948 / 6.02214076e23
Pairs = list[list[binodal.Run]]


@dataclass(frozen=True)
class State:
    name: str
    density: float
    temperature: float
    spacing: float
    """In nm."""
    sizes: tuple[float, ...]
    """Of the noise: on both sides of the warning."""


CRITICAL = 1.0001 * CRITICAL_TEMPERATURE
STATES = [State("liquid at 145.85 K", 0.63, 145.85, 5, (1e-3, 1e-5, 1e-6)),
          State("liquid at 70 K", 1.05, 70, 800, (3e-4, 1e-5)),
          State("gas at 300 K", 0.002, 300, 1000, (1e-5, 1e-6)),
          State("critical fluid at 1.0001 T_c", 0.416, CRITICAL, 5, (2e-5, 1e-6)),
          State("critical fluid at 1.0001 T_c", 0.416, CRITICAL, 100, (1e-3, 1e-5))]


def both_precisions(study: Study, name: str, settings: Mapping[str, object]) -> Pairs:
    """For each layout, the run in double and the mixed one."""
    return [study.run_all(Job(f"{name}-{layout}-{precision}", "box.ini",
                              {**settings, "grid.layout": layout, "solver.precision": precision})
                          for precision in ("double", "mixed")) for layout in LAYOUTS]


def judge_drop(study: Study, share: float) -> None:
    temperature = share * CRITICAL_TEMPERATURE
    pairs = both_precisions(study, f"drop-{share}", {
        **box(temperature, [48, 48], 0.45), "initial.shape": "sphere", "noise.amplitude": 0,
        "initial.radius": 5 * width(temperature), "time.steps": study.pick(quick=2000, full=30000)})

    def shift(double: binodal.Run, mixed: binodal.Run) -> float:
        first, second = (run.snapshots[-1]["density"] for run in (double, mixed))
        return float(abs(second - first).max() / (first.max() - first.min()))

    study.row(f"a drop at {share} T_c: greatest change of a density, over the phases' difference",
              max(shift(*pair) for pair in pairs), tolerance=at_most(0.01))
    for index, precision in enumerate(("double", "mixed")):
        study.row(f"its currents in {precision} (cm/s)",
                  max(currents(pair[index]) for pair in pairs))


def judge_noise(study: Study, state: State, size: float) -> None:
    spacing, depth = 1e-7 * state.spacing, 1e-4
    pairs = both_precisions(study, f"{state.density}-{state.spacing}nm-{size}", {
        "grid.cells": [32, 32], "grid.length": [32 * spacing] * 2, "grid.depth": depth,
        "initial.density": state.density, "initial.temperature": state.temperature,
        "initial.fluctuations": True, "time.steps": study.pick(quick=2000, full=20000),
        "noise.amplitude": size * math.sqrt(state.density * spacing**2 * depth / MASS)})
    added = max((mixed.snapshots[-1][field] - double.snapshots[-1][field]).var()
                / double.snapshots[-1][field].var()
                for double, mixed in pairs for field in ("density", "temperature", "velocity_x"))
    warned = all("rounding" in mixed.warnings for _, mixed in pairs)
    study.row(f"{state.name} in cells of {state.spacing} nm, noise of {size:g}: rounding's variance"
              + " (warned)" * warned, added, tolerance=None if warned else at_most(1e-3))


def check(study: Study) -> None:
    for share in study.pick(quick=[0.9999], full=[0.85, 0.99, 0.9999, 0.999999]):
        judge_drop(study, share)
    for state in study.pick(quick=STATES[-1:], full=STATES):
        for size in state.sizes:
            judge_noise(study, state, size)
