"""What `binodal run` writes, and where."""

import json
import math
import os
import pty
import shutil
import subprocess
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from runs import (QUENCH, assert_same, column, content, results, running, snapshots, status,
                  wait_until)


@pytest.fixture(scope="module")
def quench(module_program):
    return module_program.run(QUENCH, "--time.steps=50")


def test_snapshots_hold_the_documented_fields_of_the_first_due_and_last_states(quench):
    assert list(snapshots(quench)) == [0, 20, 40, 50]
    with h5py.File(quench / "fields" / "step_000000050.h5") as file:
        assert {name: file[name].attrs["units"] for name in file} == {
            "density": "g/cm^3", "temperature": "K", "pressure": "dyn/cm^2",
            "velocity_x": "cm/s", "velocity_y": "cm/s", "velocity": "cm/s"}
        assert {(file[name].shape, file[name].dtype.name) for name in file} == {
            ((10, 12), "float64"), ((10, 12, 3), "float64")}
        assert (file.attrs["step"], file.attrs["format_version"]) == (50, 1)
        assert list(file.attrs["cells"]) == [12, 10]
        assert file.attrs["time"] == column(quench / "history.csv", "time")[-1]
    assert status(quench)["state"] == "finished"


def test_history_agrees_with_the_last_snapshot(quench):
    assert list(column(quench / "history.csv", "step")) == [*range(0, 50, 7), 50]
    with h5py.File(snapshots(quench)[50]) as file:
        rho, t, u, v = (file[name][()] for name in
                        ("density", "temperature", "velocity_x", "velocity_y"))
        volume, dx = file.attrs["cell_volume"], file.attrs["spacing"][0]
    kinetic = 0.5 * rho * (u**2 + v**2)
    n = rho / (39.948 / 6.02214076e23)
    gradient = sum((np.roll(rho, 1, axis) - rho)**2 for axis in (0, 1)) / dx**2
    expected = {
        "kinetic_energy": kinetic.sum() * volume,
        "energy": (1.5 * n * 1.380649e-16 * t - 3.736e-36 * n**2 + kinetic).sum() * volume,
        "gradient_energy": 0.5 * 1.24e-5 * gradient.sum() * volume,
        "density_min": rho.min(), "temperature_max": t.max(), "temperature_mean": t.mean(),
        "speed_max": np.hypot(u, v).max()}
    last = {name: column(quench / "history.csv", name)[-1] for name in [*expected, "mass"]}
    assert last.pop("mass") == math.fsum(rho.flat) * volume
    assert last == pytest.approx(expected, rel=1e-12, abs=0)


def test_entropy_grows_without_noise(program):
    directory = program.run(QUENCH, "--noise.amplitude=0", "--initial.shape=formula",
                            "--initial.density_formula=0.1",
                            "--initial.temperature_formula=200 + 20 * sin(2 * pi * x / Lx)")
    assert (np.diff(column(directory / "history.csv", "entropy")) > 0).all()


def test_saved_settings_repeat_the_run_on_other_ranks_in_an_awkward_place(program, quench):
    name = f"a:b ü&<'/{'x' * 150}/{'y' * 150}"
    assert_same(program.run(quench / "settings.ini", "-da_processors_x", "3", ranks=3, output=name),
                quench)


def test_a_colon_in_the_directory_does_not_mislead_romio(program, quench):
    out = program.run(QUENCH, "--time.steps=50", output="12:30", ranks=2,
                      env={"OMPI_MCA_io": "^ompio"})
    assert_same(quench, out)


def test_choice_of_output_leaves_the_trajectory_alone(program, quench):
    directory = program.run(QUENCH, "--time.steps=50", "--output.every=0", "--history.every=1",
                            "--output.interval=3e-11", "--output.precision=float32",
                            "--output.fields=density,velocity_y", "--checkpoint.every=9")
    multiples = np.floor(column(directory / "history.csv", "time") / 3e-11)
    assert set(snapshots(directory)) == {0, *(np.flatnonzero(np.diff(multiples)) + 1), 50}
    with h5py.File(snapshots(directory)[50]) as ours, h5py.File(snapshots(quench)[50]) as full:
        assert list(ours) == ["density", "velocity_y"]
        for name in ours:
            assert ours[name][()].tobytes() == full[name][()].astype(np.float32).tobytes()
    ours, full = (content(path / "checkpoint.h5") for path in (directory, quench))
    assert ours["conserved/energy"] == full["conserved/energy"]


def test_an_interval_of_whole_steps_is_met_exactly_and_every_snapshot_is_listed(program):
    directory = program.run(QUENCH, "--time.dt=1e-13", "--output.interval=3e-13",
                            "--output.every=0", "--time.steps=333")
    assert list(snapshots(directory)) == list(range(0, 334, 3))
    assert len(ElementTree.parse(directory / "fields.xdmf").findall(".//Time")) == 112


