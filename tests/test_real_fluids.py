"""Real fluids as users meet them: ljts, pc-saft, measured transport, pressures, units, and what
`check` says of noise."""

import json
import re
import shutil

import numpy as np
import pytest
from conftest import build_against

import binodal

DROP = """
[grid]
cells = 30 22
length = 18 lj, 13.2 lj
depth = 4000 lj
[boundary]
y = wall
[fluid]
name = ljts
[initial]
shape = sphere
radius = 5 lj
centre = 8 lj, 0
temperature = 0.95 lj
[time]
steps = 30
"""
UNIFORM = """
[grid]
cells = 8 8
length = 40 nm, 40 nm
depth = 1 um
[time]
steps = 2
[initial]
"""
SIGMA, EPSILON, MASS = 3.3916e-8, 137.9 * 1.380649e-16, 39.948 / 6.02214076e23
# In the dilute gas, from the reference correlations: K, µPa s and mW/(m K). For ljts, from the
# collision integral of the truncated potential, Ω = 1.1714 at T = 2.
DILUTE = {"argon": (300, 22.724, 17.804), "nitrogen": (300, 17.877, 25.936),
          "co2": (300, 14.994, 16.719), "sf6": (300, 15.288, 13.089), "xenon": (300, 23.156, 5.499),
          "methane": (300, 11.242, 34.322), "water": (500, 17.326, 35.780),
          "ljts": (275.8, 20.796, 16.231)}


def described(program, *arguments):
    return json.loads(program("fluid", "--json", *arguments).stdout)


def final(directory):
    return binodal.open(directory).snapshots[-1]


@pytest.mark.parametrize("options", [
    ["--grid.layout=collocated"],
    ["--grid.layout=staggered", "--wall.temperature=0.9lj"],
    ["--grid.layout=staggered", "--fluid.name=water", "--fluid.eos=pc-saft",
     "--initial.temperature=600", "--grid.length=6nm,4.4nm"]])
def test_a_run_has_the_same_bits_on_other_ranks_and_across_a_resume(program, options):
    whole = program.run(DROP, *options)
    parts = program.run(DROP, *options, "--time.steps=13", output="parts", ranks=3)
    program("resume", parts, "--time.steps=30")
    for field in ("density", "temperature", "pressure"):
        assert (final(parts)[field] == final(whole)[field]).all()
    fluid = json.loads((whole / "fluid.json").read_text())
    assert fluid["fluid"]["transport"] == "measured" and fluid == described(program, whole)


def test_lennard_jones_units_go_in_and_come_out(program):
    settings = binodal.open(program.run(DROP, "--time.end=0.01 lj", "--fluid.kappa=2.7lj")).settings
    assert settings["fluid.eos"] == "pets"
    assert settings["grid.depth"] == pytest.approx(4000 * SIGMA, rel=1e-13)
    assert settings["time.end"] == pytest.approx(0.01 * SIGMA * np.sqrt(MASS / EPSILON), rel=1e-13,
                                                 abs=0)
    assert settings["fluid.kappa"] == pytest.approx(2.7 * EPSILON * SIGMA**5 / MASS**2, rel=1e-13,
                                                    abs=0)
    fluid = described(program, "ljts", "--temperature=0.64lj", "--units=lj")
    assert fluid["critical"]["temperature"] == pytest.approx(1.08905, abs=5e-6)
    assert fluid["coexistence"]["liquid_density"] == pytest.approx(0.818986, abs=1e-6)
    assert fluid["coexistence"]["vapour_density"] == pytest.approx(0.00354880, abs=1e-8)
    assert fluid["interface"]["surface_tension"] == pytest.approx(2.08 * (1 - 0.64 / 1.0779)**1.21)


