"""What flows through open sides: Bernoulli's law, prescribed flows, and formulas of time."""

import numpy as np
import pytest
from runs import assert_same_on_any_ranks_and_across_a_resume, checkpoint_step

import binodal

TUBE = """
[grid]
cells = 20
length = 2 um
[boundary]
x = open
[initial]
density = 0.2
temperature = 170
[noise]
amplitude = 0
[time]
safety = 0.9
[history]
every = 100
"""
LIQUID = ["--initial.density=0.82", "--initial.temperature=120"]
BOX = """
[grid]
cells = 12 10
length = 36 nm, 30 nm
depth = 100 nm
[boundary]
x = open
[initial]
density = 0.2
temperature = 170
[time]
steps = 40
[history]
every = 7
"""


def run(program, *options, **more):
    return binodal.open(program.run(TUBE, *options, **more))


@pytest.fixture(scope="module")
def liquid(module_program):
    return run(module_program, *LIQUID, "--time.steps=0").fluid["state"]


@pytest.mark.parametrize("side, sign", [("x_low", 1), ("x_high", -1)])
def test_a_pressure_drives_a_frictionless_flow_to_torricellis_speed(program, liquid, side, sign):
    speed = 1000
    flow = run(program, *LIQUID, "--grid.cells=8", "--reservoir.impedance=0", "--time.end=4 us",
               f"--reservoir.{side}.pressure={liquid['pressure'] + 0.82 * speed**2 / 2}")
    assert flow.snapshots[-1]["velocity_x"] == pytest.approx(sign * speed, rel=2e-3)


def test_a_flow_between_equal_reservoirs_slows_as_its_jet_takes_the_energy(program):
    # (L + Δx) dv/dt = −v²/2
    flow = run(program, *LIQUID, "--reservoir.impedance=0", "--initial.velocity=1000",
               "--time.end=1 us")
    expected = 1000 / (1 + 1000 * 1e-6 / (2 * 2.1e-4))
    assert flow.snapshots[-1]["velocity_x"].mean() == pytest.approx(expected, rel=0.01)


def test_a_widening_channel_never_gains_free_energy(program):
    flow = run(program, "--grid.cells=20,6", "--grid.length=20 um, 6 um", "--boundary.y=wall",
               "--wall.velocity=slip", "--solid.formula=3*um + 3*um*x/Lx - y",
               "--reservoir.impedance=0", "--initial.density=0.66", "--initial.temperature=143",
               "--initial.velocity=1000,0", "--time.end=4 us")
    kinetic = flow.history["kinetic_energy"]
    assert kinetic.max() == kinetic[0] and kinetic[-1] < 0.7 * kinetic[0]


@pytest.mark.parametrize("speed", [2000, -2000])
def test_a_flow_along_an_outlet_leaves_without_a_zigzag_or_heat(program, speed):
    inlet, outlet = ("y_low", "y_high")[::np.sign(speed)]
    last = run(program, *LIQUID, "--grid.cells=2,12", "--grid.length=2 um, 12 um",
               "--boundary.x=periodic", "--boundary.y=open", f"--initial.velocity=3000,{speed}",
               f"--reservoir.{inlet}.velocity=3000,{speed}", f"--reservoir.{outlet}.impedance=0",
               "--time.steps=300").snapshots[-1]
    assert last["velocity_x"] == pytest.approx(3000, rel=1e-10)
    assert last["temperature"] == pytest.approx(120, rel=1e-10)


def test_an_outlet_that_sucks_is_stable(program):
    last = run(program, "--reservoir.x_low.impedance=0", "--reservoir.x_high.velocity=-2000",
               "--initial.velocity_x_formula=2000 + 10*sin(pi*x/Lx)",
               "--time.end=4 us").snapshots[-1]
    assert last["temperature"] == pytest.approx(170, abs=0.5)
    # The density falls by 0.4% on the way in, as the gas pays for its speed.
    assert last["velocity_x"] == pytest.approx(2000, rel=0.004)


def test_sound_does_not_grow_before_an_outlet_that_sucks_a_mass_flux(program):
    # Both ends reflect all of its energy, and the tube is too long for viscosity to take much.
    speed = run(program, "--grid.length=40 um", "--reservoir.x_low.impedance=0",
                "--reservoir.x_high.mass_flux=-400", "--initial.velocity=2000",
                "--time.end=100 us").history["speed_max"]
    first, *_, last = np.array_split(speed, 4)
    assert last.max() < first.max() < 2200


