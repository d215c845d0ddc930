"""grid.layout = staggered, as a user meets it: ranks, resuming, files, observers and refusals."""

import shutil

import h5py
import numpy as np
import pytest
from conftest import build_against
from runs import assert_same, assert_same_on_any_ranks_and_across_a_resume, column, snapshots

import binodal

FLUID = """
[grid]
layout = staggered
cells = 12 10
length = 36 nm, 30 nm
depth = 100 nm
[initial]
density = 0.416
temperature = 145.85
[time]
steps = 40
[history]
every = 7
"""
IN_3D = ["--grid.cells=7,6,5", "--grid.length=21 nm, 18 nm, 15 nm", "--grid.depth=default",
         "--noise.amplitude=0.2"]
VARIANTS = {
    "1d": ["--grid.cells=13", "--grid.length=39 nm", "--boundary.x=wall", "--fluid.isothermal"],
    "spectra": ["--structure_factor.every=3", "--domain_size.every=5", "--census.every=4"],
    "walls": ["--boundary.x=wall", "--boundary.y=wall", "--wall.y_low.contact_angle=50",
              "--wall.y_high.sliding=900,0", "--wall.x_low.temperature=147", "--layers.every=2",
              "--gravity.acceleration=0,-1e12", "--noise.filter_width=4 nm"],
    "3d": [*IN_3D, "--boundary.z=wall", "--fluid.transport=proportional",
           "--fluid.eos=peng-robinson"],
}


@pytest.mark.parametrize("options", VARIANTS.values(), ids=VARIANTS)
def test_the_bits_are_the_same_on_any_ranks_and_across_a_resume(program, options):
    assert_same_on_any_ranks_and_across_a_resume(program, FLUID, *options)


def test_a_snapshot_has_the_faces_and_their_means(program):
    directory = program.run(FLUID, "--boundary.y=wall")
    last = binodal.open(directory).snapshots[-1]
    along_x, along_y = last["face_velocity_x"], last["face_velocity_y"]
    assert along_y[:-1].all() and not along_y[-1].any()
    assert last["velocity_x"] == pytest.approx((along_x + np.roll(along_x, 1, 1)) / 2)
    assert last["velocity_y"] == pytest.approx((along_y + np.roll(along_y, 1, 0)) / 2)
    density = last["density"]
    kinetic = sum(((density + np.roll(density, -1, axis)) * v**2).sum() / 4
                  for axis, v in [(1, along_x), (0, along_y)]) * 3e-7**2 * 1e-5
    assert column(directory / "history.csv", "kinetic_energy")[-1] / kinetic == pytest.approx(1)


def first_state_from(program, snapshot, *options):
    directory = program.run(FLUID, "--initial.shape=file", f"--initial.file={snapshot}",
                            "--time.steps=0", "--output.overwrite=true", *options, output="next")
    return dict(binodal.open(directory).snapshots[0].items())


def test_a_snapshot_of_either_layout_starts_the_other_but_no_checkpoint_does(program):
    on_faces = program.run(FLUID, output="faces")
    in_cells = program.run(FLUID, "--grid.layout=default", output="cells")
    for directory, other in [(on_faces, "collocated"), (in_cells, "staggered")]:
        refusal = program("resume", directory, f"--grid.layout={other}", status=2).stderr
        assert "grid.layout" in refusal and "snapshot" in refusal

    last = binodal.open(on_faces).snapshots[-1]
    again = first_state_from(program, snapshots(on_faces)[40])
    for name in ("density", "temperature", "face_velocity_x", "velocity_y"):
        assert again[name] == pytest.approx(last[name], rel=1e-13, abs=1e-11)
    other = first_state_from(program, snapshots(on_faces)[40], "--grid.layout=collocated")
    assert other["velocity_x"] == pytest.approx(last["velocity_x"], rel=1e-13)
    stilled = first_state_from(program, snapshots(on_faces)[40], "--initial.velocity_x_formula=0")
    assert not stilled["face_velocity_x"].any() and stilled["face_velocity_y"].all()

    v = binodal.open(in_cells).snapshots[-1]["velocity_x"]
    other = first_state_from(program, snapshots(in_cells)[40])
    assert other["face_velocity_x"] == pytest.approx((v + np.roll(v, -1, 1)) / 2, abs=1e-11)


@pytest.mark.parametrize("options", [
    ["--euler.interpolation=ppm"], ["--korteweg.cross_term=true"], ["--korteweg.energy=local"],
    ["--wall.density=extrapolate", "--boundary.x=wall"]], ids=lambda options: options[0][2:])
def test_a_setting_without_a_staggered_form_is_refused_by_name(program, options):
    refusal = program("run", program.case(FLUID), *options, status=2).stderr
    assert options[0][2:].split("=")[0] in refusal and "no staggered form" in refusal


def test_cells_above_half_the_width_bring_a_warning(program):
    case = program.case(FLUID)
    assert program("check", case).stderr == ""
    assert "Above 0.5" in program("check", case, "--grid.length=42 nm, 30 nm").stderr


