"""Each observer against NumPy and SciPy on the run's own snapshots, on several rank counts."""

import h5py
import numpy as np
import pytest
from scipy import ndimage
from scipy.signal import welch

import binodal

BOLTZMANN = 1.380649e-16
SPACING = np.array([5e-7, 6e-7, 7e-7])
DEPTH = 1e-5


def case(cells, **sections):
    lengths = " ".join(map(str, np.array(cells) * SPACING[:len(cells)]))
    text = f"[grid]\ncells = {' '.join(map(str, cells))}\nlength = {lengths}\n"
    text += f"depth = {DEPTH}\n" if len(cells) < 3 else ""
    for section, values in sections.items():
        text += f"[{section}]\n" + "".join(f"{key} = {value}\n" for key, value in values.items())
    return text


def everything(cells):
    """A noisy slab under all six observers. Its 41 samples make blocks merge once."""
    modes = {1: "1, -7", 2: "1 0, -2 1, 15 1", 3: "1 0 0, -2 1 3, 0 -4 1"}[len(cells)]
    averaged = dict(every=2, start=9)
    return case(
        cells, time=dict(dt=1e-12, steps=90), output=dict(every=2),
        initial=dict(shape="slab", axis="x", thickness=3.5e-6, temperature=145.85),
        structure_factor=averaged, interface=averaged, layers=dict(averaged, axis="x"),
        dynamic_structure_factor=dict(averaged, modes=modes, window=8),
        domain_size=dict(every=2), census=dict(every=2))


def contents(directory):
    """The bytes of every dataset, attribute and table that the observers wrote."""
    found = {path.name: path.read_bytes() for path in directory.glob("*.csv")
             if path.name != "changes.csv" and path.name != "history.csv"}
    for path in directory.glob("*.h5"):
        if not path.name.startswith("checkpoint"):
            with h5py.File(path) as file:
                def note(name, item):
                    for key, value in item.attrs.items():
                        found[path.name, name, key] = repr(np.asarray(value).tolist())
                    if isinstance(item, h5py.Dataset):
                        found[path.name, name] = (item[()] + 0.0).tobytes()
                note("/", file)
                file.visititems(note)
    return found


def differences(one, other):
    one, other = contents(one), contents(other)
    return [key for key in one.keys() | other.keys() if one.get(key) != other.get(key)]


def close(ours, expected, tolerance=1e-9):
    np.testing.assert_allclose(ours, expected, rtol=tolerance,
                               atol=1e-3 * tolerance * np.nanmax(np.abs(expected)))


def samples(run, field):
    return np.array([snapshot[field] for snapshot in run.snapshots if snapshot.step >= 9])


def amplitudes(values):
    axes = tuple(range(1, values.ndim))
    return np.fft.fftn(values - values.mean(axes, keepdims=True), axes=axes)


def wave_vectors(cells):
    spacing = SPACING[:len(cells)]
    axes = [2 * np.pi * np.fft.fftfreq(n, dx) for n, dx in zip(cells, spacing)]
    return np.meshgrid(*axes[::-1], indexing="ij")[::-1], spacing


def shells_of(cells, included):
    """The wavenumber of each shell, and a function that averages over the shells."""
    k, spacing = wave_vectors(cells)
    width = 2 * np.pi / max(cells * spacing)
    index = np.floor(np.linalg.norm(k, axis=0) / width + 0.5)
    present = np.unique(index[included & (index > 0)])
    return present * width, lambda values: np.stack(
        [values[..., included & (index == shell)].mean(-1) for shell in present], axis=-1)


def block_error(values):
    """Of the mean of 41 samples: 20 blocks of two."""
    blocks = values[:40].reshape(20, 2, *values.shape[1:]).mean(1)
    return blocks.std(0, ddof=1) / np.sqrt(41 / 2)


@pytest.fixture(scope="module", params=[(15, 9, 7), (33,), (30, 4)], ids=str)
def slab(request, module_program):
    cells = request.param
    return cells, binodal.open(module_program.run(everything(cells), output=f"{len(cells)}d"))


def test_structure_factors_match_numpy(slab):
    cells, run = slab
    file = run.data("structure_factor")
    assert file.attributes["samples"] == 41
    k, spacing = wave_vectors(cells)
    frozen = np.all([abs(np.sin(q * dx)) < 1e-9 for q, dx in zip(k, spacing)], axis=0)
    assert np.array_equal(file["frozen"], frozen)
    wavenumbers, average = shells_of(cells, ~frozen)
    close(file["shells/k"], wavenumbers)
    volume = np.prod(spacing) * DEPTH ** (3 - len(cells))
    for field in ["density", "temperature", *(f"velocity_{axis}" for axis in "xyz"[:len(cells)])]:
        power = volume / np.prod(cells) * abs(amplitudes(samples(run, field))) ** 2
        close(file[field], power.mean(0))
        close(file[f"shells/{field}"], average(power).mean(0))
        close(file[f"shells/{field}_error"], block_error(average(power)), 1e-6)
    ratios = average(power) @ (file["shells/modes"] / file[f"shells/{field}_theory"])
    ratios /= (~frozen).sum()
    close(file.attributes_of(field)["mean_ratio"], ratios.mean())
    close(file.attributes_of(field)["mean_ratio_error"], block_error(ratios))


