"""Metropolis sampling of a van der Waals fluid's density on a periodic grid, at fixed mass.

The weight is exp(−F/k_BT), with F = ΔV Σ [f(ρ) + ½ κ Σ_d (G_d ρ)²] and G_d the difference across a
face. Nothing here comes from the program but the fluid's constants.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import constants

from binodal import Array

BOLTZMANN = constants.k / constants.erg


@dataclass(frozen=True)
class FreeEnergy:
    """In units of k_BT. A density has the shape (cells, chains), with the cells in C order."""

    fluid: Mapping[str, Any]
    temperature: float
    shape: Sequence[int]
    spacing: float
    cell_volume: float

    @property
    def coupling(self) -> float:
        """A face's gradient energy is half of this times the square of its difference."""
        return float(self.fluid["kappa"] / self.spacing**2 * self.cell_volume
                     / (BOLTZMANN * self.temperature))

    def neighbours(self) -> Any:
        """The indices of each cell's, of shape (2 × dimension, cells)."""
        index = np.arange(np.prod(self.shape)).reshape(self.shape)
        return np.array([np.roll(index, shift, axis).ravel()
                         for axis in range(index.ndim) for shift in (-1, 1)])

    def bulk(self, density: Array) -> Array:
        """n k_BT ln(n/(1 − bn)) − an², less terms linear in n. NaN for an impossible density."""
        n = density / self.fluid["molecular_mass"]
        crowding = self.fluid["b"] * n
        with np.errstate(invalid="ignore"):
            return np.asarray(self.cell_volume * n * (
                np.log(crowding / (1 - crowding))
                - self.fluid["a"] / (BOLTZMANN * self.temperature) * n))

    def gradient(self, density: Array) -> Array:
        """Of each chain. Every face is met from both its sides."""
        return np.asarray(self.coupling / 4
                          * ((density[self.neighbours()] - density)**2).sum((0, 1)))


def sweeps(energy: FreeEnergy, start: Array, chains: int, seed: int) -> Iterator[Array]:
    """The densities of independent chains after each sweep, without end.

    A move takes mass from one cell to another anywhere in the box. Both have the same colour on a
    chessboard, so no two moves of a colour interact, and all are tried at once. That keeps the
    mass of each colour, so a last move takes the same amount from every black cell to a white one.
    """
    if any(cells % 2 for cells in energy.shape) or start.size % 4:
        raise ValueError("the sampler needs even sides, and an even number of cells of each colour")
    random = np.random.default_rng(seed)
    density = np.repeat(start.reshape(-1, 1), chains, axis=1)
    bulk, neighbours = energy.bulk(density), energy.neighbours()
    parity = np.indices(energy.shape).sum(0).ravel() % 2
    reach = 2.5 / np.sqrt(energy.coupling * len(neighbours))  # about half the moves are accepted
    while True:
        for colour in (0, 1):
            pairs = random.permutation(np.flatnonzero(parity == colour)).reshape(2, -1)
            moved = random.uniform(-reach, reach, (pairs.shape[1], chains))
            old = density[pairs]
            new = old + [moved, -moved]
            new_bulk = energy.bulk(new)
            around = density[neighbours[:, pairs]].sum(0)
            rise = new_bulk - bulk[pairs] + energy.coupling * (new - old) * (
                len(neighbours) * (new + old) / 2 - around)
            accepted = rise.sum(0) < random.standard_exponential(moved.shape)
            density[pairs] = np.where(accepted, new, old)
            bulk[pairs] = np.where(accepted, new_bulk, bulk[pairs])

        new = density + np.outer(2 * parity - 1, random.uniform(-reach, reach, chains)
                                 / np.sqrt(start.size))
        new_bulk = energy.bulk(new)
        rise = (new_bulk - bulk).sum(0) + energy.gradient(new) - energy.gradient(density)
        accepted = rise < random.standard_exponential(chains)
        density, bulk = np.where(accepted, new, density), np.where(accepted, new_bulk, bulk)
        yield density
