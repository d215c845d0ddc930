"""Fields: profiles in 1D, maps in 2D, and in 3D the faces of the box and slices through it."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from PIL import Image

from ..formats import Array
from ..grid import AXES, Grid
from ..run import Run
from ..snapshots import Snapshot
from .gallery import Gallery, panels, spread
from .labels import label, length_unit, time_unit, words
from .style import SOLID, new_figure

FRAMES = 60
SEQUENCE = 8
_COLOUR_MAPS = {"temperature": "inferno", "pressure": "cividis", "velocity": "coolwarm"}
_RECEDING = (0.42, 0.32)  # where a unit step along y lands on the page, in the view of a 3D box
_MOST_ELONGATED = 8.0  # a map with a greater ratio of sides is stretched


def _plane(snapshot: Snapshot, name: str, normal: int, index: int) -> Array:
    """A slice of a 3D field across the axis `normal`, where x is 0."""
    part: list[slice | int] = [slice(None)] * 3
    part[2 - normal] = index
    return snapshot.read(name, tuple(part))


def _range(parts: Iterable[Array]) -> tuple[float, float] | None:
    """The least and the greatest value, unless every cell is solid."""
    fluid = (values[np.isfinite(values)] for values in parts)
    ranges = [(values.min(), values.max()) for values in fluid if values.size]
    return (float(np.min(ranges)), float(np.max(ranges))) if ranges else None


class FieldView:
    """Draws one field of some snapshots, all on one scale. Solid cells are grey."""

    def __init__(self, grid: Grid, snapshots: Sequence[Snapshot], name: str = "density") -> None:
        self.grid, self.name = grid, name
        self.label = label(name, snapshots[-1].units(name))
        self.unit = length_unit(max(grid.length))
        self.time_unit = time_unit(snapshots[-1].time)
        self.extent = [length / self.unit.size for length in grid.length]
        low, high = (_range(values for snapshot in snapshots for values in self._visible(snapshot))
                     or _range([snapshots[-1][name]]) or (0.0, 0.0))
        kind = name.split("_")[0]
        if kind == "velocity":
            low, high = -max(-low, high), max(-low, high)
        if high - low <= 1e-9 * abs(high):
            margin = 0.01 * abs(high) or 1.0
            low, high = low - margin, high + margin
        self.scale = ScalarMappable(Normalize(low, high), _COLOUR_MAPS.get(kind, "viridis"))
        if "solid" in snapshots[-1]:
            if kind == "pressure":
                self.scale.set_cmap("viridis")  # the middle of its usual map is grey too
            colours = copy.copy(self.scale.cmap)
            colours.set_bad(SOLID)
            self.scale.set_cmap(colours)

    @property
    def aspect(self) -> float:
        """The height of a picture over its width."""
        if self.grid.dimension == 1:
            return 0.7
        x, y, *z = self.extent
        ratio = (z[0] + _RECEDING[1] * y) / (x + _RECEDING[0] * y) if z else y / x
        return float(np.clip(ratio, 0.3, 1.6))

    def title(self, snapshot: Snapshot) -> str:
        return f"$t$ = {self.time_unit.text(snapshot.time)}"

    def draw(self, axes: Any, snapshot: Snapshot, labelled: bool = True) -> list[Any]:
        """Returns the artists that show the field."""
        if self.grid.dimension == 1:
            low, high = self.scale.get_clim()
            axes.set(xlabel=self.unit.label("$x$"), ylabel=self.label, xlim=(0, self.extent[0]),
                     ylim=(low - 0.05 * (high - low), high + 0.05 * (high - low)))
            x = self.grid.centres("x") / self.unit.size
            return [*axes.plot(x, snapshot[self.name], color="C0"), *self._bands(axes, snapshot)]
        if self.grid.dimension == 2:
            return [self._map(axes, snapshot[self.name], 0, 1)]
        return self._box(axes, snapshot, labelled)

    def draw_slice(self, axes: Any, snapshot: Snapshot, normal: int) -> None:
        """The plane through the middle of a 3D box."""
        index = self.grid.cells[normal] // 2
        across, up = (axis for axis in range(3) if axis != normal)
        self._map(axes, _plane(snapshot, self.name, normal, index), across, up)
        position = self.grid.centres(AXES[normal])[index]
        axes.set_title(f"${AXES[normal]}$ = {self.unit.text(position)}")

    def draw_sequence(self, figure: Any, snapshots: Sequence[Snapshot], columns: int = 4) -> None:
        """Fills an empty figure with a panel for each snapshot; in 1D, with a curve for each."""
        if self.grid.dimension == 1:
            axes = figure.subplots()
            colours = ScalarMappable(cmap="viridis").to_rgba(np.arange(len(snapshots) + 1))
            for snapshot, colour in zip(snapshots, colours):
                self.draw(axes, snapshot)[0].set(color=colour, label=self.title(snapshot))
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
            return
        rows = math.ceil(len(snapshots) / columns)
        columns = math.ceil(len(snapshots) / rows)
        for i, snapshot in enumerate(snapshots):
            axes = figure.add_subplot(rows, columns, i + 1)
            self.draw(axes, snapshot, labelled=i == 0)
            axes.set_title(self.title(snapshot))
            if i % columns > 0:
                axes.set(ylabel="", yticklabels=[])
            if i + columns < len(snapshots):
                axes.set(xlabel="", xticklabels=[])
        self.add_colour_bar(figure, figure.axes)

    def add_colour_bar(self, figure: Any, axes: Any) -> None:
        if self.grid.dimension > 1:
            figure.colorbar(self.scale, ax=axes, label=self.label, pad=0.02,
                            aspect=20 if len(figure.axes) == 1 else 30)

    def _bands(self, axes: Any, snapshot: Snapshot) -> list[Any]:
        """The solid stretches of a 1D box."""
        faces = np.flatnonzero(np.diff(snapshot.solid, prepend=False, append=False))
        return [axes.axvspan(*ends, color=SOLID, linewidth=0)
                for ends in faces.reshape(-1, 2) * self.extent[0] / self.grid.cells[0]]

    def _faces(self, snapshot: Snapshot) -> list[Array]:
        """The front (y = 0), the right side and the top."""
        return [_plane(snapshot, self.name, *face) for face in ((1, 0), (0, -1), (2, -1))]

    def _visible(self, snapshot: Snapshot) -> list[Array]:
        if self.grid.dimension < 3:
            return [snapshot[self.name]]
        return self._faces(snapshot) + [_plane(snapshot, self.name, normal, cells // 2)
                                        for normal, cells in enumerate(self.grid.cells)]

    def _map(self, axes: Any, values: Array, across: int, up: int) -> Any:
        width, height = self.extent[across], self.extent[up]
        elongated = max(width / height, height / width) > _MOST_ELONGATED
        axes.set(xlabel=self.unit.label(f"${AXES[across]}$"),
                 ylabel=self.unit.label(f"${AXES[up]}$"))
        return axes.imshow(values, extent=(0, width, 0, height), origin="lower",
                           norm=self.scale.norm, cmap=self.scale.cmap,
                           aspect="auto" if elongated else "equal",
                           interpolation="nearest" if max(values.shape) <= 256 else "antialiased")

    def _box(self, axes: Any, snapshot: Snapshot, labelled: bool) -> list[Any]:
        def project(x: Any, y: Any, z: Any) -> list[Array]:
            return list(np.broadcast_arrays(x + _RECEDING[0] * y, z + _RECEDING[1] * y))

        lx, ly, lz = self.extent
        x, y, z = (np.linspace(0, size, n + 1) for size, n in zip(self.extent, self.grid.cells))
        corners = (project(x, 0, z[:, None]), project(lx, y, z[:, None]),
                   project(x, y[:, None], lz))
        artists = []
        for (right, up), values in zip(corners, self._faces(snapshot)):
            artists.append(axes.pcolormesh(right, up, values, norm=self.scale.norm,
                                           cmap=self.scale.cmap, rasterized=True))
            outline = [0, 0, -1, -1, 0], [0, -1, -1, 0, 0]
            artists += axes.plot(right[outline], up[outline], color="black", linewidth=0.6)
        axes.set_aspect("equal")
        axes.set_axis_off()
        if labelled:
            slope = math.degrees(math.atan2(_RECEDING[1], _RECEDING[0]))
            edges = ((lx / 2, 0, 0), (0, -9), 0), ((lx, ly / 2, 0), (7, -8), slope), \
                ((0, 0, lz / 2), (-9, 0), 90)
            for axis, length, (middle, offset, angle) in zip(AXES, self.grid.length, edges):
                axes.annotate(f"${axis}$: {self.unit.text(length)}", project(*middle), offset,
                              textcoords="offset points", rotation=angle, ha="center",
                              va="center", fontsize="small")
        return artists


def draw_state(view: FieldView, snapshot: Snapshot) -> Any:
    """A figure of one snapshot."""
    if view.grid.dimension < 3:
        figure = new_figure(5.4, 0.8 + 3.6 * view.aspect)
        axes = [figure.subplots()]
    else:
        figure, axes = panels(4, 2, (3.8, 3.3))
        for normal in range(3):
            view.draw_slice(axes[3 - normal], snapshot, normal)
    view.draw(axes[0], snapshot)
    axes[0].set_title(view.title(snapshot))
    view.add_colour_bar(figure, axes)
    return figure


def _sequence(view: FieldView, snapshots: Sequence[Snapshot]) -> Any:
    rows = math.ceil(len(snapshots) / 4)
    size = 1.4 + 2.1 * math.ceil(len(snapshots) / rows), 0.5 + rows * (0.3 + 2.0 * view.aspect)
    figure = new_figure(*size) if view.grid.dimension > 1 else new_figure(7, 3.8)
    view.draw_sequence(figure, snapshots)
    return figure


def _animate(view: FieldView, snapshots: Sequence[Snapshot], path: Path) -> None:
    figure = new_figure(5.4, 0.8 + 3.6 * view.aspect)
    axes = figure.subplots()
    artists = view.draw(axes, snapshots[-1])
    title = axes.set_title(view.title(snapshots[-1]))
    view.add_colour_bar(figure, axes)
    # What never changes is drawn once, and each frame on a copy of it.
    for artist in (*artists, title):
        artist.set_animated(True)
    figure.canvas.draw()
    background = figure.canvas.copy_from_bbox(figure.bbox)
    frames = []
    for snapshot in snapshots:
        figure.canvas.restore_region(background)
        title.set_text(view.title(snapshot))
        for artist in artists:
            artist.remove()
        artists = view.draw(axes, snapshot, labelled=False)
        for artist in (*artists, title):
            axes.draw_artist(artist)
        frame = Image.fromarray(np.array(figure.canvas.buffer_rgba()))
        frames.append(frame.convert("RGB").quantize(256, Image.MAXCOVERAGE))
    first, *rest = frames
    pause = min(500, 6000 // len(frames))  # milliseconds
    first.save(path, save_all=True, append_images=rest, loop=0,
               duration=[pause] * len(rest) + [1500])


def draw_fields(run: Run, gallery: Gallery) -> None:
    snapshots = spread(run.snapshots, FRAMES)
    if not snapshots:
        return
    last = snapshots[-1]
    # Solids are in every picture, and velocities on faces are drawn as their means in the cells.
    names = sorted((name for name in last if name != "solid" and "face_velocity" not in name),
                   key=lambda name: (name != "density", name != "temperature", name))
    grey = " Solids are grey." * ("solid" in last)
    for name in names:
        holding = [snapshot for snapshot in snapshots if name in snapshot]
        view = FieldView(run.grid, holding, name)
        where = ": three faces of the box, and its middle planes" * (view.grid.dimension == 3)
        gallery.save(draw_state(view, last), name,
                     f"The {words(name)} at step {last.step}{where}.{grey}")
        if len(holding) > 1 and name in (names[0], "temperature"):
            gallery.save(_sequence(view, spread(holding, SEQUENCE)), f"{name}_sequence",
                         f"The {words(name)} over time, on one scale.")
        if len(holding) > 1 and name == names[0]:
            path = gallery.directory / "animation.gif"
            _animate(view, holding, path)
            gallery.pictures.append((path, f"The {words(name)} in {len(holding)} snapshots."))
