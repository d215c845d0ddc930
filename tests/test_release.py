"""What users wrote for release 0.1 still builds and runs. Never edit fixtures/release_0.1.

It holds that release's examples, the plug-in of its manual, and those of its cases that cases/ no
longer has. test_cases.py holds the others to their results.
"""

import pytest
from conftest import Program, build_against
from released_cases import RELEASE, RESULTS, assert_has_released_results, is_as_released, last_row
from runs import QUENCH, column, shrunk


@pytest.fixture(scope="module")
def plugins(prefix):
    return build_against(prefix, RELEASE / "examples" / "plugin", optimised=False)


def test_a_case_that_has_since_changed_has_its_results_as_it_was(program):
    for name in RESULTS:
        if is_as_released(name):
            continue
        assert is_as_released(name, RELEASE), (
            f"{name} has changed. Keep the released file as {RELEASE / name}")
        directory = program.run(RELEASE / name, *shrunk(RELEASE / name), "--overwrite")
        assert_has_released_results(directory, name)


@pytest.mark.parametrize("plugin, option", [
    ("kinetic_heat", "--physics.terms=euler viscous kinetic_heat korteweg"),
    ("drag", "--drag.rate=1e10")], ids=["kinetic_heat", "drag"])
def test_a_plugin_builds_and_acts(installed, plugins, plugin, option):
    directory = installed.run(QUENCH, f"--plugin={plugins / plugin}.so", option, ranks=2)
    assert last_row(directory) != last_row(installed.run(QUENCH, output="without"))


def test_the_embedding_program_builds_and_runs(prefix, tmp_path):
    build = build_against(prefix, RELEASE / "examples" / "embed", optimised=False)
    program = Program(tmp_path, build / "until_separated")
    result = program(program.case(QUENCH), "--output.directory=out", "--initial.temperature=135",
                     "--time.steps=5000")
    assert "Separated at" in result.stdout
    history = tmp_path / "out" / "history.csv"
    assert column(history, "density_max")[-1] > 1.9 * column(history, "density_min")[-1]
