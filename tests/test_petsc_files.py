"""The files that PETSc's options name are written, or refused before the first step."""

import pytest
from runs import QUENCH


@pytest.mark.parametrize("option, value, cause, ranks", [
    ("-log_view", ":absent/log.txt", "absent/log.txt: No such file", 2),
    ("-log_view", ":.", "Is a directory", 1),
    ("-log_view", "log.txt", "write -log_view :log.txt", 1),
    ("-ts_view", ":view.txt:ascii_inf", "no format 'ascii_inf'", 1),
    ("-ts_view_solution", "binary:case.ini/u", "Not a directory", 1),
    ("-ts_monitor", "ascii:absent/my steps", "absent/my steps: No such file", 2),
    ("-ts_monitor", ":runs/case/steps.txt", "before the run makes its directory", 1),
    ("-citations", "absent/x.bib", "absent/x.bib", 1),
    ("-malloc_view", "absent/x", "absent/x_0", 1),
    ("-history", "absent/x", "absent/x", 2),
])
def test_an_output_that_cannot_be_written_is_refused(program, option, value, cause, ranks):
    result = program("run", program.case(QUENCH), option, value, ranks=ranks, status=2)
    assert result.stderr.count(f"binodal: error: {option}: ") == 1 and cause in result.stderr
    assert [path.name for path in program.directory.iterdir()] == ["case.ini"]


def test_an_options_file_is_checked_too_and_nothing_is_touched(program):
    old = program.case("old", "old.txt")
    options = program.case("-ts_view :old.txt\n-citations new.bib\n-log_view :absent/x\n", "opts")
    assert "absent/x" in program("check", program.case(QUENCH), "-options_file", options,
                                 status=2).stderr
    assert old.read_text() == "old"


def test_check_is_not_failed_by_a_log_in_the_directory_that_it_does_not_make(program):
    result = program("check", program.case(QUENCH), "-log_view", ":runs/case/log.txt", ranks=2)
    assert result.stderr.count("warning: -log_view: cannot write runs/case/log.txt") == 1


def test_a_monitor_may_write_in_a_run_directory_that_is_made_first(program):
    (program.directory / "out").mkdir()
    out = program.run(QUENCH, "-ts_monitor", ":out/steps.txt")
    assert "60 TS dt" in (out / "steps.txt").read_text()


def test_outputs_may_lie_in_the_directory_that_the_run_makes(program):
    out = program.run(QUENCH, "-log_view", ":new/out/log.txt", "-ts_view", ":new/view.txt",
                      "-ts_view_pre", ":before.txt", "-ts_monitor", ":stdout", output="new/out")
    for view in (out.parent / "view.txt", program.directory / "before.txt"):
        assert "type: binodal" in view.read_text()
    log = (out / "log.txt").read_text()
    assert "\nTSStep " in log
    assert "\nVecCopy " not in log  # which TSStep calls from PETSc 3.21, unless it is kept from it
