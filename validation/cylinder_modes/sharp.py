"""Small waves exp(s t) on a cylinder of one viscous, incompressible fluid inside another.

The interface is sharp, and no mass crosses it. In each fluid the flow is a potential one plus a
vortical one, which varies as a Bessel function of q r, with q² = k² + s ρ/η. Velocity and shear
stress are continuous, and the normal stress jumps by σ times the curvature. For a wave along the
axis that is Tomotika's problem, with inertia in both fluids and a slip wall around them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, newton
from scipy.special import iv, ivp, kv, kvp


@dataclass(frozen=True)
class Phase:
    density: float
    viscosity: float
    conductivity: float = 0
    """Unused here, since no mass crosses the interface. An infinite one holds the temperature."""


@dataclass(frozen=True)
class Cylinder:
    liquid: Phase
    vapour: Phase
    tension: float
    radius: float
    wall: float
    """The radius of the slip wall."""

    @property
    def time(self) -> float:
        """The capillary time, √(ρ R³/σ)."""
        return float(np.sqrt(self.liquid.density * self.radius**3 / self.tension))

    @property
    def ohnesorge(self) -> float:
        return self.liquid.viscosity * self.time / (self.liquid.density * self.radius**2)


Table = NDArray[np.complex128]
Flows = Callable[[Phase, complex, float], Table]
"""Given s and r, has the rows u_r, u_t, σ_rt and σ_rr, where t is the direction of the wave. Its
columns are the potential and the vortical flow that are regular on the axis, then the other two."""


def around(m: int) -> Flows:
    """The stream function is f(r) sin mθ."""
    def flows(phase: Phase, s: complex, r: float) -> Table:
        eta, q = phase.viscosity, np.sqrt(s * phase.density / phase.viscosity + 0j)
        f = np.array([r**m, iv(m, q * r), r**-m, kv(m, q * r)])
        df = np.array([m * r**(m - 1), q * ivp(m, q * r), -m * r**(-m - 1), q * kvp(m, q * r)])
        vortical = np.array([0, 1, 0, 1])
        ddf = (vortical * q**2 + (m / r)**2) * f - df / r
        pressure = -(1 - vortical) * phase.density * s * r * df / m
        return np.array([m * f / r, -df, eta * (df / r - ddf - (m / r)**2 * f),
                         2 * eta * m * (df - f / r) / r - pressure])
    return flows


def along(k: float) -> Flows:
    """The radial velocity is f(r) cos kz."""
    def flows(phase: Phase, s: complex, r: float) -> Table:
        eta, vortical = phase.viscosity, np.array([0, 1, 0, 1])
        q = np.sqrt(k**2 + vortical * s * phase.density / eta + 0j)
        f = np.concatenate([iv(1, q[:2] * r), kv(1, q[2:] * r)])
        df = q * np.concatenate([ivp(1, q[:2] * r), kvp(1, q[2:] * r)])
        axial = -(df + f / r) / k
        pressure = (1 - vortical) * phase.density * s * axial / k
        return np.array([f, axial, -eta * (q**2 + k**2) * f / k, 2 * eta * df - pressure])
    return flows


def _load(cylinder: Cylinder, flows: Flows, s: complex) -> complex:
    """The jump of the normal stress, outside less inside, for a displacement of 1."""
    inner = flows(cylinder.liquid, s, cylinder.radius)[:, :2]
    outer = flows(cylinder.vapour, s, cylinder.radius)
    wall = flows(cylinder.vapour, s, cylinder.wall)
    jumps = np.hstack([-inner, outer])
    conditions = np.vstack([np.pad(inner[0], (0, 4)), jumps[:3],
                            np.pad(wall[[0, 2]], ((0, 0), (2, 0)))])
    sizes = abs(conditions).max(axis=0)
    amplitudes = np.linalg.solve(conditions / sizes, [s, 0, 0, 0, 0, 0]) / sizes
    return complex(jumps[3] @ amplitudes)


def oscillation(cylinder: Cylinder, m: int = 2) -> complex:
    """The s of a wave around the cylinder, sought from Rayleigh's inviscid frequency."""
    stiffness = cylinder.tension * (m**2 - 1) / cylinder.radius**2
    inviscid = 1j * np.sqrt(m * (m**2 - 1))
    root = newton(lambda x: _load(cylinder, around(m), x / cylinder.time) / stiffness - 1,
                  inviscid, x1=0.9 * inviscid - 0.1)
    return complex(root) / cylinder.time


def growth(cylinder: Cylinder, k: float) -> float:
    """The s of a wave along the cylinder, with k R < 1."""
    stiffness = cylinder.tension * (k**2 - 1 / cylinder.radius**2)
    root = brentq(lambda x: _load(cylinder, along(k), x / cylinder.time).real / stiffness - 1,
                  1e-4, 0.35)
    return float(root) / cylinder.time


def webers_growth(cylinder: Cylinder, k: float) -> float:
    """For long waves and no vapour: s² + 3 ν k² s = σ k² (1 − k²R²)/(2 ρ R)."""
    x = k * cylinder.radius
    damping = 1.5 * cylinder.ohnesorge * x**2
    return float(np.sqrt(damping**2 + x**2 * (1 - x**2) / 2) - damping) / cylinder.time
