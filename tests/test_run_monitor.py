"""Warnings during a run, the collapse of its step, and the advice after a failure."""

import re

import h5py
import numpy as np
import pytest
from runs import QUENCH, assert_same, column, status

import binodal
from binodal.plot import plot

# A slab at a density ratio of 40 on the paper's spacing, in which a cell of vapour empties.
DRAINING = """
[grid]
cells = 32
length = 36.2 nm
[fluid]
isothermal = true
shear_viscosity = 2e-4
[noise]
amplitude = 0
[initial]
shape = slab
thickness = 18.1 nm
temperature = 90
[time]
end = 10 ns
safety = 0.9
[history]
every = 5000
"""
MENISCUS = """
[grid]
cells = 16 8
length = 75 nm, 37.5 nm
depth = 1 um
[boundary]
x = wall
y = wall
[wall]
velocity = slip
y_low.contact_angle = 60
[noise]
amplitude = 0
[initial]
shape = slab
axis = x
centre = 0
thickness = 75 nm
temperature = 145.85
[time]
steps = 4000
"""


def run(program, case, *options, output="out", **keywords):
    """The messages of a run, and the run."""
    result = program("run", program.case(case), f"--output.directory={output}", *options,
                     **keywords)
    return result.stderr, binodal.open(program.directory / output)


def advised(message, setting):
    return f"--{setting}=" + re.search(setting + r" = ([\w.+-]+)", message)[1]


@pytest.fixture(scope="module")
def collapsed(module_program):
    return run(module_program, DRAINING, status=3)


@pytest.fixture(scope="module")
def drained_at(collapsed):
    return int(re.match(r"by step (\d+)", collapsed[1].warnings["drained_cell"])[1])


def test_a_cell_drains_with_one_warning_and_the_step_collapses(collapsed):
    message, failed = collapsed
    assert list(failed.warnings) == ["density_ratio", "drained_cell"]
    assert [message.count(f"warning: {text}\n") for text in failed.warnings.values()] == [1, 1]
    assert message.count("warning") == 2
    assert failed.state == "failed" and "step has collapsed" in status(failed.path)["reason"]
    page = plot(failed.path).page.read_text()
    assert all(text in page for text in failed.warnings.values())


def test_warnings_come_once_across_resumes_and_on_any_rank_count(program, collapsed, drained_at):
    end = f"--time.steps={drained_at + 2500}"
    run(program, DRAINING, end, output="whole")
    before, part = run(program, DRAINING, f"--time.steps={drained_at - 1}")
    assert before.count("drained") == 1 and "drained_cell" in part.warnings  # the last state
    during = program("resume", "out", f"--time.steps={drained_at + 7}", ranks=3).stderr
    assert during.count("warning") == during.count("drained") == 1
    assert program("resume", "out", end).stderr == ""
    assert part.warnings == collapsed[1].warnings
    assert (part.path / "status.ini").read_text() == (
        program.directory / "whole/status.ini").read_text()


def test_no_resume_gives_a_collapsing_step_a_fresh_start(program, collapsed):
    last = collapsed[1].status["run.step"]
    _, part = run(program, DRAINING, f"--time.steps={last - 3000}")
    for change in ((), ("--fluid.bulk_viscosity=1e-12",)):
        program("resume", "out", "--time.steps=default", *change, status=3)
        assert part.status["run.step"] == last
        assert part.warnings["drained_cell"] == collapsed[1].warnings["drained_cell"]


def test_new_physics_is_judged_afresh_and_averages_are_said_to_mix(program):
    _, part = run(program, DRAINING, "--time.steps=2", "--layers.every=1")
    assert "at 90 K" in part.warnings["density_ratio"]
    message = program("resume", "out", "--time.steps=4", "--initial.temperature=85").stderr
    assert "at 85 K" in part.warnings["density_ratio"] and "averages of layers go on" in message
    assert "averages" not in program("resume", "out", "--time.steps=6").stderr


@pytest.mark.parametrize("cure", ["layout", "cells", "kappa", "temperature"])
def test_each_cure_for_a_drained_cell_works(program, collapsed, cure):
    message = collapsed[0].split("Cures")[1]
    assert message.count("\n  - ") == 4 and "time." not in message
    staggered, collocated = (f"--grid.cells={int(np.ceil(36.2e-7 / float(spacing)))}"
                             for spacing in re.findall(r"at most (\S+) cm", message))
    warmer = "--initial.temperature=" + re.search(r"at (\S+) K", message)[1]
    options = {"layout": [advised(message, "grid.layout"), staggered], "cells": [collocated],
               "kappa": [advised(message, "fluid.kappa")], "temperature": [warmer]}[cure]
    _, cured = run(program, DRAINING, *options)
    assert cured.finished and "drained_cell" not in cured.warnings


def test_a_step_that_shrinks_with_a_smooth_expansion_goes_on(program):
    """Gravity thins the top of a column of gas, and the viscous limit follows the density."""
    message, column_of_gas = run(
        program, "[grid]\ncells = 16\nlength = 160 nm\n[boundary]\nx = wall\n[fluid]\n"
        "eos = ideal-gas\nisothermal = true\nshear_viscosity = 1e-2\n[gravity]\n"
        "acceleration = -1.6e14\n[noise]\namplitude = 0\n[initial]\ndensity = 0.05\n"
        "temperature = 160\n[time]\nsteps = 600000\nsafety = 0.9\n[history]\nevery = 50000\n")
    with h5py.File(column_of_gas.path / "checkpoint.h5") as file:
        assert file.attrs["longest_dt"] > 100 * file.attrs["dt"]
    assert column_of_gas.finished and message == ""


