"""The ways to draw a directory: all its pictures with a page of them, or one on given axes."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..formats import Table
from ..run import Directory, open
from . import catalogue, page, sources, style
from .canvas import Canvas
from .options import OptionError, Options

Source = Directory | str | os.PathLike[str]


@dataclass(frozen=True)
class Overview:
    page: Path
    pictures: list[Path]
    problems: list[str]
    """Why a picture is missing, such as a damaged file. The others are drawn regardless."""


def _opened(source: Source) -> Directory:
    return source if isinstance(source, Directory) else open(source)


def _save(canvas: Canvas, stem: Path, formats: Sequence[str]) -> Path:
    """Returns the file for the page."""
    if canvas.frames:
        first, *rest = canvas.frames
        pause = min(500, 6000 // len(canvas.frames))  # milliseconds
        first.save(f"{stem}.gif", save_all=True, append_images=rest, loop=0,
                   duration=[pause] * len(rest) + [1500])
        return Path(f"{stem}.gif")
    for suffix in dict.fromkeys(["png", *formats]):
        canvas.figure.savefig(f"{stem}.{suffix}")
    return Path(f"{stem}.png")


def _rows(table: Table) -> list[list[str]]:
    return [list(table), *([f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row]
                           for row in zip(*table.values()))]


def _body(source: Directory, captions: dict[Path, str], problems: list[str]) -> Iterator[str]:
    yield from map(page.warning, sources.warnings(source))
    yield page.table([(type(source).__name__, source.path.resolve().name), *sources.facts(source)])
    yield from (page.element("pre", problem) for problem in problems)
    yield from (page.picture(*picture) for picture in captions.items())
    for name, heading in sources.tables(source).items():
        if source.has(f"{name}.csv") and (table := source.table(name)).rows > 0:
            yield page.element("h2", heading) + page.table(_rows(table), wraps=False)
    settings = source.settings
    yield page.element("h2", "Settings")
    yield page.table([("Setting", "Value (CGS)"), *((key, settings.text(key)) for key in settings)])


def plot(directory: Source, output: str | os.PathLike[str] | None = None, *,
         formats: Sequence[str] = (), **options: Any) -> Overview:
    """Draws whatever a directory holds, and a page of it, into `output` (DIRECTORY/plots).

        plot("runs/thread", figures=["density"], time="3.5 ns", mirror=True, formats=["pdf"])

    Pictures are PNG, and also in each of `formats`. The options are those of `binodal plot`:
    figures, time, slice, line, range, units, arrows, contour, mirror, smooth, view, opacity,
    quantities, against and fit. A bad one raises OptionError, and nothing is written.
    """
    source = _opened(directory)
    problems: list[str] = []
    pictures = catalogue.choose(source, Options.parse(options), problems)
    folder = Path(output) if output else source.path / "plots"
    folder.mkdir(parents=True, exist_ok=True)
    captions = {}
    with style.applied():
        for picture in pictures:
            try:
                caption = picture.draw(canvas := Canvas())
                captions[_save(canvas, folder / picture.name, formats)] = caption
            except catalogue.DAMAGE as error:
                problems.append(str(error))
    path = folder / "index.html"
    title = f"Binodal: {source.path.resolve().name}"
    path.write_text(page.document(title, _body(source, captions, problems)), encoding="utf-8",
                    errors="replace")
    return Overview(path, list(captions), problems)


def figures(directory: Source) -> list[str]:
    """The names of the figures that a directory offers."""
    return [picture.name for picture in catalogue.offered(_opened(directory), Options(), [])]


def draw(directory: Source, figure: str, axes: Any = None, **options: Any) -> Any:
    """Draws one figure on Matplotlib's axes, and returns them: a list, if it has several panels.

        draw(run, "pressure", axes, time="2 ns", units="si", contour=True).set_title("A drop")

    For several panels give as many axes, or one whose place they share. Without any, pyplot makes
    a new figure. The options are those of `plot`.
    """
    if figure == "animation":
        raise OptionError("the animation is a file, which plot() writes. For a frame of it, draw "
                          "the field at a time")
    parsed = Options.parse({**options, "figures": [figure]})
    picture, = catalogue.choose(_opened(directory), parsed, [])
    if axes is None:
        with style.applied():
            picture.draw(canvas := Canvas(make_figure=style.pyplot_figure))
    else:
        picture.draw(canvas := Canvas(list(np.ravel(axes))))
    return canvas.used[0] if len(canvas.used) == 1 else canvas.used
