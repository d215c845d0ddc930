"""The states of a run on its fluid's phase diagram."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..formats import Array
from ..run import Run
from ..snapshots import Snapshot
from .gallery import Gallery
from .labels import time_unit
from .style import new_figure

_MOST_CELLS = 20_000


def _sample(run: Run, snapshot: Snapshot, name: str) -> Array:
    """Some of the fluid's cells."""
    stride = math.ceil((math.prod(run.grid.cells) / _MOST_CELLS) ** (1 / run.grid.dimension))
    part = (slice(None, None, stride),) * run.grid.dimension
    values = snapshot.read(name, part)
    return values[snapshot.read("solid", part) >= 0] if "solid" in snapshot else values.ravel()


def _draw_dome(axes: Any, fluid: dict[str, Any]) -> None:
    curves, critical = fluid["phase_diagram"], fluid["critical"]
    temperature = np.concatenate([curves["temperature"], curves["temperature"][::-1]])
    for prefix, style, name in (("", "-", "binodal"), ("spinodal_", "--", "spinodal")):
        density = np.concatenate([curves[f"{prefix}vapour_density"],
                                  curves[f"{prefix}liquid_density"][::-1]])
        axes.plot(density, temperature, style, color="black", linewidth=1.1, label=name)
    axes.plot(critical["density"], critical["temperature"], "k*", markersize=8,
              label="critical point")


def draw_phase_diagram(run: Run, gallery: Gallery) -> None:
    if not (run.has("fluid.json") and run.has("history.csv")) or run.history.rows == 0:
        return
    fluid, history, snapshots = run.fluid, run.history, run.snapshots
    figure = new_figure(7.0, 4.2)
    axes = figure.subplots()
    if snapshots and "density" in snapshots[-1] and "temperature" in snapshots[-1]:
        last = snapshots[-1]
        density, temperature = (_sample(run, last, name) for name in ("density", "temperature"))
        axes.scatter(density, temperature, s=5, color="C0", linewidths=0, rasterized=True,
                     alpha=float(np.clip(2000 / max(1, density.size), 0.15, 0.9)),
                     label=f"cells at {time_unit(last.time).text(last.time)}")
    temperature = history["temperature_mean"]
    for extreme, name in (("density_min", "least and greatest\ndensity over time"),
                          ("density_max", None)):
        axes.plot(history[extreme], temperature, color="C1", linewidth=0.9, label=name)
    axes.plot([history["density_min"][0], history["density_max"][0]], [temperature[0]] * 2, "o",
              color="C1", markersize=6, label="start")
    if "phase_diagram" in fluid:
        # Show the dome from its top down to a little below the run's coldest state.
        critical = fluid["critical"]["temperature"]
        coldest, hottest = min(axes.dataLim.y0, 0.97 * critical), max(axes.dataLim.y1, critical)
        margin = 0.15 * (hottest - coldest)
        curves = fluid["phase_diagram"]
        widest = [np.interp(coldest - margin, curves["temperature"], curves[f"{phase}_density"])
                  for phase in ("vapour", "liquid")]
        thinnest, densest = min(axes.dataLim.x0, widest[0]), max(axes.dataLim.x1, widest[1])
        pad = 0.05 * (densest - thinnest)
        _draw_dome(axes, fluid)
        axes.set(xlim=(max(0, thinnest - pad), densest + pad),
                 ylim=(coldest - margin, hottest + margin))
    axes.set(xlabel="density (g/cm³)", ylabel="temperature (K)")
    for handle in axes.legend(loc="center left", bbox_to_anchor=(1, 0.5)).get_children():
        for artist in handle.findobj():
            artist.set_alpha(None)
    gallery.save(figure, "phase_diagram", "The run's states on the phase diagram of its fluid. "
                 "The extremes of density are drawn at the mean temperature.")
