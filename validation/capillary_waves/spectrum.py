"""The capillary spectrum of a slab: the surface tension that it gives, and its picture."""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from binodal.plot import plain_log_axes
from binodal.plot.style import NM
from validation.suite import Study, relative

LONG_WAVES = 1.3e6  # 1/cm
SIDES = ("low", "high")


def judge(study: Study, run: binodal.Run, label: str = "") -> None:
    file = run.data("interface")
    theory, long = file["shells/theory"], file["shells/k"] < LONG_WAVES
    sigma = file.attributes["surface_tension_theory"]
    for name, sides in (("", SIDES), (", low face", ("low",)), (", high face", ("high",))):
        ratio = np.mean([(file[f"shells/{side}"] / theory)[long] for side in sides])
        blocks = np.mean([(file[f"shells/{side}_blocks"] / theory)[:, long] for side in sides],
                         axis=(0, 2))
        error = blocks.std(ddof=1) / np.sqrt(len(blocks))
        study.row(f"σ from the long waves{name} (dyn/cm){label}", sigma / ratio,
                  error=sigma * error / ratio**2, theory=sigma, paper=None if name else 0.68,
                  tolerance=None if name else relative(0.15))


def draw_run(spectrum: Any, ratio: Any, label: str, run: binodal.Run) -> None:
    file = run.data("interface")
    k, theory = file["shells/k"] / NM, file["shells/theory"] * NM**2
    mean = np.mean([file[f"shells/{side}"] for side in SIDES], axis=0) * NM**2
    error = np.hypot(*(file[f"shells/{side}_error"] for side in SIDES)) / 2 * NM**2
    style = {"fmt": "o", "markersize": 2.5, "linewidth": 0.7}
    spectrum.errorbar(k, mean, error, label=label, **style)
    spectrum.plot(k, theory, "k", linewidth=1)
    ratio.errorbar(k, mean / theory, error / theory, **style)


def draw(study: Study, runs: dict[str, binodal.Run]) -> None:
    spectrum, ratio = study.figure(
        "spectrum", "The variance of the height, as the mean of both faces, and capillary-wave "
        "theory (lines). The shaded waves are fitted.", size=(8, 3.3), in_docs=True).subplots(1, 2)
    for label, run in runs.items():
        draw_run(spectrum, ratio, label, run)
    first = next(iter(runs.values()))
    k = np.geomspace(first.data("interface")["shells/k"][0], 7e6)
    kw = k * first.fluid["interface"]["width"]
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