def test_each_cure_for_strong_noise_works(program):
    case = (program.root / "cases/fine-drop.ini").read_text()
    small = ("--grid.cells=28,28", "--grid.length=33.6nm,33.6nm", "--initial.radius=10nm",
             "--time.steps=1000", "--overwrite")
    bare, _ = run(program, case, *small, "--noise.filter_width=0", status=3)
    narrow, _ = run(program, case, *small, "--noise.filter_width=1.3nm", status=3)
    assert "filtered noise" in bare and "a wider filter" in narrow
    assert "time.safety" not in bare + narrow
    for options in ([advised(narrow, "noise.filter_width")],
                    [advised(bare, "grid.depth"), "--noise.filter_width=0"]):
        assert run(program, case, *small, *options)[1].warnings == {}

    # With filter enough, the noise is not blamed for a step that is too long.
    unstable, _ = run(program, case, *small, "--time.dt=2e-12", "--time.allow_unstable", status=3)
    cures = unstable.split("Cures")[1]
    assert cures.count("\n  - ") == 1 and "filter" not in cures
    program("resume", "out", advised(cures, "time.dt"))


def test_an_interface_that_cools_until_it_is_too_thin(program):
    cooled = ("--grid.cells=24", "--grid.length=112.5nm", "--initial.thickness=56nm",
              "--initial.temperature=145.85", "--fluid.isothermal=false", "--boundary.x=wall",
              "--time.end=default", "--time.steps=4000", "--time.safety=0.25", "--overwrite")
    assert run(program, DRAINING, *cooled, "--wall.temperature=144")[0] == ""
    message, cold = run(program, DRAINING, *cooled, "--wall.temperature=132")
    assert list(cold.warnings) == ["thin_interface"] and "by step" not in message
    assert "at 132 K (the wall x_low)" in message
    _, later = run(program, DRAINING, *cooled[1:-3], "--grid.layout=staggered", "--grid.cells=48",
                   "--wall.x_high.temperature_formula=t > 0 ? 135 : 145.85", "--time.steps=5",
                   output="later")
    assert re.match(r"by step 5.*135 K \(the wall x_high\)", later.warnings["thin_interface"])


def test_the_cure_for_a_cold_wall_names_it_and_works(program):
    case = ("[grid]\ncells = 32\nlength = 150 nm\n[boundary]\nx = wall\n[wall]\n"
            "x_low.temperature = 100\n[noise]\namplitude = 0\n[initial]\ndensity = 0.25\n"
            "temperature = 145.85\n[time]\nend = 10 ns\n")
    message, _ = run(program, case, status=3)
    warm = re.search(r"at (\S+) K or more, .*: the wall x_low is fixed at 100 K", message)[1]
    message, cured = run(program, case, f"--initial.temperature={warm}",
                         f"--wall.x_low.temperature={warm}", output="cured")
    assert cured.finished and message == ""


def test_a_contact_angle_that_moves_with_the_temperature(program):
    warm = "--wall.y_high.temperature=146.85"
    message, warmed = run(program, MENISCUS, warm)
    assert message.count("warning") == 1
    # A circle through the meniscus of a larger box gives 48 degrees, after 1 K.
    angle = re.search(r"y_low has moved from 60 to about (\d+)", warmed.warnings["contact_angle"])
    assert abs(int(angle[1]) - 48) <= 3
    split = run(program, MENISCUS, warm, output="split", ranks=2)[1]
    assert split.warnings == warmed.warnings
    assert run(program, MENISCUS, warm, "--wall.y_low.temperature=146.85", output="held")[0] == ""
    assert run(program, MENISCUS, "--noise.amplitude=1", "--grid.depth=10nm",
               output="noisy")[0] == ""


def test_no_angle_moves_without_liquid_and_a_formulas_is_not_called_60(program):
    warm = ("--wall.y_high.temperature=146.85", "--time.steps=2000")
    assert run(program, MENISCUS, *warm, "--initial.density_formula=0.2+0*density")[0] == ""
    message, _ = run(program, MENISCUS, "--wall.y_low.contact_angle=default", "--time.steps=0",
                     "--wall.y_low.contact_angle_formula=40", "--grid.layout=staggered",
                     "--initial.temperature_formula=147", output="formula")
    assert "from its formula, as a uniform angle would have from 60 to" in message


def test_noise_raises_no_alarm_and_looking_changes_nothing(program):
    message, quench = run(program, QUENCH, "--grid.depth=10nm", "--time.steps=6000",
                          "--output.every=0", "--history.every=1000", "--structure_factor.every=0",
                          "--domain_size.every=0")
    assert message == "" and column(quench.path / "history.csv", "density_min")[-1] < 0.33
    program.run(quench.path / "settings.ini", "--time.steps=2001", output="part")
    program("resume", "part", "--time.steps=6000")
    (program.directory / "part/fields/step_000002001.h5").unlink()
    program("resume", "part")
    assert_same(quench.path, program.directory / "part")


def test_the_members_of_an_ensemble_warn_too(program, collapsed, drained_at):
    message, ensemble = run(program, DRAINING, f"--time.steps={drained_at}", "--ensemble.members=2",
                            ranks=2)
    assert message.count("is too high for this grid") == 1
    drained = collapsed[1].warnings["drained_cell"]
    assert all(f"seed {seed}: {drained}" in message for seed in (1, 2))
    assert ensemble[1].warnings == collapsed[1].warnings
    assert ensemble.warnings["drained_cell"] == f"in 2 of 2 members, as in seed 1: {drained}"
    assert ensemble.warnings["drained_cell"] in plot(ensemble.path).page.read_text()
