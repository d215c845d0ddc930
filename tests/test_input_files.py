"""What netCDF-4, xarray, MATLAB and Binodal itself say in a file is honoured, or named."""

import h5py
import netCDF4
import numpy as np
import pytest
import scipy.io
import xarray as xr

import binodal

CASE = """
[grid]
cells = 6 4
length = 30 nm, 20 nm
[noise]
amplitude = 0
[time]
steps = 0
[initial]
shape = file
file = start.h5
"""
X, Y = 5 * (np.arange(6) + 0.5), 5 * (np.arange(4) + 0.5)  # nm
DENSITY = 0.6 + 1e-3 * X + 1e-4 * Y[:, None]
TEMPERATURE = 146 + 0.1 * X + 0.02 * Y[:, None]
CUBE = ("--grid.cells=6,4,5", "--grid.length=3e-6,2e-6,2.5e-6")


@pytest.fixture
def path(program):
    return program.directory / "start.h5"


def launch(program, *options, **how):
    return program("run", program.case(CASE), "--output.directory=out", "--overwrite", *options,
                   **how).stderr


def state(program):
    return binodal.open(program.directory / "out").snapshots[0]


def assert_read(program, *options, density=DENSITY, temperature=TEMPERATURE, warns="", **how):
    warnings = launch(program, *options, **how)
    assert warns in warnings and bool(warns) == bool(warnings)
    assert state(program)["density"] == pytest.approx(density, rel=1e-7)
    assert state(program)["temperature"] == pytest.approx(temperature, rel=1e-7)


def dataset():
    return xr.Dataset({"density": (("y", "x"), DENSITY), "temperature": (("y", "x"), TEMPERATURE)},
                      {"x": ("x", X, {"units": "nm"}), "y": ("y", Y, {"units": "nm"})})


def in_other_units(data):
    return data.assign(density=(1000 * data.density).assign_attrs(units="kg m-3"),
                       temperature=(data.temperature - 273.15).assign_attrs(units="degC"))


@pytest.mark.parametrize("change", [
    lambda data: data.transpose("x", "y"),
    lambda data: data.assign(density=data.density.T).drop_vars(["x", "y"]),
    lambda data: data.isel(y=slice(None, None, -1)),
    lambda data: data.expand_dims(time=[3.0]).expand_dims("z", -1),
    lambda data: data.assign_coords(x=("x", X - 15, {"units": "nm", "axis": "X"}),
                                    y=np.arange(4)).rename(x="along").transpose("along", "y"),
    in_other_units,
    lambda data: data.isel(y=slice(None, None, -1)).swap_dims(y="ny"),
    lambda data: data.isel(y=slice(None, None, -1)).swap_dims(y="j", x="i").transpose("i", "j"),
    lambda data: data.isel(y=slice(None, None, -1)).drop_vars("y").assign_coords(
        height=("y", Y[::-1], {"units": "nm", "axis": "Y"})),
], ids=["transposed", "one transposed", "descending", "single entries", "axis X", "units",
        "y(ny)", "y(j)", "auxiliary"])
def test_xarrays_axes_and_units_are_honoured(program, path, change):
    change(dataset()).to_netcdf(path)
    assert_read(program)


def test_every_rank_finds_its_part_of_a_turned_and_mirrored_cube(program, path):
    data = dataset().expand_dims(z=5).assign_coords(z=("z", 5e-9 * np.arange(5), {"units": "m"}))
    data = data + xr.DataArray(1e-2 * np.arange(5), dims="z")
    mirror = slice(None, None, -1)
    data.isel(x=mirror, z=mirror).transpose("y", "x", "z").to_netcdf(path)
    for axis in "xz":
        assert_read(program, *CUBE, "--grid.depth=default", f"-da_processors_{axis}", "2", ranks=2,
                    density=data.density.values, temperature=data.temperature.values)


