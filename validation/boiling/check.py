"""Boiling on a heated wall

`cases/boiling.ini` puts walls, gravity and noise together: a pool of argon at 140 K on a floor at
148 K. The census must find its first bubble on the floor, and later one in the upper half of the
pool. A control, whose floor is at 140 K, must have no vapour there. The quick level only looks for
vapour on a floor at 162 K, where it forms at once. There is no theory to compare with.
"""

from __future__ import annotations

import numpy as np

import binodal
from binodal.plot import FieldView
from binodal.plot.style import NM, NS
from validation.suite import Job, Study, at_least, at_most

CASE = "../../cases/boiling.ini"


def driest_floor(run: binodal.Run) -> float:
    """The greatest share of the floor that lies under vapour in any snapshot."""
    critical = run.fluid["critical"]["density"]
    return float(np.max([(state["density"][0] < critical).mean() for state in run.snapshots]))


def follow_bubbles(study: Study, run: binodal.Run) -> None:
    found = run.table("census_objects")
    bubble = (found["liquid"] == 0) & (found["spans"] == 0)
    height, pool = found["centre_y"][bubble] * NM, run.settings["initial.thickness"] / 2 * NM
    study.row("the first bubble: time (ns)", found["time"][bubble][0] * NS)
    study.row("the first bubble: height (nm)", height[0], tolerance=at_most(pool / 10))
    study.row("the greatest height of a bubble (nm)", height.max(), tolerance=at_least(pool / 2))


def check(study: Study) -> None:
    steps = study.pick(quick=1000, full=60000)
    floor = study.pick(quick=162, full=148)
    heated, control = study.run_all([
        Job("heated", CASE, {"wall.y_low.temperature": floor, "time.steps": steps}),
        Job("control", CASE, {"wall.y_low.temperature": 140, "time.steps": steps // 2})])
    study.row("greatest share of the heated floor under vapour", driest_floor(heated),
              tolerance=at_least(0.1))
    study.row("the same in the control", driest_floor(control), tolerance=at_most(0.02))
    if study.full:
        follow_bubbles(study, heated)
        snapshots = heated.snapshots[2::4]
        figure = study.figure("boiling", "The density over a heated floor.", size=(9.4, 4.6))
        FieldView(heated.grid, snapshots).draw_sequence(figure, snapshots)