def test_domain_size_is_the_inverse_first_moment_of_the_shell_averages(slab):
    cells, run = slab
    wavenumbers, average = shells_of(cells, np.full(cells[::-1], True))
    shells = average(abs(amplitudes(samples(run, "density"))) ** 2)
    close(run.table("domain_size")["size"][5:], shells.sum(1) / (shells @ wavenumbers))


def test_layers_match_numpy(slab):
    cells, run = slab
    file = run.data("layers")
    for field in ("density", "temperature", "velocity_x", "pressure"):
        values = samples(run, field).reshape(41, -1, cells[0])
        squares = (values - values.mean((0, 1))) ** 2
        close(file[f"{field}_mean"], values.mean((0, 1)))
        close(file[f"{field}_mean_error"], block_error(values.mean(1)), 1e-6)
        close(file[f"{field}_variance"], squares.mean((0, 1)))
        close(file[f"{field}_variance_error"], block_error(squares.mean(1)), 1e-6)


def test_interface_matches_numpy(slab):
    cells, run = slab
    table, file = run.table("interface"), run.data("interface")
    density = samples(run, "density")
    threshold = table["threshold"][5:].reshape(-1, *[1] * len(cells))
    assert threshold == pytest.approx((0.271432 + 0.571785) / 2, abs=1e-3)
    for side, values in (("low", density), ("high", density[..., ::-1])):
        first = np.argmax(values > threshold, axis=-1)[..., None]
        below, above = (np.take_along_axis(values, first + shift, -1) for shift in (-1, 0))
        heights = (first - 0.5 + (threshold - below) / (above - below))[..., 0] * SPACING[0]
        heights = heights if side == "low" else cells[0] * SPACING[0] - heights
        close(table[f"height_{side}"][5:], heights.reshape(41, -1).mean(1))
        close(table[f"roughness_{side}"][5:], heights.reshape(41, -1).std(1))
        if len(cells) > 1:
            close(file[f"height_{side}"], heights[-1])
            power = abs(amplitudes(heights) / heights[0].size) ** 2
            close(file[f"spectrum_{side}"], power.mean(0))
    profile = density.reshape(41, -1, cells[0]).mean(1)
    for column, (a, b) in (("surface_tension", (0, 1)), ("surface_tension_centred", (-1, 1))):
        slope = (np.roll(profile, a, 1) - np.roll(profile, b, 1)) / ((b - a) * SPACING[0])
        close(table[column][5:], 1.24e-5 * (slope ** 2).sum(1) * SPACING[0] / 2)
    # σ at 145.85 K is from an independent implementation.
    close(table["surface_tension_theory"][0], 0.568487, 1e-5)
    if len(cells) == 2:
        area_sigma = 4 * SPACING[1] * DEPTH * file.attributes["surface_tension_theory"]
        k_squared = np.array([2, 4]) / SPACING[1] ** 2
        close(file["shells/theory"],
              BOLTZMANN * file.attributes["mean_temperature"] / (area_sigma * k_squared))


def test_dynamic_structure_factor_matches_welch(slab):
    cells, run = slab
    file = run.data("dynamic_structure_factor")
    assert file.attributes["segments"] == 9
    series = amplitudes(samples(run, "density"))
    scale = np.prod(SPACING[:len(cells)]) * DEPTH ** (3 - len(cells)) / np.prod(cells)
    for mode, ours in zip(file["modes"].astype(int), file["density"]):
        frequency, power = welch(series[(..., *mode[::-1])].conj(), fs=1 / 2e-12, nperseg=8,
                                 detrend=False, return_onesided=False)
        close(ours, scale * np.fft.fftshift(power))
    close(file["omega"], 2 * np.pi * np.fft.fftshift(frequency))


def test_the_bits_depend_neither_on_the_ranks_nor_on_a_resume(slab, program):
    """The last two splits have more ranks than the transform has layers."""
    cells, whole = slab
    first, second = {3: ((2, 1, 2), (1, 3, 1)), 1: ((2,), (4,)), 2: ((1, 2), (5, 1))}[len(cells)]

    def split(parts):
        return [word for axis, n in zip("xyz", parts) for word in (f"-da_processors_{axis}", n)]

    directory = program.run(everything(cells), "--time.steps=47", "--output.every=0", *split(first),
                            ranks=np.prod(first))
    program("resume", directory, "--time.steps=90", *split(second), ranks=np.prod(second))
    assert len(contents(directory)) > 100
    assert differences(directory, whole.path) == []


