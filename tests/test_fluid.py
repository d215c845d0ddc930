"""`binodal fluid`, and the modules that make a real fluid's run: gravity and the contact angle."""

import json

import h5py
import numpy as np
import pytest

CASE = """
[grid]
cells = 16 12
length = 7.5e-6 5.625e-6
depth = 1e-4
[boundary]
y = wall
[initial]
shape = sphere
radius = 2e-6
centre = 3e-6 0
temperature = 145.85
[time]
dt = 1e-12
steps = 200
"""


def described(program, *arguments):
    return json.loads(program("fluid", "--json", *arguments).stdout)


def history(directory):
    return np.genfromtxt(directory / "history.csv", delimiter=",", names=True)


def density(directory, index):
    with h5py.File(sorted((directory / "fields").glob("*.h5"))[index]) as file:
        return file["density"][...]


def test_the_text_has_the_figures_of_the_papers_argon(program):
    text = program("fluid", "argon", "--temperature=145.85", "--density=0.416", ranks=2).stdout
    for figure in ["150.8504 K", "0.27143", "0.57178", "0.56848", "unstable"]:
        assert text.count(figure) == 1, text


def test_a_wanted_surface_tension_sets_kappa_and_the_profile_has_it(program):
    case = program.case(CASE + "[fluid]\nkappa = 1e-5")
    fluid = described(program, case, "--surface-tension=0.1385")
    assert fluid["fluid"]["kappa"] == pytest.approx(0.736e-6, rel=1e-4)
    jumps, steps = np.diff(fluid["profile"]["density"]), np.diff(fluid["profile"]["position"])
    assert 0.736e-6 * np.sum(jumps**2 / steps) == pytest.approx(0.1385, rel=1e-3)


def test_the_phase_diagram_obeys_clapeyrons_equation(program):
    fluid = described(program, "SF6", "--temperature=300", "--fluid.eos=peng-robinson")
    curves, phases = fluid["phase_diagram"], fluid["coexistence"]
    slope = np.interp(300, curves["temperature"],
                      np.gradient(curves["pressure"], curves["temperature"]))
    expansion = 1 / phases["vapour_density"] - 1 / phases["liquid_density"]
    assert slope == pytest.approx(phases["latent_heat"] / (300 * expansion), rel=1e-3)
    order = ["vapour", "spinodal_vapour", "spinodal_liquid", "liquid"]
    assert (np.diff([curves[f"{name}_density"] for name in order], axis=0) >= 0).all()
    assert curves["temperature"][-1] == pytest.approx(318.7232)


def test_what_does_not_apply_is_left_out(program):
    fluid = described(program, "water", "--temperature=700 K", "--density=100 kg/m^3")
    assert fluid["state"]["phase"] == "supercritical fluid"
    assert not {"coexistence", "spinodal", "interface", "profile"} & set(fluid)
    assert "kappa" not in fluid["fluid"]
    assert "nitrogen" in program("fluid", "nitrogn", status=2).stderr


def test_a_run_of_a_real_fluid_records_it_and_repeats_on_other_ranks(program):
    directory = program.run(
        CASE + "[fluid]\nname = co2\neos = peng-robinson\nshear_viscosity = 5e-4\n"
               "bulk_viscosity = 0\nconductivity = 8000\n[wall]\ncontact_angle = 70",
        "--initial.temperature=299", "--physics.terms=euler,viscous,heat,korteweg,gravity",
        "--gravity.acceleration=1e10,-1e11", "--time.steps=20")
    assert json.loads((directory / "fluid.json").read_text()) == described(program, directory)
    again = program.run(directory / "settings.ini", output="again", ranks=3)
    assert (density(again, -1) == density(directory, -1)).all()


def test_the_work_of_gravity_is_the_potential_energy_released(program):
    g = -3e12
    directory = program.run(CASE, f"--gravity.acceleration=0,{g}")
    height = (np.arange(12)[:, None] + 0.5) * 4.6875e-7
    fall = np.sum((density(directory, -1) - density(directory, 0)) * height) * 4.6875e-7**2 * 1e-4
    energy = history(directory)["energy"]
    assert fall < 0
    assert energy[-1] - energy[0] == pytest.approx(g * fall, rel=1e-9, abs=0)


def test_a_wall_draws_liquid_in_or_pushes_it_away_by_its_own_angle(program):
    slab = ["--initial.shape=slab", "--initial.axis=x", "--initial.thickness=3.75e-6",
            "--noise.amplitude=0"]
    directory = program.run(CASE, *slab, "--wall.contact_angle=120",
                            "--wall.y_low.contact_angle=60")
    neutral = density(program.run(CASE, *slab, output="neutral"), -1)
    gain = (density(directory, -1) - neutral).sum(axis=1)
    assert gain[0] > 0
    assert gain[-1] == pytest.approx(-gain[0], rel=0.2)  # cos 120° = −cos 60°, to first order
    mass = history(directory)["mass"]
    assert mass[-1] == pytest.approx(mass[0], rel=1e-14, abs=0)
    right = program.run(CASE, *slab, "--wall.contact_angle=90", output="right")
    assert (density(right, -1) == neutral).all()


@pytest.mark.parametrize("override, word", [
    ("--physics.terms=euler", "korteweg"), ("--initial.temperature=160", "coexist")])
def test_a_contact_angle_needs_an_interface(program, override, word):
    result = program("check", program.case(CASE), "--wall.contact_angle=60", override, status=2)
    assert "wall.contact_angle" in result.stderr and word in result.stderr


@pytest.mark.parametrize("name, critical", [("methane", 190.564), ("sf6", 318.7232),
                                            ("xenon", 289.733)])
def test_the_tension_vanishes_with_the_critical_exponent(program, name, critical):
    far, near, nearer = (described(program, name, f"--temperature={critical - below}")["interface"]
                         for below in (10, 1, 0.2))
    assert nearer["surface_tension"] / near["surface_tension"] == pytest.approx(0.2**1.26, rel=1e-6)
    # Between 10 K and the limit of the fit, its own exponent is within 0.1 of 1.26.
    assert nearer["surface_tension"] / far["surface_tension"] == pytest.approx(0.02**1.26, rel=0.1)
    assert far["width"] < near["width"] < nearer["width"]


@pytest.mark.parametrize("options, words", [
    (["--temperature=200"], "below the triple point"),
    (["--temperature=300", "--fluid.critical_temperature=301"], "is not that of co2"),
])
def test_a_measured_tension_beyond_its_range_brings_a_warning(program, options, words):
    assert words in program("fluid", "co2", *options).stderr
    given = ("--surface-tension=1", "--fluid.heat_capacity=3.5")
    assert program("fluid", "co2", *options, *given).stderr == ""
