"""Solids, walls that vary and open sides: ranks, resuming, budgets, files and refusals."""

import h5py
import numpy as np
import pytest
from runs import (assert_same_on_any_ranks_and_across_a_resume, checkpoint_step, column, rows,
                  snapshots, status)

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
VARIANTS["several tiles"] = [
    "--grid.cells=200,24,8", "--grid.length=600 nm, 72 nm, 24 nm", *IN_3D[2:], "--boundary.x=open",
    "--boundary.y=open", "--solid.formula=0.7 + sin(9e7*x + 3e12*x*z + 7e13*y*y)",
    "--wall.temperature_formula=146 + x/Lx + t/ns", "--wall.contact_angle=70"]
every_variant = pytest.mark.parametrize("options", VARIANTS.values(), ids=VARIANTS)


def table(path):
    return {name: column(path, name) for name in rows(path)[0]}


@every_variant
def test_the_bits_are_the_same_on_any_ranks_and_across_a_resume(program, options):
    assert_same_on_any_ranks_and_across_a_resume(program, LIQUID, *options)


def assert_budgets_close(directory):
    history, flows = table(directory / "history.csv"), table(directory / "flows.csv")
    for total, kinds in [("mass", ("_mass",)), ("energy", ("_heat", "_work", "_energy"))]:
        gained = sum(values for name, values in flows.items() if name.endswith(kinds))
        scale = history["mass"][0] * (1 if total == "mass" else 3e8)  # c_v T
        assert abs(history[total] - history[total][0] - gained).max() < 1e-14 * scale
        assert total == "mass" or abs(gained[-1]) > 1e-8 * scale


@every_variant
def test_the_budgets_close(program, options):
    assert_budgets_close(program.run(LIQUID, *options, "--time.steps=100"))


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


