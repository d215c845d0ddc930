"""`binodal solid` reads the scans that users have, and gives them their true area."""

import math
import re
import shlex

import h5py
import numpy as np
import pytest
import xarray
from PIL import Image

import binodal
from binodal import ProgramWarning, convert_solid

CASE = """
[initial]
density = 0.66
temperature = 143
[wall]
solid.heat_flux = 1e8
[noise]
amplitude = 0
[time]
steps = 1
"""
NM = 1e-7
# No flip or exchange of axes leaves these as they are.
VOLUME = np.random.default_rng(1).random((11, 5, 7)) < 0.4
PLANE = VOLUME[0]


@pytest.fixture(autouse=True)
def in_own_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solid_cells(source, **options):
    with h5py.File(convert_solid(source, "out.h5", **options).path) as file:
        return file["solid"][...] < 0


def picture(values):
    return Image.fromarray(np.ascontiguousarray(values[::-1]))


def save_stack(name, volume, **options):
    picture(volume[0]).save(name, save_all=True, append_images=list(map(picture, volume[1:])),
                            **options)


def area(program, solid, *options):
    """As the program has it, in nm² or in 2D in nm."""
    run = binodal.open(program.run(
        CASE, f"--solid.file={solid.path}", "--grid.cells=" + ",".join(map(str, solid.cells)),
        "--grid.length=" + ",".join(map(str, solid.length)), *options))
    heat, time = run.table("flows")["solid_heat"][-1], run.history["time"][-1]
    return heat / (1e8 * time) / NM ** (len(solid.cells) - 1)


@pytest.mark.parametrize("values, options", [
    (VOLUME, {}), (VOLUME * np.uint8(255), {"compression": "tiff_lzw"}),
    (np.where(VOLUME, 40000, 300).astype(np.uint16), {}), (VOLUME.astype(np.float32), {})])
def test_a_stack_has_its_top_row_at_the_highest_y(values, options):
    save_stack("stack.tif", values, **options)
    assert (solid_cells("stack.tif", solid="white") == VOLUME).all()
    assert (solid_cells("stack.tif", solid="low", flip="y") == ~VOLUME[:, ::-1]).all()


def test_a_folder_is_read_in_the_order_of_its_numbers(tmp_path):
    (tmp_path / "scan").mkdir()
    for number, plane in enumerate(VOLUME):
        picture(plane * np.uint8(200)).save(f"scan/slice{number}.png")
    assert (solid_cells("scan", solid=200) == VOLUME).all()
    (tmp_path / "scan/slice4.png").unlink()
    with pytest.raises(ValueError, match="missing after slice3.png"):
        solid_cells("scan", solid=200)


def test_colours_are_named_as_they_are_shown():
    picture(np.where(PLANE[..., None], [200, 0, 0], 255).astype(np.uint8)).save("red.png")
    assert (solid_cells("red.png", solid="#C80000") == PLANE).all()
    picture(PLANE[..., None] * np.array([0, 0, 0, 255], np.uint8)).save("clear.png")
    with pytest.warns(ProgramWarning, match="transparent"):
        assert (solid_cells("clear.png", solid="black") == PLANE).all()

    indexed = picture(PLANE.astype(np.uint8))
    indexed.putpalette([255, 255, 255, 0, 0, 0])
    indexed.save("palette.png")
    picture(~PLANE * np.uint8(255)).save("inverted.tif", tiffinfo={262: 0})
    for name in ("red.png", "palette.png", "inverted.tif"):
        assert (solid_cells(name, solid="black") == PLANE).all()
        for unclear in ("high", 0):
            with pytest.raises(ValueError, match="other colours than the numbers"):
                solid_cells(name, solid=unclear)


def test_grey_levels_need_a_threshold_and_any_scan_which_is_solid():
    grey = np.where(VOLUME, 150, 40) + np.random.default_rng(2).integers(0, 50, VOLUME.shape)
    save_stack("grey.tif", grey.astype(np.uint8))
    with pytest.raises(ValueError, match="--threshold=otsu for 89"):
        solid_cells("grey.tif", solid="high")
    for threshold in (120, "otsu"):
        assert (solid_cells("grey.tif", solid="high", threshold=threshold) == VOLUME).all()
    with pytest.raises(ValueError, match=r"0 \(\d+\.\d%\), 1 .*--solid"):
        solid_cells(VOLUME)
    assert (solid_cells(VOLUME * (grey % 2 + 1), solid="1,2") == VOLUME).all()


