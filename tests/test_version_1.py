"""Every release opens and resumes fixtures/version_1, a run of format 1. Never write it anew.

Its noise stops at the checkpoint, so that it pins the files and the equations but not the random
numbers. The tolerance allows for the rounding of other processors.
"""

import shutil

import binodal
import h5py
import pytest
from runs import column, rows, snapshots

# As the release that wrote the fixture continued it.
AT_STEP_40 = {"time": 8e-11, "mass": 4.4397932436033914e-17, "energy": 3.2471537088436032e-09,
              "kinetic_energy": 1.2275547143053523e-13, "gradient_energy": 1.0477650381001424e-11,
              "density_min": 0.27835285596039605, "temperature_max": 146.3654515716371}
RESULTS = {"structure_factor.temperature_ratio": 0.41103363220498407, "layers.samples": 9,
           "structure_factor.samples": 9, "interface.samples": 9,
           "dynamic_structure_factor.segments": 4}


def test_a_run_of_version_1_opens_and_resumes(program):
    directory = shutil.copytree(program.root / "tests" / "fixtures" / "version_1",
                                program.directory / "old")
    run = binodal.open(directory)
    assert run.finished and run.snapshots[-1]["density"].shape == (12, 4)

    assert program("resume", directory, "--time.steps=40").stderr == ""
    assert list(snapshots(directory)) == [0, 20, 40]
    assert list(column(directory / "history.csv", "step")) == [0, 10, 20, 30, 40]
    for name in ("census", "domain_size", "interface"):
        assert list(column(directory / f"{name}.csv", "step")) == list(range(0, 41, 5))
    last = rows(directory / "history.csv")[-1]
    assert {name: float(last[name]) for name in AT_STEP_40} == pytest.approx(
        AT_STEP_40, rel=1e-9, abs=0)
    assert {name: run.results[name] for name in RESULTS} == pytest.approx(RESULTS, rel=1e-9)
    with h5py.File(directory / "structure_factor.h5") as file:
        assert file.attrs["first_step"] == 0
