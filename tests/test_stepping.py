"""Rank counts, PETSc's schemes and options, and where a run and its noise stop."""

import numpy as np
import pytest

import binodal

CASE = """
[grid]
cells = 13 7
length = 6e-6 4e-6
depth = 1e-5
[initial]
shape = sphere
radius = 1.5e-6
temperature = 145.85
[time]
steps = 12
"""
CUBE = ("--grid.cells=9,7,5", "--grid.length=5e-6,4e-6,3e-6")
WALLS = ("--boundary.x=wall", "--boundary.y=wall", "--wall.x_low.temperature=150",
         "--wall.y_high.velocity=slip", "--wall.y_low.density=extrapolate",
         "--euler.interpolation=ppm", "--fluid.transport=proportional")
EVERYTHING = (*CUBE, *WALLS, "--boundary.z=wall", "--wall.z_low.contact_angle=60",
              "--wall.z_high.density=extrapolate", "--korteweg.energy=total",
              "--noise.filter_width=1e-6", "--gravity.acceleration=0,0,-1e12")
QUIET = ("--noise.amplitude=0", "--time.dt=1e-12")


def last_fields(program, *options, **keywords):
    output = f"out-{len(list(program.directory.iterdir()))}"
    run = binodal.open(program.run(CASE, *options, output=output, **keywords))
    last = run.snapshots[-1]
    return np.array([last[name] for name in ("density", "temperature", "velocity_x")])


def difference(a, b):
    return max(abs(x - y).max() / abs(x).max() for x, y in zip(a, b))


@pytest.mark.parametrize("options, layouts", [
    (("--grid.cells=3", "--grid.length=2e-6", "--initial.radius=5e-7"), ["2", "3"]),
    ((), ["2 1", "1 3"]),
    (WALLS, ["3 1", "1 2"]),
    (CUBE, ["3 1 1", "1 2 1", "1 1 3", "2 2 2"]),
    (EVERYTHING, ["1 1 5", "3 3 3"]),
], ids=["1d", "2d", "2d-walls", "3d", "3d-everything"])
def test_one_seed_gives_the_same_bits_however_the_grid_is_cut(program, options, layouts):
    expected = last_fields(program, *options)
    for layout in layouts:
        counts = layout.split()
        cuts = [word for axis, n in zip("xyz", counts) for word in (f"-da_processors_{axis}", n)]
        ranks = int(np.prod([int(n) for n in counts]))
        assert np.array_equal(last_fields(program, *options, *cuts, ranks=ranks), expected), layout


def test_the_stock_scheme_agrees_with_the_fused_one_to_round_off(program):
    fused = last_fields(program, *WALLS)
    assert 0 < difference(last_fields(program, *WALLS, "-ts_type", "rk"), fused) < 1e-11


def test_other_explicit_schemes_work_without_noise(program):
    default = last_fields(program, *QUIET)
    for scheme, most in [("-ts_rk_type 4", 1e-4), ("-ts_type rk -ts_rk_type 3bs", 1e-4),
                         ("-ts_type ssp", 1e-3), ("-ts_type euler", 0.1)]:
        assert 1e-13 < difference(last_fields(program, *QUIET, *scheme.split()), default) < most


