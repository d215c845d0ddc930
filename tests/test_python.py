"""The reading half of the Python package, on what the program really writes."""

import shutil
import subprocess
import sys
import time

import h5py
import numpy as np
import pytest

import binodal

CASE = """
[grid]
cells = 12 8
length = 6e-6 4.4e-6
depth = 1e-5
[initial]
density = 0.1
temperature = 160
[time]
dt = 1e-12
steps = 40
[output]
every = 10
[history]
every = 5
[structure_factor]
every = 1
"""


@pytest.fixture(scope="module")
def run(module_program):
    return binodal.open(module_program.run(CASE, output='a "b" #c; d'))


def test_settings_have_their_types(run):
    settings = run.settings
    assert settings["grid.cells"] == (12, 8)
    assert settings["time.dt"] == 1e-12
    assert settings.numbers("time.dt") == (1e-12,)
    assert settings["korteweg.cross_term"] is True
    assert settings["fluid.name"] == "argon"
    assert settings["output.directory"].endswith('a "b" #c; d')
    assert run.grid.spacing == pytest.approx((5e-7, 5.5e-7))
    assert (run.state, run.finished) == ("finished", True)


def test_the_mask_of_solid_cells_gives_the_programs_own_means(program, run):
    assert run.solid.shape == run.grid.shape and not run.solid.any()
    rough = binodal.open(program.run(CASE, "--structure_factor.every=0",
                                     "--solid.formula=y - x/3 - 5*nm"))
    x, y = rough.grid.mesh()
    last = rough.snapshots[-1]
    assert np.array_equal(rough.solid, y < x / 3 + 5e-7) and np.array_equal(last.solid, rough.solid)
    assert last["temperature"][~rough.solid].mean() == pytest.approx(
        rough.history["temperature_mean"][-1], rel=1e-12)


def test_snapshots_by_index_and_time_agree_with_the_history(run):
    snapshots, history = run.snapshots, run.history
    assert list(snapshots.steps) == [0, 10, 20, 30, 40]
    assert [snapshots.at(t).step for t in (-1, 1.4e-11, 1.6e-11, 1)] == [0, 10, 20, 40]
    assert list(snapshots.times) == list(history["time"][::2])
    last = snapshots[-1]
    assert list(last) == ["density", "pressure", "temperature", "velocity_x", "velocity_y"]
    assert last["density"].shape == run.grid.shape == (8, 12)
    assert last["density"].max() == history["density_max"][-1]
    assert list(last.read("density", np.s_[3, :])) == list(last["density"][3])
    assert last.units("temperature") == "K"
    with pytest.raises(KeyError, match="velocity_y"):
        last["velocity_z"]
    with pytest.raises(IndexError, match="5 snapshots"):
        snapshots[5]


def test_spectrum_comes_with_its_theory(run):
    spectrum = run.spectrum("velocity_x")
    assert spectrum.samples == 41
    assert spectrum.shells.theory == pytest.approx(1.380649e-16 * 160 / 0.1, rel=1e-3, abs=0)
    assert np.isnan(spectrum.ratio).sum() == 4 == spectrum.ratio.size - spectrum.shells.modes.sum()
    k, step = np.hypot(*run.grid.wave_vectors()), 2 * np.pi / 6e-6
    first = np.rint(k / step) == 1
    assert spectrum.measured[first].mean() / spectrum.shells.measured[0] == pytest.approx(1)


def test_fluid_comes_from_the_program(run, program, monkeypatch):
    monkeypatch.setenv("BINODAL", str(program.path))
    argon = binodal.fluid("argon", temperature=145.85)
    assert argon["coexistence"]["liquid_density"] == pytest.approx(0.571785, abs=1e-6)
    assert run.fluid["critical"] == argon["critical"]
    assert run.fluid["phase_diagram"]["temperature"].max() == argon["critical"]["temperature"]
    with pytest.raises(ValueError, match="argon"):
        binodal.fluid("argno")


def test_an_initial_state_lands_where_it_belongs(program):
    grid = binodal.Grid((6, 5, 4), (3e-6, 3e-6, 3e-6))
    x, y, z = (position / 3e-6 for position in grid.mesh())
    path = binodal.write_initial_state(program.directory / "start.h5", 0.1 + 0.01 * x, 160 + z,
                                       velocity=[0, 10 * y])
    first = binodal.open(program.run(
        "[grid]\ncells = 6 5 4\nlength = 3e-6 3e-6 3e-6\n[time]\nsteps = 1\n",
        "--initial.shape=file", f"--initial.file={path}")).snapshots[0]
    assert first["density"][0, 0] == pytest.approx(0.1 + 0.01 * (np.arange(6) + 0.5) / 6)
    assert first["velocity_y"][0, :, 0] == pytest.approx([1, 3, 5, 7, 9])
    assert first["temperature"][:, 0, 0] == pytest.approx([160.125, 160.375, 160.625, 160.875])


