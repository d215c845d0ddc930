"""`binodal barrier`: its free energy is the scheme's, its saddle and path are right, and it says
when there is none."""

import math

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import eigsh

import binodal
from binodal.plot import draw, figures
from binodal.plot.style import new_figure

# Argon at 130 K has an interface 3.1 nm wide, and a saturated liquid of 0.738 g/cm³.
BOX = """
[grid]
cells = 40 40
length = 60 nm, 60 nm
depth = 5 nm
[fluid]
isothermal = true
[initial]
temperature = 130
density = 0.66
"""
OPEN = ("--boundary.x=open", "--boundary.y=open", "--initial.density=0.7")
FLOOR = ("--boundary.y_low=wall", "--boundary.y_high=open", "--initial.density=0.7")
PIT = ("--boundary.y_high=open", "--grid.cells=64,48", "--grid.length=96nm,72nm",
       "--solid.formula=min(max(y - 24*nm, 6*nm - abs(x - Lx/2)), y - 6*nm)")
# Oblong cells, a sloping solid with a patterned angle, and two other walls.
ROUGH = ("--grid.cells=44,36", "--grid.length=60nm,54nm", "--boundary.x=wall", "--boundary.y=wall",
         "--solid.formula=y - 4*nm - 0.3*x", "--wall.contact_angle=50", "--initial.density=0.69",
         "--wall.solid.contact_angle_formula=90 + 25*sin(pi*x/Lx)")
CUBE = ("--grid.cells=14,12,16", "--grid.length=21nm,18nm,22nm", "--grid.depth=default",
        "--boundary.x_low=wall", "--boundary.y_low=wall", "--boundary.z_low=wall",
        "--boundary.x_high=open", "--boundary.y_high=open", "--boundary.z_high=open",
        "--wall.z_low.contact_angle=100", "--initial.density=0.68")


def latest(options):
    """The last of those that name one setting."""
    return {option.partition("=")[0]: option for option in options}.values()


def search(program, *options, output="out", **how):
    program("barrier", program.case(BOX), f"--output.directory={output}", *latest(options), **how)
    return binodal.open(program.directory / output)


def run_from(program, state, name, *options):
    return binodal.open(program.run(
        BOX, *options, "--grid.layout=staggered", "--initial.shape=file",
        f"--initial.file={state.path}", "--noise.amplitude=0", "--time.steps=60",
        "--history.every=10", output=name))


@pytest.mark.parametrize("options", [
    ROUGH, (*CUBE, "--reservoir.density=0.68"),
    (*ROUGH, "--boundary.y_high=open", "--reservoir.density=0.69",
     "--gravity.acceleration=0,-5e11")], ids=["closed", "3d", "gravity"])
def test_saddle_and_metastable_state_stay_at_rest_in_the_scheme(program, options):
    found = search(program, *options, "--barrier.tolerance=1e-10")
    assert found.results["unstable_directions"] == 1
    assert np.nanmax(found.metastable["density"]) - np.nanmin(found.metastable["density"]) > 1e-3
    for name in ("saddle", "metastable"):
        run = run_from(program, getattr(found, name), name, *options)
        assert run.history["speed_max"].max() < 1e-4  # cm/s, where sound has 3e4
    other = run_from(program, found.saddle, "other", *options, "--wall.x_low.contact_angle=51")
    assert other.history["speed_max"].max() > 1


def test_barrier_is_the_difference_of_the_schemes_own_totals(program):
    found = search(program, *ROUGH)
    high, low = (run_from(program, getattr(found, name), name, *ROUGH).history
                 for name in ("saddle", "metastable"))
    assert high["mass"][0] == pytest.approx(low["mass"][0], rel=1e-13, abs=0)
    rise = high["energy"][0] - low["energy"][0] - 130 * (high["entropy"][0] - low["entropy"][0])
    assert found.barrier == pytest.approx(rise, rel=1e-8, abs=0)
    assert found.energy_path["free_energy"].max() == found.barrier