@pytest.mark.parametrize("side, speed", [("x_low", -1000), ("x_high", 1000)])
def test_what_is_sucked_out_does_not_take_the_reservoirs_temperature(program, side, speed):
    last = run(program, *LIQUID, "--grid.length=20 um", "--reservoir.velocity=1000",
               f"--reservoir.{side}.velocity=-1000", f"--reservoir.{side}.temperature=119",
               f"--initial.velocity={speed}", "--time.end=0.3 us").snapshots[-1]
    assert last["temperature"] == pytest.approx(120, abs=0.01)


@pytest.mark.parametrize("inlet, outlet, sign", [("x_low", "x_high", 1), ("x_high", "x_low", -1)])
def test_an_inflow_has_its_speed_or_mass_flux_at_any_pressure(program, inlet, outlet, sign):
    gas = ["--grid.cells=10", "--grid.length=200 nm", "--initial.density=0.1", "--time.end=200 ns",
           f"--reservoir.{outlet}.pressure=40 bar", f"--reservoir.{outlet}.impedance=0"]
    last = run(program, *gas, f"--reservoir.{inlet}.velocity=1000").snapshots[-1]
    assert last["velocity_x"] == pytest.approx(sign * 1000, rel=1e-3)
    flow = run(program, *gas, f"--reservoir.{inlet}.mass_flux=120", output="mass")
    assert flow.table("flows")[f"{inlet}_mass_flow"][1:] == pytest.approx(120, rel=1e-12)
    last = flow.snapshots[-1]
    assert last["density"] * last["velocity_x"] == pytest.approx(sign * 120, rel=1e-3)


@pytest.mark.parametrize("options", [
    ["--reservoir.x_low.pressure_formula={p} + 1e6*{pulse}"],
    ["--reservoir.x_low.pressure_formula={p} + 1e6*{pulse}", "--solver.precision=mixed"],
    ["--reservoir.x_low.velocity_formula=1e6/{z}*{pulse}", "--reservoir.x_low.impedance=matched"]])
def test_a_matched_side_sends_in_its_wave_and_lets_the_echo_out(program, liquid, options):
    crossing = 0.02 / liquid["sound_speed"]
    values = {"p": liquid["pressure"], "z": 0.82 * liquid["sound_speed"],
              "pulse": f"exp(-((t/{crossing} - 0.4)/0.1)^2)"}
    directory = program.run(TUBE, *LIQUID, "--grid.cells=200", "--grid.length=200 um",
                            "--boundary.x_high=wall", "--time.safety=0.5",
                            f"--time.end={0.9 * crossing}",
                            *(option.format(**values) for option in options))

    def excess():
        return binodal.open(directory).snapshots[-1]["pressure"] - liquid["pressure"]

    assert excess().max() == pytest.approx(1e6, rel=5e-3)
    program("resume", directory, f"--time.end={2.9 * crossing}")
    assert abs(excess()).max() < 0.03 * 1e6


def test_ramps_take_the_box_along(program):
    last = run(program, "--grid.cells=6", "--grid.length=30 nm", "--boundary.x_high=wall",
               "--reservoir.impedance=0", "--time.end=12 ns",
               "--reservoir.pressure_formula=50e6 + 10e6*min(1, t/ns)",
               "--reservoir.temperature_formula=170 + 10*min(1, t/ns)").snapshots[-1]
    assert last["pressure"] == pytest.approx(60e6, rel=1e-4)
    assert last["temperature"] == pytest.approx(180, rel=1e-4)


def test_a_ramp_on_a_side_that_is_matched_unasked_brings_a_warning(program):
    check = ["check", program.case(TUBE), "--boundary.x_high=wall", "--time.steps=1",
             "--reservoir.pressure_formula=50e6 + 1e6*t/ns"]
    assert "For a ramp give reservoir.x_low.impedance = 0" in program(*check).stderr
    assert program(*check, "--reservoir.impedance=matched").stderr == ""


@pytest.mark.parametrize("options, words", [
    (["--reservoir.x_low.velocity=10", "--reservoir.x_low.density=0.3"], "only chooses its phase"),
    (["--reservoir.x_low.velocity=10", "--reservoir.x_low.density=0.2"], None),
    (["--reservoir.x_low.velocity_formula=t", "--reservoir.impedance=matched"],
     "give reservoir.x_low.impedance = matched"),
    (["--reservoir.x_low.velocity_formula=t"], None)])
def test_a_prescribed_flow_names_the_settings_that_it_overrules(program, options, words):
    outlet = [] if "formula" in options[0] else ["--reservoir.impedance=0"]
    said = program("check", program.case(TUBE), "--time.steps=1", *options, *outlet).stderr
    assert words in said if words else said == ""


