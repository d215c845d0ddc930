"""What only `binodal rate` has: the crossing probabilities, and the progress of reactive paths."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..rates import Rate
from ..run import Directory
from . import sources
from .canvas import Canvas, Picture
from .labels import Unit, length_unit, time_unit
from .options import Options


def _progress_unit(study: Rate) -> tuple[str, Unit]:
    if study.settings["rate.coordinate"] != "new-phase":
        return "progress", Unit("", 1.0)
    length = length_unit(max(study.grid.length))
    return "volume of the new phase", Unit(f"{length.name}³", length.size**3)


def _draw_crossings(study: Rate, canvas: Canvas) -> str:
    levels = study.levels
    name, unit = _progress_unit(study)
    inner = np.isfinite(levels["progress"])
    progress, probability = levels["progress"] / unit.size, levels["probability"]
    spread = np.exp(1 / np.sqrt(levels["ancestors"]))
    chance, family = canvas.panels(2, size=(4.0, 3.2))
    errors = probability * np.array([1 - 1 / spread, spread - 1])
    chance.errorbar(progress[inner], probability[inner], errors[:, inner], fmt="o-", markersize=3,
                    linewidth=1)
    if not inner.all():
        chance.axhline(probability[-1], color="C1", linewidth=1, label="the event")
        chance.legend()
    chance.set(xlabel=unit.label(name), ylabel="probability of getting so far", yscale="log",
               xscale="log" if (progress > 0).all() else "linear")
    family.plot(levels["level"], levels["ancestors"], "o-", markersize=3, linewidth=1)
    family.set(xlabel="level", ylabel="ancestors, by effective number", yscale="log")
    family.xaxis.get_major_locator().set_params(integer=True)
    return ("The probability that a fluctuation which begins in the window passes each level, with "
            "its standard error; it flattens beyond the barrier. Beside it, the first paths from "
            "which those descend: the error is one over the root of their number.")


def _draw_paths(study: Rate, canvas: Canvas) -> str:
    tables = [path.table("progress") for path in study.paths]
    name, unit = _progress_unit(study)
    clock = time_unit(max(table["time"][-1] for table in tables))
    axes = canvas.axes()
    for number, table in enumerate(tables):
        axes.plot(table["time"] / clock.size, table["progress"] / unit.size, label=f"path {number}")
    if all((table["progress"] > 0).all() for table in tables):
        axes.set_yscale("log")
    axes.set(xlabel=clock.label("time"), ylabel=unit.label(name))
    if len(tables) <= 6:
        axes.legend()
    return "The reactive paths that were kept. The pictures of the fields are those of the first."


def pictures(source: Directory, options: Options) -> Iterator[Picture]:
    if isinstance(source, Rate) and source.has("levels.csv"):
        yield Picture("crossings", partial(_draw_crossings, source))
        if source.paths:
            yield Picture("paths", partial(_draw_paths, source))


@sources.facts.register
def _facts(study: Rate) -> Iterator[tuple[str, str]]:
    yield from sources.case_facts(study)
    yield "State", ": ".join(filter(None, [study.state, str(study.status.get("run.reason", ""))]))
    if study.finished:
        low, high = study.interval
        yield "Rate", f"{study.rate:.3g} /(cm³ s), with 95% confidence {low:.3g} to {high:.3g}"


@sources.tables.register
def _tables(study: Rate) -> dict[str, str]:
    return {"rate": "Rate of events", "levels": "Levels"}
