"""Scans that a library would read as something else, without complaint."""

import struct

import numpy as np
import pytest
from test_solid_files import PLANE, in_own_directory, solid_cells  # noqa: F401


def save_tiff(values, orientation=1):
    """By hand, because Pillow cannot write the types that it misreads."""
    height, width = values.shape
    tags = {256: width, 257: height, 258: 8 * values.itemsize, 259: 1, 262: 1, 273: 8,
            274: orientation, 278: height, 279: values.nbytes,
            339: 2 if values.dtype.kind == "i" else 1}
    data = values[::-1].tobytes() + bytes(values.nbytes % 2)
    with open("scan.tif", "wb") as file:
        file.write(struct.pack("<2sHI", b"II", 42, 8 + len(data)) + data)
        file.write(struct.pack("<H", len(tags)))
        file.writelines(struct.pack("<HHIHH", tag, 3, 1, value, 0) for tag, value in tags.items())
        file.write(bytes(4))
    return "scan.tif"


@pytest.mark.parametrize("dtype", ["i1", "u1", "<i2", "<u2", "<i4", "<u4"])
def test_a_tiff_keeps_the_sign_of_its_numbers(dtype):
    limits = np.iinfo(dtype)
    scan = save_tiff(np.where(PLANE, limits.max, limits.min).astype(dtype))
    try:
        assert (solid_cells(scan, solid="white") == PLANE).all()
    except ValueError as error:  # an older Pillow cannot open it
        assert dtype == "i1" and "Save its array as .npy" in str(error)


def test_a_mirrored_tiff_is_followed_and_a_turned_one_refused():
    values = PLANE.astype("u1")
    assert (solid_cells(save_tiff(values[::-1], orientation=4), solid=1) == PLANE).all()
    with pytest.raises(ValueError, match="Orientation = 6"):
        solid_cells(save_tiff(values, orientation=6), solid=1)


@pytest.mark.parametrize("first", [0, 1])
def test_the_numbers_of_the_columns_are_no_row_of_the_solid(first):
    np.savetxt("mask.csv", [first + np.arange(7), *PLANE], fmt="%d", delimiter=",")
    with pytest.raises(ValueError, match="line 1 numbers the columns.*--shape=7,6"):
        solid_cells("mask.csv", solid=1)
    assert (solid_cells("mask.csv", solid=1, shape="7,6")[1:] == PLANE).all()
