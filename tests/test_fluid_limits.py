"""What is said where a fluid's model, its fits or its units end."""

import json
import re

import pytest

import binodal

LINE = """
[grid]
cells = 16
length = 160 nm
depth = 1 um
[noise]
amplitude = 0
[time]
steps = 2
"""
CO2 = LINE + "[fluid]\nname = co2\neos = pc-saft\n[initial]\ndensity = 1.1\ntemperature = 250\n"
VAPOUR = """
[grid]
cells = 32 32
length = 1600 nm, 1600 nm
depth = 0.8 nm
[fluid]
name = ljts
[initial]
temperature = 0.65 lj
density = 0.003 lj
[time]
steps = 300
"""
OWN_SPHERES = ["--fluid.name=custom", "--fluid.eos=pets", "--fluid.segment_energy=119.8",
               "--fluid.segment_diameter=0.3405nm", "--fluid.molar_mass=39.948"]


def described(program, *arguments):
    return json.loads(program("fluid", "--json", *arguments).stdout)


def test_the_unit_lj_is_not_taken_for_another_fluids_own(program):
    words = "always that of fluid.name = ljts"
    for option in ("--temperature=0.8lj", "--units=lj"):
        assert words in program("fluid", *OWN_SPHERES, option, status=2).stderr
    xenon = program.case(LINE + "[fluid]\nname = xenon\neos = pc-saft\n"
                         "[initial]\ndensity = 1e-4\ntemperature = 1.3 LJ\n")
    assert re.search(f"initial.temperature = 179.27: .*{words}", program("check", xenon).stderr)
    assert program("check", xenon, "--initial.temperature=180").stderr == ""
    result = program("fluid", "argon", "--fluid.eos=pets", "--temperature=0.8lj", "--units=lj")
    assert "The unit lj" in result.stdout and result.stderr == ""


def test_no_fit_passes_for_a_measurement(program):
    def real(name, temperature):
        return described(program, name, "--fluid.eos=pc-saft", f"--temperature={temperature}")

    argon = real("argon", 143.153)
    assert not [key for key in argon["measured"] | argon["error"] if re.search("visc|conduc", key)]
    assert argon["fitted"]["vapour_conductivity"] == pytest.approx(1962, rel=0.2)
    assert "fitted" not in real("argon", 148)
    assert "dilute_heat_capacity" in real("n2", 300)["measured"]
    assert "dilute_heat_capacity" not in real("n2", 1000)["measured"]
    assert "heat capacity of nitrogen is fitted up to 380 K" in program(
        "fluid", "n2", "--fluid.eos=pc-saft", "--temperature=1000").stderr
    assert "surface_tension" not in real("water", 250)["error"]


def test_an_unknown_coefficient_is_left_out(program):
    options = ["--fluid.isothermal", "--fluid.shear_viscosity=1e-3", "--fluid.bulk_viscosity=0"]
    fluid = binodal.open(program.run(CO2, *options)).fluid
    for group, prefix in [("state", ""), ("isotherm", ""), ("coexistence", "liquid_")]:
        assert prefix + "conductivity" not in fluid[group]
        assert fluid[group][prefix + "shear_viscosity"] == pytest.approx(1e-3)
    assert fluid["state"]["bulk_viscosity"] == 0


@pytest.mark.parametrize("options, words", [
    (["--initial.density=1.3"], "at 1.3 g/cm^3"),
    (["--initial.temperature_formula=x < 20*nm ? 210 : 250"], "at 210 K"),
    (["--boundary.x=wall", "--wall.temperature=200"], "at 200 K"),
    (["--boundary.x=wall", "--wall.temperature_formula=x < Lx/2 ? 250 : 950"], "at 950 K"),
    (["--boundary.x=open", "--reservoir.x_low.density=1.25"], "at 1.25 g/cm^3")])
def test_a_start_beyond_the_transport_fit_is_warned_of(program, options, words):
    assert re.search(f"fitted from 216 to 910 K.*{re.escape(words)}",
                     program("check", program.case(CO2), *options).stderr)


def test_a_run_that_drifts_beyond_the_fits_is_warned(program):
    heated = ["--initial.density=0.05", "--initial.temperature=900", "--fluid.kappa=0",
              "--boundary.x=wall", "--wall.heat_flux=1e13"]
    assert "fitted" not in program("check", program.case(CO2), *heated).stderr
    run = binodal.open(program.run(CO2, *heated, "--time.steps=2100"))
    assert set(run.warnings) == {"transport_range", "heat_capacity_range"}
    assert run.warnings["transport_range"].startswith("by step 2000")


SF6 = LINE + ("[fluid]\nname = sf6\neos = peng-robinson\n"
              "[initial]\ndensity = 1.4\ntemperature = 300\n")


