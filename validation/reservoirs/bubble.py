"""A bubble in a liquid that is held at another pressure."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

import binodal
from binodal import Array
from binodal.plot.style import NM, NS
from validation.suite import Job, Study, at_most, relative

CELLS = 52
SPACING = 1.2e-7
RADIUS = 20e-7
MADELUNG = 1.747565  # of rock salt: the images of a source in a cube whose faces hold a potential


class RayleighPlesset:
    """ρ [(1 − R/Λ)(R u̇ + 2Ṙu) − (1 − R⁴/Λ⁴) u²/2] = p_sat − p − (2σ/R − ρ_v u²/2)/ε − 4ηu/R.

    The liquid at the bubble moves at u = εṘ, with ε = 1 − ρ_v/ρ_l, since the rest evaporates.
    """

    def __init__(self, fluid: dict[str, Any]) -> None:
        phases = fluid["coexistence"]
        self.liquid, self.vapour = phases["liquid_density"], phases["vapour_density"]
        self.saturation = phases["pressure"]
        self.tension = fluid["interface"]["surface_tension"]
        self.epsilon = 1 - self.vapour / self.liquid
        self.reach = (2 * CELLS + 1) * SPACING / MADELUNG
        """Λ, the radius of the sphere that holds as much inertia as the cube."""

    def resting_pressure(self, radius: float) -> float:
        return float(self.saturation - 2 * self.tension / radius / self.epsilon)

    def radii(self, start: float, pressure: float, viscosity: float, times: Array) -> Array:
        def rates(_: float, state: Array) -> list[float]:
            radius, u = state
            speed, near = u / self.epsilon, radius / self.reach
            push = (self.resting_pressure(radius) - pressure - 4 * viscosity * u / radius
                    + self.vapour * u**2 / (2 * self.epsilon))
            inertia = (push / self.liquid + (1 - near**4) * u**2 / 2) / (1 - near)
            return [speed, (inertia - 2 * speed * u) / radius]

        def collapsed(_: float, state: Array) -> float:
            return float(state[0] - 0.1 * start)

        setattr(collapsed, "terminal", True)
        found = solve_ivp(rates, (0, times[-1]), [start, 0], t_eval=times, events=collapsed,
                          rtol=1e-8, atol=[1e-14, 1e-4]).y[0]
        return np.pad(found, (0, len(times) - len(found)), constant_values=np.nan)


def initial_density(model: RayleighPlesset, fluid: dict[str, Any], pressure: float) -> str:
    """The pressure in the liquid falls off as 1/r from the start, so that little sound is made."""
    isotherm = fluid["isotherm"]
    branch = isotherm["density"] > fluid["spinodal"]["liquid_density"]
    resting = model.resting_pressure(RADIUS)
    near, far = np.interp([resting, pressure], isotherm["pressure"][branch],
                          isotherm["density"][branch])
    r = "sqrt(x^2 + y^2 + z^2)"
    share = f"max(0, {model.reach:.6g}/max({r}, {RADIUS}) - 1)/{model.reach / RADIUS - 1:.6g}"
    return f"density*({far:.6f} + ({near - far:.6f})*{share})/liquid"


def bubbles(study: Study, axes: Any) -> None:
    fluid = binodal.fluid(temperature=120)
    model = RayleighPlesset(fluid)
    for name, pressure, duration, goal in (("growing", 4e6, 1.3e-9, 1.4),
                                           ("collapsing", 1.4e7, 0.9e-9, 0.6)):
        run = study.run(Job(name, "bubble.ini", {
            "grid.cells": [CELLS] * 3, "grid.length": [CELLS * SPACING] * 3,
            "reservoir.pressure": pressure, "time.end": duration, "initial.shape": "sphere",
            "initial.centre": [0, 0, 0], "initial.radius": RADIUS,
            "initial.inside_density": "vapour",
            "initial.density_formula": initial_density(model, fluid, pressure)}))
        census = run.table("census")
        times, radii = census["time"], 2 * census["bubble_radius_max"]  # the box holds an eighth
        viscosity = (run.settings["fluid.shear_viscosity"] * model.liquid
                     / fluid["critical"]["density"])
        fine = np.linspace(0, 1.3 * duration, 500)
        theory = model.radii(radii[0], pressure, viscosity, fine)

        def time_of_goal(t: Array, r: Array) -> float:
            return float(np.interp(abs(goal - 1), np.maximum.accumulate(abs(r / r[0] - 1)), t,
                                   right=np.nan))

        reached = time_of_goal(times, radii)
        study.row(f"{name} bubble: time to {goal} of its radius (ns)", reached * NS,
                  theory=time_of_goal(fine, theory) * NS, tolerance=relative(0.1))
        errors = abs(radii / np.interp(times, fine, theory) - 1)
        study.row(f"{name} bubble: greatest relative error of its radius until then",
                  errors[~(times > reached)].max(), tolerance=at_most(0.1))
        axes.plot(times * NS, radii * NM, ".", label=name)
        axes.plot(fine[fine <= duration] * NS, theory[fine <= duration] * NM, "k-", linewidth=0.7)
    axes.set(xlabel="time (ns)", ylabel="radius (nm)")
    axes.legend()
