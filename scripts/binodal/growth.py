"""Power laws of growth."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .formats import Array


@dataclass(frozen=True)
class PowerLaw:
    """amplitude · t^exponent, as fitted from `start` to `end`. Call it with times."""

    amplitude: float
    exponent: float
    start: float
    end: float

    def __call__(self, time: ArrayLike) -> Array:
        return np.asarray(self.amplitude * np.power(time, self.exponent))


def fit_power_law(time: ArrayLike, size: ArrayLike, start: float = 0.0,
                  end: float = math.inf) -> PowerLaw:
    """The least-squares line of log size against log time, through the samples from `start` to
    `end` whose time and size are positive."""
    t, y = np.asarray(time, dtype=float), np.asarray(size, dtype=float)
    rounding = 1e-9  # a time is a sum of steps
    used = (t >= start * (1 - rounding)) & (t <= end * (1 + rounding)) & (t > 0) & (y > 0)
    if used.sum() < 2:
        raise ValueError(f"a fit needs two samples, and from {start:g} to {end:g} s "
                         f"there are {used.sum()}")
    exponent, intercept = np.polyfit(np.log(t[used]), np.log(y[used]), 1)
    return PowerLaw(math.exp(intercept), float(exponent), t[used].min(), t[used].max())
