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
