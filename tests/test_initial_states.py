"""The state at step 0, as the first snapshot shows it."""

import h5py
import numpy as np
import pytest

VAPOUR, LIQUID, WIDTH = 0.271432, 0.571785, 6.56e-7  # of argon at 145.85 K
CASE = """
[grid]
cells = 12 10
length = 6e-6 10e-6
[noise]
amplitude = 0
[time]
steps = 0
[initial]
temperature = 145.85
"""
X, Y = np.meshgrid((np.arange(12) + 0.5) * 5e-7, (np.arange(10) + 0.5) * 1e-6)


def start(program, lines, *overrides, **options):
    directory = program.run(CASE + lines, *overrides, **options)
    with h5py.File(directory / "fields" / "step_000000000.h5") as file:
        return {name: file[name][...] for name in file}


def refusal(program, lines, *overrides, **options):
    case = program.case(CASE + lines)
    return program("run", case, "--output.directory=out", *overrides, status=2, **options).stderr


def test_a_slab_is_liquid_across_the_last_axis_with_the_equilibrium_edge(program):
    fields = start(program, "shape = slab\nthickness = 5e-6\nvelocity = 30, -40")
    inside = (1 - np.tanh((abs(Y - 5e-6) - 2.5e-6) / WIDTH)) / 2
    assert fields["density"] == pytest.approx(VAPOUR + (LIQUID - VAPOUR) * inside, abs=1e-4)
    assert fields["temperature"] == pytest.approx(145.85, rel=1e-14)
    assert fields["velocity_x"] == pytest.approx(30)
    assert fields["velocity_y"] == pytest.approx(-40)


def test_a_sharp_slab_wraps_around_the_box(program):
    fields = start(program, "shape = slab\naxis = x\ncentre = 5e-7\nthickness = 2e-6\n"
                            "width = sharp\ninside_density = 0.561\noutside_density = 0.256")
    assert (fields["density"] == [0.561] * 3 + [0.256] * 8 + [0.561]).all()


def test_a_bubble_has_periodic_images_but_none_behind_a_wall(program):
    fields = start(program, "shape = sphere\nradius = 2e-6\ncentre = 0 1e-6\nwidth = 4e-7\n"
                            "inside_density = vapour", "--boundary.y=wall", ranks=2)
    inside = (1 - np.tanh((np.hypot(np.minimum(X, 6e-6 - X), Y - 1e-6) - 2e-6) / 4e-7)) / 2
    assert fields["density"] == pytest.approx(LIQUID + (VAPOUR - LIQUID) * inside, abs=1e-6)


def share(distance, width=4e-7):
    return (1 - np.tanh(distance / width)) / 2


EDGE = "width = 4e-7\ninside_density = 0.6\noutside_density = 0.2\n"
TWO = "shape = sphere\ncentres = 5 nm 30 nm, 30 nm 70 nm\n"


def test_bodies_that_overlap_form_their_union_with_their_periodic_images(program):
    fields = start(program, EDGE + TWO + "radii = 22 nm, 28 nm", ranks=2)
    distance = np.min([np.hypot(X - x - i * 6e-6, Y - y - j * 1e-5) - radius
                       for x, y, radius in ((5e-7, 3e-6, 2.2e-6), (3e-6, 7e-6, 2.8e-6))
                       for i in (-1, 0, 1) for j in (-1, 0, 1)], axis=0)
    assert fields["density"] == pytest.approx(0.2 + 0.4 * share(distance), rel=1e-12)


@pytest.mark.parametrize("layout", ["collocated", "staggered"])
def test_each_body_has_the_momentum_of_its_own_mass(program, layout):
    fields = start(program, EDGE + TWO + "radius = 12 nm\nvelocity = 0 50\n"
                   "inside_velocity = 10 m/s 0, -3 m/s 2 m/s", "--initial.width=sharp",
                   f"--grid.layout={layout}", ranks=2)
    first, second = ((fields["density"] == 0.6) & half for half in (Y < 5e-6, Y > 5e-6))
    for axis, (one, other, outside) in enumerate(((1000, -300, 0), (0, 200, 50))):
        momentum = np.select([first, second], [0.6 * one, 0.6 * other], 0.2 * outside)
        density, name = fields["density"], f"velocity_{'xy'[axis]}"
        if layout == "staggered":
            density, momentum = (q + np.roll(q, -1, 1 - axis) for q in (density, momentum))
            name = "face_" + name
        assert density * fields[name] == pytest.approx(momentum, abs=1e-9)


def test_the_velocity_falls_off_with_the_bodys_share_of_the_mass(program):
    fields = start(program, EDGE + "shape = sphere\nradius = 2e-6\ninside_velocity = 70 0")
    inside = share(np.hypot(X - 3e-6, Y - 5e-6) - 2e-6)
    assert fields["density"] * fields["velocity_x"] == pytest.approx(0.6 * 70 * inside, abs=1e-12)


