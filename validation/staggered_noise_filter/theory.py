"""What the flat-top filter leaves of a white spectrum, from its definition in the manual."""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq

from binodal import Array


def power_transfer(phase: Array, width: float) -> Array:
    """The square of the transfer along one axis, at k Δx = `phase`, for a `width` in cells."""
    radius = np.ceil(2 * width)
    offsets = np.arange(-radius, radius + 1)

    def gaussian(sigma: float) -> Array:
        weights = np.exp(-0.5 * (offsets / sigma)**2)
        return np.asarray(weights / weights.sum())

    def kernel(sigma: float) -> Array:
        return 2 * gaussian(sigma) - gaussian(np.sqrt(2) * sigma)

    sigma = brentq(lambda sigma: (kernel(sigma)**2).sum() - 1 / width, 0.1, width)
    return np.asarray((np.cos(phase[..., None] * offsets) @ kernel(sigma))**2)


def variance_between_mirrors(height: Array, cells: tuple[int, ...], width: float,
                             odd: bool) -> Array:
    """Over that without a filter, at a `height` in cells, in a box with mirrors across y.

    The modes are cosines in y, or sines for an `odd` field. The uniform one is conserved.
    """
    along, across = (np.arange(count) * 2 * np.pi / count for count in (cells[0], 2 * cells[1]))
    shape = 1 + (-1 if odd else 1) * np.cos(2 * np.outer(height, across))
    variance = power_transfer(along, width).mean() * (shape * power_transfer(across, width)).mean(1)
    return np.asarray(variance - (0 if odd else 1 / np.prod(cells)))