@pytest.mark.parametrize("options, ranks, words", [
    ("-ts_type rk -ts_rk_type 3bs", 1, "wrong variance"),
    ("-ts_type euler", 1, "wrong variance"),
    ("-ts_type beuler --noise.amplitude=0", 1, "beuler"),
    ("-ts_rk_type 7x --noise.amplitude=0", 1, "time.tableau"),
    ("-ts_type ssp -ts_ssp_type rks3 -ts_ssp_nstages 5 --noise.amplitude=0", 1, "stages"),
    ("-ts_type nonsense", 1, "nonsense"),
    ("-ts_type rk -ts_adapt_type basic", 1, "-ts_adapt_type"),
    ("--grid.depth=default", 1, "grid.depth"),
    ("--grid.length=1e-5", 1, "grid.length"),
    ("--grid.cells=1e5,1e5", 1, "index range"),
    ("--grid.cells=2,2", 3, "3 ranks"),
    ("-da_processors_x 2", 1, "-da_processors_x"),
    ("--boundary.z=wall", 1, "boundary.z"),
    ("--wall.x_low.temperature=150", 1, "boundary.x = wall"),
    ("--boundary.x=wall --wall.sliding=1,0", 1, "normal"),
    ("--boundary.x=wall --wall.density=extrapolat", 1, "extrapolate"),
    ("--physics.terms=euler,viscus", 1, "viscous"),
])
def test_what_cannot_work_is_refused_by_name(program, options, ranks, words):
    result = program("run", program.case(CASE), *options.split(), ranks=ranks, status=2)
    assert words in result.stderr


def test_petsc_options_do_what_a_petsc_user_expects(program):
    result = program("run", program.case(CASE), "--output.directory=out", "-ts_dt", "1e-12",
                     "-ts_max_steps", "3", "-da_grid_x", "10", "-ts_monitor", "-ts_view",
                     "-log_view", ranks=2)
    assert "3 TS dt 1e-12 time 3e-12" in result.stdout
    assert "type: binodal" in result.stdout
    for event in ("Primitives", "Noise", "Fluxes", "Halo", "Output"):
        assert f"\n{event} " in result.stdout
    run = binodal.open(program.directory / "out")
    assert run.snapshots[-1]["density"].shape == (7, 10)
    assert run.settings["grid.cells"] == (10, 7)


def test_the_last_step_lands_on_the_end(program):
    run = binodal.open(program.run(CASE, "--time.dt=1e-12", "--time.end=2.5e-12",
                                   "--history.every=1"))
    assert run.history["time"] == pytest.approx([0, 1e-12, 2e-12, 2.5e-12], rel=1e-14, abs=0)


def test_noise_stops_at_a_step_or_at_a_time(program):
    by_step = last_fields(program, "--time.dt=1e-12", "--noise.stop_step=5")
    assert np.array_equal(by_step, last_fields(program, "--time.dt=1e-12", "--noise.stop_time=5ps"))

    noisy = program.run(CASE, "--time.dt=1e-12", "--time.steps=5", output="noisy")
    program("resume", noisy, "--time.steps=12", "--noise.amplitude=0")
    assert np.array_equal(binodal.open(noisy).snapshots[-1]["density"], by_step[0])


@pytest.mark.parametrize("options", [
    (*QUIET, "-ts_rk_type", "3bs"),
    EVERYTHING,
    ("--fluid.isothermal=true", "--fluid.eos=peng-robinson", "--boundary.y=wall"),
], ids=["scheme", "everything", "isothermal"])
def test_a_resumed_run_keeps_its_scheme_and_physics(program, options):
    part = program.run(CASE, *options, "--time.steps=5", output="part")
    program("resume", part, "--time.steps=12", ranks=2)
    whole = last_fields(program, *options)
    assert np.array_equal(binodal.open(part).snapshots[-1]["density"], whole[0])


def test_a_run_leaves_the_isothermal_mode_at_its_temperature(program):
    run = program.run(CASE, "--fluid.isothermal=true", "--time.steps=200")
    program("resume", run, "--fluid.isothermal=false", "--time.steps=201", "--time.dt=1e-18")
    assert binodal.open(run).snapshots[-1]["temperature"] == pytest.approx(145.85, abs=0.01)


def test_settings_that_nothing_reads_get_a_warning(program):
    result = program("check", program.case(CASE), "--wall.contact_angle=60",
                     "--physics.terms=euler", "--korteweg.energy=total")
    assert "wall.contact_angle has no effect" in result.stderr
    assert "korteweg.energy has no effect" in result.stderr


def test_bench_reports_a_cost(program):
    words = program("bench", "--grid.cells=16,8", "--seconds=0.01").stdout.split()
    assert words[0] == "16x8" and float(words[1]) > 0
