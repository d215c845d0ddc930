"""`binodal lammps`: the text of fix ave/chunk becomes the state that it describes."""

import itertools

import h5py
import numpy as np
import pytest

import binodal
from binodal.lammps.command import main

CASE = """
[grid]
cells = 4
length = 4 nm
[noise]
amplitude = 0
[time]
steps = 0
[initial]
shape = file
file = start.h5
"""
HEAD = "# Chunk-averaged data for fix 1 and group all\n# Timestep Number-of-chunks Total-count\n"
# In the style real: Å, g/cm³, K, and Å/fs = 1e7 cm/s.
LAYERS = HEAD + """# Chunk Coord1 Ncount density/mass temp vz c_stress
100 4 1200
  1 -15 100 0.1 160 0 7
  2 -5 100 0.1 160 0 7
  3 5 500 0.5 160 4e-05 7
  4 15 500 0.5 160 0 7
200 4 1000
  1 -15 100 0.1 160 1e-05 7
  2 -5 200 0.2 163 0 7
  3 5 300 0.3 168 0 7
  4 15 400 0.4 169 -2e-05 7
"""
REAL = "--units real --axes z"


@pytest.fixture
def convert(program, monkeypatch, capsys):
    """Returns the file's datasets and what was printed; or just that, if it is to be refused."""
    monkeypatch.setenv("BINODAL", str(program.path))
    monkeypatch.chdir(program.directory)

    def run(text, options=REAL, case=CASE, status=0):
        program.case(text, "md.profile"), program.case(case)
        found = main(["md.profile", "start.h5", "--case", "case.ini", *options.split()])
        printed = "".join(capsys.readouterr())
        assert found == status, printed
        if status:
            assert not (program.directory / "start.h5").exists()
            return printed
        with h5py.File("start.h5") as file:
            return {name: file[name][()] for name in file}, printed
    return run


def grid(cells, length):
    return CASE.replace("cells = 4", f"cells = {cells}").replace("4 nm", length)


def profile(names, rows):
    lines = (f"  {n} {' '.join(f'{value:g}' for value in row)}\n" for n, row in enumerate(rows, 1))
    return f"{HEAD}# Chunk {names}\n10 {len(rows)} 1\n{''.join(lines)}"


def test_the_program_names_the_command_and_runs_what_that_makes(program):
    program.case(LAYERS, "md.profile")
    case = program.case(CASE)
    assert "binodal lammps" in program("run", case, "--initial.file=md.profile", status=2).stderr
    done = program("lammps", "md.profile", "start.h5", "--case", case, *REAL.split())
    assert "Step 200 is taken" in done.stdout and "not used: c_stress" in done.stdout
    assert done.stderr == program("run", case, "--output.directory=out").stderr == ""
    state = binodal.open(program.directory / "out").snapshots[0]
    assert state["density"] == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert state["temperature"] == pytest.approx([160, 163, 168, 169])
    assert state["velocity_x"] == pytest.approx([100, 0, 0, -200])
    assert "stretched" in program("check", case, "--grid.length=5nm").stderr


def test_blocks_are_averaged_by_mass_and_one_that_is_cut_short_is_left_out(convert):
    text = (LAYERS + "300 4 1000\n  1 -15 100 0.1 160 0 7\n  2 -5 1").replace("\n", "\r\n")
    fields, report = convert(text, REAL + " --steps all")
    assert fields["density"] == pytest.approx([0.1, 0.15, 0.4, 0.45])
    assert fields["temperature"] == pytest.approx([160, 162, 163, 164])
    assert fields["velocity_x"][2] == pytest.approx(250)
    assert "step 300 is left out" in report
    assert convert(text, REAL + " --steps 100")[0]["density"] == pytest.approx([0.1, 0.1, 0.5, 0.5])


# 1 nm, 100 cm/s, 160 K, argon's atom and 0.2 g/cm³ in each style.
@pytest.mark.parametrize("style, nm, speed, kelvin, mass, density", [
    ("real", 10, 1e-5, 160, 39.948, 0.2), ("metal", 10, 1e-2, 160, 39.948, 0.2),
    ("si", 1e-9, 1, 160, 6.63352e-26, 200), ("cgs", 1e-7, 100, 160, 6.63352e-23, 0.2),
    ("micro", 1e-3, 1, 160, 6.63352e-11, 0.2), ("nano", 1, 1, 160, 6.63352e-5, 2e-4),
    ("lj", 2.94846, 5.90267e-3, 1.16026, 1, 0.117625)])
def test_each_unit_style(convert, style, nm, speed, kelvin, mass, density):
    case = CASE + "[fluid]\nname = ljts\n"
    for kind, value, option in (("mass", density, ""),
                                ("number", 3.01499 / nm**3, f"--atom-mass {mass}")):
        text = profile(f"Coord1 Ncount density/{kind} temp vx",
                       [(x * nm, 9, value, kelvin, speed) for x in (1, 3)])
        fields, _ = convert(text, f"--units {style} --axes x {option}", case)
        for name, right in ("density", 0.2), ("temperature", 160), ("velocity_x", 100):
            assert fields[name] == pytest.approx(4 * [right], rel=2e-5)