@pytest.mark.parametrize("fields, message", [
    ((0.1, 160), "dimensions"), (([0.1, -0.1], 160), "density must be positive"),
    (([0.1, 0.1], [160, np.nan]), "temperature is not finite"), (([0.1], 160, [0, 0]), "too many")])
def test_a_bad_initial_state_is_refused(tmp_path, fields, message):
    with pytest.raises(ValueError, match=message):
        binodal.write_initial_state(tmp_path / "start.h5", *fields)
    assert not list(tmp_path.iterdir())


def test_an_ensemble_is_a_sequence_of_runs(program):
    ensemble = binodal.open(program.run(CASE, "--ensemble.members=3", "--noise.seed=7"))
    assert ensemble.finished
    assert [run.settings["noise.seed"] for run in ensemble] == [7, 8, 9]
    speeds = [run.history["speed_max"] for run in ensemble]
    assert ensemble.table("statistics/history")["speed_max_mean"] == \
        pytest.approx(np.mean(speeds, axis=0))


def test_half_written_and_newer_files(run, tmp_path):
    copy = binodal.open(shutil.copytree(run.path, tmp_path / "copy"))
    with open(copy.path / "history.csv", "a") as stream:
        stream.write("45,4.5e-1")
    (copy.path / "fields" / ".step_000000050.h5.partial").write_text("half")
    assert copy.history["step"][-1] == copy.snapshots[-1].step == 40
    with h5py.File(copy.snapshots[-1].path, "r+") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(binodal.FormatError, match="newer"):
        copy.snapshots[-1]["density"]
    with pytest.raises(FileNotFoundError, match="no settings.ini"):
        binodal.open(tmp_path)


def test_a_file_can_be_open_in_h5py_too(run):
    """HDF5 1.10.8 and 1.14.4, among others, refuse a second opening whose locks differ."""
    snapshot = run.snapshots[-1]
    expected = {name: snapshot[name] for name in ("density", "velocity")}
    for options in ({}, {"locking": True}):
        with h5py.File(snapshot.path, **options):
            for name, values in expected.items():
                assert np.array_equal(snapshot[name], values)
        with snapshot.held(), h5py.File(snapshot.path, **options) as file:
            assert np.array_equal(file["density"], snapshot["density"])


def test_reading_a_run_in_progress_harms_neither_side(program):
    directory = program.directory / "live"
    options = ["--output.every=500", "--history.every=100", "--checkpoint.every=500"]
    seen = set()
    with program.start("run", program.case(CASE), f"--output.directory={directory}",
                       "--time.steps=1e9", *options) as process:
        try:
            while len(seen) < 5:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.01)
                if (directory / "structure_factor.h5").exists():
                    live = binodal.open(directory)
                    assert not live.finished
                    assert (live.snapshots[-1]["density"] > 0).all()
                    assert (np.diff(live.history["step"]) == 100).all()
                    seen.add(live.spectrum().samples)
        finally:
            process.terminate()
            process.communicate()
    last = live.snapshots[-1]
    unread = binodal.open(program.run(CASE, f"--time.steps={last.step}", *options))
    assert np.array_equal(last["density"], unread.snapshots[-1]["density"])


def test_power_law_is_fitted_inside_its_window():
    t = np.arange(11.0)
    size = np.where(t < 3, 99, 2 * t**0.4)
    size[5] = np.nan
    fit = binodal.fit_power_law(t, size, 3, 8)
    assert (fit.exponent, fit(32), fit.start, fit.end) == pytest.approx((0.4, 8, 3, 8))
    with pytest.raises(ValueError, match="two samples"):
        binodal.fit_power_law(t, size, 10)


def test_pip_installs_the_package_with_the_program_s_version(run, program):
    pytest.importorskip("wheel")
    source = shutil.copytree(program.root / "scripts", program.directory / "source",
                             ignore=shutil.ignore_patterns("__pycache__"))
    site = program.directory / "site"
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
                    "--no-build-isolation", "--no-compile", "--target", site, source], check=True)
    assert {path.relative_to(site) for path in site.glob("binodal/**/*.py*")} == \
        {path.relative_to(source) for path in source.glob("binodal/**/*.py")}
    assert (site / "binodal" / "py.typed").exists()
    version = run.snapshots[0].attributes["binodal_version"]
    assert (site / f"binodal-{version}.dist-info").is_dir()
