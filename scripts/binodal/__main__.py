"""`python -m binodal plot`, `solid` and `lammps`, which the program's commands launch."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Sequence

from .formats import FormatError
from .lammps import command as lammps_command
from .plot import OptionError, figures, plot
from .solids import command as solid_command


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("binodal")
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "plot", help="draw a run", description="Draws whatever a directory of results holds, also "
        "while they are being made, and writes one self-contained page, index.html.",
        epilog="Lists have commas. Times and positions are in s and cm, unless they have a unit.")
    add = command.add_argument
    add("directory", metavar="DIR", help="the directory of a run, an ensemble or a sweep")
    add("--output", metavar="DIR", help="where the pictures go (DIR/plots)")
    add("--format", dest="formats", action="append", default=[], choices=("png", "pdf", "svg"),
        help="a format to write besides PNG; may be repeated")
    add("--list", action="store_true", help="print the names of the figures, and draw none")
    add("--figures", action="append", metavar="NAMES", help="draw only these: density,history")
    add("--quantities", action="append", metavar="NAMES",
        help="draw only these columns of a series, or these results of a sweep")
    add("--against", metavar="SETTING", help="the setting along the axis of a sweep's results")
    add("--units", metavar="SYSTEM", help="cgs or si (cgs)")
    add("--fit", nargs=2, metavar=("START", "END"),
        help="the times between which the growth exponent is fitted (the last three quarters)")
    add = command.add_argument_group("pictures of fields").add_argument
    add("--time", action="append", metavar="TIMES",
        help="of the snapshot, as in 2ns (the last); several are those of the sequences")
    add("--slice", metavar="PLANE", help="draw maps of a plane of a 3D box: z=20nm, or z for the "
        "middle")
    add("--line", metavar="LINE", help="draw profiles along a line: y=20nm, in 3D y=20nm,z=0, or x "
        "for that along x through the middle")
    add("--range", nargs=2, metavar=("LOW", "HIGH"),
        help="the colour scale of the first field that is drawn, in the units of its bar")
    add("--arrows", action="store_true", help="add arrows of the velocity to maps")
    add("--contour", action="store_true", help="add the interface's contour to maps")
    add("--mirror", nargs="?", const="auto", metavar="SIDES",
        help="unfold the box across its walls of symmetry, or across these, as in y_low,z_high")
    add("--smooth", metavar="LENGTH", help="blur the noise with a Gaussian of this standard "
        "deviation, as in 5nm")
    add("--view", nargs=2, metavar=("AZIMUTH", "ELEVATION"),
        help="from where a 3D surface is seen, in degrees (30 22)")
    add("--opacity", metavar="FRACTION", help="of the liquid in 3D (1, unless that hides bubbles)")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["solid"]:
        return solid_command.main(words[1:])
    if words[:1] == ["lammps"]:
        return lammps_command.main(words[1:])
    # Without a space before it, argparse takes -1e5 for an option.
    end = words.index("--") if "--" in words else len(words)
    words[:end] = [f" {word}" if re.match(r"-\.?\d", word) else word for word in words[:end]]
    options = vars(_parser().parse_args(words))
    del options["command"]
    try:
        if options.pop("list"):
            print(*figures(options["directory"]), sep="\n")
            return 0
        overview = plot(**options)
    except (OSError, FormatError, OptionError) as error:
        print(f"binodal plot: {error}", file=sys.stderr)
        return 2
    for path in (*overview.pictures, overview.page):
        print(str(path).encode(errors="replace").decode())
    for problem in overview.problems:
        print(f"binodal plot: a picture is missing: {problem}", file=sys.stderr)
    return 1 if overview.problems else 0


if __name__ == "__main__":
    sys.exit(main())