def test_axes_in_any_order_and_reduced(convert):
    rows = [(z, x, y, 9, 0.1 + 0.1 * x + 0.01 * y + 0.001 * z, 160, 1e-5, 2e-5, 3e-5) for z, x, y
            in itertools.product((0.25, 0.75), (1 / 6, 0.5, 5 / 6), (0.125, 0.375, 0.625, 0.875))]
    text = profile("Coord1 Coord2 Coord3 Ncount density/mass temp vx vy vz", rows)
    fields, _ = convert(text, "--units real --axes z,x,y --reduced", grid("3 4 2", "1 1 1"))
    x, y, z = binodal.Grid((3, 4, 2), (1, 1, 1)).mesh()
    assert fields["density"] == pytest.approx(0.1 + 0.1 * x + 0.01 * y + 0.001 * z, rel=1e-5)
    assert fields["velocity_z"] == pytest.approx(300 + 0 * x)

    fields, _ = convert(LAYERS, REAL + " --grid-axes y,z", grid("3 4", "1 nm, 4 nm"))
    assert fields["density"] == pytest.approx(np.outer([0.1, 0.2, 0.3, 0.4], [1, 1, 1]))
    assert fields["velocity_y"][0] == pytest.approx(100) and "velocity_x" not in fields


def test_other_cells_than_the_bins_keep_the_mass_and_have_no_staircase(convert):
    coarse, _ = convert(LAYERS, case=grid(2, "4 nm"))
    assert coarse["density"] == pytest.approx([0.15, 0.35])
    assert coarse["temperature"][0] == pytest.approx(162)
    fine, _ = convert(LAYERS, case=grid(24, "4 nm"))
    assert fine["density"].reshape(4, 6).mean(1) == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert 0 < np.diff(fine["density"]).min() and np.diff(fine["density"]).max() < 0.04
    assert np.diff(fine["temperature"]).max() < 1.5


def test_a_bin_that_the_box_cuts_has_its_atoms_in_the_part_inside(convert):
    text = profile("Coord1 Ncount density/mass temp", [(x, 1000 * density, density, 160)
                   for x, density in ((-12, 0.4), (4, 0.4), (20, 0.2))])
    assert "--corner" in convert(text, status=2)
    assert convert(text, REAL + " --corner -20")[0]["density"] == pytest.approx(4 * [0.4])


@pytest.mark.parametrize("text, options", [
    (profile("Coord1 Ncount density/mass temp", [
        (5, 0, 0, 0), (15, 30, 0.3, 160), (25, 10, 0.1, 164), (35, 0, 0, 0)]), ""),
    (profile("OrigID Coord1 Ncount density/mass temp", [
        (2, 15, 30, 0.3, 160), (3, 25, 10, 0.1, 164)]), "--corner 0")], ids=["zeros", "compressed"])
def test_empty_bins_need_a_density(convert, text, options):
    assert "50.0% of the cells get no atoms" in convert(text, f"{REAL} {options}", status=2)
    fields, report = convert(text, f"{REAL} {options} --least-density 0.01")
    assert fields["density"] == pytest.approx([0.01, 0.3, 0.1, 0.01])
    assert fields["temperature"] == pytest.approx([161, 160, 164, 161])
    assert "adds 5.00% to the mass" in report


def test_a_temperature_that_may_include_the_flow_brings_a_warning(convert):
    fast = LAYERS.replace("-2e-05", "-2e-03")
    assert "warning: the flow has 15%" in convert(fast)[1]
    fields, report = convert(fast, REAL + " --temperature 155")
    assert "warning" not in report and fields["temperature"] == pytest.approx(4 * [155])


@pytest.mark.parametrize("text, options, words", [
    (LAYERS, "--units nano --axes z", "Check --units"),
    (LAYERS, "--units lj --axes z", "fluid.name = ljts"),
    (LAYERS, "--units real --axes x,z", "each column Coord"),
    (LAYERS, REAL + " --grid-axes x", "binned along z"),
    (LAYERS, REAL + " --corner 0", "must be the box"),
    (LAYERS, REAL + " --steps 150", "steps 100 to 200"),
    (LAYERS.replace("density/mass", "density/number"), REAL, "--atom-mass"),
    (LAYERS.replace("density/mass", "mass"), REAL, "neither density/mass"),
    (LAYERS.replace("temp", "c_t"), REAL, "--temperature"),
    (LAYERS.replace("0.3 168", "0.3 nan"), REAL, "line 12"),
    (LAYERS.replace("0.3 168", "0.3"), REAL, "line 12"),
    (LAYERS.replace("15 400", "18 400"), REAL, "not evenly spaced"),
    (LAYERS.replace("15 400", "15.1 400"), REAL + " --steps all", "bins move"),
    (LAYERS.replace("15 400", "15 3700"), REAL, "bin/sphere"),
    (profile("Coord1 Ncount density/mass temp", [(0.25, 9, 0.1, 160), (0.75, 9, 0.1, 160)]), REAL,
     "--reduced"),
    ("1 2 3\n", REAL, "fix ave/chunk"),
], ids=lambda value: value if len(value) < 30 else "")
def test_what_is_unclear_is_refused(convert, text, options, words):
    assert words in convert(text, options, status=2)
