"""The pressure that is continuous through an interface.

A snapshot has the equation of state's P(ρ, T), whose loop inside an interface is many times the
Laplace jump. The Korteweg stress balances that loop. Along the interface's normal the two leave

    P_n = P − κρ∇²ρ + κ|∇ρ|²/2,

which is P in either phase, uniform across a flat interface at rest, and a step across a curved one.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..formats import Array


def _neighbours(values: Array, axis: int, periodic: bool) -> tuple[Array, Array]:
    """Those below and above along an array's axis. Walls and solids mirror the cell itself."""
    cells = np.arange(values.shape[axis])
    below, above = (values.take(cells + step, axis, mode="wrap" if periodic else "clip")
                    for step in (-1, 1))
    return np.where(np.isnan(below), values, below), np.where(np.isnan(above), values, above)


def _face_mean(values: Array, axis: int, periodic: bool) -> Array:
    """The mean over a cell's two faces, of the mean over each face's two cells."""
    return np.asarray((sum(_neighbours(values, axis, periodic)) + 2 * values) / 4)


def _off_walls(values: Array, periodic: Sequence[bool]) -> Array:
    """With the next cell's value in a cell beside a wall."""
    cells = np.where(np.isnan(values), np.nan, np.arange(values.size).reshape(values.shape))
    for axis, wraps in enumerate(periodic[::-1]):
        on_floor, on_ceiling = (each == cells for each in _neighbours(cells, axis, wraps))
        below, above = _neighbours(values, axis, wraps)
        values = np.where(on_floor, above, np.where(on_ceiling, below, values))
    return values


def normal_pressure(pressure: Array, density: Array, kappa: float, spacing: Sequence[float],
                    periodic: Sequence[bool], staggered: bool, wetted: bool) -> tuple[Array, Array]:
    """P_n, and a mask of the cells that are clear of the interfaces. Lists have x first.

    The differences are those of each scheme's own balance: others leave a ring as high as the jump.
    """
    density = density.astype(float)
    isotropic, steepness, squares = pressure.astype(float), np.zeros(density.shape), []
    for axis, (dx, wraps) in enumerate(zip(spacing[::-1], periodic[::-1])):
        below, above = _neighbours(density, axis, wraps)
        first, second = (above - below) / 2, above - 2 * density + below
        on_faces = (first**2 + second**2 / 4) / dx**2
        isotropic -= kappa * density * second / dx**2
        steepness += on_faces
        # μ = const has the first integral of ρ′² + Δx² (2ρ′ρ‴ − ρ″²)/12 in place of ρ′².
        below, above = _neighbours(second, axis, wraps)
        squares.append((first**2 - (first * (above - below) + second**2) / 12) / dx**2
                       if staggered else on_faces)
    if wetted:  # such a wall's own force is in the balance of the cells beside it
        isotropic, *squares = (_off_walls(each, periodic) for each in (isotropic, *squares))
    if not staggered:  # stresses lie on faces, and so do not feel a chequerboard
        for axis, wraps in enumerate(periodic[::-1]):
            isotropic = _face_mean(isotropic, axis, wraps)
            squares = [square if along == axis else _face_mean(square, axis, wraps)
                       for along, square in enumerate(squares)]
    fluid = steepness[np.isfinite(steepness)]
    return (isotropic + kappa / 2 * sum(squares),
            steepness <= max(0.01 * fluid.max(), np.median(fluid)))
