"""Static structure factors

The paper's gas (0.1 g/cm³) and liquid (0.63 g/cm³) at 145.85 K, on its 128² and 32³ grids, and in
3D again with transport proportional to density and ζ = η. Then, on 64² cells, the other equations
of state, the isothermal mode and PPM. Each run starts uniform, takes a step of at most a quarter of
the stability limit, and is sampled every 10 steps after its first fifth.

The density's mean ratio to theory must be within 1%, and each shell within 2% or three standard
errors. Shells of under 200 modes are joined to their neighbours first: the few modes beside k = 0
and beside the frozen ones relax about as slowly as the run is long, so alone they have no valid
error bar. Temperature and velocity must be within 2% in the mean, since their variances also hold
terms of the order of ⟨δρ²⟩/ρ², which is 0.8% in the 3D gas. The quick level's runs are so short
that it allows a mean four standard errors, if that is more.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

import binodal
from binodal.formats import Array
from binodal.plot.style import NM
from validation.structure_factor.shells import (FEWEST_MODES, GAS, LIQUID, PROPORTIONAL,
                                                draw_shells, joined_shells)
from validation.suite import Job, Study, absolute, at_most, relative

PPM = {"euler.interpolation": "ppm"}


@dataclass(frozen=True)
class State:
    name: str
    dimension: int
    cells: int
    density: float
    dt: float
    steps: int
    """The linearised scheme gives the mean ratio a standard deviation of under 0.2% with these."""
    settings: dict[str, Any] = field(default_factory=dict)
    in_quick: bool = True

    def job(self, study: Study) -> Job:
        cells = study.pick(quick={2: 24, 3: 10}[self.dimension], full=self.cells)
        steps = study.pick(quick={2: 20000, 3: 8000}[self.dimension], full=self.steps)
        spacing = {2: 4.6875e-7, 3: 5e-7}[self.dimension]
        return Job(self.name.replace(",", "").replace(" ", "-").lower(), "equilibrium.ini", {
            "grid.cells": [cells] * self.dimension,
            "grid.length": [cells * spacing] * self.dimension,
            **({"grid.depth": 1e-4} if self.dimension == 2 else {}),
            "initial.density": self.density, "time.dt": self.dt, "time.steps": steps,
            "structure_factor.start": steps // 5, **self.settings})


PAPER = [State("gas, 2D", 2, 128, GAS, 9e-13, 100000),
         State("liquid, 2D", 2, 128, LIQUID, 3e-12, 80000),
         State("gas, 3D", 3, 32, GAS, 7e-13, 25000, in_quick=False),
         State("liquid, 3D", 3, 32, LIQUID, 2.5e-12, 16000)]
OTHERS = [State("proportional gas, 3D", 3, 32, GAS, 2e-12, 12000, PROPORTIONAL, in_quick=False),
          State("proportional liquid, 3D", 3, 32, LIQUID, 2e-12, 12000, PROPORTIONAL),
          State("Peng-Robinson liquid", 2, 64, 0.85, 2e-12, 50000, {"fluid.eos": "peng-robinson"}),
          State("ideal gas", 2, 64, GAS, 9e-13, 60000, {"fluid.eos": "ideal-gas"}),
          State("isothermal liquid", 2, 64, LIQUID, 3e-12, 50000, {"fluid.isothermal": "true"})]
WITH_PPM = [State("PPM gas", 2, 64, GAS, 9e-13, 60000, PPM, in_quick=False),
            State("PPM liquid", 2, 64, LIQUID, 2e-12, 50000, PPM)]


def departures(run: binodal.Run, fewest: int) -> Array:
    """Of each band from theory, in units of its tolerance."""
    ratio, error = joined_shells(run, fewest)
    return np.asarray(abs(ratio - 1) / np.maximum(0.02, 3 * error))


def judge(study: Study, name: str, run: binodal.Run) -> None:
    file = run.data("structure_factor")

    def mean_ratio(field: str, width: float) -> tuple[float, float, float]:
        found = file.attributes_of(field)
        error = found["mean_ratio_error"]
        return found["mean_ratio"], error, study.pick(quick=max(width, 4 * error), full=width)

    ratio, error, width = mean_ratio("density", 0.01)
    study.row(f"{name}: density over theory", ratio, error=error, theory=1,
              tolerance=relative(width))
    study.row(f"{name}: worst shell over its tolerance", departures(run, FEWEST_MODES).max(),
              tolerance=at_most(1))
    others = [f"velocity_{axis}" for axis in "xyz"[:len(run.grid.cells)]]
    if not run.settings["fluid.isothermal"]:
        others.append("temperature")
    ratio, error, width = max((mean_ratio(field, 0.02) for field in others),
                              key=lambda found: np.inf if np.isnan(found[0]) else abs(found[0] - 1))
    study.row(f"{name}: worst of T and v over theory", ratio, error=error, theory=1,
              tolerance=relative(width))


def judge_ppm(study: Study, state: State, run: binodal.Run, axes: Any) -> None:
    """Along an axis or a diagonal PPM's gradient is (4 − cos kΔx)/3 of the Korteweg stress's,
    which is the same as dividing κ by that."""
    spectrum = run.spectrum()
    cells = len(spectrum.theory)
    waves = np.arange(1, cells // 2)
    predicted, measured = [], []
    for name, (y, x) in {"axes": (0, 1), "diagonals": (1, 1)}.items():
        bulk_share = spectrum.theory[y * waves, x * waves] / spectrum.theory[0, 0]
        gradient_ratio = (4 - np.cos(2 * np.pi * waves / cells)) / 3
        predicted.append(1 / (bulk_share + (1 - bulk_share) / gradient_ratio))
        measured.append((spectrum.ratio[y * waves, x * waves]
                         + spectrum.ratio[x * waves, -y * waves]) / 2)
        line, = axes.plot(2 * waves / cells, measured[-1], "o", label=f"{state.name}, {name}")
        axes.plot(2 * waves / cells, predicted[-1], color=line.get_color(), linewidth=1)
    found = run.data("structure_factor").attributes_of("density")
    study.row(f"{state.name}: density over theory", found["mean_ratio"],
              error=found["mean_ratio_error"], theory=1)
    study.row(f"{state.name}: predicted ratio of the shortest wave", predicted[-1][-1])
    ratios = (np.array(measured) / predicted)[:, cells // 8:-cells // 16].ravel()
    error = ratios.std(ddof=1) / np.sqrt(len(ratios))
    study.row(f"{state.name}: axes and diagonals over that prediction", ratios.mean(), error=error,
              theory=1, tolerance=absolute(max(0.01, 4 * error)))


def draw_modes(study: Study, state: State, run: binodal.Run) -> None:
    spectrum = run.spectrum()
    figure = study.figure(
        f"modes-{state.job(study).name}", f"The density's S(k) of the {state.name}, beside theory"
        f"{', in the plane k_z = 0' * (state.dimension == 3)}. Frozen modes are blank.",
        size=(7.5, 3.3))
    panels = figure.subplots(1, 2, sharey=True)
    edge = np.pi / run.grid.spacing[0] / NM
    for axes, title, values in zip(panels, ("measured", "theory"),
                                   (spectrum.measured, spectrum.theory)):
        plane = np.where(spectrum.moving, values, np.nan)[(0,) * (state.dimension - 2)]
        image = axes.imshow(np.fft.fftshift(plane), extent=(-edge, edge) * 2,
                            vmin=0.9 * spectrum.theory.min(), vmax=1.1 * spectrum.theory.max())
        axes.set(title=title, xlabel="$k_x$ (1/nm)")
    panels[0].set(ylabel="$k_y$ (1/nm)")
    figure.colorbar(image, ax=panels, label="$S$ (g²/cm³)")


def check(study: Study) -> None:
    paper, others, with_ppm = ([state for state in states if study.full or state.in_quick]
                               for states in (PAPER, OTHERS, WITH_PPM))
    states = paper + others + with_ppm
    runs = dict(zip((state.name for state in states),
                    study.run_all(state.job(study) for state in states)))
    for state in paper + others:
        judge(study, state.name, runs[state.name])
    singly = np.concatenate([departures(runs[state.name], 1) for state in paper + others])
    modes = np.concatenate([runs[state.name].spectrum().shells.modes for state in paper + others])
    study.note(f"Without joining, {(singly > 1).sum()} of the {len(singly)} shells lie outside "
               f"both 2% and three standard errors. They hold {modes[singly > 1].sum()} of the "
               f"{modes.sum()} modes.")

    for name, group in (("shells", paper), ("shells-other", others)):
        figure = study.figure(name, "The density's shell averages (points) and theory (line). "
                              "The band is ±2%.", size=(2.4 * len(group), 3.8),
                              in_docs=group is paper)
        draw_shells(figure, {state.name: runs[state.name] for state in group})
    for state in paper:
        draw_modes(study, state, runs[state.name])

    axes = study.figure("ppm", "PPM's departure from theory (points), and what its linearisation "
                        "predicts (lines).", size=(5, 3.5)).subplots()
    for state in with_ppm:
        judge_ppm(study, state, runs[state.name], axes)
    axes.set(xlabel=r"$k_x \Delta x / \pi$", ylabel="$S$ over theory")
    axes.legend()
    study.note("PPM differentiates the pressure to fourth order and the Korteweg stress to second, "
               "so short waves feel too small a κ and fluctuate too much.")
