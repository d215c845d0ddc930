"""What users stored and wrote with release 0.2.0 still works. Never edit fixtures/release_0.2.

Its runs/ are staggered runs that stopped at step 20, and continued/ has what that release got on
going on to step 60. plugin/ has its examples, and copies of three of its terms under other names.
"""

import shutil

import h5py
import numpy as np
import pytest
import test_rate
from conftest import ROOT, build_against
from runs import QUENCH, column, rows, snapshots

import binodal

RELEASE = ROOT / "tests" / "fixtures" / "release_0.2"
# Of a quantity's largest value. The noise is single precision, and other processors round it
# differently.
TOLERANCE = 1e-5


def stored(program, name):
    return shutil.copytree(RELEASE / "runs" / name, program.directory / name)


def assert_close(ours, released, name):
    np.testing.assert_allclose(ours, released, rtol=0, err_msg=name,
                               atol=TOLERANCE * np.nanmax(abs(released)))


def assert_as_released(directory, name):
    continued = RELEASE / "continued" / name
    for table in continued.glob("*.csv"):
        for quantity in rows(table)[0]:
            # A periodic box's total momentum is nearly zero, so its rounding has no scale here.
            if not quantity.startswith("momentum"):
                assert_close(column(directory / table.name, quantity), column(table, quantity),
                             quantity)
    with h5py.File(snapshots(directory)[60]) as ours, h5py.File(continued / "last.h5") as released:
        for field in ("density", "temperature", "velocity"):
            assert_close(ours[field][()], released[field][()], field)


@pytest.mark.parametrize("name", ["periodic", "walls", "opening"])
def test_a_run_opens(name):
    run = binodal.open(RELEASE / "runs" / name)
    assert run.finished and list(run.history["step"]) == [0, 10, 20]
    density = run.snapshots[-1]["density"][~run.solid]
    assert density.max() == pytest.approx(run.history["density_max"][-1], rel=1e-6)


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("name", ["periodic", "walls"])
def test_a_run_resumes_to_the_results_of_the_release(program, name, ranks):
    directory = stored(program, name)
    program("resume", directory, "--time.steps=60", ranks=ranks)
    assert_as_released(directory, name)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_run_with_an_opening_resumes_and_its_mass_adds_up(program, ranks):
    directory = stored(program, "opening")
    program("resume", directory, "--time.steps=60", ranks=ranks)
    run = binodal.open(directory)
    assert run.finished and list(run.history["step"]) == list(range(0, 61, 10))
    mass = run.history["mass"]
    assert mass == pytest.approx(mass[0] + run.table("flows")["y_low_mass"], rel=1e-13, abs=0)


@pytest.fixture(scope="module")
def plugins(prefix):
    return build_against(prefix, RELEASE / "plugin", optimised=False)


def test_copies_of_the_terms_give_the_results_of_the_release(installed, plugins):
    directory = installed.run(
        RELEASE / "cases" / "periodic.ini", f"--plugin={plugins / 'my_viscous.so'}",
        f"--plugin={plugins / 'my_heat.so'}", "--physics.terms=euler my_viscous my_heat korteweg",
        "--time.steps=60", ranks=2)
    assert_as_released(directory, "copied_terms")  # a term's name decides its random numbers


def test_a_copy_of_the_gradient_energy_doubles_kappa(installed, plugins):
    """Beside the original, since that release gave the fluid no κ without a term of that name."""
    def density(output, *options):
        directory = installed.run(QUENCH, "--grid.layout=staggered", "--time.dt=1 ps", *options,
                                  output=output)
        return binodal.open(directory).snapshots[-1]["density"] - 0.416

    both = density("both", f"--plugin={plugins / 'my_korteweg.so'}", "--fluid.kappa=1e-5",
                   "--physics.terms=euler viscous heat korteweg my_korteweg")
    assert_close(both, density("doubled", "--fluid.kappa=2e-5"), "density")


def test_friction_slows_a_uniform_flow_exponentially(installed, plugins):
    case = ("[grid]\ncells = 8\nlength = 40 nm\nlayout = staggered\n[noise]\namplitude = 0\n"
            "[initial]\ndensity = 0.7\ntemperature = 143\nvelocity = 100\n"
            "[time]\ndt = 1 ps\nsteps = 20\n")
    directory = installed.run(case, f"--plugin={plugins / 'darcy.so'}", "--darcy.rate=1e10")
    momentum = column(directory / "history.csv", "momentum_x")
    assert momentum[-1] / momentum[0] == pytest.approx(np.exp(-0.2), rel=1e-7)


def test_a_progress_coordinate_guides_a_rate(installed, plugins):
    study = test_rate.rate(installed, f"--plugin={plugins / 'deepest_cell.so'}",
                           "--rate.coordinate=deepest-cell")
    path = study.paths[0]
    assert study.finished
    assert path.table("progress")["progress"][-1] == pytest.approx(
        0.524 - path.snapshots[-1]["density"].min())
