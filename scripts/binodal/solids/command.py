"""`binodal solid`."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Sequence

from ..errors import ProgramWarning
from .convert import convert_solid


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "binodal solid", usage="%(prog)s INPUT OUTPUT [OPTION...]", allow_abbrev=False,
        description="Makes a file for solid.file, with smooth normals, and says what porosity it "
        "found.", epilog="Lists have commas, and x first. Lengths are in cm, unless they have a "
        "unit.")
    add = parser.add_argument
    add("source", metavar="INPUT", help="an image, a TIFF stack, a folder of slices, .npy, .npz, "
        "HDF5, raw voxels, or text: a matrix, a list, or columns of coordinates and a value")
    add("output", metavar="OUTPUT", help="the file to write, ending in .h5")
    add = parser.add_argument_group("the grid").add_argument
    add("--cells", metavar="NX,NY,NZ", help="as grid.cells (one for each voxel)")
    add("--length", metavar="LENGTHS", help="as grid.length. Without --voxel, voxels fill it")
    add("--voxel", metavar="LENGTHS", help="the size of a voxel, or the distance between heights")
    add("--periodic", default="", metavar="AXES", help="those that the case leaves periodic: xy")
    add("--flip", default="", metavar="AXES", help="mirror the scan along these")
    add = parser.add_argument_group("images and voxels").add_argument
    add("--solid", metavar="WHICH", help="high, low, white or black; or values, as 1,2; or colours,"
        " as '#ff0000'")
    add("--threshold", metavar="VALUE", help="above which a grey level is high, or otsu")
    add = parser.add_argument_group("arrays, raw files and lists").add_argument
    add("--axes", metavar="ORDER", help="of the indices, the slowest first (zyx, or yx)")
    add("--shape", metavar="NX,NY,NZ", help="of raw voxels, or of a list in text")
    add("--dtype", metavar="TYPE", help="of raw voxels: uint8, uint16, float32, ...")
    add("--byte-order", choices=("little", "big"), help="of raw voxels")
    add("--skip", type=int, default=0, metavar="BYTES", help="the header of a raw file")
    add("--dataset", metavar="NAME", help="in HDF5 or .npz")
    add = parser.add_argument_group("height maps").add_argument
    add("--heights", action="store_true", help="the values are heights along the grid's last axis")
    add("--unit", metavar="UNITS", help="nm; 0.05nm for each grey level; or um,nm for coordinates "
        "and heights (those in the header)")
    add("--tilt", choices=("remove", "keep"), help="what to do with the best plane")
    add("--missing", metavar="MARK", help="fill, or the number that marks missing points. They "
        "take the nearest height")
    add("--floor", metavar="LENGTH", help="the height of the lowest point (one cell)")
    add("--row", type=int, metavar="N", help="for a 2D case, the row, from 0 at the lowest y")
    return parser


def main(argv: Sequence[str]) -> int:
    options = vars(_parser().parse_args(argv))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ProgramWarning)
            solid = convert_solid(**options)
    except (OSError, ValueError, MemoryError) as error:
        print(f"binodal solid: {options['source']}: {error or 'too large'}", file=sys.stderr)
        return 2
    for text in solid.warnings:
        print(f"binodal solid: warning: {text}", file=sys.stderr)
    print(*solid.report, "For the case:\n[grid]", sep="\n")
    print("cells =", *solid.cells)
    if solid.length:
        print("length =", ", ".join(f"{length / 1e-7:.7g} nm" for length in solid.length))
    print(f"[solid]\nfile = {solid.path.absolute()}")
    return 0
