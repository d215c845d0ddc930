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

from .suite import manual, report
from .suite.files import ROOT
from .suite.jobs import Interrupted, Scheduler
from .suite.result import Result
from .suite.study import Study


def known_checks() -> list[str]:
    return sorted(path.parent.name for path in ROOT.glob("validation/*/check.py"))


def parse_arguments() -> argparse.Namespace:
    known = known_checks()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser = argparse.ArgumentParser("scripts/validate", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"the checks to run (all): {', '.join(known)}")
    parser.add_argument("--level", choices=("quick", "full"), default="quick",
                        help="quick (the default) takes minutes, full about 2 hours on two cores")
    parser.add_argument("--output", type=Path, default=Path("runs/validation"), metavar="DIR",
                        help="runs and the report go to DIR/LEVEL (%(default)s)")
    parser.add_argument("--precision", choices=("double", "mixed"), default="double",
                        help="solver.precision, where a check does not set it; with mixed, the "
                        "results go to DIR/LEVEL-mixed")
    parser.add_argument("--jobs", type=int, default=cores, metavar="N",
                        help="the number of cores to use (%(default)s)")
    parser.add_argument("--update-docs", action="store_true",
                        help="run nothing; publish the full level's results of the named checks "
                        "(all that have one), and write docs/validation.md and each check's page")
    arguments = parser.parse_intermixed_args()
    arguments.names = list(dict.fromkeys(n.replace("-", "_") for n in arguments.names))
    for name in arguments.names:
        if name not in known:
            hint = "".join(f" Did you mean '{n}'?"
                           for n in difflib.get_close_matches(name, known, 1))
            parser.error(f"there is no check '{name}'.{hint} The checks are: {', '.join(known)}")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    if arguments.update_docs and arguments.precision == "mixed":
        parser.error("docs/validation.md has the results in double precision")
    return arguments


def validate(names: list[str], level: str, output: Path, cores: int, mixed: bool) -> int:
    scheduler = Scheduler(binodal.find_program(), cores,
                          {"solver.precision": "mixed"} if mixed else {})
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


def update_docs(names: list[str], output: Path) -> int:
    known = known_checks()
    results = [result for result in Result.load_all(output) if result.name in (names or known)]
    missing = sorted(set(names) - {result.name for result in results})
    if missing:
        print(f"{output} has no result for {', '.join(missing)}. "
              "Run scripts/validate --level full first.", file=sys.stderr)
        return 2
    for result in results:
        manual.publish(result, output)
    manual.write_pages()
    updated = ", ".join(result.name for result in results) or "none"
    print(f"The pages are written. New results from {output}: {updated}")
    return 0


def main() -> int:
    arguments = parse_arguments()
    output = arguments.output.resolve()
    if arguments.update_docs:
        return update_docs(arguments.names, output / "full")
    mixed = arguments.precision == "mixed"
    return validate(arguments.names or known_checks(), arguments.level,
                    output / (arguments.level + "-mixed" * mixed), arguments.jobs, mixed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, manual.Unreadable) as error:
        sys.exit(f"scripts/validate: {error}")
