"""`python -m binodal plot DIR`, which `binodal plot` launches."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from .formats import FormatError
from .plot import plot


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("binodal")
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "plot", help="draw a run", description="Draws whatever a run or an ensemble holds, also "
        "while it is in progress, and writes one self-contained page, index.html.")
    command.add_argument("directory", metavar="DIR", help="the directory of a run or an ensemble")
    command.add_argument("--output", metavar="DIR", help="where the pictures go (DIR/plots)")
    command.add_argument("--format", action="append", default=[], choices=("png", "pdf", "svg"),
                         help="a format to write besides PNG; may be repeated")
    command.add_argument("--fit", nargs=2, type=float, metavar=("START", "END"),
                         help="the times in seconds between which the growth exponent is fitted "
                         "(the last three quarters of the run)")
    arguments = parser.parse_args(argv)
    if arguments.fit and not arguments.fit[0] < arguments.fit[1]:
        command.error("--fit needs START before END")
    try:
        overview = plot(arguments.directory, arguments.output, formats=arguments.format,
                        fit=arguments.fit)
    except (OSError, FormatError) as error:
        print(f"binodal plot: {error}", file=sys.stderr)
        return 2
    for path in (*overview.pictures, overview.page):
        print(str(path).encode(errors="replace").decode())
    for problem in overview.problems:
        print(f"binodal plot: a picture is missing: {problem}", file=sys.stderr)
    return 1 if overview.problems else 0


if __name__ == "__main__":
    sys.exit(main())
