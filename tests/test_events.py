"""Events that an ensemble's rate must count, and what it says when it cannot."""

import pytest
from runs import QUENCH, column, rows

import binodal

# Stretched liquid on a floor that it does not wet, where a film of vapour grows.
FILM = """
[grid]
cells = 16 48
length = 75 nm, 225 nm
depth = 10 nm
[boundary]
y = wall
[wall]
y_low.contact_angle = 150
[fluid]
isothermal = true
[initial]
density = 0.51
temperature = 145.85
[time]
dt = 10 ps
steps = 600
[census]
every = 50
"""
BUBBLE = "--census.stop_bubble_radius=25nm"
DROP = "--census.stop_drop_radius=25nm"
TWO = "--ensemble.members=2"


def rate_of(directory):
    return {name: float(text) for name, text in rows(directory / "statistics/rate.csv")[0].items()}


def test_a_film_that_spans_the_box_is_an_event(program):
    out = program.run(FILM, BUBBLE, DROP, "--ensemble.members=4")
    assert rate_of(out)["events"] == 4 and binodal.open(out).warnings == {}
    assert rate_of(out)["rate"] == pytest.approx(4 / (75e-7 * 225e-7 * 10e-7 * 4 * 3e-9))
    assert all("a bubble that spans" in run.status["run.reason"] for run in binodal.open(out))


def test_so_is_a_film_of_liquid_on_any_ranks_and_across_a_resume(program):
    wet = (BUBBLE, DROP, "--wall.y_low.contact_angle=30", "--initial.density=0.333")
    whole = binodal.open(program.run(FILM, *wet, output="whole"))
    assert "a drop that spans" in whole.status["run.reason"]
    part = binodal.open(program.run(FILM, *wet, "--time.steps=120"))
    assert part.state == "finished"
    for _ in range(2):
        program("resume", part.path, "--time.steps=600", ranks=2)
        assert part.status == whole.status
        assert (part.path / "census.csv").read_text() == (whole.path / "census.csv").read_text()


def test_a_pool_under_its_vapour_is_no_event_but_a_film_under_the_pool_is(program):
    pool = (BUBBLE, "--initial.shape=slab", "--initial.density=default", "--initial.centre=0",
            "--initial.thickness=250nm", "--fluid.isothermal=false", "--time.dt=4ps",
            "--wall.y_low.contact_angle=90", "--time.steps=4000", "--census.min_cells=4")
    assert binodal.open(program.run(FILM, *pool, DROP)).state == "finished"
    boiled = binodal.open(program.run(FILM, *pool, "--wall.y_low.temperature=160", output="hot"))
    assert "a bubble that spans" in boiled.status["run.reason"]


def test_a_bubble_on_a_wall_is_an_event(program):
    seed = ("--initial.shape=sphere", "--initial.radius=18nm", "--initial.centre=37nm,0",
            "--initial.inside_density=vapour")
    run = binodal.open(program.run(FILM, *seed, "--census.stop_bubble_radius=15nm"))
    assert run.status["run.reason"].startswith("a bubble reached") and run.status["run.step"] > 0


def test_an_event_after_the_last_regular_census_counts_and_its_lateness_is_told(program):
    result = program("run", program.case(FILM), "--output.directory=out", BUBBLE, TWO,
                     "--census.every=1000")
    out = program.directory / "out"
    assert rate_of(out)["events"] == 2
    assert binodal.open(out).warnings["rate_late"] in result.stderr


@pytest.mark.parametrize("options, kind", [
    (("--census.stop_bubble_radius=60nm",), "rate_unreached"),
    ((BUBBLE, "--checkpoint.wall_budget=1e-9"), "rate_unfinished"),
    ((DROP, "--initial.shape=sphere", "--initial.radius=30nm", "--initial.density=default"),
     "rate_void"),
])
def test_a_rate_that_cannot_be_trusted_says_so(program, options, kind):
    assert kind in binodal.open(program.run(FILM, TWO, *options)).warnings


def test_the_interval_allows_for_an_event_in_each_member_that_failed(program):
    out = program.run(QUENCH, TWO, "--time.dt=4e-11", "--time.allow_unstable", "--census.every=1",
                      "--census.stop_bubble_radius=1", status=3)
    rate = rate_of(out)
    exposure = column(out / "members.csv", "time").sum() * rate["volume"]
    assert (rate["failed"], rate["rate_low"]) == (2, 0)
    assert rate["rate_high"] * exposure == pytest.approx(7.2247, rel=1e-4)  # Poisson, for 2 events
    assert "rate_failed" in binodal.open(out).warnings
