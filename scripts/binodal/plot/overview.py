"""Every picture of a directory, and the page that shows them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..formats import Table
from ..run import Ensemble, Run, open
from . import averages, members, page, series, style
from .fields import draw_fields
from .gallery import Gallery
from .labels import length_unit, time_unit
from .phases import draw_phase_diagram


@dataclass(frozen=True)
class Overview:
    page: Path
    pictures: list[Path]
    problems: list[str]
    """Why a picture is missing, such as a damaged file. The others are drawn regardless."""


def _drawings(source: Run | Ensemble,
              window: tuple[float, float] | None) -> Iterator[Callable[[Gallery], None]]:
    runs = [source] if isinstance(source, Run) else source.members
    if not runs:
        return
    yield partial(draw_fields, runs[0])
    yield partial(draw_phase_diagram, runs[0])
    yield partial(series.draw_growth, runs, window=window)
    for draw in (averages.draw_structure_factors, averages.draw_dynamic_spectra,
                 averages.draw_interface, averages.draw_layers, averages.draw_other_files,
                 series.draw_series):
        yield partial(draw, runs)
    yield partial(series.draw_sizes, runs[0])
    if isinstance(source, Ensemble):
        yield partial(members.draw_results, source)
        yield partial(members.draw_events, source)


def _facts(source: Run | Ensemble) -> Iterator[tuple[str, str]]:
    grid, settings = source.grid, source.settings
    unit = length_unit(max(grid.length))
    yield "Fluid", ", ".join(settings.text(name) for name in ("fluid.name", "fluid.eos")
                             if name in settings)
    sides = " × ".join(f"{length / unit.size:.4g}" for length in grid.length)
    yield "Grid", f"{' × '.join(map(str, grid.cells))} cells, {sides} {unit.name}"
    if isinstance(source, Ensemble):
        yield "Members", (f"{sum(run.finished for run in source)} of {settings['ensemble.members']}"
                          " have finished. Fields and the phase diagram are those of the first.")
        return
    status = source.status
    yield "State", ": ".join(filter(None, [source.state, str(status.get("run.reason", ""))]))
    if "run.step" in status and source.state != "running":
        time = status["run.time"]
        yield "Reached", f"step {status['run.step']}, {time_unit(time).text(time)}"
    yield from ((name, f"{value:.6g}") for name, value in source.results.items())


def _warnings(source: Run | Ensemble) -> dict[str, str]:
    """An ensemble that is still running has not gathered its members' yet."""
    warnings = source.warnings
    for run in source.members if isinstance(source, Ensemble) else []:
        for kind, text in run.warnings.items():
            warnings.setdefault(kind, f"seed {run.settings['noise.seed']}: {text}")
    return warnings


def _rows(table: Table) -> list[list[str]]:
    return [list(table), *([f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row]
                           for row in zip(*table.values()))]


def _body(source: Run | Ensemble, gallery: Gallery, problems: list[str]) -> Iterator[str]:
    yield from map(page.warning, _warnings(source).values())
    yield page.table([("Run", source.path.resolve().name), *_facts(source)])
    yield from (page.element("pre", problem) for problem in problems)
    yield from (page.picture(*picture) for picture in gallery.pictures)
    for heading, name in (("Rate of events", "statistics/rate"), ("Members", "members"),
                          ("Results over the members", "statistics/results"),
                          ("Changes on resume", "changes")):
        if source.has(f"{name}.csv") and (table := source.table(name)).rows > 0:
            yield page.element("h2", heading) + page.table(_rows(table))
    settings = source.settings
    yield page.element("h2", "Settings")
    yield page.table([("Setting", "Value (CGS)"), *((key, settings.text(key)) for key in settings)])


def plot(directory: str | os.PathLike[str], output: str | os.PathLike[str] | None = None, *,
         formats: Sequence[str] = (), fit: tuple[float, float] | None = None) -> Overview:
    """Draws whatever a run or an ensemble holds, into `output` (DIRECTORY/plots).

    Pictures are PNG, and also in each of `formats`, such as "pdf". The growth exponent is fitted
    between the times `fit`, or else over the last three quarters of the run.
    """
    source = open(directory)
    gallery = Gallery(Path(output) if output else source.path / "plots", formats)
    gallery.directory.mkdir(parents=True, exist_ok=True)
    problems = []
    with style.applied():
        for draw in _drawings(source, fit):
            try:
                draw(gallery)
            except (OSError, KeyError, ValueError) as error:
                problems.append(str(error))
    path = gallery.directory / "index.html"
    title = f"Binodal: {source.path.resolve().name}"
    path.write_text(page.document(title, _body(source, gallery, problems)), encoding="utf-8",
                    errors="replace")
    return Overview(path, [picture for picture, _ in gallery.pictures], problems)
