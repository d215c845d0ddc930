"""Bubble nucleation

Ensembles of `cases/nucleation.ini`: isothermal argon stretched to 0.52 g/cm³, on 64² cells. Each
seed stops at its first bubble of 25 nm. A slice's barrier W is proportional to its depth, so the
rate in the box, ∝ (W/k_BT) e^(−W/k_BT) (Langer, in two dimensions), measures W when the depth is
changed. The shortest wait of all stands for the time that a bubble needs to grow, and is taken off
every wait. W must be within 30% of square-gradient theory for a closed box; this many events fix it
to 8%. (The quick level has fewer, and is allowed three times its own error.) The waits must be
exponential, by a Kolmogorov-Smirnov test at the 0.1% level.

Classical theory stands beside it: W = πσ² depth/ΔP, and the rate n √(2σ/πm) e^(−W/k_BT).
"""

from __future__ import annotations

import numpy as np
from scipy.stats import kstest

import binodal
from binodal.plot.style import NM, NS
from validation.suite import Job, Study, at_least, relative

BOLTZMANN = 1.380649e-16
QUICK = {"grid.cells": (40, 40), "grid.length": (1.875e-5, 1.875e-5)}


def barrier_in_closed_box(run: binodal.Run) -> float:
    """Per unit depth, where the bubble's missing mass compresses the liquid."""
    mean, area = run.fluid["state"]["density"], np.prod(run.grid.length)
    liquid = mean
    for _ in range(2):
        fluid = binodal.fluid(run.path, density=liquid)
        missing = -fluid["nucleus"]["excess_mass_2d"]
        liquid = mean + missing / area
    stiffness = binodal.fluid(run.path, density=liquid)["state"]["dp_drho"] / liquid
    return float(fluid["nucleus"]["barrier_2d"] - stiffness * missing**2 / (2 * area))


def check(study: Study) -> None:
    members = study.pick(quick={1.4e-6: 8, 1.9e-6: 8}, full={2e-6: 40, 2.4e-6: 32, 2.8e-6: 24})
    ensembles = study.run_ensembles(
        Job(f"depth-{depth * NM:.0f}nm", "../../cases/nucleation.ini",
            {"grid.depth": depth, "ensemble.members": count, "noise.seed": 1 + 100 * index,
             "census.every": 100, **study.pick(quick=QUICK, full={})})
        for index, (depth, count) in enumerate(members.items()))
    depths = np.array(list(members))
    ends = [np.array([run.history["time"][-1] for run in ensemble]) for ensemble in ensembles]
    events = np.array([ensemble.table("statistics/rate")["events"][0] for ensemble in ensembles])
    growing = min(times.min() for times in ends)
    rates = events / np.array([(times - growing).sum() for times in ends])
    (slope, offset), covariance = np.polyfit(depths, np.log(rates / depths), 1, w=np.sqrt(events),
                                             cov="unscaled")

    fluid = binodal.fluid(ensembles[0][0].path)
    density, mass = fluid["state"]["density"], fluid["fluid"]["molecular_mass"]
    thermal = BOLTZMANN * fluid["state"]["temperature"]
    diffuse = barrier_in_closed_box(ensembles[0][0]) / thermal
    radius = fluid["nucleus"]["classical_radius_2d"]
    sharp = fluid["nucleus"]["classical_barrier_2d"] / thermal

    depth, error = depths[0], np.sqrt(covariance[0, 0])
    where = f"at a depth of {depth * NM:.0f} nm"
    study.row(f"barrier {where} (k_BT), beside square-gradient theory", -slope * depth,
              error=error * depth, theory=diffuse * depth,
              tolerance=relative(study.pick(quick=3 * error / diffuse, full=0.3)))
    study.row("the same, beside classical theory", -slope * depth, error=error * depth,
              theory=sharp * depth)
    attempts = density / mass * np.sqrt(2 * fluid["interface"]["surface_tension"] / (np.pi * mass))
    study.row(f"log₁₀ of the rate {where} (1/cm³ s), beside classical theory",
              np.log10(ensembles[0].table("statistics/rate")["rate"][0]),
              error=1 / (np.log(10) * np.sqrt(events[0])),
              theory=np.log10(attempts) - sharp * depth / np.log(10))
    scaled = np.concatenate([(times - growing) * rate for times, rate in zip(ends, rates)])
    study.row("p of exponential waits", kstest(scaled, "expon").pvalue, tolerance=at_least(1e-3))
    study.note(f"The classical critical radius, {radius * NM:.1f} nm, is less than the interface's "
               f"thickness of {fluid['interface']['thickness'] * NM:.1f} nm, so that theory "
               "does not apply: its barrier stays finite at the spinodal, where the true one "
               "vanishes. Where it does apply, the barrier is too high for direct simulation.")
    study.note("The measured barrier is an estimate of limited accuracy. The rate law holds for "
               "W ≫ k_BT, and the shortest wait understates the mean time of growth, which lowers "
               "the fitted barrier. [Splitting](../rates/README.md) measures that.")

    waiting, arrhenius = study.figure(
        "rates", "The share of seeds still without a bubble, and the rate in the box against its "
        "depth. The theories give the slopes only.", size=(8, 3.3), in_docs=True).subplots(1, 2)
    for depth, times, rate in zip(depths, ends, rates):
        times = np.sort(times)
        line, = waiting.step(times * NS, 1 - np.arange(len(times)) / len(times),
                             label=f"{depth * NM:.0f} nm deep")
        smooth = np.geomspace(growing, times[-1], 100)
        waiting.plot(smooth * NS, np.exp(-rate * (smooth - growing)), color=line.get_color(),
                     linewidth=0.7)
    waiting.set(xlabel="time (ns)", ylabel="share without a bubble", xscale="log")
    waiting.legend()
    arrhenius.errorbar(depths * NM, rates / NS, rates / NS / np.sqrt(events), fmt="o",
                       label="measured")
    middle = depths.mean()
    for label, style, barrier in (("square gradient", "k", diffuse), ("classical", "k:", sharp)):
        theory = depths * np.exp(offset + slope * middle - barrier * (depths - middle))
        arrhenius.plot(depths * NM, theory / NS, style, linewidth=1, label=label)
    arrhenius.set(xlabel="depth (nm)", ylabel="bubbles in the box (1/ns)", yscale="log",
                  ylim=(rates.min() / NS / 3, rates.max() / NS * 3))
    arrhenius.legend()
