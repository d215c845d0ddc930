"""The Lennard-Jones fluid

A slab of `ljts` comes to rest in 1D without noise, with the energy equation, between walls that
hold the temperature. It starts with a tanh edge between densities that are 2% and 10% too low. The
coldest vapour relaxes in some 300 τ, and a run lasts 1500 τ. Its two densities, and its tension κ ∫
(dρ/dx)² dx, stand beside the molecular dynamics of Vrabec et al., Mol. Phys. 104, 1509 (2006), in
Lennard-Jones units. They must be within 0.5% for the liquid, 3% for the vapour and 2% for the
tension. PeTS was fitted to such data, and κ is set by that tension, so this tests the code and
predicts nothing. The collocated scheme is run only where the density ratio is within its range.
"""

from __future__ import annotations

import numpy as np

from validation.suite import Job, Study, relative

# T: the liquid's density and the vapour's
SIMULATED = {0.64: (0.8176, 0.00351), 0.70: (0.7866, 0.00727), 0.76: (0.7538, 0.01374),
             0.82: (0.7181, 0.0233), 0.88: (0.6784, 0.0392), 0.94: (0.6309, 0.0616)}


def slab(temperature: float, layout: str, duration: float) -> Job:
    liquid, vapour = SIMULATED[temperature]
    return Job(f"{layout}-{temperature:g}", "slab.ini", {
        "grid.layout": layout, "time.end": f"{duration} lj",
        "initial.temperature": f"{temperature} lj", "wall.temperature": f"{temperature} lj",
        "initial.inside_density": f"{0.98 * liquid:.6g} lj",
        "initial.outside_density": f"{0.9 * vapour:.6g} lj"})


def check(study: Study) -> None:
    cases = study.pick(quick=[(0.88, "staggered")],
                       full=[*((t, "staggered") for t in SIMULATED), (0.94, "collocated")])
    runs = study.run_all(slab(*case, study.pick(quick=400, full=1500)) for case in cases)
    axes = study.figure("profiles", "The density at rest, and the simulated bulk densities.",
                        size=(5, 3.4)).subplots()
    for (temperature, layout), run in zip(cases, runs):
        unit, density = run.fluid["lennard_jones"], run.snapshots[-1]["density"]
        tension = run.fluid["fluid"]["kappa"] * np.sum(np.diff(density)**2) / run.grid.spacing[0]
        liquid, vapour = SIMULATED[temperature]
        name = f"T = {temperature:.2f}, {layout}"
        study.row(f"{name}: liquid", density[:2].mean() / unit["density"], paper=liquid,
                  tolerance=relative(0.005))
        study.row(f"{name}: vapour", density[-2:].mean() / unit["density"], paper=vapour,
                  tolerance=relative(0.03))
        study.row(f"{name}: tension", tension / unit["surface_tension"],
                  paper=2.08 * (1 - temperature / 1.0779)**1.21, tolerance=relative(0.02))
        line, = axes.plot(run.grid.centres("x") / unit["length"], density / unit["density"],
                          label=name)
        axes.plot([0, 18], [liquid, vapour], "o", color=line.get_color(), fillstyle="none")
    axes.set(xlabel=r"$x/\sigma$", ylabel=r"$\rho \sigma^3$")
    axes.legend()
