"""Through xarray, cells keep their places and numbers their units."""

import random
import warnings

import h5py
import numpy as np
import pytest
import xarray as xr
from runs import QUENCH

import binodal

X, Y = np.arange(3) * 2.0, np.arange(3) * 3.0
DENSITY = 0.5 + 0.01 * X + 0.001 * Y[:, None]
FIELD = xr.DataArray(DENSITY, {"y": Y, "x": X})
BACKWARDS = FIELD.isel(y=slice(None, None, -1)).T


def test_slices_of_slices_are_numpys(program):
    run = binodal.open(program.run(QUENCH, "--time.steps=4", "--output.every=1"))
    lazy = run.snapshots.to_xarray().density
    whole = np.array([snapshot["density"] for snapshot in run.snapshots])
    choose = random.Random(1).choice
    for _ in range(100):
        part, right, keys = lazy, whole, []
        for _ in range(choose([1, 2, 3])):
            axis = choose(range(3))
            ends = [None, *range(-right.shape[axis] - 2, right.shape[axis] + 3)]
            key = slice(choose(ends), choose(ends), choose([1, 2, -1, -2, -3]))
            keys.append((axis * (slice(None),)) + (choose([key, key, [-1, 0]]) if right.size
                                                   else key,))
            part, right = part[keys[-1]], right[keys[-1]]
        assert np.array_equal(part.values, right), keys


def written(tmp_path, *fields, **options):
    with h5py.File(binodal.write_initial_state(tmp_path / "start.h5", *fields, **options)) as file:
        return {name: (file[name][()], file[name].attrs["units"]) for name in file}


@pytest.mark.parametrize("field", [
    BACKWARDS.rename(x="X", y="Y"),
    BACKWARDS.expand_dims(time=[5.0]),
    BACKWARDS.rename(x="xc", y="y_centre").expand_dims("member"),
    BACKWARDS.swap_dims(x="i", y="j"),
    BACKWARDS.assign_coords(x=("x", X, {"axis": "X"})).rename(x="along", y="across"),
    BACKWARDS.swap_dims(y="ny").assign_coords(ny=range(3)),
    xr.DataArray(DENSITY[::-1].T, dims=("i", "j"), coords={
        name: (("j", "i"), mesh) for name, mesh in zip("XY", np.meshgrid(X, Y[::-1]))}),
    BACKWARDS.assign_coords(y=range(3), height=("y", Y[::-1], {"units": "nm"})),
    xr.DataArray(DENSITY),
], ids=["X Y", "time", "xc", "x(i)", "axis", "counted", "meshes", "height", "unnamed"])
def test_names_and_coordinates_decide_the_order(tmp_path, field):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.array_equal(written(tmp_path, field, 160)["density"][0], DENSITY)


def test_unknown_names_go_by_place_with_a_warning_and_alike_in_all_fields(tmp_path):
    field = xr.DataArray(DENSITY, dims=("j", "i"))
    with pytest.warns(UserWarning, match="is taken for"):
        fields = written(tmp_path, field, 300 * field.T, [field[:, 0]])
    assert np.array_equal(fields["temperature"][0], 300 * DENSITY)
    assert np.array_equal(fields["velocity_x"][0][:, 2], DENSITY[:, 0])


@pytest.mark.parametrize("field, words", [
    (FIELD.assign_coords(x=[0, 1, 3]), "not evenly spaced"),
    (FIELD.assign_coords(x=[1, 1, 1]), "not evenly spaced"),
    (FIELD.assign_coords(x=[0, 1, 3]).swap_dims(x="i"), "not evenly spaced"),
    (FIELD.assign_coords(xc=FIELD.x + FIELD.y), "several dimensions"),
    (FIELD.expand_dims(time=2), "2 entries along 'time'"),
    (FIELD.rename(y="X"), "one for each of x, y and z")])
def test_what_is_no_field_on_a_grid_is_refused(tmp_path, field, words):
    with pytest.raises(ValueError, match=words):
        written(tmp_path, field, 160)


def test_fields_that_may_not_lie_on_each_other_bring_a_warning(tmp_path):
    for field in BACKWARDS, BACKWARDS.T, FIELD.T:
        with pytest.warns(UserWarning, match="but temperature has none"):
            written(tmp_path, field, 300 * field.values)
    with pytest.warns(UserWarning, match="temperature has other coordinates 'x' than density"):
        written(tmp_path, FIELD, 300 * FIELD.assign_coords(x=X + 2))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        written(tmp_path, FIELD, 300 * DENSITY)
        fields = written(tmp_path, BACKWARDS, BACKWARDS.copy(data=300 * BACKWARDS.values),
                         [FIELD, np.zeros((3, 3))])
    assert np.array_equal(fields["temperature"][0], 300 * DENSITY)


def test_an_edited_velocity_is_not_lost_silently(program):
    staggered = ("--grid.layout=staggered", "--time.steps=2")
    run = binodal.open(program.run(QUENCH, *staggered))
    state = run.snapshots.to_xarray().isel(time=-1).drop_vars("pressure").load()
    path = program.directory / "start.nc"

    def warnings_of(dataset):
        dataset.to_netcdf(path)
        result = program("check", program.case(QUENCH), *staggered, "--initial.shape=file",
                         f"--initial.file={path}", ranks=2)
        return [line for line in result.stderr.splitlines() if "start.nc" in line]

    assert warnings_of(state) == []
    (warning,) = warnings_of(state.assign(velocity_y=state.velocity_y + 50))
    assert "velocity_y is not the mean of its face_velocity_y" in warning


def test_an_attribute_that_arithmetic_may_have_outdated_is_not_followed_silently(tmp_path):
    celsius = xr.full_like(FIELD, -113.15).assign_attrs(units="degC")
    with xr.set_options(keep_attrs=True):  # the default from xarray 2025.11
        kelvin = celsius + 273.15
    with pytest.warns(UserWarning, match="160 to 160, is taken in 'degC'.*celsius"):
        written(tmp_path, FIELD, kelvin)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for field, unit in (kelvin, "K"), (celsius, "degC"):
            fields = written(tmp_path, FIELD.assign_attrs(units="g cm-3"), field,
                             units={"temperature": unit})
            assert fields["temperature"][1] == unit
    with pytest.raises(ValueError, match="units has T"):
        written(tmp_path, FIELD, 160, units={"T": "K"})