def test_so_does_a_ratio_that_is_too_high_for_the_cells(program):
    cold = [program.case(FLUID), "--initial.temperature=55", "--initial.density=default",
            "--initial.shape=slab", "--initial.thickness=9 nm", "--grid.length=18 nm",
            "--noise.amplitude=0", "--grid.depth=default", "--initial.balanced=true"]
    assert "ratio of 1.11e+03" in program("check", *cold, "--grid.cells=32").stderr
    assert program("check", *cold, "--grid.cells=48").stderr == ""


def test_an_ensembles_member_has_the_bits_of_its_run_alone(program):
    alone = program.run(FLUID, "--noise.seed=2", output="alone")
    ensemble = program.run(FLUID, "--ensemble.members=2", ranks=2)
    assert_same(alone, ensemble / "members" / "seed_000002")


def test_a_transport_law_may_be_infinite_where_no_fluid_is(prefix, installed, tmp_path):
    source = tmp_path / "source"
    source.mkdir()
    shutil.copy(prefix / "share/binodal/examples/plugin/CMakeLists.txt", source)
    (source / "narrow.cpp").write_text("""
        #include <binodal/fluid.hpp>
        #include <cmath>
        using namespace binodal;
        struct Narrow : TransportLaw {
          explicit Narrow(const Context&) {}
          std::optional<TransportCoefficients<double>> uniform() const override { return {}; }
          void evaluate(int count, const double* density, const double*,
                        const TransportCoefficients<double*>& to) const override {
            for (int i = 0; i < count; ++i) {
              to.shear_viscosity[i] = to.bulk_viscosity[i] = density[i] > 0.1 ? 5e-4 : INFINITY;
              to.conductivity[i] = 1e7 * to.shear_viscosity[i];
            }
          }
        };
        const Registration<TransportLaw, Narrow> kNarrow("narrow", "a test");""")
    installed.run(FLUID, f"--plugin={build_against(prefix, source) / 'narrow.so'}",
                  "--fluid.transport=narrow", "--boundary.y=wall", "--wall.temperature=146",
                  "--solid.formula=sqrt((x - 17*nm)^2 + (y - 13*nm)^2) - 7*nm")


GAS = ["--initial.density=0.1", "--initial.temperature=200", "--grid.cells=6,8",
       "--grid.length=30 nm, 40 nm", "--time.steps=60000", "--history.every=0", "--time.safety=0.2"]


def test_layers_have_the_variances_of_theory_up_to_the_walls(program):
    directory = program.run(FLUID, *GAS, "--boundary.x=wall", "--boundary.y=wall",
                            "--wall.temperature=200", "--layers.every=5", "--layers.start=2000")
    with h5py.File(directory / "layers.h5") as file:
        assert file["velocity_x_variance_theory"][-1] == 0
        for name in ("velocity_x", "velocity_y", "temperature"):
            ours, error, theory = (file[f"{name}_variance{suffix}"][:]
                                   for suffix in ("", "_error", "_theory"))
            assert (error <= 0.02 * theory).all()
            assert (abs(ours - theory) <= 4 * error).all()


def test_no_mode_is_left_out_of_the_structure_factor(program):
    directory = program.run(FLUID, *GAS, "--structure_factor.every=10",
                            "--structure_factor.start=2000")
    with h5py.File(directory / "structure_factor.h5") as file:
        assert file["frozen"][:].sum() == 1 and file["shells/modes"][:].sum() == 6 * 8 - 1
        for name in ("density", "temperature", "velocity_x", "velocity_y"):
            ratio, error = (file[name].attrs[key] for key in ("mean_ratio", "mean_ratio_error"))
            assert error < 0.01 and abs(ratio - 1) < 4 * error


def test_a_plugin_gets_the_layout_that_it_has_a_form_for(prefix, installed):
    plugins = build_against(prefix, prefix / "share/binodal/examples/plugin")
    case = installed.case(FLUID.replace("layout = staggered", ""))
    drag = [f"--plugin={plugins / 'darcy.so'}", "--darcy.rate=1e10", "--noise.amplitude=0",
            "--initial.velocity=100,0", "--initial.density=0.7", "--time.dt=0.5 ps"]
    run = binodal.open(installed.run(case, *drag))
    assert run.settings["grid.layout"] == "staggered"
    assert run.history["speed_max"][-1] == pytest.approx(100 * np.exp(-0.2), rel=1e-7)
    mixed = binodal.open(installed.run(case, *drag, "--solver.precision=mixed", output="mixed"))
    assert mixed.history["speed_max"][-1] == pytest.approx(100 * np.exp(-0.2), rel=1e-6)
    assert "darcy has no collocated form" in installed(
        "check", case, *drag, "--grid.layout=collocated", status=2).stderr
    assert "kinetic_heat has no staggered form" in installed(
        "check", case, f"--plugin={plugins / 'kinetic_heat.so'}", "--grid.layout=staggered",
        "--kinetic_heat.diameter=3e-8", status=2).stderr
