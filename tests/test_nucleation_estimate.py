"""What `check` says of a run that starts uniform and waits for a bubble."""

import re

import pytest

THIN = ["--grid.cells=64 64 1", "--grid.length=300nm,300nm,5nm", "--grid.depth=default"]
SMALL = ["--grid.cells=16,16", "--grid.length=75nm,75nm"]


def check(program, *options):
    return program("check", program.root / "cases/nucleation.ini", *options)


def barrier(result):
    return float(re.search(r"a barrier of (\S+) k_B T", result.stdout)[1])


def test_a_high_barrier_leaves_little_hope(program):
    result = check(program)
    assert barrier(result) == 7.42 and result.stderr == ""
    high = "--initial.density=0.53"
    assert re.search("little hope.* 25.5 k_B T.*`binodal rate`", check(program, high).stderr)
    assert "hope" not in check(program, high, "--boundary.x=wall", "--boundary.y=wall").stderr
    assert "hope" not in check(program, high, "--study.command=rate").stderr


def test_a_thin_box_has_the_barrier_of_a_disc(program):
    result = check(program, *THIN, "--initial.density=0.53")
    assert barrier(result) == pytest.approx(25.55 * 5 / 20, abs=0.01)
    assert "hope" not in result.stderr


def test_a_narrow_box_has_the_barrier_of_a_film(program):
    """Near coexistence it is that of two flat interfaces."""
    result = check(program, "--grid.cells=64,1", "--grid.length=300nm,5nm",
                   "--initial.density=0.5715")
    tension = float(re.search(r"Flat interface.*\n +surface tension +(\S+)", program(
        "fluid", "--temperature=145.85").stdout)[1])
    assert "film" in result.stdout
    assert barrier(result) == pytest.approx(2 * tension * 5e-7 * 20e-7 / (1.380649e-16 * 145.85),
                                            rel=0.05)


@pytest.mark.parametrize("options, words, unless", [
    (["--initial.density=0.6"], "stable liquid", ["--gravity.acceleration=0,-1e12"]),
    (["--noise.amplitude=0"], "without noise", ["--boundary.x=wall", "--wall.contact_angle=150"]),
    (SMALL, "lever rule", ["--census.stop_bubble_radius=15nm"])])
def test_an_event_that_cannot_come_is_warned_of(program, options, words, unless):
    assert re.search(f"no event is to be expected: .*{words}", check(program, *options).stderr)
    assert "no event" not in check(program, *options, *unless).stderr
