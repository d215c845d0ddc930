"""Launching the program from Python, and reading its files with xarray and pandas."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from runs import QUENCH, assert_same, checkpoint_step, eventually, status, wait_until

import binodal
from binodal.plot.results import cgs_unit

GAS = {"grid": {"cells": (12, 8), "length": np.array([6e-6, 4.4e-6]), "depth": "100 nm"},
       "initial.density": np.float64(0.1), "initial.temperature": 160,
       "time": {"dt": "1 ps", "steps": 20}, "output.every": 5}


@pytest.fixture(autouse=True)
def in_own_directory(program, monkeypatch):
    monkeypatch.chdir(program.directory)
    monkeypatch.setenv("BINODAL", str(program.path))


def stamps(directory):
    return {path: path.stat().st_mtime_ns for path in directory.rglob("*")}


def test_a_dictionary_and_a_file_give_what_the_command_line_does(program):
    awkward = Path('-a "b" #c; $(touch d) | e')
    run = binodal.simulate(program.case(QUENCH), {"noise": {"seed": 3}}, directory=awkward, ranks=2)
    assert run.path == awkward and not Path("d").exists()
    reference = program.run(QUENCH, "--noise.seed=3")
    assert_same(run.path, reference)
    case = dict(binodal.Settings(QUENCH))
    assert_same(binodal.simulate(case, {"noise.seed": 3}, launcher="env A=1").path, reference)


def test_the_programs_errors_and_warnings_arrive(program):
    with pytest.raises(binodal.InputError, match="^command line: unknown setting 'time.stpes'"):
        binodal.simulate(GAS, {"time.stpes": 3})
    with pytest.raises(ValueError, match="no end") as refusal:
        binodal.check(GAS, {"time.steps": None}, ranks=2)
    assert "---" not in str(refusal.value) and "mpiexec" not in str(refusal.value)
    with pytest.warns(binodal.ProgramWarning, match="stability limit") as caught, \
            pytest.raises(binodal.UnphysicalError, match="\nThe last good checkpoint") as failure:
        binodal.simulate(GAS, {"time.dt": "1 ns", "time.allow_unstable": True})
    assert caught[0].filename == __file__
    assert binodal.open(failure.value.directory).state == "failed"
    with pytest.raises(binodal.ProgramError, match="false has ended with status 1"):
        binodal.simulate(GAS, launcher=["false"])
    assert "Step limit" in repr(binodal.check(GAS))


def test_the_same_call_again_loses_and_repeats_nothing():
    first = binodal.simulate(GAS)
    before = stamps(first.path)
    other = binodal.simulate(GAS, {"time.steps": 25})
    assert (first.path, other.path) == (Path("runs/case"), Path("runs/case-2"))
    assert binodal.simulate(GAS, {"time.dt": 1e-12}).path == first.path
    assert binodal.simulate(GAS, {"time.steps": 25}).path == other.path
    with pytest.raises(binodal.InputError, match="noise.amplitude is 1 there, and 0 here"):
        binodal.simulate(GAS, {"noise.amplitude": 0}, directory=first.path)
    assert stamps(first.path) == before
    assert_same(binodal.simulate(GAS, {"time.steps": 25}, directory=first.path).path, other.path)
    quiet = binodal.simulate(GAS, {"noise.amplitude": 0}, directory=first.path, overwrite=True)
    assert quiet.history["kinetic_energy"][-1] == 0


@pytest.mark.filterwarnings("ignore::binodal.ProgramWarning")
def test_a_run_is_not_reused_after_its_input_or_its_physics_has_changed():
    def start_from(density):
        binodal.write_initial_state("start.h5", np.full((8, 12), density), temperature=160)
        return binodal.simulate(GAS, {"initial.shape": "file", "initial.file": Path("start.h5")})

    assert [start_from(density).path.name for density in (0.1, 0.1, 0.11)] == [
        "case", "case", "case-2"]
    binodal.resume("runs/case", {"noise.amplitude": 0.5})
    assert start_from(0.1).path.name == "case-3"


def test_overwrite_without_a_directory_replaces_only_the_same_case():
    first = binodal.simulate(GAS)
    second = binodal.simulate(GAS, {"initial.density": 0.12})
    kept, replaced = stamps(first.path), stamps(second.path)
    assert binodal.simulate(GAS, {"initial.density": 0.12}, overwrite=True).path == second.path
    assert binodal.simulate(GAS, {"initial.density": 0.13}, overwrite=True).path.name == "case-3"
    assert stamps(first.path) == kept and stamps(second.path) != replaced


def test_a_launch_that_fails_leaves_the_earlier_run_as_what_it_was():
    before = stamps(binodal.simulate(GAS, directory="out").path)
    with pytest.raises(binodal.ProgramError, match="status 1"):
        binodal.simulate(GAS, {"initial.density": 0.2}, directory="out", overwrite=True,
                         launcher=["sh", "-c", "echo queued; exit 1"])
    with pytest.raises(binodal.InputError, match="initial.density is 0.1 there"):
        binodal.simulate(GAS, {"initial.density": 0.2}, directory="out")
    assert stamps(binodal.simulate(GAS, directory="out").path) == before


def test_what_the_command_line_has_changed_is_not_the_same_case(program):
    def refuse(cause, settings=None):
        with pytest.raises(binodal.InputError, match=cause):
            binodal.simulate(GAS, settings, directory="out")

    binodal.simulate(GAS, directory="out")
    program("resume", "out", "--noise.amplitude=0")
    program("resume", "out", "--noise.amplitude=default")
    refuse("settings have been changed")
    binodal.simulate(GAS, directory="out", overwrite=True)
    program("run", shutil.copy("out/settings.ini", "again.ini"), "--overwrite")
    refuse("not launched from Python")
    binodal.simulate(GAS, {"ensemble.members": 2}, directory="out", overwrite=True)
    binodal.simulate(GAS, {"ensemble.members": 2, "time.steps": 21}, directory="out")
    ensemble = binodal.simulate(GAS, {"ensemble.members": 2, "time.steps": 21}, directory="out")
    program("resume", ensemble[1].path, "--noise.amplitude=0")
    refuse("settings have been changed", {"ensemble.members": 2, "time.steps": 21})


def test_the_same_case_has_the_same_petsc_options_and_version(program, monkeypatch):
    binodal.simulate(GAS)
    monkeypatch.setenv("PETSC_OPTIONS", "-options_file grid.txt")
    for cells in (16, 10):
        Path("grid.txt").write_text(f"-da_grid_x {cells}\n")
        assert binodal.simulate(GAS).grid.cells == (cells, 8)
    monkeypatch.delenv("PETSC_OPTIONS")
    later = Path("later")
    later.write_text(f"#!/bin/sh\n'{program.path}' \"$@\" | sed '1s/Binodal /Binodal 9/'\n")
    later.chmod(0o755)
    monkeypatch.setenv("BINODAL", str(later.absolute()))
    with pytest.raises(binodal.InputError, match="another release"):
        binodal.simulate(GAS, directory="runs/case")


def test_every_plugin_has_a_checksum():
    files = [Path(name).absolute() for name in ("a.so", "b c.so", "d.so")]
    for file in files:
        file.write_text(file.name)
    text = '[plugin]\nfiles = {} "{}" {}'.format(*files)
    digests = binodal.inputs.input_digests(binodal.Settings(text))
    assert digests.keys() == set(map(str, files)) and len(set(digests.values())) == 3


@pytest.mark.filterwarnings("ignore:.*has no effect")
def test_a_resume_notices_a_rewritten_input_file():
    def write(name, density):
        binodal.write_initial_state(name, np.full((8, 12), density), temperature=160)

    case = {**GAS, "initial.shape": "file", "initial.file": Path("a.h5")}
    write("a.h5", 0.1)
    write("b.h5", 0.11)
    run = binodal.simulate(case)
    ensemble = binodal.simulate(case, {"ensemble.members": 1})
    points = binodal.sweep(case, {"noise.seed": [1]})
    binodal.resume(points, {"sweep.initial.file": [Path("b.h5")]})
    write("b.h5", 0.12)
    with pytest.raises(binodal.InputError, match="b.h5 has changed"):
        binodal.resume(points, {"sweep.noise.seed": [2]})
    write("a.h5", 0.2)
    with pytest.raises(binodal.InputError, match="a.h5 has changed"):
        binodal.resume(ensemble, {"ensemble.members": 2})
    with pytest.warns(binodal.ProgramWarning, match="a.h5 has changed"):
        binodal.resume(run, {"time.steps": 21})


def test_a_sweep_gains_points():
    over = {"initial.density": np.array([0.1, 0.11]), "grid.cells": [(12, 8), (8, 8)]}
    first = binodal.sweep(GAS, over, combine="zip")
    before = stamps(first.path / "points/point_000001")
    over = {"initial.density": ["90 kg/m^3", 0.1, "0.11 g/cm^3"],
            "grid.cells": [(8, 8), (12, 8), "8 8"]}
    second = binodal.sweep(GAS, over, combine="zip")
    assert second.path == first.path and stamps(second[2].path) == before
    third = binodal.resume(second, {"sweep": {"initial.density": [0.08], "grid.cells": [(8, 8)]}})
    assert list(second.table()["initial.density"]) == [0.09, 0.1, 0.11]
    frame = third.table().to_pandas()
    assert list(frame["initial.density"]) == [0.1, 0.11, 0.09, 0.08]
    assert list(frame["history.mass"]) == [run.history["mass"][-1] for run in third]


def test_a_sweep_has_its_points_in_the_order_asked_for():
    case = {**GAS, "noise.amplitude": 0.5, "time": {"dt": "1 ps", "steps": 1}}
    binodal.sweep(case, {"initial.density": [0.1], "noise.amplitude": [0, None]})
    over = {"noise.amplitude": [None, 0], "initial.density": [0.11, 0.1]}
    asked = [(1, 0.11), (1, 0.1), (0, 0.11), (0, 0.1)]
    points = binodal.sweep(case, over)
    assert points.path == Path("runs/case")
    assert [tuple(run.settings[name] for name in over) for run in points] == asked
    assert list(zip(*(points.table()[name] for name in over))) == asked
    again = binodal.sweep(case, {name: values[::-1] for name, values in over.items()})
    assert [run.path for run in again] == [run.path for run in points][::-1]
    shutil.rmtree(points[0].path)
    assert points[0] is None and points[1].settings["initial.density"] == 0.1


@pytest.mark.filterwarnings("ignore::binodal.ProgramWarning")
def test_another_command_has_a_directory_of_its_own():
    liquid = {"grid": {"cells": (16, 16), "length": ("75 nm", "75 nm"), "depth": "20 nm"},
              "fluid.isothermal": True, "initial": {"density": 0.515, "temperature": 145.85}}
    found = binodal.barrier(liquid)
    assert found.path == Path("runs/case-barrier") and found.results["barrier"] > 0
    assert binodal.barrier(liquid).path == found.path
    assert "CGS" not in map(cgs_unit, found.results)
    points = binodal.sweep(liquid, {"initial.density": [0.515]}, command="barrier")
    assert points.path == Path("runs/case-barrier-2") and points[0].results == found.results


def test_a_stop_before_the_end_warns_and_the_next_call_goes_on():
    with pytest.warns(binodal.ProgramWarning, match="wall-time budget"):
        stopped = binodal.simulate(GAS, {"checkpoint.wall_budget": 1e-9})
    assert stopped.state == "interrupted"
    assert binodal.simulate(GAS).path == stopped.path and stopped.finished


def test_the_bar_follows_the_jobs(capsys, monkeypatch):
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    reports = []
    note = binodal.progress.Bar.note
    monkeypatch.setattr(binodal.progress.Bar, "note",
                        lambda bar, *report: (reports.append(report), note(bar, *report)))
    binodal.sweep(GAS, {"noise.seed": [1, 5]}, {"ensemble.members": 2}, progress=True, verbose=True)
    assert reports[0][:2] == (0, 4) and 0 < reports[0][2] < 1
    assert list(dict.fromkeys(job for job, _, fraction in reports if fraction == 1)) == [0, 1, 2, 3]
    shown = capsys.readouterr()
    assert "100%" in shown.err.split("\r")[-1]
    assert "point 1, seed 6: Finished" in shown.out and "progress:" not in shown.out


def processes_in(directory):
    """Those that have it as their working directory."""
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        try:
            found += [link.parent.name] if link.readlink() == directory else []
        except OSError:
            pass
    return found


@pytest.mark.parametrize("how, stop, number", [
    ("ranks=2", os.killpg, signal.SIGINT),  # a terminal's Ctrl-C
    ("", os.kill, signal.SIGINT),  # a notebook's button
    ("launcher=['sh', '-c', '\"$@\"; exit', 'sh']", os.kill, signal.SIGINT),
    ("ranks=2", os.kill, signal.SIGKILL),
])
def test_an_interrupt_leaves_a_checkpoint_and_no_process(program, how, stop, number):
    home = program.directory / "home"
    home.mkdir()
    out = home / "runs/case"
    script = ("import binodal, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
              f"binodal.simulate({str(program.case(QUENCH))!r}, "
              f"{{'time.steps': 10**9, 'output.every': 0}}, verbose=True, {how})")
    with subprocess.Popen([sys.executable, "-c", script], cwd=home, start_new_session=True,
                          env={**os.environ, "PYTHONPATH": str(program.root / "scripts")},
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as python:
        try:
            assert python.stdout.readline()  # so Python has begun to wait for the program
            wait_until(lambda: status(out), python)
            stop(python.pid, number)
            errors = python.communicate(timeout=200)[1]
        finally:
            python.kill()
    if number == signal.SIGINT:
        assert errors.endswith("KeyboardInterrupt\n") and status(out)["state"] == "interrupted"
    eventually(lambda: not processes_in(home))
    assert status(out)["state"] == "interrupted"
    assert checkpoint_step(out) == int(status(out)["step"])


def test_a_second_interrupt_kills_a_launch_that_does_not_stop(program):
    # It first writes more than a pipe holds, and so goes on only once Python is listening.
    stubborn = ["sh", "-c", "trap 'trap \"\" USR1; kill -INT $PPID' USR1; sleep 900 & "
                "yes | head -n 100000 >&2; kill -INT $PPID; while :; do sleep 0.1; done"]
    before = processes_in(program.directory)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            binodal.simulate(GAS, launcher=stubborn)
    finally:
        signal.signal(signal.SIGINT, handler)
    eventually(lambda: processes_in(program.directory) == before)


def test_snapshots_are_a_lazy_dataset(monkeypatch):
    run = binodal.simulate(GAS, {"solid.formula": "x - 1e-6", "output.precision": "float32"})
    snapshots, sizes = run.snapshots, []
    read = binodal.Snapshot.read

    def counting(*arguments):
        values = read(*arguments)
        sizes.append(values.size)
        return values

    monkeypatch.setattr(binodal.Snapshot, "read", counting)
    data = snapshots.to_xarray()
    line = data.density.sel(time=1e-11, y=1.4e-6, method="nearest")
    assert sum(sizes) == 0
    assert line.values.dtype == np.float32 and sum(sizes) == 12
    np.testing.assert_array_equal(line, snapshots[2]["density"][2])

    assert data.density.dims == ("time", "y", "x") and data.solid.dims == ("y", "x")
    assert data.solid.dtype == data.solid.values.dtype == bool and bool(data.solid[0, 0])
    np.testing.assert_array_equal(data.solid, run.solid)
    assert (data.density.units, data.x.units, data.time.units) == ("g/cm^3", "cm", "s")
    np.testing.assert_allclose(data.x, (np.arange(12) + 0.5) * 5e-7, rtol=1e-14)
    np.testing.assert_allclose(data.face_velocity_y.y_face, np.arange(1, 9) * 5.5e-7, rtol=1e-14)
    assert list(data.step) == [0, 5, 10, 15, 20]
    whole = np.array([snapshot["temperature"] for snapshot in snapshots])
    for key in (np.s_[[4, 0], ::-2, 3], np.s_[1, :, [7, 2, 2]], np.s_[2:2], np.s_[-1, 3, 4]):
        expected = whole[key].T if key == np.s_[1, :, [7, 2, 2]] else whole[key]
        np.testing.assert_array_equal(data.temperature[key], expected)


def test_a_snapshot_is_found_by_a_time_with_its_unit():
    snapshots = binodal.simulate(GAS).snapshots
    assert [snapshots.at(time).step for time in ("11 ps", "0.004ns", "2e-11", 0)] == [10, 5, 20, 0]
    with pytest.raises(ValueError, match="units ps, ns"):
        snapshots.at("2 nm")


def test_a_sweep_stands_in_for_the_case_s_value_but_not_for_one_beside_it():
    case = {**GAS, "noise.amplitude": 0.5}
    points = binodal.sweep(case, {"noise.amplitude": [None, 0]})
    assert [point.settings["noise.amplitude"] for point in points] == [1, 0]
    with pytest.raises(ValueError, match="only value"):
        binodal.sweep(case, {"noise.amplitude": [None]})
    with pytest.raises(binodal.InputError, match="no effect beside sweep.noise.amplitude"):
        binodal.sweep(GAS, {"noise.amplitude": [1, 0]}, {"noise.amplitude": 0.5})


def test_a_missing_package_is_named(monkeypatch):
    run = binodal.simulate(GAS)
    for name, convert in (("pandas", run.history.to_pandas), ("xarray", run.snapshots.to_xarray)):
        monkeypatch.setitem(sys.modules, name, None)
        with pytest.raises(ImportError, match=f"pip install {name}"):
            convert()
