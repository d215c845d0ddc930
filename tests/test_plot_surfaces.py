"""The shaded surfaces of 3D runs."""

import h5py
import numpy as np
import pytest
from PIL import Image, ImageSequence
from test_plot import names, new_axes

import binodal
from binodal.plot import draw, fields, figures, plot
from binodal.plot.meshes import enclose
from binodal.plot.raster import rasterise

BOX = """
[grid]
cells = 30 16 24
length = 150 nm, 100 nm, 90 nm
[initial]
temperature = 145.85
[noise]
amplitude = 0
[time]
steps = 1
[output]
fields = density
"""
FRONT, BACK = (0, 0), (180, 0)


def liquid(distance):
    return f"--initial.density_formula=vapour + (liquid - vapour)*(1 - tanh(({distance})/width))/2"


def sphere(x, y, z, radius):
    return f"(sqrt((x - {x}*nm)^2 + (y - {y}*nm)^2 + (z - {z}*nm)^2) - {radius}*nm)"


class Seen:
    """A picture's pixels, with where they lie on the page in nm."""

    def __init__(self, run, name="density", **options):
        image, = draw(run, name, new_axes(), time=0, **options).images
        pixels = np.asarray(image.get_array(), dtype=float)
        left, right, bottom, _ = image.get_extent()
        self.size = (right - left) / pixels.shape[1]
        self.up, self.right = (np.indices(pixels.shape[:2]) + 0.5) * self.size + [[[bottom]],
                                                                                  [[left]]]
        self.opaque = pixels[..., 3] == 255
        self.blue = self.opaque & (pixels[..., 2] > pixels[..., 0] + 10)
        self.grey = self.opaque & (pixels[..., 2] <= pixels[..., 0])
        self.clear = (pixels[..., 3] > 0) & ~self.opaque

    def assert_disc(self, mask, right, up, radius):
        """To a fifth of the smallest cell."""
        distance = np.hypot(self.right - right, self.up - up)
        assert mask[distance < radius - 0.75].all() and not mask[distance > radius + 0.75].any()


def test_the_depth_buffer_keeps_the_nearest_of_triangles_that_cross():
    corners = np.random.default_rng(1).uniform(-5, 45, (60, 3, 3))
    row, column = np.indices((30, 40)).reshape(2, -1)
    planes = np.concatenate([corners[..., :2], np.ones((60, 3, 1))], axis=2)
    weights = np.stack([column, row, np.ones(1200)], axis=1) @ np.linalg.inv(planes)
    nearness = np.where((weights >= 0).all(axis=2),
                        (weights * corners[:, None, :, 2]).sum(axis=2), -np.inf)
    hits = rasterise(corners, 40, 30)
    assert np.array_equal(hits.pixel, np.flatnonzero(np.isfinite(nearness).any(axis=0)))
    assert np.array_equal(hits.triangle, nearness.argmax(axis=0)[hits.pixel])
    assert hits.weights == pytest.approx(weights[hits.triangle, hits.pixel])


def test_a_mesh_is_closed_flat_on_the_faces_and_has_true_normals_on_oblong_cells():
    grid = binodal.Grid((8, 12, 20), (4.0, 3.0, 2.0))
    x, y, z = grid.mesh()
    mesh = enclose(1.1 - (0.1 * x + 0.2 * y + z), grid.spacing, [False] * 3)
    corners = mesh.points[mesh.triangles]
    assert np.linalg.det(corners).sum() / 6 == pytest.approx(4 * 3 * (1.1 - 0.2 - 0.3), rel=1e-5)
    on_a_face = (np.isclose(corners, 0) | np.isclose(corners, grid.length)).all(axis=1).any(axis=1)
    assert on_a_face[mesh.is_cap].all()
    normals = mesh.normals[mesh.triangles[~mesh.is_cap]]
    assert np.median(normals @ [0.1, 0.2, 1]) == pytest.approx(np.sqrt(1.05))


