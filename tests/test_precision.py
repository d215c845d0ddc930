"""solver.precision = mixed, and what the ranks' tiles and late checks must leave unchanged."""

import numpy as np
import pytest
from test_boundaries import assert_budgets_close

import binodal

CASE = """
[grid]
depth = 1 um
[initial]
density = 0.63
temperature = 145.85
[time]
dt = 0.1 ps
steps = 6
"""
MIXED = "--solver.precision=mixed"
STAGGERED = "--grid.layout=staggered"
FILTER = "--noise.filter_width=12nm"
WALLS = ("--boundary.x=wall", "--boundary.y=wall", "--wall.temperature=140")


def grid(*cells):
    """In cells of 5 nm."""
    return (f"--grid.cells={','.join(map(str, cells))}",
            f"--grid.length={','.join(f'{5 * n}nm' for n in cells)}")


def fields_of(directory):
    last = binodal.open(directory).snapshots[-1]
    return np.array([last[name] for name in ("density", "temperature", "velocity_x")])


def last_fields(program, *options, **keywords):
    output = f"out-{len(list(program.directory.iterdir()))}"
    return fields_of(program.run(CASE, *options, output=output, **keywords))


# Tall grids go round their ring, and large ones get a first tile that hides the halo's exchange.
@pytest.mark.parametrize("options, cuts", [
    ((*grid(2400), "--boundary.x=wall", "--fluid.eos=peng-robinson"), "3"),
    ((*grid(20, 700), *WALLS, "--gravity.acceleration=0,-1e12", "--fluid.transport=measured"),
     "1 2"),
    ((*grid(130, 90), FILTER, "--korteweg.energy=total", "--euler.interpolation=ppm"), "2 2"),
    ((*grid(20, 51, 9), *WALLS, FILTER, "--fluid.eos=ideal-gas"), "1 2 1"),
    (grid(32, 31, 70), "1 1 2"),
    ((*grid(24, 400), STAGGERED, "--boundary.x=wall", "--boundary.y=open",
      "--wall.contact_angle=60", "--solid.formula=sqrt((x-Lx/2)^2+(y-Ly/2)^2)-Lx/5"), "1 2"),
    ((*grid(18, 11), STAGGERED, "--fluid.eos=pc-saft", "--initial.density=1"), "2 1"),
    ((*grid(19, 23, 9), STAGGERED, "--boundary.y=wall", "--boundary.z=open", FILTER,
      "--wall.heat_flux=1e8"), "2 1 2"),
], ids=["1d", "2d-walls", "2d-wide-stencils", "3d-walls", "3d", "solids", "pc-saft", "3d-open"])
def test_mixed_follows_double_and_neither_depends_on_the_ranks(program, options, cuts):
    counts = cuts.split()
    layout = [word for axis, n in zip("xyz", counts) for word in (f"-da_processors_{axis}", n)]
    ranks = int(np.prod([int(n) for n in counts]))
    found = []
    for precision in ((), (MIXED,)):
        found.append(last_fields(program, *options, *precision))
        np.testing.assert_array_equal(
            last_fields(program, *options, *precision, *layout, ranks=ranks), found[-1])
    # The noise moves a cell by 1e-4 of its values or more, and rounding by a few times 1e-7.
    for double, mixed in zip(*found):
        assert 0 < np.nanmax(abs(mixed - double)) < 0.01 * np.nanstd(double)


@pytest.mark.parametrize("options", [grid(40, 30), (*grid(30, 30, 12), STAGGERED)])
def test_ranks_on_different_nodes_give_the_same_bits(program, options):
    assert np.array_equal(last_fields(program, *options, "-noshared", ranks=4),
                          last_fields(program, *options))


def test_noise_that_is_drawn_again_is_that_which_would_be_stored(program):
    options = (*grid(96, 96, 96), "--time.steps=1")  # too much to store, but not on two ranks
    assert np.array_equal(last_fields(program, *options), last_fields(program, *options, ranks=2))


@pytest.mark.parametrize("options", [
    (), (STAGGERED, "--boundary.y=open", "--time.dt=default"), ("--fluid.isothermal=true",)])
def test_a_mixed_run_resumes_to_the_same_bits(program, options):
    options = (*grid(14, 9), MIXED, *options)
    part = program.run(CASE, *options, "--time.steps=2", output="part")
    program("resume", part, "--time.steps=6", ranks=2)
    assert np.array_equal(fields_of(part), last_fields(program, *options))


def test_a_change_of_precision_is_announced(program):
    part = program.run(CASE, *grid(8, 8))
    assert "solver.precision changes from double to mixed" in program(
        "resume", part, "--time.steps=8", MIXED).stderr


def test_the_budgets_of_an_open_box_close_as_in_double(program):
    assert_budgets_close(program.run(CASE, *grid(12, 10), MIXED, "--boundary.y=open",
                                     "--boundary.x=wall", "--wall.temperature=150",
                                     "--time.steps=300"))


NEAR_CRITICAL = ("--initial.density=0.416", "--initial.temperature=151.5", "--grid.depth=100um")


@pytest.mark.parametrize("options, words", [
    ((*grid(8, 8), "--noise.amplitude=0"), "without noise, the rounding"),
    ((*grid(8, 8), "--noise.stop_step=3"), "once the noise has stopped, the rounding"),
    ((*grid(8, 8), "--noise.amplitude=1e-3"), "may add up to"),
    ((*grid(8, 8), "--grid.depth=1km"), "may outweigh"),
    ((*grid(8, 8), "--noise.amplitude=0.01"), None),
    # About the same noise as in the last, in larger cells of a softer fluid.
    (("--grid.cells=8,8", "--grid.length=800nm,800nm", *NEAR_CRITICAL), "may add up to"),
])
def test_mixed_warns_where_its_rounding_is_not_hidden_by_noise(program, options, words):
    assert "rounding" not in program("check", program.case(CASE), *options).stderr
    assert ("rounding" in program("check", "case.ini", *options, MIXED).stderr) == bool(words)
    kept = binodal.open(program.run(CASE, *options, MIXED)).warnings
    assert words in kept["rounding"] if words else "rounding" not in kept


@pytest.mark.parametrize("options", [
    ("--time.dt=1ps",), ("--time.dt=1ps", MIXED), ("--time.dt=1ps", STAGGERED),
    ("--time.dt=1ps", "-ts_monitor"), ("--time.dt=default",)])
def test_ranks_that_learn_of_a_fault_late_report_it_as_one_rank_does(program, options):
    reports = []
    for ranks in (1, 3):
        result = program("run", program.case(CASE), *grid(12, 12), "--noise.amplitude=150",
                         "--time.steps=5000", "--history.every=1000", *options,
                         f"--output.directory=on-{ranks}", ranks=ranks, status=3)
        status = (program.directory / f"on-{ranks}" / "status.ini").read_text()
        reports.append([line for line in (result.stdout + result.stderr + status).splitlines()
                        if "unphysical in step" in line or " TS dt " in line
                        or line.startswith(("step", "time"))])
    assert len(reports[0]) >= 3 and reports[0] == reports[1]
