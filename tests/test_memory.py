"""The memory that `binodal check` foretells for a measurement, against what a run takes."""

import re
import sys

import pytest
from conftest import call

# A child's peak starts from the size of its parent, so that must be smaller than pytest.
PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""

# In a long thin box, what is kept by layer or by shell outweighs the state.
THIN = """
[grid]
cells = 2 30000
length = 10 nm, 150 um
depth = 1 um
[initial]
shape = formula
density_formula = x < 5e-7 ? 0.6 : 0.59
temperature = 145.85
[noise]
amplitude = 0
[time]
steps = 33
"""


def foretold_and_taken(program, *options):
    arguments = (program.case(THIN), "--overwrite", *options)
    megabytes = re.search(r"^Memory +([\d.]+) MB", program("check", *arguments).stdout, re.M)[1]
    kilobytes = call(sys.executable, "-c", PEAK, *program.command("run", *arguments),
                     cwd=program.directory).stdout.split()[-1]
    return 1e6 * float(megabytes), 1024 * int(kilobytes)


@pytest.fixture(scope="module")
def plain(module_program):
    return foretold_and_taken(module_program)


@pytest.mark.parametrize("options", [
    "--layers.every=1", "--interface.every=16",
    "--interface.every=1 --interface.axis=x --interface.density=0.595",
    "--structure_factor.every=1", "--domain_size.every=16",
    "--time.scheme=rk", "--time.tableau=5dp", "--time.scheme=ssp"])
def test_check_counts_the_memory_of_a_measurement_or_a_scheme(program, plain, options):
    foretold, taken = (value - base for value, base
                       in zip(foretold_and_taken(program, *options.split()), plain))
    assert 0.8 * taken < foretold < 1.5 * taken
