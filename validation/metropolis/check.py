"""A noisy two-phase box against Metropolis sampling

Held at its temperature, the staggered scheme must visit densities with the weight exp(−F/k_BT) of
its discrete free energy, however far from linear their fluctuations are. A slab of argon at
145.85 K fills half a periodic box that is 10 nm deep: a line of 16 cells of 0.71 w, and a plane of
24 × 8 cells of 0.5 w. In the plane, half the gradient energy is thermal. The step is about an
eighth of the limit, and the first twentieth of a run is left out. Independent Metropolis chains, in
NumPy, sample the same F at the same mass. Short waves are those of under four cells.

Each mean must agree within three standard errors, which must be under 1%. They combine that of the
run, from its blocks, with that of the sampler, from its chains. The quick level has only the line,
and allows errors of 3%.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import stats

import binodal
from binodal import Array
from validation.metropolis.sampler import BOLTZMANN, FreeEnergy, sweeps
from validation.schemes import NAMES, STAGGERED, box, side_by_side, width
from validation.suite import Study, absolute, at_most

TEMPERATURE = 145.85
BLOCKS = 32
QUANTITIES = ("gradient energy", "least density", "greatest density", "variance in long waves",
              "variance in short waves")
Samples = dict[str, Array]
"""Independent estimates of each quantity's mean."""


@dataclass(frozen=True)
class Slab:
    name: str
    cells: tuple[int, ...]
    spacing: float
    """In widths."""
    dt: float
    steps: int
    chains: int

    def settings(self) -> dict[str, object]:
        return {**box(TEMPERATURE, self.cells, self.spacing), "time.dt": self.dt,
                "initial.thickness": self.cells[0] / 2 * self.spacing * width(TEMPERATURE),
                "time.steps": self.steps, "structure_factor.start": self.steps // 20}


def is_short(k: Array, grid: binodal.Grid) -> Array:
    """By the shell in which a wave lies."""
    return np.asarray(np.rint(k * grid.length[0] / (2 * np.pi)) > grid.cells[0] / 4)


def of_run(run: binodal.Run) -> Samples:
    history, file = run.history, run.data("structure_factor")
    settled = history["step"] >= run.settings["structure_factor.start"]
    series = [history["gradient_energy"] / (BOLTZMANN * TEMPERATURE), history["density_min"],
              history["density_max"]]
    blocks = [np.array([block.mean() for block in np.array_split(values[settled], BLOCKS)])
              for values in series]
    power = file["shells/density_blocks"] * file["shells/modes"] / volume(run)
    short = is_short(file["shells/k"], run.grid)
    return dict(zip(QUANTITIES, [*blocks, power[:, ~short].sum(1), power[:, short].sum(1)]))


def volume(run: binodal.Run) -> float:
    return float(np.prod(run.grid.length) * run.settings["grid.depth"]**(3 - run.grid.dimension))


def of_sampler(run: binodal.Run, chains: int) -> tuple[Samples, Array]:
    """From the run's first state. Also all the gradient energies that it met."""
    grid, start = run.grid, run.snapshots[0]["density"]
    energy = FreeEnergy(run.fluid["fluid"], TEMPERATURE, grid.shape, grid.spacing[0],
                        volume(run) / start.size)
    short = is_short(np.sqrt(sum(k**2 for k in grid.wave_vectors())), grid)
    found = []
    for density in islice(sweeps(energy, start, chains, seed=1), 1000, 4000, 10):
        fields = (density - start.mean()).T.reshape(chains, *grid.shape)
        power = abs(np.fft.fftn(fields, grid.shape) / start.size)**2
        found.append([energy.gradient(density), density.min(0), density.max(0),
                      power[:, ~short].sum(1), power[:, short].sum(1)])
    return dict(zip(QUANTITIES, np.mean(found, 0))), np.array(found)[:, 0].ravel()


def check(study: Study) -> None:
    slabs = study.pick(quick=[Slab("line", (16,), 0.71, 2e-12, 200000, 32)],
                       full=[Slab("line", (16,), 0.71, 2e-12, 3000000, 512),
                             Slab("plane", (24, 8), 0.5, 1e-12, 1500000, 256)])
    panels = study.figure("energies", "The distribution of the gradient energy.", in_docs=True,
                          size=(4.2 * len(slabs), 3.1)).subplots(1, len(slabs), squeeze=False)[0]
    errors = []
    for slab, axes in zip(slabs, panels):
        runs = side_by_side(study, slab.name, "slab.ini", slab.settings())
        exact, energies = of_sampler(runs[STAGGERED], slab.chains)
        measured = {layout: of_run(run) for layout, run in runs.items()}
        for quantity, sampled in exact.items():
            for layout, samples in measured.items():
                ours = samples[quantity]
                error = np.hypot(stats.sem(ours), stats.sem(sampled)) / sampled.mean()
                study.row(f"{slab.name}: {quantity} over the sampler's, {NAMES[layout]}",
                          ours.mean() / sampled.mean(), error=error, theory=1,
                          tolerance=absolute(3 * error) if layout == STAGGERED else None)
                errors += [error] * (layout == STAGGERED)

        _, edges, _ = axes.hist(energies, 50, density=True, color="0.85", label="Metropolis")
        for layout, run in runs.items():
            axes.hist(run.history["gradient_energy"] / (BOLTZMANN * TEMPERATURE), edges,
                      density=True, histtype="step", label=NAMES[layout])
        axes.set(title=slab.name, xlabel="gradient energy ($k_B T$)", ylabel="probability density")
    panels[0].legend()
    study.row("greatest standard error, staggered", np.max(errors),
              tolerance=at_most(study.pick(quick=0.03, full=0.01)))
