"""Simulations as jobs: spread over the cores, kept when finished, resumed when interrupted."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import binodal

from .files import write_atomically

UNPHYSICAL = 3  # the program's exit status when the solution becomes unphysical

# A job hears of Ctrl-C once, from us. A session of its own would also escape `nice` on Linux.
_APART: dict[str, Any] = (
    {"process_group": 0} if sys.version_info >= (3, 11) else {"start_new_session": True})


class JobFailed(Exception):
    pass


class Interrupted(Exception):
    pass


@dataclass(frozen=True)
class Job:
    """One launch of the program: by default `binodal run`, of a simulation or an ensemble."""

    name: str
    """Of its directory."""
    case: str | Path
    """The case file, relative to the check's folder."""
    settings: Mapping[str, object] = field(default_factory=dict)
    """Changes to the case. Give an input file as a Path, so that its content is compared."""
    ranks: int = 1
    """Leave it at 1 unless the job is the check's only long one: two jobs of one rank are quicker
    than each in turn on two. No more ranks are used than there are cores."""
    may_fail: bool = False
    """An unphysical end (status 3) is a result, to be read from `Study.outcome`."""
    command: str = "run"
    """Or "barrier" or "rate", whose results `Study.open` gives."""


@dataclass(frozen=True)
class Outcome:
    status: int
    cpu_seconds: float
    log: str


def _spelt(value: object) -> str:
    if isinstance(value, (list, tuple)):
        return ",".join(map(_spelt, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _request(case: Path, job: Job) -> dict[str, str]:
    """All that decides a job's result, whatever the comments and wherever the checkout lies."""
    written = binodal.Settings.read(case)
    values: dict[str, object] = {name: written.text(name) for name in written}
    if "initial.file" in written:
        values["initial.file"] = case.parent / written.text("initial.file")
    values.update(job.settings)
    values.pop("output.directory", None)
    if job.command != "run":
        values["study.command"] = job.command
    return {name: hashlib.sha256(value.read_bytes()).hexdigest() if isinstance(value, Path)
            else _spelt(value) for name, value in values.items()}


def _environment(scratch: str) -> dict[str, str]:
    """Options from outside would change a result unseen. Jobs bound to cores would share one, and
    Open MPI fails if one job removes their common scratch directory as another starts."""
    defaults = {"OMPI_MCA_hwloc_base_binding_policy": "none",
                "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_orte_tmpdir_base": scratch,
                "PRTE_MCA_hwloc_default_binding_policy": "none",  # Open MPI 5's names
                "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
    if os.geteuid() == 0:
        defaults |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    return defaults | {name: text for name, text in os.environ.items() if name != "PETSC_OPTIONS"}


def outcome_of(directory: Path) -> Outcome:
    record = json.loads(Path(f"{directory}.json").read_text())
    log = Path(f"{directory}.log").read_text(errors="replace")
    return Outcome(record["status"], record["cpu_seconds"], log)


class Scheduler:
    """Runs jobs in the order of their arrival on a fixed number of cores.

    Beside a job's directory NAME it keeps NAME.log, and NAME.json with what was asked for, the CPU
    time spent and, once the job is over, its exit status.
    """

    def __init__(self, program: Path, cores: int,
                 defaults: Mapping[str, object] | None = None) -> None:
        """`defaults` are settings for every job that does not have its own."""
        self.program = program
        self._defaults = defaults or {}
        self._cores = self._free = cores
        self._pool = ThreadPoolExecutor(cores)
        self._turn = threading.Lock()
        self._changed = threading.Condition()
        self._running: set[subprocess.Popen[bytes]] = set()
        self._stopping = False

    def submit(self, job: Job, case: Path, directory: Path) -> Future[None]:
        job = replace(job, settings={**self._defaults, **job.settings})
        request = _request(case, job)
        path = Path(f"{directory}.json")
        record = json.loads(path.read_text()) if path.exists() else {}
        if record.get("request") != request or not directory.exists():
            return self._pool.submit(self._run, job, case, directory, request, None)
        if record["status"] == 0 or (record["status"] == UNPHYSICAL and job.may_fail):
            done: Future[None] = Future()
            done.set_result(None)
            return done
        return self._pool.submit(self._run, job, case, directory, request, record["cpu_seconds"])

    def stop(self) -> None:
        """Asks the running jobs for a checkpoint, and starts no more."""
        with self._changed:
            self._stopping = True
            for process in self._running:
                with suppress(ProcessLookupError):
                    os.kill(process.pid, signal.SIGTERM)

    def _run(self, job: Job, case: Path, directory: Path, request: dict[str, str],
             spent: float | None) -> None:
        """`spent` is the CPU time of an earlier attempt at the same request, if there was one."""
        def record(status: int | None, seconds: float) -> None:
            write_atomically(Path(f"{directory}.json"), json.dumps(
                {"request": request, "status": status, "cpu_seconds": seconds}, indent=1))

        log = Path(f"{directory}.log")
        ranks = min(job.ranks, self._cores)
        with self._reserved(ranks):
            if spent is not None and any(directory.glob("**/checkpoint*.h5")):
                arguments = ["resume", str(directory)]
            else:
                spent = 0.0
                shutil.rmtree(directory, ignore_errors=True)
                write_atomically(log, "")
                record(None, spent)
                changes: dict[str, object] = {**job.settings, "output.directory": directory}
                arguments = [job.command, str(case),
                             *(f"--{k}={_spelt(v)}" for k, v in changes.items())]
            print(f"  {arguments[0]} {directory}", flush=True)
            with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                status, seconds = self._execute(arguments, ranks, log, scratch)
        if self._stopping or (status == 0 and not binodal.open(directory).finished):
            record(None, spent + seconds)
            raise Interrupted(f"{directory} was stopped before its end")
        record(status, spent + seconds)
        if status != 0 and not (status == UNPHYSICAL and job.may_fail):
            tail = "\n".join(log.read_text(errors="replace").splitlines()[-12:])
            raise JobFailed(f"{job.name} ended with status {status}. The end of {log}:\n{tail}")

    @contextmanager
    def _reserved(self, cores: int) -> Iterator[None]:
        with self._turn, self._changed:
            self._changed.wait_for(lambda: self._free >= cores)
            if self._stopping:
                raise Interrupted
            self._free -= cores
        try:
            yield
        finally:
            with self._changed:
                self._free += cores
                self._changed.notify_all()

    def _execute(self, arguments: Sequence[str], ranks: int, log: Path,
                 scratch: str) -> tuple[int, float]:
        """The exit status and the CPU time."""
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        with self._changed, log.open("ab") as stream:
            if self._stopping:
                raise Interrupted
            process = subprocess.Popen(
                [*launcher, str(self.program), *arguments], stdin=subprocess.DEVNULL,
                stdout=stream, stderr=stream, env=_environment(scratch), **_APART)
            self._running.add(process)
        _, status, usage = os.wait4(process.pid, 0)
        with self._changed:
            process.returncode = os.waitstatus_to_exitcode(status)
            self._running.remove(process)
        return process.returncode, usage.ru_utime + usage.ru_stime
