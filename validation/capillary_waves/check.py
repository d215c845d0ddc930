"""Capillary waves

Both faces of a liquid slab on 128 × 96 cells, for 0.8 µs after 0.1 µs of settling. The longest wave
relaxes in about 50 ns. σ is fitted to ⟨|h_k|²⟩ = k_B T/(A σ k̃²) over the twelve waves with
k < 1.3e6 /cm, each with the same weight, and must be within 15% of square-gradient theory at the
box's mean temperature. The paper draws its line with σ = 0.68.

A narrow box at the paper's spacing, which is half as large, shows the short waves.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from binodal.plot import plain_log_axes
from binodal.plot.style import NM
from validation.suite import Job, Study, relative

LONG_WAVES = 1.3e6  # 1/cm
SIDES = ("low", "high")
# In so narrow a box a face strays by only a quarter of a cell, and linear interpolation misreads
# its motion by ±10% according to where it lies. So one lies between cells, one mid-cell.
QUICK = {"grid.cells": (48, 32), "grid.length": (2.25e-5, 1.5e-5), "initial.thickness": 7.734e-6,
         "initial.centre": 7.617e-6, "time.dt": 4e-12, "time.steps": 100000,
         "interface.start": 5000}
FINE = {"grid.cells": (32, 64), "grid.length": (7.5e-6, 1.5e-5), "initial.thickness": 7.5e-6,
        "time.dt": 1e-12, "time.steps": 200000, "interface.start": 20000}


def judge(study: Study, run: binodal.Run) -> None:
    file = run.data("interface")
    theory, long = file["shells/theory"], file["shells/k"] < LONG_WAVES
    sigma = file.attributes["surface_tension_theory"]
    for name, sides in (("", SIDES), (", low face", ("low",)), (", high face", ("high",))):
        ratio = np.mean([(file[f"shells/{side}"] / theory)[long] for side in sides])
        blocks = np.mean([(file[f"shells/{side}_blocks"] / theory)[:, long] for side in sides],
                         axis=(0, 2))
        error = blocks.std(ddof=1) / np.sqrt(len(blocks))
        study.row(f"σ from the long waves{name} (dyn/cm)", sigma / ratio,
                  error=sigma * error / ratio**2, theory=sigma, paper=None if name else 0.68,
                  tolerance=None if name else relative(0.15))


def draw(spectrum: Any, ratio: Any, run: binodal.Run) -> None:
    file = run.data("interface")
    k, theory = file["shells/k"] / NM, file["shells/theory"] * NM**2
    mean = np.mean([file[f"shells/{side}"] for side in SIDES], axis=0) * NM**2
    error = np.hypot(*(file[f"shells/{side}_error"] for side in SIDES)) / 2 * NM**2
    style = {"fmt": "o", "markersize": 2.5, "linewidth": 0.7}
    spectrum.errorbar(k, mean, error, label=f"Δx = {run.grid.spacing[0] * NM:.1f} nm", **style)
    spectrum.plot(k, theory, "k", linewidth=1)
    ratio.errorbar(k, mean / theory, error / theory, **style)


def check(study: Study) -> None:
    runs = study.run_all(study.pick(quick=[Job("slab", "slab.ini", QUICK)],
                                    full=[Job("slab", "slab.ini"), Job("fine", "slab.ini", FINE)]))
    judge(study, runs[0])
    study.note("Short waves lie above capillary-wave theory, as in the paper, because a diffuse "
               "interface also moves its crossing point by changing shape. For a profile "
               "tanh(y/w), Gaussian fluctuations of the square-gradient free energy raise the "
               "spectrum by the factor (1 + k²w²/3)/√(1 + k²w²/4). A grid shows more of that "
               "excess the finer it is, since interpolation between cells smooths it.")

    spectrum, ratio = study.figure(
        "spectrum", "The variance of the height, as the mean of both faces, and capillary-wave "
        "theory (lines). The shaded waves are fitted.", size=(8, 3.3), in_docs=True).subplots(1, 2)
    for run in runs:
        draw(spectrum, ratio, run)
    k = np.geomspace(runs[0].data("interface")["shells/k"][0], 7e6)
    kw = k * runs[0].fluid["interface"]["width"]
    ratio.plot(k / NM, (1 + kw**2 / 3) / np.sqrt(1 + kw**2 / 4), "k--", linewidth=1,
               label="diffuse interface, without a grid")
    ratio.axhline(1, color="k", linewidth=1)
    plain_log_axes(spectrum)
    spectrum.set(ylabel=r"$\langle |h_k|^2 \rangle$ (nm²)")
    ratio.set(ylabel="over capillary-wave theory", xscale="log", ylim=(0, 3))
    for axes in (spectrum, ratio):
        axes.axvspan(0, LONG_WAVES / NM, color="0.93")
        axes.set(xlabel="$k$ (1/nm)", xlim=(0.8 * k[0] / NM, 1.5))
        axes.legend()
