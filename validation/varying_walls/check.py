"""Walls that vary

Argon at 120 K, without noise. A bar of 32 cells, with conduction alone, is heated at one end by a
wall whose temperature rises at a steady rate, or by a fixed flux. Every cell of four snapshots is
compared with the series solution, and so is the heat in `flows.csv`. A body force drives liquid
along a channel of width H and 32 cells, between walls or solids with a slip length b, where the
velocity is (ρg/2η) (y (H − y) + bH). Errors are relative to the greatest rise or velocity, and
second-order differences should leave about 1/32² of it. Last, a drop starts in the middle of a
floor whose contact angle goes from 120° at one end to 60° at the other. It must move towards the
wetter end by at least half its radius of 16 nm.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from binodal import Array
from binodal.plot.style import NM, NS
from validation.suite import Job, Study, at_least, at_most, relative

RATE = 1e8  # K/s
FLUX = 2e9  # erg/(cm² s)
ALLOWED = 2 / 32**2


def ramped(x: Array, tau: float) -> Array:
    """The rise over r L²/D, at x in units of L and at tau = D t/L²."""
    k = (np.arange(200)[:, None] + 0.5) * np.pi
    transient = (2 / k**3 * np.sin(k * x) * np.exp(-k**2 * tau)).sum(0)
    return np.asarray(tau - x + x**2 / 2 + transient)


def fed(x: Array, tau: float) -> Array:
    """The rise over q L/λ."""
    k = np.arange(1, 200)[:, None] * np.pi
    transient = (2 / k**2 * np.cos(k * x) * np.exp(-k**2 * tau)).sum(0)
    return np.asarray(tau + 1 / 3 - x + x**2 / 2 - transient)


def heated_bars(study: Study, panels: Any) -> None:
    ramp, flux = study.run_all([
        Job("ramp", "bar.ini", {"wall.x_low.temperature_formula": f"120 + {RATE}*t"}),
        Job("flux", "bar.ini", {"wall.x_low.heat_flux": FLUX})])
    state, length = ramp.fluid["state"], ramp.grid.length[0]
    capacity = state["density"] * state["heat_capacity"]
    conductivity = ramp.settings["fluid.conductivity"]
    crossing = length**2 * capacity / conductivity
    x, fine = ramp.grid.centres("x") / length, (np.arange(1000) + 0.5) / 1000
    for name, run, solution, scale, axes in (
            ("ramped wall", ramp, ramped, RATE * crossing, panels[0]),
            ("fixed flux", flux, fed, FLUX * length / conductivity, panels[1])):
        errors = []
        for snapshot in run.snapshots[1:]:
            rise = snapshot["temperature"] - state["temperature"]
            exact = scale * solution(x, snapshot.time / crossing)
            errors.append(abs(rise - exact).max() / exact.max())
            axes.plot(x * length * NM, rise, ".", label=f"{snapshot.time * NS:.0f} ns")
            axes.plot(x * length * NM, exact, "k-", linewidth=0.7)
        study.row(f"{name}: greatest relative error", max(errors), tolerance=at_most(ALLOWED))
        volume = run.history["mass"][0] / state["density"]
        mean_rise = scale * solution(fine, run.history["time"][-1] / crossing).mean()
        study.row(f"{name}: heat given (erg/cm³)", run.table("flows")["x_low_heat"][-1] / volume,
                  theory=capacity * mean_rise, tolerance=relative(ALLOWED))
        axes.set(title=name, xlabel="$x$ (nm)", ylabel="rise of temperature (K)")
        axes.legend()


def slip_flow(study: Study, axes: Any) -> None:
    width = 1.6e-5
    # The same channel, between two layers of solid of two cells each.
    solids = {"grid.cells": [4, 36], "grid.length": [2e-6, 1.8e-5], "boundary.y": "periodic",
              "solid.formula": "80*nm - abs(y - Ly/2)"}
    for kind, slip in study.pick(quick=[("walls", 20)], full=[
            ("walls", 0), ("walls", 2), ("walls", 20), ("walls", 80), ("solids", 20)]):
        run = study.run(Job(f"{kind}-slip-{slip}", "channel.ini", {
            "wall.slip_length": f"{slip} nm", **(solids if kind == "solids" else {})}))
        settings, fluid = run.settings, ~run.solid[:, 0]
        y = run.grid.centres("y")[fluid] - (run.grid.length[1] - width) / 2
        exact = (settings["initial.density"] * settings["gravity.acceleration"][0]
                 / (2 * settings["fluid.shear_viscosity"]) * (y * (width - y) + slip / NM * width))
        velocity = run.snapshots[-1]["velocity_x"][fluid, 0]
        study.row(f"{kind} with a slip length of {slip} nm: greatest relative error",
                  abs(velocity - exact).max() / exact.max(), tolerance=at_most(ALLOWED))
        if kind == "walls":
            axes.plot(y * NM, velocity, ".", label=f"{slip} nm")
            axes.plot(y * NM, exact, "k-", linewidth=0.7)
    axes.set(title="slip flow", xlabel="$y$ (nm)", ylabel="velocity (cm/s)")
    axes.legend(title="slip length", loc="center left", bbox_to_anchor=(1, 0.5))


def drop_position(run: binodal.Run, snapshot: binodal.Snapshot) -> float:
    liquid = snapshot["density"] > run.fluid["critical"]["density"]
    return float(run.grid.mesh()[0][liquid].mean())


def drop_on_gradient(study: Study) -> None:
    for side, sign in study.pick(quick=[("high", 1)], full=[("high", 1), ("low", -1)]):
        run = study.run(Job(f"wetter-at-{side}", "drop.ini", {
            "wall.y_low.contact_angle_formula": f"90 - ({sign})*60*(x/Lx - 0.5)"}))
        start, end = (drop_position(run, run.snapshots[i]) for i in (0, -1))
        study.row(f"floor wetter at {side} x: the drop's way towards that end in 8 ns (nm)",
                  sign * (end - start) * NM, tolerance=at_least(8))


def check(study: Study) -> None:
    panels = study.figure("profiles", "Cells as points, and exact solutions as lines.",
                          size=(9.4, 2.9), in_docs=True).subplots(1, 3)
    heated_bars(study, panels)
    slip_flow(study, panels[2])
    drop_on_gradient(study)
