"""A field in colours: a profile, a map, or the faces of a 3D box and slices through it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from ..formats import Array
from ..grid import AXES, Grid
from ..snapshots import Snapshot
from . import overlays
from .canvas import Canvas
from .labels import label
from .scene import Scene
from .style import SOLID
from .views import View

_COLOUR_MAPS = {"temperature": "inferno", "pressure": "cividis", "velocity": "coolwarm"}
_RECEDING = (0.42, 0.32)  # where a unit step along y lands on the page, in the view of a 3D box
_MOST_ELONGATED = 8.0  # a map with a greater ratio of sides is stretched


def _range(parts: Iterable[Array]) -> tuple[float, float] | None:
    """The least and the greatest value, unless every cell is solid."""
    fluid = (values[np.isfinite(values)] for values in parts)
    ranges = [(values.min(), values.max()) for values in fluid if values.size]
    return (float(np.min(ranges)), float(np.max(ranges))) if ranges else None


class FieldView(View):
    """Draws one field of some snapshots, all on one scale. Solid cells are grey."""

    def __init__(self, grid: Grid | Scene, snapshots: Sequence[Snapshot], name: str = "density",
                 limits: tuple[float, float] | None = None) -> None:
        super().__init__(grid if isinstance(grid, Scene) else Scene(grid), snapshots)
        self.name, self.dimension = name, len(self.scene.axes)
        self.field_unit = self.scene.options.unit(self.scene.units(snapshots[-1], name))
        self.label = "\n".join(filter(None, [label(name, self.field_unit), self.scene.smoothing]))
        self._fastest = 0.0  # the speed of the longest arrow; 0 leaves it to each snapshot
        self._is_clipped = limits is not None or name == "normal_pressure"
        kind = name.removeprefix("normal_").split("_")[0]
        self.scale = ScalarMappable(Normalize(*(limits or self._limits(snapshots))),
                                    _COLOUR_MAPS.get(kind, "viridis"))
        if "solid" in snapshots[-1]:
            if kind == "pressure":
                self.scale.set_cmap("viridis")  # the middle of its usual map is grey too
            self.scale.set_cmap(self.scale.cmap.with_extremes(bad=SOLID))

    def _limits(self, snapshots: Sequence[Snapshot]) -> tuple[float, float]:
        name = self.name
        if name == "normal_pressure" and self.dimension > 1:
            name = "bulk_pressure"  # an interface that moves has stresses of its own
        cuts = [self.scene.cut] if self.dimension < 3 else self._faces() + self._middles()
        low, high = np.array(
            _range(self.scene.read(snapshot, name, cut) for snapshot in snapshots for cut in cuts)
            or _range([self.scene.read(snapshots[-1], name, {})]) or (0, 0)) / self.field_unit.size
        if name.startswith("velocity"):
            low, high = -max(-low, high), max(-low, high)
        margin = (0.01 * abs(high) or 1.0) if high - low <= 1e-9 * abs(high) else 0.0
        return low - margin, high + margin

    @property
    def aspect(self) -> float:
        if self.dimension == 1:
            return 0.7
        x, y, *z = (self.extent[axis] for axis in self.scene.axes)
        ratio = (z[0] + _RECEDING[1] * y) / (x + _RECEDING[0] * y) if z else y / x
        return float(np.clip(ratio, 0.3, 1.6))

    def draw(self, axes: Any, snapshot: Snapshot, labelled: bool = True) -> list[Any]:
        if self.dimension == 1:
            return self._profile(axes, snapshot)
        if self.dimension == 2:
            return self._map(axes, snapshot, self.scene.cut, labelled)
        return self._box(axes, snapshot, labelled)

    def draw_slice(self, axes: Any, snapshot: Snapshot, normal: int) -> None:
        """The plane through the middle of a 3D box."""
        cut = self._middles()[normal]
        self._map(axes, snapshot, cut, labelled=True)
        axes.set_title(*self.scene.describe(cut))

    def draw_box_and_slices(self, canvas: Canvas, snapshot: Snapshot) -> None:
        panels = canvas.panels(4, 2, (3.8, 3.3))
        for normal in range(3):
            self.draw_slice(panels[3 - normal], snapshot, normal)
        self.draw(panels[0], snapshot)
        panels[0].set_title(self.title(snapshot))
        self.add_colour_bar(canvas.figure, panels)

    def draw_panels(self, canvas: Canvas, snapshots: Sequence[Snapshot], columns: int = 4) -> None:
        if self.dimension > 1:
            self._share_arrows(snapshots)
            return super().draw_panels(canvas, snapshots, columns)
        axes = canvas.axes(7, 3.8)
        colours = ScalarMappable(cmap="viridis").to_rgba(np.arange(len(snapshots) + 1))
        for snapshot, colour in zip(snapshots, colours):
            self.draw(axes, snapshot)[0].set(color=colour, label=self.title(snapshot))
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        axes.set_title(", ".join(self.scene.describe(self.scene.cut)))

    def animate(self, canvas: Canvas, snapshots: Sequence[Snapshot]) -> None:
        self._share_arrows(snapshots)
        super().animate(canvas, snapshots)

    def add_colour_bar(self, figure: Any, axes: Any) -> None:
        if self.dimension > 1:
            figure.colorbar(self.scale, ax=axes, label=self.label, pad=0.02,
                            aspect=20 if np.size(axes) == 1 else 30,
                            extend="both" if self._is_clipped else "neither")

    def _share_arrows(self, snapshots: Sequence[Snapshot]) -> None:
        if self.scene.options.arrows and self.dimension == 2:
            self._fastest = max(overlays.Arrows(self.scene, snapshot, self.scene.cut).fastest
                                for snapshot in snapshots)

    def _values(self, snapshot: Snapshot, cut: Mapping[int, int]) -> Array:
        return self.scene.read(snapshot, self.name, cut) / self.field_unit.size

    def _faces(self) -> list[dict[int, int]]:
        """The front, the right side and the top."""
        return [{1: 0}, *({axis: len(self.scene.centres(axis)) - 1} for axis in (0, 2))]

    def _middles(self) -> list[dict[int, int]]:
        return [{axis: len(self.scene.centres(axis)) // 2} for axis in range(3)]

    def _profile(self, axes: Any, snapshot: Snapshot) -> list[Any]:
        along, = self.scene.axes
        faces = self.scene.faces(along) / self.unit.size
        values = self._values(snapshot, self.scene.cut)
        low, high = self.scale.get_clim()
        margin = 0.05 * (high - low)
        axes.set(xlabel=self.unit.label(f"${AXES[along]}$"), ylabel=self.label,
                 xlim=faces[[0, -1]], ylim=(low - margin, high + margin))
        solids = faces[np.diff(np.isnan(values), prepend=False, append=False)].reshape(-1, 2)
        return [*axes.plot(self.scene.centres(along) / self.unit.size, values),
                *(axes.axvspan(*ends, color=SOLID, linewidth=0) for ends in solids)]

    def _map(self, axes: Any, snapshot: Snapshot, cut: Mapping[int, int],
             labelled: bool) -> list[Any]:
        across, up = (axis for axis in range(self.grid.dimension) if axis not in cut)
        x, y = (self.scene.faces(axis)[[0, -1]] / self.unit.size for axis in (across, up))
        ratio = self.extent[across] / self.extent[up]
        values = self._values(snapshot, cut)
        artists = [axes.imshow(
            values, extent=(*x, *y), origin="lower", norm=self.scale.norm, cmap=self.scale.cmap,
            aspect="auto" if max(ratio, 1 / ratio) > _MOST_ELONGATED else "equal",
            interpolation="nearest" if max(values.shape) <= 256 else "antialiased")]
        if self.scene.options.contour:
            artists += overlays.draw_contour(axes, self.scene, snapshot, cut, self.unit)
        if self.scene.options.arrows:
            artists += overlays.Arrows(self.scene, snapshot, cut).draw(
                axes, self.unit, self._fastest, with_key=labelled)
        axes.set(xlabel=self.unit.label(f"${AXES[across]}$"), xlim=x,
                 ylabel=self.unit.label(f"${AXES[up]}$"), ylim=y)
        return artists

    def _box(self, axes: Any, snapshot: Snapshot, labelled: bool) -> list[Any]:
        def project(x: Any, y: Any, z: Any) -> list[Array]:
            return list(np.broadcast_arrays(x + _RECEDING[0] * y, z + _RECEDING[1] * y))

        lx, ly, lz = self.extent
        x, y, z = (np.linspace(0, size, len(self.scene.faces(axis)))
                   for axis, size in enumerate(self.extent))
        corners = (project(x, 0, z[:, None]), project(lx, y, z[:, None]),
                   project(x, y[:, None], lz))
        artists = []
        for (right, up), cut in zip(corners, self._faces()):
            artists.append(axes.pcolormesh(right, up, self._values(snapshot, cut), rasterized=True,
                                           norm=self.scale.norm, cmap=self.scale.cmap))
            outline = [0, 0, -1, -1, 0], [0, -1, -1, 0, 0]
            artists += axes.plot(right[outline], up[outline], color="black", linewidth=0.6)
        axes.set_aspect("equal")
        axes.set_axis_off()
        if labelled:
            slope = math.degrees(math.atan2(_RECEDING[1], _RECEDING[0]))
            edges = ((lx / 2, 0, 0), (0, -9), 0), ((lx, ly / 2, 0), (7, -8), slope), \
                ((0, 0, lz / 2), (-9, 0), 90)
            for axis, length, (middle, offset, angle) in zip(AXES, self.extent, edges):
                artists.append(axes.annotate(
                    f"${axis}$: {length:.4g} {self.unit.name}", project(*middle), offset,
                    textcoords="offset points", rotation=angle, ha="center", va="center",
                    fontsize="small"))
        return artists
