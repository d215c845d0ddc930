"""Equations of state

From `binodal fluid`. Each equation of state is differentiated numerically in T and ρ at two states
of carbon dioxide, or of `ljts` for `pets`, and `pc-saft` also for water. The results must match its
own derivatives, and obey de = T ds + P dρ/ρ² and Maxwell's relation; differences over one part in
10⁵ leave an error of about 1e-9. Peng and Robinson's vapour pressure at 0.7 T_c must give back each
fluid's acentric factor. Both cubic equations are fitted to T_c and P_c, so their critical densities
are predictions, and are reported beside the measured ones.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from validation.suite import Study, absolute, at_most

FLUIDS = ["argon", "nitrogen", "co2", "sf6", "xenon", "methane", "water"]
CUBICS = ["van-der-waals", "peng-robinson"]
STEP = 1e-5


def inconsistency(eos: str, fluid: str, rho: float, t: float) -> float:
    """The greatest relative mismatch between the two sides of six identities."""
    def state(density: float = rho, temperature: float = t) -> Any:
        return binodal.fluid(fluid, temperature=temperature, density=density,
                             settings={"fluid.eos": eos})["state"]

    def slopes(name: str, value: float) -> dict[str, float]:
        low, high = (state(**{name: value * (1 + change)}) for change in (-STEP, STEP))
        return {key: (high[key] - low[key]) / (2 * STEP * value)
                for key in ("pressure", "energy", "entropy")}

    here, by_rho, by_t = state(), slopes("density", rho), slopes("temperature", t)
    sides = [(by_rho["pressure"], here["dp_drho"]),
             (by_t["pressure"], here["dp_dt"]),
             (by_t["energy"], here["heat_capacity"]),
             (t * by_t["entropy"], by_t["energy"]),
             (by_rho["energy"] - t * by_rho["entropy"], here["pressure"] / rho**2),
             (-rho**2 * by_rho["entropy"], by_t["pressure"])]
    return float(np.max([abs(left / right - 1) for left, right in sides]))


def check(study: Study) -> None:
    states = study.pick(quick=[(0.9, 290.0)], full=[(0.9, 290.0), (0.1, 350.0)])
    models = [*((eos, "co2") for eos in [*CUBICS, "ideal-gas", "pc-saft"]), ("pc-saft", "water"),
              ("pets", "ljts")]
    for eos, name in study.pick(quick=[models[1], models[4]], full=models):
        study.row(f"{eos} {name}: greatest inconsistency",
                  float(np.max([inconsistency(eos, name, *state) for state in states])),
                  tolerance=at_most(1e-7))

    panels = study.figure("coexistence", """Coexistence densities over the measured critical
        density, which the cross marks.""", size=(8.4, 3.2)).subplots(1, 2, sharey=True)
    for axes, eos in zip(panels, CUBICS):
        for name in study.pick(quick=["water"], full=FLUIDS):
            fluid = binodal.fluid(name, settings={"fluid.eos": eos})
            model, real = fluid["critical"], fluid["measured"]
            if eos == "peng-robinson":
                study.row(f"{eos} {name}: acentric factor", model["acentric_factor"],
                          theory=real["acentric_factor"], tolerance=absolute(0.02))
            study.row(f"{eos} {name}: critical density, from the measured one (%)",
                      round(100 * (model["density"] / real["critical_density"] - 1), 1))
            curve = fluid["phase_diagram"]
            axes.plot(np.r_[curve["vapour_density"], curve["liquid_density"][::-1]]
                      / real["critical_density"],
                      np.r_[curve["temperature"], curve["temperature"][::-1]]
                      / real["critical_temperature"], label=name)
        axes.plot(1, 1, "k+", markersize=8)
        axes.set(title=eos, xlabel=r"$\rho/\rho_c$", xlim=(0, 3.5))
    panels[0].set_ylabel("$T/T_c$")
    panels[0].legend()
