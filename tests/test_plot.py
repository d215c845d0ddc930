"""`binodal plot` on each kind of run."""

import shutil
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image, ImageSequence

import binodal
from binodal.__main__ import main
from binodal.plot import FieldView, draw, plot, style

AWKWARD = "a <b>&amp; $x^{$ é"
SLAB = """
[grid]
cells = 8 24
length = 4e-6 1.2e-5
depth = 1e-5
[initial]
shape = slab
thickness = 6e-6
temperature = 140
[time]
dt = 1e-12
steps = 40
[output]
every = 20
fields = density temperature
[history]
every = 10
"""
MEASUREMENTS = [f"--{name}.every=1" for name in (
    "structure_factor", "domain_size", "interface", "layers", "census", "dynamic_structure_factor")
] + ["--dynamic_structure_factor.modes=1,0", "--dynamic_structure_factor.window=16"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.links = set(), "", []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def names(pictures):
    return {path.stem for path in pictures}


def new_axes():
    return style.new_figure().subplots()


def ramp(program, cells, *options):
    """A run whose first density rises along x, ten times as much along y, and so on."""
    grid = binodal.Grid(cells, tuple(5e-7 * n for n in cells))
    density = 0.1 + 1e-4 * sum(10**i * x / grid.length[i] for i, x in enumerate(grid.mesh()))
    path = binodal.write_initial_state(program.directory / "ramp.h5", density, 160)
    return binodal.open(program.run(
        f"[grid]\ncells = {' '.join(map(str, cells))}\nlength = {' '.join(map(str, grid.length))}\n"
        f"[initial]\nshape = file\nfile = {path}\n[noise]\namplitude = 0\n[time]\nsteps = 20\n"
        "[output]\nfields = density\n", *options))


def test_every_measurement_is_drawn_on_one_page_where_names_stay_text(program):
    directory = program.run(SLAB, *MEASUREMENTS, output=AWKWARD)
    (directory / "probe.csv").write_text("step,time,a$b^{$\n0,0,1\n1,1e-12,2\n")
    program("plot", directory)
    pictures = [path for path in (directory / "plots").iterdir() if path.suffix != ".html"]
    assert names(pictures) == {
        "density", "density_sequence", "animation", "temperature", "temperature_sequence",
        "phase_diagram", "growth", "history", "census", "interface", "interface_profile", "layers",
        "structure_factor", "structure_factor_modes", "dynamic_structure_factor", "probe"}
    with Image.open(directory / "plots" / "animation.gif") as animation:
        assert len({frame.convert("RGB").tobytes()
                    for frame in ImageSequence.Iterator(animation)}) == 3
    page = Page(directory / "plots" / "index.html")
    assert AWKWARD in page.text and "b" not in page.tags
    assert len(page.links) == len(pictures)
    assert all(link.startswith("data:image/") for link in page.links)


def test_a_staggered_velocity_is_drawn_once(program):
    directory = program.run(SLAB, "--grid.layout=staggered", "--output.fields=velocity_x",
                            "--output.every=0")
    assert "face_velocity_x" in binodal.open(directory).snapshots[-1]
    plot(directory)
    drawn = names((directory / "plots").iterdir())
    assert "velocity_x" in drawn and "face_velocity_x" not in drawn


def test_a_map_has_x_across_units_and_one_scale_over_time(program):
    run = ramp(program, (6, 4))
    snapshots = list(run.snapshots)
    figure = style.new_figure()
    FieldView(run.grid, snapshots).draw_sequence(figure, snapshots)
    first, last, bar = figure.axes
    fields = [snapshot["density"] for snapshot in snapshots]
    assert first.images[0].get_clim() == last.images[0].get_clim() == \
        (np.min(fields), np.max(fields))
    assert np.array_equal(first.images[0].get_array(), fields[0])
    assert first.images[0].origin == "lower"
    assert first.images[0].get_extent() == pytest.approx((0, 30, 0, 20))
    assert (first.get_xlabel(), bar.get_ylabel()) == ("$x$ (nm)", "density (g/cm³)")


def test_a_box_shows_its_front_right_and_top(program):
    run = ramp(program, (6, 5, 4))
    axes = style.new_figure().subplots()
    FieldView(run.grid, run.snapshots).draw(axes, run.snapshots[0])
    density = run.snapshots[0]["density"]
    assert [list(face.get_array().ravel()) for face in axes.collections] == \
        [list(face.ravel()) for face in (density[:, 0], density[..., -1], density[-1])]


@pytest.mark.parametrize("cells", [(8,), (6, 4), (6, 5, 4)])
def test_solids_are_grey_and_outside_the_scale(program, cells):
    run = ramp(program, cells, "--solid.formula=x - 10*nm")
    first = run.snapshots[0]
    view = FieldView(run.grid, [first])
    fluid = first["density"][..., 2:]
    assert view.scale.get_clim() == (fluid.min(), fluid.max())

    figure = style.new_figure()
    axes = figure.subplots()
    view.draw(axes, first)
    figure.canvas.draw()
    pixels = np.array(figure.canvas.buffer_rgba())[::-1, :, :3] / 255
    for x, is_solid in ((1, True), (9, True), (11, False), (29, False)):
        column, row = axes.transData.transform((x, np.mean(axes.get_ylim()))).astype(int)
        assert np.allclose(pixels[row, column], to_rgb(style.SOLID), atol=0.005) == is_solid


def test_a_box_whose_faces_and_middle_planes_are_all_solid_has_the_scale_of_its_pore(program):
    run = ramp(program, (8, 8, 8), "--solid.formula=5*nm - max(abs(x - 10*nm), abs(y - 10*nm), "
               "abs(z - 10*nm))")
    pore = run.snapshots[0]["density"][1:3, 1:3, 1:3]
    assert FieldView(run.grid, run.snapshots[:1]).scale.get_clim() == (pore.min(), pore.max())


def test_a_run_with_solids_and_an_opening(program):
    run = ramp(program, (6, 4), "--solid.formula=x - 10*nm", "--boundary.x_high=open",
               "--boundary.y=wall", "--wall.solid.temperature=170", "--wall.y_low.heat_flux=1e9",
               "--output.fields=density,temperature,velocity_x", "--layers.every=5",
               "--history.every=5")
    overview = plot(run.path)
    assert not overview.problems
    assert names(overview.pictures) == {
        "density", "density_sequence", "animation", "temperature", "temperature_sequence",
        "velocity_x", "phase_diagram", "history", "layers", "flows"}

    assert len(draw(run, "phase_diagram", new_axes()).collections[0].get_offsets()) == 4 * 4
    curves = {(axes.get_ylabel(), line.get_label()): line.get_ydata()
              for axes in draw(run, "flows", new_axes()) for line in axes.lines}
    flows = run.table("flows")
    assert {side for quantity, side in curves if "heat" in quantity} == {"solid", "y low"}
    assert not any("work" in quantity for quantity, _ in curves)
    assert curves["heat flow in (erg/(cm s))", "solid"][1:] == pytest.approx(
        flows["solid_heat_flow"][1:], abs=0)
    assert curves["mass gained (g/cm)", "x high"] == pytest.approx(flows["x_high_mass"], abs=0)


@pytest.mark.parametrize("cells", [(8,), (6, 5, 4)])
def test_a_damaged_file_costs_only_its_own_pictures(program, capsys, cells):
    run = ramp(program, cells)
    (run.path / "layers.h5").write_text("damaged")
    (run.path / "history.csv").write_text("step,time\n")
    output = program.directory / "figures"
    assert main(["plot", str(run.path), "--output", str(output), "--format", "pdf"]) == 1
    assert "layers.h5" in capsys.readouterr().err
    assert names(output.glob("*.pdf")) == {"density", "density_sequence"}
    assert names(output.glob("*.gif")) == {"animation"}


def test_an_ensemble_with_events(program):
    directory = program.run(
        SLAB, "--initial.shape=uniform", "--initial.thickness=default", "--initial.density=0.36",
        "--ensemble.members=2", "--output.fields=velocity_x", "--domain_size.every=5",
        "--census.every=20", "--census.density=0.361", "--census.stop_drop_radius=1e-7")
    overview = plot(directory, fit=(5e-12, 2e-11))
    assert not overview.problems
    assert names(overview.pictures) >= {"velocity_x", "events", "sizes", "census", "growth"}
    assert "from 5 ps to 20 ps" in Page(overview.page).text


def test_a_run_that_has_only_begun_and_what_is_no_run(program, capsys):
    run = ramp(program, (8,))
    begun = program.directory / "begun"
    begun.mkdir()
    shutil.copy(run.path / "settings.ini", begun)
    assert "running" in Page(plot(begun).page).text
    assert main(["plot", str(program.directory)]) == 2
    assert "settings.ini" in capsys.readouterr().err