def test_packed_values_in_a_group_are_unpacked(program, path):
    packing = {"dtype": "i2", "scale_factor": 0.01, "add_offset": 100, "_FillValue": -1, "zlib": 1}
    data = dataset()
    data.temperature.attrs["valid_range"] = [140.0, 150.0]
    data.to_netcdf(path, group="run/start", encoding={"temperature": packing})
    assert_read(program)


def netcdf(path, values, kind="f8", fill=None, **attributes):
    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("y", 4), file.createDimension("x", 6)
        file.createVariable("density", "f8", ("y", "x"))[:] = DENSITY
        file["density"].units = ""
        variable = file.createVariable("temperature", kind, ("y", "x"), fill_value=fill)
        variable.setncatts(attributes)
        variable.set_auto_scale(not attributes)  # which also fills masked cells
        variable[:] = values


def test_unsigned_values_in_a_signed_type(program, path):
    netcdf(path, np.round(TEMPERATURE / 0.0025).astype("u2").view("i2"), "i2", _Unsigned="true",
           scale_factor=0.0025, valid_range=np.array([0, 65000], "u2").view("i2"))
    assert_read(program)


def with_one(value):
    values = np.ma.array(np.full((4, 6), 146.0))
    values[3, 2] = value
    return values


@pytest.mark.parametrize("value, how, words", [
    (np.ma.masked, {}, "default fill"),
    (np.ma.masked, {"kind": "f4"}, "default fill"),
    (np.ma.masked, {"kind": "u2"}, "default fill"),
    (np.ma.masked, {"kind": "i2", "fill": 9999}, "_FillValue"),
    (999.9, {"kind": "f4", "missing_value": [888, 999.9]}, "missing_value"),
    (301, {"valid_range": [100.0, 300.0]}, "valid range"),
    (201, {"kind": "i2", "scale_factor": 0.9, "valid_max": np.int16(200)}, "valid range"),
    (np.nan, {}, "not a number"),
])
def test_a_missing_cell_is_refused(program, path, value, how, words):
    netcdf(path, with_one(value), **how)
    message = launch(program, status=2, ranks=2 if not how else 1)
    assert "temperature: the cell x = 2, y = 3 is missing" in message and words in message


@pytest.mark.parametrize("change, words", [
    (lambda data: data.expand_dims(time=3), "3 entries along 'time'"),
    (lambda data: data.rename(y="z"), "no such axis"),
    (lambda data: data.rename(y="x", x="y"), "its shape is (x: 4, y: 6)"),
    (lambda data: data.assign_coords(x=X**2), "not evenly spaced"),
    (lambda data: data.assign_coords(x=X**2).swap_dims(x="nx"), "not evenly spaced"),
    (lambda data: data.rename(temperature="T"), "no dataset temperature; it has T, density"),
])
def test_what_does_not_fit_the_grid_is_refused(program, path, change, words):
    change(dataset()).to_netcdf(path)
    assert words in launch(program, status=2)


def test_other_formats_and_rival_groups_are_refused(program, path):
    dataset().to_netcdf(path, format="NETCDF3_64BIT")
    assert "netCDF-3" in launch(program, status=2)
    scipy.io.savemat(path, {"density": DENSITY}, appendmat=False)
    assert "-v7.3" in launch(program, status=2)
    dataset().to_netcdf(path, group="a")
    dataset().to_netcdf(path, group="b", mode="a")
    assert "a/density, b/density" in launch(program, status=2)


