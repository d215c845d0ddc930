"""Every setting that is given takes effect, or is named before the first step."""

import re
from pathlib import Path

import pytest
from runs import QUENCH, shrunk

CASES = Path(__file__).resolve().parent.parent / "cases"
SLAB = "initial.shape=slab initial.thickness=2e-6 initial.density=default"
WALLS = "boundary.y=wall structure_factor.every=0 domain_size.every=0"


def warnings(program, options, command="check"):
    return program(command, program.case(QUENCH), *(f"--{o}" for o in options.split())).stderr


def named(text):
    return set(re.findall(r"warning: (?:command line: )?([a-z_]+\.[a-z_.]+).*no effect", text))


@pytest.mark.parametrize("context, idle", [
    ("", "initial.width=1e-7 initial.inside_density=0.5 fluid.acentric_factor=0.1 "
         "fluid.reference_density=1 noise.filter=flat-top time.ssp_stages=4 time.allow_unstable "
         "ensemble.member_ranks=2 wall.temperature=150 layers.start=3"),
    ("noise.amplitude=0", "noise.seed=3 noise.filter_width=1e-6 noise.stop_step=4"),
    ("", "noise.filter_width=4e-7"),
    ("time.dt=1e-13 noise.seed=3", "time.safety=0.1 time.max_dt=1e-12"),
    ("", "noise.stop_step=61 noise.stop_time=5 output.interval=2"),
    ("time.end=1e-6 output.interval=1e-7", "noise.stop_time=2e-6"),
    ("grid.cells=6,6,6 grid.length=3e-6,3e-6,3e-6", "grid.depth=1"),
    ("fluid.isothermal", "fluid.conductivity=1 fluid.heat_capacity=3 korteweg.cross_term=false"),
    ("physics.terms=euler", "noise.seed=2 fluid.kappa=1e-5 fluid.shear_viscosity=1 "
                            "fluid.transport=proportional gravity.acceleration=0,1"),
    ("fluid.eos=ideal-gas", "fluid.a=1e-36 korteweg.energy=total"),
    (WALLS + " wall.y_low.temperature=150 wall.y_high.temperature=140 wall.contact_angle=80",
     "wall.temperature=145 wall.density=neutral"),
    ("initial.shape=slab initial.thickness=2e-6 initial.outside_density=0.3",
     "initial.radius=1e-6 initial.density=0.4"),
    ("initial.density_formula=0.4 initial.temperature_formula=150 initial.velocity_x_formula=y",
     "initial.density=0.4 initial.temperature=146 initial.velocity=1,0"),
    ("initial.thickness=2e-6 initial.density_formula=0.4", "initial.shape=slab"),
    (SLAB + " initial.density_formula=1.01*density initial.temperature_formula=146", ""),
    ("noise.seed=3 noise.stop_step=30 noise.filter_width=1e-6 noise.filter=flat-top "
     "time.safety=0.2 time.max_dt=1e-12 output.interval=1e-12 checkpoint.wall_budget=100", ""),
])
def test_just_the_idle_settings_are_named(program, context, idle):
    assert named(warnings(program, f"{context} {idle}")) == {o.split("=")[0] for o in idle.split()}


@pytest.mark.parametrize("options, words", [
    ("initial.shape=sphere initial.radius=2e-8", "smaller than a cell"),
    ("initial.shape=sphere initial.radius=1e-6 initial.centre=3e-5,0", "wrapped"),
    (SLAB + " initial.width=1e-5", "wider than the grid"),
    ("fluid.isothermal initial.temperature_formula=temperature+2", "differs by up to 2 K"),
])
def test_a_doubtful_shape_brings_a_warning(program, options, words):
    assert words in warnings(program, options)


def test_a_start_beyond_the_end_of_an_automatic_step_is_named(program):
    ending = "time.steps=default time.end=2e-11 structure_factor.start="
    assert warnings(program, ending + "3") == ""
    for command in ("check", "run"):
        assert "structure_factor.start" in warnings(program, ending + "1000", command)


def test_an_end_that_is_only_estimated_is_told_as_such(program):
    message = warnings(program, "time.steps=default time.end=2e-11 noise.stop_step=1000")
    assert "noise.stop_step may have no effect" in message and "near step" in message


def test_few_molecules_are_counted_under_the_filter(program):
    def molecules(width):
        message = warnings(program, f"grid.depth=1e-9 noise.filter_width={width}")
        return float(re.search(r"only (\S+) molecules", message)[1])

    assert molecules(4e-7) == molecules(0)
    assert molecules(2 * 4.6875e-7) == pytest.approx(4 * molecules(0), rel=0.01)


@pytest.mark.parametrize("members", [0, 2])
def test_a_resume_names_only_what_is_idle(program, members):
    out = program.run(QUENCH, *(f"--{o}" for o in SLAB.split()), "--initial.width=4e-7",
                      "--time.steps=3", f"--ensemble.members={members}")
    assert program("resume", out, "--time.steps=4").stderr == ""
    assert named(program("resume", out, "--census.min_cells=2").stderr) == {"census.min_cells"}
    assert "fluid.acentric_factor" in named(
        program("resume", out, "--fluid.acentric_factor=0.1").stderr)


def test_the_settings_of_a_run_repeat_it_without_a_warning(program):
    out = program.run(QUENCH, *(f"--{o}" for o in SLAB.split()), "--time.steps=3")
    assert program("check", out / "settings.ini", "--output.directory=again").stderr == ""


@pytest.mark.parametrize("case", sorted(CASES.rglob("*.ini")),
                         ids=lambda path: str(path.relative_to(CASES)))
def test_no_shipped_case_has_an_idle_setting(program, case):
    smaller = [option for option in shrunk(case) if option.startswith("--grid.")]
    assert not re.search(r"no effect|has an average|\.ini:\d+: ",
                         program("check", case, *smaller).stderr)


def test_a_unit_that_seems_meant_for_a_whole_list_is_never_dropped_in_silence(program):
    case = program.case(QUENCH + "[gravity]\nacceleration = -9.8 0 m/s^2\n")

    def complaint(*options, status=0):
        return program("check", case, *options, status=status).stderr

    assert "acceleration = -9.8 0: its bare numbers are in cm/s^2" in complaint()
    assert "its unit" not in complaint("--gravity.acceleration=-9.8 m/s^2, 0",
                                       "--initial.velocity=10 0 cm/s")
    for velocity in ("10 0 m/s", "20 1 m/s"):
        assert "its unit" in complaint(f"--initial.inside_velocity={velocity}", status=2)
