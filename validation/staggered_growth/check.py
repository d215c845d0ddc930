"""The droplet and critical quenches, with both schemes

The paper's quenches on its 128² cells, four seeds each, to 100 ns at a step of 6.25 ps. The
exponent of 1/k₁ is fitted from 50 ns, the paper's early window. A row gives the mean and the
standard deviation over seeds. The staggered scheme's must lie within two standard deviations, ours
and the paper's combined, of the paper's mean. So short a window fixes an exponent only loosely, so
the domain size at the end must also be within 10% of that with the paper's scheme.

Two seeds of each noisy quench go on to 500 ns with the staggered scheme, and must lie within two of
the paper's standard deviations. The check of growth exponents has the same runs with the paper's
scheme. The quick level has one seed on 64² cells, and judges only the sizes, within 25%.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import binodal
from binodal.plot import FieldView, plain_log_axes
from binodal.plot.style import NM, NS
from validation.growth.quenches import DENSITIES, NOISE, PAPER, SMALL, WINDOWS, exponents, series
from validation.schemes import LAYOUTS, NAMES, PAPERS, STAGGERED, job
from validation.suite import Study, absolute, at_most, relative

CASE = "../growth/quench.ini"
QUENCHES = [("droplets", "noisy"), ("bicontinuous", "noisy"), ("droplets", "quiet")]
Runs = dict[str, list[binodal.Run]]


def simulate(study: Study, pattern: str, noise: str) -> Runs:
    settings: dict[str, object] = {"initial.density": DENSITIES[pattern], **NOISE[noise]}
    settings.update({"time.steps": 16000} if study.full else SMALL)
    jobs = {layout: [job(layout, f"{pattern}-{noise}-{seed}", CASE,
                         {**settings, "noise.seed": seed})
                     for seed in study.pick(quick=[1], full=[1, 2, 3, 4])] for layout in LAYOUTS}
    study.start(jobs[STAGGERED] + jobs[PAPERS])
    return {layout: study.run_all(jobs[layout]) for layout in LAYOUTS}


def judge(study: Study, quench: tuple[str, str], runs: Runs) -> None:
    name, paper = ", ".join(quench), PAPER[quench]["early"]
    sizes = {layout: series(runs[layout], "domain_size", "size") for layout in LAYOUTS}
    for layout in LAYOUTS:
        ours = exponents(*sizes[layout], study.pick(quick=(2e-8, 6e-8), full=WINDOWS["early"]))
        spread = ours.std(ddof=1) if study.full else None
        tolerance = None if spread is None else absolute(2 * np.hypot(spread, paper[1]))
        study.row(f"{name}: exponent, {NAMES[layout]}", ours.mean(), error=spread, paper=paper,
                  tolerance=tolerance if layout == STAGGERED else None)
    last = [sizes[layout][1][:, -1] for layout in (STAGGERED, PAPERS)]
    ratio = last[0].mean() / last[1].mean()
    error = ratio * np.sqrt(sum(each.var(ddof=1) / each.mean()**2 / len(each) for each in last)) \
        if study.full else None
    study.row(f"{name}: 1/k₁ at the end, staggered over the paper's scheme (± standard error)",
              ratio, error=error, theory=1, tolerance=relative(study.pick(quick=0.25, full=0.1)))


def judge_whole_window(study: Study, pattern: str) -> None:
    runs = study.run_all(job(STAGGERED, f"{pattern}-long-{seed}", CASE, {
        "initial.density": DENSITIES[pattern], "noise.seed": seed}) for seed in (1, 2))
    ours = exponents(*series(runs, "domain_size", "size"), WINDOWS["whole"])
    paper = PAPER[pattern, "noisy"]["whole"]
    study.row(f"{pattern}, noisy: exponent to 500 ns, {NAMES[STAGGERED]}", ours.mean(),
              error=ours.std(ddof=1), paper=paper, tolerance=absolute(2 * paper[1]))


def draw(axes: Any, quench: tuple[str, str], runs: Runs) -> None:
    for layout in LAYOUTS:
        time, sizes = series(runs[layout], "domain_size", "size")
        shown = time > 9e-9
        time, sizes = time[shown] * NS, sizes[:, shown] * NM
        mean, spread = sizes.mean(0), sizes.std(0)
        axes.plot(time, mean, label=NAMES[layout])
        axes.fill_between(time, mean - spread, mean + spread, alpha=0.25, linewidth=0)
    axes.set(title=", ".join(quench), xlabel="time (ns)", ylabel="$1/k_1$ (nm)")
    plain_log_axes(axes)


def check(study: Study) -> None:
    found = {quench: simulate(study, *quench)
             for quench in study.pick(quick=QUENCHES[:1], full=QUENCHES)}
    panels = study.figure("growth", "The domain size. Lines are means over the seeds, and bands "
                          "one standard deviation.", size=(3 * len(found), 3), in_docs=True
                          ).subplots(1, len(found), squeeze=False)[0]
    for axes, (quench, runs) in zip(panels, found.items()):
        judge(study, quench, runs)
        draw(axes, quench, runs)
    panels[0].legend()
    if study.full:
        judge_whole_window(study, "droplets")
        judge_whole_window(study, "bicontinuous")

    histories = [run.history for runs in found.values() for run in runs[STAGGERED]]
    for total in ("mass", "energy"):
        study.row(f"greatest relative drift of the {total}, staggered",
                  np.max([abs(history[total] / history[total][0] - 1) for history in histories]),
                  tolerance=at_most(1e-13))
    first = [runs[layout][0] for layout in LAYOUTS for runs in found.values()]
    snapshots = [run.snapshots[-1] for run in first]
    figure = study.figure("patterns", "The first seed of each quench at the end: staggered above, "
                          "the paper's scheme below.", size=(1 + 2.4 * len(found), 5))
    FieldView(first[0].grid, snapshots).draw_sequence(figure, snapshots, columns=len(found))
