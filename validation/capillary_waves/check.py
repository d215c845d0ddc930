"""Capillary waves

Both faces of a liquid slab on 128 × 96 cells, for 0.8 µs after 0.1 µs of settling. The longest wave
relaxes in about 50 ns. σ is fitted to ⟨|h_k|²⟩ = k_B T/(A σ k̃²) over the twelve waves with
k < 1.3e6 /cm, each with the same weight, and must be within 15% of square-gradient theory at the
box's mean temperature. The paper draws its line with σ = 0.68.

A diffuse interface also moves its crossing point by changing shape. For a profile tanh(y/w),
Gaussian fluctuations of the square-gradient free energy raise the spectrum by the factor
(1 + k²w²/3)/√(1 + k²w²/4). With that taken out, σ must be within 10%.
"""

from __future__ import annotations

import numpy as np

from binodal.plot import plain_log_axes
from binodal.plot.style import NM
from validation.suite import Job, Study, relative

LONG_WAVES = 1.3e6  # 1/cm
QUICK = {"grid.cells": (48, 32), "grid.length": (2.25e-5, 1.5e-5), "initial.thickness": 7.5e-6,
         "time.dt": 4e-12, "time.steps": 100000, "interface.start": 5000}


def check(study: Study) -> None:
    run = study.run(Job("slab", "slab.ini", study.pick(quick=QUICK, full={})))
    file = run.data("interface")
    k, theory = file["shells/k"], file["shells/theory"]
    sigma = file.attributes["surface_tension_theory"]
    kw = k * run.fluid["interface"]["width"]
    diffuse = theory * (1 + kw**2 / 3) / np.sqrt(1 + kw**2 / 4)
    long = k < LONG_WAVES

    for name, sides, expected, tolerance in (
            ("", ("low", "high"), theory, relative(0.15)),
            (", low face", ("low",), theory, None), (", high face", ("high",), theory, None),
            (", allowing for the width", ("low", "high"), diffuse, relative(0.10))):
        ratio = np.mean([(file[f"shells/{side}"] / expected)[long] for side in sides])
        blocks = np.mean([(file[f"shells/{side}_blocks"] / expected)[:, long] for side in sides],
                         axis=(0, 2))
        error = blocks.std(ddof=1) / np.sqrt(len(blocks))
        study.row(f"σ from the long waves{name} (dyn/cm)", sigma / ratio,
                  error=sigma * error / ratio**2, theory=sigma, paper=None if name else 0.68,
                  tolerance=tolerance)
    study.note("Short waves lie above capillary-wave theory, as in the paper. Most of the excess is "
               "the interface's own change of shape, which the dashed line includes.")

    axes = study.figure("spectrum", "The variance of the height of each face of the slab.",
                        size=(5, 3.5), in_docs=True).subplots()
    for side, marker in (("low", "o"), ("high", "s")):
        axes.errorbar(k / NM, file[f"shells/{side}"] * NM**2, file[f"shells/{side}_error"] * NM**2,
                      fmt=marker, markersize=2.5, linewidth=0.7, label=f"{side} face")
    axes.plot(k / NM, theory * NM**2, "k", linewidth=1, label="capillary waves")
    axes.plot(k / NM, diffuse * NM**2, "k--", linewidth=1, label="diffuse interface")
    axes.axvspan(0.8 * k[0] / NM, LONG_WAVES / NM, color="0.93", label="fitted")
    axes.set(xlabel="$k$ (1/nm)", ylabel=r"$\langle |h_k|^2 \rangle$ (nm²)")
    plain_log_axes(axes)
    axes.set_xlim(left=0.8 * k[0] / NM)
    axes.legend()
