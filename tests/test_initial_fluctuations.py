"""initial.fluctuations, against the equilibrium of argon's van der Waals model."""

import numpy as np
import pytest
from runs import assert_same, assert_same_on_any_ranks_and_across_a_resume

import binodal

BOLTZMANN = 1.380649e-16
BOX = """
[grid]
cells = 16 16 16
length = 48 nm, 48 nm, 48 nm
[initial]
density = 0.63
temperature = 145.85
fluctuations = true
[time]
steps = 0
"""
GAS = ("--initial.density=0.1", "--initial.temperature=160", "--grid.length=80nm,80nm,80nm")
PLANE = ("--grid.cells=128,96", "--grid.length=256nm,288nm", "--grid.depth=50nm")
SMALL = ("--grid.cells=19,14", "--grid.length=57nm,42nm", "--grid.depth=50nm")
DROPS = ("--initial.shape=sphere", "--initial.density=default", "--initial.radius=10nm",
         "--initial.centres=15nm 20nm, 45nm 30nm", "--initial.inside_velocity=900 0, -400 200")
POST = "--solid.formula=sqrt((x - 30*nm)^2 + (y - 12*nm)^2) - 7*nm"


def run(program, *options, **how):
    return binodal.open(program.run(BOX, *options, **how))


def assert_unit_variance(squares):
    """`squares` are of independent standard normal numbers. Allows four standard errors."""
    assert np.mean(squares) == pytest.approx(1, abs=4 * np.sqrt(2 / np.size(squares)))


def spectra(program, *options, **how):
    opened = run(program, "--structure_factor.every=1", *options, **how)
    velocities = [f"velocity_{axis}" for axis in "xyz"[:opened.grid.dimension]]
    return {name: opened.spectrum(name) for name in ["density", "temperature", *velocities]}


@pytest.mark.parametrize("layout", ["collocated", "staggered"])
@pytest.mark.parametrize("state", [
    ("--grid.length=72nm,72nm,72nm",), (*GAS[:2], "--grid.length=120nm,120nm,120nm")],
    ids=["liquid", "gas"])
def test_a_box_keeps_its_temperature(program, layout, state):
    """In means over 100 steps, whose own thermal scatter is about 0.005 K."""
    def cooling(fluctuations):
        history = run(program, *state, "--grid.cells=24,24,24", f"--grid.layout={layout}",
                      "--time.steps=400", "--history.every=10",
                      f"--initial.fluctuations={fluctuations}", output=fluctuations).history
        temperature = history["temperature_mean"]
        return temperature[0] - temperature[1:].reshape(4, 10).mean(axis=1)

    assert abs(cooling("true")).max() < 0.1 * cooling("false")[-1]


# A mode and its opposite are two real numbers, so each mode counts as one.
@pytest.mark.parametrize("options, amplitude", [
    (("--grid.cells=24,24,24", "--grid.length=72nm,60nm,48nm"), 1),
    (("--grid.cells=24,24,24", "--grid.layout=staggered", *GAS), 1),
    ((*PLANE, "--grid.layout=staggered", "--noise.amplitude=0.5"), 0.5),
    (("--grid.cells=8192", "--grid.length=20um", "--grid.depth=30nm"), 1),
])
def test_long_and_short_waves_have_their_spectra_at_step_0(program, options, amplitude):
    for spectrum in spectra(program, *options).values():
        ratio = spectrum.ratio / amplitude**2
        waves = np.meshgrid(*map(np.fft.fftfreq, ratio.shape), indexing="ij")
        by_wavenumber = ratio.flat[np.argsort(np.linalg.norm(waves, axis=0), axis=None)]
        for band in np.split(by_wavenumber, [300, 2000]):
            assert_unit_variance(band[np.isfinite(band)])


def test_the_fields_are_independent_of_each_other_and_of_other_seeds(program):
    members = run(program, "--ensemble.members=2", "--grid.layout=staggered")
    names = ["density", "temperature", *(f"face_velocity_{axis}" for axis in "xyz")]
    correlation = np.corrcoef([member.snapshots[0][name].ravel()
                               for member in members for name in names])
    # Only the two densities are both smooth, which widens their error by under a factor of 3.
    assert abs(correlation[0, 5]) < 3 * 4 / 64
    correlation[0, 5] = correlation[5, 0] = 0
    assert abs(correlation - np.eye(10)).max() < 4 / 64


def test_the_filter_shapes_them_as_it_does_the_noise(program):
    """The variance is that of cells of 9 nm, in place of 2 by 3 nm."""
    options = (*PLANE, "--grid.layout=staggered")
    white = run(program, *options, output="white").snapshots[0]
    smooth = run(program, *options, "--noise.filter_width=9nm", "--noise.stop_step=0").snapshots[0]
    for name in ("density", "temperature", "face_velocity_y"):
        transfer = abs(np.fft.fftn(smooth[name]) / np.fft.fftn(white[name]))
        assert transfer[1, 1:3] == pytest.approx(1, abs=0.01)
        assert np.mean(transfer.flat[1:]**2) == pytest.approx(2 / 9 * 3 / 9, rel=0.01)