@pytest.mark.parametrize("change, words", [
    (lambda data: data.assign_coords(x=("x", X, {"units": "um"})), "stretched"),
    (lambda data: data.assign_coords(x=("x", X, {"units": "degrees_east"})), "as lengths"),
    (lambda data: data.assign_coords(y=data.y.assign_attrs(positive="down")), "positive = 'down'"),
    (lambda data: data.assign_attrs(units="SI"), "units 'SI' are not followed"),
    (lambda data: data.assign(density=data.density.assign_attrs(unit="CGS")), "unit = 'CGS'"),
    (lambda data: data.rename(x="i", y="j"), "'j' is taken for y"),
    (lambda data: data.assign(u=data.density, velocity_z=data.density), "not read: u, velocity_z"),
    (lambda data: data.assign(velocity_x=data.density.rename(x="x_face").assign_coords(
        x_face=("x_face", X + 2.5, {"units": "nm"}))), "velocity_x lies 0.5 cells from density"),
])
def test_what_is_not_followed_brings_a_warning(program, path, change, words):
    change(dataset()).to_netcdf(path)
    assert_read(program, warns=words)


def test_h5pys_labels_and_loose_coordinates(program, path):
    with h5py.File(path, "w") as file:
        file["density"], file["temperature"] = DENSITY[::-1], TEMPERATURE[::-1].T
        file["y"], file["broken"] = 1e-7 * Y[::-1], h5py.SoftLink("/nowhere")
        file["temperature"].dims[0].label, file["temperature"].dims[1].label = "x", "y"
    assert_read(program)


def save_as_matlab(path, group="", **arrays):
    """As save -v7.3: a header in a user block, and the indices in reverse."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in arrays.items():
            file[group + name] = np.atleast_2d(values).T
            file[group + name].attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file, HDF5 schema 1.00 .".ljust(124) + b"\x00\x02IM")


def test_matlabs_arrays_of_ndgrid_and_meshgrid_and_its_vectors(program, path):
    save_as_matlab(path, density=DENSITY.T, temperature=TEMPERATURE.T, x=1e-7 * X)
    assert_read(program)
    save_as_matlab(path, "state/", density=DENSITY, temperature=TEMPERATURE)
    assert_read(program)
    save_as_matlab(path, density=DENSITY[0], temperature=TEMPERATURE[0, :, None])
    assert_read(program, "--grid.cells=6", "--grid.length=3e-6", density=DENSITY[0],
                temperature=TEMPERATURE[0])
    save_as_matlab(path, density=DENSITY[:, :4].T, temperature=TEMPERATURE[:, :4].T)
    assert_read(program, "--grid.cells=4,4", density=DENSITY[:, :4],
                temperature=TEMPERATURE[:, :4], warns="meshgrid")


def test_a_snapshot_tells_of_its_box_and_its_fields(program, path):
    def snapshot(*options):
        dataset().to_netcdf(path)
        launch(program, *options)
        (program.directory / "out/fields/step_000000000.h5").replace(path)

    snapshot()
    assert_read(program)
    assert_read(program, "--grid.length=3e-6,3e-6", warns="2e-06 cm along y")
    assert_read(program, "--boundary.x=wall", warns="periodic along x")
    (program.directory / "out/checkpoint.h5").replace(path)
    assert "binodal resume" in launch(program, status=2)
    snapshot("--output.fields=density,temperature")
    assert_read(program, warns="has no velocity_x")
    assert_read(program, "--initial.velocity=0,0")
    snapshot("--grid.cells=6,4,1", "--grid.length=3e-6,2e-6,1e-6")
    assert_read(program, warns="not read: velocity_z")


def test_the_python_writer_follows_names_units_and_masks(program, path):
    data = in_other_units(dataset()).isel(x=slice(None, None, -1))
    with pytest.warns(UserWarning, match="as its attribute says"):
        binodal.write_initial_state(path, data.density.T, data.temperature.isel(x=-1))
    assert_read(program, temperature=TEMPERATURE[:, :1] + 0 * X)
    binodal.write_initial_state(path, DENSITY, xr.DataArray(TEMPERATURE[:, 0], dims="y"))
    assert_read(program, temperature=TEMPERATURE[:, :1] + 0 * X)
    with pytest.raises(ValueError, match="masked"):
        binodal.write_initial_state(path, DENSITY, with_one(np.ma.masked))
