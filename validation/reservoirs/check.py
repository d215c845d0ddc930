"""Reservoirs

Argon at 0.2 g/cm³ and 200 K fluctuates in small open boxes. The grand-canonical variance of the
mass is k_B T M/(∂p/∂ρ)_T. The variances of density, temperature and each velocity are judged in the
two layers beside each end of x, and the worst is shown. The other runs are at 120 K, without noise.

A Gaussian pulse of sound splits in the middle of a tube. The echo from matched openings is given as
a share of that from walls, for pulses of several widths (standard deviations); those of 10 cells or
more are judged. Two held pressures drive liquid along a channel of 24 cells across. They act half a
cell outside the box, so the mass flow is ρH³Δp/(12η(L + Δx)).

A film of thickness h on a wall 1 K above saturation evaporates into a held reservoir. Its flux is
the mass that leaves, over 1 − ρ_v/ρ_l, since vapour takes the liquid's place. It is compared with
the wall's heat flow, and with λΔT/h, each over the latent heat.

An isothermal bubble of 20 nm lies in a cube of liquid with sides of 125 nm, which hold a pressure.
The Rayleigh-Plesset equation allows for the mass that evaporates, and for the cube as a sphere of
radius (side + Δx)/1.748, which has the same inertia.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from binodal.plot.style import NS
from validation.suite import Job, Study, at_most, relative

from .bubble import bubbles
from .fluctuations import fluctuations


def echo(study: Study, phase: str, density: float, width: int, ends: str) -> float:
    """The greatest pressure left when the two halves of a pulse are back in the middle."""
    state = binodal.fluid(temperature=120, density=density)["state"]
    bump = f"1e-4*exp(-((x - Lx/2)/({width}*um))^2/2)"
    warming = state["dp_dt"] / (density * state["heat_capacity"])  # d ln T/d ln ρ at fixed entropy
    run = study.run(Job(f"pulse-{phase}-{width}-{ends}", "pulse.ini", {
        "boundary.x": ends, "initial.density_formula": f"{density}*(1 + {bump})",
        "initial.temperature_formula": f"120*(1 + {warming:.9f}*{bump})",
        "time.end": 0.04 / state["sound_speed"]}))
    return float(abs(run.snapshots[-1]["pressure"] - state["pressure"]).max())


def pulses(study: Study) -> None:
    for phase, density in study.pick(quick=[("liquid", 0.82)],
                                     full=[("liquid", 0.82), ("vapour", 0.08)]):
        for width in study.pick(quick=[10], full=[3, 10, 30]):
            opened, walled = (echo(study, phase, density, width, ends) for ends in ("open", "wall"))
            study.row(f"echo of a pulse of {width} cells in {phase}", opened / walled,
                      tolerance=at_most(0.05) if width >= 10 else None)


def poiseuille(study: Study) -> None:
    run = study.run(Job("channel", "channel.ini"))
    settings, (length, width) = run.settings, run.grid.length
    drop = settings["reservoir.x_low.pressure"] - settings["reservoir.x_high.pressure"]
    theory = (settings["initial.density"] * width**3 * drop
              / (12 * settings["fluid.shear_viscosity"] * (length + run.grid.spacing[0])))
    for side, sign in (("x_low", 1), ("x_high", -1)):
        flow = sign * run.table("flows")[f"{side}_mass_flow"][-1] / settings["grid.depth"]
        study.row(f"channel: mass flow through {side} (g/(cm s))", flow, theory=theory,
                  tolerance=relative(0.02))


def evaporation(study: Study, axes: Any) -> None:
    run = study.run(Job("film", "film.ini"))
    phases, flows, settings = run.fluid["coexistence"], run.table("flows"), run.settings
    liquid, vapour = phases["liquid_density"], phases["vapour_density"]
    area, time = settings["grid.depth"]**2, flows["time"]
    evaporated = -flows["x_high_mass"] / area / (1 - vapour / liquid)
    heat = flows["x_low_heat"] / area

    def thickness(density: binodal.Array) -> float:
        return float(np.interp(-(liquid + vapour) / 2, np.maximum.accumulate(-density),
                               run.grid.centres("x")))

    def rate(total: binodal.Array, start: float, end: float) -> float:
        chosen = (time >= start * time[-1]) & (time <= end * time[-1])
        return float(np.polyfit(time[chosen], total[chosen], 1)[0])

    film = np.mean([thickness(snapshot["density"]) for snapshot in run.snapshots[-2:]])
    excess = settings["wall.x_low.temperature"] - phases["temperature"]
    conducted = settings["fluid.conductivity"] * excess / film / phases["latent_heat"]
    flux = rate(evaporated, 0.5, 1)
    study.row("film: flux against the wall's heat (g/(cm² s))", flux,
              theory=rate(heat, 0.5, 1) / phases["latent_heat"], tolerance=relative(0.02))
    study.row("film: flux against conduction (g/(cm² s))", flux, theory=conducted,
              tolerance=relative(0.02))
    study.row("film: flux in the last quarter over that in the third",
              rate(evaporated, 0.75, 1) / rate(evaporated, 0.5, 0.75), theory=1,
              tolerance=relative(0.02))
    axes.plot(time[1:] * NS, np.diff(evaporated) / np.diff(time))
    axes.axhline(conducted, color="k", linewidth=0.7)
    axes.set(xlabel="time (ns)", ylabel="flux (g/(cm² s))", ylim=(0, 2 * conducted))


def check(study: Study) -> None:
    pulses(study)
    poiseuille(study)
    if study.full:
        fluctuations(study)
        film, bubble = study.figure("courses", """The flux from the film, and the radii of the
            bubbles. Black lines are theory.""", size=(8.4, 3.0), in_docs=True).subplots(1, 2)
        evaporation(study, film)
        bubbles(study, bubble)
