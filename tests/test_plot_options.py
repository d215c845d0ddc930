"""The options of pictures, and figures on a caller's axes."""

import numpy as np
import pytest
from test_plot import MEASUREMENTS, SLAB, names, new_axes

import binodal
from binodal.__main__ import main
from binodal.plot import OptionError, draw, figures, plot, style
from binodal.plot.labels import in_system
from binodal.plot.pressure import normal_pressure

QUADRANT = """
[grid]
cells = 24 24
length = 84 nm, 84 nm
[boundary]
x = wall
y = wall
[wall]
velocity = slip
[fluid]
isothermal = true
[initial]
shape = sphere
centre = 0, 84 nm
radius = 50 nm
temperature = 145.85
[noise]
amplitude = 0
[time]
safety = 0.9
end = 30 ns
[output]
interval = 10 ns
[census]
every = 1000
"""
SWIRL = """
[grid]
cells = 6 5 4
length = 30 nm, 30 nm, 28 nm
[boundary]
y = wall
z = wall
[wall]
velocity = slip
z_high.temperature = 160
[initial]
temperature = 160
density_formula = 0.1 + 1e-3*(x/Lx + 3*y/Ly + 9*z/Lz)
velocity_x_formula = 100 + 50*y/Ly
velocity_y_formula = 200 + 10*x/Lx + 70*y/Ly
velocity_z_formula = 300
[noise]
amplitude = 0
[time]
dt = 1 ps
steps = 4
[output]
every = 1
"""


@pytest.fixture(scope="module")
def drop(module_program):
    return binodal.open(module_program.run(QUADRANT, output="drop"))


@pytest.fixture(scope="module")
def swirl(module_program):
    return binodal.open(module_program.run(SWIRL, output="swirl"))


def shown(run, name, **options):
    return draw(run, name, new_axes(), **options).images[0]


@pytest.mark.parametrize("layout", ["collocated", "staggered"])
def test_the_pressure_s_colours_span_the_laplace_jump(program, layout):
    run = binodal.open(program.run(QUADRANT, f"--grid.layout={layout}"))
    radius = 2 * run.table("census")["drop_radius_max"][-1]
    jump = run.fluid["interface"]["surface_tension"] / radius
    stored = run.snapshots[-1]["pressure"]
    assert np.ptp(stored) > 10 * jump
    image = shown(run, "pressure")
    pressure = image.get_array()
    inside, outside = pressure[-1, 0], pressure[0, -1]
    assert inside - outside == pytest.approx(jump, rel=0.05)
    assert [inside, outside] == pytest.approx([stored[-1, 0], stored[0, -1]], abs=0.05 * jump)
    # No loop is left: the step takes four fifths of the colours, and of the values.
    assert jump > 0.8 * max(np.ptp(image.get_clim()), np.ptp(pressure))
    assert np.array_equal(shown(run, "thermodynamic_pressure").get_array(), stored)


def test_the_pressure_has_the_kappa_of_its_step(program):
    run = binodal.open(program.run(QUADRANT, "--time.steps=4", "--output.every=2"))

    def pictures():
        return [shown(run, "pressure", time=time).get_array() for time in run.snapshots.times]

    seen = pictures()
    for steps, kappa in ((6, 1.5e-5), (8, 2e-5)):
        program("resume", run.path, f"--time.steps={steps}", f"--fluid.kappa={kappa}")
        *earlier, newest = pictures()
        assert np.array_equal(earlier, seen)
        last = run.snapshots[-1]
        expected, _ = normal_pressure(last["pressure"], last["density"], kappa, run.grid.spacing,
                                      [False] * 2, staggered=False, wetted=False)
        assert np.array_equal(newest, expected)
        seen.append(newest)


def test_a_cut_through_nothing_but_solid_is_refused(program):
    run = program.run(SWIRL, "--solid.formula=x - 10*nm", "--time.steps=0")
    for option, place in (("slice", "x=2nm"), ("line", "x=2nm,z=10nm")):
        with pytest.raises(OptionError, match=f"{option}: at x = 2.5 nm.* only solid"):
            plot(run, **{option: place})
    assert shown(run, "density", slice="z").get_array().count() == 4 * 5


def test_a_smoothed_field_says_so(drop):
    assert shown(drop, "density", smooth="5nm").axes.figure.axes[-1].get_ylabel() == (
        "density (g/cm³)\nsmoothed over 5 nm")
    assert "smoothed" in draw(drop, "density", new_axes(), line="x", smooth="5nm").get_ylabel()


