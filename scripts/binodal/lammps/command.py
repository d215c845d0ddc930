"""`binodal lammps`."""

from __future__ import annotations

import argparse
import math
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from .convert import STYLES, Choices, convert


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def numbers(text: str) -> list[float]:
    values = [float(word) for word in text.split(",")]
    if not all(map(math.isfinite, values)):
        raise ValueError
    return values


def steps(text: str) -> tuple[int, int]:
    first, comma, last = text.partition(",")
    return (0, sys.maxsize) if text == "all" else (int(first), int(last if comma else first))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "binodal lammps", allow_abbrev=False,
        usage="%(prog)s PROFILE OUTPUT --case CASE --units STYLE --axes AXES [OPTION...]",
        description="Makes a file for initial.file from the columns density/mass or "
        "density/number, temp, vx, vy and vz that fix ave/chunk has written in a 3D simulation.",
        epilog="Lists have commas. All numbers are in the units of the LAMMPS run.")
    add = parser.add_argument
    add("profile", metavar="PROFILE", type=Path, help="of bin/1d, bin/2d or bin/3d")
    add("output", metavar="OUTPUT", type=Path, help="the file to write, ending in .h5")
    add = parser.add_argument_group("what the file does not say").add_argument
    add("--case", required=True, type=Path, help="gives the fluid, and the grid, which must be "
        "the box that was binned. Its cells need not be the bins")
    add("--units", required=True, choices=("lj", *STYLES), metavar="STYLE",
        help=f"as in LAMMPS's command units: lj, {', '.join(STYLES)}")
    add("--axes", required=True, help="LAMMPS's axes of Coord1, Coord2, ..., as in compute "
        "chunk/atom: z, or x,z")
    add("--reduced", action="store_true", help="the bins were made with units reduced")
    add("--corner", type=numbers, metavar="LOW", help="where the box starts along each of --axes, "
        "unless the bins fill it exactly")
    add("--atom-mass", type=positive, metavar="MASS", help="for density/number")
    add = parser.add_argument_group("what to make of it").add_argument
    add("--steps", type=steps, metavar="FIRST,LAST", help="average the blocks of these steps; or "
        "one step, or all (the last whole block)")
    add("--grid-axes", metavar="AXES", help="LAMMPS's axes that become the grid's x, y, z (the "
        "binned ones if the grid has as many, and else the same)")
    add("--temperature", type=positive, metavar="T", help="a uniform one, in place of temp")
    add("--least-density", type=positive, metavar="DENSITY", help="the mass density to which "
        "empty and thinner cells are raised")
    return parser


def main(argv: Sequence[str]) -> int:
    # Without a space before it, argparse takes -1,-2 for an option.
    words = [f" {word}" if re.match(r"-\.?\d", word) else word for word in argv]
    options = vars(_parser().parse_args(words))
    profile, case, output = (options.pop(name) for name in ("profile", "case", "output"))
    try:
        if output.suffix != ".h5":
            raise ValueError(f"{output} is to be written, so its name must end in .h5")
        report = convert(profile, case, output, Choices(**options))
    except (OSError, ValueError) as error:
        print(f"binodal lammps: {error}", file=sys.stderr)
        return 2
    for line in report:
        if line.startswith("warning: "):
            print(f"binodal lammps: {line}", file=sys.stderr)
        else:
            print(line)
    return 0
