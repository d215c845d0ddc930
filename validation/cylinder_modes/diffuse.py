"""Small waves exp(s t) on a cylinder with a diffuse interface, inside a round slip wall.

These are the model's own equations for van der Waals argon, linearised about rest:

    s ρ' = −∇·(ρ v)      s S' = −∇·(S v) + ∇·(λ ∇T')/T      s ρ v = −ρ ∇μ' − S ∇T' + ∇·σ

with S the entropy per volume. So they have what sharp theory lacks: the interface's thickness,
phase change, heat and sound. They are solved along the radius alone, on cells of w/20.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import diags
from scipy.sparse.linalg import LinearOperator, eigs, splu, spsolve

from binodal.formats import Array
from validation.schemes import densities

from .sharp import Cylinder

BOLTZMANN = 1.380649e-16
CELLS_IN_WIDTH = 20


@dataclass(frozen=True)
class VanDerWaals:
    fluid: Mapping[str, Any]

    def of(self, rho: Array) -> dict[str, Array]:
        """μ, its derivatives by ρ and T, S and its derivative by T. Terms of the free energy that
        are linear in ρ move nothing, and are left out."""
        constants, temperature = self.fluid["fluid"], self.fluid["coexistence"]["temperature"]
        mass = constants["molecular_mass"]
        gas, a, free = BOLTZMANN / mass, constants["a"] / mass**2, 1 - rho * constants["b"] / mass
        mu_t = gas * (np.log(rho / free) + 1 / free)
        return {"mu": temperature * mu_t - 2 * a * rho, "mu_t": mu_t,
                "mu_rho": gas * temperature / (rho * free**2) - 2 * a,
                "s": -rho * gas * np.log(rho / free), "s_t": 1.5 * gas * rho / temperature}


class Radius:
    """Cells from the axis to the wall, and the faces between them. A vector is its radial part on
    the faces, and then its part along the wave in the cells."""

    def __init__(self, wall: float, width: float) -> None:
        count = round(CELLS_IN_WIDTH * wall / width)
        self.step = step = wall / count
        self.cells, self.faces = (np.arange(count) + 0.5) * step, np.arange(1, count) * step
        self.mean = diags([0.5, 0.5], [0, 1], (count - 1, count))
        self.gradient = diags([-1 / step, 1 / step], [0, 1], (count - 1, count))
        self.divergence = -diags(1 / self.cells) @ self.gradient.T @ diags(self.faces)


def _at_rest(cylinder: Cylinder, fluid: Mapping[str, Any], r: Radius) -> Array:
    """The density that makes μ uniform and holds the cylinder's mass, by Newton's method."""
    liquid, vapour = cylinder.liquid.density, cylinder.vapour.density
    edge = np.tanh((cylinder.radius - r.cells) / fluid["interface"]["width"])
    rho = np.asarray(vapour + (liquid - vapour) * (1 + edge) / 2)
    mass = (vapour * cylinder.wall**2 + (liquid - vapour) * cylinder.radius**2) / (2 * r.step)
    capillary = -fluid["fluid"]["kappa"] * r.divergence @ r.gradient
    for _ in range(30):
        state = VanDerWaals(fluid).of(rho)
        error, shift = spsolve((diags(state["mu_rho"]) + capillary).tocsc(), np.transpose(
            [state["mu"] + capillary @ rho, np.ones_like(rho)])).T
        change = shift * (mass - r.cells @ (rho - error)) / (r.cells @ shift) - error
        rho = rho + change
        if abs(change).max() < 1e-7 * densities(fluid)[1]:
            return rho
    raise ArithmeticError("found no cylinder at rest")


def _viscous_force(r: Radius, eta: Array, m: int, k: float) -> Any:
    """The matrix that takes v to ∇·σ, from the dissipation η (2 Σ e_dd² − ⅔ (∇·v)² + shear²)."""
    one = sparse.eye(eta.size)
    normal = [sparse.hstack([-r.gradient.T, 0 * one]),
              diags(1 / r.cells) @ sparse.hstack([r.mean.T, m * one]),
              sparse.hstack([0 * r.mean.T, k * one])]
    turning = diags((m > 0) / r.faces) @ r.mean
    shear = sparse.hstack([-diags(m / r.faces + k), r.gradient - turning])
    in_cells, on_faces = diags(eta * r.cells), diags((r.mean @ eta) * r.faces)
    trace = normal[0] + normal[1] + normal[2]
    dissipation = (sum(2 * e.T @ in_cells @ e for e in normal) - 2 / 3 * trace.T @ in_cells @ trace
                   + shear.T @ on_faces @ shear)
    return -diags(1 / np.concatenate([r.faces, r.cells])) @ dissipation


def rate(cylinder: Cylinder, fluid: Mapping[str, Any], near: complex, *, m: int = 0,
         k: float = 0) -> complex:
    """The s next to `near` of a wave cos mθ or cos kz. Transport is linear in the density."""
    r = Radius(cylinder.wall, fluid["interface"]["width"])
    rho = _at_rest(cylinder, fluid, r)
    state, number = VanDerWaals(fluid).of(rho), m / r.cells + k

    divergence = sparse.hstack([r.divergence, diags(number)])
    gradient = sparse.vstack([r.gradient, -diags(number)])

    def times(values: Array) -> Any:
        return diags(np.concatenate([r.mean @ values, values]))

    liquid, vapour = cylinder.liquid, cylinder.vapour
    filled = (rho - vapour.density) / (liquid.density - vapour.density)
    eta = filled * liquid.viscosity + (1 - filled) * vapour.viscosity
    viscous = _viscous_force(r, eta, m, k)
    mu = diags(state["mu_rho"]) - fluid["fluid"]["kappa"] * divergence @ gradient
    isothermal = np.isinf(liquid.conductivity)
    heat = None if isothermal else (
        divergence @ times(filled * liquid.conductivity + (1 - filled) * vapour.conductivity)
        @ gradient / fluid["coexistence"]["temperature"])

    # The unknowns are ρ', v and T'.
    rates = sparse.bmat([
        [None, -divergence @ times(rho), None],
        [-times(rho) @ gradient @ mu, viscous,
         -times(rho) @ gradient @ diags(state["mu_t"]) - times(state["s"]) @ gradient],
        [None, -divergence @ times(state["s"]), heat]], format="csc")
    inertia = sparse.bmat([[sparse.eye(rho.size), None, None], [None, times(rho), None],
                           [-diags(state["mu_t"]), None, diags(state["s_t"])]], format="csc")
    if isothermal:
        rates, inertia = (matrix[:-rho.size, :-rho.size] for matrix in (rates, inertia))
    scale = diags(1 / abs(rates).max(axis=1).toarray().ravel())
    factors = splu((scale @ (rates - complex(near) * inertia)).tocsc())
    inverse = LinearOperator(rates.shape, lambda x: factors.solve(scale @ (inertia @ x)),
                             dtype=complex)
    nearest = eigs(inverse, 1, v0=np.ones(rates.shape[0]), tol=1e-8, return_eigenvectors=False)
    return complex(near + 1 / nearest[0])
