"""Sweeps: their points, their table, their restarts and their refusals."""

import re
import shutil
import signal

import numpy as np
import pytest
from runs import QUENCH, assert_same, column, rows, running, status, wait_until

import binodal

SWEEP = QUENCH + """
[sweep]
initial.density = 400 kg/m^3, 0.43   # a plain list will do for single numbers
grid.cells = 12 10 | 10, 12
"""
STRETCHED = """
[grid]
cells = 16 16
length = 75 nm, 75 nm
depth = 20 nm
[fluid]
isothermal = true
[initial]
temperature = 145.85
[ensemble]
members = 5
"""
PLACES = [("0.4", "12 10"), ("0.4", "10 12"), ("0.43", "12 10"), ("0.43", "10 12")]


def point(directory, number):
    return directory / "points" / f"point_{number:06}"


def cells(directory, *names):
    return [tuple(row[name] for name in names) for row in rows(directory / "points.csv")]


def stamps(directory):
    return {path: path.stat().st_mtime_ns for path in directory.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def sweep(module_program):
    return module_program.run(SWEEP, ranks=3)


@pytest.fixture
def copy(program, sweep):
    return shutil.copytree(sweep, program.directory / "out")


def test_a_point_is_its_run_alone_and_the_table_has_its_results(program, sweep):
    assert cells(sweep, "initial.density", "grid.cells") == PLACES
    assert cells(sweep, "point", "state") == [(str(n), "finished") for n in range(4)]
    alone = program.run(SWEEP, "--initial.density=0.43", "--grid.cells=10,12")
    assert_same(point(sweep, 3), alone)
    run, row = binodal.open(alone), rows(sweep / "points.csv")[3]
    name = "structure_factor.temperature_ratio"
    assert float(row[name]) == run.results[name]
    assert float(row["domain_size.size"]) == run.table("domain_size")["size"][-1]
    assert float(row["time"]) == run.history["time"][-1]


def test_its_settings_repeat_a_sweep(program, sweep):
    again = program.run(sweep / "settings.ini")
    assert (again / "points.csv").read_text() == (sweep / "points.csv").read_text()


def test_python_reads_a_sweep(sweep):
    opened = binodal.open(sweep)
    assert isinstance(opened, binodal.Sweep) and opened.finished and len(opened) == 4
    assert opened.swept == ["initial.density", "grid.cells"]
    assert [run.settings["initial.density"] for run in opened] == \
        list(opened.table()["initial.density"])
    assert opened[-1].grid.cells == (10, 12) and len(opened[1:]) == 3


def test_formulas_paths_and_defaults_go_side_by_side(program):
    (program.directory / "cases").mkdir()
    for name, density in (("a.h5", 0.1), ("b | #c.h5", 0.12)):
        binodal.write_initial_state(program.directory / "cases" / name, np.full((10, 12), density),
                                    temperature=160)
    case = program.case(QUENCH + """
        [sweep]
        combine = zip
        initial.file = a.h5|"b | #c.h5"
        solid.formula = (x < 1e-6 || y < 1e-6) ? -1 : 1 | min(x, y) - 5e-7
        time.dt = default | 1 ps
        """, "cases/case.ini")
    out = program.run(case, "--initial.shape=file", "--time.steps=2", "--domain_size.every=0",
                      "--structure_factor.every=0")
    program("resume", out, "--time.steps=3")
    assert cells(out, "solid.formula", "time.dt", "step") == [
        ("(x < 1e-6 || y < 1e-6) ? -1 : 1", "default", "3"), ("min(x, y) - 5e-7", "1e-12", "3")]
    assert [run.history["density_max"][0] for run in binodal.open(out)] == [0.1, 0.12]
    assert [run.solid.sum() for run in binodal.open(out)] == [40, 21]


def test_points_that_are_ensembles_have_errors_and_rates(program):
    options = ("--ensemble.members=3", "--time.steps=30", "--census.every=1",
               "--census.density=0.4", "--output.every=0")
    out = program.run(QUENCH, *options, "--sweep.census.stop_bubble_radius=1nm,2nm", ranks=2)
    program("resume", out, "--ensemble.members=4")
    alone = program.run(QUENCH, *options[1:], "--ensemble.members=4",
                        "--census.stop_bubble_radius=2nm", output="alone")
    for name in ("members.csv", "statistics/history.csv", "statistics/rate.csv", "status.ini"):
        assert (point(out, 1) / name).read_text() == (alone / name).read_text()
    row, rate = rows(out / "points.csv")[1], rows(alone / "statistics/rate.csv")[0]
    assert all(row[name] == rate[name] for name in ("rate", "rate_low", "rate_high", "members"))
    energies = [run.history["kinetic_energy"][-1] for run in binodal.open(alone)]
    assert [float(row["history.kinetic_energy" + end]) for end in ("", "_error")] == pytest.approx(
        [np.mean(energies), np.std(energies, ddof=1) / 2], rel=1e-9, abs=0)


def test_a_sweep_of_barriers_gains_a_point(program):
    case = program.case(STRETCHED)
    program("barrier", case, "--sweep.initial.density=0.5,0.52", "--grid.layout=collocated",
            ranks=2)
    out = program.directory / "runs/case-barrier"
    before = stamps(out / "points")
    program("resume", out, "--sweep.initial.density=0.515")
    assert before.items() <= stamps(out / "points").items()
    program("barrier", case, "--initial.density=0.515", "--output.directory=alone")
    alone = binodal.open(program.directory / "alone").results["barrier"]
    inside_spinodal, higher, lower = column(out / "points.csv", "barrier")
    assert inside_spinodal == 0 < lower == alone < higher
    assert "At point 2 (" in program("check", out / "settings.ini").stdout


def test_gaining_points_leaves_the_finished_ones_alone(program, copy):
    before = stamps(copy / "points")
    program("resume", copy, "--sweep.grid.cells=8 8 | 12 10", ranks=2)
    assert cells(copy, "initial.density", "grid.cells") == [
        *PLACES, ("0.4", "8 8"), ("0.43", "8 8")]
    program("resume", copy, "--sweep.noise.seed=7")
    seeds = column(copy / "points.csv", "noise.seed")
    assert len(set(seeds[:6])) == 1 and list(seeds[6:]) == [7] * 6
    assert before.items() <= stamps(copy / "points").items()
    assert_same(point(copy, 11), program.run(
        QUENCH, "--initial.density=0.43", "--grid.cells=8,8", "--noise.seed=7", output="alone"))


def test_a_point_that_is_edited_out_keeps_its_files_and_its_number(program, copy):
    saved = copy / "settings.ini"
    saved.write_text(saved.read_text().replace("0.4 | 0.43", "0.45 | 0.43"))
    assert program("resume", copy).stderr.count("is no longer in the sweep") == 2
    assert cells(copy, "point", "initial.density") == [
        ("2", "0.43"), ("3", "0.43"), ("4", "0.45"), ("5", "0.45")]
    assert status(point(copy, 0))["state"] == "finished"


def test_a_signal_stops_a_sweep_that_then_resumes(program):
    out = program.directory / "out"
    with running(program, "run", program.case(SWEEP), "--output.directory=out", "--time.steps=1e9",
                 "--output.every=0", ranks=2) as process:
        wait_until(lambda: status(point(out, 0)) and status(point(out, 1)), process)
        process.send_signal(signal.SIGUSR1)
        assert process.wait(200) == 0
    assert cells(out, "state") == [("interrupted",)] * 2 + [("waiting",)] * 2
    assert status(out)["state"] == "interrupted" and len(binodal.open(out)) == 2
    end = f"--time.steps={int(np.nanmax(column(out / 'points.csv', 'step'))) + 5}"
    program("resume", out, end)
    whole = program.run(SWEEP, end, "--output.every=0", output="whole")
    assert (out / "points.csv").read_text() == (whole / "points.csv").read_text()


def test_an_extension_that_stops_between_points_is_not_called_finished(program, copy):
    program("resume", copy, "--time.steps=61", "--checkpoint.wall_budget=1e-9")
    assert cells(copy, "state", "step") == [("finished", "61")] + [("interrupted", "60")] * 3
    assert status(copy)["state"] == "interrupted"


def test_a_failed_point_stops_no_other(program):
    result = program("run", program.case(QUENCH), "--output.directory=out", "--time.allow_unstable",
                     "--sweep.time.dt=40ps,1ps", status=3)
    out = program.directory / "out"
    assert "error: point 0: " in result.stderr and status(out)["state"] == "failed"
    assert cells(out, "state", "step") == [("failed", "nan"), ("finished", "60")]


@pytest.mark.parametrize("command, ranks, options, cause", [
    ("run", 2, ["--sweep.time.dt=1ps,2ps,40ps"], "point 2 (time.dt = 4e-11): "),
    ("check", 1, ["--sweep.time.dt=1ps,40ps,2ps"], "point 1 (time.dt = 4e-11): "),
    ("run", 1, ["--sweep.grid.cells=12 10 | 12", "--ensemble.members=2"], "point 1 (grid.cells"),
    ("run", 1, ["--sweep.initial.density=0.4 | 3 K"], "value 2, '3 K'"),
    ("run", 1, ["--sweep.initial.densty=0.4"], "Did you mean 'initial.density'"),
    ("run", 1, ["--sweep.fluid.name=argon,water"], "separate the values by |"),
    ("run", 1, ["--sweep.time.dt=1,2 ps"], "Give each number its unit"),
    ("run", 1, ["--sweep.initial.pressure=20 | 30 | 40 bar"], "Give each number its unit"),
    ("run", 1, ["--sweep.initial.velocity=10 0 m/s | 0 0"], "Give each number its unit"),
    ("run", 2, ["--sweep.time.dt=1ps,2ps", "--time.dt=3ps"], "'3ps' would have no effect beside"),
    ("run", 1, ["--sweep.time.dt=1ps,1e-12"], "twice"),
    ("run", 2, ["--sweep.noise.seed=7,1,3", "--ensemble.members=3"], "both run the seed 3"),
    ("run", 1, ["--sweep.output.directory=a|b"], "cannot be swept"),
    ("run", 1, ["--sweep.noise.seed=1,2", "--sweep.time.steps=1", "--sweep.combine=zip"], "long"),
])
def test_a_mistake_is_refused_once_and_before_any_file(program, command, ranks, options, cause):
    result = program(command, program.case(QUENCH), *options, ranks=ranks, status=2)
    assert result.stderr.count("binodal: error") == 1 and cause in result.stderr
    assert not (program.directory / "runs").exists()


@pytest.mark.parametrize("options, cause", [
    (["--initial.density=0.5"], "--sweep.initial.density"),
    (["--sweep.grid.cells=8"], "point 4 "),
    (["--time.dt=40ps", "--time.steps=70"], "stability limit"),
    (["--ensemble.members=2"], "ensemble"),
])
def test_a_refused_resume_changes_nothing(program, copy, options, cause):
    before = stamps(copy)
    assert cause in program("resume", copy, *options, status=2).stderr
    assert stamps(copy) == before


@pytest.mark.parametrize("by_hand", [False, True])
def test_changed_physics_is_remembered_and_cannot_be_swept(program, copy, by_hand):
    program("resume", copy, "--time.steps=61")
    assert "changed_physics" not in binodal.open(copy).warnings
    if by_hand:
        saved = copy / "settings.ini"
        saved.write_text(saved.read_text().replace("\namplitude = 1\n", "\namplitude = 0\n"))
    program("resume", copy, *["--noise.amplitude=0"] * (not by_hand))
    before = stamps(copy)
    refusal = program("resume", copy, "--sweep.noise.amplitude=1", ranks=2, status=2)
    assert "has run with another noise.amplitude" in refusal.stderr and stamps(copy) == before
    program("resume", copy, "--sweep.initial.density=0.41")
    assert "changed noise.amplitude." in binodal.open(copy).warnings["changed_physics"]


def test_a_run_does_not_become_a_sweep(program, copy):
    assert "into a sweep" in program("resume", point(copy, 0), "--sweep.noise.seed=1,2",
                                     status=2).stderr


def test_check_lists_the_points_and_warns_once(program):
    result = program("check", program.case(SWEEP), "--initial.width=1nm", ranks=2)
    assert "point 3 (initial.density = 0.43, grid.cells = 10 12)\n" in result.stdout
    assert result.stdout.count("Estimated run time") == 2
    assert result.stderr.count("initial.width") == 1 and "every point: " in result.stderr


def test_overwriting_removes_a_sweep_and_nothing_else(program, copy):
    (point(copy, 1) / "notes.txt").write_text("mine")
    assert "earlier run" in program("run", program.case(SWEEP), "--output.directory=out",
                                    status=2).stderr
    program.run(QUENCH, "--overwrite", "--time.steps=0")
    assert isinstance(binodal.open(copy), binodal.Run) and not (copy / "points.csv").exists()
    assert list(stamps(copy / "points")) == [point(copy, 1) / "notes.txt"]
    (copy / "points.csv").write_text("mine")
    program.run(SWEEP, "--overwrite", status=2)
    assert (copy / "points.csv").read_text() == "mine"


def test_checking_the_points_keeps_to_the_wall_time_budget(program):
    """The second point is unstable at this step, and the third has few molecules in a cell."""
    options = ("--output.directory=out", "--time.steps=1", "--sweep.combine=zip",
               "--sweep.time.dt=1e-15,1e-6,1e-15", "--sweep.grid.depth=1e-4,1e-4,1e-9")
    assert "point 1" in program("run", program.case(QUENCH), *options, status=2).stderr
    assert not (program.directory / "out").exists()
    no_time = "--checkpoint.wall_budget=1e-9"
    result = program("run", program.case(QUENCH), *options, no_time)
    assert "3 of the points will be checked only when their turn comes" in result.stdout
    states = [row["state"] for row in rows(program.directory / "out/points.csv")]
    assert states == ["finished", "waiting", "waiting"]
    result = program("resume", "out", no_time, status=2, ranks=2)
    assert "point 1 (" in result.stderr and "time.dt" in result.stderr
    assert re.search("warning: point 2: only .* molecules", result.stderr)
