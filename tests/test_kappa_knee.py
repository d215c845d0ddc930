"""fluid.kappa_knee, and a plug-in's κ(ρ): the dynamics agree with the theory."""

import json
import re

import numpy as np
import pytest
import test_barrier
from runs import assert_same_on_any_ranks_and_across_a_resume, column

import binodal

BOLTZMANN = 1.380649e-16
AUTO = "--fluid.kappa_knee=auto"
SLAB = """
[grid]
layout = staggered
cells = 64
[boundary]
x = wall
[fluid]
isothermal = true
transport = proportional
shear_viscosity = 3e-4
bulk_viscosity = 0
conductivity = 1e4
reference_density = 1
[initial]
density = 0.5
density_formula = vapour + (liquid - vapour)*(1 - tanh((x - 0.3*Lx)/width))/2
[noise]
amplitude = 0
[time]
safety = 0.9
steps = 20000
[output]
precision = float64
[history]
every = 5000
"""
GAS = """
[grid]
cells = 16 12
length = 160 nm, 96 nm
depth = 100 nm
[initial]
density = 0.1
temperature = 145
[time]
steps = 40
[output]
every = 20
"""
ARGON = ("--initial.temperature=36",)
WATER = ("--initial.temperature=298", "--fluid.name=water", "--fluid.eos=pc-saft")


def theory(program, *options):
    return json.loads(program("fluid", "--json", *options).stdout)


def on_half_widths(fluid):
    return f"--grid.length={32 * fluid['interface']['width']}"


def assert_slab_settles(program, *options):
    fluid = theory(program, *options)
    run = program.run(SLAB, *options, on_half_widths(fluid), "--interface.every=20000",
                      output="slab")
    density = binodal.open(run).snapshots[-1]["density"].ravel()
    assert density[-1] == pytest.approx(fluid["coexistence"]["vapour_density"], rel=3e-3)
    tension = fluid["interface"]["surface_tension"]
    assert column(run / "interface.csv", "surface_tension_theory")[-1] == pytest.approx(tension)
    # The grid's own error, of second order.
    assert column(run / "interface.csv", "surface_tension")[-1] == pytest.approx(tension, rel=0.03)
    assert json.loads((run / "fluid.json").read_text())["interface"] == pytest.approx(
        fluid["interface"], rel=1e-12, abs=0)


@pytest.mark.parametrize("fluid", [ARGON, WATER], ids=["argon", "water"])
def test_a_cold_slab_has_its_vapour_on_cells_of_half_a_width(program, fluid):
    assert_slab_settles(program, *fluid, AUTO)


def test_a_plugin_gives_another_law(installed, example_plugins):
    law = (f"--plugin={example_plugins / 'linear_kappa.so'}", "--fluid.kappa_law=linear",
           "--linear_kappa.density=0.2")
    assert_slab_settles(installed, "--initial.temperature=100", *law)
    assert_same_on_any_ranks_and_across_a_resume(installed, GAS, *law, "--solver.precision=mixed")


@pytest.mark.parametrize("precision", ["double", "mixed"])
def test_the_bits_are_the_same_on_any_ranks_and_across_a_resume(program, precision):
    assert_same_on_any_ranks_and_across_a_resume(
        program, GAS, AUTO, f"--solver.precision={precision}", "--boundary.x=open",
        "--boundary.y=wall", "--wall.contact_angle=70", "--initial.fluctuations=true",
        "--solid.formula=sqrt((x - Lx/2)^2 + (y - Ly/2)^2) - 25*nm")


def test_a_saddle_is_at_rest_in_the_dynamics(program):
    options = (*test_barrier.ROUGH, "--fluid.kappa_knee=0.3")
    found = test_barrier.search(program, *options, "--barrier.tolerance=1e-10")
    high, low = (test_barrier.run_from(program, getattr(found, name), name, *options).history
                 for name in ("saddle", "metastable"))
    assert high["speed_max"].max() < 1e-4  # cm/s
    rise = high["energy"][0] - low["energy"][0] - 130 * (high["entropy"][0] - low["entropy"][0])
    assert found.barrier == pytest.approx(rise, rel=1e-8, abs=0)


def test_a_barrier_is_that_of_the_critical_nucleus(program):
    options = ("--fluid.kappa_knee=1", "--initial.density=0.7")
    found = test_barrier.search(program, *options, "--boundary.x=open", "--boundary.y=open")
    nucleus = theory(program, "--temperature=130", *options)["nucleus"]
    assert found.barrier == pytest.approx(5e-7 * nucleus["barrier_2d"], rel=0.02, abs=0)


def test_fluctuations_of_the_vapour_are_as_stiff_as_the_knee_makes_them(program):
    state = ("--initial.temperature=145", "--initial.density=0.02", "--fluid.kappa_knee=0.2")
    run = program.run("", *state, "--grid.layout=staggered", "--grid.cells=64,64",
                      "--grid.length=128nm,128nm", "--grid.depth=0.01", "--time.steps=300",
                      "--initial.fluctuations=true", "--time.safety=0.1",
                      "--output.precision=float64")
    fluid = theory(program, *state)
    along = (2 * np.sin(np.pi * np.arange(64) / 64) / 2e-7)**2
    k2 = (along + along[:, None]).ravel()[1:]
    stiffness = fluid["state"]["dp_drho"] + fluid["fluid"]["kappa"] * (0.02 + 0.2) * k2
    for snapshot in binodal.open(run).snapshots:
        power = abs(np.fft.fft2(snapshot["density"]).ravel()[1:])**2 * (2e-7)**2 * 0.01 / 64**2
        ratio = power * stiffness / (0.02 * BOLTZMANN * 145)
        assert ratio.mean() == pytest.approx(1, abs=4 / np.sqrt(64**2 / 2))


def test_check_offers_the_knee_and_judges_it(program):
    def check(*options):
        result = program("check", program.case(SLAB), *ARGON, length, *options)
        return " ".join((result.stdout + result.stderr).split())

    fluid = theory(program, *ARGON, AUTO)
    length = on_half_widths(fluid)
    offer = re.search(r"auto allows cells of (\S+) cm in place of (\S+) cm: (\S+) times",
                      check())
    coarse, fine, fewer = map(float, offer.groups())
    assert coarse == pytest.approx(0.495 * fluid["interface"]["width"], rel=0.01)
    assert fewer == pytest.approx(coarse / fine, rel=0.02)
    assert "density ratio" not in check(AUTO)
    assert "a larger fluid.kappa_knee" in check("--fluid.kappa_knee=0.03")


@pytest.mark.parametrize("options, reason", [
    ((AUTO, "--grid.layout=collocated"), "needs grid.layout = staggered"),
    ((AUTO, "--initial.temperature=170"), "give a density instead"),
    (("--fluid.kappa_knee=100",), "denser than the fluid can be"),
    (("--fluid.kappa_law=knee",), "needs fluid.kappa_knee"),
    ((AUTO, "--fluid.kappa_law=other"), "only one of the two")])
def test_what_cannot_be_is_refused_by_name(program, options, reason):
    message = " ".join(program("check", program.case(GAS), *options, status=2).stderr.split())
    assert reason in message and "fluid.kappa_" in message
