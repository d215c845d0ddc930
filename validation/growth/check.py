"""Growth exponents of the 2D quenches

The paper's three quenches on 128² cells, nine seeds each, with noise throughout ("noisy") and with
the noise stopped at 0.5 ns ("quiet"). The step is 6.25 ps, half the vapour's limit. The exponent is
the slope of log 1/k₁ against log t, from 50 to 500 ns ("whole") or to 100 ns ("early"). A row gives
the mean and the standard deviation over seeds, and must lie within two standard deviations, ours
and the paper's combined, of the paper's mean. The census counts regions of ten cells or more.
"""

from __future__ import annotations

import numpy as np
from scipy import optimize, stats

import binodal
from binodal import Array
from binodal.plot import FieldView, plain_log_axes
from binodal.plot.style import NM, NS
from validation.growth.quenches import DENSITIES, NOISE, PAPER, SMALL, WINDOWS, exponents, series
from validation.suite import Job, Study, absolute, at_least

Quench = tuple[str, str]
Runs = dict[Quench, list[binodal.Run]]

# An independent implementation of the scheme: the mean of three seeds at a step of 4 ps.
INDEPENDENT = {"whole": (0.28, 0.18, 0.43, 0.53, 0.26, 0.25),
               "early": (0.26, 0.19, 0.38, 0.48, 0.31, 0.28)}


def simulate(study: Study) -> Runs:
    seeds = study.pick(quick=[1], full=list(range(1, 10)))
    jobs = {(pattern, noise, seed): Job(f"{pattern}-{noise}-{seed}", "quench.ini", {
        "initial.density": DENSITIES[pattern], "noise.seed": seed, **NOISE[noise],
        **study.pick(quick=SMALL, full={})}) for seed in seeds for pattern, noise in PAPER}
    runs = dict(zip(jobs, study.run_all(jobs.values())))
    return {quench: [runs[(*quench, seed)] for seed in seeds] for quench in PAPER}


def exponents_in_linear_space(time: Array, sizes: Array, window: tuple[float, float]) -> Array:
    """By least squares on the sizes themselves, which gives the late ones more weight."""
    def fit(size: Array) -> float:
        law = binodal.fit_power_law(time, size, *window)
        used = (time >= law.start) & (time <= law.end)
        best, _ = optimize.curve_fit(lambda t, amplitude, exponent: amplitude * t**exponent,
                                     time[used] / law.end, size[used] / law(law.end),
                                     (1, law.exponent))
        return float(best[1])

    return np.array([fit(size) for size in sizes])


def effect_of_labels(runs: list[binodal.Run]) -> str:
    """Labelling every shell one lower takes exactly one shell's width, 2π/L, from k₁."""
    time, sizes = series(runs, "domain_size", "size")
    width = 2 * np.pi / runs[0].grid.length[0]
    relabelled = 1 / (1 / sizes - width)
    window = WINDOWS["whole"]
    return f"""One possible cause is the labelling of the shells. At 500 ns k₁ is only
        {np.mean(1 / sizes[:, -1]) / width:.1f} waves a box, so the first few shells decide the fit.
        Over the first {len(runs)} seeds of the noisy quench, labelling each shell with the
        wavenumber of the one below turns the whole window's exponent from
        {exponents(time, sizes, window).mean():.2f} into
        {exponents(time, relabelled, window).mean():.2f}, or
        {exponents_in_linear_space(time, relabelled, window).mean():.2f} if the power law is also
        fitted in linear space. Whether the paper did either is not known. Binodal labels a shell
        with the wavenumber at its middle."""


def judge_tables(study: Study, runs: Runs) -> None:
    gaps = []
    for name, window in WINDOWS.items():
        for (quench, paper), independent in zip(PAPER.items(), INDEPENDENT[name]):
            ours = exponents(*series(runs[quench], "domain_size", "size"), window)
            spread = ours.std(ddof=1)
            study.row(f"{', '.join(quench)}, {name}", ours.mean(), error=spread, paper=paper[name],
                      tolerance=absolute(2 * np.hypot(spread, paper[name][1])))
            gaps.append(abs(ours.mean() - independent))
    study.note(f"""Each mean lies within {max(gaps):.3f} of that from three seeds of an independent
        implementation at a step of 4 ps. Both find slower growth in the critical quench than the
        paper, and pass there only because the paper's own seeds scatter so widely. Held at its
        temperature, the same quench does grow with an exponent near 2/3.""")
    study.note(effect_of_labels(runs["bicontinuous", "noisy"]))


