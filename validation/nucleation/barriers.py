"""The work that makes a critical bubble in a slice of stretched liquid, per unit depth."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.integrate import simpson, solve_ivp
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import brentq


class Barriers:
    """Interpolates the isotherm that `binodal fluid` gives."""

    def __init__(self, fluid: dict[str, Any]) -> None:
        isotherm = fluid["isotherm"]
        density, slope = isotherm["density"], isotherm["dp_drho"]
        self.pressure = CubicHermiteSpline(density, isotherm["pressure"], slope)
        self.potential = CubicHermiteSpline(density, isotherm["chemical_potential"],
                                            slope / density)
        self.kappa = fluid["fluid"]["kappa"]
        self.sigma = fluid["interface"]["surface_tension"]
        self.spinodal = fluid["spinodal"]["vapour_density"], fluid["spinodal"]["liquid_density"]

    def vapour_at(self, liquid: float) -> float:
        """The density of the vapour that has this liquid's chemical potential."""
        return float(brentq(lambda density: self.potential(density) - self.potential(liquid),
                            self.potential.x[0], self.spinodal[0]))

    def classical(self, liquid: float) -> tuple[float, float]:
        """The radius σ/ΔP and the work πσ²/ΔP of a disc with a sharp edge."""
        radius = self.sigma / float(self.pressure(self.vapour_at(liquid)) - self.pressure(liquid))
        return radius, np.pi * self.sigma * radius

    def square_gradient(self, liquid: float) -> tuple[float, float]:
        """The work and the missing mass of the saddle point κ∇²ρ = μ(ρ) − μ_l (Cahn and Hilliard),
        by shooting from its centre."""
        potential = self.potential(liquid)
        length = np.sqrt(self.kappa / self.potential(liquid, 1))

        def slopes(r: float, state: Any) -> list[float]:
            force = (self.potential(state[0]) - potential) * length**2 / self.kappa
            return [state[1], force - state[1] / r]

        def turns_or_passes(_: float, state: Any) -> float:
            return float(min(state[1] + 1e-12, liquid - state[0]))

        turns_or_passes.terminal = True  # type: ignore[attr-defined]
        low, high = self.vapour_at(liquid), self.spinodal[1]
        for _ in range(18):
            centre = (low + high) / 2
            shot = solve_ivp(slopes, (1e-4, 30), [centre, 0], events=turns_or_passes, rtol=1e-6,
                             atol=1e-10, dense_output=True)
            low, high = (centre, high) if shot.y[0, -1] > liquid - 1e-10 else (low, centre)
        r = np.linspace(shot.t[0], shot.t[-1], 1001)
        density, slope = shot.sol(r)
        # In two dimensions the bulk term of a saddle point integrates to zero.
        return (np.pi * self.kappa * simpson(slope**2 * r, x=r),
                2 * np.pi * length**2 * simpson((liquid - density) * r, x=r))

    def in_closed_box(self, mean_density: float, area: float) -> float:
        """The square-gradient work where the bubble's missing mass compresses the liquid."""
        liquid = mean_density
        for _ in range(2):
            work, missing = self.square_gradient(liquid)
            liquid = mean_density + missing / area
        return work - float(self.potential(liquid, 1)) * missing**2 / (2 * area)