def test_imagej_gives_the_voxels_and_its_channels_are_refused():
    head = "ImageJ=1.53\nimages=11\nunit=nm\nspacing=5\n"
    save_stack("ij.tif", VOLUME, description=head + "slices=11\n", x_resolution=0.5,
               y_resolution=0.5)
    length = convert_solid("ij.tif", "out.h5", solid="white").length
    assert np.divide(length, NM) == pytest.approx([14, 10, 55])
    save_stack("ij.tif", VOLUME[:10], description="ImageJ=1.53\nimages=10\nchannels=2\nslices=5\n")
    with pytest.raises(ValueError, match="channels"):
        solid_cells("ij.tif", solid="white")


def test_raw_voxels_need_their_shape_type_and_byte_order(tmp_path):
    (tmp_path / "scan.raw").write_bytes(b"head" + (VOLUME * 256 + 1).astype(">u2").tobytes())
    options = {"solid": 257}
    for words, more in [("--shape", {"shape": "7,5,11"}), ("--dtype", {"dtype": "uint16"}),
                        ("774 bytes.*takes 770", {"skip": 4}),
                        ("--byte-order", {"byte_order": "big"})]:
        with pytest.raises(ValueError, match=words):
            solid_cells("scan.raw", **options)
        options |= more
    assert (solid_cells("scan.raw", **options) == VOLUME).all()


def test_arrays_have_x_last_unless_they_say_otherwise():
    np.save("mask.npy", VOLUME.T)
    assert (solid_cells("mask.npy", solid=1, axes="xyz") == VOLUME).all()
    np.savez("two.npz", pores=~VOLUME, rock=VOLUME)
    with pytest.raises(ValueError, match="--dataset.*pores, rock"):
        solid_cells("two.npz", solid=1)
    assert (solid_cells("two.npz", solid=1, dataset="rock") == VOLUME).all()
    with h5py.File("named.h5", "w") as file:
        file["mask"], file["x"], file["y"] = PLANE[::-1].T, np.arange(7), -np.arange(5)
        for name, dimension in zip("xy", file["mask"].dims):
            file[name].make_scale()
            dimension.attach_scale(file[name])
    assert (solid_cells("named.h5", solid=1) == PLANE).all()


@pytest.mark.parametrize("as_file", [False, True])
def test_dimensions_and_coordinates_are_read_as_for_an_initial_state(as_file):
    def cells(dimensions, **coordinates):
        scan = xarray.DataArray(PLANE.T.astype(int), coordinates, dimensions, "mask")
        if as_file:
            scan.to_netcdf("scan.nc")
        return solid_cells("scan.nc" if as_file else scan, solid=1)

    for dimensions in (("nx", "ny"), ("x_centre", "y_centre"), ("x", "z"), ("x", "row")):
        assert (cells(dimensions) == PLANE).all()
    assert (cells(("i", "j"), i=("i", -np.arange(7), {"axis": "X"})) == PLANE[:, ::-1]).all()
    with pytest.raises(ValueError, match="'x' of the scan are not evenly spaced"):
        cells(("x", "y"), x=np.arange(7)**2)


@pytest.mark.parametrize("separator, end, encoding", [
    (" ", "\n", "ascii"), (",", ",\r\n", "utf-8-sig"), ("\t", "\r\n", "utf-16"),
    (";", "\n", "ascii"), ("", "\n", "ascii")])
def test_voxels_as_text(tmp_path, separator, end, encoding):
    text = end.join(("".join(separator.join(map(str, row)) + end for row in plane))
                    for plane in VOLUME.astype(int))
    (tmp_path / "scan.txt").write_bytes(text.encode(encoding))
    with pytest.raises(ValueError, match="--shape=7,5,11"):
        solid_cells("scan.txt", solid=1)
    assert (solid_cells("scan.txt", solid=1, shape=(7, 5, 11)) == VOLUME).all()


