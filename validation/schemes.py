"""Shared by the checks that set the two schemes side by side.

`compare` judges only the staggered scheme. The paper's is reported, and its runs may fail.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import binodal
from validation.suite import Job, Study
from validation.suite.table import Reference, Tolerance

STAGGERED, PAPERS = "staggered", "collocated"
LAYOUTS = (STAGGERED, PAPERS)
NAMES = {STAGGERED: "staggered", PAPERS: "the paper's scheme"}
CRITICAL_TEMPERATURE = 150.85  # of van der Waals argon


@functools.cache
def argon(temperature: float) -> dict[str, Any]:
    return binodal.fluid(temperature=temperature)


def width(temperature: float) -> float:
    return float(argon(temperature)["interface"]["width"])


def densities(fluid: Mapping[str, Any]) -> tuple[float, float]:
    """Maxwell's, of the liquid and the vapour."""
    return fluid["coexistence"]["liquid_density"], fluid["coexistence"]["vapour_density"]


def ratio(fluid: Mapping[str, Any]) -> float:
    liquid, vapour = densities(fluid)
    return liquid / vapour


def box(temperature: float, cells: Sequence[int], *spacings: float) -> dict[str, object]:
    """A grid of argon. Its spacings are in widths: one for all axes, or one each."""
    each = spacings * len(cells) if len(spacings) == 1 else spacings
    return {"initial.temperature": temperature, "grid.cells": list(cells),
            "grid.length": [n * spacing * width(temperature) for n, spacing in zip(cells, each)]}


def job(layout: str, name: str, case: str, settings: Mapping[str, object],
        may_fail: bool = False) -> Job:
    return Job(f"{name}-{layout}", case, {**settings, "grid.layout": layout},
               may_fail=may_fail or layout == PAPERS)


def side_by_side(study: Study, name: str, case: str,
                 settings: Mapping[str, object]) -> dict[str, binodal.Run]:
    """A run of each layout."""
    return dict(zip(LAYOUTS, study.run_all(job(each, name, case, settings) for each in LAYOUTS)))


def compare(study: Study, quantity: str, runs: Mapping[str, binodal.Run],
            measure: Callable[[binodal.Run], float], *, theory: Reference = None,
            tolerance: Tolerance | None = None) -> dict[str, float]:
    """Adds a row for each layout, and returns their values. That of a failed run is NaN."""
    values = {}
    for layout, run in runs.items():
        values[layout] = measure(run) if run.finished else math.nan
        study.row(f"{quantity}, {NAMES[layout]}{'' if run.finished else ' (the run fails)'}",
                  values[layout], theory=theory,
                  tolerance=tolerance if layout == STAGGERED else None)
    return values


def currents(run: binodal.Run) -> float:
    """The greatest speed in the last tenth of a run."""
    history = run.history
    return float(history["speed_max"][history["time"] >= 0.9 * history["time"][-1]].max())
