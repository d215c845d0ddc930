"""Under a launcher or a batch system, here played by their variables and by stand-ins."""

import os
import subprocess

import pytest
from runs import QUENCH, assert_same, rows, status


@pytest.mark.parametrize("command, variables, cure", [
    ("run", {"SLURM_STEP_NUM_TASKS": "4"}, "--mpi"),
    ("check", {"SLURM_STEP_NUM_TASKS": "4"}, "--mpi"),
    ("run", {"PMI_SIZE": "4"}, "mpiexec of the MPI"),
    ("bench", {"OMPI_COMM_WORLD_SIZE": "4"}, "mpiexec of the MPI"),
])
def test_tasks_that_are_not_connected_refuse_to_start(program, command, variables, cure):
    message = program(command, program.case(QUENCH), env=variables, status=2).stderr
    assert "4 tasks" in message and "1 rank," in message and cure in message
    assert not (program.directory / "runs").exists()


@pytest.mark.parametrize("ranks, variables", [
    (1, {"SLURM_NTASKS": "4"}),
    (2, {"SLURM_STEP_NUM_TASKS": "4"}),
    (1, {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PTY_PORT": "1"}),
    (1, {"SLURM_STEP_NUM_TASKS": "4", "BINODAL_SEPARATE_TASKS": "1"}),
], ids=["in a batch script", "mpiexec in a step", "at a terminal", "on purpose"])
def test_fewer_ranks_than_the_allocation_has_may_run(program, ranks, variables):
    out = program.run(QUENCH, "--time.steps=1", ranks=ranks, env=variables)
    assert status(out)["state"] == "finished"


class Job:
    """The manual's Slurm script, on the directory "my run"."""

    def __init__(self, program):
        self.program = program
        self.out = program.directory / "my run"
        manual = (program.root / "docs" / "cluster.md").read_text()
        self.script = program.case(manual.split("```bash\n")[1].split("```")[0], "job.sh")
        for name, text in ("srun", 'exec "$@" $OPTIONS'), ("scontrol", 'echo "scontrol $*"'):
            program.case(f"#!/bin/sh\n{text}\n", f"bin/{name}").chmod(0o755)

    def allocation(self, options):
        """The script's exit status, and whether it has requeued itself."""
        program = self.program
        path = f"{program.directory / 'bin'}:{program.path.parent}:{os.environ['PATH']}"
        result = subprocess.run(
            ["bash", self.script, program.case(QUENCH), self.out.name], cwd=program.directory,
            env={**os.environ, "PATH": path, "SLURM_JOB_ID": "7", "OPTIONS": options},
            stdout=subprocess.PIPE, text=True)
        return result.returncode, "scontrol requeue 7\n" in result.stdout


def test_the_slurm_script_requeues_until_the_end_but_not_after_a_mistake(program):
    job = Job(program)
    assert job.allocation("--checkpoint.wall_budget=1e-3") == (0, True)
    assert job.allocation("--no.such_setting=1") == (2, False)
    assert job.allocation("--checkpoint.wall_budget=default") == (0, False)
    assert_same(job.out, program.run(QUENCH))


def test_the_slurm_script_requeues_an_ensemble_with_a_failed_member(program):
    def states():
        return [row["state"] for row in rows(job.out / "members.csv")]

    job = Job(program)
    failing = "--ensemble.members=2 --time.dt=1e-8 --time.allow_unstable"
    assert job.allocation(f"{failing} --checkpoint.wall_budget=1e-3") == (3, True)
    assert states() == ["failed", "waiting"]
    assert job.allocation("--checkpoint.wall_budget=default") == (3, False)
    assert states() == ["failed", "failed"]