def test_a_rigid_molecule_is_warned_of_with_the_real_heat_capacity(program):
    warning = binodal.open(program.run(SF6)).warnings["rigid_molecule"]
    advised = re.search(r"rigid one, 3 k_B.*fluid.heat_capacity = ([\d.]+)", warning)
    # The JANAF tables have c_p = 97.4 J/(mol K) at 300 K.
    assert float(advised[1]) == pytest.approx(97.4 / 8.3145 - 1, rel=0.01)


@pytest.mark.parametrize("options, warns", [
    (["--fluid.eos=ideal-gas"], True), (["--fluid.eos=pc-saft"], False),
    (["--fluid.heat_capacity=3"], False), (["--fluid.isothermal"], False),
    (["--fluid.name=water", "--initial.density=0.9"], False)])
def test_only_a_large_error_that_acts_is_warned_of(program, options, warns):
    assert ("rigid one" in program("check", program.case(SF6), *options).stderr) == warns


def test_noisy_cells_are_not_taken_for_a_drift(program):
    run = binodal.open(program.run(VAPOUR, "--grid.depth=4nm", "--history.every=10"))
    assert run.history["temperature_min"].min() < 82 and run.warnings == {}


@pytest.mark.parametrize("options, culprit", [
    (["--initial.temperature_formula=x < 20*nm ? 20 : 250"], "initial state is impossible"),
    (["--boundary.x=wall", "--wall.temperature=20"], "wall.temperature = 20"),
    (["--boundary.x=wall", "--wall.temperature_formula=20 + x"], "wall.temperature_formula"),
    (["--boundary.x=open", "--reservoir.temperature=20"], "reservoir.temperature = 20")])
def test_input_below_the_least_temperature_is_refused(program, options, culprit):
    message = program("check", program.case(CO2), *options, status=2).stderr
    assert culprit in message and re.search(r"below [\d.]+ K, where this fluid.eos ends", message)


def test_a_run_that_is_cooled_below_the_least_temperature_says_so(program):
    message = program("run", program.case(CO2), "--initial.density=1e-4", "--boundary.x=wall",
                      "--wall.heat_flux=-1e13", "--time.steps=20000", status=3).stderr
    assert "where this fluid.eos ends" in message and "nan" not in message.lower()
    assert "first:\n  - a weaker wall.heat_flux" in message
    assert "\n  - a new run that stays further above" in message


def test_the_noise_is_kept_from_the_least_temperature(program):
    case = program.case(VAPOUR)
    message = program("run", case, status=3).stderr
    assert re.search(r"only 154 molecules.*where this fluid.eos ends; it takes 3[23]\d", message)
    depth, = re.findall(r"deeper slice: grid.depth = ([\d.e-]+)", message)
    assert program("run", case, f"--grid.depth={depth}", "--overwrite").stderr == ""
    assert "molecules" not in program("check", case, "--fluid.isothermal").stderr


def test_a_model_that_misses_the_density_grossly_names_a_better_one(program):
    case = program.case(LINE + "[fluid]\nname = water\n"
                        "[initial]\ntemperature = 300\npressure = 10 MPa\nphase = liquid\n")
    assert re.search(r"liquid of water at 300 K has 0.49\d.* 0.99\d. fluid.eos = pc-saft",
                     program("check", case).stderr)
    for quiet in (["--fluid.eos=pc-saft"], ["--initial.pressure=100Pa", "--initial.phase=vapour"],
                  ["--fluid.name=argon", "--initial.temperature=145.85"]):
        assert program("check", case, *quiet).stderr == ""


def test_kappa_is_not_taken_silently_near_the_models_critical_point(program):
    def result(temperature):
        return program("fluid", "argon", "--fluid.eos=pc-saft", f"--temperature={temperature}")

    assert result(146).stderr == ""
    assert "the interface is too wide" in result(149.2).stderr
    assert "the model's critical temperature is 150.29" in result(150.5).stdout


@pytest.mark.parametrize("arguments, idle", [
    (["--fluid.eos=pc-saft", "--fluid.critical_temperature=300"], "fluid.critical_temperature"),
    (["--fluid.segments=2"], "fluid.segments"),
    (["--fluid.conductivity=1", "--fluid.transport=measured"], "fluid.conductivity"),
    (["--density=0.9", "--phase=liquid"], "--phase")])
def test_the_fluid_command_names_what_it_ignores(program, arguments, idle):
    assert re.findall(r"(\S+) has no effect",
                      program("fluid", "co2", "--temperature=250", *arguments).stderr) == [idle]


def test_a_phase_within_the_same_phase_is_warned_of(program):
    case = program.case(CO2 + "shape = sphere\nradius = 40 nm\n")
    assert "the fluid around it is liquid too" in program("check", case).stderr
    for inside in ("vapour", "1.12"):
        result = program("check", case, f"--initial.inside_density={inside}")
        assert "around it" not in result.stderr
