"""A barrier's pictures: the minimum-energy path with its nuclei, and the critical nucleus."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from ..barriers import Barrier
from ..formats import Array
from ..grid import AXES
from ..run import Directory
from . import sources
from .canvas import Canvas, Picture, rows_and_columns
from .labels import label, length_unit
from .options import Options
from .style import SOLID


class _Nuclei:
    """Draws densities on one scale: as profiles, or as maps of the box near the nucleus."""

    def __init__(self, found: Barrier, densities: list[Array], options: Options) -> None:
        self.grid, self.position = found.grid, found.summary["position"]
        self.length, self.unit = length_unit(max(self.grid.length)), options.unit("g/cm^3")
        self.scale = ScalarMappable(Normalize(np.nanmin(densities) / self.unit.size,
                                              np.nanmax(densities) / self.unit.size))
        self.scale.set_cmap(self.scale.cmap.with_extremes(bad=SOLID))
        # A plane along a wall would not show the contact angle.
        walls = {AXES.index(name[0]) for name in found.summary["site"].split() if "_" in name}
        if found.summary["site"] == "solid" and self.grid.dimension == 3:
            solid = np.isnan(densities[0]).astype(float)
            walls = {int(np.argmax([np.ptp(solid.mean(tuple({0, 1, 2} - {2 - axis})))
                                    for axis in range(3)]))}
        self.normal = max({0, 1, 2} - walls, default=2) if self.grid.dimension == 3 else None
        self.axes = [axis for axis in range(self.grid.dimension) if axis != self.normal]
        change = np.nan_to_num(abs(self._plane(densities[-1] - found.metastable["density"])))
        self.windows = [self._window(axis, (change > change.max() / 3).any(axis=along))
                        for along, axis in enumerate(self.axes)] if len(self.axes) == 2 else []

    @property
    def remark(self) -> str:
        if self.normal is None:
            return ""
        return f" Maps are of the plane {AXES[self.normal]} = " \
            f"{self.length.text(self.position[self.normal])}."

    def _plane(self, values: Array) -> Array:
        if self.normal is None:
            return values
        layer = int(self.position[self.normal] / self.grid.spacing[self.normal])
        return np.asarray(values.take(min(layer, self.grid.cells[self.normal] - 1),
                                      2 - self.normal))

    def _window(self, axis: int, changed: Array) -> tuple[float, float]:
        cells = np.flatnonzero(changed)
        margin = 4 + len(cells) // 2
        size = self.grid.spacing[axis] / self.length.size
        return max(0, cells[0] - margin) * size, min(len(changed), cells[-1] + 1 + margin) * size

    def draw(self, axes: Any, density: Array) -> None:
        values = self._plane(density) / self.unit.size
        names = [self.length.label(f"${AXES[axis]}$") for axis in self.axes]
        if len(self.axes) == 1:
            axes.plot(self.grid.centres("x") / self.length.size, values)
            axes.set(xlabel=names[0], ylabel=label("density", self.unit))
            axes.update_datalim([(0, limit) for limit in self.scale.get_clim()])
            return
        right, top = (self.grid.length[axis] / self.length.size for axis in self.axes)
        axes.imshow(values, extent=(0, right, 0, top), origin="lower", norm=self.scale.norm,
                    cmap=self.scale.cmap, interpolation="nearest")
        axes.set(xlabel=names[0], ylabel=names[1], xlim=self.windows[0], ylim=self.windows[1])

    def add_colour_bar(self, figure: Any, axes: Any) -> None:
        if len(self.axes) == 2:
            figure.colorbar(self.scale, ax=axes, label=label("density", self.unit), pad=0.02)


def _draw_path(found: Barrier, canvas: Canvas) -> str:
    """Beyond the last saddle the free energy falls so far that the barrier would not show."""
    path, top = found.energy_path, found.summary["saddle_image"]
    energy, arc = path["free_energy_kT"], path["arc_length"] / path["arc_length"][top]
    last = max(top, *np.flatnonzero(path["stationary"][:-1]))
    marks = found.data("path")["image"]
    deep = energy[:last + 1].min() - 2 * found.barrier_kT
    end = max(image for image in marks if energy[image] > deep)
    axes = canvas.axes()
    axes.plot(arc[:end + 1], energy[:end + 1])
    axes.axhline(0, color="black", linewidth=0.6)
    for place, image in enumerate(marks[marks <= end]):
        axes.plot(arc[image], energy[image], "o", color="C1", markersize=5)
        axes.annotate(str(place + 1), (arc[image], energy[image]), (0, 6), ha="center",
                      textcoords="offset points", fontsize="small")
    axes.set(xlabel="length of the path, over that to the saddle", ylabel="free energy ($k_B T$)")
    axes.margins(y=0.1)
    return (f"The minimum-energy path, whose barrier is {found.barrier_kT:.4g} k_BT. The numbers "
            "are those of the nuclei.")


def _draw_nuclei(found: Barrier, options: Options, canvas: Canvas) -> str:
    images, energy = found.images, found.energy_path["free_energy_kT"]
    nuclei = _Nuclei(found, list(images.values()), options)
    rows, columns = rows_and_columns(len(images), 5)
    panels = canvas.grid(rows, columns, (1.4 + 1.7 * columns, 0.6 + 1.9 * rows), len(images))
    for place, (axes, (number, density)) in enumerate(zip(panels, images.items())):
        nuclei.draw(axes, density)
        axes.set_title(f"{place + 1}: {energy[number]:.4g} $k_B T$", fontsize="small",
                       fontweight="bold" if number == found.summary["saddle_image"] else None)
        if len(canvas.given) > 1:
            continue  # the caller's arrangement is not known
        if place % columns > 0:
            axes.set(ylabel="", yticklabels=[])
        if place + columns < len(images):
            axes.set(xlabel="", xticklabels=[])
    nuclei.add_colour_bar(canvas.figure, panels)
    return f"The density along the path. The title of the saddle is bold.{nuclei.remark}"


def _draw_saddle(found: Barrier, options: Options, canvas: Canvas) -> str:
    density = found.saddle["density"]
    nuclei = _Nuclei(found, [density], options)
    nuclei.windows = [(0, found.grid.length[axis] / nuclei.length.size) for axis in nuclei.axes]
    axes = canvas.axes()
    nuclei.draw(axes, density)
    nuclei.add_colour_bar(canvas.figure, axes)
    return f"The critical {found.summary['nucleus']} in its box.{nuclei.remark}"


def pictures(source: Directory, options: Options) -> Iterator[Picture]:
    if isinstance(source, Barrier) and source.has("barrier.json") and source.has("path.h5"):
        yield Picture("path", partial(_draw_path, source))
        yield Picture("nuclei", partial(_draw_nuclei, source, options))
        yield Picture("saddle", partial(_draw_saddle, source, options))


@sources.facts.register
def _facts(found: Barrier) -> Iterator[tuple[str, str]]:
    yield from sources.case_facts(found)
    yield "State", ": ".join(filter(None, [found.state, str(found.status.get("run.reason", ""))]))
    if found.has("barrier.json") and "site" in (summary := found.summary):
        unit = length_unit(max(found.grid.length))
        yield "Site", f"{summary['site']}, at {', '.join(map(unit.text, summary['position']))}"
    yield from ((name, f"{value:.6g}") for name, value in found.results.items()
                if np.isfinite(value))