def test_modes_and_path_are_those_of_an_independent_gradient_flow(program):
    found = search(program, "--barrier.tolerance=1e-9")
    critical = found.fluid["critical"]
    a, b = 3 * critical["pressure"] / critical["density"]**2, 1 / (3 * critical["density"])
    rt = 8 * a / (27 * b) * 130 / critical["temperature"]
    line = sparse.diags([-1, -1, 2, -1, -1], [-39, -1, 0, 1, 39], shape=(40, 40))
    capillary = found.settings["fluid.kappa"] / 1.5e-7**2 * sparse.kronsum(line, line).tocsr()
    saddle = found.saddle["density"].ravel()

    # In the space of fixed mass, from which a uniform change is lifted out of the way.
    hessian = capillary + sparse.diags(rt / (saddle * (1 - b * saddle)**2) - 2 * a)

    def projected(x):
        image = hessian @ (x - x.mean())
        return image - image.mean() + 1e10 * x.mean()

    values, vectors = eigsh(sparse.linalg.LinearOperator(hessian.shape, projected, dtype=float), 6,
                            which="SA", v0=np.cos(np.arange(1600)**2))
    summary = found.summary
    assert summary["eigenvalues"] == pytest.approx(values[[0, np.argmax(values > 1e6)]], rel=5e-3)
    assert len(summary["translation_eigenvalues"]) == 2
    mode = found.data("path")["unstable_mode"].ravel()
    assert abs(mode @ vectors[:, 0]) == pytest.approx(1, abs=1e-5)

    def descent(_, rho):
        mu = rt * (np.log(rho / (1 - b * rho)) + 1 / (1 - b * rho)) - 2 * a * rho + capillary @ rho
        return (mu - mu.mean()) / values[0]

    top = summary["saddle_image"]
    size = np.linalg.norm(saddle - 0.66)
    for sense in (-1, 1):
        flow = solve_ivp(descent, (0, 10), saddle + sense * 1e-3 * size * mode, rtol=1e-6,
                         t_eval=np.linspace(0, 10, 4000)).y.T
        images = [image for number, image in found.images.items() if sense * (number - top) > 0]
        assert len(images) >= 2
        for image in images:
            assert np.linalg.norm(flow - image.ravel(), axis=1).min() < 0.02 * size


@pytest.mark.parametrize("options, kind", [
    ((), "bubble"), (("--initial.density=0.18",), "drop"),
    (("--fluid.eos=pc-saft", "--initial.density=1.0", "--grid.length=9nm,9nm"), "bubble")])
def test_an_open_box_has_the_barrier_of_an_endless_fluid(program, options, kind):
    found = search(program, *OPEN, *options)
    assert found.barrier == pytest.approx(found.fluid["nucleus"]["barrier_2d"] * 5e-7, rel=0.02,
                                          abs=0)
    assert [found.summary[key] for key in ("nucleus", "box", "site")] == [kind, "open", "bulk"]
    assert not found.warnings


def test_a_thick_slab_costs_two_interfaces(program):
    found = search(program, "--grid.cells=200", "--grid.length=100nm", "--boundary.x=open",
                   "--initial.density=0.7381")
    tension = found.fluid["interface"]["surface_tension"]
    assert found.barrier == pytest.approx(2 * tension * 5e-7**2, rel=0.01, abs=0)


def test_it_finds_the_lowest_site_or_the_one_that_is_named(program):
    corner = (*FLOOR, "--boundary.x_low=open", "--boundary.x_high=wall")
    found = search(program, *corner)
    bulk = search(program, *corner, "--barrier.site=bulk", output="bulk")
    assert [each.summary["site"] for each in (found, bulk)] == ["x_high y_low", "bulk"]
    assert found.barrier == pytest.approx(bulk.barrier / 4, rel=1e-3, abs=0)

    patch = (*FLOOR, "--wall.contact_angle_formula=abs(x - 12*nm) < 3*nm ? 120 : 90")
    found = search(program, *patch, output="patch")
    beside = search(program, *patch, "--barrier.position=42nm,0", output="beside")
    assert found.summary["position"][0] == pytest.approx(12e-7, rel=1e-3)
    assert beside.barrier == pytest.approx(bulk.barrier / 2, rel=1e-3, abs=0)
    assert found.barrier < 0.8 * beside.barrier


def test_a_nucleus_is_kept_from_sliding_to_an_opening(program):
    found = search(program, *OPEN, "--barrier.position=17nm,30nm")
    assert found.summary["held"]
    assert found.barrier == pytest.approx(found.results["bulk_barrier"], rel=0.03, abs=0)


def test_a_pit_fills_in_one_step_and_is_left_in_another(program):
    pit = (*PIT, "--wall.contact_angle=120", "--reservoir.density=0.73")
    found = search(program, *pit, "--initial.density=0.73")
    path = found.energy_path
    start, first, filled, second = path["free_energy"][path["stationary"] == 1]
    assert start == 0 < first and filled < second < 0
    assert found.barrier == pytest.approx(second - filled, rel=1e-12, abs=0)
    assert set(found.warnings) == {"several_saddles"}
    assert (np.diff(path["arc_length"]) > 0).all()

    trapped = search(program, *pit, "--initial.density_formula=y < 20*nm ? 0.14 : 0.73",
                     output="trapped")
    assert trapped.barrier == pytest.approx(found.barrier, rel=1e-6, abs=0)
    assert not trapped.warnings


def test_a_saddle_where_contact_lines_jump_along_a_staircase(program):
    found = search(program, "--grid.cells=64,64", "--grid.length=96nm,96nm", "--boundary.x=wall",
                   "--boundary.y_high=open", "--solid.formula=y - 10*nm - 0.2*x",
                   "--wall.contact_angle=20", "--wall.solid.contact_angle=100",
                   "--initial.density=0.725", "--barrier.position=48nm,20nm")
    assert set(found.warnings) == {"staircase"}
    alpha = math.radians(80)
    factor = (alpha - math.sin(alpha) * math.cos(alpha)) / math.pi
    assert found.barrier / found.results["bulk_barrier"] == pytest.approx(factor, rel=0.1)