def test_voxels_as_columns_of_coordinates():
    np.savetxt("scan.csv", [(*index, value) for index, value in np.ndenumerate(VOLUME)][::-1],
               "%d", ",", header="z,y,x,phase", comments="")
    assert (solid_cells("scan.csv", solid=1) == VOLUME).all()


def test_a_damaged_first_row_is_not_taken_for_a_header(tmp_path):
    (tmp_path / "scan.csv").write_text("#REF!,1,0,0,1\n0,1,1,0,0\n1,1,0,0,0\n")
    with pytest.raises(ValueError, match="line 1"):
        solid_cells("scan.csv", solid=1)


def centres(counts, spacing):
    return np.meshgrid(*[(np.arange(n) + 0.5) * step for n, step in zip(counts, spacing)][::-1],
                       indexing="ij")[::-1]


# The ball lies across the periodic edges. A staircase would have 50% too much.
@pytest.mark.parametrize("voxel, cells", [((1, 1, 1), None), ((1, 1, 2), (32, 32, 32)),
                                          ((1, 1, 1), (20, 20, 20))])
def test_a_ball_of_voxels_has_its_area_and_porosity(program, voxel, cells):
    places = centres([32 // step for step in voxel], voxel)
    ball = sum(((x - 3.3 + 16) % 32 - 16)**2 for x in places) < 11**2
    solid = convert_solid(ball, "ball.h5", solid=1, voxel=np.multiply(voxel, NM), cells=cells,
                          periodic="xyz")
    assert solid.porosity == pytest.approx(1 - 4 / 3 * math.pi * (11 / 32)**3, abs=0.005)
    assert area(program, solid) == pytest.approx(4 * math.pi * 11**2, rel=0.02)


@pytest.mark.parametrize("slope", [0.1, 0.25, 0.5, 0.7, 1])
def test_a_slope_of_voxels_has_its_area(program, slope):
    x, y = centres((80, 90), (1, 1))
    solid = convert_solid(y < 4.2 + slope * x, "slope.h5", solid=1, voxel="1 nm")
    found = area(program, solid, "--boundary.x=wall", "--boundary.y=wall")
    assert found == pytest.approx(80 * math.hypot(1, slope), rel=0.015)


def test_a_square_post_keeps_its_corners(program):
    x, y = centres((20, 20), (1, 1))
    solid = convert_solid((y < 3) | ((y < 12) & (abs(x - 10) < 2)), "post.h5", solid=1,
                          voxel="2 nm", periodic="x")
    assert area(program, solid, "--boundary.y=wall") == pytest.approx(2 * (20 + 2 * 9), rel=1e-9)


@pytest.mark.parametrize("options, words", [
    ({"periodic": "x"}, "two ends along x do not match"),
    ({"length": "40nm,10nm"}, "stretched to 2 x 0.5 nm"),
    ({"length": "10nm,20nm", "voxel": "1nm"}, "takes 10 x 20 voxels"),
    ({"cells": (5, 5)}, "2 pieces of solid and 2 of fluid have become 1 and 1")])
def test_what_the_grid_changes_is_said(options, words):
    x, y = centres((20, 20), (1, 1))
    with pytest.warns(ProgramWarning, match=words):
        convert_solid((y < 0.5 * x) | (y == 16.5), "out.h5", solid=1, **options)


X, Y = centres((16, 12), (2, 3))
HEIGHTS = 5 * np.exp(-((X - 14)**2 + (Y - 16)**2) / 30)  # nm
BOX = {"heights": True, "cells": (16, 12, 20), "length": "32nm,36nm,20nm"}


def surface(source, **options):
    """In nm above its lowest point."""
    return -0.5 - convert_solid(source, "out.h5", **BOX | options).level[0] / NM


def gwyddion(heights):
    np.savetxt("map.txt", heights[::-1] * 1e-9, delimiter="\t", encoding="utf-8",
               header="Channel: Height\nWidth: 0.032 µm\nHeight: 36.0 nm\nValue units: m")
    return "map.txt"


def test_a_height_map_takes_its_units_from_the_header(tmp_path):
    expected = pytest.approx(HEIGHTS - HEIGHTS.min(), abs=1e-4)
    assert surface(gwyddion(HEIGHTS - 700)) == expected
    text = (tmp_path / "map.txt").read_text("utf-8")
    (tmp_path / "german.txt").write_bytes(text.replace(".", ",").encode("latin-1"))
    assert surface("german.txt") == expected
    with pytest.raises(ValueError, match="--heights"):
        solid_cells("map.txt", solid="high")

    columns = np.column_stack([X.ravel() / 1000, Y.ravel() / 1000, HEIGHTS.ravel()])
    np.savetxt("map.xyz", columns[::-1], header="X [um] Y [um] Z [nm]", comments="")
    assert surface("map.xyz") == expected
    np.savetxt("map.xyz", columns)
    with pytest.raises(ValueError, match="--unit"):
        surface("map.xyz")
    assert surface("map.xyz", unit="um,nm") == expected
    picture(np.rint(1e4 * HEIGHTS).astype(np.uint16)).save("map.png")
    assert surface("map.png", unit="0.0001nm", voxel="2nm,3nm") == expected


def test_tilt_and_missing_heights_need_a_decision():
    with pytest.raises(ValueError, match="--tilt=remove"):
        surface(gwyddion(HEIGHTS + 0.2 * X))
    assert surface("map.txt", tilt="remove") == pytest.approx(surface(HEIGHTS, **{
        "tilt": "remove", "unit": "nm", "voxel": "2nm,3nm"}), abs=1e-6)
    assert np.ptp(surface("map.txt", tilt="keep")[0]) == pytest.approx(6, abs=0.01)

    for mark, option, words in ((np.nan, "fill", "1 of its 192"), (-9e9, -9, "--missing")):
        holed = HEIGHTS.copy()
        holed[0, 0] = mark
        with pytest.raises(ValueError, match=words):
            surface(gwyddion(holed), tilt="keep")
        with pytest.warns(ProgramWarning, match="1 of its 192 heights are missing"):
            assert surface("map.txt", missing=option) == pytest.approx(HEIGHTS, abs=1e-3)


def test_a_row_of_heights_has_its_length(program):
    x = np.arange(200) * 0.5
    solid = convert_solid(np.tile(8 * np.cos(2 * np.pi * x / 100), (3, 1)), "row.h5", heights=True,
                          unit="nm", voxel="0.5nm", row=1, cells=(100, 30), length="100nm,30nm",
                          periodic="x")
    exact = 100 * np.hypot(1, 0.16 * np.pi * np.sin(2 * np.pi * x / 100)).mean()
    assert area(program, solid, "--boundary.y=wall") == pytest.approx(exact, rel=0.005)


GRID = ("--grid.cells=20,16", "--grid.length=60nm,48nm", "--boundary.y=wall")
DISC = np.hypot(*(np.indices((16, 20)) - 7.3)) < 5


@pytest.mark.parametrize("name, values", [("my scan.png", DISC), ("mask.h5", DISC),
                                          ("mask.h5", DISC.astype(np.uint8))])
def test_the_refusal_of_a_scan_names_the_command_that_converts_it(program, name, values):
    if name.endswith(".png"):
        picture(values).save(name)
    else:
        with h5py.File(name, "w") as file:
            file["solid"] = values
    said = program("check", program.case(CASE), *GRID, f"--solid.file={name}", status=2,
                   ranks=2).stderr
    command = shlex.split(re.search(r"^  binodal (solid .*)", said, re.M)[1])
    assert f"porosity of {1 - DISC.mean():.4f}" in program(*command).stdout
    result = program("run", "case.ini", *GRID, f"--solid.file={command[2]}",
                     "--output.directory=out")
    assert "solid.file" not in result.stderr
    assert (np.isnan(binodal.open("out").snapshots[-1]["density"]) == DISC).all()


def test_a_file_of_two_values_is_said_to_have_rough_normals(program):
    with h5py.File("signs.h5", "w") as file:
        file["solid"] = np.where(DISC, -1, 1)
    said = program("check", program.case(CASE), *GRID, "--solid.file=signs.h5").stderr
    assert "normals are rough" in said and "--periodic=x --solid=low" in said


def test_the_command_reports_a_mistake_and_writes_nothing(program):
    (program.directory / "broken.tif").write_bytes(b"II*\0" + bytes(20))
    said = program("solid", "broken.tif", "out.h5", "--solid=high", status=2).stderr
    assert "damaged" in said and "Traceback" not in said
    assert not (program.directory / "out.h5").exists()
