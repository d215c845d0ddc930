"""Rayleigh and Brillouin peaks

S(k, ω) of the paper's gas in 2D and of its liquid in 1D. The three Lorentzians of linear
hydrodynamics are fitted by maximum likelihood to the measured spectrum, and in the same way to the
theory that the run writes. The Brillouin peak's position must agree within 2% and both half-widths
within 15%. The errors are those of the fit. The runs last at least 1200 lifetimes of the narrowest
peak, whose width is then known to about 3%. That theory is in turn held to the roots of the
continuum's dispersion relation for the longest wave, within 5% for the grid's share.
"""

from __future__ import annotations

from validation.dynamic_structure_factor.peaks import QUICK, judge
from validation.suite import Job, Study


def check(study: Study) -> None:
    jobs = study.pick(quick=[Job("gas", "gas.ini", QUICK)],
                      full=[Job("gas", "gas.ini"), Job("liquid", "liquid.ini")])
    runs = study.run_all(jobs)
    figure = study.figure("peaks", "Measured spectra of the density (colour) and linear theory "
                          "(black).", size=(4.6 * len(jobs), 3.5), in_docs=True)
    panels = figure.subplots(1, len(jobs), squeeze=False)[0]
    for job, run, axes in zip(jobs, runs, panels):
        judge(study, job.name, run, axes)
    panels[0].set(ylabel="$S(k, ω)$ (g² s/cm³)")
