"""Static structure factors, with both schemes

The states of the check of static structure factors, and oblong cells, on 32² and 16³ cells. Each
scheme takes its automatic step, a quarter of its limit, and is sampled every 10 steps after the
first fifth of the run. All runs have the same seed, so their errors are alike. Cells are 5 nm wide,
and oblong ones 5 × 7.5 nm or 5 × 7.5 × 10 nm. The 3D gas has cells of 10 nm, since at 5 nm the
terms of the order of ⟨δρ²⟩/ρ², which linear theory lacks, are themselves about 1%.

With the staggered scheme no mode is left out. The mean ratio to theory of every field must be
within 1%, and each band of 200 modes or more within 1% or four standard errors. The isothermal
liquid's bands are judged at half the step, since at the whole step its shortest band is 1% low. The
modes that the paper's scheme freezes are also judged alone, over all states together. The quick
level allows a mean four standard errors, if that is more.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy import stats

import binodal
from binodal import Array
from validation.schemes import LAYOUTS, NAMES, STAGGERED, side_by_side
from validation.structure_factor.shells import (FEWEST_MODES, GAS, LIQUID, PROPORTIONAL,
                                                draw_shells, joined_shells)
from validation.suite import Study, absolute, at_most, relative


@dataclass(frozen=True)
class State:
    name: str
    spacings: tuple[float, ...]
    """In nm."""
    density: float
    steps: int
    """Enough to give the density's mean ratio a standard error of about 0.2%."""
    settings: Mapping[str, object] = field(default_factory=dict)

    def runs(self, study: Study) -> dict[str, binodal.Run]:
        flat = len(self.spacings) == 2
        cells = study.pick(quick=16 if flat else 8, full=32 if flat else 16)
        steps = study.pick(quick=self.steps // 6, full=self.steps)
        name = self.name.replace(",", "").replace(" ", "-").lower()
        return side_by_side(study, name, "../structure_factor/equilibrium.ini", {
            "grid.cells": [cells] * len(self.spacings),
            "grid.length": [f"{cells * spacing:g} nm" for spacing in self.spacings],
            **({"grid.depth": 1e-4} if flat else {}), "initial.density": self.density,
            "time.steps": steps, "structure_factor.start": steps // 5, **self.settings})


OBLONG = [State("oblong liquid, 2D", (5, 7.5), LIQUID, 60000),
          State("oblong proportional liquid, 3D", (5, 7.5, 10), LIQUID, 16000, PROPORTIONAL)]
PLAIN = [State("gas, 2D", (5, 5), GAS, 120000),
         State("liquid, 2D", (5, 5), LIQUID, 60000),
         State("gas, 3D", (10, 10, 10), GAS, 24000),
         State("liquid, 3D", (5, 5, 5), LIQUID, 16000)]
WHOLE_STEP = State("isothermal liquid", (5, 5), LIQUID, 60000, {"fluid.isothermal": "true"})
HALF_STEP = State("isothermal liquid, half step", (5, 5), LIQUID, 120000,
                  {**WHOLE_STEP.settings, "time.safety": 0.125})
OTHERS = [State("proportional gas, 2D", (5, 5), GAS, 60000, PROPORTIONAL),
          State("Peng-Robinson liquid", (5, 5), 0.85, 80000, {"fluid.eos": "peng-robinson"}),
          State("ideal gas", (5, 5), GAS, 120000, {"fluid.eos": "ideal-gas"}), HALF_STEP]


def mean_ratio(run: binodal.Run, name: str) -> tuple[float, float]:
    found = run.data("structure_factor").attributes_of(name)
    return found["mean_ratio"], found["mean_ratio_error"]


def judge(study: Study, state: State, runs: dict[str, binodal.Run]) -> None:
    others = [f"velocity_{axis}" for axis in "xyz"[:len(state.spacings)]]
    if "fluid.isothermal" not in state.settings:
        others.append("temperature")
    for quantity, fields in ("density", ["density"]), ("worst of T and v", others):
        for layout, run in runs.items():
            found = np.array([mean_ratio(run, name) for name in fields])
            ratio, error = found[np.argmax(abs(found[:, 0] - 1))]
            tolerance = relative(study.pick(quick=max(0.01, 4 * error), full=0.01))
            study.row(f"{state.name}: {quantity} over theory, {NAMES[layout]}", ratio, error=error,
                      theory=1, tolerance=tolerance if layout == STAGGERED else None)


def worst_band(run: binodal.Run) -> float:
    ratio, error = joined_shells(run, FEWEST_MODES)
    return float(np.max(abs(ratio - 1) / np.maximum(0.01, 4 * error)))


def modes_left_out(run: binodal.Run) -> int:
    """Of the shells, besides k = 0."""
    return int(np.prod(run.grid.cells) - 1 - run.spectrum().shells.modes.sum())


def chequered_ratios(run: binodal.Run) -> Array:
    """Of the density, in the modes whose every component is 0 or π/Δx, but for k = 0."""
    spectrum = run.spectrum()
    corners = np.ix_(*([0, cells // 2] for cells in run.grid.shape))
    return np.asarray((spectrum.measured[corners] / spectrum.theory[corners]).ravel()[1:])


def show_error_of_the_step(study: Study) -> None:
    judge(study, WHOLE_STEP, WHOLE_STEP.runs(study))
    for state in WHOLE_STEP, HALF_STEP:
        ratio, error = joined_shells(state.runs(study)[STAGGERED], FEWEST_MODES)
        study.row(f"{state.name}: the shortest band over theory, {NAMES[STAGGERED]}", ratio[-1],
                  error=error[-1], theory=1)
    study.note("""On the staggered grid the shortest sound waves are the fastest, with ωΔt = 0.42 at
        the default step. The time scheme takes (ωΔt)⁴/12 of their energy in each step, and the
        noise does not put that back. Where viscosity damps them weakly, as in a liquid, the
        shortest band is up to 1% low, and its very shortest waves 2 to 4%. Half the step
        leaves an eighth of that error.""")


def check(study: Study) -> None:
    groups = study.pick(quick=[OBLONG], full=[PLAIN, OTHERS, OBLONG])
    found = {}
    for index, group in enumerate(groups):
        for state in group:
            found[state.name] = state.runs(study)
            judge(study, state, found[state.name])
        figure = study.figure(f"shells-{index + 1}", "The density's shell averages with the "
                              "staggered scheme (points), and theory (line). The band is ±2%. A "
                              "liquid's longest waves relax too slowly for valid error bars.",
                              size=(2.6 * len(group), 3.8), in_docs=group is PLAIN)
        draw_shells(figure, {state.name: found[state.name][STAGGERED] for state in group})
    if study.full:
        show_error_of_the_step(study)

    for layout in LAYOUTS:
        runs, judged = [pair[layout] for pair in found.values()], layout == STAGGERED
        study.row(f"worst band of all over its tolerance, {NAMES[layout]}",
                  np.max([worst_band(run) for run in runs]),
                  tolerance=at_most(1) if judged else None)
        study.row(f"modes left out, {NAMES[layout]}", sum(map(modes_left_out, runs)), theory=0,
                  tolerance=absolute(0) if judged else None)
        ratios = np.concatenate([chequered_ratios(run) for run in runs])
        error = stats.sem(ratios)
        study.row(f"the {len(ratios)} modes of components 0 and π/Δx over theory, {NAMES[layout]}",
                  ratios.mean(), error=error, theory=1,
                  tolerance=absolute(4 * error) if judged else None)
