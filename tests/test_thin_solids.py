"""A solid has its true area, and the program says what of it the cells do not resolve."""

import math

import h5py
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import binodal

CASE = """
[grid]
cells = 10 20
length = 50 nm, 100 nm
[initial]
density = 0.66
temperature = 143
[noise]
amplitude = 0
[time]
steps = 1
"""
NM = 1e-7
WALLS = "--boundary.y=wall"
POST = "min(y - 10*nm, max(y - 55*nm, abs(x - 25*nm) - 5*nm))"


def box(cells, length):
    return ("--grid.cells=" + ",".join(map(str, cells)),
            "--grid.length=" + ",".join(f"{size}nm" for size in length))


def area(program, *options, ranks=1):
    """In nm², or in 2D in nm, from the heat that a given flux brings."""
    run = binodal.open(program.run(CASE, "--wall.solid.heat_flux=1e8", "--output.overwrite=true",
                                   *options, ranks=ranks))
    heat, time = run.table("flows")["solid_heat"][-1], run.history["time"][-1]
    return heat / (1e8 * time) / NM ** (run.grid.dimension - 1)


def warnings(program, formula, *options, ranks=1):
    said = program("check", program.case(CASE), f"--solid.formula={formula}", *options,
                   ranks=ranks).stderr
    return [line for line in said.splitlines() if "solid.formula" in line]


@pytest.mark.parametrize("formula, options, exact", [
    (POST, (), 140),
    (POST, ("--grid.cells=10,60",), 140),
    (POST, ("--grid.cells=30,20",), 140),
    ("min(y - 9*nm, max(y - 56*nm, abs(x - 24*nm) - 5.5*nm))", (), 140),
    ("min(y - 10*nm, max(y - 55*nm, abs(x - 22.5*nm) - 2*nm))", (), 140),
    ("min(y - 10*nm, max(y - 15*nm, abs(x - 25*nm) - 10*nm))", (), 60),
    ("min(y - 10*nm, max(y - 20*nm, abs(x - 25*nm) - 5*nm))", (), 70),
    ("min(y - 10*nm, max(y - 40*nm, 10*nm - abs(x - 25*nm)))", (), 110),
    ("max(abs(x - 25*nm), abs(y - 50*nm)) - 5*nm", (), 40),
    (f"{POST} < 0 ? -1 : 1", (), 140),
    ("min(y - 10*nm, max(y - 30*nm, abs(x - 25*nm) - 10*nm, abs(z - 12*nm) - 6*nm))",
     box((10, 10, 8), (50, 50, 24)), 50 * 24 + 2 * (20 + 12) * 20),
    ("max(abs(x - 25*nm), abs(y - 25*nm), abs(z - 15*nm)) - 10*nm",
     box((10, 10, 6), (50, 50, 30)), 6 * 20**2),
], ids=["post", "flat cells", "tall cells", "off the faces", "one cell wide", "one cell high",
        "bump", "pit", "square", "two values", "3d post", "cube"])
def test_a_solid_along_the_grid_has_its_exact_area(program, formula, options, exact):
    found = area(program, WALLS, f"--solid.formula={formula}", *options)
    assert found == pytest.approx(exact, rel=1e-9)


def test_so_it_has_across_ranks_and_from_a_snapshot(program):
    snapshot = binodal.open(program.run(CASE, WALLS, f"--solid.formula={POST}",
                                        output="first")).snapshots[-1].path
    assert area(program, WALLS, f"--solid.file={snapshot}", ranks=4) == pytest.approx(140, rel=1e-9)


def test_wetting_has_the_same_area(program):
    def energy(formula, angle):
        directory = program.run(CASE, WALLS, f"--solid.formula={formula}", "--time.steps=0",
                                f"--wall.solid.contact_angle={angle}", "--output.overwrite=true")
        return binodal.open(directory).history["energy"][0]

    post, floor = (energy(solid, 60) - energy(solid, 90) for solid in (POST, "y - 10*nm"))
    assert post / floor == pytest.approx(140 / 50, rel=1e-6)


# The tolerances are a face or two of the staircase.
@pytest.mark.parametrize("formula, options, exact, tolerance", [
    ("y - 12*nm - 0.1*x", (*box((80, 20), (200, 50)), "--boundary.x=wall"),
     200 * math.hypot(1, 0.1), 0.005),
    ("sqrt((x - 51*nm)^2 + (y - 48*nm)^2) - 31*nm", box((40, 40), (100, 100)), 62 * math.pi, 0.015),
    ("max(sqrt((x - 41*nm)^2 + (z - 39*nm)^2) - 26*nm, y - 20*nm)", box((32, 12, 32), (80, 30, 80)),
     math.pi * 26 * (26 + 2 * 20), 0.015),
], ids=["slope", "cylinder", "round post"])
def test_slopes_and_curves_keep_their_true_area(program, formula, options, exact, tolerance):
    found = area(program, WALLS, f"--solid.formula={formula}", *options)
    assert found == pytest.approx(exact, rel=tolerance)


def test_the_back_of_a_slab_on_the_periodic_edge_is_flat(program):
    wavy = "--solid.formula=y - 30*nm - 8*nm*sin(2*pi*x/Lx)"
    assert area(program, wavy) - area(program, wavy, WALLS) == pytest.approx(50, rel=1e-9)


WIDE = box((40, 20), (200, 100))
DISC = "sqrt((x - 30*nm)^2 + (y - 50*nm)^2) - 15*nm"


