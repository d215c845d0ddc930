"""Real fluids

`pc-saft` and `measured` transport, from `binodal fluid`, against `saturated.csv`: the saturated
states at 0.8 and 0.95 T_c of the reference equations and correlations that docs/real-fluids.md
names, in K, MPa, k_B, kg/m³, µPa s and mW/(m K). No fit used these states. Every figure is an error
in per cent. At 0.8 T_c the liquid's density and the vapour pressure must be within 3%. The worst of
η and λ in the two phases, at the reference's densities, must be within 10% at 0.8 T_c and 20% at
0.95 T_c. It is also given at the model's own densities, which is what a run has.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from validation.suite import Study, absolute

GAS_CONSTANT = 8.314462618
TRANSPORT = {f"{phase}_{name}": unit for phase in ("liquid", "vapour")
             for name, unit in (("shear_viscosity", 1e-6), ("conductivity", 1e-3))}


def per_cent(ours: float, reference: float) -> float:
    return round(100 * (ours / reference - 1), 1)


def worst_transport(values: dict[str, float], reference: Any) -> float:
    return max((per_cent(values[key], unit * reference[key]) for key, unit in TRANSPORT.items()),
               key=abs)


def compare(study: Study, reference: Any) -> dict[str, Any]:
    fluid = binodal.fluid(reference["fluid"], temperature=reference["temperature"],
                          density=1e-12, units="si", settings={"fluid.eos": "pc-saft"})
    phases, cold = fluid["coexistence"], reference["share"] < 0.9

    def row(quantity: str, error: float, width: float | None) -> None:
        study.row(f"{reference['fluid']}, {reference['share']:g} T_c: {quantity}", error,
                  theory=0 if width else None, tolerance=absolute(width) if width else None)

    row("liquid density", per_cent(phases["liquid_density"], reference["liquid_density"]),
        3 if cold else None)
    row("vapour pressure", per_cent(phases["pressure"], 1e6 * reference["pressure"]),
        3 if cold else None)
    if cold:
        row("c_v of the dilute gas",
            per_cent(fluid["state"]["heat_capacity"] * fluid["fluid"]["molar_mass"] / GAS_CONSTANT,
                     reference["dilute_heat_capacity"]), 1)
    row("worst of η and λ", worst_transport(fluid["fitted"], reference), 10 if cold else 20)
    row("the same at the model's densities", worst_transport(phases, reference), None)
    return fluid


def check(study: Study) -> None:
    table: Any = np.genfromtxt(study.folder / "saturated.csv", delimiter=",", names=True,
                               dtype=None, encoding="utf-8")
    axes = study.figure("coexistence", """The coexistence curves of `pc-saft`, and the reference
        states as points.""", size=(5.5, 3.6)).subplots()
    for name in study.pick(quick=["co2", "water"], full=list(dict.fromkeys(table["fluid"]))):
        rows = table[table["fluid"] == name]
        fluid = [compare(study, reference) for reference in rows][-1]
        for key in ("temperature", "pressure", "density"):
            study.row(f"{name}: critical {key}", round(100 * fluid["error"][f"critical_{key}"], 1))
        curve, real = fluid["phase_diagram"], fluid["measured"]
        rho_c, t_c = real["critical_density"], real["critical_temperature"]
        line, = axes.plot(np.r_[curve["vapour_density"], curve["liquid_density"][::-1]] / rho_c,
                          np.r_[curve["temperature"], curve["temperature"][::-1]] / t_c, label=name,
                          linewidth=1)
        axes.plot(np.r_[rows["vapour_density"], rows["liquid_density"]] / rho_c,
                  np.tile(rows["share"], 2), "o", color=line.get_color(), fillstyle="none")
    axes.set(xlabel=r"$\rho/\rho_c$", ylabel="$T/T_c$", xlim=(0, 3), ylim=(0.7, 1.07))
    axes.legend(loc="lower center", ncol=2)
