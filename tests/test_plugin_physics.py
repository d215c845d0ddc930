"""A plug-in's field joins the state, and its energy and coefficients reach barriers and theory."""

import shutil

import numpy as np
import pytest
import test_barrier
from conftest import ROOT, build_against
from runs import assert_same, assert_same_on_any_ranks_and_across_a_resume, column, snapshots

import binodal

BOLTZMANN, ARGON = 1.380649e-16, 39.948 / 6.02214076e23
GAS = """
[grid]
cells = 16 12
length = 160 nm, 96 nm
depth = 100 nm
[initial]
density = 0.1
temperature = 170
[time]
steps = 40
[output]
every = 20
"""
BOUNDED = ("--boundary.x=open", "--boundary.y=wall", "--initial.velocity=2000,0",
           "--solid.formula=sqrt((x - Lx/2)^2 + (y - Ly/2)^2) - 25*nm")


@pytest.fixture(scope="module")
def tracer(example_plugins):
    return f"--plugin={example_plugins / 'tracer.so'}", "--tracer.diffusivity=5e-3"


@pytest.fixture(scope="module")
def energies(prefix, tmp_path_factory):
    source = shutil.copytree(ROOT / "tests" / "plugins", tmp_path_factory.mktemp("plugins") / "own")
    shutil.copy(ROOT / "examples" / "plugin" / "CMakeLists.txt", source)
    return f"--plugin={build_against(prefix, source) / 'extra_energy.so'}"


@pytest.mark.parametrize("options", [(), (*BOUNDED, "--solver.precision=mixed")],
                         ids=["periodic", "bounded"])
def test_a_tracer_has_the_same_bits_on_any_ranks_and_across_a_resume(installed, tracer, options):
    assert_same_on_any_ranks_and_across_a_resume(installed, GAS, *tracer, *options,
                                                 "--tracer.fraction=0.2+0.6*x/Lx")
    run = binodal.open(installed.directory / "out")
    first, last = run.snapshots[0]["tracer"], run.snapshots[-1]["tracer"]
    assert np.array_equal(np.isnan(last), run.solid) and np.nanmax(abs(last - first)) > 1e-4
    assert run.snapshots.to_xarray()["tracer"].attrs["units"] == "g/cm^3"
    assert run.history["tracer"][-1] == pytest.approx(np.nansum(last) * 8e-18, rel=1e-6, abs=0)


def test_a_tracer_is_conserved_and_leaves_the_flow_its_bits(installed, tracer):
    options = ("--grid.layout=staggered", "--boundary.y=wall", BOUNDED[-1], "--history.every=5")
    dyed = installed.run(GAS, *options, *tracer, "--tracer.fraction=y/Ly", ranks=2)
    plain = installed.run(GAS, *options, output="plain")
    total = column(dyed / "history.csv", "tracer")
    assert np.ptp(total) < 1e-14 * total[0]
    for name in ("energy", "density_max", "speed_max"):
        assert np.array_equal(*(column(run / "history.csv", name) for run in (dyed, plain)))
    installed("plot", dyed, "--figures", "tracer")
    assert (dyed / "plots" / "tracer.png").exists()


def test_a_tracer_moves_and_diffuses_as_the_scheme_says(installed, tracer):
    run = binodal.open(installed.run(
        GAS, *tracer, "--noise.amplitude=0", "--initial.velocity=3000,0", "--time.steps=100",
        "--tracer.fraction=0.5+0.1*cos(2*pi*x/Lx)", "--output.precision=float64"))
    first, last = (np.fft.fft(run.snapshots[n]["tracer"][0])[1] for n in (0, -1))
    spacing, phase = 1e-6, 2 * np.pi / 16
    rate = -5e-3 * (2 * np.sin(phase / 2) / spacing)**2 - 3000j * np.sin(phase) / spacing
    assert abs(last / first) < 0.9
    assert last / first == pytest.approx(np.exp(rate * run.snapshots[-1].time), rel=1e-6)


def test_a_tracer_has_the_binomial_variance(installed, tracer):
    run = binodal.open(installed.run(
        GAS, tracer[0], "--tracer.diffusivity=0.1", "--tracer.fraction=0.3", "--time.steps=4400",
        "--output.every=100", "--time.safety=0.125", "--noise.seed=1"))
    variances = [np.var(one["tracer"] / one["density"], ddof=1) for one in run.snapshots[5:]]
    # The slowest mode decays in 70 steps, so the samples are as good as independent.
    error = np.sqrt(2 / (191 * len(variances)))
    binomial = 0.3 * 0.7 * ARGON / (0.1 * 8e-18)
    assert np.mean(variances) / binomial == pytest.approx(1, abs=4 * error)


def test_a_reservoir_supplies_its_tracer(installed, tracer):
    run = binodal.open(installed.run(
        GAS, tracer[0], "--grid.cells=16", "--grid.length=160nm", "--boundary.x=open",
        "--tracer.diffusivity=0.1", "--tracer.fraction=x<1*nm?1:0", "--noise.amplitude=0",
        "--time.steps=4000", "--output.every=0"))
    assert not run.snapshots[0]["tracer"].any()
    # The reservoirs' cells lie one beyond the first and the last.
    assert run.snapshots[-1]["tracer"] / 0.1 == pytest.approx(np.arange(16, 0, -1) / 17, abs=1e-5)


