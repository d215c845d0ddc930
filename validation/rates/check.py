"""Rates by splitting

`binodal rate` on argon stretched to 0.52 g/cm³, in a box of 160 nm and 20² cells, until a bubble
has a radius of 16 nm. The depth sets the barrier W, which is that of `binodal barrier`.

- **Against ensembles.** At two barriers, on a wall that repels the liquid under a reservoir, and
  with the energy equation between walls at a held temperature (with three times the conductivity,
  until 10 nm), the 95% intervals of the two must overlap. The rows give the gap between the
  logarithms, as a share of the two half-widths that face each other.
- **The interval.** At least 34 of 40 repeats with 96 paths must cover the ensemble's rate.
- **High barriers.** The rate in the box is ∝ (W/k_BT) e^(−W/k_BT) (Langer, in two dimensions).
  From 20 to 50 k_BT, in a smaller box (108 nm, 12² cells, 0.524 g/cm³), the fitted barrier must be
  within 10%. At 25 k_BT, with 3200 paths, the interval must lie within a factor 2.
- **Cells.** The same box on other grids, each at 0.7 of its step limit, is reported.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from validation.suite import Job, Study, at_least, at_most, relative

WALL: dict[str, object] = {
    "boundary.y": "wall", "boundary.y_high": "open", "wall.y_low.contact_angle": 93}
HEAT = {"boundary.y": "wall", "wall.temperature": 145.85, "fluid.isothermal": False,
        "fluid.conductivity": 16400, "time.dt": 1.2e-11,
        "census.stop_bubble_radius": "10nm"}
SMALL = {"grid.cells": (12, 12), "grid.length": "108nm,108nm", "initial.density": 0.524,
         "time.dt": 4.5e-11, "census.stop_bubble_radius": "12nm"}
# name: depth (nm), other settings, members, paths
PAIRS: dict[str, tuple[int, Mapping[str, object], int, int]] = {
    "in the bulk": (24, {}, 200, 400), "deeper": (29, {}, 40, 400),
    "on a wall, under a reservoir": (115, WALL, 40, 320), "with heat": (26, HEAT, 24, 96)}
LOW = {16: 400, 20: 400}  # depth (nm): paths
SHALLOW = 12  # nm; too frequent for splitting
HIGH = {25: 800, 45: 1200, 64: 1600}  # likewise, in the small box
STEPS = {16: 5.4e-11, 20: 3.5e-11, 28: 1.87e-11, 40: 0.92e-11}  # cells: dt


def _job(command: str, name: str, depth: int, seed: int, more: Mapping[str, object]) -> Job:
    return Job(f"{command}-{name.replace(',', '').replace(' ', '-')}", "box.ini",
               {"grid.depth": f"{depth}nm", "noise.seed": seed, **more}, command=command)


def direct(name: str, depth: int, members: int, more: Mapping[str, object] = {}) -> Job:
    return _job("run", name, depth, 1000 * depth, {"ensemble.members": members, **more})


def split(name: str, depth: int, paths: int, more: Mapping[str, object] = {}, seed: int = 0) -> Job:
    return _job("rate", name, depth, seed or depth,
                {"rate.keep": 0, "rate.paths": paths, **more})


def rate_of(study: Study, job: Job) -> dict[str, float]:
    """With `count`, the events or ancestors that set its error."""
    table = study.open(job).table("rate" if job.command == "rate" else "statistics/rate")
    row = {name: float(column[0]) for name, column in table.items()}
    return {**row, "count": row.get("ancestors") or row["events"]}


def barrier_of(study: Study, name: str, depth: int, more: Mapping[str, object] = {}) -> float:
    return float(study.open(_job("barrier", name, depth, 1, more)).status["results.barrier_kT"])


def compare(study: Study, name: str, ensemble: Job, splitting: Job, barrier: float) -> None:
    low, high = sorted((rate_of(study, job) for job in (ensemble, splitting)),
                       key=lambda row: row["rate"])
    reach = np.log(low["rate_high"] / low["rate"] * high["rate"] / high["rate_low"])
    ours, theirs = rate_of(study, splitting), rate_of(study, ensemble)
    ratio = ours["rate"] / theirs["rate"]
    study.row(f"{name}, {barrier:.1f} k_BT: rate over the ensemble's", ratio,
              error=ratio * np.sqrt(1 / low["count"] + 1 / high["count"]))
    study.row("the gap, in half-widths", np.log(high["rate"] / low["rate"]) / reach,
              tolerance=at_most(1))


def cover(study: Study, ensemble: Job, repeats: list[Job]) -> None:
    truth = rate_of(study, ensemble)
    rows = [rate_of(study, job) for job in repeats]
    study.row(f"of {len(rows)} intervals, those that cover the ensemble's rate",
              sum(row["rate_low"] <= truth["rate"] <= row["rate_high"] for row in rows),
              tolerance=at_least(34))
    ratios = np.array([row["rate"] for row in rows]) / truth["rate"]
    study.row("their mean rate over the ensemble's", ratios.mean(), error=np.hypot(
        ratios.std(ddof=1) / np.sqrt(len(rows)), ratios.mean() / np.sqrt(truth["count"])))
    study.row("their scatter in ln J, beside their stated error", np.log(ratios).std(ddof=1),
              theory=np.sqrt(np.mean([1 / row["count"] for row in rows])))


class Series:
    """Rates at several depths of one box, as ln of the events a second over W/k_BT."""

    def __init__(self, study: Study, jobs: Mapping[int, Job], per_nm: float) -> None:
        rows = [rate_of(study, job) for job in jobs.values()]
        self.barriers = per_nm * np.array(list(jobs))
        self.logs = np.log([row["rate"] * row["volume"] for row in rows] / self.barriers)
        self.errors = np.array([row["count"] for row in rows])**-0.5

    def fit(self, study: Study, name: str, tolerance: Any = None) -> None:
        line, covariance = np.polyfit(self.barriers, self.logs, 1, w=1 / self.errors,
                                      cov="unscaled")
        study.row(f"fitted barrier over W, by {name} from {self.barriers.min():.0f} to "
                  f"{self.barriers.max():.0f} k_BT", -line[0], error=np.sqrt(covariance[0, 0]),
                  theory=1, tolerance=tolerance)


def draw(study: Study, series: Mapping[str, Series]) -> None:
    rates, residue = study.figure(
        "rates", "The rate in the box against its barrier, and what is left of it after Langer's "
        "law.", size=(8, 3.3), in_docs=True).subplots(1, 2)
    for (label, each), marker in zip(series.items(), "osD"):
        rates.semilogy(each.barriers, each.barriers * np.exp(each.logs), marker, label=label,
                       markersize=4)
        residue.errorbar(each.barriers, each.logs + each.barriers, each.errors, fmt=marker,
                         markersize=4)
    rates.set(xlabel="W / k$_B$T", ylabel="bubbles in the box (1/s)")
    residue.set(xlabel="W / k$_B$T", ylabel="ln (rate e$^{W/k_BT}$ k$_B$T / W)", xscale="log")
    residue.set_xticks([5, 10, 20, 50], ["5", "10", "20", "50"])
    residue.minorticks_off()
    rates.legend()


def check(study: Study) -> None:
    if not study.full:
        compare(study, "in the bulk", direct("bulk", 20, 12), split("bulk", 20, 48),
                barrier_of(study, "bulk", 20))
        return
    pairs = {name: (direct(name, depth, members, more), split(name, depth, paths, more))
             for name, (depth, more, members, paths) in PAIRS.items()}
    high = {depth: split(f"small-{depth}nm", depth, paths, SMALL) for depth, paths in HIGH.items()}
    low = {depth: split(f"{depth}nm", depth, paths) for depth, paths in LOW.items()}
    precise = replace(split("precise", 60, 3200), ranks=2)
    ensembles = {depth: direct(f"{depth}nm", depth, 100) for depth in (SHALLOW, *LOW)}
    repeats = [split(f"repeat-{seed}", 24, 96, seed=seed) for seed in range(201, 241)]
    grids: dict[int, dict[str, object]] = {
        cells: {"grid.cells": (cells, cells), "time.dt": dt} for cells, dt in STEPS.items()}
    meshes = {(f"closed, {cells} cells", 21): (50, more) for cells, more in grids.items()} | {
        (f"under a reservoir, {cells} cells", 105): (24, WALL | grids[cells]) for cells in (16, 28)}
    on_meshes = [direct(*key, *rest) for key, rest in meshes.items()]
    study.start([precise, *high.values(), *(job for pair in pairs.values() for job in pair),
                 *repeats, *low.values(), *ensembles.values(), *on_meshes])

    for name, (depth, more, _, _) in PAIRS.items():
        compare(study, name, *pairs[name], barrier_of(study, name, depth, more))
    cover(study, pairs["in the bulk"][0], repeats)
    for depth, name in ((24, "in the bulk"), (29, "deeper")):
        ensembles[depth], low[depth] = pairs[name]
    per_nm = barrier_of(study, "in the bulk", 24) / 24
    small = Series(study, high, barrier_of(study, "small", 24, SMALL) / 24)
    small.fit(study, "splitting", relative(0.1))
    Series(study, low | {60: precise}, per_nm).fit(study, "splitting")
    for depths in ((12, 16, 20), (20, 24, 29)):
        Series(study, {depth: ensembles[depth] for depth in depths}, per_nm).fit(study, "ensembles")
    study.note("""Ensembles at low barriers give too small a slope. Their waits, some tens of
        nanoseconds, also hold the time in which the noise builds up and a bubble grows, and the law
        itself is only the limit of high barriers. That is the range of [the nucleation
        check](../nucleation/README.md), whose fitted barrier is therefore low. Splitting has no
        such delay, and gives the barrier of `binodal barrier` once W is large.""")
    draw(study, {"splitting": Series(study, low | {60: precise}, per_nm),
                 "ensembles": Series(study, ensembles, per_nm), "splitting, small box": small})
    row = rate_of(study, precise)
    study.row(f"the interval's wider side at {60 * per_nm:.0f} k_BT, as a factor",
              max(row["rate_high"] / row["rate"], row["rate"] / row["rate_low"]),
              tolerance=at_most(2))
    study.row("its CPU-minutes", study.outcome(precise).cpu_seconds / 60)
    for ((name, depth), (_, more)), job in zip(meshes.items(), on_meshes):
        row = rate_of(study, job)
        barrier = barrier_of(study, name, depth, more)
        study.row(f"{name} a side, {barrier:.2f} k_BT: ln J (1/cm³ s)", np.log(row["rate"]),
                  error=row["count"]**-0.5)