@pytest.mark.parametrize("axis", range(3))
def test_a_cylinder_lies_along_its_axis(program, axis):
    fields = start(program, EDGE + f"shape = cylinder\nradius = 2e-6\naxis = {'xyz'[axis]}",
                   "--grid.cells=12,10,8", "--grid.length=6e-6,10e-6,8e-6")
    offsets = [X - 3e-6, Y - 5e-6, (np.arange(8)[:, None, None] - 3.5) * 1e-6]
    del offsets[axis]
    expected = 0.2 + 0.4 * share(np.hypot(*offsets) - 2e-6)
    assert fields["density"] == pytest.approx(np.broadcast_to(expected, (8, 10, 12)), rel=1e-12)


def test_an_ellipsoids_edge_has_the_same_width_all_round(program):
    """Some cells lie on its axes, and one at its centre."""
    lines = EDGE + "shape = ellipsoid\nsemi_axes = 15 nm, 40 nm\ncentre = 27.5 nm, 45 nm"
    angle = np.linspace(0, 2 * np.pi, 40000)[:, None, None]
    x, y = X - 2.75e-6, Y - 4.5e-6
    distance = np.hypot(x - 1.5e-6 * np.cos(angle), y - 4e-6 * np.sin(angle)).min(axis=0)
    expected = 0.2 + 0.4 * share(distance * np.sign(np.hypot(x / 1.5e-6, y / 4e-6) - 1))
    assert start(program, lines)["density"] == pytest.approx(expected, abs=2e-4)
    solid = start(program, lines, "--grid.cells=12,10,3", "--grid.length=6e-6,10e-6,15e-6",
                  "--initial.semi_axes=15nm,40nm,50nm", "--initial.centre=27.5nm,45nm,75nm",
                  output="3d")
    assert solid["density"][1] == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("lines", [
    TWO + "radii = 5 nm, 53 nm", TWO + "radius = 8 nm\n[solid]\nformula = y - 45*nm"])
def test_a_hidden_body_brings_a_warning(program, lines):
    assert "body 1 has no cell" in program("check", program.case(CASE + lines)).stderr


def test_formulas_are_taken_at_the_cell_centres(program):
    fields = start(program, "shape = formula\nvelocity = 0 7\n"
                            "density_formula = (x < Lx/2 ? liquid : vapour) + 0.01*cos(2*pi*y/Ly)\n"
                            "velocity_x_formula = -max(y/nm, 50)^2 * exp(-x/width)", ranks=2)
    assert fields["density"] == pytest.approx(
        np.where(X < 3e-6, LIQUID, VAPOUR) + 0.01 * np.cos(2 * np.pi * Y / 1e-5), abs=1e-6)
    assert fields["velocity_x"] == pytest.approx(
        -np.maximum(Y / 1e-7, 50) ** 2 * np.exp(-X / WIDTH), rel=0.01)
    assert fields["velocity_y"] == pytest.approx(7)
    assert fields["temperature"] == pytest.approx(145.85, rel=1e-14)


def test_formulas_combine_with_a_shape_and_see_its_values(program):
    slab = "shape = slab\nthickness = 5e-6\nvelocity = 0 7\n"
    plain = start(program, slab, output="plain")
    fields = start(program, slab + "velocity_x_formula = 1000*sin(2*pi*y/Ly)\n"
                                   "density_formula = density * (1 + 0.01*x/Lx)\n"
                                   "velocity_y_formula = velocity_y + density\n"
                                   "temperature_formula = 145 + 2*y/Ly", ranks=2)
    assert fields["velocity_x"] == pytest.approx(1000 * np.sin(2 * np.pi * Y / 1e-5))
    assert fields["temperature"] == pytest.approx(145 + 2 * Y / 1e-5, rel=1e-13)
    assert fields["density"] == pytest.approx(plain["density"] * (1 + X / 6e-4), rel=1e-14)
    assert fields["velocity_y"] == pytest.approx(7 + plain["density"], rel=1e-14)


def test_formulas_need_neither_a_shape_nor_the_values_that_they_replace(program):
    fields = start(program, "density_formula = 0.3 + 1e4*x\ntemperature_formula = 160",
                   "--initial.temperature=default")
    assert fields["density"] == pytest.approx(0.3 + 1e4 * X, rel=1e-14)
    assert fields["temperature"] == pytest.approx(160, rel=1e-14)


def test_a_centre_in_the_next_image_of_the_box_is_wrapped(program):
    drop = "shape = sphere\nradius = 2e-6\ncentre = "
    assert start(program, drop + "-1e-6 12e-6")["density"] == pytest.approx(
        start(program, drop + "5e-6 2e-6", output="inside")["density"], rel=1e-12)


