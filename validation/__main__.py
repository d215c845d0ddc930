"""Checks Binodal against the paper and exact solutions, and writes a report."""

from __future__ import annotations

import argparse
import difflib
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import binodal
from binodal.plot import style

from .suite import report
from .suite.files import ROOT
from .suite.jobs import Interrupted, Scheduler
from .suite.result import Result
from .suite.study import Study


def parse_arguments() -> argparse.Namespace:
    known = sorted(path.parent.name for path in ROOT.glob("validation/*/check.py"))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser = argparse.ArgumentParser("scripts/validate", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"the checks to run (all): {', '.join(known)}")
    parser.add_argument("--level", choices=("quick", "full"), default="quick",
                        help="quick (the default) takes minutes, full up to two hours on two cores")
    parser.add_argument("--output", type=Path, default=Path("runs/validation"), metavar="DIR",
                        help="runs and the report go to DIR/LEVEL (%(default)s)")
    parser.add_argument("--jobs", type=int, default=cores, metavar="N",
                        help="the number of cores to use (%(default)s)")
    parser.add_argument("--update-docs", action="store_true",
                        help="run nothing; copy the full level's results to docs/validation.md")
    arguments = parser.parse_intermixed_args()
    arguments.names = list(dict.fromkeys(n.replace("-", "_") for n in arguments.names)) or known
    for name in arguments.names:
        if name not in known:
            hint = "".join(f" Did you mean '{n}'?"
                           for n in difflib.get_close_matches(name, known, 1))
            parser.error(f"there is no check '{name}'.{hint} The checks are: {', '.join(known)}")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    return arguments


def validate(names: list[str], level: str, output: Path, cores: int) -> int:
    scheduler = Scheduler(binodal.find_program(), cores)
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, lambda *_: scheduler.stop())
    failed, unfinished = [], []
    with style.applied(), ThreadPoolExecutor(len(names)) as pool:
        studies = {pool.submit(Study(name, level, output, scheduler).carry_out): name
                   for name in names}
        for study in as_completed(studies):
            try:
                result = study.result()
            except Interrupted:
                unfinished.append(studies[study])
                continue
            print(report.as_text(result), flush=True)
            if not result.passed:
                failed.append(result.name)
    print(f"The report is {report.write_report(output)}")
    if unfinished:
        print(f"Interrupted: {', '.join(unfinished)}. The same command continues from here.")
    if failed:
        print(f"FAILED: {', '.join(failed)}")
    return 1 if failed or unfinished else 0


def main() -> int:
    arguments = parse_arguments()
    output = arguments.output.resolve()
    if not arguments.update_docs:
        return validate(arguments.names, arguments.level, output / arguments.level, arguments.jobs)
    missing = set(arguments.names) - {result.name for result in Result.load_all(output / "full")}
    if missing:
        print(f"{output / 'full'} has no result for {', '.join(sorted(missing))}. "
              "Run scripts/validate --level full first.", file=sys.stderr)
        return 2
    report.update_docs(output / "full", ROOT / "docs" / "validation.md")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as error:
        sys.exit(f"scripts/validate: {error}")