def test_a_uniform_flow_passes_from_an_inflow_to_an_outlet_unchanged(program):
    directory = program.run(LIQUID, "--boundary.x=open", "--reservoir.impedance=0",
                            "--reservoir.x_low.velocity=3000",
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


def test_an_interface_that_passes_an_opening_between_two_looks_brings_a_warning(program):
    run = binodal.open(program.run(
        LIQUID, "--grid.cells=40", "--grid.length=120 nm", "--initial.shape=slab",
        "--initial.thickness=40 nm", "--initial.density=default", "--initial.velocity=2000",
        "--boundary.x=open", "--reservoir.x_low.velocity=2000", "--reservoir.x_high.impedance=0",
        "--noise.amplitude=0", "--time.steps=default", "--time.end=6 ns", "--time.safety=0.9"))
    assert run.history["step"][-1] < 2000 and run.history["density_max"][-1] < 0.4
    assert "liquid has reached the opening x_high" in run.warnings["interface_at_opening"]


@pytest.mark.parametrize("change", ["--wall.contact_angle=40", "--wall.temperature=147",
                                    "--fluid.kappa=2e-5"])
def test_a_change_of_stored_energy_on_resume_leaves_the_temperature(program, change):
    directory = program.run(
        LIQUID, *IN_1D, "--grid.layout=staggered", "--boundary.x=wall", "--wall.contact_angle=140",
        "--initial.density=default", "--initial.shape=slab", "--initial.thickness=22 nm",
        "--noise.amplitude=0", "--time.dt=1e-18")
    program("resume", directory, change, "--time.steps=41")
    assert binodal.open(directory).snapshots[-1]["temperature"] == pytest.approx(145.85, abs=1e-4)


def test_a_run_keeps_the_layout_that_it_got_unasked(program):
    directory = program.run(LIQUID, "--boundary.y=wall", "--wall.heat_flux=1e9")
    program("resume", directory, "--wall.heat_flux=default", "--wall.temperature=146",
            "--time.steps=50")
    assert binodal.open(directory).settings["grid.layout"] == "staggered"


@pytest.mark.parametrize("inlet, outlet, speed",
                         [("x_low", "x_high", 3000), ("x_high", "x_low", -3000)])
@pytest.mark.parametrize("key, value", [("velocity", -3000), ("mass_flux", -1860)])
def test_a_flow_goes_on_when_it_is_no_longer_prescribed(program, inlet, outlet, speed, key, value):
    directory = program.run(LIQUID, "--boundary.x=open", "--reservoir.impedance=0",
                            f"--reservoir.{inlet}.velocity=3000", f"--initial.velocity={speed},0",
                            f"--reservoir.{outlet}.{key}={value}", "--noise.amplitude=0")
    program("resume", directory, f"--reservoir.{outlet}.{key}=default", "--time.steps=50")
    last = binodal.open(directory).snapshots[-1]
    assert last["velocity_x"] == pytest.approx(speed, rel=1e-11)
    assert last["temperature"] == pytest.approx(145.85, rel=1e-12)


def test_a_fast_flow_takes_its_temperature_from_the_inlet_alone(program):
    directory = program.run(
        LIQUID, "--grid.cells=16", "--grid.length=1600 nm", "--initial.density=0.82",
        "--initial.temperature=120", "--initial.velocity=1000", "--boundary.x=open",
        "--reservoir.x_low.velocity=1000", "--reservoir.x_low.temperature=115",
        "--reservoir.x_high.impedance=0", "--noise.amplitude=0", "--time.safety=0.9",
        "--time.steps=50000", "--history.every=0")
    # Without the upwind heat, the cells alternate between 112.5 and 116.8 K.
    assert binodal.open(directory).snapshots[-1]["temperature"] == pytest.approx(115, abs=0.25)


def test_a_column_at_rest_stays_so_between_its_default_reservoirs(program):
    directory = program.run(
        LIQUID, "--grid.cells=8", "--grid.length=80 nm", "--boundary.x=open", "--fluid.isothermal",
        "--fluid.eos=ideal-gas", "--initial.density=default", "--gravity.acceleration=-1e12",
        "--initial.density_formula=0.1*exp(-1e12*x/(8.314462618e7/39.948*145.85))",
        "--noise.amplitude=0", "--time.steps=5000")
    # A cell's weight, unbalanced, would drive gΔx/c = 57 cm/s.
    assert column(directory / "history.csv", "speed_max")[-1] < 0.1


@pytest.mark.parametrize("options, words", [
    (["--reservoir.x_low.velocity=1000"], "will move the pressure by 1.9e+07"),  # ρ c_s v
    (["--reservoir.x_low.pressure=70 bar"], "two pressures along x differ")])
def test_a_steady_flow_through_a_matched_opening_brings_a_warning(program, options, words):
    arguments = ["check", program.case(LIQUID), "--boundary.x=open", *options]
    assert words in program(*arguments).stderr
    assert program(*arguments, "--reservoir.x_high.impedance=0").stderr == ""


def test_a_staircase_that_is_too_coarse_for_a_contact_line_brings_a_warning(program):
    arguments = ["check", program.case(LIQUID), "--initial.shape=slab", "--initial.density=default",
                 "--initial.thickness=15 nm", "--noise.amplitude=0"]
    assert "catches on the steps" in program(*arguments, DISC).stderr
    assert "steps" not in program(*arguments, DISC, "--grid.cells=36,30").stderr
    assert "steps" not in program(*arguments, "--solid.formula=max(x, y) - 12*nm").stderr


def test_the_settings_of_a_wall_that_a_solid_covers_are_named(program):
    said = program("check", program.case(LIQUID), "--solid.formula=y - 6*nm", "--boundary.y=wall",
                   "--wall.y_low.temperature=150", "--wall.y_high.temperature=150").stderr
    assert "wall.y_low.temperature" in said and "y_high" not in said


@pytest.mark.parametrize("options, counts", [
    (["--solid.formula=min(x, y) - 6*nm", "--boundary.x=wall", "--boundary.y=wall",
      "--initial.shape=sphere", "--initial.radius=6 nm", "--initial.width=sharp",
      "--initial.density=0.27"], (1, 0)),
    (["--solid.formula=y - 6*nm", "--initial.shape=slab", "--initial.axis=x",
      "--initial.thickness=12 nm", "--initial.width=sharp", "--initial.density=0.27"], (0, 0)),
    (["--solid.formula=6*nm - min(sqrt((x - 9*nm)^2 + (y - 9*nm)^2), "
      "sqrt((x - 19*nm)^2 + (y - 18*nm)^2))"], (0, 0)),
], ids=["drop in a lined box", "bridge", "two pores"])
def test_the_census_takes_solids_for_walls(program, options, counts):
    directory = program.run(LIQUID, *options, "--census.every=1", "--time.steps=0", ranks=4)
    census = rows(directory / "census.csv")[0]
    assert (float(census["drops"]), float(census["bubbles"])) == counts
