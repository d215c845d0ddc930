"""Where `binodal check` puts its report, and what it says of totals and of very large grids."""

import os
import pty
import re
import resource
import subprocess

import pytest
from runs import QUENCH

BUBBLE = """
[grid]
cells = 1100 1100 1100
length = 2 um, 2 um, 2 um
layout = staggered
[fluid]
name = co2
eos = peng-robinson
[initial]
shape = sphere
radius = 0.25 um
inside_density = vapour
temperature = 300
[noise]
amplitude = 0
[time]
safety = 0.9
end = 1 us
"""
RARE = """
[grid]
cells = 12 12
length = 120 nm, 120 nm
depth = 20 nm
layout = staggered
[fluid]
isothermal = true
[initial]
density = 0.52
temperature = 145.85
[time]
dt = 35 ps
[census]
every = 20
stop_bubble_radius = 16 nm
[rate]
paths = 24
keep = 0
"""
SIZES = {"kB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12}


def report_of(result):
    return dict(re.findall(r"^([A-Z][a-z ]+?)  +(.*)$", result.stdout, re.MULTILINE))


def number(text):
    return float(text.split()[0])


def size(text):
    return number(text) * SIZES[text.split()[1].rstrip(",;")]


def within_8_gigabytes():
    resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))


def on_a_terminal(program, *arguments):
    ours, theirs = pty.openpty()
    with subprocess.Popen(program.command(*arguments), cwd=program.directory, stdout=theirs):
        os.close(theirs)
        text = b""
        try:
            while part := os.read(ours, 4096):
                text += part
        except OSError:  # the program has closed its end
            pass
    os.close(ours)
    return text.decode()


def test_the_report_leads_and_a_terminal_gets_the_settings_only_on_request(program):
    case = program.case(QUENCH)
    piped = program("check", case).stdout
    assert piped.startswith("Phase of the initial state") and "\n[output]\n" in piped
    shown = on_a_terminal(program, "check", case)
    assert shown.startswith("Phase of") and len(shown.splitlines()) < 20 and "--settings" in shown
    assert "[output]" in on_a_terminal(program, "check", case, "--settings")


@pytest.mark.parametrize("layout, molecules", [("collocated", 65.8), ("staggered", 24)])
def test_the_cube_that_resolves_an_interface_is_the_schemes_own(program, layout, molecules):
    result = program("check", program.case(BUBBLE), "--grid.cells=8,8,8", f"--grid.layout={layout}",
                     "--initial.radius=0.5um")
    cube = report_of(result)["A cube that resolves it"]
    assert float(cube.split()[1]) == pytest.approx(molecules, rel=0.01)
    assert ("too few" in cube) == (molecules < 36)


def test_a_grid_beyond_the_indices_has_the_step_and_memory_of_its_cells(program):
    large = program("check", program.case(BUBBLE), preexec_fn=within_8_gigabytes)
    assert "would be refused" in large.stderr and "\ncells = 1100 1100 1100\n" in large.stdout
    assert "\nsafety = 0.9\n" in large.stdout
    small = report_of(program("check", "case.ini", "--grid.cells=66,66,66",
                              "--grid.length=120nm,120nm,120nm", "--initial.radius=30nm"))
    report, ratio = report_of(large), (1100 / 66)**3
    assert number(report["Step"]) == pytest.approx(number(small["Step"]), rel=0.01)
    assert report["Cells across the interface"] == small["Cells across the interface"]
    for name in ("Memory", "Disk"):  # two figures are printed, and a small grid has overheads
        assert size(report[name]) == pytest.approx(ratio * size(small[name]), rel=0.1)
    assert "steps on 1 rank" in report["Estimated run time"]


@pytest.mark.parametrize("options, ranks", [
    (["--grid.cells=10000,10000"], 1),
    (["--grid.cells=20000,20000", "--solid.formula=y-Ly/4", "--domain_size.every=0",
      "--structure_factor.every=0"], 1),
    (["--sweep.grid.cells=8 8 | 20000 20000"], 2)])
def test_a_grid_beyond_the_memory_is_estimated(program, options, ranks):
    result = program("check", program.case(QUENCH), "--grid.length=100um,100um", *options,
                     ranks=ranks, preexec_fn=within_8_gigabytes)
    assert re.search("would be refused.* of memory", result.stderr)
    assert size(report_of(result)["Memory"]) > 8e9


def test_a_large_grid_does_not_hide_an_unstable_step(program):
    result = program("check", program.case(BUBBLE), "--time.dt=20ps", status=2)
    assert "stability limit" in result.stderr and "Step limit" in result.stdout


def test_the_total_of_a_sweep_counts_every_point_and_member(program):
    result = program("check", program.case(QUENCH), "--sweep.time.steps=10,1000,90",
                     "--sweep.grid.cells=12 10 | 8 10", "--ensemble.members=5", ranks=2)
    total = re.search(r"for (\S+) cell-steps at 6 points, on 2 ranks",
                      report_of(result)["Estimated total time"])
    assert float(total[1]) == 5 * 1100 * 200
    ensemble = program("check", "case.ini", "--ensemble.members=5")
    assert "on 1 rank" in report_of(ensemble)["Estimated total time"]


def test_the_total_of_a_rate_is_near_the_steps_that_it_takes(program):
    case = program.case(RARE.replace("depth = 20 nm", "depth = 40 nm"))  # 15 k_B T
    foretold = program("check", case, "--study.command=rate").stdout
    steps = float(re.search(r"time +about .* for (\S+) steps", foretold)[1])
    program("rate", "case.ini", "--output.directory=out")
    taken = re.search(r"^steps = (\S+)", (program.directory / "out/status.ini").read_text(), re.M)
    assert 1 / 2 < steps / float(taken[1]) < 2
