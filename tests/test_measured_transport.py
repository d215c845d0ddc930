"""The viscosity and conductivity that a run has, at its model's own densities."""

import json

import numpy as np
import pytest

# From the correlations that docs/real-fluids.md names, as CoolProp 7.1 and scripts/fluid_fits have
# them: K, and then µPa s and mW/(m K) of the saturated liquid, and of its vapour.
SATURATED = {
    "argon": [(84, 288.4, 133.3, 6.873, 5.373), (141, 61.37, 56.82, 14.64, 17.26)],
    "nitrogen": [(64, 297.5, 171.5, 4.439, 5.71), (118, 42.06, 64.8, 10.08, 19.17)],
    "co2": [(217, 251.6, 176.6, 10.91, 11.15), (285, 80.5, 94.95, 16.09, 26.46)],
    "sf6": [(224, 407.6, 76.33, 11.94, 7.659), (299, 113.8, 52.46, 17.96, 18.36)],
    "xenon": [(162, 504.2, 71.94, 12.93, 3.085), (272, 109.7, 30.14, 27.63, 9.743)],
    "methane": [(91, 203.8, 210.8, 3.368, 8.828), (179, 31.97, 87.12, 8.491, 32.03)],
    "water": [(273.2, 1789, 555.7, 8.947, 16.76), (278, 1526, 567.4, 9.086, 17.07),
              (298, 893.1, 606.2, 9.696, 18.42), (330, 489.1, 647.9, 10.75, 20.79),
              (373, 282, 677.2, 12.23, 24.56), (450, 153.2, 672.7, 14.88, 34.31),
              (550, 94.8, 585.2, 18.49, 59.57), (610, 71.65, 488.4, 22.15, 108.5)],
    "ljts": [(89, 266.3, 128.2, 6.984, 5.451)]}
# The liquid at 30 MPa.
COMPRESSED = [("argon", 105, 226.8, 127.1), ("nitrogen", 88, 168.1, 155.9),
              ("co2", 243, 214.6, 170.1), ("sf6", 255, 404.7, 85.22), ("xenon", 203, 373.9, 67.29),
              ("methane", 133, 105.8, 188.1), ("water", 453, 157.5, 692.5)]
WATER = """
[grid]
cells = 8
length = 400 nm
depth = 1 um
[fluid]
name = water
eos = peng-robinson
[initial]
temperature = 450
pressure = 5 MPa
phase = liquid
[time]
steps = 1
"""


def described(program, name, temperature, *options):
    eos = "pets" if name == "ljts" else "pc-saft"
    return json.loads(program("fluid", name, "--json", "--units=si", f"--fluid.eos={eos}",
                              f"--temperature={temperature}", *options).stdout)


@pytest.mark.parametrize("name, row",
                         [(name, row) for name in SATURATED for row in SATURATED[name]])
def test_the_models_saturated_phases_have_the_real_coefficients(program, name, row):
    fluid = described(program, name, row[0])
    # "fitted" is at the real fluid's densities. The vapour's λ has a part of the critical peak.
    peak = 0.12 if row[0] > 0.8 * fluid["measured"]["critical_temperature"] else 0.05
    for phases in (fluid["coexistence"], fluid["fitted"]):
        assert 1e6 * phases["liquid_shear_viscosity"] == pytest.approx(row[1], rel=0.03)
        assert 1e3 * phases["liquid_conductivity"] == pytest.approx(row[2], rel=0.03)
        assert 1e6 * phases["vapour_shear_viscosity"] == pytest.approx(row[3], rel=0.05)
        assert 1e3 * phases["vapour_conductivity"] == pytest.approx(row[4], rel=peak)
    isotherm = fluid["isotherm"]
    inside = np.array(isotherm["density"]) < 1.02 * fluid["coexistence"]["liquid_density"]
    for key in ("shear_viscosity", "conductivity"):
        assert np.diff(np.array(isotherm[key])[inside], prepend=0).min() > 0


@pytest.mark.parametrize("name, temperature, viscosity, conductivity", COMPRESSED)
def test_so_has_its_compressed_liquid(program, name, temperature, viscosity, conductivity):
    state = described(program, name, temperature, "--pressure=30MPa")["state"]
    assert 1e6 * state["shear_viscosity"] == pytest.approx(viscosity, rel=0.03)
    assert 1e3 * state["conductivity"] == pytest.approx(conductivity, rel=0.03)


def test_a_liquid_too_thin_for_its_viscosity_is_warned_of(program):
    case = program.case(WATER)
    assert "times the real one" in program("check", case).stderr
    for quiet in (["--fluid.eos=pc-saft"], ["--initial.pressure=1bar", "--initial.phase=vapour"],
                  ["--fluid.shear_viscosity=1.5e-3", "--fluid.bulk_viscosity=0",
                   "--fluid.conductivity=7e4"]):
        assert "times the real one" not in program("check", case, *quiet).stderr
