"""Ensembles: their members, their statistics and their restarts."""

import shutil
import signal

import h5py
import numpy as np
import pytest
from runs import QUENCH, assert_same, column, content, rows, running, status, wait_until
from scipy.stats import chi2

SEEDS = (5, 6, 7)
THREE = ("--ensemble.members=3", "--noise.seed=5")


def member(directory, seed):
    return directory / "members" / f"seed_{seed:06}"


@pytest.fixture(scope="module")
def ensemble(module_program):
    """With more members than ranks."""
    return module_program.run(QUENCH, *THREE, ranks=2)


def assert_same_ensemble(one, other):
    for seed in SEEDS:
        assert_same(member(one, seed), member(other, seed))
    for name in ("members.csv", "statistics/history.csv", "statistics/results.csv"):
        assert (one / name).read_text() == (other / name).read_text()
    assert content(one / "statistics/structure_factor.h5") == content(
        other / "statistics/structure_factor.h5")


def test_a_member_is_the_run_of_its_seed_alone(program, ensemble):
    assert_same(member(ensemble, 7), program.run(QUENCH, "--noise.seed=7"))
    assert [(row["seed"], row["state"]) for row in rows(ensemble / "members.csv")] == [
        (str(seed), "finished") for seed in SEEDS]
    assert status(ensemble)["state"] == "finished"


def test_statistics_are_the_means_and_spreads_of_the_members(ensemble):
    def check(values, mean, spread):
        np.testing.assert_allclose(mean, np.mean(values, axis=0), rtol=1e-12)
        np.testing.assert_allclose(spread, np.std(values, axis=0, ddof=1), rtol=1e-9)

    statistics = ensemble / "statistics"
    for file, name in (("history.csv", "kinetic_energy"), ("domain_size.csv", "size")):
        times = column(statistics / file, "time_mean")
        assert len(times) >= 10 and set(column(statistics / file, "members")) == {3}
        series = [member(ensemble, seed) / file for seed in SEEDS]
        check([np.interp(times, column(path, "time"), column(path, name)) for path in series],
              column(statistics / file, name + "_mean"), column(statistics / file, name + "_std"))
    spectra = [h5py.File(member(ensemble, seed) / "structure_factor.h5") for seed in SEEDS]
    with h5py.File(statistics / "structure_factor.h5") as file:
        for name in ("density", "shells/temperature"):
            check([each[name][()] for each in spectra], file[name + "_mean"], file[name + "_std"])
    name = "structure_factor.temperature_ratio"
    result, = (row for row in rows(statistics / "results.csv") if row["name"] == name)
    check(column(ensemble / "members.csv", name), float(result["mean"]), float(result["std"]))


def test_members_that_reach_the_end_at_different_steps_share_the_last_row(program):
    out = program.run(QUENCH, *THREE, "--grid.depth=10nm", "--time.steps=default", "--time.end=2ns",
                      "--history.every=10000", "--output.every=0")
    assert len(set(column(out / "members.csv", "step"))) > 1
    _, last = rows(out / "statistics/history.csv")
    ends = [column(member(out, seed) / "history.csv", "gradient_energy")[-1] for seed in SEEDS]
    assert [float(last[name]) for name in ("members", "time_mean", "gradient_energy_mean")] == \
        pytest.approx([3, 2e-9, np.mean(ends)], rel=1e-12, abs=0)


def test_an_undefined_first_value_stays_in_its_row(program):
    out = program.run(QUENCH, *THREE, "--grid.depth=10nm", "--time.steps=850",
                      "--domain_size.every=400", "--output.every=0", "--structure_factor.every=0")
    sizes = column(out / "statistics/domain_size.csv", "size_mean")
    assert list(np.isnan(sizes)) == [True, False, False]


def test_an_ensemble_is_extended_and_enlarged_on_other_ranks(program, ensemble):
    arguments = ("run", program.case(QUENCH), "--output.directory=out", "--noise.seed=5")
    output = program(*arguments, "--ensemble.members=2", "--time.steps=20", "-ts_monitor",
                     "-log_view", ranks=3).stdout
    assert output.count("20 TS dt") == 2 and "on 2 ranks" in output and "Measurements" in output
    assert "noise.seed" in program("resume", "out", "--noise.seed=1", status=2).stderr
    program("resume", "out", "--ensemble.members=3", "--time.steps=60")
    assert_same_ensemble(program.directory / "out", ensemble)


def test_a_signal_stops_an_ensemble_that_then_resumes(program, ensemble):
    out = program.directory / "out"
    with running(program, "run", program.case(QUENCH), "--output.directory=out", *THREE,
                 "--time.steps=1e9", ranks=2) as process:
        wait_until(lambda: status(member(out, 5)) and status(member(out, 6)), process)
        process.send_signal(signal.SIGUSR1)
        assert process.wait(200) == 0
    assert [row["state"] for row in rows(out / "members.csv")] == ["interrupted"] * 2 + ["waiting"]
    assert status(out)["state"] == "interrupted"
    end = f"--time.steps={int(max(column(out / 'members.csv', 'step'))) + 5}"
    program("resume", out, end)
    assert_same_ensemble(out, program.run(QUENCH, *THREE, end, output="reference"))


def test_a_refused_change_leaves_an_ensemble_as_it_was(program, ensemble):
    out = shutil.copytree(ensemble, program.directory / "out")
    result = program("resume", out, "--time.dt=4e-11", "--time.steps=80", status=2)
    assert "stability limit" in result.stderr
    assert (out / "settings.ini").read_text() == (ensemble / "settings.ini").read_text()


def test_an_extension_that_stops_between_members_is_not_called_finished(program, ensemble):
    out = shutil.copytree(ensemble, program.directory / "out")
    program("resume", out, "--time.steps=61", "--checkpoint.wall_budget=1e-9")
    assert list(column(out / "members.csv", "step")) == [61, 60, 60]
    assert status(out)["state"] == "interrupted"


def test_overwriting_leaves_nothing_of_an_ensemble(program, ensemble):
    out = shutil.copytree(ensemble, program.directory / "out")
    program.run(QUENCH, "--overwrite")
    assert not any((out / name).exists() for name in ("members", "members.csv", "statistics"))


def test_a_mistake_is_reported_once_and_a_failure_stops_no_other_member(program):
    arguments = ("run", program.case(QUENCH), "--output.directory=out", *THREE, "--time.dt=4e-11")
    assert program(*arguments, ranks=2, status=2).stderr.count("stability limit") == 1
    assert not (program.directory / "out").exists()
    assert "seed 5: " in program(*arguments, "--time.allow_unstable", status=3).stderr
    assert [row["state"] for row in rows(program.directory / "out/members.csv")] == ["failed"] * 3


def test_the_rate_allows_for_members_without_an_event(program):
    out = program.run(QUENCH, "--ensemble.members=8", "--time.steps=30", "--census.every=1",
                      "--census.density=0.4", "--census.stop_bubble_radius=1e-7",
                      "--structure_factor.every=0", "--output.every=0")
    events = [row["state"] for row in rows(out / "members.csv")].count("event")
    assert 0 < events < 8
    exposure = column(out / "members.csv", "time").sum() * 5.625e-6 * 4.6875e-6 * 1e-5
    found = {name: float(text) for name, text in rows(out / "statistics/rate.csv")[0].items()}
    assert [found["rate_low"], found["rate"], found["rate_high"]] == pytest.approx(np.array(
        [chi2.ppf(0.025, 2 * events) / 2, events, chi2.ppf(0.975, 2 * events + 2) / 2]) / exposure)
