"""The validation suite: its quick level, and the framework on a small check of its own."""

import json
import os
import re
import shutil
import subprocess
from itertools import islice

import numpy as np
import pytest
from runs import checkpoint_step, wait_until

import binodal

CASE = """
[grid]
cells = 16
length = 8e-6
depth = 1e-4
[initial]
density = 0.1
temperature = 160
[time]
dt = 1e-12
[history]
every = 1000
"""
CHECK = '''"""A <b>toy</b>"""
from validation.suite import Job, absolute


def check(study):
    run = study.run(Job("bar", "bar.ini", {{"time.steps": {steps}}}))
    study.row("mean density", run.snapshots[-1]["density"].mean(), error=0.0012, theory={theory},
              paper=(0.3, 0.01), tolerance=absolute(1e-9))
    study.figure("line", "A line.", size=(1, 1), in_docs=True)
'''
SUMMARY = "[summary]\nreference = the start\nrow = mean density\nresult = {ours} against {theory}\n"


def start(program, root, *arguments):
    environment = {**os.environ, "BINODAL": str(program.path)}
    del environment["OMPI_MCA_orte_tmpdir_base"]  # each job is then given its own
    return subprocess.Popen(
        [root / "scripts" / "validate", "--output", program.directory / "out", *arguments],
        env=environment, cwd=program.directory, text=True,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def validate(program, root, *arguments, status=0):
    with start(program, root, *arguments) as process:
        printed = process.communicate()[0]
    assert process.returncode == status, printed
    return printed


@pytest.fixture
def checkout(program):
    """A copy of the framework, with no checks yet."""
    root = program.directory / "checkout"
    for folder in ("scripts", "validation/suite"):
        shutil.copytree(program.root / folder, root / folder,
                        ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("validation/__init__.py", "validation/__main__.py"):
        shutil.copy(program.root / file, root / file)
    (root / "docs").mkdir()
    shutil.copy(program.root / "docs" / "validation.md", root / "docs")
    return root


def add_check(root, name="toy", steps=10, theory=0.1, case=CASE):
    folder = root / "validation" / name
    shutil.rmtree(folder / "__pycache__", ignore_errors=True)
    folder.mkdir(exist_ok=True)
    (folder / "summary.ini").write_text(SUMMARY)
    (folder / "bar.ini").write_text(case)
    (folder / "check.py").write_text(CHECK.format(steps=steps, theory=theory))


@pytest.mark.slow
def test_quick_level_passes(program):
    validate(program, program.root, "--level", "quick")
    results = program.directory.glob("out/quick/*/result.json")
    assert {path.parent.name for path in results} == \
        {path.parent.name for path in program.root.glob("validation/*/check.py")}


def test_help_builds_nothing(checkout):
    unbuilt = {name: value for name, value in os.environ.items()
               if name not in ("BINODAL", "BINODAL_BUILD")}
    result = subprocess.run([checkout / "scripts" / "validate", "--help"], env=unbuilt, text=True,
                            capture_output=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert "--level" in result.stdout


def test_a_run_is_redone_only_if_its_settings_change(program, checkout):
    add_check(checkout)
    assert "  run " in validate(program, checkout, "--level=full")
    add_check(checkout, case="# a comment\n" + CASE, theory=0.2)
    printed = validate(program, checkout, "--level=full", status=1)
    assert "  run " not in printed and "FAILED: toy" in printed
    add_check(checkout, case=CASE.replace("0.1", "0.2"), theory=0.2)
    assert "  run " in validate(program, checkout, "--level=full")

    validate(program, checkout, "--update-docs")
    folder = checkout / "validation" / "toy"
    page = (folder / "README.md").read_text()
    assert "| mean density | 0.2000 ± 0.0012 | 0.2 | 0.300 ± 0.010 | ± 1e-09 | pass |" in page
    assert "(line.png)" in page and (folder / "line.png").exists()


def test_the_manual_changes_only_for_the_named_checks(program, checkout):
    page = checkout / "docs" / "validation.md"

    def update(*names):
        """Each check in the manual's table, with its theory and its verdict."""
        validate(program, checkout, "--update-docs", *names)
        return re.findall(r"/(\w+)/README.md\) \| the start \| 0.1000 ± 0.0012 against (\S+) "
                          r"\| (\w+) \|", page.read_text())

    for name in "abc":
        add_check(checkout, name)
    assert update() == []
    validate(program, checkout, "--level=full", "a", "c")
    assert update("c") == [("c", "0.1", "pass")]
    assert "no result for b" in validate(program, checkout, "--update-docs", "a", "b", status=2)

    for name, theory in zip("bc", (0.3, 0.4)):
        add_check(checkout, name, theory=theory)
    validate(program, checkout, "--level=full", status=1)
    assert update("b") == [("b", "0.3", "FAIL"), ("c", "0.1", "pass")]
    shutil.rmtree(checkout / "validation" / "b")
    assert update() == [("a", "0.1", "pass"), ("c", "0.4", "FAIL")]

    before = page.read_text()
    (checkout / "validation/a/summary.ini").write_text(SUMMARY.replace("mean", "least"))
    assert "least density" in validate(program, checkout, "--update-docs", status=1)
    assert page.read_text() == before


def test_the_published_pages_are_current(program, monkeypatch):
    """If they are not, run scripts/validate --update-docs."""
    monkeypatch.syspath_prepend(program.root)
    from validation.suite import manual

    pages = manual.pages()
    assert {path: path.read_text(encoding="utf-8") for path in pages} == pages
    for check in program.root.glob("validation/*/check.py"):
        pictures = re.findall(r"\]\((\S+\.png)\)", pages[check.with_name("README.md")])
        assert sorted(pictures) == sorted(path.name for path in check.parent.glob("*.png"))
        assert check.with_name("summary.ini").exists()


def test_failures_leave_the_other_checks_and_one_report(program, checkout):
    add_check(checkout)
    add_check(checkout, "refused", steps=-1)
    add_check(checkout, "undefined", theory="float('nan')")
    assert "time.steps" in validate(program, checkout, "refused", "undefined", status=1)
    validate(program, checkout, "toy")
    report = (program.directory / "out" / "quick" / "report.html").read_text()
    assert "<b>" not in report
    assert (report.count(">pass<"), report.count(">FAIL<")) == (2, 3)
    assert "Did you mean 'toy'" in validate(program, checkout, "tyo", status=2)


def test_an_interrupted_run_is_resumed(program, checkout):
    add_check(checkout, steps=10**9)
    directory = program.directory / "out" / "quick" / "toy" / "runs" / "bar"
    with start(program, checkout) as process:
        wait_until(lambda: list(directory.glob("fields/*.h5")), process)
        process.terminate()
        assert "Interrupted: toy" in process.communicate()[0]
    assert json.loads(directory.with_suffix(".json").read_text())["status"] is None

    # The job is endless, so that it cannot finish before the signal. This stand-in gives it an end.
    end = 1000 * (checkpoint_step(directory) // 1000 + 2)
    script = f'#!/bin/sh\nexec "{program.path}" "$@" --time.steps={end}\n'
    program.path = program.case(script, "stand-in")
    program.path.chmod(0o755)
    assert "  resume " in validate(program, checkout)
    assert list(binodal.open(directory).history["step"]) == list(range(0, end + 1, 1000))


def test_the_sampler_gives_every_mode_of_a_liquid_its_variance(program, monkeypatch):
    monkeypatch.syspath_prepend(program.root)
    from validation.metropolis.sampler import BOLTZMANN, FreeEnergy, sweeps

    fluid = {"a": 3.736e-36, "b": 5.315e-23, "molecular_mass": 6.6335e-23, "kappa": 1.24e-5}
    density, temperature, spacing, volume, chains = 0.63, 145.85, 5e-7, 1e-16, 200
    start = np.full((4, 6), density)
    energy = FreeEnergy(fluid, temperature, start.shape, spacing, volume)
    states = np.array([state.T.reshape(chains, *start.shape).copy()
                       for state in islice(sweeps(energy, start, chains, seed=1), 100, 600, 5)])
    assert np.allclose(states.mean((2, 3)), density, rtol=1e-13, atol=0)

    heat, n = BOLTZMANN * temperature, density / fluid["molecular_mass"]
    dp_drho = (heat / (1 - fluid["b"] * n)**2 - 2 * fluid["a"] * n) / fluid["molecular_mass"]
    y, x = (4 * np.sin(np.pi * np.fft.fftfreq(cells))**2 / spacing**2 for cells in start.shape)
    theory = density * heat / (dp_drho + density * fluid["kappa"] * np.add.outer(y, x))
    spectra = volume / start.size * (abs(np.fft.fft2(states))**2).mean(0)
    ratios = (spectra / theory).reshape(chains, -1)[:, 1:]
    errors = ratios.std(0, ddof=1) / np.sqrt(chains)
    assert errors.max() < 0.02 and np.all(abs(ratios.mean(0) - 1) < 4 * errors)
