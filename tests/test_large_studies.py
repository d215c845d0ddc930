"""What waits in a sweep or an ensemble costs nothing, and what is damaged says how to go on."""

import os
import shutil

import h5py
import pytest
from runs import QUENCH, rows, status
from test_check_estimates import RARE

import binodal

BRIEF = ("--time.steps=2", "--structure_factor.every=0", "--domain_size.every=0")
NO_TIME = "--checkpoint.wall_budget=1e-9"


def peak_megabytes(program, *arguments):
    with program.start(*arguments) as process:
        process.stdout.read()
        _, code, usage = os.wait4(process.pid, 0)
    assert code == 0
    return usage.ru_maxrss / 1024


def test_resuming_a_sweep_takes_no_more_memory_than_running_it(program):
    seeds = ",".join(map(str, range(60)))
    first = peak_megabytes(program, "run", program.case(QUENCH), "--output.directory=out", *BRIEF,
                           f"--sweep.noise.seed={seeds}")
    assert peak_megabytes(program, "resume", "out") < first + 10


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
