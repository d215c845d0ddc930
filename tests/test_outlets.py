"""An outlet holds its pressure and leaves the arriving fluid as it is, however warm that is."""

import numpy as np
import pytest
from runs import assert_same_on_any_ranks_and_across_a_resume

import binodal

TUBE = """
[grid]
cells = 8
length = 80 um
[boundary]
x = open
[noise]
amplitude = 0
[time]
safety = 0.9
"""
GAS = ["--fluid.eos=ideal-gas", "--initial.temperature=300", "--initial.pressure=1 bar",
       "--fluid.shear_viscosity=2e-4", "--fluid.conductivity=1800"]
LIQUID = ["--initial.density=0.95", "--initial.temperature=100"]
ARGON_GAS_CONSTANT = 8.314462618e7 / 39.948


@pytest.mark.parametrize("inlet, outlet, sign", [("x_low", "x_high", 1), ("x_high", "x_low", -1)])
@pytest.mark.parametrize("temperature", [150, 600])
def test_a_gas_leaves_at_its_own_temperature_and_the_outlets_pressure(program, inlet, outlet, sign,
                                                                      temperature):
    last = binodal.open(program.run(
        TUBE, *GAS, f"--reservoir.{inlet}.mass_flux=4", f"--reservoir.{outlet}.impedance=0",
        f"--reservoir.{inlet}.temperature={temperature}", "--time.end=150 us")).snapshots[-1]
    speed = 4 * ARGON_GAS_CONSTANT * temperature / 1e6
    assert last["pressure"] == pytest.approx(1e6, rel=1e-3)
    assert last["temperature"] == pytest.approx(temperature, rel=1e-3)
    assert last["velocity_x"] == pytest.approx(sign * speed, rel=1e-3)


@pytest.mark.parametrize("precision", ["double", "mixed"])
def test_a_warm_liquid_flows_on_into_a_cold_reservoir(program, precision):
    run = binodal.open(program.run(
        TUBE, *LIQUID, "--initial.velocity=500", "--reservoir.x_low.velocity=500",
        "--reservoir.x_high.impedance=0", "--reservoir.x_high.temperature=80",
        f"--solver.precision={precision}", "--time.steps=500"))
    last = run.snapshots[-1]
    assert last["pressure"] == pytest.approx(run.fluid["state"]["pressure"], rel=1e-4)
    assert last["temperature"] == pytest.approx(100, rel=1e-5)
    assert last["velocity_x"] == pytest.approx(500, rel=1e-3)


def test_a_gas_reaches_the_speed_of_an_isentropic_expansion(program):
    last = binodal.open(program.run(
        TUBE, *GAS, "--reservoir.impedance=0", "--reservoir.x_low.pressure=1.2 bar",
        "--time.end=30 us")).snapshots[-1]
    speed = np.sqrt(5 * ARGON_GAS_CONSTANT * 300 * (1 - 1.2**-0.4))
    assert last["pressure"][2:] == pytest.approx(1e6, rel=1e-3)
    # The whole expansion lies in the inlet's one face, at a Mach number of 0.47.
    assert last["velocity_x"][2:] == pytest.approx(speed, rel=0.03)


@pytest.mark.parametrize("options", [
    ["--grid.cells=12,10", "--grid.length=120 nm, 100 nm", "--grid.depth=100 nm",
     "--initial.velocity=1500,-900"],
    ["--grid.cells=7,6,6", "--grid.length=70 nm, 60 nm, 60 nm", "--boundary.z=open",
     "--initial.velocity=-900,1500,1500", "--solver.precision=mixed"]])
def test_the_same_bits_on_any_ranks_and_across_a_resume(program, options):
    case = "[boundary]\nx = open\ny = open\n[time]\nsteps = 40\n[history]\nevery = 7\n"
    assert_same_on_any_ranks_and_across_a_resume(
        program, case, *LIQUID, "--reservoir.temperature=95", "--reservoir.impedance=0", *options)


def test_a_tracer_enters_with_its_mass_fraction_and_leaves_without_a_zigzag(installed,
                                                                            example_plugins):
    # The box is at twice the inlet's initial pressure, and the outlet's reservoir has no tracer.
    last = binodal.open(installed.run(
        TUBE, *GAS, f"--plugin={example_plugins / 'tracer.so'}", "--tracer.diffusivity=0.1",
        "--tracer.fraction=x<1*um?0.8:0", "--reservoir.x_low.mass_flux=8",
        "--reservoir.x_high.pressure=2 bar", "--reservoir.x_high.impedance=0",
        "--time.end=150 us")).snapshots[-1]
    assert last["tracer"] / last["density"] == pytest.approx(0.8, rel=1e-3)


@pytest.mark.parametrize("speed", [0, 0.8, 30])
def test_a_hot_gas_has_a_cold_reservoirs_pressure_however_slowly_it_leaves(program, speed):
    # In this time, hardly any heat is conducted.
    run = binodal.open(program.run(
        TUBE, *GAS, "--grid.length=8 cm", "--reservoir.x_high.temperature=150",
        f"--reservoir.x_low.velocity={speed}", f"--initial.velocity={speed}",
        "--reservoir.x_high.impedance=0", "--time.steps=20", "--history.every=1"))
    assert run.history["pressure_mean"] == pytest.approx(1e6, rel=1e-3)


def test_sound_does_not_grow_where_it_draws_cold_gas_back_in(program):
    pressure = binodal.open(program.run(
        TUBE, *GAS, "--grid.cells=16", "--grid.length=160 um", "--reservoir.x_low.velocity=1000",
        "--initial.velocity_x_formula=1000 + 4000*sin(pi*x/Lx/2)", "--history.every=5",
        "--reservoir.x_high.temperature=180", "--reservoir.x_high.impedance=0",
        "--time.end=200 us")).history["pressure_mean"]
    first, *_, last = np.array_split(pressure, 4)
    assert np.ptp(last) < 0.1 * np.ptp(first)


def test_water_that_cools_beside_a_reservoir_keeps_its_pressure(program):
    # Only the last cell cools, so that the steep gradient lies on the opening and not in the box.
    run = binodal.open(program.run(
        TUBE, "--fluid.name=water", "--fluid.eos=pc-saft", "--initial.temperature=350",
        "--initial.pressure=1 bar", "--initial.phase=liquid", "--boundary.x_low=wall",
        "--reservoir.temperature=300", "--time.end=50 us"))
    assert run.history["pressure_mean"] == pytest.approx(1e6, rel=0.02)
