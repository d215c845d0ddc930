"""Coordinates decide a file's order and direction however they are attached. The grid is square,
so that its shape gives nothing away."""

import h5py
import numpy as np
import pytest
import xarray as xr
from test_input_files import assert_read, launch, save_as_matlab

X = Y = 5e-7 * (np.arange(4) + 0.5)
DENSITY = 0.6 + 1e4 * X + 1e3 * Y[:, None]
SQUARE = ("--grid.cells=4,4", "--grid.length=2e-6,2e-6", "--initial.temperature_formula=146")
# All of shape (x, y), with y descending.
STORED = DENSITY[::-1].T
X_MESH, Y_MESH = np.meshgrid(X, Y[::-1], indexing="ij")


@pytest.fixture
def path(program):
    return program.directory / "start.h5"


def assert_square(program, **how):
    assert_read(program, *SQUARE, density=DENSITY, temperature=146 + 0 * DENSITY, **how)


def save(path, dimensions, **coordinates):
    xr.Dataset({"density": (dimensions, STORED)}, coordinates).to_netcdf(path)


@pytest.mark.parametrize("dimensions, coordinates, warns", [
    (("dim_0", "dim_1"), {"x_centre": ("dim_0", X), "y_mid": ("dim_1", Y[::-1])}, ""),
    (("i", "j"), {"xc": (("i", "j"), X_MESH), "yc": (("j", "i"), Y_MESH.T)}, ""),
    (("i", "j"), {"east": ("i", X, {"standard_name": "projection_x_coordinate"}),
                  "north": (("i", "j"), Y_MESH, {"axis": "Y"}), "time": 3.0}, ""),
    (("x", "y"), {"y": np.arange(4), "height": ("y", 1e7 * Y[::-1], {"units": "nm"})}, ""),
    (("ny", "nx"), {"x": ("ny", X), "y": ("nx", Y[::-1])}, "as its coordinates 'x' say"),
    (("x", "y"), {"y": Y[::-1], "z": (("x", "y"), X_MESH * Y_MESH)}, ""),
], ids=["vectors", "meshes", "attributes", "beside indices", "against the names", "a height"])
def test_cfs_attribute_coordinates(program, path, dimensions, coordinates, warns):
    save(path, dimensions, **coordinates)
    assert_square(program, warns=warns)


def test_coordinates_that_cannot_be_followed_are_named(program, path):
    save(path, ("x", "y"), level=("y", Y[::-1]))
    assert "'level' are not followed" in launch(program, *SQUARE)
    save(path, ("i", "j"), xc=(("i", "j"), X_MESH + Y_MESH))
    assert "'xc' change along several axes" in launch(program, *SQUARE, status=2)
    save(path, ("i", "j"), x=("i", X), yc=("j", Y**2))
    assert "'yc' are not evenly spaced" in launch(program, *SQUARE, status=2)
    save(path, ("dim_0", "dim_1"), z=("dim_1", Y))
    assert "no such axis" in launch(program, *SQUARE, status=2)


def test_h5pys_meshes_named_scales_and_other_groups(program, path):
    with h5py.File(path, "w") as file:
        file["state/density"], file["grid/a"], file["grid/b"] = STORED, X_MESH, Y_MESH
        file["grid/a"].attrs["axis"], file["grid/b"].attrs["axis"] = "X", "Y"
        file["state/density"].attrs["coordinates"] = "/grid/a ../grid/b"
    assert_square(program, ranks=2)
    with h5py.File(path, "w") as file:
        file["density"], file["a"], file["b"] = STORED, X, Y[::-1]
        for axis, name in enumerate("ab"):
            file[name].make_scale("xy"[axis])
            file["density"].dims[axis].attach_scale(file[name])
    assert_square(program)
    with h5py.File(path, "w") as file:
        file["density"], file["grid/Y"] = DENSITY[::-1], Y[::-1]
    assert_square(program)


def test_vectors_decide_by_their_size(program, path):
    with h5py.File(path, "w") as file:
        file["density"], file["x"], file["y"] = DENSITY[:2].T, X, Y[:2]
    assert_read(program, "--grid.cells=4,2", "--grid.length=2e-6,1e-6", SQUARE[2],
                density=DENSITY[:2], temperature=146 + 0 * DENSITY[:2])


@pytest.mark.parametrize("turn", [np.asarray, np.transpose], ids=["ndgrid", "meshgrid"])
def test_matlabs_meshes_tell_ndgrid_from_meshgrid(program, path, turn):
    save_as_matlab(path, density=turn(STORED), X=turn(X_MESH), Y=turn(Y_MESH))
    assert_square(program)


@pytest.mark.parametrize("packed", ["density", "y"])
def test_a_filter_that_hdf5_lacks_is_named(program, path, packed):
    with h5py.File(path, "w") as file:
        for name, values in ("density", np.full((400, 4), 0.6)), ("y", np.arange(400.0)):
            file.create_dataset(name, data=values, compression="lzf" if name == packed else None)
    message = launch(program, "--grid.cells=4,400", "--grid.length=2e-6,2e-4", SQUARE[2],
                     status=2, env={"HDF5_PLUGIN_PRELOAD": "::"})
    assert f"'{packed}' in" in message and "compressed with 'lzf', filter 32000" in message
