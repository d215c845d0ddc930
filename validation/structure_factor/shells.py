"""The paper's uniform states, and their spectra by shells."""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from binodal.formats import Array
from binodal.plot.style import NM

GAS, LIQUID = 0.1, 0.63
FEWEST_MODES = 200
PROPORTIONAL = {"fluid.transport": "proportional", "fluid.bulk_viscosity": 5.347e-4}


def joined_shells(run: binodal.Run, fewest: int) -> tuple[Array, Array]:
    """The density's ratios to theory and their errors, in bands of at least `fewest` modes."""
    shells = run.spectrum().shells
    starts = [0]
    for shell in range(len(shells.k)):
        if min(shells.modes[starts[-1]:shell].sum(), shells.modes[shell:].sum()) >= fewest:
            starts.append(shell)
    theory = np.add.reduceat(shells.modes * shells.theory, starts)
    blocks = run.data("structure_factor")["shells/density_blocks"]
    ratios = np.add.reduceat(shells.modes * blocks, starts, axis=1) / theory
    return (np.add.reduceat(shells.modes * shells.measured, starts) / theory,
            ratios.std(0, ddof=1) / np.sqrt(len(ratios)))


def draw_shells(figure: Any, runs: dict[str, binodal.Run]) -> None:
    panels = figure.subplots(2, len(runs), sharex="col", squeeze=False, height_ratios=(2, 1))
    for (above, below), (name, run) in zip(panels.T, runs.items()):
        shells = run.spectrum().shells
        above.errorbar(shells.k / NM, shells.measured * 1e23, shells.error * 1e23, fmt="o",
                       markersize=2)
        above.plot(shells.k / NM, shells.theory * 1e23, "k", linewidth=1, zorder=3)
        above.set(title=name, ylim=(0, 1.25e23 * shells.theory.max()))
        below.axhspan(0.98, 1.02, color="0.9")
        below.errorbar(shells.k / NM, shells.measured / shells.theory, shells.error / shells.theory,
                       fmt="o", markersize=2, linewidth=0.7)
        below.set(xlabel="$k$ (1/nm)", ylim=(0.93, 1.07))
    panels[0, 0].set(ylabel="$S$ ($10^{-23}$ g²/cm³)")
    panels[1, 0].set(ylabel="over theory")
