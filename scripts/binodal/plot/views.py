"""What all ways to draw a snapshot share: titles, sequences and animations."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from ..snapshots import Snapshot
from .canvas import Canvas, rows_and_columns
from .labels import length_unit, time_unit
from .scene import Scene
from .style import freeze_layout


class View(ABC):
    def __init__(self, scene: Scene, snapshots: Sequence[Snapshot]) -> None:
        self.scene, self.grid = scene, scene.grid
        self.unit = length_unit(max(scene.grid.length))
        self.time_unit = time_unit(max(scene.duration, snapshots[-1].time))
        self.extent = [float(np.ptp(scene.faces(axis))) / self.unit.size
                       for axis in range(scene.grid.dimension)]

    @property
    @abstractmethod
    def aspect(self) -> float:
        """The height of a picture over its width."""

    @abstractmethod
    def draw(self, axes: Any, snapshot: Snapshot, labelled: bool = True) -> list[Any]:
        """Returns the artists that show the snapshot."""

    def add_colour_bar(self, figure: Any, axes: Any) -> None:
        """If colours stand for numbers."""

    def title(self, snapshot: Snapshot) -> str:
        return f"$t$ = {self.time_unit.text(snapshot.time)}"

    def draw_still(self, canvas: Canvas, snapshot: Snapshot) -> list[Any]:
        """Returns the artists that show the snapshot."""
        axes = canvas.axes(5.4, 0.8 + 3.6 * self.aspect)
        artists = self.draw(axes, snapshot)
        axes.set_title(", ".join([self.title(snapshot), *self.scene.describe(self.scene.cut)]))
        self.add_colour_bar(canvas.figure, axes)
        return artists

    def draw_sequence(self, figure: Any, snapshots: Sequence[Snapshot], columns: int = 4) -> None:
        """Fills an empty figure with a panel for each snapshot; in 1D, with a curve for each."""
        self.draw_panels(Canvas(figure=figure), snapshots, columns)

    def draw_panels(self, canvas: Canvas, snapshots: Sequence[Snapshot], columns: int = 4) -> None:
        rows, columns = rows_and_columns(len(snapshots), columns)
        size = 1.4 + 2.1 * columns, 0.5 + rows * (0.3 + 2.0 * self.aspect)
        panels = canvas.grid(rows, columns, size, len(snapshots))
        for i, (axes, snapshot) in enumerate(zip(panels, snapshots)):
            self.draw(axes, snapshot, labelled=i == 0)
            axes.set_title(self.title(snapshot))
            if len(canvas.given) > 1:
                continue  # the caller's arrangement is not known
            if i % columns > 0:
                axes.set(ylabel="", yticklabels=[])
            if i + columns < len(snapshots):
                axes.set(xlabel="", xticklabels=[])
        self.add_colour_bar(canvas.figure, panels)

    def animate(self, canvas: Canvas, snapshots: Sequence[Snapshot]) -> None:
        artists = self.draw_still(canvas, snapshots[-1])
        axes, = canvas.used
        screen = canvas.figure.canvas
        # What never changes is drawn once, and each frame on a copy of it.
        screen.draw()
        freeze_layout(canvas.figure)
        axes.title.set_animated(True)
        for artist in artists:
            artist.set_visible(False)  # an image would be drawn even if animated
        screen.draw()
        background = screen.copy_from_bbox(canvas.figure.bbox)
        for snapshot in snapshots:
            screen.restore_region(background)
            axes.title.set_text(", ".join([self.title(snapshot),
                                           *self.scene.describe(self.scene.cut)]))
            for artist in artists:
                artist.remove()
            axes.set_prop_cycle(None)
            artists = self.draw(axes, snapshot)
            for artist in (*artists, axes.title):
                axes.draw_artist(artist)
            frame = Image.fromarray(np.array(screen.buffer_rgba()))
            canvas.frames.append(frame.convert("RGB").quantize(256, Image.MAXCOVERAGE))