@pytest.mark.parametrize("arguments, words", [
    (["ljts", "--temperature=0.4lj"], "second loop"),
    (["ljts", "--fluid.eos=pc-saft"], "whose model is pets"),
    (["co2", "--units=lj"], "always that of fluid.name = ljts"),
    (["co2", "--fluid.eos=pc-saft", "--temperature=40"], "second loop"),
    (["ljts", "--temperature=0.8lj", "--density=1.25lj"], "equation of state ends"),
    (["water", "--fluid.eos=pets"], "no parameters for the fluid water"),
    (["ljts", "--fluid.segment_energy=120"], "fluid.name = custom"),
    (["--fluid.eos=pets", "--fluid.segment_energy=120", "--fluid.segment_diameter=0.3nm"],
     "fluid.molar_mass"),
    (["co2", "--fluid.eos=pc-saft", "--fluid.association_energy=1000"], "needs both"),
    (["--wall.contact_angle=1lj"], "no Lennard-Jones unit"),
    (["--units=imperial"], "cgs, si and lj"),
    (["--temperature=145.85", "--pressure=4.2MPa"], "initial.phase"),
    (["--temperature=145.85", "--pressure=1MPa", "--phase=liquid"], "unstable below"),
    (["--temperature=145.85", "--pressure=5MPa", "--phase=vapor"], "unstable above"),
    (["--temperature=160", "--pressure=-1"], "no state"),
    (["ljts", "--temperature=100", "--pressure=1e6lj"], "no density"),
    (["--pressure=1bar"], "initial.temperature"),
    (["--temperature=160", "--pressure=1bar", "--density=0.1"], "initial.density is given too"),
])
def test_refusals_name_their_cause(program, arguments, words):
    assert words in program("fluid", *arguments, status=2).stderr


@pytest.mark.parametrize("name", DILUTE)
def test_measured_transport_is_right_in_the_dilute_gas_and_smooth_through_the_dome(program, name):
    temperature, viscosity, conductivity = DILUTE[name]
    gas = described(program, name, f"--temperature={temperature}", "--density=1e-9", "--units=si",
                    "--fluid.transport=measured")
    assert gas["state"]["shear_viscosity"] == pytest.approx(1e-6 * viscosity, rel=0.02)
    assert gas["state"]["conductivity"] == pytest.approx(1e-3 * conductivity, rel=0.035)
    assert gas["state"]["bulk_viscosity"] == 0
    fluid = described(program, name, "--fluid.transport=measured",
                      f"--temperature={0.75 * gas['measured']['critical_temperature']}")
    isotherm = fluid["isotherm"]
    inside = np.array(isotherm["density"]) < fluid["measured"]["liquid_density"]
    for key in ("shear_viscosity", "conductivity"):
        steps = np.diff(np.log(isotherm[key])[inside])
        assert steps.min() > -0.005 and abs(np.diff(steps)).max() < 0.015


def test_ljts_has_the_transport_of_molecular_dynamics(program):
    """Lautenschlaeger and Hasse's correlations give 1.268 and 4.437."""
    state = described(program, "ljts", "--temperature=0.85lj", "--density=0.7lj",
                      "--units=lj")["state"]
    assert state["shear_viscosity"] == pytest.approx(1.268, rel=0.02)
    assert state["conductivity"] == pytest.approx(4.437, rel=0.02)


def test_who_gets_measured_transport(program):
    def law(*arguments):
        return described(program, *arguments)["fluid"].get("transport")

    assert law("argon") == law("argon", "--fluid.eos=peng-robinson") == "constant"
    assert law("co2") == law("argon", "--fluid.eos=pc-saft") == "measured"
    case = program.case(UNIFORM + "density = 1.1\ntemperature = 250\n[fluid]\nname = co2\n"
                        "eos = pc-saft\n")
    assert program("check", case).stderr == ""
    state = described(program, case, "--fluid.bulk_viscosity=2e-3")["state"]
    assert state["bulk_viscosity"] == 2e-3
    assert "fluid.transport = measured" in program("check", case, "--fluid.conductivity=1e4",
                                                   status=2).stderr
    assert "fluid.conductivity has no effect" in program(
        "check", case, "--fluid.conductivity=1e4", "--fluid.transport=measured").stderr


@pytest.mark.parametrize("temperature, pressure, phase, name", [
    (145.85, 4.2e7, ["--initial.phase=liquid"], "metastable liquid"),
    (145.85, 4.2e7, ["--initial.phase=vapour"], "vapour"),
    (100, -5e7, [], "metastable liquid"), (145.85, 1e6, [], "vapour"),
    (200, 1e9, [], "supercritical fluid")])
def test_a_pressure_stands_for_the_density(program, temperature, pressure, phase, name):
    case = program.case(UNIFORM + f"temperature = {temperature}\npressure = {pressure}\n")
    assert "no effect" not in program("run", case, *phase, "--output.directory=out").stderr
    run = binodal.open(program.directory / "out")
    assert run.snapshots[0]["pressure"] == pytest.approx(pressure, rel=1e-12)
    assert run.fluid["state"]["phase"] == name


