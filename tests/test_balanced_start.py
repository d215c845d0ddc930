"""initial.balanced: the grid's own profile, Laplace's pressure and Kelvin's vapour."""

import json

import numpy as np
import pytest
from runs import assert_same_on_any_ranks_and_across_a_resume

import binodal

# Argon with a density ratio of 17, on cells of half its interface's width.
ARGON = """
[grid]
layout = staggered
cells = 48 48
length = 48 nm, 48 nm
[fluid]
transport = proportional
[initial]
shape = sphere
temperature = 105 K
balanced = true
[noise]
amplitude = 0
[time]
steps = 40
[history]
every = 2
"""
NM = 1e-7
WIDTH = 1.95 * NM
DROP = "--initial.radius=12nm"
BUBBLE = (DROP, "--initial.inside_density=vapour")
SLAB = ("--initial.shape=slab", "--initial.thickness=20.3nm")
LINE = ("--grid.cells=48", "--grid.length=48nm")
POOL = (*SLAB, *LINE, "--boundary.x=wall", "--initial.centre=0")
OCTANT = ("--grid.cells=22,22,22", "--grid.length=22nm,22nm,22nm", "--initial.centre=0,0,0",
          "--boundary.x=wall", "--boundary.y=wall", "--boundary.z=wall", "--wall.velocity=slip")
PLAIN = "--initial.balanced=false"


def water(temperature, cell, cells=28):
    """A quadrant of a drop of 16 cells' radius."""
    return ("--fluid.name=water", "--fluid.eos=pc-saft", f"--initial.temperature={temperature}",
            "--fluid.shear_viscosity=1e-3", "--fluid.bulk_viscosity=0", "--fluid.conductivity=1e4",
            "--fluid.reference_density=1", f"--grid.cells={cells},{cells}",
            f"--grid.length={cells * cell}nm,{cells * cell}nm", "--boundary.x=wall",
            "--boundary.y=wall", "--wall.velocity=slip", "--initial.centre=0,0",
            f"--initial.radius={16 * cell}nm")


def run(program, *options, **how):
    return binodal.open(program.run(ARGON, *options, **how))


def first(opened, field="density"):
    return np.asarray(opened.snapshots[0][field])


def fastest(opened):
    return opened.history["speed_max"].max()


def phases_of(opened):
    fluid = json.loads((opened.path / "fluid.json").read_text())
    coexistence = fluid["coexistence"]
    return (coexistence["vapour_density"], coexistence["liquid_density"], coexistence["pressure"],
            fluid["interface"]["surface_tension"])


@pytest.mark.parametrize("options, gain", [
    ((DROP,), 20), (BUBBLE, 20), ((*SLAB, *LINE), 1e4), ((DROP, *OCTANT), 20),
    ((DROP, "--boundary.x=open"), 20), ((DROP, "--boundary.y=wall", "--initial.centre=24nm,0"), 20),
    ((*POOL, "--gravity.acceleration=-2e12"), 1e4),
    ((DROP, "--grid.layout=collocated", "--initial.temperature=135"), 3),
    (water(373, 0.0965), 100), (water(298, 0.08), 100),
    # The opening must lie beyond the long foot that the knee gives to the interface.
    ((*water(298, 0.08, 48), "--fluid.kappa_knee=auto", "--boundary.x_high=open"), 100),
], ids=["drop", "bubble", "slab", "3D", "open", "on a wall", "pool", "collocated", "water at 373 K",
        "water at 298 K", "with a knee"])
def test_a_body_starts_far_more_quietly(program, options, gain):
    plain = run(program, *options, PLAIN, output="plain")
    assert gain * fastest(run(program, *options)) < fastest(plain)


# The tension of these bodies differs from a flat interface's by a term in w/R.
@pytest.mark.parametrize("options, curvature, volume", [
    ((DROP,), 1 / 12, np.pi * 12**2), (BUBBLE, 1 / 12, np.pi * 12**2),
    ((DROP, *OCTANT), 2 / 12, np.pi / 6 * 12**3)], ids=["drop", "bubble", "3D"])
def test_the_radius_is_equimolar_and_gives_the_pressures(program, options, curvature, volume):
    opened = run(program, *options, "--time.steps=0")
    vapour, liquid, saturation, tension = phases_of(opened)
    density, pressure = first(opened), first(opened, "pressure")
    within, beyond = ((24, 24), (0, 0)) if density.ndim == 2 else ((0, 0, 0), (-1, -1, -1))
    assert np.sum((density - density[beyond]) / (density[within] - density[beyond])) == (
        pytest.approx(volume, rel=2e-3))
    assert pressure[within] - pressure[beyond] == pytest.approx(tension * curvature / NM, rel=0.05)
    # Kelvin's equation: dP/ρ is the same in both phases.
    rises = [(pressure[place] - saturation) / (density[place] + flat) for place, flat in
             zip(sorted([within, beyond], key=lambda place: density[place]), (vapour, liquid))]
    assert rises[0] == pytest.approx(rises[1], rel=0.01)


