"""Fits f = ln(η/T), or ln(λ/T), as Σ c[j][i] xⁱ yʲ: see physics/fluids/measured_transport.cpp."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyvander
from scipy.interpolate import CubicSpline
from scipy.optimize import nnls

from fluid_fits.fluids import Fluid, described
from fluid_fits.references import Array, LennardJones

DEGREE_X, DEGREE_Y = 6, 3
PRESSURES = 1e7 * np.array([1, 2, 5, 10, 15, 20, 30, 45, 60, 80, 100])
# The data leave out the critical region, whose peak of λ no such polynomial can follow.
NEAR_CRITICAL = (0.955, 1.15)
# For each kind of state: its weight, and the relative error that it may not pass.
KINDS = {"liquid": (2, 0.02), "vapour": (1, np.inf), "dilute": (3, np.inf),
         "compressed": (1, np.inf), "hot": (0.5, np.inf)}
SMOOTHING = 0.004  # the weight of the curvature, which alone shapes the two-phase region


class State(NamedTuple):
    kind: str
    temperature: float
    density: float  # the real fluid's
    model_density: float  # that at which the fit is to have the real fluid's coefficients


class RealDensities:
    """A model that has the reference equation's densities."""

    def __init__(self, fluid: Fluid) -> None:
        self.reference = fluid.reference

    def coexisting(self, t: float) -> tuple[float, float]:
        return self.reference.saturation(t)[:2]

    def density(self, pressure: float, t: float) -> float | None:
        return self.reference.density(pressure, t)


class PcSaftDensities:
    def __init__(self, fluid: Fluid, program: str) -> None:
        self.command = (program, fluid.name, "--fluid.eos=pc-saft")
        curve = described(*self.command, f"--temperature={fluid.coldest:g}")["phase_diagram"]
        self.saturation = CubicSpline(curve["temperature"], np.log(
            [curve["liquid_density"], curve["vapour_density"]]).T)

    def coexisting(self, t: float) -> tuple[float, float]:
        liquid, vapour = np.exp(self.saturation(t))
        return liquid, vapour

    def density(self, pressure: float, t: float) -> float | None:
        """The densest that has this pressure."""
        isotherm = described(*self.command, f"--temperature={t:g}")["isotherm"]
        spline = CubicSpline([0, *isotherm["density"]], [0, *isotherm["pressure"]])
        return float(max(spline.solve(pressure, extrapolate=False)))


Model = RealDensities | PcSaftDensities


def evenly_in_reciprocal(low: float, high: float, count: int) -> Array:
    return 1 / np.linspace(1 / low, 1 / high, count)


def states(fluid: Fluid, model: Model, critical: float) -> Iterator[State]:
    """The model's and the real fluid's are paired by their temperature, phase and pressure."""
    real, simulated = fluid.reference, isinstance(fluid.reference, LennardJones)
    triple, warm, hot = real.triple_temperature(), *(critical * np.array(NEAR_CRITICAL))
    for t in evenly_in_reciprocal(fluid.coldest, fluid.hottest, 30):
        yield State("dilute", t, 1e-12, 0)
    for t in np.linspace(triple, warm, 40):
        (liquid, vapour, _), ours = real.saturation(t), model.coexisting(t)
        yield State("liquid", t, liquid, ours[0])
        if not simulated:
            yield State("vapour", t, vapour, ours[1])
    for t in np.r_[np.linspace(1.02 * triple, warm, 8), np.geomspace(hot, fluid.hottest, 5)]:
        kind = "compressed" if t < critical else "hot"
        if simulated:
            least = real.saturation(t)[0] if t < critical else LennardJones.THINNEST
            yield from (State(kind, t, rho, rho) for rho in np.linspace(least, fluid.densest, 8))
            continue
        for pressure in PRESSURES[PRESSURES > (real.saturation(t)[2] if t < critical else 0)]:
            density, paired = real.density(pressure, t), model.density(pressure, t)
            if density and paired and density <= fluid.densest:
                yield State(kind, t, density, paired)


def terms(fluid: Fluid, rho: Array, t: Array, by_x: int = 0, by_y: int = 0) -> Array:
    """For each state, a row of the xⁱ yʲ, or of their derivatives of these orders."""
    def powers(value: Array, degree: int, order: int) -> Array:
        return np.asarray(polyvander(value, degree - order) @ polyder(np.eye(degree + 1), order))

    x = 2 * rho / fluid.densest - 1
    y = 2 * (1 / t - 1 / fluid.hottest) / (1 / fluid.coldest - 1 / fluid.hottest) - 1
    products = powers(y, DEGREE_Y, by_y)[:, :, None] * powers(x, DEGREE_X, by_x)[:, None, :]
    return products.reshape(len(x), -1)


def constrained_least_squares(a: Array, b: Array, g: Array, h: Array) -> Array:
    """The c of least |a c − b| with g c ≥ h, from its dual (Lawson and Hanson, chapter 23)."""
    q, r = np.linalg.qr(a)
    free = np.linalg.solve(r, q.T @ b)
    dual = np.vstack([np.linalg.solve(r.T, g.T), h - g @ free])
    last = np.eye(len(dual))[-1]
    residual = dual @ nnls(dual, last, maxiter=100 * len(h))[0] - last
    if abs(residual[-1]) < 1e-9:
        raise ValueError("no polynomial is both monotonic and that close to the data")
    return np.asarray(free + np.linalg.solve(r, -residual[:-1] / residual[-1]))


def fit(fluid: Fluid, model: Model, critical: float) -> list[tuple[Array, dict[str, float]]]:
    """For η and for λ: the coefficients, and the worst relative error in each kind of state."""
    data = list(states(fluid, model, critical))
    kinds, t, real_rho, rho = (np.array(column) for column in zip(*data))
    weight, bound = np.array([KINDS[kind] for kind in kinds]).T
    weight, bounded = weight / np.sqrt(len(data)), np.isfinite(bound)
    at_data = terms(fluid, rho, t)

    # The program uses the fit a little beyond the data.
    everywhere = [axis.ravel() for axis in np.meshgrid(
        np.linspace(0, 1.08 * fluid.densest, 55),
        evenly_in_reciprocal(0.9 * fluid.coldest, 1.2 * fluid.hottest, 40))]
    curvature = np.vstack([terms(fluid, everywhere[0], everywhere[1], *orders)
                           for orders in ((2, 0), (0, 2))]) / np.sqrt(len(everywhere[0]))
    below_critical = everywhere[1] < critical
    slope = terms(fluid, everywhere[0], everywhere[1], by_x=1)[below_critical]

    fits = []
    for values in np.array([fluid.reference.transport(*state) for state in zip(real_rho, t)]).T:
        f = np.log(values / t)
        c = constrained_least_squares(
            np.vstack([weight[:, None] * at_data, SMOOTHING * curvature]),
            np.r_[weight * f, np.zeros(len(curvature))],
            np.vstack([slope, at_data[bounded], -at_data[bounded]]),
            np.r_[np.full(len(slope), 0.01), (f - bound)[bounded], (-f - bound)[bounded]]).round(4)
        errors = np.expm1(at_data @ c - f)
        fits.append((c.reshape(DEGREE_Y + 1, -1),
                     {kind: max(errors[kinds == kind], key=abs) for kind in dict.fromkeys(kinds)}))
    return fits
