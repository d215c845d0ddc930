"""A wave on a cylinder of argon: how a run is set up, and how its rate is measured."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

import binodal
from binodal.formats import Array
from validation.schemes import argon, densities, width

from .sharp import Cylinder, Phase

AMPLITUDE = 0.01  # of the radius
WAVE_NUMBER = 0.6  # k R of a thread, near the fastest
AXIAL_CELLS = 8  # in half a wave
SNAPSHOTS = 40


@dataclass(frozen=True)
class Wave:
    """In 2D it is cos 2θ, and in 3D cos kz."""

    dimension: int
    radius: float
    """In widths."""
    ohnesorge: float
    """Of the liquid. It sets the viscosity."""
    duration: float
    """In capillary times."""
    side: float = 2.5
    """Of the box, in radii."""
    spacing: float = 0.5
    """Across the cylinder, in widths."""
    temperature: float = 120
    conductivity: float = 5463
    """Argon's. An infinite one makes the run isothermal."""
    proportional: bool = True
    """Whether transport is proportional to density, or constant."""

    @property
    def grid(self) -> binodal.Grid:
        cells, w = round(self.side * self.radius / self.spacing), width(self.temperature)
        lengths = [cells * self.spacing * w] * 2 + [np.pi / WAVE_NUMBER * self.radius * w]
        return binodal.Grid((cells, cells, AXIAL_CELLS)[:self.dimension],
                            tuple(lengths[:self.dimension]))

    @property
    def cylinder(self) -> Cylinder:
        """At the start, with the densities that Kelvin's equation gives."""
        fluid, radius = argon(self.temperature), self.radius * width(self.temperature)
        phases, isotherm = np.array(densities(fluid)), fluid["isotherm"]
        potential = fluid["interface"]["surface_tension"] / (radius * np.ptp(phases))
        slopes = np.interp(phases, isotherm["density"], isotherm["dp_drho"])
        liquid, vapour = phases * (1 + potential / slopes)
        return self._cylinder(fluid, liquid, vapour, radius)

    def found_in(self, run: binodal.Run) -> tuple[Cylinder, dict[str, Any]]:
        """The cylinder halfway through a run, with its equimolar radius, and its fluid."""
        density = run.snapshots[len(run.snapshots) // 2]["density"]
        liquid, vapour = density[..., 0, 0].mean(), density[..., -1, -1].mean()
        radius = self._wall * np.sqrt((density.mean() - vapour) / (liquid - vapour))
        fluid = binodal.fluid(temperature=run.history["temperature_mean"].mean())
        return self._cylinder(fluid, liquid, vapour, radius), fluid

    def settings(self, file: Path) -> dict[str, object]:
        """Also writes the initial state into `file`."""
        end = self.duration * self.cylinder.time
        settings: dict[str, object] = {
            "grid.cells": self.grid.cells, "grid.length": self.grid.length,
            "boundary.z": "wall" if self.dimension == 3 else "periodic",
            "fluid.transport": "proportional" if self.proportional else "constant",
            "fluid.shear_viscosity": self._viscosity, "time.end": end,
            "output.interval": end / SNAPSHOTS,
            "initial.file": binodal.write_initial_state(file, self._density(), self.temperature)}
        if np.isinf(self.conductivity):
            return {**settings, "fluid.isothermal": True, "initial.temperature": self.temperature}
        return {**settings, "fluid.conductivity": self.conductivity}

    @property
    def _wall(self) -> float:
        """The radius of a circle with the area of the whole box."""
        return float(self.grid.length[0] * np.sqrt(4 / np.pi))

    @property
    def _viscosity(self) -> float:
        fluid, radius = argon(self.temperature), self.radius * width(self.temperature)
        liquid, tension = densities(fluid)[0], fluid["interface"]["surface_tension"]
        return float(self.ohnesorge * np.sqrt(liquid * tension * radius) / self._factor(liquid))

    def _factor(self, density: float) -> float:
        """Of the transport coefficients."""
        critical: float = argon(self.temperature)["critical"]["density"]
        return density / critical if self.proportional else 1

    def _cylinder(self, fluid: Mapping[str, Any], liquid: float, vapour: float,
                  radius: float) -> Cylinder:
        inside, outside = (Phase(rho, self._factor(rho) * self._viscosity,
                                 self._factor(rho) * self.conductivity) for rho in (liquid, vapour))
        return Cylinder(inside, outside, fluid["interface"]["surface_tension"], radius, self._wall)

    def _density(self) -> Array:
        """With the profile of a flat interface."""
        cylinder, profile = self.cylinder, argon(self.temperature)["profile"]
        liquid, vapour = cylinder.liquid.density, cylinder.vapour.density
        surface = cylinder.radius * (1 + AMPLITUDE * shape(self.grid))
        share = (profile["density"] - profile["density"][0]) / np.ptp(profile["density"])
        filled = np.interp(surface - np.hypot(*self.grid.mesh()[:2]), profile["position"], share)
        return np.asarray(vapour + (liquid - vapour) * filled)


def shape(grid: binodal.Grid) -> Array:
    x, y, *z = grid.mesh()
    return np.asarray(np.cos(np.pi * z[0] / grid.length[2] if z else 2 * np.arctan2(y, x)))


def amplitudes(run: binodal.Run) -> Array:
    """At each snapshot, over the first. The smooth step is blind to sound in either phase."""
    liquid, vapour = densities(argon(round(run.history["temperature_mean"][0], 6)))
    weights = shape(run.grid)
    filled = ((snapshot["density"] - vapour) / (liquid - vapour) for snapshot in run.snapshots)
    sums = np.array([(x**2 * (3 - 2 * x) * weights).sum() for x in filled])
    return np.asarray(sums / sums[0])


def _fit(run: binodal.Run, terms: Callable[..., list[Array]], guess: Sequence[float]) -> Array:
    """The rates with which some sum of `terms` best fits the last three quarters of a run. Time and
    rates are in units of its length."""
    times = np.array(run.snapshots.times) / run.snapshots[-1].time
    values, times = amplitudes(run)[times > 0.25], times[times > 0.25]

    def misfit(rates: Array) -> Array:
        basis = np.transpose(terms(times, *rates))
        return np.asarray(basis @ np.linalg.lstsq(basis, values, rcond=None)[0] - values)

    return np.asarray(least_squares(misfit, guess, gtol=1e-14).x / run.snapshots[-1].time)


def measured_oscillation(run: binodal.Run) -> complex:
    """Its s. The constant takes up the slow tail of the vorticity that the start sheds."""
    def terms(t: Array, damping: float, frequency: float) -> list[Array]:
        wave = np.exp((1j * frequency - damping) * t)
        return [wave.real, wave.imag, np.ones_like(t)]

    damping, frequency = _fit(run, terms, [1, 4 * np.pi])
    return complex(-damping, frequency)


def measured_growth(run: binodal.Run) -> float:
    """A start from rest also excites a wave that decays."""
    return float(_fit(run, lambda t, *rates: [np.exp(rate * t) for rate in rates], [1, -4]).max())