def test_a_drop_is_round_and_in_its_place_and_hides_or_is_hidden_by_a_solid(program):
    run = binodal.open(program.run(BOX, liquid(sphere(60, 65, 50, 30)),
                                   f"--solid.formula={sphere(70, 17, 50, 15)}"))
    front, back, above = (Seen(run, view=view) for view in (FRONT, BACK, (0, 90)))
    front.assert_disc(front.opaque, 60, 50, 30)
    front.assert_disc(front.grey, 70, 50, 15)
    back.assert_disc(back.blue, -60, 50, 30)
    above.assert_disc(above.blue, 60, 65, 30)


def test_mirrors_make_a_quarter_a_drop_and_the_faces_close_it(program):
    run = binodal.open(program.run(BOX, liquid(sphere(60, 0, 90, 40)), "--boundary.y=wall",
                                   "--boundary.z=wall", "--wall.velocity=slip"))
    whole = Seen(run, view=(90, 0), mirror=True)
    whole.assert_disc(whole.blue, 100, 90, 40)
    cut = Seen(run, view=FRONT)
    assert cut.blue[(np.hypot(cut.right - 60, cut.up - 90) < 39) & (cut.up < 89.5)].all()


def test_liquid_that_would_hide_a_bubble_is_clear(program):
    run = binodal.open(program.run(BOX, liquid("-" + sphere(60, 50, 45, 25))))
    seen = Seen(run, view=FRONT)
    seen.assert_disc(seen.opaque, 60, 45, 25)
    assert (seen.opaque | seen.clear)[:-1].all()
    assert Seen(run, view=FRONT, opacity=1).blue[:-1].all()


def test_up_is_against_gravity(program):
    seen = Seen(program.run(BOX, liquid(sphere(60, 65, 45, 25)), "--boundary.y=wall",
                            "--gravity.acceleration=0,-981,0"), view=FRONT)
    seen.assert_disc(seen.blue, 60, 65, 25)


def test_a_hanging_drop_hangs_and_is_turned_and_not_mirrored(program):
    run = program.run(BOX, liquid(sphere(60, 50, 60, 25)), "--boundary.z=wall",
                      "--gravity.acceleration=0,0,981")
    seen = Seen(run, view=FRONT)
    seen.assert_disc(seen.blue, -60, -60, 25)
    axes = draw(run, "density", new_axes(), view=FRONT, smooth="2nm")
    assert [text.get_text() for text in axes.texts] == [
        r"$\leftarrow$ $x$: 150 nm", r"$\leftarrow$ $z$: 90 nm", "smoothed over 2 nm"]
    assert draw(run, "density", new_axes(), view=BACK).texts[0].get_text().endswith("rightarrow$")


def test_stills_sequences_and_the_animation_show_the_surface(program, monkeypatch):
    directory = program.run(BOX, liquid(sphere(60, 50, 45, 30)))
    overview = plot(directory, figures=["density", "density_sequence", "animation"])
    assert not overview.problems
    for path in overview.pictures:
        with Image.open(path) as image:
            for frame in ImageSequence.Iterator(image):
                red, green, blue = np.asarray(frame.convert("RGB"), dtype=float).T
                assert np.mean(blue > red + 50) > 0.02  # and none of the map's purple:
                assert not ((blue > green + 40) & (red > green + 40)).any()
    assert "density_slices" in figures(directory)

    monkeypatch.setattr(fields, "find_spec", lambda name: None)
    assert "install scikit-image" in plot(directory, figures="density").page.read_text()


def test_a_frame_of_the_animation_has_nothing_of_another(program):
    directory = program.run(BOX, liquid(sphere(60, 50, 45, 30)))
    with h5py.File(binodal.open(directory).snapshots[0].path, "r+") as file:
        file["density"][...] = 0.2
    with Image.open(plot(directory, figures="animation").pictures[0]) as image:
        frames = [np.asarray(frame.convert("RGB"), dtype=float)
                  for frame in ImageSequence.Iterator(image)]
    assert [(frame[..., 2] > frame[..., 0] + 50).any() for frame in frames] == [False, True]


def test_one_phase_has_slices_and_its_solids(program):
    directory = program.run(BOX, "--initial.density=0.1",
                            f"--solid.formula={sphere(70, 50, 40, 20)}")
    assert len(draw(directory, "density", new_axes())) == 4
    seen = Seen(directory, "solids", view=FRONT)
    seen.assert_disc(seen.grey, 70, 40, 20)
    assert names(plot(directory, figures="solids").pictures) == {"solids"}
