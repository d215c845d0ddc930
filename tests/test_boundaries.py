"""Solids, walls that vary and open sides: ranks, resuming, budgets, files and refusals."""

import h5py
import numpy as np
import pytest
from runs import assert_same, checkpoint_step, column, rows, snapshots, status

import binodal

LIQUID = """
[grid]
cells = 12 10
length = 36 nm, 30 nm
depth = 100 nm
[initial]
density = 0.62
temperature = 145.85
[time]
steps = 40
[history]
every = 7
"""
DISC = "--solid.formula=sqrt((x - 17*nm)^2 + (y - 13*nm)^2) - 7*nm"
IN_1D = ["--grid.cells=13", "--grid.length=39 nm"]
IN_3D = ["--grid.cells=7,6,5", "--grid.length=21 nm, 18 nm, 15 nm", "--grid.depth=default",
         "--noise.amplitude=0.2"]
VARIANTS = {
    "1d": [*IN_1D, "--boundary.x_low=open", "--wall.heat_flux_formula=1e11*sin(t/ps/9)",
           "--reservoir.pressure=60 bar"],
    "solid": [DISC, "--wall.contact_angle_formula=40 + 100*x/Lx", "--census.every=4",
              "--wall.solid.temperature_formula=146 + y/Ly + t/ns", "--layers.every=3",
              "--interface.every=5"],
    "channel": ["--boundary.x=open", "--boundary.y=wall", "--reservoir.x_low.velocity=500",
                "--wall.y_high.sliding=900,0", "--wall.y_low.slip_length=2 nm",
                "--wall.y_low.heat_flux=1e10", "--noise.filter_width=4 nm"],
    "3d": [*IN_3D, "--boundary.x=open", "--boundary.y_low=open", "--boundary.z=open",
           "--solid.formula=x + y + z - 20*nm", "--wall.solid.heat_flux=-1e10",
           "--wall.contact_angle=120", "--reservoir.z_high.temperature=146",
           "--reservoir.z_low.impedance=0", "--fluid.transport=proportional"],
}
every_variant = pytest.mark.parametrize("options", VARIANTS.values(), ids=VARIANTS)


def table(path):
    return {name: column(path, name) for name in rows(path)[0]}


@every_variant
def test_the_bits_are_the_same_on_any_ranks_and_across_a_resume(program, options):
    whole = program.run(LIQUID, *options, output="whole")
    parts = program.run(LIQUID, *options, "--time.steps=17", ranks=4)
    program("resume", parts, "--time.steps=40", ranks=3)
    snapshots(parts)[17].unlink()
    program("resume", parts)
    assert_same(whole, parts)


def assert_budgets_close(directory):
    history, flows = table(directory / "history.csv"), table(directory / "flows.csv")
    for total, kinds in [("mass", ("_mass",)), ("energy", ("_heat", "_work", "_energy"))]:
        gained = sum(values for name, values in flows.items() if name.endswith(kinds))
        scale = history["mass"][0] * (1 if total == "mass" else 3e8)  # c_v T
        assert abs(history[total] - history[total][0] - gained).max() < 1e-14 * scale
        assert total == "mass" or abs(gained[-1]) > 1e-8 * scale


@every_variant
def test_the_budgets_close(program, options):
    assert_budgets_close(program.run(LIQUID, *options, "--time.steps=300"))


@pytest.mark.parametrize("scheme", [
    ["--time.tableau=5dp"], ["--time.scheme=euler"], ["--time.scheme=ssp"],
    ["--time.scheme=ssp", "--time.ssp_method=rks3"],
    ["--time.scheme=ssp", "--time.ssp_method=rk104"]], ids=" ".join)
def test_they_close_with_petscs_schemes_too(program, scheme):
    assert_budgets_close(program.run(LIQUID, *VARIANTS["1d"], "--noise.amplitude=0", *scheme))


