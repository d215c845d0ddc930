"""Formulas as tables hold them, and as messages quote them."""

import pytest
from runs import QUENCH, rows

import binodal

LONG = "0.6" + "+0*sin(x/Lx)" * 200


def test_a_spreadsheet_takes_no_cell_for_its_own_formula(program):
    out = program.run(QUENCH, "--time.steps=1", "--sweep.initial.density_formula=-0.1+0.7 | +0.61",
                      "--sweep.initial.velocity=-1 0")
    table = out / "points.csv"
    assert [row["initial.density_formula"] for row in rows(table)] == [" -0.1+0.7", " +0.61"]
    assert rows(table)[0]["initial.velocity"] == " -1 0"
    for text in (table.read_text(), table.read_text().replace('" ', '"')):  # as 0.2.0 wrote it
        table.write_text(text)
        assert list(binodal.open(out).table()["initial.density_formula"]) == ["-0.1+0.7", "+0.61"]
    point = out / "points/point_000000"
    program("resume", point, "--initial.density_formula=-0.2+0.8")
    change, = rows(point / "changes.csv")
    assert (change["old"], change["new"]) == (" -0.1+0.7", " -0.2+0.8")


@pytest.mark.parametrize("option, part", [
    (f"initial.density_formula={LONG}+oops{LONG[3:]}", "Lx)+oops+0*sin"),
    (f"initial.density_formula={LONG}+$1{LONG[3:]}", "Lx)+$1+0*sin"),
    (f"initial.density_formula={LONG}+(x=1){LONG[3:]}", "+(x=1)+0*sin"),
    (f"initial.density_formula={LONG},1", "a comma splits it"),
    (f"sweep.initial.density_formula=0.6 | {LONG}-1", "point 1 "),
    (f"initial.density={LONG}", "initial.density"),
    (f"initial.shape={LONG}", "initial.shape"),
], ids=range(7))
def test_an_error_quotes_a_line_of_a_long_formula(program, option, part):
    message = program("check", program.case(QUENCH), f"--{option}", status=2).stderr
    assert part in message and len(message) < 600


def test_a_change_of_a_long_formula_shows_where_it_differs(program):
    out = program.run(QUENCH, "--time.steps=1", f"--initial.density_formula={LONG}+0.01")
    warning = program("resume", out, f"--initial.density_formula={LONG}+0.02").stderr
    assert "+0.01 to ..." in warning and len(warning) < 400
    assert rows(out / "changes.csv")[0]["new"] == f"{LONG}+0.02"
