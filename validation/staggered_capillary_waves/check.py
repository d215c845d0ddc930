"""Capillary waves, with both schemes

The slab of the check of capillary waves, on 64 × 36 cells of 0.5 w, which the staggered scheme
needs for an interface to move freely. It runs for 1.2 µs after 0.05 µs of settling. σ is fitted in
the same way, to the four waves with k < 1.3e6 /cm on each face, and must be within 15% of
square-gradient theory. A diffuse interface raises these waves by 6% on average, and so lowers the
fitted σ. The quick level has a box half as wide, and only the staggered scheme.
"""

from __future__ import annotations

from validation.capillary_waves.spectrum import draw, judge
from validation.schemes import LAYOUTS, NAMES, STAGGERED, box, job, width
from validation.suite import Study

TEMPERATURE = 145.85


def check(study: Study) -> None:
    settings: dict[str, object] = {
        **box(TEMPERATURE, study.pick(quick=(32, 28), full=(64, 36)), 0.5),
        "initial.thickness": study.pick(quick=7, full=9) * width(TEMPERATURE),
        "time.steps": study.pick(quick=100000, full=500000),
        "interface.start": study.pick(quick=5000, full=20000)}
    layouts = study.pick(quick=[STAGGERED], full=list(LAYOUTS))
    runs = study.run_all(job(layout, "slab", "../capillary_waves/slab.ini", settings)
                         for layout in layouts)
    for layout, run in zip(layouts, runs):
        judge(study, run, f", {NAMES[layout]}")
    draw(study, {NAMES[layout]: run for layout, run in zip(layouts, runs)})