def test_a_rank_may_own_a_single_cell(program):
    each_step = dict(every=1)
    text = case((2, 1, 2), initial=dict(density=0.1, temperature=145.85), time=dict(steps=6),
                structure_factor=each_step, domain_size=each_step, layers=each_step,
                interface=dict(every=1, density=0.1), census=dict(every=1, density=0.1))
    assert differences(program.run(text), program.run(text, output="split", ranks=4)) == []


def test_observers_leave_the_trajectory_alone(slab, program):
    cells, observed = slab
    unobserved = everything(cells).partition("[structure_factor]")[0]
    alone = binodal.open(program.run(unobserved, "--output.every=0")).snapshots[-1]
    for field in ("density", "temperature", "velocity_x"):
        assert np.array_equal(alone[field], observed.snapshots[-1][field])


def test_a_later_start_on_resume_begins_the_averages_afresh(program):
    directory = program.run(everything((31,)), "--time.steps=20", "--output.every=0")
    program("resume", directory, "--time.steps=30", "--structure_factor.start=24")
    run = binodal.open(directory)
    assert run.data("structure_factor").attributes["samples"] == 4
    assert run.data("layers").attributes["samples"] == 11


def test_the_theory_of_a_gas_is_the_textbook_one(program):
    """S_ρ = ρm/(1 + mρκk̃²/k_BT), S_T = 2mT²/3ρ and S_v = k_BT/ρ; and the sum rule of S(k, ω)."""
    cells, mass = (8, 6), 39.948 / 6.02214076e23
    run = binodal.open(program.run(case(
        cells, fluid=dict(eos="ideal-gas", kappa=1e-4), initial=dict(density=0.1, temperature=200),
        time=dict(dt=1e-12, steps=1024), noise=dict(amplitude=0), domain_size=dict(every=1024),
        structure_factor=dict(every=512), layers=dict(every=512),
        dynamic_structure_factor=dict(every=1, modes="1 1")), "--output.every=0"))
    k, spacing = wave_vectors(cells)
    k_squared = sum((2 / dx * np.sin(q * dx / 2)) ** 2 for q, dx in zip(k, spacing))
    file = run.data("structure_factor")
    density = 0.1 * mass / (1 + mass * 0.1 * 1e-4 * k_squared / (BOLTZMANN * 200))
    close(file["density_theory"], density)
    close(file["temperature_theory"], 2 * mass * 200 ** 2 / (3 * 0.1))
    close(file["velocity_y_theory"], BOLTZMANN * 200 / 0.1)
    close(run.data("layers")["velocity_x_variance_theory"],
          BOLTZMANN * 200 / (0.1 * np.prod(spacing) * DEPTH))
    # Sampling every 2π/1024 ps aliases the correlation at 1 ns onto that at 0: below 1e-3 here.
    close(run.data("dynamic_structure_factor")["density_theory"].sum() / 1024e-12, density[1, 1],
          1e-3)
    assert np.isnan(run.table("domain_size")["size"]).all()


def from_array(program, density, *overrides, ranks=1, **sections):
    binodal.write_initial_state(program.directory / "start.h5", density, temperature=145.85)
    text = case(density.shape[::-1], initial=dict(shape="file", file="start.h5"),
                time=dict(steps=0), **sections)
    return binodal.open(program.run(text, *overrides, ranks=ranks, output=f"on-{ranks}"))


@pytest.mark.parametrize("walls, low, high, expected", [
    ("", -6.2, 5.1, (25.8, 37.1)), ("y", 9.3, 20.4, (9.3, 20.4)), ("xy", -9, 11.7, (np.nan, 11.7))])
def test_faces_are_found_across_the_boundary_and_beside_walls(program, walls, low, high, expected):
    y = np.arange(32)[:, None] + 0.5 + np.zeros(4)
    y = y if walls else (y + 16) % 32 - 16
    density = 0.42 + 0.05 * np.clip(np.minimum(y - low, high - y), -3, 3)
    table = from_array(program, density, interface=dict(every=1, density=0.42),
                       boundary={axis: "wall" for axis in walls}).table("interface")
    close([table["height_low"][0], table["height_high"][0]], np.array(expected) * SPACING[1])


