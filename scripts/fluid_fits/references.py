"""The reference equations and correlations that the fits follow. Units are CGS."""

from __future__ import annotations

from functools import cache

import numpy as np
from CoolProp.CoolProp import PropsSI
from numpy.polynomial.polynomial import polyval, polyval2d
from numpy.typing import NDArray

Array = NDArray[np.float64]
BOLTZMANN, AVOGADRO = 1.380649e-16, 6.02214076e23


class Substance:
    """As CoolProp has it, under `name`."""

    def __init__(self, name: str) -> None:
        self.name = name

    def triple_temperature(self) -> float:
        return float(PropsSI("Ttriple", self.name))

    def saturation(self, t: float) -> tuple[float, float, float]:
        """The densities of the liquid and the vapour, and their pressure."""
        t = max(t, self.triple_temperature())
        liquid, vapour = (1e-3 * PropsSI("D", "T", t, "Q", q, self.name) for q in (0, 1))
        return liquid, vapour, 10 * PropsSI("P", "T", t, "Q", 0, self.name)

    def density(self, pressure: float, t: float) -> float | None:
        """None in the solid."""
        try:
            return 1e-3 * float(PropsSI("D", "T", t, "P", pressure / 10, self.name))
        except ValueError:
            return None

    def transport(self, rho: float, t: float) -> tuple[float, float]:
        """η and λ."""
        return 10 * self.at("V", rho, t), 1e5 * self.at("L", rho, t)

    def dilute_heat_capacity(self, t: float) -> float:
        """c_v/k_B of a molecule."""
        return self.at("Cp0molar", 1e-12, t) / float(PropsSI("gas_constant", self.name)) - 1

    def at(self, quantity: str, rho: float, t: float) -> float:
        """In SI. A phase is named only to keep CoolProp from mixing two."""
        return float(PropsSI(quantity, "T|gas", t, "D", 1e3 * rho, self.name))


class Xenon(Substance):
    """CoolProp 7 lacks its transport. This is that of Velliadou et al., Int. J. Thermophys. 42, 51
    and 74 (2021), which is in SI."""

    T_C, RHO_C, P_C = 289.733, 1.10286, 5.842e6

    def transport(self, rho: float, t: float) -> tuple[float, float]:
        viscosity = self.viscosity(rho, t)
        return 10 * viscosity, 1e5 * (self.background(rho, t) + self.peak(rho, t, viscosity))

    def viscosity(self, rho: float, t: float) -> float:
        dilute = 23.0183 * np.exp(polyval(np.log(t / 298.15), [
            0, 9.652514e-1, -5.237199e-2, -6.758414e-2, 2.855787e-2, 1.002789e-2, -9.639621e-3,
            1.329770e-3, 1.114305e-3, -5.992234e-4, 1.224218e-4, -9.584978e-6]))
        virial = np.dot([-19.572881, 219.73999, -1015.3226, 2471.0125, -3375.1717, 2491.6597,
                         -787.26086, 14.085455, -0.34664158],
                        (250 / t)**np.array([0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2.5, 5.5]))
        crowding = rho / 131.293 * AVOGADRO * 0.396e-7**3
        d, tau = rho / self.RHO_C, t / self.T_C
        dense = d**(2 / 3) * tau**0.5 * (tau * (1 + 1.396328251 * d**4)
                                         + 5.418871011e-4 * d**12 / tau
                                         + (4.478809952 + 24.91698858 * d) / tau**2)
        return 1e-6 * float(dilute * (1 + virial * crowding) + dense)

    def background(self, rho: float, t: float) -> float:
        dilute = 5.4666e-3 * np.exp(polyval(np.log(t / 298.15), [
            0, 9.65520e-1, -5.12353e-2, -6.70913e-2, 2.88938e-2, 9.25546e-3, -9.72175e-3,
            1.69364e-3, 9.96803e-4, -6.10466e-4, 1.33327e-4, -1.09858e-5]))
        return float(dilute + polyval2d(t / self.T_C, rho / self.RHO_C, [
            [0, 0.694552e-2, 0.876111e-2, -0.119900e-1, 0.684476e-2, -0.102229e-2],
            [0, -0.732747e-4, -0.268366e-2, 0.563598e-2, -0.314076e-2, 0.605394e-3]]))

    def peak(self, rho: float, t: float, viscosity: float) -> float:
        """The critical enhancement of λ, by the simplified theory of Olchowy and Sengers."""
        far, slope = 434.6, "d(Dmass)/d(P)|T"
        excess = self.at(slope, rho, t) - far / t * self.at(slope, rho, far)
        if excess <= 0:
            return 0
        length = 0.182e-9 * (self.P_C * rho * excess / (58 * self.RHO_C**2))**(0.63 / 1.239)
        y, c_p, c_v = length / 0.479e-9, self.at("Cpmass", rho, t), self.at("Cvmass", rho, t)
        crossover = ((1 - c_v / c_p) * np.arctan(y) + c_v / c_p * y
                     + np.expm1(-1 / (1 / y + (y * self.RHO_C / rho)**2 / 3)))
        return float(1e3 * rho * c_p * 1.02e-7 * BOLTZMANN * t * crossover
                     / (3 * np.pi**2 * viscosity * length))


