"""`binodal rate`. validation/rates compares it with ensembles, and measures its interval."""

import re
import shutil
import signal
from glob import glob

import numpy as np
import pytest
from runs import content, eventually, running, status, wait_until

import binodal
import binodal.plot

CASE = """
[grid]
cells = 12 12
length = 108 nm, 108 nm
depth = 14 nm
layout = staggered
[fluid]
isothermal = true
[initial]
density = 0.524
temperature = 145.85
[time]
dt = 45 ps
end = 100 us
[census]
every = 10
stop_bubble_radius = 12 nm
[rate]
paths = 24
keep = 2
"""
ROUGH = ("--boundary.y=wall", "--boundary.y_high=open", "--wall.y_low.contact_angle=93",
         "--solid.formula=sqrt((x-Lx/2)^2+(y-0.6*Ly)^2)-12*nm", "--wall.solid.contact_angle=80",
         "--grid.depth=50nm", "--time.dt=default", "--time.safety=0.7", "--rate.paths=12")


def rate(program, *options, output="out", case=CASE, **more):
    result = program("rate", program.case(case), f"--output.directory={output}", *options, **more)
    return result if more.get("status") else binodal.open(program.directory / output)


def everything(study):
    files = [path for path in sorted(study.path.rglob("[!.]*")) if path.is_file()]
    return {str(path.relative_to(study.path)): content(path) if path.suffix == ".h5"
            else path.read_text() for path in files if path.name != "settings.ini"}


@pytest.fixture(scope="module")
def study(module_program):
    return rate(module_program)


def test_the_rate_is_the_levels_product_over_the_window_and_volume(study):
    levels, results = study.levels, study.results
    assert isinstance(study, binodal.Rate) and study.finished
    assert np.all(np.diff(levels["progress"]) > 0) and np.isinf(levels["progress"][-1])
    np.testing.assert_allclose(levels["probability"], np.cumprod(levels["crossing"]))
    volume = 108e-7**2 * 14e-7
    assert study.rate == pytest.approx(levels["probability"][-1] / results["window"] / volume)
    assert study.interval[0] < study.rate < study.interval[1]
    assert not (study.path / "splitting").exists()


def test_a_reactive_path_goes_from_the_liquid_to_the_event(study):
    assert len(study.paths) == 2
    for path in study.paths:
        first, last = (path.snapshots[i]["density"] for i in (0, -1))
        assert first.min() > 0.4216 and (last < 0.4216).sum() * 9**2 >= np.pi * 12**2
        progress = path.table("progress")
        assert progress["time"][-1] == path.snapshots[-1].time
        assert progress["progress"][-1] > study.levels["progress"][-2]


@pytest.mark.filterwarnings("ignore::binodal.ProgramWarning")
@pytest.mark.slow
def test_the_rate_falls_with_the_barrier_where_no_ensemble_reaches(program):
    """Forward copies alone miss the sound that converges on a nucleus, and stall far below this."""
    low, high = (rate(program, f"--grid.depth={depth}nm", "--rate.paths=96", "--rate.keep=0",
                      output=f"{depth}") for depth in (14, 30))
    barrier = binodal.barrier(program.directory / "case.ini", directory=program.directory / "b")
    step = barrier.results["barrier_kT"] * (30 / 14 - 1)
    error = np.sqrt(sum(1 / study.results["ancestors"] for study in (low, high)))
    assert step > 10  # Langer's prefactor is proportional to the depth, as the volume is
    assert np.log(low.rate / high.rate) == pytest.approx(step, abs=3 * error)


@pytest.mark.slow
def test_the_rate_is_an_ensembles(program):
    study = rate(program, "--grid.depth=12nm", "--rate.paths=320", "--census.every=1000")
    members = binodal.open(program.run(CASE, "--grid.depth=12nm", "--ensemble.members=40",
                                       "--census.objects=false", output="direct"))
    direct = members.table("statistics/rate")
    error = np.sqrt(1 / study.results["ancestors"] + 1 / direct["events"][0])
    assert np.log(study.rate / direct["rate"][0]) == pytest.approx(0, abs=3 * error)
    assert study.results["path_time"] < 200 * 45e-12  # whatever the census's stride


def test_any_ranks_give_the_same(program, study):
    assert everything(rate(program, ranks=3)) == everything(study)


def test_teams_give_the_same_with_walls_solids_and_a_reservoir(program):
    alone = rate(program, *ROUGH, output="alone")
    together = rate(program, *ROUGH, "--ensemble.member_ranks=2", ranks=2)
    assert everything(together) == everything(alone)


def stop_in_stage_5(program, stop):
    """Whether the signal came in time, which a busy machine can prevent."""
    stages = program.directory / "out" / "splitting"
    shutil.rmtree(stages.parent, ignore_errors=True)
    with running(program, "rate", program.case(CASE), "--output.directory=out") as process:
        eventually(lambda: process.poll() is not None or glob("jobs_5/[0-9]", root_dir=stages))
        process.send_signal(stop)
        process.communicate()
    return (stages / "jobs_5").exists() and not (stages / "stage_005.txt").exists()


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGUSR1])
def test_a_resume_gives_the_same(program, study, stop):
    out = program.directory / "out"
    assert any(stop_in_stage_5(program, stop) for _ in range(20))
    assert status(out)["state"] == ("running" if stop == signal.SIGKILL else "interrupted")

    report = program("check", "case.ini").stdout
    most = int(re.search(r"for (\d+) stored states", report)[1])
    # The state at rest, a root and a core for each survivor, and a new core at two levels.
    assert 0 < len(list(out.glob("splitting/states/*.h5"))) <= 1 + 4 * 24 / 4 < most < 2 * 24
    for change in ("--rate.paths=32", "--census.stop_bubble_radius=13nm", "--noise.seed=2"):
        assert "cannot change on resume" in program("resume", out, change, status=2).stderr
    program("resume", out, ranks=2)
    assert everything(binodal.open(out)) == everything(study)
    assert "already" in program("resume", out).stdout


