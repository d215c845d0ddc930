"""A user's own fluid: its heat capacity, and its PC-SAFT record from feos or Clapeyron.jl."""

import json

import numpy as np
import pytest

import binodal

CASE = """
[grid]
cells = 24
length = 240 nm
depth = 100 nm
[initial]
temperature = 300
pressure = 20 MPa
[time]
steps = 12
[fluid]
kappa = 0
shear_viscosity = 1e-3
bulk_viscosity = 0
conductivity = 1e4
"""
CUBIC = "molar_mass = 44.1\ncritical_temperature = 369.9\ncritical_pressure = 42.5 bar\n"
SPHERES = "molar_mass = 44.1\nsegment_diameter = 0.4 nm\nsegment_energy = 300\n"
# The substances of feos's own tests, which give T_c = 375.12441 K and a = −4.229878997.
PROPANE = {"m": 2.001829, "sigma": 3.618353, "epsilon_k": 208.1101}
WATER = {"m": 1.065587, "sigma": 3.000683, "epsilon_k": 366.5121}
BOND = {"kappa_ab": 0.034867983, "epsilon_k_ab": 2500.6706}
LIKE = """Clapeyron Database File,,,,,,,,
PCSAFT Like Parameters [csvtype = like],,,,,,,,
species,Mw,segment,sigma,epsilon,dipole,n_H,n_e,source
"propane~|~1,1-dihydro propane",44.0962,2.001829,3.618353,208.1101,0,0,0,a test
water,18.0152,1.065587,3.000683,366.5121,0,2,1,
polar,58,2.7,3.3,233,2.88,0,1,
acceptor,58,2.7,3.3,233,,0,1,
acid,60,1.3,3.9,211,0,1,0,
unbonded,60,1.3,3.9,211,0,1,1,
"""
ASSOC = """Clapeyron Database File,,,,,,
PCSAFT Assoc Parameters,,,,,,
species1,site1,species2,site2,epsilon_assoc,bondvol,source
acceptor,e,water,H,2000,0.02,
water,H,water,e,2500.6706,0.034867983,
acid,H,acid,H,5000,0.01,
"""


def record(name, mass=44.0962, **keys):
    return {"identifier": {"name": name}, "molarweight": mass, **keys}


def feos(program, *records):
    return f"--fluid.parameter_file={program.case(json.dumps(records), 'records.json')}"


def clapeyron(program, like=LIKE, assoc=ASSOC):
    if assoc:
        program.case(assoc, "own_assoc.csv")
    return f"--fluid.parameter_file={program.case(like, 'own_like.csv')}"


def described(program, *arguments):
    return json.loads(program("fluid", "--json", *arguments).stdout)


@pytest.mark.parametrize("fluid, warns", [
    (CUBIC, True), (CUBIC + "eos = peng-robinson\nacentric_factor = 0.152", True),
    ("name = custom\nmolar_mass = 44.1\neos = ideal-gas", True), (SPHERES + "eos = pc-saft", True),
    ("molar_mass = 44.1\neos = ideal-gas", True), (SPHERES + "eos = pets", False),
    (CUBIC + "heat_capacity = 1.5", False), (CUBIC + "isothermal = true", False),
    ("name = xenon", False)])
def test_an_atoms_heat_capacity_is_not_taken_silently(program, fluid, warns):
    case = program.case(CASE + fluid)
    for command in ("check", "fluid"):
        assert ("that is an atom's" in program(command, case).stderr) == warns


def test_a_run_warns_of_it_too(program):
    assert "Give c_p/R - 1" in program("run", program.case(CASE + CUBIC)).stderr


def test_every_layout_gives_the_published_critical_point(program):
    def critical(*options):
        return described(program, *options)["critical"]["temperature"]

    published = pytest.approx(375.12441, rel=1e-8)
    new = record("propane", **PROPANE, mu=0, viscosity=[-0.8, -2, -0.3, -0.05])
    new["identifier"]["cas"] = "74-98-6"
    assert critical(feos(program, new)) == published
    both = feos(program, record("water", **WATER), new)
    assert critical(both, "--fluid.substance=74-98-6") == published
    assert critical(feos(program, record("propane", model_record=PROPANE))) == published
    assert critical(clapeyron(program), "--fluid.substance=1,1-Dihydropropane") == published
    spreadsheet = LIKE.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16")
    assert critical(clapeyron(program, spreadsheet), "--fluid.substance=propane") == published


def association_energy(program, *options):
    """A/(N k_B T) of the bonds, at 350 K and 1.23 molecules in 41.248 Å³."""
    state = ["--temperature=350", f"--density={1.23 / 41.248289328513216 * 18.0152 / 0.602214076}"]
    bonded, free = (described(program, *options, *state, *more)["state"] for more in (
        [], ["--fluid.association_volume=0", "--fluid.association_energy=0"]))
    return ((bonded["energy"] - free["energy"]) / 350 - bonded["entropy"] + free["entropy"]) / (
        8.31446261815324e7 / 18.0152)


def by_mass_action(sites_a, sites_b):
    packing = (np.pi / 6 * WATER["m"] * 1.23 / 41.248289328513216
               * (WATER["sigma"] * (1 - 0.12 * np.exp(-3 * WATER["epsilon_k"] / 350)))**3)
    strength = (1.23 / 41.248289328513216 * WATER["sigma"]**3 * BOND["kappa_ab"]
                * np.expm1(BOND["epsilon_k_ab"] / 350) * (1 - packing / 2) / (1 - packing)**3)
    a = b = 1
    for _ in range(2000):
        a = 1 / (1 + sites_b * strength * b)
        b = 1 / (1 + sites_a * strength * a)
    return sum(count * (np.log(x) - x / 2 + 0.5) for count, x in [(sites_a, a), (sites_b, b)])


