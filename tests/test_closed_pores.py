"""Closed pores in a solid are left out of a barrier's search, and change nothing else."""

import numpy as np
import pytest

import binodal

CASE = """
[grid]
cells = 32 56
length = 48 nm, 84 nm
depth = 5 nm
[boundary]
y = wall
[fluid]
isothermal = true
[wall]
contact_angle = 70
[initial]
temperature = 130
density = 0.66
"""
FLOOR = "y - 45*nm"
# Every other cell of the floor's lowest 26 rows is a pore of its own: 416 in all.
SPONGE = f"y < 39*nm ? sin(pi*x/(1.5*nm))*sin(pi*y/(1.5*nm))*nm : {FLOOR}"
OPEN = ("--boundary.y_high=open", "--initial.density=0.69")


def search(program, formula, *options, output="out", **how):
    said = program("barrier", program.case(CASE), f"--solid.formula={formula}", *options,
                   f"--output.directory={output}", **how).stderr
    return binodal.open(program.directory / output), said


def check(program, formula, *options, **how):
    return program("check", program.case(CASE), "--study.command=barrier",
                   f"--solid.formula={formula}", *options, **how).stderr


@pytest.mark.parametrize("box, ranks", [((), 1), (OPEN, 3)], ids=["closed", "open"])
def test_hundreds_of_pores_leave_the_barrier_as_it_is(program, box, ranks):
    options = (*box, "--barrier.site=solid", "--barrier.sites=1")
    plain, said = search(program, FLOOR, *options, output="plain")
    assert "pore" not in said
    porous, said = search(program, SPONGE, *options, ranks=ranks)
    assert "leaves out 416 closed pores, with 33.3% of the fluid's cells" in said
    assert plain.barrier_kT > 1
    assert porous.barrier_kT == pytest.approx(plain.barrier_kT, rel=1e-6)

    # The pores keep their initial density, so that a run can start from the saddle.
    in_floor = porous.saddle["density"][:26]
    assert set(in_floor[np.isfinite(in_floor)]) == {0.69 if box else 0.66}
    program.run(CASE, f"--solid.formula={SPONGE}", *box, "--initial.shape=file", "--time.steps=0",
                f"--initial.file={porous.saddle.path}", "--noise.amplitude=0", output="run")


@pytest.mark.parametrize("ranks", [1, 4])
def test_fluid_that_winds_across_ranks_and_periodic_edges_is_one_part(program, ranks):
    helix = "cos(2*pi*(x/Lx + 4*y/Ly))*nm"
    assert "pore" not in check(program, f"y < 6*nm || y > 78*nm ? nm : {helix}", ranks=ranks)


def test_parts_that_each_reach_an_opening_are_all_kept(program):
    assert "pore" not in check(program, "abs(y - Ly/2) - 3*nm", "--boundary.y=open")


def test_the_position_chooses_among_parts_of_like_size(program):
    halves = "abs(y - 45*nm) - 3*nm"
    assert "give barrier.position" in check(program, halves, status=2)
    said = check(program, halves, "--barrier.position=20nm,70nm", ranks=2)
    assert "1 closed pore, with 53.8%" in said and "around barrier.position" in said
    assert "in a closed pore" in check(program, halves, *OPEN, "--barrier.position=20nm,20nm",
                                       status=2, ranks=2)


def test_a_rate_takes_the_pores_with_the_rest_of_the_fluid(program):
    program("rate", program.case("""
        [grid]
        cells = 12 16
        length = 108 nm, 144 nm
        depth = 14 nm
        [solid]
        formula = max(y - 36*nm, 9*nm - max(abs(x - Lx/2), abs(y - 18*nm)))
        [fluid]
        isothermal = true
        [initial]
        density = 0.524
        temperature = 145.85
        [census]
        every = 10
        stop_bubble_radius = 12 nm
        [rate]
        paths = 12
        """), "--output.directory=out")
    study = binodal.open(program.directory / "out")
    assert study.rate > 0
    assert study.table("rate")["volume"][0] / (9e-7**2 * 14e-7) == pytest.approx(12 * 12 + 4)
