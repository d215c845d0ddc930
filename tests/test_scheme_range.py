"""Some values of the tables in benchmarks/README.md, and the warnings that follow from them."""

import re
import sys

import pytest
from conftest import BUILD, ROOT

sys.path.insert(0, str(ROOT / "benchmarks"))

import scheme_range  # noqa: E402

SLAB = """
[grid]
cells = 64
length = 300 nm
[fluid]
isothermal = true
[noise]
amplitude = 0
[initial]
shape = slab
thickness = 150 nm
temperature = 145.85
[time]
steps = 1
"""
COLD = "--grid.length=36.2nm --initial.thickness=18.1nm --initial.temperature=90"
OBLONG = "--grid.cells=64,64 --grid.length=300nm,150nm --initial.axis=x"
HEATED = "--fluid.isothermal=false --initial.velocity=1000"


@pytest.fixture(autouse=True)
def built_program(monkeypatch):
    monkeypatch.setenv("BINODAL", str(BUILD / "bin" / "binodal"))


def warnings(program, options):
    return program("check", program.case(SLAB), *options.split()).stderr


@pytest.mark.parametrize("options, words", [
    ("", None),
    (COLD, "density ratio of 39.9"),
    (COLD + " --grid.cells=128", None),
    ("--initial.velocity=10", "may stick"),
    ("--initial.velocity=10 --grid.cells=128", None),
    ("--initial.velocity=10 --fluid.isothermal=false", None),
    ("--initial.velocity=1000", None),
    (HEATED, "heats and cools"),
    (f"{OBLONG} --fluid.isothermal=false --initial.velocity=0,1000", None),
    (f"{OBLONG} --noise.amplitude=1 --grid.depth=1um", "2 times as long as wide"),
    ("--grid.cells=32", "cells across the interface"),
])
def test_check_warns_outside_the_range_and_only_there(program, options, words):
    found = warnings(program, options)
    assert found.count("\n") == 1 and words in found if words else found == ""


def test_the_vapour_is_as_thin_as_foreseen(program):
    assert scheme_range.flat_errors(145.85, 0.35, 0) == pytest.approx((0, 0), abs=0.003)
    vapour, tension = scheme_range.flat_errors(90, 0.35, 0)
    assert (vapour, tension) == pytest.approx((-0.055, -0.0054), rel=0.05)
    message = warnings(program, COLD)
    assert float(re.search(r"some (\S+)%", message)[1]) == pytest.approx(-100 * vapour, rel=0.2)
    spacing = float(re.search(r"at most (\S+) cm", message)[1]) / scheme_range.argon(90).width
    assert -0.02 < scheme_range.flat_errors(90, spacing, 0)[0] < -0.015


def test_oblong_cells_deform_a_drop():
    assert scheme_range.drop_at_rest(145.85, 0.7, 2) == pytest.approx((17, -0.04), rel=0.03)


def test_a_slow_slab_sticks_unless_the_cells_are_as_advised():
    assert scheme_range.moving_slab(145.85, 0.7, 10, 3, True)[0] < 0.5
    assert scheme_range.moving_slab(145.85, 0.5, 10, 3, True)[0] > 0.95


def test_a_fast_slab_heats_as_foreseen(program):
    spread = scheme_range.moving_slab(145.85, 0.7, 1000, 120, False)[1]
    assert spread == pytest.approx(0.98, abs=0.02)
    foreseen = re.search(r"some (\S+) K", warnings(program, HEATED))[1]
    assert float(foreseen) == pytest.approx(spread, rel=0.3)


@pytest.mark.parametrize("isothermal", ["false", "true"])
def test_a_water_drop_is_sent_to_the_staggered_layout_before_the_first_step(program, isothermal):
    drop = program.case(
        "[grid]\ncells = 32 32\nlength = 4 nm, 4 nm\n[boundary]\nx = wall\ny = wall\n[fluid]\n"
        f"name = water\neos = peng-robinson\nisothermal = {isothermal}\n"
        "shear_viscosity = 150 uPa s\nbulk_viscosity = 0\nconductivity = 0.67 W/(m K)\n"
        "[initial]\nshape = sphere\n"
        "centre = 0 0\nradius = 2.5 nm\ntemperature = 453\n[noise]\namplitude = 0\n")
    message = program("run", drop, "--time.steps=0").stderr
    assert re.search(r"warning: the density ratio .* Use grid.layout = staggered", message)