def test_a_velocity_formula_moves_the_mass_that_it_says(program):
    flows = run(program, *LIQUID, "--reservoir.x_low.velocity_formula=10*t/us",
                "--reservoir.x_high.impedance=0", "--time.end=0.1 us").table("flows")
    assert flows["x_low_mass"][-1] == pytest.approx(0.82 * 10e6 * 1e-7**2 / 2, rel=1e-5)


@pytest.mark.parametrize("options", [
    ["--boundary.y=open", "--reservoir.x_low.mass_flux=900", "--reservoir.y_low.mass_flux=-700",
     "--reservoir.y_high.velocity_formula=-900*sin(t/ps/3)", "--physics.terms=euler korteweg heat",
     "--reservoir.x_high.pressure_formula=55e6 + 1e6*exp(-((t/ps - 9)/0.1)^2)",
     "--reservoir.temperature_formula=170 + t/ps/9"],
    ["--grid.cells=7,6,6", "--grid.length=21 nm, 18 nm, 18 nm", "--grid.depth=default",
     "--noise.amplitude=0.1", "--boundary.y=open", "--boundary.z=open", "--solver.precision=mixed",
     "--reservoir.z_high.mass_flux=900", "--reservoir.y_low.mass_flux=900",
     "--fluid.shear_viscosity=1e-5", "--initial.velocity=500,900,-900",
     "--reservoir.temperature_formula=170 + t/ps/9"]])
def test_the_same_bits_on_any_ranks_and_across_a_resume(program, options):
    assert_same_on_any_ranks_and_across_a_resume(program, BOX, *options)


@pytest.mark.parametrize("options, words", [
    (["--reservoir.temperature_formula=-1 + t"], "no temperature"),
    (["--reservoir.velocity_formula=1/t"], "when t = 0"),
    (["--reservoir.pressure_formula=-1e10"], "spinodal"),
    (["--reservoir.pressure_formula=3e7 + x"], "of t alone"),
    (["--reservoir.velocity_formula=t", "--reservoir.mass_flux=1"], "conflicts"),
    (["--reservoir.velocity=1", "--reservoir.mass_flux=1"], "conflicts"),
    (["--reservoir.x_low.pressure_formula=3e7", "--reservoir.velocity=1"], "is prescribed"),
    (["--reservoir.temperature_formula=120", "--fluid.isothermal"], "isothermal")])
def test_refusals(program, options, words):
    error = program("run", program.case(TUBE), *LIQUID, "--time.steps=1", *options, status=2).stderr
    assert words in error and options[0][2:].split("=")[0] in error


def test_a_pressure_that_becomes_impossible_stops_the_run_with_a_checkpoint(program):
    error = program("run", program.case(TUBE), *LIQUID, "--time.dt=1e-11", "--time.steps=20",
                    "--reservoir.pressure_formula=t < 102*ps ? 3e7 : -1e10",
                    "--output.directory=out", status=2, ranks=2).stderr
    assert "reservoir.pressure_formula" in error and "when t = 1.05e-10 s" in error
    assert checkpoint_step(program.directory / "out") == 10
    program("resume", "out", "--reservoir.pressure_formula=3e7")


@pytest.mark.parametrize("command", ["barrier", "rate"])
def test_studies_of_steady_conditions_refuse_a_formula(program, command):
    error = program(command, program.case(BOX), "--initial.density=0.6",
                    "--initial.temperature=143", "--reservoir.temperature_formula=143 + t",
                    "--census.every=10", "--census.stop_bubble_radius=8 nm", status=2).stderr
    assert "reservoir.temperature_formula" in error and "do not change in time" in error


@pytest.mark.parametrize("options, cure", [
    (["--boundary.x=wall", "--wall.heat_flux=-1e13"], "a weaker wall.heat_flux,"),
    (["--boundary.x=wall", "--wall.x_high.heat_flux_formula=-1e13*t/ns"],
     "a weaker wall.x_high.heat_flux_formula,"),
    (["--boundary.x_high=wall", "--reservoir.x_low.mass_flux=-3000"],
     "a smaller reservoir.x_low.mass_flux"),
    (["--reservoir.x_low.velocity=2e5"], "a smaller reservoir.x_low.velocity")])
def test_the_first_cure_names_the_boundary_that_broke_the_run(program, options, cure):
    error = program("run", program.case(TUBE), "--time.steps=20000", *options, status=3).stderr
    assert "the likeliest first:\n  - " + cure in error
