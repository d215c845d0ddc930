"""Writes the fitted tables of the named fluids, and prints their errors. In the folder scripts/:

    micromamba create -y -p ../build/fits -c conda-forge coolprop=7.1 scipy
    ../build/fits/bin/python -m fluid_fits ../build/bin/binodal

The program gives it the critical constants and the densities of pc-saft. Build it again afterwards.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.polynomial.polynomial import polyvander
from scipy.optimize import least_squares

from fluid_fits import transport
from fluid_fits.fluids import FLUIDS, Fluid, described
from fluid_fits.references import Array, LennardJones

ROOT = Path(__file__).resolve().parents[2]


def braced(numbers: Iterable[float]) -> str:
    return "{" + ", ".join(f"{number + 0:.4f}" for number in numbers) + "}"


def saturation_row(fluid: Fluid, measured: dict[str, float]) -> str:
    """The three polynomials of lib/fluid/saturation.cpp, of least relative error."""
    t_c, rho_c, p_c = (measured[f"critical_{key}"]
                       for key in ("temperature", "density", "pressure"))
    u = np.cbrt([0.003, 1 - fluid.reference.triple_temperature() / t_c])
    u = np.linspace(u[0], u[1], 100)
    reduced = 1 - u**3
    liquid, vapour, pressure = np.array([fluid.reference.saturation(t) for t in t_c * reduced]).T
    rows, errors = [], []
    for factor, target in [(u * rho_c / liquid, 1 - rho_c / liquid),
                           (u / reduced, np.log(vapour / rho_c)),
                           (u**3 / reduced, np.log(pressure / p_c))]:
        matrix = factor[:, None] * polyvander(u, 5)
        coefficients = np.linalg.lstsq(matrix, target, rcond=None)[0].round(4)
        rows.append(braced(coefficients))
        errors.append(np.abs(matrix @ coefficients - target).max())
    print(f"  saturation: within {max(errors):.2%}")
    return f'{{"{fluid.name}",\n ' + ",\n ".join(rows) + "},\n"


def print_vibrations(fluid: Fluid) -> None:
    """c_v/k_B is the rigid molecule's + Σ n (u/sinh u)², with u = θ/2T. They are not written to the
    source, since the energy in a checkpoint rests on those that it was made with."""
    t = np.linspace(fluid.reference.triple_temperature(), fluid.hottest, 100)
    real = np.array([fluid.reference.dilute_heat_capacity(each) for each in t])

    def errors(pairs: Array) -> Array:
        u = pairs[1::2] / (2 * t[:, None])
        return np.asarray((fluid.rigid_heat_capacity + (u / np.sinh(u))**2 @ pairs[::2]) / real - 1)

    best = least_squares(errors, np.ravel([(1, theta) for theta in fluid.vibrations]),
                         x_scale="jac").x
    pairs = ", ".join(f"{{{n:.3f}, {theta:.0f}}}" for n, theta in best.reshape(-1, 2))
    print(f"  vibrations: {pairs}, within {np.abs(errors(best)).max():.2%}")


def transport_row(fluid: Fluid, eos: str, model: transport.Model, critical: float) -> str:
    surfaces = []
    for symbol, (surface, errors) in zip("ηλ", transport.fit(fluid, model, critical)):
        print(f"  {symbol} at the densities of {eos or 'the real fluid'}:",
              ", ".join(f"{kind} {error:+.1%}" for kind, error in errors.items()))
        surfaces.append("{{" + ",\n   ".join(map(braced, surface)) + "}}")
    return (f'{{"{fluid.name}", "{eos}", '
            f"{{{fluid.coldest:g}, {fluid.hottest:g}, {fluid.densest:g}}},\n "
            + ",\n ".join(surfaces) + "},\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", help="the path of binodal")
    program = parser.parse_args().program
    saturation, coefficients = [], []
    for fluid in FLUIDS:
        print(fluid.name)
        measured = described(program, fluid.name)["measured"]
        saturation.append(saturation_row(fluid, measured))
        if fluid.vibrations:
            print_vibrations(fluid)
        models: dict[str, transport.Model] = {"": transport.RealDensities(fluid)}
        if not isinstance(fluid.reference, LennardJones):
            models["pc-saft"] = transport.PcSaftDensities(fluid, program)
        coefficients += [transport_row(fluid, eos, model, measured["critical_temperature"])
                         for eos, model in models.items()]
    for path, rows in [("lib/fluid/saturation_fits.inc", saturation),
                       ("physics/fluids/measured_transport_fits.inc", coefficients)]:
        (ROOT / path).write_text("// Written by scripts/fluid_fits. Do not edit.\n" + "".join(rows),
                                 encoding="utf-8")


if __name__ == "__main__":
    main()