def test_an_isothermal_fluid_has_none_in_its_temperature(program):
    fields = run(program, "--fluid.isothermal").snapshots[0]
    assert (fields["temperature"] == 145.85).all()
    assert_unit_variance(fields["density"] * 27e-21 * fields["velocity_x"]**2 / BOLTZMANN / 145.85)


def test_no_gradient_energy_acts_across_a_wall_or_solid(program):
    """In channels two cells wide, the sum and the difference across each are its two modes."""
    options = ("--grid.cells=2048,5", "--grid.length=6144nm,15nm", "--grid.depth=50nm",
               "--boundary.y=wall", "--solid.formula=abs(y - Ly/2) - 1*nm")
    opened = run(program, *options)
    reference = spectra(program, "--grid.cells=2048,4", "--grid.length=6144nm,12nm",
                        "--grid.depth=50nm", output="periodic")["density"].theory
    density = opened.snapshots[0]["density"]
    for sign, theory in ((1, reference[0]), (-1, reference[1])):
        modes = np.fft.fft([density[0] + sign * density[1], density[3] + sign * density[4]])
        assert_unit_variance((abs(modes)**2 * 450e-21 / 4096)[:, 1:] / theory[1:])


def test_each_phase_has_its_own_and_the_interface_is_spoken_of(program):
    slab = (*PLANE, "--initial.shape=slab", "--initial.density=default",
            "--initial.thickness=144nm", "--initial.temperature=130")
    message = program("run", program.case(BOX), *slab, "--output.directory=slab").stderr
    assert "inside the spinodal" in message
    fields = binodal.open(program.directory / "slab").snapshots[0]
    assert_unit_variance(fields["density"] * 300e-21 * fields["velocity_x"]**2 / BOLTZMANN / 130)
    for phase, rows in enumerate((np.r_[:16, 80:96], np.r_[32:64])):
        density = fields["density"][rows]
        bulk = ("--initial.temperature=130", f"--initial.density={density.mean()}")
        theory = spectra(program, *PLANE, *bulk, output=f"phase{phase}")["density"].theory.flat[1:]
        error = np.sqrt(2 * np.mean(theory**2) / density.size)
        assert density.var() * 300e-21 == pytest.approx(theory.mean(), abs=4 * error)


@pytest.mark.parametrize("options", [
    ("--boundary.y=wall", *DROPS),
    ("--grid.layout=staggered", "--initial.density=0.416", "--initial.velocity=300,-100"),
    ("--boundary.y=wall", POST, *DROPS),
    ("--boundary.x=open", "--reservoir.x_high.velocity=200,0", "--initial.velocity=200,0", POST),
])
def test_mass_momentum_mean_temperature_and_reservoirs_stay(program, options):
    smooth = run(program, *SMALL, *options, "--initial.fluctuations=false", output="smooth").history
    history = run(program, *SMALL, *options).history
    assert history["temperature_max"][0] > smooth["temperature_max"][0] + 1
    for name in ("mass", "temperature_mean"):
        assert history[name][0] == pytest.approx(smooth[name][0], rel=1e-14, abs=0)
    for name in ("momentum_x", "momentum_y"):
        assert abs(history[name][0] - smooth[name][0]) < 1e-11 * smooth["mass"][0]


@pytest.mark.parametrize("options", [
    ("--boundary.x=wall", "--noise.filter_width=6nm", *DROPS),
    ("--boundary.x=open", "--boundary.y=wall", "--noise.filter_width=6nm", POST),
])
def test_the_same_bits_on_any_ranks_and_across_a_resume(program, options):
    case = BOX.replace("steps = 0", "steps = 40")
    assert_same_on_any_ranks_and_across_a_resume(program, case, *SMALL, *options)


def test_the_same_bits_on_any_ranks_in_3d(program):
    options = ("--grid.cells=11,9,10", "--grid.layout=staggered", "--boundary.z=open")
    assert_same(program.run(BOX, *options), program.run(BOX, *options, output="three", ranks=3))


def test_too_few_molecules_and_no_depth_are_refused(program):
    def refusal(*options):
        return program("check", program.case(BOX), *options, status=2).stderr

    message = refusal(*GAS[:2], "--grid.length=16nm,16nm,16nm")
    assert all(word in message for word in ("initial.fluctuations", "cell (", "filter_width"))
    assert "grid.depth" in refusal(*SMALL[:2], "--noise.stop_step=0")


def test_what_a_run_says_of_them(program):
    def check(*options):
        return program("check", program.case(BOX), *SMALL, "--time.steps=1", *options)

    assert "initial.fluctuations has no effect" in check("--noise.amplitude=0").stderr
    assert check("--noise.stop_step=0", "--noise.seed=2").stderr == ""
    assert "contact line" not in check(POST, "--initial.density=0.58").stderr
    assert "Critical nucleus" in check("--initial.density=0.53").stdout
    snapshot = program.run(BOX, *SMALL) / "fields" / "step_000000000.h5"
    assert "twice" in check("--initial.shape=file", f"--initial.file={snapshot}").stderr
