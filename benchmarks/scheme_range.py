#!/usr/bin/env python3
"""Measures the tables of benchmarks/README.md: the scheme's errors by density ratio, spacing and
cell shape. All are for van der Waals argon without noise. It takes about a minute on one core.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "scripts"))

import binodal  # noqa: E402
from binodal.program import find_program  # noqa: E402

TEMPERATURES = (145.85, 135, 120, 105, 90, 75)


class Unphysical(Exception):
    """The run has ended with status 3, or needs far more steps than it should."""


class Argon:
    def __init__(self, temperature: float) -> None:
        fluid = binodal.fluid("argon", temperature=temperature)
        self.temperature = temperature
        self.vapour: float = fluid["coexistence"]["vapour_density"]
        self.ratio: float = fluid["coexistence"]["liquid_density"] / self.vapour
        self.width: float = fluid["interface"]["width"]


argon = cache(Argon)


@contextmanager
def finished(fluid: Argon, cells: Sequence[int], spacing: Sequence[float], end: float,
             settings: Mapping[str, object]) -> Iterator[binodal.Run]:
    """`spacing` is in widths."""
    with tempfile.TemporaryDirectory() as directory:
        given = {"grid.cells": " ".join(map(str, cells)),
                 "grid.length": " ".join(str(n * h * fluid.width) for n, h in zip(cells, spacing)),
                 "initial.temperature": fluid.temperature, "noise.amplitude": 0,
                 "fluid.isothermal": "true", "fluid.transport": "proportional", "time.end": end,
                 "time.steps": 1_000_000, "time.safety": 0.9, "output.directory": "run", **settings}
        Path(directory, "case.ini").write_text("[noise]\nseed = 1\n")
        done = subprocess.run(
            [find_program(), "run", "case.ini", *(f"--{k}={v}" for k, v in given.items())],
            cwd=directory, capture_output=True, text=True)
        if done.returncode not in (0, 3):
            raise RuntimeError(done.stderr)
        run = binodal.Run(Path(directory, "run"))
        if done.returncode == 3 or run.history["time"][-1] < 0.999 * end:
            raise Unphysical
        yield run


def flat_errors(temperature: float, spacing: float, shift: float) -> tuple[float, float]:
    """The relative errors of the vapour's density and of the tension, for a slab whose edges start
    `shift` cells off the faces."""
    fluid, cells = argon(temperature), 4 * round(8 / spacing)
    slab = {"initial.shape": "slab", "interface.every": 200,
            "initial.thickness": (cells / 2 + 2 * shift) * spacing * fluid.width}
    with finished(fluid, [cells], [spacing], 0.1 * fluid.width, slab) as run:
        vapour = np.roll(run.snapshots[-1]["density"], 2)[:4].mean()
        last = {name: column[-1] for name, column in run.table("interface").items()}
    return vapour / fluid.vapour - 1, last["surface_tension"] / last["surface_tension_theory"] - 1


def drop_at_rest(temperature: float, spacing: float, aspect: float = 1) -> tuple[float, float]:
    """The greatest speed, and the drop's extent along x over that along y, less one. The cells are
    `spacing` along x, and `aspect` times shorter along y."""
    fluid, cells = argon(temperature), round(11 / spacing)
    quadrant = {"boundary.x": "wall", "boundary.y": "wall", "wall.velocity": "slip",
                "initial.shape": "sphere", "initial.centre": "0 0",
                "initial.radius": 7 * fluid.width}
    with finished(fluid, [cells, round(cells * aspect)], [spacing, spacing / aspect],
                  0.03 * fluid.width, quadrant) as run:
        density, history = run.snapshots[-1]["density"], run.history
    excess = density - density[-2:, -2:].mean()
    late = history["speed_max"][history["time"] > 0.75 * history["time"][-1]]
    return late.max(), aspect * excess[0].sum() / excess[:, 0].sum() - 1


def moving_slab(temperature: float, spacing: float, speed: float, widths: float,
                isothermal: bool) -> tuple[float, float]:
    """The share of `widths` that the slab travels while the flow does, and the spread of the
    temperature."""
    fluid, cells = argon(temperature), 4 * round(8 / spacing)
    slab = {"initial.shape": "slab", "initial.thickness": cells / 2 * spacing * fluid.width,
            "initial.velocity": speed, "fluid.isothermal": str(isothermal).lower(),
            "interface.every": 50}
    with finished(fluid, [cells], [spacing], widths * fluid.width / speed, slab) as run:
        faces, history = run.table("interface"), run.history
    middle = (faces["height_low"] + faces["height_high"]) / 2
    height = np.unwrap(middle, period=cells * spacing * fluid.width / 2)
    spread = history["temperature_max"] - history["temperature_min"]
    return (height[-1] - height[0]) / (speed * faces["time"][-1]), spread[-len(spread) // 4:].mean()


def table(title: str, temperatures: Sequence[float], columns: Sequence[float],
          entry: Callable[[float, float], str]) -> None:
    print(f"\n| {title} | {' | '.join(map(str, columns))} |\n{'| --- ' * (len(columns) + 1)}|")
    for temperature in temperatures:
        row = [f"{argon(temperature).ratio:.3g} ({temperature} K)"]
        for column in columns:
            try:
                row.append(entry(temperature, column))
            except Unphysical:
                row.append("fails")
        print(f"| {' | '.join(row)} |", flush=True)


def flat() -> None:
    def entry(temperature: float, spacing: float) -> str:
        errors = zip(*(flat_errors(temperature, spacing, shift) for shift in (0, 0.5)))
        return ", ".join(f"{100 * max(both, key=abs):+.2g}" for both in errors)

    table("Vapour and tension (%), by Δx/w", TEMPERATURES, (0.18, 0.25, 0.35, 0.5, 0.7, 1), entry)


def currents() -> None:
    table("Currents (cm/s), by Δx/w", TEMPERATURES, (0.35, 0.5, 0.7),
          lambda temperature, spacing: f"{drop_at_rest(temperature, spacing)[0]:.0f}")


def shape() -> None:
    def entry(temperature: float, spacing: float, aspect: float) -> str:
        speed, elongation = drop_at_rest(temperature, spacing, aspect)
        return f"{speed:.0f}, {100 * elongation:+.1f}"

    for spacing in (0.35, 0.7):
        table(f"Currents (cm/s) and elongation (%) at Δx = {spacing} w, by Δx/Δy", (145.85, 120),
              (1.25, 1.5, 2), lambda temperature, aspect: entry(temperature, spacing, aspect))


def pinning() -> None:
    for speed in (10, 100):
        table(f"Distance at {speed} cm/s (%), by Δx/w", (145.85, 135, 120), (0.5, 0.7, 1),
              lambda t, spacing: f"{100 * moving_slab(t, spacing, speed, 3, True)[0]:.0f}")


def heating() -> None:
    table("Spread of T at 10 m/s (K), by Δx/w", (145.85, 135, 120), (0.35, 0.5, 0.7),
          lambda t, spacing: f"{moving_slab(t, spacing, 1000, 120, False)[1]:.2g}")


if __name__ == "__main__":
    tables = {each.__name__: each for each in (flat, currents, shape, pinning, heating)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(tables), default=list(tables))
    for name in parser.parse_args().only:
        tables[name]()
