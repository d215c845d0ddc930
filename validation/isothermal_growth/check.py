"""Growth in an isothermal critical quench

384² cells at the paper's spacing with `fluid.isothermal`, three seeds, with noise throughout and
with the noise stopped at 0.5 ns. The exponent of 1/k₁ is fitted from 10 ns, when the interfaces are
sharp, to 60 ns, when the pattern still repeats in the box. The paper cites two isothermal studies
without noise, which found the inertial law's 2/3 and 0.70; those stand in the columns for theory
and the paper. Ours must be within 1/12 of 2/3, which is half the way to the diffusive law's 1/2
and three standard errors of the quiet runs. The quick level is too small for a power law, and only
reports its exponents.
"""

from __future__ import annotations

import numpy as np

import binodal
from binodal.plot import FieldView, plain_log_axes
from binodal.plot.style import NM, NS
from validation.suite import Job, Study, absolute, at_most

NOISE: dict[str, dict[str, int]] = {"noisy": {}, "quiet": {"noise.stop_step": 50}}
SMALL = {"grid.cells": (128, 128), "grid.length": (6e-5, 6e-5), "time.steps": 1200,
         "output.every": 300}


def check(study: Study) -> None:
    seeds = study.pick(quick=[1], full=[1, 2, 3])
    window = study.pick(quick=(4e-9, 1.2e-8), full=(1e-8, 6e-8))
    jobs = {noise: [Job(f"{noise}-{seed}", "quench.ini",
                        {"noise.seed": seed, **changes, **study.pick(quick=SMALL, full={})})
                    for seed in seeds] for noise, changes in NOISE.items()}
    study.start(jobs["noisy"] + jobs["quiet"])
    runs = {noise: study.run_all(jobs[noise]) for noise in NOISE}

    axes = study.figure("growth", "The domain size of each seed, beside the inertial law.",
                        size=(5, 3.5)).subplots()
    for colour, (noise, members) in zip(("C0", "C1"), runs.items()):
        fits = []
        for run in members:
            sizes = run.table("domain_size")
            fits.append(binodal.fit_power_law(sizes["time"], sizes["size"], *window))
            axes.plot(sizes["time"][2:] * NS, sizes["size"][2:] * NM, colour, linewidth=1,
                      label=noise if run is members[0] else None)
        exponents = np.array([fit.exponent for fit in fits])
        study.row(f"exponent, {noise}", exponents.mean(), theory=2 / 3, paper=0.70,
                  error=exponents.std(ddof=1) if study.full else None,
                  tolerance=absolute(1 / 12) if study.full else None)
    ends = np.array(window)
    axes.plot(ends * NS, 1.3 * fits[0](ends[0]) * (ends / ends[0])**(2 / 3) * NM, "k--",
              label="$t^{2/3}$")
    axes.set(xlabel="time (ns)", ylabel="$1/k_1$ (nm)")
    plain_log_axes(axes)
    axes.legend()

    largest = max(run.table("domain_size")["size"][-1] for run in runs["noisy"] + runs["quiet"])
    study.row("greatest 2π/k₁ at the end, over the box's side",
              2 * np.pi * largest / runs["noisy"][0].grid.length[0], tolerance=at_most(0.5))
    history = runs["noisy"][0].history
    study.row("range of the temperature (K)",
              history["temperature_max"].max() - history["temperature_min"].min(),
              tolerance=at_most(1e-9))
    snapshots = [snapshot for noise in NOISE for snapshot in runs[noise][0].snapshots[1:]]
    figure = study.figure("sequence", "The first seed: noisy above, quiet below.", size=(9.4, 4.6))
    FieldView(runs["noisy"][0].grid, snapshots).draw_sequence(figure, snapshots)