def test_an_earlier_run_is_replaced_only_on_request_and_other_files_stay(program, quench):
    directory = shutil.copytree(quench, program.directory / "out")
    (directory / "notes.csv").write_text("mine")
    before = results(directory)
    arguments = ("run", program.case(QUENCH), "--output.directory=out", "--time.steps=3",
                 "--structure_factor.every=0", "--domain_size.every=0")
    assert "--overwrite" in program(*arguments, status=2).stderr
    assert results(directory) == before
    program(*arguments, "--overwrite")
    assert list(snapshots(directory)) == [0, 3]
    assert {path.name for path in directory.glob("[!c]*.*[v5]")} == {"history.csv", "notes.csv"}
    program("run", directory / "settings.ini", status=2)  # the permission is not saved


def test_a_live_run_can_be_read_but_not_shared(program):
    case = program.case(QUENCH)
    directory = program.directory / "runs" / "case"
    with running(program, "run", case, "--time.steps=1e9", "--checkpoint.every=20") as process:
        wait_until((directory / "structure_factor.h5").exists, process)
        with h5py.File(directory / "structure_factor.h5") as held:
            samples = held.attrs["samples"]
            wait_until(lambda: len(snapshots(directory)) > 5, process)
            for path in [*snapshots(directory).values(), directory / "checkpoint.h5"]:
                assert content(path)
            assert held.attrs["samples"] == samples
        assert "another run" in program("run", case, "--overwrite", status=2).stderr
        assert process.poll() is None


def test_progress_is_plain_lines_in_a_log_and_one_line_on_a_terminal(program):
    arguments = ("run", program.case(QUENCH), "--output.progress=1e-9", "--overwrite")
    # As bytes, since text mode would hide a carriage return.
    logged = subprocess.run(program.command(*arguments, ranks=2), cwd=program.directory, check=True,
                            stdout=subprocess.PIPE, stdin=subprocess.DEVNULL).stdout
    assert b"\nstep 1, time " in logged and b" cell-steps/s, " in logged and b" left\n" in logged
    assert b"\r" not in logged and b"\033" not in logged
    screen, terminal = pty.openpty()
    subprocess.run(program.command(*arguments, "--time.steps=3"), cwd=program.directory, check=True,
                   stdout=terminal)
    shown = b""
    while b"Finished" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"\rstep 1, time " in shown


READ_WITH_PARAVIEW = """
import json, sys
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
found = []
for path in sys.argv[1:]:
    for reader in (simple.XDMFReader(FileNames=[path]), simple.Xdmf3ReaderS(FileName=[path]),
                   simple.Xdmf3ReaderT(FileName=[path])):
        centres = simple.CellCenters(Input=reader)
        centres.UpdatePipeline(0)
        data = servermanager.Fetch(centres)
        while data.IsA("vtkMultiBlockDataSet"):
            data = data.GetBlock(0)
        arrays = {name: vtk_to_numpy(data.GetPointData().GetArray(name)).tolist()
                  for name in ("temperature", "velocity")}
        found.append({"path": path, "times": list(reader.TimestepValues), **arrays,
                      "points": vtk_to_numpy(data.GetPoints().GetData()).tolist()})
print(json.dumps(found))
"""


@pytest.mark.skipif(not shutil.which("pvpython"), reason="ParaView is not installed")
def test_paraview_puts_every_cell_where_it_belongs_after_a_move(program):
    paths = {}
    for dimension, precision in ((1, "float64"), (2, "float32"), (3, "float64")):
        axes = "xyz"[:dimension]
        field = " + ".join(f"{10**i} * {axis} / um" for i, axis in enumerate(axes))
        directory = program.run(
            "", "--grid.cells=" + ",".join(("8", "12", "20")[:dimension]),
            "--grid.length=" + ",".join(("8e-5", "6e-5", "4e-5")[:dimension]),
            "--noise.amplitude=0", "--time.dt=1e-13", "--time.steps=2", "--output.every=1",
            "--initial.shape=formula", "--initial.density_formula=0.1",
            f"--initial.temperature_formula=200 + {field}", f"--output.precision={precision}",
            *(f"--initial.velocity_{axis}_formula={axis} / um" for axis in axes))
        moved = directory.rename(program.directory / f"moved & {dimension}")
        paths[str(moved / "fields.xdmf")] = dimension
    script = program.case(READ_WITH_PARAVIEW, "read.py")
    output = subprocess.run(["pvpython", script, *paths], check=True, capture_output=True,
                            text=True)
    views = json.loads(output.stdout.splitlines()[-1])
    assert len(views) == 9
    for view in views:
        dimension = paths[view["path"]]
        points = np.array(view["points"]) / 1e-4 * (np.arange(3) < dimension)
        assert view["times"] == pytest.approx([0, 1e-13, 2e-13], rel=1e-6, abs=0)
        assert len(points) == (8, 96, 1920)[dimension - 1]
        np.testing.assert_allclose(view["temperature"], 200 + points @ (1, 10, 100), rtol=1e-6)
        np.testing.assert_allclose(view["velocity"], points, rtol=1e-6)


def test_round_trips_hold_on_three_ranks(program):
    unit_tests = program.build / "bin" / "unit_tests"
    result = subprocess.run(["mpiexec", "-n", "3", unit_tests, "--gtest_filter=Files.*"],
                            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=200)
    assert result.returncode == 0 and "[ RUN" in result.stdout, result.stdout + result.stderr
