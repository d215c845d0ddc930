"""The spellings of a setting, their precedence, and what the program says of a mistake."""

import configparser
import os
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import private_mpi_scratch

CASE = """
[grid]
cells = 8 6
length = 40 nm, 30 nm
depth = 1 um
[initial]
density = 1.05
temperature = 140.5
[noise]
seed = 1
[time]
dt = 1e-13
steps = 2
"""


def saved(directory):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string((directory / "settings.ini").read_text(encoding="utf-8"))
    return {f"{section}.{key}": value
            for section in parser.sections() for key, value in parser[section].items()}


def test_each_source_beats_the_one_below(program):
    program.case('-noise_seed 2\n-time_steps 4\n-time_dt "0.2 ps"\n-history_every 7\n', "options")
    directory = program.run(
        CASE, "--Noise.Seed=3", "-ts_max_steps", "5", "-options_file", "options",
        "--initial.velocity", "-1", "-2.5", "-korteweg_cross_term", "no",
        "--physics.terms=Euler,heat", ranks=2,
        env={"PETSC_OPTIONS": "-noise_seed 4 -grid_cells 10 6 -noise_amplitude 0.5"})
    assert saved(directory).items() >= {
        "noise.seed": "3", "time.steps": "5", "time.dt": "2e-13", "history.every": "7",
        "initial.velocity": "-1 -2.5", "korteweg.cross_term": "false", "grid.cells": "10 6",
        "physics.terms": "euler heat", "noise.amplitude": "0.5", "grid.depth": "1e-04"}.items()


def test_saved_settings_repeat_the_run_from_elsewhere(program):
    first = program.run(CASE, "--time.dt=default", "--initial.shape=slab",
                        "--initial.thickness=20 nm", "--initial.density=default",
                        output="水 #1")
    other = program.directory / "other"
    other.mkdir()
    program("run", first / "settings.ini", cwd=other, env={"LC_ALL": "de_DE.UTF-8"})
    for name in "history.csv", "settings.ini":
        assert (other / first.name / name).read_bytes() == (first / name).read_bytes()


def test_right_petsc_options_pass_and_the_case_is_not_their_value(program):
    case = program.case(CASE)
    result = program("run", "-ts_view", "-options_left", "-ts_adapt_safety", "0.8", "-ksp_view",
                     "-ts_dt", "2e-13", "-noise_seed", "5", "-log_view", case)
    assert case.read_text() == CASE
    assert "TS Object" in result.stdout and "Primitives" in result.stdout
    assert "name:-noise_seed" not in result.stdout and "name:-ts_dt" not in result.stdout


@pytest.mark.parametrize("arguments, words", [
    (["-noise_sed", "7"], "Did you mean '-noise_seed'?"),
    (["-ts_monitr"], "Did you mean '-ts_monitor'?"),
    (["--noise.sed=7"], "Did you mean 'noise.seed'?"),
    (["--noise_seed=7"], "Did you mean '--noise.seed'?"),
    (["-seed", "7"], "Did you mean '-noise_seed'?"),
    (["--log_view"], "one dash"),
    (["--overwrit"], "Did you mean '--overwrite'?"),
    (["--physics.terms=euler,viscus"], "Did you mean 'viscous'?"),
    (["-da_refine", "1"], "-da_refine would have no effect"),
    (["-ts_final_time", "1e-13"], "use -ts_max_time"),
    (["-ts_dt", "1e-12x"], "-ts_dt"),
    (["--time.steps=3", "-ts_max_steps", "4"], "time.steps is given twice"),
    (["--noise.seed="], "the value is missing"),
    (["second.ini"], "unexpected argument 'second.ini'"),
    (["-options_file", "absent"], "no file 'absent'"),
    (["--plugin=absent.so"], "absent.so': No such file"),
    (["--plugin", "case.ini"], "not a Binodal plug-in"),
])
def test_a_mistake_stops_the_run_before_it_writes(program, arguments, words):
    result = program("run", program.case(CASE), *arguments, status=2)
    assert words in result.stderr
    assert os.listdir(program.directory) == ["case.ini"]


@pytest.mark.parametrize("case, words", [
    (CASE.replace("seed", "sede"), "case.ini:10: unknown setting 'noise.sede'"),
    (CASE + "#" * 1_000_000, "larger than 1 MB"),
], ids=["key", "size"])
def test_an_error_is_printed_once_for_all_ranks(program, case, words):
    result = program("run", program.case(case), ranks=3, status=2)
    assert result.stderr.count(words) == 1
    assert "PETSC ERROR" not in result.stderr and "MPI_ABORT" not in result.stderr


@pytest.mark.parametrize("arguments, name", [
    (["--temperature", "100", "K"], "argon"),
    (["--temperature", "100", "nitrogen", "-ts_type", "rk"], "nitrogen"),
    (["--physics.terms", "euler", "heat", "-ts_type", "rk"], "argon"),
])
def test_an_operand_is_told_from_the_words_of_a_value(program, arguments, name):
    assert name in program("fluid", *arguments).stdout


def test_an_error_on_one_rank_ends_them_all(program):
    """With a file open, in a trial and in an ensemble. Each waits some seconds, so all at once."""
    program.path = program.build / "bin" / "lone_failure"
    ways = [("run", "[lone]\nevery = 1\nin = save"), ("check", "[initial]\nshape = lone"),
            ("run", "[lone]\nevery = 1\nin = sample\n[ensemble]\nmembers = 1")]

    def fail(number):
        command, lines = ways[number]
        case = program.case(f"{CASE}{lines}\n[output]\ndirectory = out{number}", f"{number}.ini")
        return program(command, case, ranks=2, status=3, env=private_mpi_scratch()).stderr

    with ThreadPoolExecutor(len(ways)) as pool:
        for message in pool.map(fail, range(len(ways))):
            assert message.count("only this rank saw it") == 1


def test_lone_processes_share_no_scratch_and_leave_none(program, monkeypatch):
    scratch = program.directory / "scratch"
    scratch.mkdir()
    # A file in the place of Open MPI's shared directory stops any process that would use it.
    taken = scratch / f"ompi.{os.uname().nodename.split('.')[0]}.{os.geteuid()}"
    taken.touch()
    monkeypatch.delenv("OMPI_MCA_orte_tmpdir_base")
    program.run(CASE, env={"TMPDIR": str(scratch)})
    assert list(scratch.iterdir()) == [taken]


def test_help_and_version(program):
    assert program("--version", ranks=2).stdout.count("binodal ") == 1
    text = program("--help").stdout
    assert all(word in text for word in ("resume DIR", "--noise.seed", "korteweg", "-ts_dt"))
    assert "--overwrite" in program("run", "--help").stdout
    assert "Did you mean 'resume'?" in program("resum", "out", status=2).stderr
    assert "CASE is missing" in program("run", status=2).stderr


@pytest.mark.parametrize("command", ["--help", "settings"])
def test_a_key_that_each_side_has_is_listed_once(program, command):
    text = program(command).stdout.replace("`", "")
    for name in ("wall.SIDE.slip_length", "reservoir.SIDE.pressure", "boundary.SIDE"):
        assert len(re.findall(rf"{name}\b", text)) == 1
        assert name.replace("SIDE", "y_high") not in text
    assert "SIDE is one of x_low, x_high, y_low, y_high, z_low, z_high, solid." in text


def test_plot_says_when_its_python_lacks_the_packages(program):
    result = program("plot", "out", env={"BINODAL_PYTHON": "/bin/false"}, status=1)
    assert "h5py" in result.stderr