def judge_small_runs(study: Study, runs: Runs) -> None:
    study.note("The quick level runs one seed on 64² cells to 60 ns, too little for the paper's "
               "tables, so its exponents are reported and not judged.")
    for quench, members in runs.items():
        exponent = exponents(*series(members, "domain_size", "size"), (2e-8, 6e-8))[0]
        study.row(f"{', '.join(quench)}: exponent from 20 ns", exponent)
    for pattern, more, fewer in ("droplets", "drops", "bubbles"), ("bubbles", "bubbles", "drops"):
        census = runs[pattern, "quiet"][0].table("census")
        study.row(f"{pattern}, quiet: more {more} than {fewer} at the end",
                  census[more][-1] - census[fewer][-1], tolerance=at_least(1))


def effect_of_noise(study: Study, runs: Runs, pattern: str, radius: str) -> str:
    """Whether noise speeds up growth, by Welch's test on each measure."""
    sentences = []
    for measure, source in (("1/k₁", ("domain_size", "size")),
                            ("the census's mean radius", ("census", radius))):
        noisy, quiet = (exponents(*series(runs[pattern, noise], *source), WINDOWS["whole"])
                        for noise in NOISE)
        gain = noisy.mean() - quiet.mean()
        chance = stats.ttest_ind(noisy, quiet, equal_var=False).pvalue
        study.row(f"{pattern}: exponent of {measure}, noisy less quiet (± standard error)", gain,
                  error=np.hypot(stats.sem(noisy), stats.sem(quiet)))
        effect = "has no clear effect" if chance > 0.05 else \
            "speeds it up" if gain > 0 else "slows it down"
        sentences.append(f"By {measure}, noise {effect}: the exponent is {noisy.mean():.2f} "
                         f"against {quiet.mean():.2f} (Welch's test, p = {chance:.1g}).")
    return " ".join(sentences)


def compare_noisy_with_quiet(study: Study, runs: Runs) -> None:
    study.note(f"""Does noise speed up the growth of droplets? The paper finds that it does.
        {effect_of_noise(study, runs, "droplets", "drop_radius_mean")} The census counts the
        droplets themselves, whereas 1/k₁ also feels the thermal background.""")
    study.note(f"""On the growth of bubbles the paper draws no conclusion.
        {effect_of_noise(study, runs, "bubbles", "bubble_radius_mean")}""")
    for noise in NOISE:
        for quantity, column, scale in (("count", "drops", 1),
                                        ("mean radius (nm)", "drop_radius_mean", NM)):
            last = scale * series(runs["droplets", noise], "census", column)[1][:, -1]
            study.row(f"droplets, {noise}: {quantity} at 500 ns", last.mean(),
                      error=last.std(ddof=1))


def draw_growth(study: Study, runs: Runs) -> None:
    grid = study.figure("growth", """Above, the domain size of each quench. Below, the census of
        the droplets and the warming of their box by latent heat. Lines are means over the seeds,
        and bands one standard deviation.""", size=(9, 5.4), in_docs=True).subplots(2, 3)
    curves = [(pattern, "domain_size", "size", NM, "$1/k_1$ (nm)") for pattern in DENSITIES] + [
        ("droplets", "census", "drop_radius_mean", NM, "mean radius (nm)"),
        ("droplets", "census", "drops", 1, "count"),
        ("droplets", "history", "temperature_mean", 1, "mean temperature (K)")]
    for axes, (pattern, file, column, scale, ylabel) in zip(grid.flat, curves):
        for noise in NOISE:
            time, values = series(runs[pattern, noise], file, column)
            shown = time > 2.9e-8
            time, values = time[shown] * NS, values[:, shown] * scale
            mean, spread = values.mean(0), values.std(0)
            axes.plot(time, mean, label=noise)
            axes.fill_between(time, mean - spread, mean + spread, alpha=0.25, linewidth=0)
        axes.set(title=pattern, xlabel="time (ns)", ylabel=ylabel)
        if file != "history":
            plain_log_axes(axes)
    grid[0, 0].legend()


def draw_patterns(study: Study, runs: Runs) -> None:
    for pattern in DENSITIES:
        rows = [[runs[pattern, noise][0].snapshots[i]
                 for i in study.pick(quick=[1, 3], full=[1, 2, 5, 10])] for noise in NOISE]
        figure = study.figure(pattern, f"The {pattern} of the first seed: noisy above, quiet below."
                              .replace("bicontinuous", "critical quench"), size=(9.4, 4.6))
        snapshots = rows[0] + rows[1]
        FieldView(runs[pattern, "noisy"][0].grid, snapshots).draw_sequence(
            figure, snapshots, columns=len(rows[0]))


def check(study: Study) -> None:
    runs = simulate(study)
    if study.full:
        judge_tables(study, runs)
        compare_noisy_with_quiet(study, runs)
    else:
        judge_small_runs(study, runs)
    draw_growth(study, runs)
    draw_patterns(study, runs)
