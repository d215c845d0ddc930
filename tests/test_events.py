"""Events that an ensemble's rate must count, and what it says when it cannot."""

import h5py
import numpy as np
import pytest
from runs import QUENCH, column, editing_checkpoint, rows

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


def test_a_film_that_outgrows_the_vapour_above_a_pool_is_still_new(program):
    pool = ("--grid.cells=4,48", "--grid.length=18.75nm,225nm", "--noise.amplitude=0",
            "--initial.shape=slab", "--initial.density=default", "--initial.centre=0",
            "--initial.thickness=320nm", "--fluid.isothermal=false", "--time.dt=4ps",
            "--wall.y_low.contact_angle=default", "--wall.y_low.temperature=160",
            "--wall.y_high.temperature=144", "--time.steps=30000", "--census.every=200")
    run = binodal.open(program.run(FILM, *pool, "--census.stop_bubble_radius=16nm"))
    found = run.table("census_objects")
    is_film = (found["liquid"] == 0) & (found["centre_y"] < 100e-7) & (found["radius"] >= 16e-7)
    assert run.state == "event" and list(found["step"][is_film]) == [run.status["run.step"]]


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


@pytest.mark.parametrize("options, name", [
    ((BUBBLE, "--census.density=420"), "census.density"),
    ((BUBBLE, "--census.density=0.2"), "census.density"),
    ((BUBBLE, "--census.min_cells=500"), "census.min_cells"),
    (("--census.stop_bubble_radius=25",), "census.stop_bubble_radius"),
])
def test_an_event_that_cannot_happen_is_named_and_voids_the_rate(program, options, name):
    result = program("run", program.case(FILM), "--output.directory=out", TWO, "--time.steps=1",
                     *options)
    assert f"warning: command line: {name} = " in result.stderr
    assert "rate_void" in binodal.open(program.directory / "out").warnings


@pytest.mark.parametrize("before", ["census.stop_bubble_radius=60nm", "census.every=50",
                                    "census.every=0"])
def test_a_resume_that_begins_to_watch_after_the_event_voids_the_rate(program, before):
    out = program.run(FILM, TWO, f"--{before}")
    for _ in range(2):
        program("resume", out, BUBBLE, "--census.every=50", "--time.steps=650")
        assert "before a resume" in binodal.open(out).warnings["rate_void"]


def test_one_that_begins_before_the_event_gives_the_right_rate(program):
    out = program.run(FILM, TWO, "--time.steps=100")
    program("resume", out, BUBBLE, "--time.steps=600")
    assert binodal.open(out).warnings == {}
    assert rate_of(out) == rate_of(program.run(FILM, TWO, BUBBLE, output="whole"))


def test_a_film_in_a_checkpoint_that_does_not_follow_films_voids_the_rate(program):
    out = program.run(FILM, TWO, "--census.stop_bubble_radius=60nm")
    for path in out.rglob("settings.ini"):
        path.write_text("# Binodal 0.1.0" + path.read_text())
    for path in out.glob("members/*/checkpoint.h5"):
        with editing_checkpoint(path), h5py.File(path, "r+") as file:
            for name in ("drop_followed", "drop_earlier", "bubble_followed", "bubble_earlier"):
                del file["observers/census"][name]
    for options in ((), (BUBBLE, "--time.steps=700")):
        program("resume", out, *options)
        assert "rate_void" in binodal.open(out).warnings


def test_each_row_of_the_statistics_has_all_members_that_were_running(program):
    out = program.run(FILM, BUBBLE, "--ensemble.members=4", "--census.every=1",
                      "--history.every=100")
    ends = column(out / "members.csv", "step")
    steps, members = (column(out / "statistics/history.csv", name) for name in ("step", "members"))
    assert len(set(ends)) > 1 and {0, 100, 200} <= set(steps)
    assert list(members) == [np.sum(ends >= step) for step in steps]
