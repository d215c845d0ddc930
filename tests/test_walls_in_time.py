"""Formulas of time on walls: pulses that are shorter than a step, and wetting under a ramp."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from runs import assert_same_on_any_ranks_and_across_a_resume

import binodal
from binodal.plot import draw

BAR = """
[grid]
cells = 40
length = 2 um
[boundary]
x = wall
[initial]
density = 0.66
temperature = 143
[noise]
amplitude = 0
[time]
end = 0.3 ns
"""
MENISCUS = """
[grid]
cells = 20 12
length = 24 nm, 14.4 nm
depth = 1 um
[fluid]
transport = proportional
[boundary]
x = wall
y = wall
[wall]
velocity = slip
y_low.contact_angle = 60
[initial]
shape = slab
axis = x
centre = 0
thickness = 24 nm
temperature = 120
[noise]
amplitude = 0
[time]
safety = 0.9
"""


def total(program, column, *options, output="out"):
    return binodal.open(program.run(BAR, *options, output=output)).table("flows")[column][-1]


@pytest.mark.parametrize("pulse, picoseconds, options", [
    *((f"exp(-((t/ps - {centre})/2)^2)", 2 * math.sqrt(math.pi), []) for centre in (90, 100, 110)),
    ("exp(-((t/ps - 100)/0.05)^2)", 0.05 * math.sqrt(math.pi), ["--time.dt=25 ps"]),
    ("exp(-((t/ps - 107.3)/0.05)^2)", 0.05 * math.sqrt(math.pi), ["--time.dt=25 ps"]),
    ("exp(-((t/ps - 150)/25)^2)", 25 * math.sqrt(math.pi), ["--time.dt=25 ps"]),
    ("(t > 103*ps)*(t < 103.6*ps)", 0.6, ["--solver.precision=mixed"]),
    ("0.01*sin(t/ns) + (t > 103*ps)*(t < 104*ps)", 1 + 10 * (1 - math.cos(0.3)),
     ["--time.tableau=4"])])
def test_a_heat_pulse_delivers_its_integral(program, pulse, picoseconds, options):
    heat = total(program, "x_low_heat", f"--wall.x_low.heat_flux_formula=1e13*({pulse})", *options)
    assert heat == pytest.approx(10 * picoseconds, rel=2e-5)


def test_so_does_one_on_a_spot_of_a_wall(program):
    heat = total(program, "x_low_heat", "--grid.cells=4,100", "--grid.length=0.2 um, 5 um",
                 "--wall.x_low.heat_flux_formula=1e13*(abs(y - 2*um) < 0.2*um)"
                 "*(t > 103*ps)*(t < 105*ps)")
    assert heat == pytest.approx(20 * 0.4e-4, rel=1e-6)


@pytest.mark.parametrize("column, formula, others", [
    ("x_low_heat", "wall.x_low.temperature_formula=143 + 0.1*", []),
    ("x_low_mass", "reservoir.x_low.velocity_formula=10*", ["--boundary.x_low=open"]),
    ("x_low_mass", "reservoir.x_low.pressure_formula={p} + 1e4*",
     ["--boundary.x_low=open", "--reservoir.impedance=0"])])
def test_other_pulses_do_what_they_do_with_short_steps(program, column, formula, others):
    pressure = binodal.open(program.run(BAR, "--time.end=0", output="start")).fluid["state"]
    options = ["--" + formula.format(p=pressure["pressure"]) + "exp(-((t/ps - 103)/1)^2)", *others]
    resolved = total(program, column, *options, "--time.dt=0.1 ps", output="resolved")
    # The pulse is put up to half a step early or late, and the response is 200 ps old.
    assert total(program, column, *options, "--time.dt=10 ps") == pytest.approx(resolved, rel=0.025)


def test_an_impossible_value_between_the_stages_is_refused(program):
    error = program("run", program.case(BAR), "--time.dt=25 ps",
                    "--wall.temperature_formula=143 - 200*(t > 103*ps)*(t < 104*ps)", status=2)
    assert "no temperature" in error.stderr and "with a checkpoint" in error.stderr


def test_the_same_bits_on_any_ranks_and_across_a_resume(program):
    assert_same_on_any_ranks_and_across_a_resume(
        program, MENISCUS + "steps = 40\n", "--noise.amplitude=1", "--history.every=7",
        "--solid.formula=sqrt((x - 12*nm)^2 + (y - 8*nm)^2) - 3*nm",
        "--wall.solid.contact_angle=120", "--wall.temperature_formula=120 + x/Lx*t/ps",
        "--wall.y_high.heat_flux_formula=1e13*(x < 5*nm)*exp(-((t/ps - 1)/0.01)^2)")


def test_a_ramped_wall_ends_with_the_meniscus_of_a_wall_at_its_last_temperature(program):
    def last_density(output, wall):
        run = binodal.open(program.run(MENISCUS, "--time.end=3 ns", wall,
                                       "--grid.layout=staggered", output=output))
        assert "contact_angle" not in run.warnings
        flows, energy = run.table("flows"), run.history["energy"]
        heat = sum(flows[name] for name in flows if name.endswith("_heat"))
        assert energy - energy[0] == pytest.approx(heat, abs=1e-11 * abs(heat).max())
        return run.snapshots[-1]["density"]

    ramped = last_density("ramped", "--wall.temperature_formula=120 + 8*min(1, t/(0.3*ns))")
    assert ramped == pytest.approx(last_density("fixed", "--wall.temperature=128"), abs=1e-3)


def test_a_jump_of_the_walls_energy_leaves_the_fluids_temperature(program):
    run = binodal.open(program.run(MENISCUS, "--time.dt=1e-18", "--time.steps=4",
                                   "--wall.temperature_formula=t < 2e-18 ? 120 : 160"))
    assert run.snapshots[-1]["temperature"] == pytest.approx(120, abs=1e-3)
    # Above the critical point nothing adheres, and half the floor had σ cos θ.
    adhesion = run.fluid["interface"]["surface_tension"] / 2 * 12e-7 * 1e-4
    assert run.table("flows")["y_low_heat"][-1] == pytest.approx(adhesion, rel=0.01)


def test_the_warning_has_the_greatest_drift_of_an_angle(program):
    options = ["--wall.y_high.temperature_formula=120 + 10*sin(pi*t/(4*ns))", "--time.end=4 ns",
               "--output.every=2000"]  # the steps at which so small a run is watched
    run = binodal.open(program.run(MENISCUS, *options))
    warmest = max(np.mean(snapshot["temperature"][0]) for snapshot in run.snapshots)
    warned = float(run.warnings["contact_angle"].split("there is at ")[1].split(" K")[0])
    assert warned == pytest.approx(warmest, abs=0.01)
    assert warmest > np.mean(run.snapshots[-1]["temperature"][0]) + 2


@pytest.mark.parametrize("options, unit", [
    ([], "W/m²"), (["--grid.cells=4,4", "--grid.length=1 um, 1 um"], "W/m"),
    (["--grid.depth=1 um"], "W")])
def test_flows_without_a_depth_are_labelled_per_depth(program, options, unit):
    directory = program.run(BAR, "--wall.heat_flux=1e9", *options)
    report = program("check", program.case(BAR), "--wall.heat_flux=1e9", *options).stdout
    assert ("since there is no grid.depth" in report) == (unit != "W")
    panels = draw(directory, "flows", Figure().subplots(), units="si")
    assert panels[0].get_ylabel() == f"heat flow in ({unit})"
