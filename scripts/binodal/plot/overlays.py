"""What may be drawn over a map: the interface's contour, and arrows of the velocity."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patheffects import withStroke

from ..formats import Array
from ..grid import AXES
from ..snapshots import Snapshot
from .labels import Unit
from .scene import Scene

_ARROWS = 24  # along the longer side


def _plane(scene: Scene, cut: Mapping[int, int]) -> list[int]:
    return [axis for axis in range(scene.grid.dimension) if axis not in cut]


def draw_contour(axes: Any, scene: Scene, snapshot: Snapshot, cut: Mapping[int, int],
                 unit: Unit) -> list[Any]:
    """Black with a white edge, which shows on any colour."""
    density = scene.read(snapshot, "density", cut)
    if min(density.shape) < 2 or not ((density < scene.level).any() and
                                      (density > scene.level).any()):
        return []
    x, y = (scene.centres(axis) / unit.size for axis in _plane(scene, cut))
    contour = axes.contour(x, y, density, [scene.level], colors="black", linewidths=0.8)
    lines = [contour] if isinstance(contour, Artist) else contour.collections  # Matplotlib < 3.8
    for line in lines:
        line.set_path_effects([withStroke(linewidth=1.8, foreground="white")])
    return list(lines)


class Arrows:
    """The velocity in a plane, as its means over blocks of cells."""

    def __init__(self, scene: Scene, snapshot: Snapshot, cut: Mapping[int, int]) -> None:
        plane = _plane(scene, cut)
        self._speed_unit = scene.options.unit("cm/s")
        lengths = [float(np.ptp(scene.faces(axis))) for axis in plane]
        self._width = lengths[0]
        self._gap = max(max(lengths) / _ARROWS, *(scene.grid.spacing[axis] for axis in plane))
        # Each row of these takes one block's mean. Blocks lie symmetrically about the middle.
        across, up = means = [self._blocks(len(scene.centres(axis)), round(length / self._gap))
                              for axis, length in zip(plane, lengths)]
        self._places = [mean @ scene.centres(axis) for mean, axis in zip(means, plane)]
        velocity = [scene.read(snapshot, f"velocity_{AXES[axis]}", cut) for axis in plane]
        fluid = up @ np.isfinite(velocity[0]) @ across.T
        self._velocity = [up @ np.nan_to_num(component) @ across.T
                          / np.where(fluid > 0.5, fluid, np.nan) for component in velocity]
        self.fastest = float(np.nan_to_num(np.hypot(*self._velocity)).max())

    @staticmethod
    def _blocks(cells: int, count: int) -> Array:
        cell = np.arange(cells)
        edges = np.linspace(0, cells, min(max(count, 1), cells) + 1)[:, None]
        fractions = np.clip(np.minimum(edges[1:], cell + 1) - np.maximum(edges[:-1], cell), 0, 1)
        return np.asarray(fractions / fractions.sum(axis=1, keepdims=True))

    def draw(self, axes: Any, unit: Unit, fastest: float, with_key: bool) -> list[Any]:
        """An arrow of the speed `fastest`, or else the longest, spans 1.4 blocks."""
        fastest = (fastest or self.fastest) / self._speed_unit.size
        if fastest == 0:
            return []
        arrows = axes.quiver(
            *(place / unit.size for place in self._places),
            *(component / self._speed_unit.size for component in self._velocity),
            angles="xy", scale_units="x", scale=fastest * unit.size / (1.4 * self._gap),
            pivot="middle", units="x", width=0.11 * self._gap / unit.size, minlength=0.3,
            headwidth=3.5, headlength=4, headaxislength=3.6, color="white", edgecolor="black",
            linewidth=0.3)
        if not with_key:
            return [arrows]
        speed = float(f"{fastest:.1g}")
        tip = 0.03 + 1.4 * speed / fastest * self._gap / self._width
        key = axes.quiverkey(arrows, tip, 0.05, speed, f"{speed:g} {self._speed_unit.name}",
                             labelpos="E", labelsep=0.05, fontproperties={"size": "small"})
        key.text.set_bbox({"facecolor": "white", "linewidth": 0, "alpha": 0.85, "pad": 1.5})
        return [arrows, key]
