"""A 3D snapshot as the shaded surface of its liquid, with the solids.

A run that starts above T_c takes the surface's density at its coldest temperature. The liquid is
drawn clear if it would hide over a tenth of the interface, and so is a solid that covers most of a
face in sight. The surface is an image, also in a PDF; its edges and letters are vectors.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import ndimage

from ..formats import Array
from ..grid import AXES
from ..snapshots import Snapshot
from .canvas import Canvas, spread
from .meshes import Mesh, enclose
from .scene import Scene
from .shading import Camera, Paint, render
from .sides import upwards
from .views import View

VIEW = (30.0, 22.0)  # the azimuth and the elevation, in degrees
_LIQUID, _CUT_LIQUID, _BUBBLE = "#3d8fd6", "#a4d8ff", "#ffffff"
_SOLID, _CUT_SOLID = "#b9b4ac", "#d2cec8"
_GLASS = 0.3  # the opacity of what would hide too much
_HIDDEN = 0.1  # the fraction of the interface that may be out of sight in opaque liquid
_PIXELS_PER_INCH = 300


class SurfaceView(View):
    def __init__(self, scene: Scene, snapshots: Sequence[Snapshot], liquid: bool = True) -> None:
        super().__init__(scene, snapshots)
        self.camera = Camera(self.extent, upwards(scene.settings), *(scene.options.view or VIEW))
        self._shows_liquid, self._resolution = liquid, _PIXELS_PER_INCH
        self._solid: Mesh | None = None
        self._solid_opacity = 1.0
        if "solid" in snapshots[-1]:
            level = scene.read(snapshots[-1], "solid")
            self._solid = self._enclose(-level)
            if any(face.mean() > 0.75 for face in self._near_faces(level < 0)):
                self._solid_opacity = _GLASS
        opacity = scene.options.opacity
        if opacity is None:
            hides = liquid and any(map(self._hides_bubbles, spread(snapshots, 4)))
            opacity = _GLASS if hides else 1.0
        self.opacity = opacity

    @property
    def aspect(self) -> float:
        return float(np.clip(self.camera.size[1] / self.camera.size[0], 0.25, 1.6))

    @property
    def caption(self) -> str:
        """What the colours mean."""
        density = self.scene.options.unit("g/cm^3").text(self.scene.level or 0)
        return ((f" Liquid, denser than {density}, is blue, and " +
                 ("paler where the box cuts it." if self.opacity == 1 else
                  "clear, so that the vapour in it shows white.")) * self._shows_liquid
                + " Solids are grey." * (self._solid is not None))

    def draw_still(self, canvas: Canvas, snapshot: Snapshot) -> list[Any]:
        width = min(6.4, 4.6 / self.aspect)
        axes = canvas.axes(width, 0.5 + width * self.aspect)
        axes.set_title(self.title(snapshot))
        return self.draw(axes, snapshot)

    def animate(self, canvas: Canvas, snapshots: Sequence[Snapshot]) -> None:
        self._resolution = _PIXELS_PER_INCH // 2
        super().animate(canvas, snapshots)

    def draw(self, axes: Any, snapshot: Snapshot, labelled: bool = True) -> list[Any]:
        (left, bottom, _), (width, height, _) = self.camera.low, self.camera.size
        room = axes.get_window_extent().size / axes.figure.dpi  # inches, before the layout
        pixels = max(200, round(self._resolution * min(room[0], room[1] * width / height)))
        image, nearness = render(self._paints(snapshot), self.camera, pixels)
        top = bottom + len(image) * width / pixels
        artists = [axes.imshow(image, extent=(left, left + width, bottom, top), origin="lower",
                               interpolation="antialiased"),
                   *self._draw_edges(axes, nearness)]
        if labelled:
            artists += self._label_edges(axes)
        if labelled and self._shows_liquid and self.scene.smoothing:
            artists.append(axes.annotate(
                self.scene.smoothing, (1, 0), (0, -14), xycoords="axes fraction",
                textcoords="offset points", ha="right", va="top", fontsize="small"))
        margin = 0.01 * max(width, height)
        axes.set(xlim=(left - margin, left + width + margin), ylim=(bottom - margin, top + margin),
                 aspect="equal")
        axes.set_axis_off()
        return artists

    def _enclose(self, field: Array) -> Mesh | None:
        spacing = [size / self.unit.size for size in self.grid.spacing]
        return enclose(field, spacing, self.scene.periodic)

    def _excess(self, snapshot: Snapshot) -> Array:
        """Of the density over the level. It goes on for a cell into opaque solids, so that the
        liquid meets them without a gap."""
        level = self.scene.level or 0.0
        excess = self.scene.read(snapshot, "density") - level
        fluid = np.isfinite(excess)
        if fluid.all():
            return excess
        total, fraction = (ndimage.uniform_filter(each.astype(np.float32), 3, mode="nearest")
                           for each in (np.nan_to_num(excess), fluid))
        beside = total / np.maximum(fraction, 0.01)
        excess = np.where(fluid, excess, np.where(fraction > 0.01, beside, -level))
        if self._solid_opacity == 1:
            return excess
        depth = self.scene.read(snapshot, "solid")
        step = abs(depth[(fraction > 0.01) & (fraction < 0.99)]).max(initial=1e-300)
        return np.asarray(np.minimum(excess, depth / step * np.nanmax(excess)))

    def _paints(self, snapshot: Snapshot) -> list[Paint]:
        paints = []
        if self._shows_liquid and (liquid := self._enclose(self._excess(snapshot))):
            opacity = self.opacity
            paints += [Paint(liquid, "outside", _LIQUID, opacity, gloss=0.35),
                       Paint(liquid, "caps", _CUT_LIQUID if opacity == 1 else _LIQUID, opacity)]
            if opacity < 1:
                paints.append(Paint(liquid, "inside", _BUBBLE, gloss=0.35))
        if self._solid:
            paints += [Paint(self._solid, "outside", _SOLID, creased=True),
                       Paint(self._solid, "caps", _CUT_SOLID, self._solid_opacity, lift=1e-4)]
        return paints

    def _near_faces(self, values: Array) -> list[Array]:
        """The layers of cells on the faces that are turned to the eye."""
        return [values.take(-1 if towards > 0 else 0, 2 - axis)
                for axis, towards in enumerate(self.camera.rotation[2]) if abs(towards) > 0.05]

    def _hides_bubbles(self, snapshot: Snapshot) -> bool:
        """Whether much of the interface belongs to vapour that reaches no face in sight."""
        if not self.scene.has_interface(snapshot):
            return False
        density = self.scene.read(snapshot, "density")
        liquid, vapour = density > self.scene.level, density <= self.scene.level
        regions, _ = ndimage.label(vapour if self._solid_opacity == 1 else ~liquid)
        skin = regions[ndimage.binary_dilation(liquid) & vapour]
        seen = np.concatenate([face.ravel() for face in self._near_faces(regions)])
        return bool(np.isin(skin, seen, invert=True).sum() > _HIDDEN * skin.size)

    def _edges(self) -> list[tuple[int, Array]]:
        """The axis along which each of the box's edges runs, and its ends as projected."""
        return [(int(np.argmax(end != start)), self.camera.project(np.array([start, end])))
                for start, end in itertools.combinations(self.camera.corners, 2)
                if np.count_nonzero(end != start) == 1]

    def _draw_edges(self, axes: Any, nearness: Array) -> list[Any]:
        """Where nothing opaque is before them, and but for those that would cross the picture."""
        pixel = self.camera.size[0] / nearness.shape[1]
        is_glass = self.opacity != 1 or self._solid_opacity != 1
        is_oblique = abs(self.camera.rotation[2]).min() > 0.05
        nearest = self.camera.low[2] + self.camera.size[2]
        stretches = []
        for _, ends in self._edges():
            if is_oblique and not is_glass and np.isclose(ends[:, 2], nearest).any():
                continue
            points = np.linspace(ends[0], ends[1], 400)
            column, row = np.clip((points - self.camera.low)[:, :2] / pixel, 0,
                                  np.subtract(nearness.shape[::-1], 1)).astype(int).T
            seen = points[:, 2] + 4 * pixel >= nearness[row, column]
            for start, end in np.flatnonzero(np.diff(seen, prepend=False,
                                                     append=False)).reshape(-1, 2):
                stretches += [points[start, :2], points[end - 1, :2], [np.nan] * 2]
        return list(axes.plot(*np.reshape(stretches, (-1, 2)).T, color="#444444", linewidth=0.5))

    def _label_edges(self, axes: Any) -> Iterator[Any]:
        """Each axis's length and direction, beside its edge on the outline's lower or left."""
        centre = (self.camera.low + self.camera.size / 2)[:2]
        for axis, length in enumerate(self.extent):
            edges = np.array([ends[:, :2] for along, ends in self._edges() if along == axis])
            dx, dy = edges[0, 1] - edges[0, 0]
            if math.hypot(dx, dy) < 0.1 * length:
                continue  # seen from its end
            angle = math.atan(dy / dx) if abs(dx) > 1e-6 * length else math.pi / 2
            out = np.array([math.sin(angle), -math.cos(angle)] if angle < math.pi / 2 else [-1, 0])
            middle = max(edges.mean(axis=1), key=lambda point: float((point - centre) @ out))
            text = f"${AXES[axis]}$: {length:.4g} {self.unit.name}"
            reads_along = dx * math.cos(angle) + dy * math.sin(angle) > 0
            yield axes.annotate(
                rf"{text} $\rightarrow$" if reads_along else rf"$\leftarrow$ {text}", middle,
                8 * out, textcoords="offset points", rotation=math.degrees(angle), ha="center",
                va="center", fontsize="small", annotation_clip=False)
