"""The pictures of a run's fields: stills, sequences and the animation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from importlib.util import find_spec

from ..grid import AXES
from ..run import Directory
from ..snapshots import Snapshot
from .canvas import Canvas, Picture, spread
from .labels import words
from .maps import FieldView
from .options import Options
from .scene import SOURCES, Scene, at_times
from .sources import runs_of
from .views import View

FRAMES = 60
SEQUENCE = 8
_PLACE = ("time", "slice", "line", "mirror", "smooth")


class Fields:
    """The pictures of some snapshots of a directory."""

    def __init__(self, source: Directory, snapshots: Sequence[Snapshot], options: Options) -> None:
        self.options = options
        self.scene = Scene.of(source, snapshots, options)
        chosen = at_times(snapshots, options.time)
        self.still = chosen[-1]
        self.frames = spread(snapshots, FRAMES)
        self.sequence = chosen if len(chosen) > 1 else spread(self.frames, SEQUENCE)
        self.is_3d = len(self.scene.axes) == 3
        # Solids are in every picture, and velocities on faces are drawn as their means in cells.
        stored = sorted((name for name in self.still
                         if name != "solid" and not name.startswith(("face_", "edge_"))),
                        key=lambda name: (name != "density", name != "temperature", name))
        self.datasets = {name: name for name in stored}
        """What the pictures of each name show."""
        if self.scene.has_normal_pressure(self.still):
            self.datasets.update(pressure="normal_pressure", thermodynamic_pressure="pressure")
        if all(f"velocity_{axis}" in stored for axis in AXES[:self.scene.grid.dimension]):
            self.datasets["speed"] = "speed"
        self.main = stored[0]
        asked = (self.main if name == "animation" else
                 name.removesuffix("_sequence").removesuffix("_slices") for name in options.figures)
        self.ranged = next((name for name in asked if name in self.datasets), self.main)
        """The field to which the option `range` applies."""

    def pictures(self) -> Iterator[Picture]:
        for name in self.datasets:
            extra = name not in self.still
            in_colour = partial(self._draw_still, name)
            if name == "density" and self._has_surface([self.still]):
                yield Picture(name, partial(self._draw_surface, True), self._heeded(None))
                yield Picture("density_slices", in_colour, self._heeded(name))
            else:
                yield Picture(name, in_colour, self._heeded(name), on_request=extra)
                if name == self.main and "solid" in self.still and self.is_3d and _can_mesh():
                    yield Picture("solids", partial(self._draw_surface, False), self._heeded(None))
            if len(self.frames) > 1:
                heeded = self._heeded(None if name == "density" and self._surface_moves else name,
                                      overlays=not self.is_3d)
                yield Picture(f"{name}_sequence", partial(self._draw_sequence, name),
                              heeded - ({"time"} if len(self.options.time) < 2 else set()),
                              on_request=name not in (self.main, "temperature"))
                if name == self.main:
                    yield Picture("animation", self._animate, heeded - {"time"})

    def main_view(self) -> View:
        """Of the still in a single panel: the liquid's surface, or else the first field."""
        if not self._has_surface([self.still]):
            return self._in_colour(self.main, [self.still])
        from .surface import SurfaceView
        return SurfaceView(self.scene, [self.still])

    def main_heeds(self) -> set[str]:
        return self._heeded(None if self._has_surface([self.still]) else self.main,
                            overlays=not self.is_3d)

    def _heeded(self, name: str | None, overlays: bool = True) -> set[str]:
        """By the picture of a field in colours, or else of the surface."""
        if name is None:
            return {*_PLACE, "view", "opacity"}
        return {*_PLACE, *["range"] * (name == self.ranged),
                *["arrows", "contour"] * (overlays and len(self.scene.axes) > 1)}

    def _has_surface(self, snapshots: Sequence[Snapshot]) -> bool:
        return self.is_3d and _can_mesh() and any(map(self.scene.has_interface, snapshots[::-1]))

    @cached_property
    def _surface_moves(self) -> bool:
        return self._has_surface(self.sequence)

    def _holding(self, name: str, snapshots: Sequence[Snapshot]) -> list[Snapshot]:
        """`output.fields` may have changed on a resume."""
        return [snapshot for snapshot in snapshots
                if all(each in snapshot for each in SOURCES.get(name, [name]))]

    def _in_colour(self, name: str, shown: Sequence[Snapshot]) -> FieldView:
        """The scale of a pressure or a velocity over all time would be that of the start's jolt."""
        dataset = self.datasets[name]
        others = self.frames if name in ("density", "temperature") else []
        by_step = {snapshot.step: snapshot for snapshot in (*others, *shown)}
        scaled = [by_step[step] for step in sorted(by_step)]
        return FieldView(self.scene, self._holding(dataset, scaled), dataset,
                         self.options.range if name == self.ranged else None)

    def _over_time(self, name: str, snapshots: Sequence[Snapshot]) -> tuple[View, str]:
        """The view, and the caption with a place for the times."""
        if name == "density" and self._surface_moves:
            from .surface import SurfaceView
            view = SurfaceView(self.scene, snapshots)
            return view, "The liquid's surface {}." + view.caption + self._remarks()
        return self._in_colour(name, snapshots), (f"The {words(self.datasets[name])} {{}}, on one "
                                                  f"scale.{self._remarks()}")

    def _remarks(self) -> str:
        where = ", ".join(self.scene.describe(self.scene.cut)).replace("$", "")
        sides = " and ".join(f"{AXES[axis]}_{end}" for axis, end in self.scene.mirrors.items())
        smoothing = self.scene.smoothing
        return (f" At {where}." * bool(where) + f" Mirrored across {sides}." * bool(sides)
                + f" The field is {smoothing}." * bool(smoothing))

    def _draw_surface(self, liquid: bool, canvas: Canvas) -> str:
        from .surface import SurfaceView  # its imports are slow, and 2D runs do without
        view = SurfaceView(self.scene, [self.still], liquid)
        view.draw_still(canvas, self.still)
        return ((f"The liquid's surface at step {self.still.step}.{view.caption}" if liquid else
                 "The solids.") + self._remarks())

    def _draw_still(self, name: str, canvas: Canvas) -> str:
        view = self._in_colour(name, [self.still])
        (view.draw_box_and_slices if self.is_3d else view.draw_still)(canvas, self.still)
        return "".join([
            f"The {words(view.name)} at step {self.still.step}",
            ": three faces of the box, and its middle planes." if self.is_3d else ".",
            " It includes the capillary stress across interfaces, so that it steps by the Laplace "
            "jump there." * (view.name == "normal_pressure"),
            " Solids are grey." * ("solid" in self.still), self._remarks(),
            " To draw the liquid's surface, install scikit-image (Debian: python3-skimage)."
            * (self.is_3d and name == "density" and not _can_mesh())])

    def _draw_sequence(self, name: str, canvas: Canvas) -> str:
        snapshots = self._holding(self.datasets[name], self.sequence)
        view, caption = self._over_time(name, snapshots)
        view.draw_panels(canvas, snapshots)
        return caption.format("over time")

    def _animate(self, canvas: Canvas) -> str:
        snapshots = self._holding(self.datasets[self.main], self.frames)
        view, caption = self._over_time(self.main, snapshots)
        view.animate(canvas, snapshots)
        return caption.format(f"in {len(snapshots)} snapshots")


def _can_mesh() -> bool:
    return find_spec("skimage") is not None


def pictures(source: Directory, options: Options) -> Iterator[Picture]:
    for run in runs_of(source)[:1]:
        if (snapshots := run.snapshots) and set(snapshots[-1]) - {"solid"}:
            yield from Fields(run, snapshots, options).pictures()