def test_a_flux_counts_for_a_solids_true_area(program):
    directory = program.run(LIQUID, "--grid.cells=36,30", DISC, "--wall.heat_flux=1e10",
                            "--noise.amplitude=0")
    flow = column(directory / "flows.csv", "solid_heat_flow")
    assert np.isnan(flow[0])
    assert flow[1:] == pytest.approx(1e10 * 2 * np.pi * 7e-7 * 1e-5, rel=0.02)


def test_solid_cells_are_left_out_and_shown(program):
    directory = program.run(LIQUID, DISC, "--census.every=40", "--layers.every=40",
                            "--layers.start=40")
    run = binodal.open(directory)
    last = run.snapshots[-1]
    x, y = run.grid.mesh()
    solid = np.hypot(x - 17e-7, y - 13e-7) < 7e-7
    assert ((last["solid"] < 0) == solid).all() and 'Name="solid"' in (
        directory / "fields.xdmf").read_text()
    for name in ("density", "temperature", "velocity_x", "face_velocity_y"):
        assert (np.isnan(last[name]) == solid).all()
    assert run.history["mass"][-1] / (0.62 * (~solid).sum() * 9e-19) == pytest.approx(1, rel=1e-13)
    assert run.history["temperature_mean"][-1] == pytest.approx(np.nanmean(last["temperature"]))
    assert run.history["density_min"][-1] == np.nanmin(last["density"])
    census = rows(directory / "census.csv")[-1]
    assert (float(census["liquid_fraction"]), float(census["bubbles"])) == (1, 0)
    with h5py.File(directory / "layers.h5") as file:
        assert file["density_mean"][:] == pytest.approx(np.nanmean(last["density"], axis=1))


def test_a_snapshot_gives_both_the_solids_and_the_state(program):
    first = program.run(LIQUID, DISC, "--boundary.x=open", output="first")
    snapshot = snapshots(first)[40]
    again = program.run(LIQUID, f"--solid.file={snapshot}", "--initial.shape=file",
                        f"--initial.file={snapshot}", "--boundary.x=open", "--time.steps=0",
                        "--reservoir.density=0.62", "--reservoir.temperature=145.85")
    before, after = binodal.open(first).snapshots[-1], binodal.open(again).snapshots[0]
    for name in ("solid", "density", "temperature", "velocity_x", "face_velocity_x"):
        assert after[name] == pytest.approx(before[name], rel=1e-12, abs=1e-10, nan_ok=True)


def test_a_uniform_flow_passes_through_held_openings_unchanged(program):
    directory = program.run(LIQUID, "--boundary.x=open", "--reservoir.impedance=0",
                            "--initial.velocity=3000,0", "--noise.amplitude=0", "--time.steps=500")
    last = binodal.open(directory).snapshots[-1]
    assert last["velocity_x"] == pytest.approx(3000, rel=1e-11)
    assert last["temperature"] == pytest.approx(145.85, rel=1e-12)
    flows = rows(directory / "flows.csv")[-1]
    rate = 0.62 * 3000 * 3e-6 * 1e-5
    assert float(flows["x_low_mass_flow"]) / rate == pytest.approx(1)
    assert float(flows["x_high_mass_flow"]) / rate == pytest.approx(-1)


def test_a_reservoir_is_the_first_state_until_a_resume_changes_it(program):
    directory = program.run(LIQUID, *IN_1D, "--boundary.x=open", "--noise.amplitude=0")
    assert column(directory / "history.csv", "speed_max").max() < 1e-8
    resumed = program("resume", directory, "--reservoir.pressure=70 bar", "--time.steps=20000")
    assert "reservoir.pressure changes" in resumed.stderr
    assert column(directory / "history.csv", "pressure_mean")[-1] == pytest.approx(7e7, rel=1e-3)


