"""The piston effect

The paper's cavity of 128² cells, at 155.85 K inside walls at 145.85 K, with a step of 5 ps. Without
noise its temperatures are compared with those of an independent implementation of the scheme, which
stand in the column for theory. With conduction alone (`physics.terms = heat`) every cell is
compared with the series solution; the error of second-order differences is of the order of
ΔT Δx²/(D t), and a tenth of that is allowed. The runs at low and high noise go on to 500 ns.
"""

from __future__ import annotations

import binodal
from binodal.plot import FieldView
from binodal.plot.style import NM, NS
from validation.piston.cavity import centre_line, judge_condensation, judge_conduction
from validation.suite import Job, Study, absolute

# Time (s): the temperature at the centre and the mean over the cells (K).
INDEPENDENT = {5e-10: (155.85, 153.53), 1.5e-9: (144.86, 151.34), 4.5e-9: (145.94, 148.95),
               1.25e-8: (146.99, 147.03)}
DEPTHS = {"low": 1e-4, "high": 1e-6}
# The times of the paper's pictures. The late ones are multiples of 900 steps, or the end.
EARLY = (0, 5e-10, 1.5e-9, 2.5e-9)
LATE = (4.5e-9, 9e-9, 1.8e-8, 3.15e-8, 4.5e-8, 9e-8, 1.26e-7, 1.845e-7, 2.52e-7, 3.51e-7, 4.545e-7,
        5e-7)
LONG = {"time.steps": 100000, "output.every": 900, "output.fields": "density",
        "output.precision": "float32", "census.every": 200, "census.min_cells": 10}


def compare_temperatures(study: Study, piston: binodal.Run, low_noise: binodal.Run,
                         conduction: binodal.Run) -> None:
    x = piston.grid.centres("x")
    for time, (centre, mean) in INDEPENDENT.items():
        field = piston.snapshots.at(time)["temperature"]
        study.row(f"T at the centre, {time * NS:g} ns (K)", centre_line(centre_line(field)).item(),
                  theory=centre, tolerance=absolute(0.2))
        study.row(f"mean T, {time * NS:g} ns (K)", field.mean(), theory=mean,
                  tolerance=absolute(0.2))

    panels = study.figure("temperature", """Temperature along the cavity's centre line. Sound
        cools the whole interior long before conduction reaches it.""", size=(9.4, 2.9),
                          in_docs=True).subplots(1, 4, sharey=True)
    for axes, time in zip(panels, INDEPENDENT):
        series = judge_conduction(study, conduction, time)
        for run, style, name in ((low_noise, "C5-", "low noise"), (piston, "C0-", "no noise"),
                                 (conduction, "C1.", "conduction alone")):
            axes.plot(x * NM, centre_line(run.snapshots.at(time)["temperature"]), style, label=name)
        axes.plot(x * NM, centre_line(series), "k-", linewidth=0.7, label="series solution")
        axes.set(title=f"$t$ = {time * NS:g} ns", xlabel="$x$ (nm)")
    panels[0].set_ylabel("temperature (K)")
    panels[0].legend(loc="lower center")


def describe_condensation(study: Study, noise: str, early: binodal.Run, late: binodal.Run) -> None:
    judge_condensation(study, f"{noise} noise", late)
    if study.full:
        census = late.table("census")
        for time in (4.5e-8, 1.26e-7, 5e-7):
            study.row(f"{noise} noise: drops at {time * NS:g} ns",
                      census["drops"][abs(census["time"] - time).argmin()])
    snapshots = [early.snapshots.at(time) for time in EARLY]
    snapshots += [late.snapshots.at(time) for time in study.pick(quick=(), full=LATE)]
    figure = study.figure(f"{noise}_noise", f"The density at {noise} noise, at the paper's times.",
                          size=(9.4, 0.5 + len(snapshots) / 2))
    FieldView(late.grid, snapshots).draw_sequence(figure, snapshots)


def check(study: Study) -> None:
    short = {noise: Job(f"{noise}-early", "cavity.ini", {"grid.depth": depth})
             for noise, depth in DEPTHS.items()}
    long = study.pick(quick=short, full={
        noise: Job(noise, "cavity.ini", {**job.settings, **LONG}) for noise, job in short.items()})
    piston = Job("no-noise", "cavity.ini", {"noise.amplitude": 0})
    conduction = Job("conduction", "cavity.ini", {"noise.amplitude": 0, "physics.terms": "heat"})
    study.start([piston, conduction, *short.values(), *long.values()])
    compare_temperatures(study, *study.run_all([piston, short["low"], conduction]))
    for noise in DEPTHS:
        describe_condensation(study, noise, *study.run_all([short[noise], long[noise]]))
