"""The Rayleigh and Brillouin peaks of a run, fitted and judged."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.optimize import least_squares

import binodal
from binodal.formats import Array
from binodal.plot.style import NS
from validation.suite import Study, relative

PEAKS = (("Brillouin frequency", 0.02), ("Brillouin half-width", 0.15),
         ("Rayleigh half-width", 0.15))
QUICK = {"grid.cells": 16, "grid.length": 4e-5, "time.dt": 2e-11, "time.steps": 800000,
         "dynamic_structure_factor.modes": 1, "dynamic_structure_factor.window": 2048}


def triplet(omega: Array, parameters: Array) -> Array:
    """The side peaks are skewed so that the tails fall as ω⁻⁴, since mass is conserved."""
    frequency, sound, heat, sides, centre = parameters
    skew = (sound + heat * centre / (2 * sides)) / frequency
    return np.asarray(centre * heat / (omega**2 + heat**2) + sum(
        sides * (sound + skew * offset) / (offset**2 + sound**2)
        for offset in (frequency - omega, frequency + omega)))


def fitted(omega: Array, spectrum: Array, guess: Array) -> tuple[Array, Array]:
    """The triplet's parameters and their errors. An average of periodograms has a gamma
    distribution, and these residuals are the roots of its deviance."""
    near = abs(omega) < guess[0] + 6 * guess[1]
    area = spectrum.sum() * (omega[1] - omega[0]) / np.pi
    start = np.array([*guess, area / 4, area / 2])

    def residuals(logarithms: Array) -> Array:
        ratio = spectrum[near] / abs(triplet(omega[near], start * np.exp(logarithms)))
        return np.asarray(np.sign(ratio - 1) * np.sqrt(2 * abs(ratio - 1 - np.log(ratio))))

    fit = least_squares(residuals, np.zeros(5))
    # Under a Hann window about two neighbouring frequencies make one independent value.
    variances = 2 * np.mean(fit.fun**2) * np.diag(np.linalg.inv(fit.jac.T @ fit.jac))
    parameters = start * np.exp(fit.x)
    return parameters, parameters * np.sqrt(variances)


def continuum_peaks(run: binodal.Run, k: float) -> Array:
    """From the roots of (z + Dk²)(z² + νk²z + c_T²k²) + (c_s² − c_T²)k²z = 0."""
    state = run.fluid["state"]
    shear, bulk, conductivity = (run.settings.numbers(f"fluid.{name}")[0] for name in
                                 ("shear_viscosity", "bulk_viscosity", "conductivity"))
    heat = conductivity / (state["density"] * state["heat_capacity"]) * k**2
    momentum = (4 * shear / 3 + bulk) / state["density"] * k**2
    stiffness = (state["dp_drho"] + state["density"] * run.fluid["fluid"]["kappa"] * k**2) * k**2
    coupling = (state["sound_speed"]**2 - state["dp_drho"]) * k**2
    roots = np.roots(np.polyadd(np.polymul([1, heat], [1, momentum, stiffness]), [coupling, 0]))
    _, thermal, sound = sorted(roots, key=lambda root: root.imag)
    return np.array([sound.imag, -sound.real, -thermal.real])


def judge(study: Study, name: str, run: binodal.Run, axes: Any) -> None:
    file = run.data("dynamic_structure_factor")
    omega = file["omega"]
    for index, mode in enumerate(file["modes"].astype(int)):
        label = f"mode ({', '.join(map(str, mode))})"
        measured, theory = file["density"][index], file["density_theory"][index]
        continuum = continuum_peaks(run, float(np.linalg.norm(file["k"][index])))
        expected, _ = fitted(omega, theory, continuum)
        ours, errors = fitted(omega, measured, continuum)
        for peak, (quantity, tolerance) in enumerate(PEAKS):
            study.row(f"{name}, {label}: {quantity} (1/ns)", ours[peak] / NS,
                      error=errors[peak] / NS, theory=expected[peak] / NS,
                      tolerance=relative(tolerance))
        if index == 0:
            ratios = expected[:3] / continuum
            study.row(f"{name}, {label}: theory over the continuum's, the worst of the three",
                      ratios[np.argmax(abs(ratios - 1))], theory=1, tolerance=relative(0.05))
        shown = abs(omega) < 1.6 * expected[0]
        axes.plot(omega[shown] / NS, measured[shown], linewidth=1, label=label)
        axes.plot(omega[shown] / NS, theory[shown], "k", linewidth=0.5)
    axes.set(title=name, xlabel="$ω$ (rad/ns)", yscale="log")
    axes.legend(loc="upper right")