def test_a_wetting_wall_leaves_no_stripe_in_the_pressure(program):
    run = program.run(QUADRANT, "--grid.layout=staggered", "--initial.shape=uniform",
                      "--initial.centre=default", "--initial.radius=default",
                      "--initial.density=0.54", "--wall.y_low.contact_angle=20")
    stored = binodal.open(run).snapshots[-1]["pressure"]
    assert np.ptp(shown(run, "pressure").get_array()) < 0.05 * np.ptp(stored)


def test_time_range_and_si_units(drop):
    image = shown(drop, "density", time="11 ns", units="si", range=(0, 700))
    assert np.allclose(image.get_array(), 1000 * drop.snapshots[1]["density"])
    assert image.get_clim() == (0, 700)
    assert image.axes.figure.axes[-1].get_ylabel() == "density (kg/m³)"
    panels = draw(drop, "density_sequence", new_axes(), time=[3e-8, "0ns"])
    assert [axes.get_title() for axes in panels] == ["$t$ = 0 ns", "$t$ = 30 ns"]
    axes = draw(drop, "history", new_axes(), quantities="pressure_mean", units="si")
    assert axes.get_ylabel() == "mean pressure (Pa)"
    assert np.allclose(axes.lines[0].get_ydata(), drop.history["pressure_mean"] / 10)


@pytest.mark.parametrize("cgs, name, size", [
    ("dyn/cm^2", "Pa", 10), ("cm/s", "m/s", 100), ("erg/K", "J/K", 1e7), ("K", "K", 1),
    ("g cm/s", "kg m/s", 1e5), ("1/(cm^3 s)", "1/(m³ s)", 1e-6), ("dyn/cm", "N/m", 1e3),
    ("(g/cm^3)^2 cm^3 s", "kg²/m³ s", 1), ("(dyn/cm^2)^2", "Pa²", 100),
    ("erg/(cm^2 s)", "W/m²", 1e3), ("cm^7/(g s^2)", "m⁷/(kg s²)", 1e11), ("g*cm", "g*cm", 1)])
def test_units_in_si(cgs, name, size):
    unit = in_system(cgs, "si")
    assert (unit.name, unit.size) == (name, pytest.approx(size, rel=1e-12, abs=0))


def test_mirrors_make_a_quadrant_a_drop_whose_contour_is_its_circle(drop):
    axes = draw(drop, "density", new_axes(), mirror=True, contour=True, time=0)
    assert axes.images[0].get_extent() == pytest.approx((-84, 84, 0, 168))
    x, y = np.concatenate([path.vertices for path in axes.collections[0].get_paths()]).T
    assert np.hypot(x, y - 84) == pytest.approx(50, abs=0.35)  # a tenth of a cell
    assert (x.min(), y.max()) == pytest.approx((-50, 134), abs=0.35)


def test_slices_and_lines_are_of_the_cells_at_their_position(swirl):
    density = swirl.snapshots[-1]["density"]
    assert np.array_equal(shown(swirl, "density", slice="z=22nm").get_array(), density[3])
    image = shown(swirl, "density", slice={"x": 0})
    assert np.array_equal(image.get_array(), density[..., 0])
    assert (image.axes.get_xlabel(), image.axes.get_ylabel()) == ("$y$ (nm)", "$z$ (nm)")
    for options, cells in (({"line": "x=7nm,z=28nm"}, density[3, :, 1]),
                           ({"line": "z"}, density[:, 2, 3]),
                           ({"line": "y=0", "slice": "z=8nm"}, density[1, 0])):
        line, = draw(swirl, "density", new_axes(), **options).lines
        assert np.array_equal(line.get_ydata(), cells)


def test_a_mirror_turns_the_velocity_across_it_and_no_other(swirl):
    u, v = (swirl.snapshots[0][f"velocity_{axis}"] for axis in "xy")
    options = {"mirror": "y_low", "time": 0}
    axes = draw(swirl, "velocity_y", new_axes(), slice="z=0", arrows=True, **options)
    assert np.array_equal(axes.images[0].get_array(), np.vstack([-v[0, ::-1], v[0]]))
    assert np.array_equal(shown(swirl, "velocity_y", slice="y=-8nm", **options).get_array(),
                          -v[:, 1])
    arrows, = axes.collections
    assert arrows.U == pytest.approx(100 + 50 * abs(arrows.Y) / 30)
    assert arrows.V == pytest.approx(
        np.sign(arrows.Y) * (200 + 10 * arrows.X / 30 + 70 * abs(arrows.Y) / 30), abs=1)
    assert np.array_equal(shown(swirl, "velocity_x", slice="y=-8nm", **options).get_array(),
                          u[:, 1])


