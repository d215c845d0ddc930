"""solver.lag: the step is that of the waves, steady flows are exact, and it says what it alters."""

import re

import numpy as np
import pytest
from conftest import ROOT
from runs import assert_same, assert_same_on_any_ranks_and_across_a_resume, column

import binodal

# A thin gas, in which diffusion is some 300 times as fast as sound on the scale of a cell.
GAS = """
[grid]
cells = 12 10
length = 24 nm, 15 nm
depth = 100 um
[solver]
lag = true
[initial]
density = 0.001
temperature = 170
[time]
steps = 40
[output]
every = 20
"""
ETA = 5.347e-4  # of the paper's argon
QUIET = ("--noise.amplitude=0", "--output.every=0", "--output.precision=float64")
BOUNDED = ("--boundary.x_low=wall", "--boundary.x_high=open", "--boundary.y=wall",
           "--wall.temperature=171", "--solid.formula=sqrt((x - Lx/2)^2 + (y - Ly/2)^2) - 4*nm")


def step_limit(report):
    return float(re.search(r"Step limit +(\S+) s", report)[1])


@pytest.mark.parametrize("options", [
    (), BOUNDED, (*BOUNDED, "--solver.precision=mixed", "--noise.filter_width=4nm"),
    ("--grid.cells=6,5,7", "--grid.length=3um,2um,4um", "--grid.depth=default", "--boundary.z=wall",
     "--boundary.x=wall", "--wall.temperature=171")], ids=["periodic", "bounded", "mixed", "3d"])
def test_the_bits_depend_neither_on_the_ranks_nor_on_a_resume(program, options):
    assert_same_on_any_ranks_and_across_a_resume(program, GAS, *options)


@pytest.mark.parametrize("across", "xy")
def test_poiseuille_flow_and_conduction_are_those_without_lag(program, across):
    along, axis = ("y", 1) if across == "x" else ("x", 0)
    cells, width = 8, 2e-6
    box = (*QUIET, f"--boundary.{across}=wall", "--grid.length=20nm,20nm", "--time.safety=0.9",
           f"--grid.cells={'8,1' if across == 'x' else '1,8'}", "--fluid.eos=ideal-gas",
           "--initial.density=0.1", "--time.steps=10000", "--history.every=0")
    position = (np.arange(cells) + 0.5) * width / cells
    driven = binodal.open(program.run(
        GAS, *box, "--fluid.isothermal=true",
        f"--gravity.acceleration={'0,1e11' if across == 'x' else '1e11,0'}")).snapshots[-1]
    # The discrete parabola lies Δx²/4 above the continuous one.
    parabola = position * (width - position) + (width / cells)**2 / 4
    assert driven[f"velocity_{along}"].mean(1 - axis) == pytest.approx(
        0.1 * 1e11 / (2 * ETA) * parabola, rel=1e-9)

    heated = binodal.open(program.run(GAS, *box, f"--wall.{across}_low.temperature=160",
                                      f"--wall.{across}_high.temperature=180", output="heated"))
    assert heated.snapshots[-1]["temperature"].mean(1 - axis) == pytest.approx(
        160 + 20 * position / width, rel=1e-10)


def test_the_budgets_close_and_the_entropy_counts_the_lag(program):
    run = binodal.open(program.run(GAS, *BOUNDED, "--history.every=10"))
    flows = run.table("flows")
    came_in = sum(flows[name] for name in flows if name.endswith(("_heat", "_work", "_energy")))
    energy = run.history["energy"]
    assert energy - energy[0] == pytest.approx(came_in, abs=1e-13 * abs(energy[0]))
    closed = program.run(GAS, *QUIET, "--initial.temperature_formula=170+20*sin(2*pi*x/Lx)",
                         "--history.every=1", "--time.steps=200", output="closed")
    # Heat now moves as a wave, and the fluid's own entropy goes up and down with it.
    assert np.ptp(column(closed / "history.csv", "temperature_max")[100:]) > 5
    assert np.diff(column(closed / "history.csv", "entropy")).min() > 0


def test_check_says_what_it_would_gain_and_it_does(program):
    case = program.case(f"{GAS}[noise]\namplitude = 0\n")
    plain = program("check", case, "--solver.lag=false", "--grid.layout=staggered").stdout
    promised = float(re.search(r"lag = true would make the step about (\S+) times", plain)[1])
    lagged = program("check", case).stdout
    assert promised > 100
    assert step_limit(lagged) / step_limit(plain) == pytest.approx(promised, rel=0.1)
    assert re.search(r"Lag +\S+ s, so that", lagged)
    coarse = program("check", case, "--solver.lag=false", "--grid.length=24um,15um").stdout
    assert not re.search("^Lag", coarse, re.MULTILINE)


def test_the_whole_step_limit_is_stable(program):
    for density in (0.001, 0.9):
        history = program.run(GAS, *BOUNDED[:3], "--time.safety=1", "--time.steps=3000",
                              f"--initial.density={density}", output=f"{density}") / "history.csv"
        assert np.ptp(column(history, "temperature_max")) < 5


def test_it_warns_of_fast_flow_and_of_a_long_lag(program):
    case = program.case(GAS)
    assert "not short beside the run's" in program("check", case).stderr
    long = ("check", case, "--time.steps=100000000")
    assert "solver.lag" not in program(*long, "--output.every=0").stderr
    assert "between snapshots" in program(*long).stderr
    assert "between snapshots" in program(*long, "--output.every=0", "--output.interval=1ps").stderr
    # Stretched water has a short lag, but the bubble that it waits for will have a long one.
    assert "at 2.3" in program(
        "check", case, "--fluid.name=water", "--fluid.eos=pc-saft", "--initial.density=1",
        "--initial.temperature=298", "--grid.length=1nm,1nm", "--time.steps=3000",
        "--output.every=0", "--census.every=100", "--census.stop_bubble_radius=0.3nm").stderr
    assert "lag_speed" not in binodal.open(program.run(GAS, "--grid.depth=10um")).warnings
    fast = (*QUIET, "--initial.velocity=5000,0")
    assert "lag_speed" in binodal.open(program.run(GAS, *fast, output="fast")).warnings
    assert not binodal.open(program.run(GAS, *fast, "--solver.lag_speed=1e5", output="ok")).warnings


