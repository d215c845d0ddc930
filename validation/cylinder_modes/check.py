"""A drop's oscillation and a thread's growth

A cylinder of argon at 120 K, where the density ratio is 8.3, starts at rest with a wave of 1% of
its radius R. The wave is cos 2θ on a 2D drop, and cos kz with kR = 0.6 on a 3D thread. Runs have
the energy equation, no noise, and transport proportional to density. The Ohnesorge number is
0.05 for the drop and 0.38 for the thread, whatever R. The box is a quarter of the whole, 2.5 R
wide, between slip walls. Its cells are 0.5 w across the cylinder, and 8 span half a wave along it.
Rates are fitted to the last three quarters of a run, and compared with two linear theories. Both
have a round slip wall that encloses the box's area. The sharp one is the full dispersion relation
of two viscous fluids with inertia (Tomotika's, for the thread), and the runs must approach it as
the interface thins. The diffuse one solves the model's own equations along the radius. The runs
must match it at every thickness, and it must reach the sharp one where no run is affordable.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import binodal
from validation.schemes import LAYOUTS, NAMES, PAPERS, STAGGERED, argon, job
from validation.suite import Study, at_most, relative

from . import diffuse, sharp
from .sharp import Cylinder, Phase
from .waves import Wave, measured_growth, measured_oscillation

DROP = Wave(dimension=2, radius=4, ohnesorge=0.05, duration=6)
THREAD = Wave(dimension=3, radius=4, ohnesorge=0.38, duration=8)
THIN = 128  # R/w, for theory alone


@dataclass(frozen=True)
class Quantity:
    name: str
    of: Callable[[complex], float]
    tolerance: float
    """Against the diffuse theory."""


FREQUENCY = Quantity("the drop's frequency", lambda s: s.imag, 0.01)
DAMPING = Quantity("the drop's damping", lambda s: -s.real, 0.05)
GROWTH = Quantity("the thread's growth", lambda s: s.real, 0.03)


def wave_number(wave: Wave) -> float:
    return np.pi / wave.grid.length[2]


def theories(wave: Wave, cylinder: Cylinder, fluid: dict[str, Any]) -> tuple[complex, complex]:
    """The sharp s and the diffuse one."""
    if wave.dimension == 2:
        s = sharp.oscillation(cylinder)
        return s, diffuse.rate(cylinder, fluid, s, m=2)
    s = sharp.growth(cylinder, wave_number(wave))
    return s, diffuse.rate(cylinder, fluid, 2 * s, k=wave_number(wave))


def simulate(study: Study, name: str, wave: Wave, layout: str) -> binodal.Run:
    settings = wave.settings(study.directory / f"{name}.h5")
    return study.run(job(layout, name, "cylinder.ini", settings))


def rates(study: Study, wave: Wave, layout: str) -> tuple[complex, complex, complex]:
    """The measured s, the sharp one and the diffuse one."""
    run = simulate(study, f"{wave.dimension}d-radius-{wave.radius}", wave, layout)
    if not run.finished:
        return complex(np.nan, np.nan), 1 + 1j, 1 + 1j
    measured = measured_oscillation(run) if wave.dimension == 2 else measured_growth(run)
    return measured, *theories(wave, *wave.found_in(run))


def thinning(study: Study, wave: Wave, radii: dict[str, list[int]], quantities: Sequence[Quantity],
             panels: Any) -> None:
    found = {layout: [rates(study, replace(wave, radius=n), layout) for n in radii[layout]]
             for layout in LAYOUTS}
    line = np.geomspace(4, THIN, study.pick(quick=2, full=11))
    limits = [theories(each, each.cylinder, argon(wave.temperature))
              for each in (replace(wave, radius=radius) for radius in line)]
    for quantity, axes in zip(quantities, panels):
        for layout, marker in zip(LAYOUTS, "ox"):
            judged = layout == STAGGERED
            measured, thin, thick = np.vectorize(quantity.of)(found[layout]).T
            for radius, ours, theory in zip(radii[layout], measured / thin, thick / thin):
                study.row(f"{quantity.name} over the sharp one, w/R = 1/{radius}, {NAMES[layout]}",
                          ours, theory=theory,
                          tolerance=relative(quantity.tolerance) if judged else None)
            errors = abs(measured / thin - 1)
            if judged and len(errors) > 1:
                study.row(f"{quantity.name}: greatest ratio of an error to the one before",
                          (errors[1:] / errors[:-1]).max(), tolerance=at_most(1))
            axes.plot(1 / np.array(radii[layout]), measured / thin, marker, label=NAMES[layout])
        curve = [quantity.of(thick) / quantity.of(thin) for thin, thick in limits]
        study.row(f"{quantity.name} over the sharp one, w/R = 1/{THIN}, diffuse theory", curve[-1],
                  theory=1, tolerance=relative(0.015))
        axes.plot(1 / line, curve, "k-", linewidth=0.8, label="diffuse theory")
        axes.axhline(1, color="grey", linewidth=0.8)
        axes.set(title=quantity.name, xlabel="$w/R$", xlim=(0, None))


def webers_shortfall(study: Study) -> None:
    """Adds one cause at a time in theory, and changes one at a time in runs."""
    thread = replace(THREAD, radius=1 / 0.23)
    cylinder, k = thread.cylinder, wave_number(thread)
    vapour, wide = cylinder.vapour, replace(cylinder, wall=10 * cylinder.radius)
    insulating = replace(thread, conductivity=thread.conductivity / 10)
    for cause, rate in {
        "sharp, without vapour": sharp.growth(
            replace(wide, vapour=Phase(1e-4 * vapour.density, 1e-4 * vapour.viscosity)), k),
        "with the vapour's inertia": sharp.growth(
            replace(wide, vapour=Phase(vapour.density, 1e-2 * vapour.viscosity)), k),
        "and its viscosity": sharp.growth(wide, k),
        "and the box": sharp.growth(cylinder, k),
        "and a diffuse interface, with λ/10": theories(
            insulating, insulating.cylinder, argon(thread.temperature))[1].real,
        "and all of λ": theories(thread, cylinder, argon(thread.temperature))[1].real,
    }.items():
        study.row(f"growth over Weber's at w/R = 0.23, in theory: {cause}",
                  rate / sharp.webers_growth(cylinder, k))

    for name, change, wave, layout in (
        ("plain", "as above", thread, PAPERS),
        ("plain", "as above", thread, STAGGERED),
        ("fine", "cells of w/3", replace(thread, spacing=1 / 3), PAPERS),
        ("wide", "a box of 4 R", replace(thread, side=4), PAPERS),
        ("viscous", "the vapour as viscous as the liquid",
         replace(thread, proportional=False), PAPERS),
        ("insulating", "λ/10, for little phase change", insulating, PAPERS),
        ("isothermal", "isothermal, for free phase change",
         replace(thread, conductivity=np.inf, duration=6), PAPERS),
        ("critical", "the paper's argon at 145.85 K",
         replace(thread, temperature=145.85, proportional=False, ohnesorge=0.56, duration=12),
         PAPERS),
    ):
        run = simulate(study, f"weber-{name}", wave, layout)
        cylinder, fluid = wave.found_in(run)
        webers = sharp.webers_growth(cylinder, wave_number(wave))
        study.row(f"growth over Weber's at w/R = 0.23, {NAMES[layout]}: {change}",
                  measured_growth(run) / webers if run.finished else np.nan,
                  theory=theories(wave, cylinder, fluid)[1].real / webers)
    study.note("""A thread of w/R = 0.23 grows at two thirds of Weber's rate because of its physics,
        and with either scheme. Weber's formula has no vapour and a sharp interface. The vapour's
        inertia takes 2% off the rate and its viscosity 16%, though that is an eighth of the
        liquid's. The walls confine the vapour and take 8%. The interface's thickness takes 15%, and
        phase change gives 7% back. The runs that change one cause at a time follow the diffuse
        theory. Two thirds is no constant: a vapour as viscous as the liquid, as with constant
        transport, halves the rate. Without latent heat to hold it back, the neck evaporates, and an
        isothermal thread grows faster than Weber's. The paper's scheme is 14% too fast there.""")


def check(study: Study) -> None:
    panels = study.figure("thinning", "Rates over those of sharp theory, as the interface thins.",
                          size=(9, 3.2), in_docs=True).subplots(1, 3)
    thinning(study, DROP, dict.fromkeys(LAYOUTS, study.pick(quick=[4], full=[4, 8, 16])),
             [FREQUENCY, DAMPING], panels)
    thinning(study, THREAD, study.pick(quick=dict.fromkeys(LAYOUTS, [4]),
                                       full={STAGGERED: [4, 8, 12], PAPERS: [4, 8]}),
             [GROWTH], panels[2:])
    panels[0].set_ylabel("rate over that of sharp theory")
    panels[0].legend()
    if study.full:
        webers_shortfall(study)