def test_smoothing_damps_a_wave_as_a_gaussian_does_and_keeps_out_of_solids(program):
    wave = "--initial.density_formula=0.1 + 0.001*sin(2*pi*x/Lx)"
    run = program.run(SWIRL, wave, "--solid.formula=y - 6*nm")
    sharp, smooth = (shown(run, "density", time=0, slice="z", smooth=length).get_array() - 0.1
                     for length in (0, "5 nm"))
    assert smooth.mask[0].all()
    assert smooth[1:].data == pytest.approx(sharp[1:].data * np.exp(-(np.pi / 3)**2 / 2), rel=1e-3)


def test_every_figure_draws_on_the_caller_s_axes_and_on_no_others(program):
    directory = program.run(SLAB, *MEASUREMENTS, "--ensemble.members=2")
    offered = set(figures(directory)) - {"animation"}
    assert offered >= {"density_sequence", "layers", "structure_factor", "members", "growth"}
    for name in offered:
        figure = style.new_figure()
        mine, other = figure.subplots(1, 2)
        used = np.ravel(draw(directory, name, mine, units="si"))
        assert all(axes.figure is figure and axes.has_data() for axes in used), name
        assert all(axes.get_position().x1 < other.get_position().x0 for axes in used), name
        assert not other.has_data()
    panels = style.new_figure().subplots(3)
    assert draw(directory, "density_sequence", panels) == list(panels)
    with pytest.raises(OptionError, match="3 panels"):
        draw(directory, "density_sequence", panels[:2])


def test_the_command_line_draws_what_python_does(swirl, tmp_path, capsys):
    ours = plot(swirl, tmp_path / "python", figures=["velocity_y"], time=2e-12, slice={"z": 1e-6},
                range=(-3, 3), units="si", arrows=True, mirror=["y_high"]).pictures
    assert main(["plot", str(swirl.path), "--output", str(tmp_path), *"--figures velocity_y "
                 "--time 2ps --slice z=10nm --range -3e0 3 --units SI --arrows --mirror y_high"
                 .split()]) == 0
    assert names(tmp_path.glob("*.*")) == {"velocity_y", "index"}
    assert [path.read_bytes() for path in ours] == [(tmp_path / "velocity_y.png").read_bytes()]
    assert main(["plot", str(swirl.path), "--list"]) == 0
    assert "speed" in capsys.readouterr().out.split()


@pytest.mark.parametrize("options, cause", [
    ("--figures densty", "Did you mean 'density'?"),
    ("--time 1ns", "from 0 ps to 4 ps"),
    ("--time 2nm", "one of the units ps"),
    ("--slice z=29nm", "from 0 nm to 28 nm"),
    ("--slice w", "is not x, y or z"),
    ("--slice x,y", "one axis"),
    ("--line y=0", "as in y=20nm,z=10nm"),
    ("--range 2 1", "2 must be less than 1"),
    ("--range 0 nan", "is not a number"),
    ("--units mks", "cgs or si"),
    ("--mirror x", "x_low: it is periodic"),
    ("--mirror z_high", "wall.z_high.temperature = 160"),
    ("--mirror y_low,y_high", "twice"),
    ("--mirror top", "There are: auto, x"),
    ("--smooth 5", "longer than the box"),
    ("--contour", "no two phases"),
    ("--view 0 100", "elevation"),
    ("--opacity 0.5", "applies to 3D surfaces"),
    ("--against initial.density", "results of a sweep"),
    ("--figures history --arrows", "applies to maps"),
    ("--quantities mas", "Did you mean 'mass'?")])
def test_a_bad_option_is_refused_before_anything_is_written(swirl, capsys, options, cause):
    assert main(["plot", str(swirl.path), *options.split()]) == 2
    assert cause in capsys.readouterr().err
    assert not (swirl.path / "plots").exists()


def test_what_a_run_lacks_is_named(program, drop):
    with pytest.raises(OptionError, match="only a 3D run"):
        plot(drop, slice="x")
    with pytest.raises(OptionError, match="Did you mean 'arrows'"):
        plot(drop, arrow=True)
    walled = program.run(SLAB, "--boundary.y=wall")
    with pytest.raises(OptionError, match="output.fields"):
        plot(walled, arrows=True)
    with pytest.raises(OptionError, match="wall.velocity = no-slip"):
        plot(walled, mirror=True)
