"""What the program asks of MPI, and what PETSc's -fp_trap and -log_view do to it."""

import re
import subprocess

import numpy as np
import pytest
from conftest import ROOT, call

import binodal

CASE = """
[grid]
cells = 23 9
length = 92 nm, 36 nm
depth = 100 nm
[initial]
density = 0.416
temperature = 145.85
[time]
steps = 3
"""
STAGGERED = "--grid.layout=staggered"
MIXED = "--solver.precision=mixed"
SOLID = f"{STAGGERED} --solid.formula=sqrt((x-Lx/2)^2+(y-Ly/2)^2)-Ly/4 --wall.contact_angle=60"


@pytest.fixture(scope="module")
def altered_mpi(tmp_path_factory):
    """Runs the case on ranks in a row, with the environment of altered_mpi.cpp."""
    library = tmp_path_factory.mktemp("mpi") / "altered_mpi.so"
    call("mpicxx", "-shared", "-fPIC", "-DOMPI_SKIP_MPICXX", ROOT / "tests/altered_mpi.cpp",
         "-o", library, "-ldl")

    def run(program, ranks, *environment, status=0):
        command = program.command("run", program.case(CASE), "--output.directory=altered",
                                  "-da_processors_x", ranks, ranks=ranks)
        command[3:3] = ["env", f"LD_PRELOAD={library}", "ASAN_OPTIONS=verify_asan_link_order=0:"
                        "detect_leaks=0", *environment]
        return call(*command, status=status, cwd=program.directory, stdin=subprocess.DEVNULL,
                    timeout=120).stderr
    return run


def last_density(directory):
    return binodal.open(directory).snapshots[-1]["density"]


def test_ranks_share_memory_just_where_mpi_says_that_they_share_a_node(program, altered_mpi):
    """Every name would open here, as one does on another node that has the same by chance."""
    log = altered_mpi(program, 3, "RANKS_PER_NODE=2")
    made = re.findall(r"(\d) makes (\S+)", log)
    makers = {name: rank for rank, name in made}
    assert len(makers) == len(made) and set(makers.values()) == {"0", "1"}
    assert {rank + makers[name] for rank, name in re.findall(r"(\d) opens (\S+)", log)} == \
        {"01", "10"}
    assert np.array_equal(last_density(program.directory / "altered"),
                          last_density(program.run(CASE)))


@pytest.mark.parametrize("failing, words", [("MPI_Isend", "tag"), ("MPI_Waitall", "truncated")])
def test_an_error_of_mpi_keeps_its_text(program, altered_mpi, failing, words):
    message = altered_mpi(program, 2, f"FAILING={failing}", status=1)
    assert re.search(f"binodal: error: MPI: .*{words}", message)


def test_log_view_counts_the_halos_messages(program):
    log = program("run", program.case(CASE), "-log_view", "-noshared", ranks=2).stdout
    messages, length = map(float, re.search(r"^Halo .*", log, re.M)[0].split()[7:9])
    assert messages >= 2 * 3 * 3 and length >= 9 * 4 * 8  # ranks, steps, stages; a column


@pytest.mark.parametrize("options", [
    "--census.every=1 --domain_size.every=1 --layers.every=1 --structure_factor.every=1",
    f"{MIXED} --boundary.x=wall --wall.temperature=140 --noise.filter_width=10nm",
    f"{SOLID} --boundary.x=open --initial.density=0.7 --census.every=1",
    f"{SOLID} {MIXED} --boundary.y=wall --boundary.x=open --fluid.eos=pc-saft --initial.density=1",
    f"{SOLID} --boundary.y=wall --boundary.x=open --wall.temperature=140 --initial.density=1 "
    "--fluid.eos=peng-robinson --grid.cells=5,7,5 --grid.length=25nm,35nm,25nm "
    "--grid.depth=default",
    "--fluid.eos=peng-robinson --fluid.transport=measured --time.scheme=rk",
])
def test_fp_trap_leaves_a_healthy_run_alone(program, options):
    trapped = program.run(CASE, *options.split(), "-fp_trap", output="trapped")
    np.testing.assert_array_equal(last_density(trapped),
                                  last_density(program.run(CASE, *options.split())))


def test_fp_trap_stops_a_step_that_overflows(program):
    sick = ("run", program.case(CASE), "--gravity.acceleration=1e300,0", "--time.dt=1e-13",
            "--overwrite")
    assert "floating" not in program(*sick, status=3).stderr.lower()
    trapped = program(*sick, "-fp_trap", status=None)
    assert trapped.returncode not in (0, 3) and "floating" in trapped.stderr.lower()
