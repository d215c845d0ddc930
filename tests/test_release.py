"""What users wrote for release 0.1 still builds and runs. Never edit fixtures/release_0.1.

It holds that release's cases and examples, and the plug-in of its manual. results.json has the
last row of each shrunk case's history, as that release computed it.
"""

import json

import pytest
from conftest import ROOT, Program, build_against
from runs import QUENCH, column, shrunk

import binodal

RELEASE = ROOT / "tests" / "fixtures" / "release_0.1"
CASES = sorted(str(path.relative_to(RELEASE)) for path in RELEASE.glob("cases/**/*.ini"))


@pytest.fixture(scope="module")
def plugins(prefix):
    return build_against(prefix, RELEASE / "examples" / "plugin")


def last_row(directory):
    opened = binodal.open(directory)
    assert opened.finished
    history = (list(opened)[-1] if isinstance(opened, binodal.Ensemble) else opened).history
    return {name: float(history[name][-1]) for name in history}


@pytest.mark.parametrize("case", CASES)
def test_a_case_has_its_results(program, case):
    ours = last_row(program.run(RELEASE / case, *shrunk(RELEASE / case)))
    released = json.loads((RELEASE / "results.json").read_text())[case]
    # The noise is single precision, and is rounded differently on other processors.
    assert {name: ours[name] for name in released} == pytest.approx(released, rel=1e-5, abs=0)


@pytest.mark.parametrize("plugin, option", [
    ("kinetic_heat", "--physics.terms=euler viscous kinetic_heat korteweg"),
    ("drag", "--drag.rate=1e10")], ids=["kinetic_heat", "drag"])
def test_a_plugin_builds_and_acts(installed, plugins, plugin, option):
    directory = installed.run(QUENCH, f"--plugin={plugins / plugin}.so", option, ranks=2)
    assert last_row(directory) != last_row(installed.run(QUENCH, output="without"))


def test_the_embedding_program_builds_and_runs(prefix, tmp_path):
    build = build_against(prefix, RELEASE / "examples" / "embed")
    program = Program(tmp_path, build / "until_separated")
    result = program(program.case(QUENCH), "--output.directory=out", "--initial.temperature=135",
                     "--time.steps=5000")
    assert "Separated at" in result.stdout
    history = tmp_path / "out" / "history.csv"
    assert column(history, "density_max")[-1] > 1.9 * column(history, "density_min")[-1]