def test_any_rank_count_finds_the_same(program):
    one, three = (search(program, *ROUGH, "--barrier.tolerance=1e-8", output=f"on-{ranks}",
                         ranks=ranks) for ranks in (1, 3))
    assert three.barrier == pytest.approx(one.barrier, rel=1e-8, abs=0)
    assert np.nanmax(abs(three.saddle["density"] - one.saddle["density"])) < 1e-6


@pytest.mark.parametrize("options, outcome, barrier, words", [
    (("--initial.density=0.75",), "stable", math.nan, "stable at 0.75"),
    (("--initial.temperature=160",), "stable", math.nan, "only one phase"),
    (("--initial.density=0.5",), "unstable", 0, "inside the spinodal"),
    ((*PIT, "--initial.density=0.7", "--wall.contact_angle=140"), "unstable", 0, "by itself"),
    (("--initial.density=0.72",), "no_saddle", math.nan, "closed box"),
    ((*OPEN, "--initial.density=0.737"), "no_saddle", math.nan, "reaches an opening")])
def test_it_says_why_there_is_no_barrier(program, options, outcome, barrier, words):
    found = search(program, *options)
    assert found.finished and found.summary["outcome"] == outcome
    assert found.barrier == pytest.approx(barrier, nan_ok=True, abs=0)
    assert words in found.warnings["no_barrier"]
    with pytest.raises(FileNotFoundError, match=words):
        found.saddle


def test_modes_that_have_not_converged_are_doubted(program):
    hurried = search(program, "--barrier.max_iterations=40")
    assert hurried.barrier > 0 and "modes_not_converged" in hurried.warnings
    assert "modes_not_converged" not in search(program, output="patient").warnings


def test_a_search_that_has_not_converged_fails_and_can_be_resumed(program):
    failed = search(program, "--barrier.max_iterations=2", status=3)
    assert failed.state == "failed" and not failed.summary["converged"]
    assert math.isnan(failed.barrier) and not failed.has("saddle.h5")
    stopped = program("resume", "out", "--barrier.max_iterations=default",
                      "--checkpoint.wall_budget=1e-6")
    assert failed.state == "interrupted" and "binodal resume out" in stopped.stdout
    program("resume", "out", "--checkpoint.wall_budget=default")
    assert failed.finished and failed.barrier > 0
    assert "found already" in program("resume", "out").stdout

    program("barrier", "case.ini", "--output.directory=out", status=2)
    search(program, "--overwrite", "--initial.density=0.75")
    assert not failed.has("saddle.h5") and not failed.has("path.csv")


@pytest.mark.parametrize("options, words", [
    (("--gravity.acceleration=0,-1e10",), "periodic axis y"),
    (("--boundary.x=open", "--reservoir.x_low.density=0.7"), "not in equilibrium"),
    (("--boundary.x=open", "--reservoir.x_low.velocity=10"), "holds a velocity"),
    (("--boundary.y=wall", "--solid.formula=abs(y - Ly/2) - 3*nm"), "into 2 parts"),
    (("--barrier.site=y_low",), "no such wall"),
    (("--barrier.position=1,1",), "outside the box"),
    (("--fluid.kappa=0",), "positive fluid.kappa")])
def test_a_case_without_a_free_energy_or_a_site_is_refused(program, options, words):
    assert words in program("barrier", program.case(BOX), *options, status=2).stderr
    assert not (program.directory / "runs").exists()


def test_check_tells_what_a_search_would_meet(program):
    result = program("check", program.root / "cases/nucleation.ini", "--study.command=barrier",
                     "--grid.layout=collocated")
    assert "barrier of 7.41" in result.stdout and "with a fixed mass" in result.stdout
    assert "barrier of the staggered scheme" in result.stderr and "no effect" not in result.stderr


def test_a_sweep_finds_a_barrier_at_each_point(program):
    sweep = search(program, "--sweep.initial.density=0.66,0.68,0.75")
    barriers = sweep.table()["barrier_kT"]
    assert 0 < barriers[0] < barriers[1] and math.isnan(barriers[2])
    assert sweep[0].barrier_kT == barriers[0]


@pytest.mark.parametrize("options", [("--grid.cells=64", "--grid.length=96nm"), ROUGH, CUBE],
                         ids=["1d", "2d", "3d"])
def test_pictures_show_the_path_and_its_nuclei(program, options):
    found = search(program, *options, "--barrier.images=4")
    assert figures(found.path) == ["path", "nuclei", "saddle"]
    curve = draw(found.path, "path", new_figure().subplots()).lines[0]
    assert curve.get_ydata().max() == found.barrier_kT
    panels = draw(found.path, "nuclei", new_figure().subplots())
    assert [axes.title.get_fontweight() for axes in panels].count("bold") == 1 and len(panels) == 4
    assert draw(found.path, "saddle", new_figure().subplots()).has_data()