@cache
def cross_sections() -> tuple[Array, Array]:
    """Energies, and at each the viscosity cross-section of the truncated Lennard-Jones potential
    over that of a hard sphere: 3 ∫ sin²χ b db, for the deflection χ."""
    cut = 2.5
    b = (np.arange(1000) + 0.5) * cut / 1000
    nodes, weights = np.polynomial.legendre.leggauss(48)

    def section(energy: float) -> float:
        def radial(u: Array) -> Array:
            """The fraction of the energy that is in the radial motion, at the distance 1/u."""
            return 1 - (b * u)**2 - 4 * (u**12 - u**6 - cut**-12 + cut**-6) / energy

        scan = np.linspace(1 / cut, 1.5, 400)
        first = np.argmax(radial(scan[:, None]) < 0, axis=0)
        low, high = scan[first - 1], scan[first]
        for _ in range(40):
            middle = (low + high) / 2
            reached = radial(middle) > 0
            low, high = np.where(reached, middle, low), np.where(reached, high, middle)
        # u = turning point − span s² removes the singularity there.
        s, span = (nodes[:, None] + 1) / 2, low - 1 / cut
        inside = b * span * (weights @ (s / np.sqrt(np.abs(radial(low - span * s**2)))))
        deflection = np.pi - 2 * (np.arcsin(b / cut) + inside)
        return float(3 * np.sum(np.sin(deflection)**2 * b) * (b[1] - b[0]))

    energies = np.geomspace(0.02, 60, 120)
    return energies, np.array([section(energy) for energy in energies])


class LennardJones(Substance):
    """Truncated and shifted at 2.5 σ, with argon's σ, ε and mass."""

    SIGMA, KELVIN, MASS = 3.3916e-8, 137.9, 39.948 / AVOGADRO
    DENSITY = MASS / SIGMA**3
    VISCOSITY = (MASS * BOLTZMANN * KELVIN)**0.5 / SIGMA**2
    THINNEST = 0.3 * DENSITY  # below it the correlations miss the kinetic theory of the gas

    def triple_temperature(self) -> float:
        return 0.64 * self.KELVIN

    def saturation(self, t: float) -> tuple[float, float, float]:
        """Vrabec et al., Mol. Phys. 104, 1509 (2006)."""
        t /= self.KELVIN
        below = 1.0779 - t
        liquid = 0.319 + 0.5649 * below**(1 / 3) + 0.1314 * below + 0.0413 * below**1.5
        vapour = 0.319 - 0.5649 * below**(1 / 3) + 0.2128 * below + 0.0702 * below**1.5
        pressure = np.exp(3.1664 - 5.9809 / t + 0.01498 / t**3)
        return (liquid * self.DENSITY, vapour * self.DENSITY,
                pressure * BOLTZMANN * self.KELVIN / self.SIGMA**3)

    def transport(self, rho: float, t: float) -> tuple[float, float]:
        """Lautenschlaeger and Hasse, Fluid Phase Equilib. 482, 38 (2019); below THINNEST, the
        dilute gas of Chapman and Enskog."""
        n, t = rho / self.DENSITY, t / self.KELVIN
        if rho < self.THINNEST:
            energies, sections = cross_sections()
            weights = energies**4 * np.exp(-energies / t)  # for even steps in ln E
            viscosity = 5 / 16 * np.sqrt(t / np.pi) / np.average(sections, weights=weights)
            conductivity = 15 / 4 * viscosity
        else:
            viscosity = (0.1786 + 0.06529 * t + n * (0.3194 / t - 1.158 + 1.347 * n)
                         + 0.5736 * n * np.exp(1.38 * n + (2.438 * n**4 - n) / t))
            conductivity = polyval2d(t, n, [[-0.08633, 4.377, -14.25, 25.49, -5.527],
                                            [0.5723, 0.6753, 0.7847, -0.03917, 0],
                                            [-0.127, -0.1697, -0.04694, 0, 0],
                                            [0.02022, 0.01147, 0, 0, 0],
                                            [-0.001088, 0, 0, 0, 0]])
        return viscosity * self.VISCOSITY, conductivity * self.VISCOSITY * BOLTZMANN / self.MASS
