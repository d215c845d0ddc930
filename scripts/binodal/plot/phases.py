"""The states of a run on its fluid's phase diagram."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..formats import Array
from ..run import Directory, Run
from ..snapshots import Snapshot
from .canvas import Canvas, Picture
from .labels import time_unit
from .options import Options
from .scene import at_times
from .sources import runs_of

_MOST_CELLS = 20_000


def _sample(run: Run, snapshot: Snapshot, name: str) -> Array:
    """Some of the fluid's cells."""
    stride = math.ceil((math.prod(run.grid.cells) / _MOST_CELLS) ** (1 / run.grid.dimension))
    part = (slice(None, None, stride),) * run.grid.dimension
    values = snapshot.read(name, part)
    return values[snapshot.read("solid", part) >= 0] if "solid" in snapshot else values.ravel()


def _draw_dome(axes: Any, fluid: dict[str, Any], unit: float) -> None:
    curves, critical = fluid["phase_diagram"], fluid["critical"]
    temperature = np.concatenate([curves["temperature"], curves["temperature"][::-1]])
    for prefix, style, name in (("", "-", "binodal"), ("spinodal_", "--", "spinodal")):
        density = np.concatenate([curves[f"{prefix}vapour_density"],
                                  curves[f"{prefix}liquid_density"][::-1]])
        axes.plot(density / unit, temperature, style, color="black", linewidth=1.1, label=name)
    axes.plot(critical["density"] / unit, critical["temperature"], "k*", markersize=8,
              label="critical point")


def _draw(run: Run, options: Options, canvas: Canvas) -> str:
    fluid, history, snapshots = run.fluid, run.history, run.snapshots
    axes, unit = canvas.axes(7.0, 4.2), options.unit("g/cm^3")
    last = at_times(snapshots, options.time)[-1] if snapshots else None
    if last and "density" in last and "temperature" in last:
        density, temperature = (_sample(run, last, name) for name in ("density", "temperature"))
        axes.scatter(density / unit.size, temperature, s=5, color="C0", linewidths=0,
                     rasterized=True, alpha=float(np.clip(2000 / max(1, density.size), 0.15, 0.9)),
                     label=f"cells at {time_unit(last.time).text(last.time)}")
    temperature = history["temperature_mean"]
    least, greatest = (history[name] / unit.size for name in ("density_min", "density_max"))
    for extreme, name in ((least, "least and greatest\ndensity over time"), (greatest, None)):
        axes.plot(extreme, temperature, color="C1", linewidth=0.9, label=name)
    axes.plot([least[0], greatest[0]], [temperature[0]] * 2, "o", color="C1", markersize=6,
              label="start")
    if "phase_diagram" in fluid:
        # Show the dome from its top down to a little below the run's coldest state.
        critical = fluid["critical"]["temperature"]
        coldest, hottest = min(axes.dataLim.y0, 0.97 * critical), max(axes.dataLim.y1, critical)
        margin = 0.15 * (hottest - coldest)
        curves = fluid["phase_diagram"]
        widest = [np.interp(coldest - margin, curves["temperature"], curves[f"{phase}_density"])
                  / unit.size for phase in ("vapour", "liquid")]
        thinnest, densest = min(axes.dataLim.x0, widest[0]), max(axes.dataLim.x1, widest[1])
        pad = 0.05 * (densest - thinnest)
        _draw_dome(axes, fluid, unit.size)
        axes.set(xlim=(max(0, thinnest - pad), densest + pad),
                 ylim=(coldest - margin, hottest + margin))
    axes.set(xlabel=unit.label("density"), ylabel="temperature (K)")
    for handle in axes.legend(loc="center left", bbox_to_anchor=(1, 0.5)).get_children():
        for artist in handle.findobj():
            artist.set_alpha(None)
    return ("The run's states on the phase diagram of its fluid. The extremes of density are drawn "
            "at the mean temperature.")


def pictures(source: Directory, options: Options) -> Iterator[Picture]:
    for run in runs_of(source)[:1]:
        if run.has("fluid.json") and run.has("history.csv") and run.history.rows > 0:
            yield Picture("phase_diagram", partial(_draw, run, options), heeds=["time"])
