"""Static structure factors with their theory."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .formats import Array, DataFile


@dataclass(frozen=True)
class Shells:
    """Averages over the modes of about equal |k|."""

    k: Array
    modes: Array
    """How many each shell has."""
    measured: Array
    error: Array
    """The standard error, from block averages."""
    theory: Array


@dataclass(frozen=True)
class Spectrum:
    """S(k) of one field, in the shape and order of numpy.fft.fftn, and by shells."""

    measured: Array
    theory: Array
    moving: Array
    """False for the modes that the scheme leaves frozen, k = 0 among them."""
    shells: Shells
    samples: int
    units: str

    @property
    def ratio(self) -> Array:
        """Measured over theory; NaN where a mode is frozen or has no theory."""
        theory = self.theory
        return np.divide(self.measured, theory, out=np.full(theory.shape, np.nan),
                         where=self.moving & (theory > 0))

    @staticmethod
    def read(file: DataFile, field: str) -> Spectrum:
        with file.held():
            shells = Shells(*(file[f"shells/{name}"] for name in
                              ("k", "modes", field, f"{field}_error", f"{field}_theory")))
            return Spectrum(file[field], file[f"{field}_theory"], file["frozen"] == 0, shells,
                            file.attributes["samples"], file.units(field))
