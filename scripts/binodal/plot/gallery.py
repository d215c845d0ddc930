"""The pictures of one directory, as they are made."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from .style import new_figure

T = TypeVar("T")


def spread(items: Sequence[T], count: int) -> list[T]:
    """At most `count` items at even intervals, with the first and the last."""
    places = np.linspace(0, len(items) - 1, min(count, len(items)))
    return [items[round(place)] for place in places]


def panels(count: int, columns: int = 3,
           size: tuple[float, float] = (3.4, 2.6)) -> tuple[Any, list[Any]]:
    """A figure with `count` axes, each of `size` inches, in rows that are filled evenly."""
    rows = math.ceil(count / columns)
    columns = math.ceil(count / rows)
    grow = 1.4 if count == 1 else 1.0
    figure = new_figure(grow * size[0] * columns, grow * size[1] * rows)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


@dataclass
class Gallery:
    directory: Path
    formats: Sequence[str] = ()
    """Those to write besides PNG, which the page needs."""
    pictures: list[tuple[Path, str]] = field(default_factory=list)
    """Each file for the page, with its caption."""

    def save(self, figure: Any, name: str, caption: str) -> None:
        name = re.sub(r"[^\w.-]", "_", name)
        for suffix in dict.fromkeys(["png", *self.formats]):
            figure.savefig(self.directory / f"{name}.{suffix}")
        self.pictures.append((self.directory / f"{name}.png", caption))