def regions_by_scipy(liquid, periodic):
    """Rows of (liquid, spans, cells, centre...), from the labels of the box tiled five times."""
    shape = np.array(liquid.shape)
    tiles = np.where(periodic, 5, 1)
    middle = tuple(slice(n * (t // 2), n * (t // 2 + 1)) for n, t in zip(shape, tiles))
    rows = []
    for phase in (True, False):
        labels, _ = ndimage.label(np.tile(liquid == phase, tiles))
        extents, seen = ndimage.find_objects(labels), np.zeros(shape, bool)
        for first, label in np.ndenumerate(labels[middle]):
            if label and not seen[first]:
                extent = extents[label - 1]
                where = np.argwhere(labels[extent] == label) + [part.start for part in extent]
                mine, once = np.unique(where % shape, axis=0, return_index=True)
                seen[tuple(mine.T)] = True
                # It wraps if two images of one cell belong to it.
                wraps = [len(np.unique(np.c_[where % shape, where[:, axis]], axis=0)) > len(mine)
                         for axis in range(len(shape))]
                spans = np.where(periodic, wraps, np.ptp(where, axis=0) == shape - 1).any()
                centre = np.where(wraps, np.nan, (where[once].mean(0) + 0.5) % shape)
                rows.append(((-len(mine), first), [phase, spans, len(mine), *centre[::-1]]))
    return np.array([row for _, row in sorted(rows)])


@pytest.mark.parametrize("cells, walls, share, ranks", [
    ((40,), "", 0.5, 3), ((30, 22), "", 0.45, 4), ((30, 22), "y", 0.6, 1), ((24, 18), "xy", 0.5, 2),
    ((12, 10, 8), "", 0.25, 4), ((12, 10, 8), "z", 0.8, 1)], ids=str)
def test_the_census_matches_scipy(program, cells, walls, share, ranks):
    liquid = np.random.default_rng(1).random(cells[::-1]) < share
    run = from_array(program, np.where(liquid, 0.5, 0.3), ranks=ranks, census=dict(every=1),
                     boundary={axis: "wall" for axis in walls})
    axes = "xyz"[:len(cells)]
    expected = regions_by_scipy(liquid, [axis not in walls for axis in axes[::-1]])
    table, summary = run.table("census_objects"), run.table("census")
    ours = [table["liquid"], table["spans"], table["cells"],
            *(table[f"centre_{axis}"] / dx for axis, dx in zip(axes, SPACING))]
    close(np.transpose(ours), expected)
    ball = [2, np.pi, 4 * np.pi / 3][len(cells) - 1]
    radius = (expected[:, 2] * np.prod(SPACING[:len(cells)]) / ball) ** (1 / len(cells))
    close(table["radius"], radius)
    close(summary["liquid_fraction"], liquid.mean())
    for kind, phase in (("drop", 1), ("bubble", 0)):
        radii = radius[(expected[:, 0] == phase) & (expected[:, 1] == 0)]
        assert summary[f"{kind}s"] == len(radii)
        close(summary[f"{kind}_radius_max"], radii.max(initial=0))
        close(summary[f"{kind}_radius_mean"], radii.sum() / max(len(radii), 1))


def test_a_run_stops_at_the_first_bubble_past_a_size_and_can_go_on(program):
    text = case((32, 32), fluid=dict(isothermal="true"), noise=dict(amplitude=0),
                initial=dict(shape="sphere", radius=2.5e-6, inside_density="vapour", density=0.52,
                             temperature=145.85),
                time=dict(dt=4e-12, steps=1500), census=dict(every=10, stop_bubble_radius=3e-6))
    run = binodal.open(program.run(text))
    radius = run.table("census")["bubble_radius_max"]
    assert run.state == "event" and radius[-1] >= 3e-6 > radius[:-1].max()
    program("resume", run.path)
    assert len(run.table("census")["step"]) == len(radius)
    program("resume", run.path, "--census.stop_bubble_radius=1")
    assert run.state == "finished" and run.table("census")["step"][-1] == 1500


DYNAMIC = "--dynamic_structure_factor."


@pytest.mark.parametrize("overrides, message", [
    (["--structure_factor.every=1", "--boundary.y=wall"], "boundary.y is a wall"),
    (["--domain_size.every=1", "--boundary.x=wall"], "boundary.x is a wall"),
    (["--layers.every=1", "--layers.axis=z"], "no such axis"),
    (["--census.every=1", "--fluid.eos=ideal-gas"], "census.density is needed"),
    ([DYNAMIC + "every=1", DYNAMIC + "modes=1 0"], "set time.dt"),
    ([DYNAMIC + "every=1", DYNAMIC + "modes=1 0 2"], "takes 2 whole numbers"),
    ([DYNAMIC + "every=1", DYNAMIC + "modes=1 -5"], "at most 4 waves along y"),
    ([DYNAMIC + "every=1", DYNAMIC + "modes=4 0"], "never moves")])
def test_what_cannot_be_measured_is_refused(program, overrides, message):
    text = case((8, 8), initial=dict(density=0.1, temperature=145.85), time=dict(steps=1))
    assert message in program("run", program.case(text), *overrides, status=2).stderr
