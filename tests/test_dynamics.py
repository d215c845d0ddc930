"""The program against exact solutions: linear modes, Couette flow and conduction."""

import numpy as np
import pytest
from scipy.linalg import expm

import binodal

# Van der Waals argon, from the paper's Table 1, per unit mass.
MASS = 39.948 / 6.02214076e23
A, B, R = 3.736e-36 / MASS**2, 5.315e-23 / MASS, 1.380649e-16 / MASS
KAPPA, ETA, LAMBDA, ZETA = 1.24e-5, 5.347e-4, 5463.0, 4e-4
CV = 1.5 * R

LENGTH = 2e-5
MODE = f"""
[grid]
cells = 256 1
length = {LENGTH} 1e-3
[fluid]
bulk_viscosity = {ZETA}
[noise]
amplitude = 0
[initial]
shape = file
file = start.h5
[time]
safety = 0.9
"""


def linearised(density, temperature, k):
    """d/dt of the amplitudes of (density, v_x, v_y, T) in the continuum, for exp(ikx)."""
    dp_dt = density * R / (1 - B * density)
    stiffness = R * temperature / (1 - B * density)**2 - 2 * A * density + KAPPA * density * k**2
    return np.array([
        [0, -1j * k * density, 0, 0],
        [-1j * k * stiffness, -(4 * ETA / 3 + ZETA) * k**2, 0, -1j * k * dp_dt],
        [0, 0, -ETA * k**2, 0],
        [0, -1j * k * temperature * dp_dt / CV, 0, -LAMBDA * k**2 / CV],
    ]) / np.array([[1], [density], [density], [density]])


@pytest.mark.parametrize("name, density, choose", [
    ("sound", 0.63, lambda rates, modes: np.argmax(rates.imag)),
    ("shear", 0.63, lambda rates, modes: np.argmax(abs(modes[2]))),
    ("heat", 0.63, lambda rates, modes: np.argmin(abs(rates.imag) + 1e20 * abs(modes[2]))),
    ("spinodal", 0.416, lambda rates, modes: np.argmax(rates.real)),
])
def test_a_mode_evolves_at_its_linear_rate(program, name, density, choose):
    k = 2 * np.pi / LENGTH
    base = np.array([density, 0, 0, 145.85])
    matrix = linearised(density, base[3], k)
    rates, modes = np.linalg.eig(matrix)
    index = choose(rates, modes)
    rate = rates[index]
    assert (rate.real > 0) == (name == "spinodal")

    scales = np.array([density, 2e4, 2e4, base[3]])
    amplitude = 1e-6 * modes[:, index] / np.linalg.norm(modes[:, index] / scales)
    wave = np.exp(1j * k * (np.arange(256) + 0.5) * LENGTH / 256)
    rho, u, v, t = (base[:, None] + (amplitude[:, None] * wave).real)[:, None, :]
    binodal.write_initial_state(program.directory / "start.h5", rho, t, velocity=(u, v))
    end = 1 / abs(rate)
    last = binodal.open(program.run(MODE, f"--time.end={end}")).snapshots[-1]

    names = ("density", "velocity_x", "velocity_y", "temperature")
    final = np.array([2 * np.mean(last[field][0] * wave.conj()) for field in names])
    measured = np.log(np.linalg.solve(modes, final)[index]
                      / np.linalg.solve(modes, amplitude)[index]) / last.time
    # The differences' error is (k dx)^2 / 6 = 1e-4 for each derivative.
    assert measured.real == pytest.approx(rate.real, rel=5e-4)
    assert measured.imag == pytest.approx(rate.imag, abs=5e-4 * abs(rate))
    assert np.linalg.norm((final - expm(matrix * end) @ amplitude) / scales) < 1e-9


CHANNEL = """
[noise]
amplitude = 0
[initial]
density = 0.7
temperature = 170
[time]
safety = 0.9
end = 3e-7  # 22 viscous times
"""
GAP = 1e-5


def channel(program, axes, layers, *options):
    """The steady profiles between walls across the last of `axes`, and their positions."""
    across = axes[-1]
    order = sorted(axes)
    cells = ",".join(str(layers if axis == across else 2) for axis in order)
    length = ",".join(str(GAP) for _ in order)
    run = binodal.open(program.run(
        CHANNEL, f"--grid.cells={cells}", f"--grid.length={length}", f"--boundary.{across}=wall",
        *options, output=f"out-{layers}"))
    last = run.snapshots[-1]

    def profile(field):
        return np.moveaxis(last[field].T, order.index(across), 0).reshape(layers, -1).mean(axis=1)

    return profile, run.grid.centres(across) / GAP


@pytest.mark.parametrize("axes, interpolation", [("xy", "linear"), ("yx", "ppm"), ("yxz", "ppm")])
def test_couette_flow_heats_itself_to_the_exact_parabola(program, axes, interpolation):
    speed, along, across = 5000.0, axes[0], axes[-1]
    sliding = ",".join(str(speed if axis == along else 0) for axis in sorted(axes))
    errors = []
    for layers in (8, 16):
        profile, s = channel(program, axes, layers, f"--wall.{across}_high.sliding={sliding}",
                             "--wall.temperature=170", f"--euler.interpolation={interpolation}")
        assert profile(f"velocity_{along}") == pytest.approx(speed * s, abs=1e-6 * speed)
        rise = ETA * speed**2 / (2 * LAMBDA)
        errors.append(abs(profile("temperature") - 170 - rise * s * (1 - s)).max() / rise)
    # The mirrored ghost cell shifts the whole parabola by a quarter of the squared spacing.
    assert errors == pytest.approx([1 / (4 * 8**2), 1 / (4 * 16**2)], rel=1e-3)


@pytest.mark.parametrize("axes", ["x", "xzy"])
def test_steady_conduction_is_a_straight_line(program, axes):
    wall = f"--wall.{axes[-1]}"
    profile, s = channel(program, axes, 12, f"{wall}_low.temperature=165",
                         f"{wall}_high.temperature=175", "--wall.density=extrapolate")
    assert profile("temperature") == pytest.approx(165 + 10 * s, abs=1e-5)