def test_each_of_two_drops_has_its_own_pressure(program):
    opened = run(program, "--grid.cells=120,64", "--grid.length=120nm,64nm", "--time.steps=0",
                 "--initial.centres=32nm 32nm, 92nm 32nm", "--initial.radii=24nm,12nm")
    pressure = first(opened, "pressure")
    jumps = np.array([pressure[32, 32] - pressure[0, 32], pressure[32, 92] - pressure[12, 92]])
    assert jumps == pytest.approx(phases_of(opened)[3] / NM / np.array([24, 12]), rel=0.1)


def liquid_along(line):
    """In cells, for a line through a drop's centre."""
    return np.sum((line - line[0]) / (line[len(line) // 2] - line[0]))


def test_an_ellipse_keeps_its_shape(program):
    density = first(run(program, "--initial.shape=ellipsoid", "--initial.semi_axes=16nm,10nm",
                        "--time.steps=0"))
    diameters = [liquid_along(density[24]), liquid_along(density[:, 24])]
    assert diameters == pytest.approx([32, 20], abs=0.2 * WIDTH / NM)


@pytest.mark.parametrize("amplitude", [0.02, 1])
def test_a_formula_keeps_its_ripple(program, amplitude):
    formula = (f"vapour + (liquid - vapour)*(1 - tanh((y - 20*nm - {amplitude}*nm*cos(2*pi*x/Lx))"
               "/width))/2")
    opened = run(program, "--initial.shape=uniform", f"--initial.density_formula={formula}",
                 "--boundary.y=wall", "--time.steps=0")
    density = first(opened)
    vapour, liquid, *_ = phases_of(opened)
    heights = [np.interp(-(vapour + liquid) / 2, -column[15:25], range(10)) for column in density.T]
    assert np.ptp(heights) / 2 == pytest.approx(amplitude, rel=0.05)


def test_the_same_bits_on_any_ranks_and_across_a_resume(program):
    assert_same_on_any_ranks_and_across_a_resume(
        program, ARGON, "--initial.shape=ellipsoid", "--initial.semi_axes=14nm,10nm",
        "--initial.centre=22nm,7nm", "--boundary.y_high=open", "--wall.contact_angle=70",
        "--solid.formula=sqrt((x - 30*nm)^2 + (y - 14*nm)^2) - 5*nm",
        "--gravity.acceleration=0,-1e12")


@pytest.mark.parametrize("options, cause", [
    (("--initial.radius=1.5nm",), "no equilibrium"),
    (("--initial.radius=3.2nm", "--initial.inside_density=vapour", *OCTANT), "spinodal"),
    ((*POOL, "--gravity.acceleration=1e14"), "gravity too strong"),
    ((DROP, "--initial.inside_density=0.9"), "initial.inside_density"),
    ((DROP, "--initial.outside_density=0.05"), "initial.outside_density"),
    ((DROP, "--initial.density=0.05"), "initial.density"),
    ((DROP, "--initial.width=sharp"), "initial.width"),
    ((DROP, "--initial.density_formula=1.01*density"), "would undo"),
    ((DROP, "--physics.terms=euler viscous heat"), "korteweg"),
    (("--initial.shape=uniform", "--initial.density_formula=0.4"), "both vapour and liquid"),
    (("--initial.shape=uniform", "--initial.density=0.4", "--initial.temperature=160"),
     "do not coexist"),
])
def test_what_cannot_be_balanced_is_refused(program, options, cause):
    error = program("check", program.case(ARGON), *options, status=2).stderr
    assert cause in error and "initial.balanced" in error


def warnings(program, command, *options):
    result = program(command, program.case(ARGON), "--time.steps=1", "--output.directory=out",
                     *options)
    return result.stdout + result.stderr


def test_an_uneven_temperature_is_warned_of(program):
    assert "differs by up to 5 K" in warnings(
        program, "run", DROP, "--initial.temperature_formula=x < Lx/2 ? 105 : 110")


@pytest.mark.parametrize("command", ["check", "run"])
def test_a_violent_start_is_announced(program, command):
    text = warnings(program, command, *water(373, 0.0965), PLAIN)
    assert "violent" in text and "initial.balanced = true" in text


@pytest.mark.parametrize("options", [water(373, 0.0965), (DROP, PLAIN)], ids=["balanced", "warm"])
def test_a_gentle_start_is_not(program, options):
    assert "violent" not in warnings(program, "run", *options)