@pytest.mark.parametrize("lines, words", [
    ("shape = sphere\nradius = 2e-6\ncentre = 75 75", ["initial.centre", "off the grid"]),
    ("shape = slab\nthickness = 2e-6\ncentre = -0.5", ["initial.centre", "off the grid"]),
    ("shape = slab\nthickness = 2e-6\nwidth = 5", ["initial.width", "in cm"]),
    ("density = 0.4\ntemperature_formula = density = 1", ["temperature_formula", "=="]),
    ("density_formula = 1.01*density", ["initial.density is needed"]),
    (TWO + "radii = 1e-6", ["initial.radii", "each of the 2 bodies", "has 1"]),
    (TWO + "radius = 1e-6\ninside_velocity = 1 0", ["inside_velocity", "2 numbers", "has 2"]),
    (TWO + "radius = 1e-6\nradii = 1e-6 1e-6", ["initial.radius is given too"]),
    (TWO + "radius = 1e-6\ncentre = 0 0", ["initial.centre is given too"]),
    (TWO + "radii = 1e-6 15", ["initial.radii", "body 2 covers the grid"]),
    ("shape = sphere\nradii = 1e-6 1e-6", ["initial.radii", "give initial.centres"]),
    ("shape = sphere\nradius = 1e-6\ncentres = 0 0 0", ["initial.centres", "has 3"]),
    ("shape = ellipsoid\nsemi_axes = 1e-6 1e-6 2e-6", ["initial.semi_axes", "has 3"]),
    ("shape = ellipsoid\nsemi_axes = 10 20", ["initial.semi_axes", "covers the grid"]),
    ("density = 416", ["initial.density", "close-packed"]),
    ("density = 0.4\nvelocity = 1 2 3", ["initial.velocity", "each axis"]),
    ("density = 0.4\nradius = 1e-6", ["initial.shape = sphere"]),
    ("shape = sphere\nradius = 15", ["initial.radius", "covers the grid"]),
    ("shape = slab\nthickness = 1e-6\naxis = z", ["initial.axis"]),
    ("shape = slab\nthickness = 1e-6\n[fluid]\neos = ideal-gas", ["inside_density", "coexist"]),
    ("shape = formula\ndensity_formula = 0.4 + sin(z)", ["density_formula", "Lx"]),
    ("shape = formula\ndensity_formula = 0,36", ["density_formula", "comma"]),
    ("shape = formula\ndensity_formula = 0.4 - y/Ly", ["density", "cell"]),
])
def test_a_wrong_state_is_refused_by_name(program, lines, words):
    message = refusal(program, lines)
    assert all(word in message for word in words), message


def write(program, units=None, **changes):
    fields = {"density": 0.3 + 1e4 * X + 1e3 * Y, "temperature": np.full(X.shape, 160), **changes}
    with h5py.File(program.directory / "start.h5", "w") as file:
        for name, values in fields.items():
            if values is not None:
                file.create_dataset(name, data=values, chunks=True, compression="gzip")
        if units:
            file["density"].attrs["units"] = units
    return fields


FROM_FILE = "shape = file\nfile = start.h5"


def test_a_file_may_be_compressed_and_of_any_number_type_and_a_snapshot_is_one(program):
    given = write(program, velocity_y=(1e7 * X).astype(np.float32))
    fields = start(program, FROM_FILE, ranks=2)
    again = start(program, FROM_FILE, "--initial.file=out/fields/step_000000000.h5", output="again")
    for name, values in {**given, "velocity_x": 0 * X}.items():
        assert fields[name] == pytest.approx(values.astype(float), rel=1e-14)
        assert again[name] == pytest.approx(fields[name], rel=1e-14)


def test_formulas_change_and_complete_a_file(program):
    given = write(program, temperature=None)
    fields = start(program, FROM_FILE + "\ntemperature_formula = 150 + density")
    assert fields["temperature"] == pytest.approx(150 + given["density"], rel=1e-13)


def test_a_file_may_have_other_units(program):
    write(program, density=np.full(X.shape, 416), units="kg/m^3")
    assert start(program, FROM_FILE)["density"] == pytest.approx(0.416, rel=1e-14)


@pytest.mark.parametrize("changes, words", [
    ({"density": X.T}, ["start.h5", "density", "shape"]),
    ({"temperature": None}, ["start.h5", "temperature"]),
    ({"velocity_x": np.where(Y > 9e-6, np.nan, 0)}, ["velocity", "nan"]),
    ({"density": 1.2 + 1e4 * X}, ["density", "close"]),
    ({"units": "kg/m^2"}, ["start.h5", "kg/m^2"]),
])
def test_a_bad_file_is_refused(program, changes, words):
    write(program, **changes)
    message = refusal(program, FROM_FILE).lower()
    assert all(word in message for word in words), message
