"""What a picture is, and where it is drawn: on a figure of its own, or on a caller's axes."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from .options import OptionError
from .style import new_figure

T = TypeVar("T")


def spread(items: Sequence[T], count: int) -> list[T]:
    """At most `count` items at even intervals, with the first and the last."""
    places = np.linspace(0, len(items) - 1, min(count, len(items)))
    return [items[round(place)] for place in places]


def rows_and_columns(count: int, most_columns: int) -> tuple[int, int]:
    """Rows that are filled evenly."""
    rows = math.ceil(count / most_columns)
    return rows, math.ceil(count / rows)


@dataclass
class Canvas:
    """Gives a picture its axes. Sizes are in inches, and count only for a new figure."""

    given: Sequence[Any] = ()
    """A caller's axes: one for each panel, or one whose place the panels share."""
    figure: Any = None
    make_figure: Callable[[float, float], Any] = new_figure
    used: list[Any] = field(default_factory=list)
    frames: list[Any] = field(default_factory=list)
    """The images of an animation, which is saved in place of the figure."""

    def axes(self, width: float = 5.4, height: float = 3.8) -> Any:
        return self.grid(1, 1, (width, height))[0]

    def panels(self, count: int, columns: int = 3,
               size: tuple[float, float] = (3.4, 2.6), gap: float | None = None) -> list[Any]:
        """`count` axes, each of `size`. If they share a caller's axes on a figure that does not lay
        itself out, `gap` is the room between them, as a fraction of each."""
        rows, columns = rows_and_columns(count, columns)
        grow = 1.4 if count == 1 else 1.0
        return self.grid(rows, columns, (grow * size[0] * columns, grow * size[1] * rows), count,
                         gap=gap)

    def grid(self, rows: int, columns: int, size: tuple[float, float], count: int | None = None,
             heights: Sequence[float] | None = None, gap: float | None = None) -> list[Any]:
        """The first `count` axes of a grid of `size` in all, row by row."""
        count = count or rows * columns
        if len(self.given) not in (0, 1, count):
            raise OptionError(f"this figure takes one axes, or one for each of its {count} panels, "
                              f"and not {len(self.given)}")
        if self.given:
            self.figure = self.given[0].figure
        elif self.figure is None:
            self.figure = self.make_figure(*size)
        if len(self.given) == count:
            self.used = list(self.given)
        else:
            places = self._places(rows, columns, heights, gap)
            self.used = [self.figure.add_subplot(places[i]) for i in range(count)]
        return self.used

    def _places(self, rows: int, columns: int, heights: Sequence[float] | None,
                gap: float | None) -> Any:
        if not self.given:
            return self.figure.add_gridspec(rows, columns, height_ratios=heights)
        whole, = self.given
        place = whole.get_subplotspec() if hasattr(whole, "get_subplotspec") else None
        left, bottom, right, top = whole.get_position().extents
        whole.remove()
        gap = None if self.figure.get_constrained_layout() else gap
        shape = {"height_ratios": heights, "wspace": gap, "hspace": gap}
        if place is not None:
            return place.subgridspec(rows, columns, **shape)
        return self.figure.add_gridspec(rows, columns, **shape, left=left, bottom=bottom,
                                        right=right, top=top)


@dataclass(frozen=True)
class Picture:
    """A figure that a directory offers. Nothing is drawn until it is chosen."""

    name: str
    """Of its file, and in the option `figures`."""
    draw: Callable[[Canvas], str]
    """Takes its axes from the canvas, and returns its caption."""
    heeds: Collection[str] = ()
    """The options that change it, besides `units`. One that no chosen picture heeds is refused."""
    quantities: Collection[str] = ()
    """Those among which the option `quantities` chooses."""
    on_request: bool = False
    """Whether it is drawn only if `figures` names it."""