def test_a_resume_refuses_another_initial_state_and_a_budget_that_gains_nothing(program):
    start = program.directory / "start.h5"
    binodal.write_initial_state(start, np.full((12, 12), 0.524), temperature=145.85)
    options = ("--initial.shape=file", f"--initial.file={start}", "--initial.density=default")
    with running(program, "rate", program.case(CASE), "--output.directory=out", *options,
                 "--rate.paths=400") as process:
        wait_until((program.directory / "out/splitting/stage_000.txt").exists, process)
        process.terminate()
        process.communicate()
    assert "Give more" in program("resume", "out", "--checkpoint.wall_budget=1ms", status=2).stderr
    binodal.write_initial_state(start, np.full((12, 12), 0.525), temperature=145.85)
    assert "not the one that the study began from" in program("resume", "out", status=2).stderr


def test_overwrite_removes_its_files_and_no_others(program):
    out = rate(program, "--rate.paths=8").path
    (out / "paths" / "notes.txt").write_text("mine")
    program.run(CASE, "--time.steps=0", "--overwrite")
    assert [path.name for path in (out / "paths").iterdir()] == ["notes.txt"]
    assert not (out / "rate.csv").exists() and not (out / "levels.csv").exists()


@pytest.mark.parametrize("options, cause", [
    (["--census.stop_bubble_radius=default"], "needs an event"),
    (["--noise.amplitude=0"], "without noise"),
    (["--noise.stop_step=100"], "do not change in time"),
    (["--fluid.isothermal=false", "--time.dt=1ps", "--boundary.y=wall",
      "--wall.temperature_formula=145.85+t/us"], "do not change in time"),
    (["--initial.density=0.48"], "inside the spinodal"),
    (["--initial.density=0.3"], "holds no liquid"),
    (["--boundary.y=wall", "--wall.y_low.contact_angle=150"], "no barrier"),
    (["--initial.density=0.58", "--time.dt=10ps"], "no event is to be expected"),
    (["--gravity.acceleration=0,-5e11"], "falls ever faster"),
    (["--rate.coordinate=new-phaze"], "Did you mean 'new-phase'"),
    (["--grid.depth=3nm", "--rate.settling_time=200ns"], "not rare"),
    (["--census.stop_bubble_radius=40nm"], "no event is to be expected"),
    (["--boundary.y=wall", "--wall.y_low.contact_angle=91", "--grid.depth=30nm",
      "--rate.patience=0.1ns"], "come to rest")])
def test_a_case_without_a_rate_is_refused_with_its_cause(program, options, cause):
    assert cause in rate(program, *options, status=2).stderr
    assert not (program.directory / "out" / "rate.csv").exists()


def test_it_warns_of_an_event_that_is_only_a_fluctuation(program, study):
    assert "passing_event" not in study.warnings
    faint = rate(program, "--census.density=0.49", "--census.stop_bubble_radius=5nm",
                 "--grid.depth=40nm")
    assert "did not last" in faint.warnings["passing_event"]


def test_it_warns_of_a_filter_that_hides_the_nucleus(program):
    result = program("check", program.case(CASE), "--study.command=rate",
                     "--noise.filter_width=25nm")
    assert "rate will be too low" in result.stderr and "stored states" in result.stdout


def test_it_warns_of_few_ancestors(program):
    assert "few_ancestors" in rate(program, "--rate.paths=8").warnings


def test_it_warns_of_a_box_that_cools(program):
    study = rate(program, "--fluid.isothermal=false", "--time.dt=12ps", "--boundary.y=wall",
                 "--wall.heat_flux=-2e8", "--fluid.conductivity=16000", "--rate.paths=32",
                 "--rate.lead_time=2ns", "--rate.settling_time=2ns", "--rate.keep=0")
    assert "mean temperature" in study.warnings["unsteady"]


def test_it_warns_of_nuclei_on_an_opening(program):
    study = rate(program, "--boundary.x=open", "--grid.depth=56nm", "--rate.paths=8")
    assert "rate on the opening" in study.warnings["interface_at_opening"]


def test_a_sweep_of_rates_has_the_bits_of_each(program, study):
    points = rate(program, "--sweep.grid.depth=12nm|14nm", ranks=2)
    assert points.table()["rate"][1] == study.rate and points[1].interval == study.interval
    assert not binodal.plot.plot(points).problems
    before = (points.path / "settings.ini").read_text()
    program("resume", points.path, "--rate.moves=3", status=2)
    assert (points.path / "settings.ini").read_text() == before


def test_its_pictures(study, tmp_path):
    drawn = binodal.plot.plot(study, tmp_path, figures=["crossings", "paths", "density_sequence"])
    assert len(drawn.pictures) == 3 and not drawn.problems
    assert f"{study.rate:.3g}" in drawn.page.read_text()
    assert "density" in binodal.plot.figures(study.path / "paths" / "path_001")