def test_a_pressure_surrounds_a_bubble_and_is_idle_beside_a_formula(program):
    case = UNIFORM + "temperature = 145.85\npressure = 4.2 MPa\nphase = liquid\n"
    directory = program.run(case, "--initial.shape=sphere", "--initial.radius=8nm",
                            "--initial.inside_density=vapour", "--initial.width=sharp")
    assert binodal.open(directory).snapshots[0]["pressure"][0, 0] == pytest.approx(4.2e7)
    assert "initial.pressure has no effect" in program(
        "check", program.case(case), "--initial.density_formula=0.6").stderr
    assert described(program, program.case(case), "--density=0.6")["state"]["density"] == 0.6


def test_the_models_error_stands_beside_each_measured_value(program):
    arguments = ["water", "--temperature=517.677", "--fluid.eos=peng-robinson"]
    assert re.search(r"liquid density +806\.\d+ kg/m\^3 +model -19\.\d%",
                     program("fluid", *arguments, "--units=SI").stdout)
    fluid, si = described(program, *arguments), described(program, *arguments, "--units=si")
    assert fluid["error"].keys() == fluid["measured"].keys() and fluid["error"] == si["error"]
    assert si["measured"]["vapour_pressure"] == pytest.approx(3.6215e6, rel=1e-3)
    assert si["measured"]["vapour_density"] == pytest.approx(18.15, rel=4e-3)
    for group, key, factor in [("fluid", "kappa", 1e-11), ("fluid", "a", 1e-13),
                               ("interface", "surface_tension", 1e-3),
                               ("coexistence", "latent_heat", 1e-4),
                               ("isotherm", "conductivity", 1e-5), ("profile", "position", 1e-2)]:
        np.testing.assert_allclose(si[group][key], factor * np.array(fluid[group][key]), rtol=1e-14)


def test_a_given_heat_capacity_replaces_the_real_one(program):
    def heat_capacity(*arguments):
        fluid = described(program, "sf6", "--fluid.eos=pc-saft", "--temperature=302.787",
                          "--density=1e-12", *arguments)
        return fluid["state"]["heat_capacity"] * fluid["fluid"]["molecular_mass"] / 1.380649e-16

    assert heat_capacity() == pytest.approx(10.81, abs=0.01)
    assert heat_capacity("--fluid.heat_capacity=4") == pytest.approx(4)


def test_the_manuals_helmholtz_energy_works_as_a_plug_in(installed, prefix):
    """Its critical point is at a packing fraction of 0.13044 and k_B T = 0.094329 × 12 ε."""
    source = installed.directory / "source"
    source.mkdir()
    page = (installed.root / "docs/modules.md").read_text(encoding="utf-8")
    code, = re.findall(r"```cpp\n(#include <binodal/helmholtz.hpp>.*?)```", page, re.S)
    (source / "sticky.cpp").write_text(code, encoding="utf-8")
    shutil.copy(installed.root / "examples/plugin/CMakeLists.txt", source)
    options = [f"--plugin={build_against(prefix, source)}/sticky.so", "--fluid.eos=sticky-spheres"]
    run = binodal.open(installed.run(UNIFORM + "temperature = 120\npressure = 50 MPa", *options))
    critical = run.fluid["critical"]
    assert critical["temperature"] == pytest.approx(0.094329 * 12 * 137.9, rel=1e-5)
    assert critical["density"] / MASS * np.pi / 6 * SIGMA**3 == pytest.approx(0.13044, rel=1e-4)
    assert run.snapshots[0]["temperature"] == pytest.approx(120, rel=1e-13)


def test_check_says_what_to_do_where_no_grid_can_have_noise(program):
    case = program.case(DROP)
    assert "molecules" not in program("check", case).stderr
    result = program("check", case, "--grid.depth=1lj")
    assert "too few for noise in 3D" in result.stdout
    assert "Larger cells would not resolve the interface" in result.stderr
    depth, = re.findall(r"grid.depth of at least (\S+) cm", result.stderr)
    warm, = re.findall(r"critical point, above (\S+) K", result.stderr)
    for share, warns in [(0.9, True), (1.1, False)]:
        stderr = program("check", case, f"--grid.depth={share * float(depth)}").stderr
        assert ("Larger cells" in stderr) == warns
    kappa = described(program, case)["fluid"]["kappa"]
    fluid = described(program, case, f"--temperature={warm}", f"--fluid.kappa={kappa}")
    vapour = fluid["coexistence"]["vapour_density"]
    capacity = np.interp(vapour, fluid["isotherm"]["density"], fluid["isotherm"]["heat_capacity"])
    room = 1 - fluid["fluid"]["min_temperature"] / float(warm)
    assert (vapour / MASS * (0.7 * fluid["interface"]["width"])**3
            == pytest.approx(36 * 1.380649e-16 / (MASS * capacity * room**2), rel=0.1))
