"""What waits in a sweep or an ensemble costs nothing, and what is damaged says how to go on."""

import os
import shutil
import sys

import h5py
import pytest
from conftest import call
from runs import QUENCH, rows, status
from test_check_estimates import RARE
from test_memory import PEAK

import binodal

BRIEF = ("--time.steps=2", "--structure_factor.every=0", "--domain_size.every=0")
NO_TIME = "--checkpoint.wall_budget=1e-9"


def test_the_memory_of_a_resume_does_not_grow_with_the_points_of_a_sweep(program):
    def megabytes(points):
        seeds = ",".join(map(str, range(points)))
        out = program.run(QUENCH, *BRIEF, f"--sweep.noise.seed={seeds}", output=f"out{points}")
        printed = call(sys.executable, "-c", PEAK, *program.command("resume", out)).stdout
        return int(printed.split()[-1]) / 1024

    assert megabytes(22) < megabytes(2) + 5  # a quarter of a megabyte for each point


def test_ensembles_that_have_not_begun_have_no_files_and_resume(program):
    options = (*BRIEF, "--ensemble.members=3", "--sweep.initial.density=0.4,0.41,0.42")
    out = program.run(QUENCH, *options, NO_TIME)
    assert [row["state"] for row in rows(out / "points.csv")] == ["interrupted", *["waiting"] * 2]
    assert [path.name for path in (out / "points").iterdir()] == ["point_000000"]
    assert status(out)["reason"] == "1 interrupted, 2 waiting" and len(binodal.open(out)) == 1
    program("plot", out)
    program("resume", out, "--checkpoint.wall_budget=default", ranks=2)
    whole = program.run(QUENCH, *options, output="whole")
    for name in ("points.csv", "points/point_000002/members.csv", "points/point_000002/fluid.json"):
        assert (out / name).read_text() == (whole / name).read_text()


def test_a_large_ensemble_lists_the_members_that_wait(program):
    out = program.run(QUENCH, *BRIEF, "--ensemble.members=200000", "--noise.seed=5", NO_TIME)
    lines = (out / "members.csv").read_text().splitlines()
    assert len(lines) == 200001 and lines[-1].startswith("200004,waiting,0,0")
    assert "199999 waiting" in status(out)["reason"] and len(binodal.open(out)) == 1


@pytest.fixture(scope="module")
def stopped_rate(module_program):
    """It has stopped after its first paths, for want of patience."""
    module_program("rate", module_program.case(RARE), "--output.directory=out", "--rate.paths=8",
                   "--rate.patience=1ps", status=2)
    return module_program.directory / "out"


@pytest.mark.parametrize("damage", ["cut", "value", "stage"])
def test_a_damaged_checkpoint_of_a_rate_names_a_cure_that_works(program, stopped_rate, damage):
    out = shutil.copytree(stopped_rate, program.directory / "out")
    if damage == "stage":
        os.truncate(out / "splitting/stage_000.txt", 3)
    for state in out.glob("splitting/states/*.h5"):
        if damage == "cut":
            os.truncate(state, 1000)
        elif damage == "value":
            with h5py.File(state, "r+") as file:
                file["conserved"][0, 3, 3] *= 1.001
    message = program("resume", "out", status=2).stderr
    assert "damaged" in message and "remove the folder out/splitting." in message
    if damage == "cut":
        shutil.rmtree(out / "splitting")
        program("resume", "out", "--rate.patience=default")
        program("rate", program.case(RARE), "--output.directory=whole", "--rate.paths=8")
        assert (out / "rate.csv").read_text() == (program.directory / "whole/rate.csv").read_text()
