"""`binodal check`, and the refusals and warnings that `run` shares with it."""

import re
import resource

import pytest
from runs import QUENCH


def test_check_reports_and_writes_nothing(program):
    result = program("check", program.case(QUENCH))
    assert result.stderr == ""
    assert [path.name for path in program.directory.iterdir()] == ["case.ini"]
    report = dict(re.findall(r"^([A-Z][a-z ]+?)  +(.*)$", result.stdout, re.MULTILINE))
    assert "kappa = 1.24e-05" in result.stdout
    assert report["Phase of the initial state"].startswith("unstable")
    assert "korteweg" in report["Step limit"]
    assert float(report["Molecules a cell"].split()[0]) == pytest.approx(
        0.416 * 4.6875e-7**2 * 1e-5 * 6.02214076e23 / 39.948, rel=1e-3)
    assert report["Cells across the interface"].startswith("3.07")
    assert "4 snapshots" in report["Disk"] and "60 steps" in report["Estimated run time"]
    assert "B on 1 rank" in report["Memory"]


@pytest.mark.parametrize("command", ["check", "run"])
def test_warnings(program, command):
    warnings = program(command, program.case(QUENCH), "--time.steps=0", "--grid.depth=1e-10",
                       "--grid.length=2e-5,2e-5", "--time.safety=0.9",
                       "--census.min_cells=4").stderr.splitlines()
    expected = ["without census.every", "0.9 of the stability limit", "molecules a cell",
                "cells across the interface"]
    assert len(warnings) == 4 and all(text in line for text, line in zip(expected, warnings))


def test_check_warns_of_a_measurement_that_would_leave_no_file(program):
    def warnings(steps):
        return program(
            "check", program.case(QUENCH), f"--time.steps={steps}", "--time.dt=1e-12",
            "--structure_factor.start=13", "--dynamic_structure_factor.every=5",
            "--dynamic_structure_factor.modes=1 0", "--dynamic_structure_factor.window=4").stderr

    assert warnings(14).count("has an average, which takes until step 15\n") == 2
    assert "average" not in warnings(15)


def test_check_warns_of_output_beyond_the_disk(program):
    assert "the disk has" in program("check", program.case(QUENCH), "--time.steps=1e15").stderr


@pytest.mark.parametrize("command, ranks", [("check", 1), ("run", 2)])
@pytest.mark.parametrize("change, cause", [
    ("time.dt=1e-10", "stability limit"),
    ("time.steps=default", "no end"),
    ("output.directory=case.ini/out", "not a directory"),
    ("output.fields=velocity_z", "velocity_z"),
])
def test_refusals_come_once_and_before_any_file(program, command, ranks, change, cause):
    result = program(command, program.case(QUENCH), f"--{change}", ranks=ranks, status=2)
    assert result.stderr.count("binodal: error") == 1 and cause in result.stderr
    assert not (program.directory / "runs").exists()


def test_a_grid_beyond_the_memory_is_refused(program):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (16 << 30, 16 << 30))

    result = program("run", program.case(QUENCH), "--grid.cells=20000,20000", status=2,
                     preexec_fn=limit)
    assert "memory" in result.stderr and "grid.cells" in result.stderr


def test_an_axis_whose_ends_are_given_is_not_listed_as_periodic(program):
    listing = program("check", program.root / "cases/spinodal-2d.ini", "--grid.cells=8,8",
                      "--grid.length=40nm,40nm", "--initial.density=0.6",
                      "--domain_size.every=0", "--boundary.y_high=open").stdout
    assert "\ny = wall\n" in listing and "\nx = periodic\n" in listing