def test_a_tracer_leaves_an_outlet_smoothly_and_follows_initial_fluctuations(installed, tracer):
    run = binodal.open(installed.run(
        GAS, tracer[0], "--tracer.diffusivity=1e-4", "--tracer.fraction=x/Lx", "--boundary.x=open",
        "--reservoir.x_low.velocity=2000", "--reservoir.x_high.impedance=0", "--output.every=0",
        "--initial.velocity=2000,0", "--noise.amplitude=0", "--time.steps=30000",
        "--grid.cells=16,1", "--time.end=40ns", "--time.safety=0.9"))
    assert abs(run.snapshots[-1]["tracer"] / 0.1).max() < 0.01  # five crossings wash it out
    start = binodal.open(installed.run(GAS, *tracer, "--initial.fluctuations=true",
                                       "--time.steps=0", output="start")).snapshots[0]
    assert start["density"].std() > 1e-4
    assert start["tracer"] == pytest.approx(start["density"] / 2, rel=1e-6)


def test_a_snapshot_starts_a_tracer_and_a_resume_cannot_add_or_drop_one(installed, tracer):
    dyed = installed.run(GAS, *tracer, "--tracer.fraction=x/Lx")
    again = installed.run(GAS, *tracer, "--initial.shape=file", "--time.steps=0",
                          f"--initial.file={snapshots(dyed)[40]}", output="again")
    assert np.array_equal(binodal.open(again).snapshots[0]["tracer"],
                          binodal.open(dyed).snapshots[-1]["tracer"])
    kept = shutil.copytree(dyed, installed.directory / "kept")
    assert "would drop tracer" in installed(
        "resume", dyed, "--physics.terms=euler viscous heat korteweg", "--time.steps=50",
        status=2).stderr
    assert_same(dyed, kept)
    plain = installed.run(GAS, "--grid.layout=staggered", output="plain")
    assert "would add tracer" in installed("resume", plain, *tracer, status=2).stderr
    assert "no mass fraction" in installed("check", installed.case(GAS), *tracer,
                                           "--tracer.fraction=x>Lx/2?2:0", ranks=2, status=2).stderr


def test_the_theory_of_spectra_has_a_plugin_s_conductivity(installed, example_plugins):
    case = (f"{GAS}[noise]\namplitude = 0\n"
            "[dynamic_structure_factor]\nevery = 1\nwindow = 16\nmodes = 2 1\n")
    conductivity = 75 / 64 * BOLTZMANN / 3.66e-8**2 * np.sqrt(BOLTZMANN * 170 / (np.pi * ARGON))

    def theory(name, *options):
        run = binodal.open(installed.run(case, "--time.dt=2ps", *options, output=name))
        return run.data("dynamic_structure_factor")["density_theory"]

    ours = theory("plugin", f"--plugin={example_plugins / 'kinetic_heat.so'}",
                  "--physics.terms=euler viscous kinetic_heat korteweg")
    assert ours == pytest.approx(theory("same", f"--fluid.conductivity={conductivity}"), rel=1e-3,
                                 abs=0)
    result = installed("check", installed.case(case), "--darcy.rate=1e8", "--time.dt=2ps",
                       f"--plugin={example_plugins / 'darcy.so'}")
    assert "leaves out darcy" in result.stderr


def test_a_plugin_s_gradient_energy_gives_the_same_barrier_and_fluctuations(installed, energies):
    found = test_barrier.search(installed)
    kappa = found.settings["fluid.kappa"]
    start = ("--grid.layout=staggered", "--initial.fluctuations=true", "--time.steps=0",
             "--grid.depth=500nm", "--initial.density=0.75", "--output.precision=float64")
    sample = binodal.open(installed.run(test_barrier.BOX, *start, output="start")).snapshots[0]
    for name, options in {"replaced": ["--physics.terms=euler viscous own_capillarity"],
                          "added": [f"--fluid.kappa={kappa / 4}",
                                    f"--extra_energy.kappa={3 * kappa / 4}"]}.items():
        ours = test_barrier.search(installed, energies, *options, output=name)
        assert ours.barrier == pytest.approx(found.barrier, rel=1e-7, abs=0)
        assert ours.warnings.keys() == found.warnings.keys()
        run = installed.run(test_barrier.BOX, energies, *options, *start, output=f"{name} start")
        density = binodal.open(run).snapshots[0]["density"]
        assert density == pytest.approx(sample["density"], abs=1e-8)


def test_a_saddle_of_any_stored_energy_is_at_rest_in_the_dynamics(installed, energies):
    options = (*test_barrier.ROUGH, energies, "--extra_energy.root_kappa=2e-6",
               "--extra_energy.well=3e5")
    found = test_barrier.search(installed, *options, "--barrier.tolerance=1e-10")
    assert found.results["unstable_directions"] == 1
    assert "is part of this free energy" in found.warnings["other_term"]
    high, low = (test_barrier.run_from(installed, getattr(found, name), name, *options).history
                 for name in ("saddle", "metastable"))
    assert high["speed_max"].max() < 1e-4  # cm/s
    rise = high["energy"][0] - low["energy"][0] - 130 * (high["entropy"][0] - low["entropy"][0])
    assert found.barrier == pytest.approx(rise, rel=1e-8, abs=0)
    without = test_barrier.run_from(installed, found.saddle, "without", *test_barrier.ROUGH)
    assert without.history["speed_max"].max() > 1