def test_what_it_cannot_do_is_refused_by_name(program):
    case = program.case(GAS)
    assert "solver.lag" in program("check", case, "--grid.layout=collocated", status=2).stderr
    assert "solver.lag has no effect" in program("check", case, "--physics.terms=euler").stderr
    directory = program.run(GAS, "--boundary.x=wall")
    assert re.search("solver.lag.*cannot change on resume",
                     program("resume", directory, "--solver.lag=false", status=2).stderr)
    assert "heat flux jump" in program("resume", directory, "--solver.lag_speed=1e5").stderr


def test_initial_fluctuations_include_the_lag_s_own(program):
    options = ("--initial.fluctuations=true", "--grid.cells=32,32", "--grid.length=64nm,64nm",
               "--boundary.y=wall", "--history.every=50", "--time.steps=500")
    one = program.run(GAS, *options)
    kinetic = column(one / "history.csv", "kinetic_energy")
    velocities = 32 * 32 + 32 * 31
    assert kinetic / (velocities * 1.380649e-16 * 170 / 2) == pytest.approx(
        1, abs=4 * np.sqrt(2 / velocities))
    assert_same(*(program.run(GAS, *options[:-1], ranks=n, output=f"on {n}") for n in (1, 4)))


COLD_VAPOUR = ("--fluid.name=water", "--fluid.eos=pc-saft", "--initial.temperature=298",
               "--initial.density=2.3e-5", "--grid.cells=64", "--grid.length=4.8nm",
               "--output.every=0")


@pytest.mark.slow
def test_with_noise_the_step_keeps_the_energy_of_the_shortest_waves(program):
    history = binodal.open(program.run(
        GAS, *COLD_VAPOUR, "--initial.fluctuations=true", "--time.steps=300000",
        "--history.every=100")).history
    # The run lasts more than a τ, and each of the 63 modes has at least two independent energies.
    late = history["kinetic_energy"][len(history["step"]) // 4:]
    assert late.mean() / (63 * 1.380649e-16 * 298 / 2) == pytest.approx(1, abs=3 / np.sqrt(126))


def test_it_warns_of_a_heat_flux_that_it_cannot_carry(program):
    heated = (*COLD_VAPOUR, "--noise.amplitude=0", "--boundary.x=wall", "--time.steps=20000",
              "--wall.x_low.temperature=298", "--time.safety=0.9", "--history.every=0")
    strong = binodal.open(program.run(GAS, *heated, "--wall.x_high.temperature=305"))
    assert "too strong for solver.lag" in strong.warnings["lag_speed"]
    weak = binodal.open(program.run(GAS, *heated, "--wall.x_high.temperature=298.1", output="weak"))
    assert "lag_speed" not in weak.warnings
    assert 298 < weak.history["temperature_min"][-1] < weak.history["temperature_max"][-1] < 298.1


def test_a_cold_slab_moves_freely_with_the_automatic_knee(program):
    moving = ("--grid.cells=96", "--grid.length=7.2nm", "--boundary.x=periodic", "--time.end=20ps",
              "--boundary.y=periodic", "--initial.shape=slab", "--initial.thickness=2.4nm",
              "--initial.semi_axes=default", "--initial.centre=default", "--initial.velocity=20m/s")
    run = binodal.open(program.run(ROOT / "cases/cold-water.ini", *moving))
    assert run.history["momentum_x"][-1] > 0.97 * run.history["momentum_x"][0]  # after five cells
    assert "kappa_knee" in program("check", ROOT / "cases/cold-water.ini", *moving,
                                   "--fluid.kappa_knee=0.1").stderr


def test_a_cold_drop_stays_calm_at_the_whole_step_limit_and_its_entropy_rises(program):
    run = binodal.open(program.run(ROOT / "cases/cold-water.ini", "--time.safety=1",
                                   "--time.steps=1000", "--history.every=20",
                                   "--initial.semi_axes=1.35nm,1.3nm"))
    history = run.history
    assert history["density_max"][-1] > 3e4 * history["density_min"][-1]
    assert history["dt"][1:].min() > 4e-15
    assert 297 < history["temperature_min"].min() and history["temperature_max"].max() < 299
    assert np.diff(history["entropy"]).min() > 0


def test_check_of_a_huge_grid_has_the_step_of_a_small_one(program):
    case = ROOT / "cases/cold-water.ini"
    huge = program("check", case, "--grid.cells=32000,32000", "--grid.length=2.4um,2.4um",
                   "--initial.semi_axes=1.6um,1.1um").stdout
    assert "Scaled from" in huge
    assert step_limit(huge) == pytest.approx(step_limit(program("check", case).stdout), rel=0.1,
                                             abs=0)


def test_its_fields_are_in_snapshots_on_request(program):
    assert not [name for name in binodal.open(program.run(GAS)).snapshots[-1] if "lag" in name]
    fields = binodal.open(program.run(GAS, "--output.fields=lagged_heat,lagged_shear,lagged_stress",
                                      output="asked")).snapshots.to_xarray()
    assert fields["edge_lagged_shear_xy"].dims == ("time", "y_face", "x_face")
    assert fields["face_lagged_heat_y"].dims == ("time", "y_face", "x")
    assert fields["lagged_stress_x"].dims == ("time", "y", "x")