@pytest.mark.parametrize("keys, sites", [
    ({"model_record": WATER | BOND}, (1, 1)),
    ({"model_record": WATER | BOND | {"na": 2, "nb": 2}}, (2, 2)),
    (WATER | {"association_sites": [BOND | {"na": 1, "nb": 3}]}, (1, 3)), (None, (2, 1))])
def test_each_scheme_of_sites_obeys_the_law_of_mass_action(program, keys, sites):
    assert by_mass_action(1, 1) == pytest.approx(-4.229878997054543, abs=1e-10)
    file = feos(program, record("water", 18.0152, **keys)) if keys else clapeyron(program)
    assert association_energy(program, "water", file) == pytest.approx(by_mass_action(*sites),
                                                                       abs=1e-9)


def test_sites_of_one_kind_do_not_bond_even_in_water(program):
    for options in (["water", feos(program, record("water", 18, **WATER,
                                                   association_sites=[{"nb": 2}]))],
                    [clapeyron(program), "--fluid.substance=acceptor"]):
        assert "association_volume" not in described(program, *options)["fluid"]


@pytest.mark.parametrize("keys, words", [
    ({"mu": 1.8}, "a dipole"), ({"q": 4.4}, "a quadrupole"), ({"lr": 12, "la": 6}, "Mie potential"),
    ({"shift": [1, 2]}, "unknown parameter ('shift"), ({"sigma": 3.6e-10}, "segment_diameter"),
    ({"m": "two"}, "not a number"), ({"m": None}, "has no m"),
    ({"segments": ["CH3", "CH3"]}, "group contributions"), ({"identifier": "CH3"}, "group"),
    ({"association_sites": [BOND | {"nc": 1}]}, "their own kind"),
    ({"association_sites": [BOND | {"na": 1}, BOND | {"nb": 1}]}, "several kinds"),
    ({"association_sites": [{"na": 1, "nb": 1}]}, "needs both kappa_ab"),
    (BOND | {"na": 2}, "both na and nb")])
def test_a_feos_record_is_refused_by_the_name_of_what_is_lacking(program, keys, words):
    file = feos(program, record("own", **PROPANE) | keys)
    assert words in program("fluid", file, status=2).stderr


@pytest.mark.parametrize("like, assoc, substance, words", [
    (LIKE, ASSOC, "polar", "a dipole"), (LIKE, ASSOC, "acid", "their own kind"),
    (LIKE, ASSOC, "unbonded", "no bond with itself"), (LIKE, "", "water", "fluid.association_file"),
    (LIKE, ASSOC, "propan", "Did you mean 'propane'"), (LIKE, ASSOC, "default", "6 substances"),
    (LIKE + "water,18,1,3,366,0,1,1\n", ASSOC, "water", "2 records"),
    (LIKE.replace("0,2,1,", ""), ASSOC, "water", "but no n_e"),
    (LIKE.replace("44.0962", "44,0962"), ASSOC, "propane", "more cells"),
    (LIKE.replace("PCSAFT", "ogSAFT"), ASSOC, "propane", "ogSAFT"),
    (LIKE.replace("PCSAFT", "homosegmented PCSAFT"), ASSOC, "propane", "group contributions"),
    (ASSOC, "", "water", "column 'species'"), ('[{"m": 1,', "", "water", "line 1 is not JSON")],
    ids=lambda value: value[-12:])
def test_so_is_one_of_clapeyron(program, like, assoc, substance, words):
    assert words in program("fluid", clapeyron(program, like, assoc),
                            f"--fluid.substance={substance}", status=2).stderr


@pytest.mark.parametrize("options, words", [
    (["co2"], "not of co2"), (["--fluid.eos=peng-robinson"], "are for pc-saft"),
    (["--fluid.association_file=none.csv"], "cannot read")])
def test_other_settings_must_agree_with_the_record(program, options, words):
    assert words in program("fluid", *options, clapeyron(program), "--fluid.substance=propane",
                            status=2).stderr


@pytest.mark.parametrize("fate", ["edited", "deleted"])
def test_a_resume_has_the_same_bits_whatever_became_of_the_file(program, fate):
    case = CASE + "heat_capacity = 7.9\nparameter_file = records.json\n"
    feos(program, record("propane", **PROPANE))
    whole = program.run(case)
    parts = program.run(case, "--time.steps=5", output="parts", ranks=2)
    feos(program, record("propane", **PROPANE | {"m": 2.1}))
    if fate == "deleted":
        (program.directory / "records.json").unlink()
    program("resume", parts, "--time.steps=12")
    for field in ("density", "temperature", "pressure"):
        assert (binodal.open(parts).snapshots[-1][field]
                == binodal.open(whole).snapshots[-1][field]).all()


def test_a_sweep_goes_through_substances(program):
    root = program.run(CASE + "heat_capacity = 4\n[sweep]\nfluid.substance = propane | water\n",
                       clapeyron(program))
    assert [binodal.open(point).settings["fluid.segments"]
            for point in sorted((root / "points").iterdir())] == [PROPANE["m"], WATER["m"]]