@pytest.mark.parametrize("options, words", [
    (["--solid.formula=x - 5"], ["solid.formula", "fills the box"]),
    (["--solid.formula=x - 5*nm", "--boundary.x=open"], ["covers the opening x_low"]),
    (["--solid.formula=sqrt(x - 5*nm)"], ["solid.formula", "nan at x = 1.5e-07"]),
    ([DISC, "--grid.layout=collocated"], ["solid.formula", "staggered"]),
    ([DISC, "--structure_factor.every=1"], ["without solids"]),
    ([DISC, "--wall.solid.sliding=1,0"], ["cannot move"]),
    (["--wall.solid.temperature=150"], ["there is no solid"]),
    ([DISC, "--wall.contact_angle_formula=200*x/nm"], ["contact_angle_formula", "no angle"]),
    ([DISC, "--wall.contact_angle_formula=90 + t"], ["contact_angle_formula", "The names are"]),
    (["--boundary.y=wall", "--wall.temperature_formula=150 - 5*x/nm"], ["no temperature"]),
    (["--boundary.y=wall", "--wall.temperature=150", "--wall.heat_flux=1"], ["conflicts"]),
    (["--boundary.y=wall", "--wall.velocity=slip", "--wall.slip_length=1 nm"], ["conflicts"]),
    (["--boundary.y=wall", "--wall.heat_flux=1", "--fluid.isothermal=true"], ["isothermal"]),
    (["--boundary.x=open", "--reservoir.density=0.416"], ["reservoir.density", "unstable"]),
    (["--boundary.x=open", "--initial.density=0.416"], ["x_low is unstable"]),
    (["--boundary.x=open", "--reservoir.pressure=1 bar"], ["reservoir.pressure", "spinodal"]),
    (["--boundary.x=open", "--initial.shape=slab", "--initial.thickness=15 nm",
      "--initial.width=sharp", "--initial.density=default"], ["both liquid and vapour"]),
    (["--boundary.x=open", "--wall.x_low.temperature=150"], ["no such wall"]),
    (["--boundary.x_low=open", "--reservoir.x_high.density=0.6"], ["no such reservoir"]),
    (["--boundary.x=periodic", "--boundary.x_low=open"], ["conflicts"]),
], ids=lambda value: value[-1])
def test_bad_input_is_refused_before_anything_is_written(program, options, words):
    refusal = program("run", program.case(LIQUID), "--output.directory=out", *options, status=2)
    assert all(word in refusal.stderr for word in words), refusal.stderr
    assert not (program.directory / "out").exists()


def test_a_formula_that_goes_wrong_later_stops_the_run_at_a_checkpoint(program):
    options = ["--boundary.y=wall", "--time.dt=0.5 ps", "--output.directory=out",
               "--wall.y_high.temperature_formula=146 + sqrt(10.1 - t/ps)"]
    stopped = program("run", program.case(LIQUID), *options, status=2, ranks=2)
    directory = program.directory / "out"
    assert "wall.y_high.temperature_formula" in stopped.stderr and "t = 1.025e-11" in stopped.stderr
    assert (status(directory)["state"], checkpoint_step(directory)) == ("failed", 20)
    program("resume", directory, "--wall.y_high.temperature_formula=146")
    assert_budgets_close(directory)


@pytest.mark.parametrize("change", [DISC + "/2", "--solid.formula=default", "--boundary.x=wall"])
def test_the_geometry_cannot_change_on_resume(program, change):
    directory = program.run(LIQUID, DISC, "--grid.layout=staggered")
    assert "cannot change on resume" in program("resume", directory, change, status=2).stderr


def test_an_interface_that_reaches_an_opening_brings_a_warning(program):
    directory = program.run(
        LIQUID, "--grid.cells=40", "--grid.length=120 nm", "--initial.shape=slab",
        "--initial.thickness=40 nm", "--initial.density=default", "--initial.velocity=1000",
        "--boundary.x=open", "--reservoir.x_low.velocity=1000", "--reservoir.x_high.impedance=0",
        "--noise.amplitude=0", "--time.steps=default", "--time.end=6 ns", "--history.every=0")
    warning = binodal.open(directory).warnings["interface_at_opening"]
    assert warning.startswith("by step") and "liquid has reached the opening x_high" in warning