@pytest.mark.parametrize("formula, options, words", [
    (f"min(abs(x - 100*nm) - 2*nm, {DISC})", WIDE,
     "a solid about 4e-07 cm across lies between the cells' centres, so it is lost and the fluid "
     "passes through it, beside 20 cells from x = 9.75e-06, y = 2.5e-07 cm"),
    (f"min(abs(x - 100.6*nm) - 0.1*nm, {DISC})", WIDE, "a solid about 2e-08 cm across"),
    ("abs(x - 0.6*y - 60*nm) - 1.5*nm", (*WIDE, WALLS), "passes through it"),
    ("abs(x - y - 52*nm) - 1*nm", (*WIDE, WALLS), "passes through it"),
    (f"abs(x - 100*nm) < 1*nm ? -1 : {DISC}", WIDE, "passes through it, beside 20 cells"),
    ("sqrt((x - 20*nm)^2 + (y - 20*nm)^2) - 2*nm", box((8, 8, 4), (40, 40, 20)),
     "passes through it, beside 4 cells"),
    ("max(abs(x - 100*nm) - 20*nm, 1*nm - abs(y - 50*nm))", WIDE, "a gap about 2e-07 cm across"),
    ("2*nm - abs(y - 52.5*nm)", WIDE, "gaps under 3 cells wide hold 100% of the fluid"),
    ("max(abs(x - 100*nm) - 30*nm, 5*nm - abs(y - 50*nm))", WIDE, "1.5 times in one of two"),
    ("max(x - 20*nm, abs(y - 50*nm) - 20*nm)", WIDE, "The cut is a flat wall, and 33% of"),
    ("sqrt((x - 90*nm)^2 + (y - 90*nm)^2) - 30*nm", WIDE, "not periodic along y"),
], ids=["plate", "foil", "slanted plate", "diagonal plate", "plate by a condition", "wire", "slit",
        "channel", "throat", "cut block", "cut cylinder"])
def test_what_the_cells_lose_is_named_with_its_size(program, formula, options, words):
    assert any(words in line for line in warnings(program, formula, *options))


def test_the_warnings_are_the_same_on_any_rank_count(program):
    solid = ("min(abs(x - 0.6*y - 120*nm) - 1.5*nm, max(x - 60*nm, 2*nm - abs(y - 52.5*nm), "
             "1*nm - abs(y - 20*nm), y - 80*nm))")
    alone = warnings(program, solid, *WIDE, WALLS)
    assert len(alone) == 4 and warnings(program, solid, *WIDE, WALLS, ranks=4) == alone


@pytest.mark.parametrize("formula, options", [
    ("sqrt((x - 50*nm)^2 + (y - 50*nm)^2) - 22.6*nm", WIDE),
    ("22.6*nm - sqrt((x - 50*nm)^2 + (y - 50*nm)^2)", WIDE),
    ("sqrt((x - 40*nm)^2 + (y - 40*nm)^2 + (z - 40*nm)^2) - 22.7*nm", box((16,) * 3, (80,) * 3)),
    ("y - 30*nm - 12*nm*sin(4*pi*x/Lx)", WIDE),
    ("abs(x - 101*nm) + abs(y - 50*nm) - 28.6*nm", WIDE),
    ("y - min(60*nm, 10*nm + 1.7*abs(x - 101*nm))", (*WIDE, WALLS)),
    ("max(abs(x - 5*nm) - 5*nm, abs(y - 50*nm) - 20*nm)", WIDE),
    ("min(y - 10*nm, max(10*nm - y, y - 50*nm, abs(x - 100*nm) - 50*nm))", (*WIDE, WALLS)),
    ("7.5*nm - abs(y - 52.5*nm)", WIDE),
], ids=["cylinder", "pore", "sphere", "waves", "diamond", "groove", "block at the edge",
        "block on a floor", "three cells"])
def test_a_resolved_solid_brings_no_warning(program, formula, options):
    assert warnings(program, formula, *options) == []


def test_a_file_that_is_not_periodic_is_cut_too(program):
    y, x = np.mgrid[:20, :10] + 0.5
    for centre, is_cut in ((1, True), (5, False)):
        with h5py.File(program.directory / "disc.h5", "w") as file:
            file["solid"] = np.hypot(x - centre, y - 10) - 3.2
        said = program("check", program.case(CASE), "--solid.file=disc.h5").stderr
        assert ("not periodic along x" in said) == is_cut


@pytest.mark.parametrize("mode, is_cut", [("wrap", False), ("reflect", True)])
def test_a_rough_file_is_cut_only_if_its_ends_differ(program, mode, is_cut):
    with h5py.File(program.directory / "rock.h5", "w") as file:
        noise = np.random.default_rng(1).normal(size=(32, 32, 32))
        file["solid"] = gaussian_filter(noise, 1.5, mode=mode)
    said = program("check", program.case(CASE), "--solid.file=rock.h5", *box((32,) * 3, (96,) * 3),
                   ranks=2).stderr
    assert said.count("not periodic") == 3 * is_cut


@pytest.mark.parametrize("cells, factor", [(1, 3), (2, 1.5)])
def test_a_narrow_gap_is_as_fast_as_its_warning_says(program, cells, factor):
    width, viscosity = cells * 1.5 * NM, 1e-3
    run = binodal.open(program.run(
        CASE, *box((4, 8), (6, 12)), f"--solid.formula={width} - y", WALLS, "--time.steps=600",
        "--gravity.acceleration=1e12,0", f"--fluid.shear_viscosity={viscosity}"))
    poiseuille = 0.66 * 1e12 * width**2 / (12 * viscosity)
    assert np.nanmean(run.snapshots[-1]["velocity_x"]) == pytest.approx(factor * poiseuille, 1e-3)
