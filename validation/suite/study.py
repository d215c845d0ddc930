"""The one object that a check works with: it runs simulations and collects what was found."""

from __future__ import annotations

import importlib
import inspect
import threading
import traceback
from collections.abc import Iterable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, TypeVar

import binodal
from binodal.plot import style

from .files import ROOT, locked
from .jobs import Interrupted, Job, JobFailed, Outcome, Scheduler, outcome_of
from .result import Picture, Result
from .table import Reference, Row, Tolerance

T = TypeVar("T")

# Checks wait for their jobs side by side, but only one computes at a time: Matplotlib needs that.
_COMPUTING = threading.Lock()


class Study:
    def __init__(self, name: str, level: str, output: Path, scheduler: Scheduler) -> None:
        self.full = level == "full"
        self.folder = ROOT / "validation" / name
        """Where the check's case files lie."""
        self.directory = output / name
        """Where its results go, and any initial state that it writes."""
        self._scheduler = scheduler
        self._jobs: dict[str, Future[None]] = {}
        self._figures: dict[str, Any] = {}
        self._result = Result(name, title=name)

    def pick(self, *, quick: T, full: T) -> T:
        return full if self.full else quick

    def start(self, jobs: Iterable[Job]) -> None:
        """Queues jobs without waiting for them."""
        for job in jobs:
            if job.name not in self._jobs:
                self._jobs[job.name] = self._scheduler.submit(
                    job, self.folder / job.case, self._path(job.name))

    def run(self, job: Job) -> binodal.Run:
        return self.run_all([job])[0]

    def run_all(self, jobs: Iterable[Job]) -> list[binodal.Run]:
        """Runs jobs side by side, unless they were run before, and opens them in order."""
        return [binodal.Run(path) for path in self._finish(jobs)]

    def run_ensembles(self, jobs: Iterable[Job]) -> list[binodal.Ensemble]:
        """As `run_all`, for jobs that are ensembles."""
        return [binodal.Ensemble(path) for path in self._finish(jobs)]

    def open(self, job: Job) -> Any:
        """Runs a job of any command, and gives what `binodal.open` does."""
        return binodal.open(self._finish([job])[0])

    def outcome(self, job: Job) -> Outcome:
        """Runs a job, and gives its exit status and what it printed."""
        return outcome_of(self._finish([job])[0])

    def row(self, quantity: str, ours: float, *, error: float | None = None,
            theory: Reference = None, paper: Reference = None,
            tolerance: Tolerance | None = None) -> None:
        """Adds a row to the table. Without a tolerance it is reported but not judged."""
        self._result.rows.append(Row.judge(quantity, ours, error, theory, paper, tolerance))

    def note(self, text: str) -> None:
        """Adds a paragraph of findings under the table."""
        self._result.notes.append(" ".join(text.split()))

    def figure(self, name: str, caption: str, *, size: tuple[float, float] = style.SIZE,
               in_docs: bool = False) -> Any:
        """An empty Matplotlib figure, which is saved when the check ends. The size is in inches."""
        picture = Picture(f"{name}.png", " ".join(caption.split()), in_docs)
        self._result.pictures.append(picture)
        self._figures[picture.file] = style.new_figure(*size)
        return self._figures[picture.file]

    def carry_out(self) -> Result:
        """Runs the check and saves its result. An exception in it is a failure of that check."""
        result = self._result
        with locked(self.directory):
            try:
                with _COMPUTING:
                    self._check()
            except Interrupted:
                raise
            except JobFailed as failure:
                result.error = str(failure)
            except Exception:
                result.error = traceback.format_exc()
            finally:
                wait([future for future in self._jobs.values() if not future.cancel()])
            if result.error:
                result.pictures.clear()
            result.cpu_seconds = sum(outcome_of(self._path(name)).cpu_seconds
                                     for name, job in self._jobs.items()
                                     if not job.cancelled() and job.exception() is None)
            result.save(self.directory / "result.json")
        return result

    def _check(self) -> None:
        module = importlib.import_module(f"validation.{self._result.name}.check")
        title, _, method = (inspect.getdoc(module) or self._result.name).partition("\n")
        self._result.title, self._result.method = title.rstrip("."), method.strip()
        module.check(self)
        if not any(row.verdict for row in self._result.rows):
            raise ValueError("the check judged nothing: none of its rows has a tolerance")
        for file, figure in self._figures.items():
            figure.savefig(self.directory / file, dpi=150 if self.full else 80)

    def _path(self, name: str) -> Path:
        return self.directory / "runs" / name

    def _finish(self, jobs: Iterable[Job]) -> list[Path]:
        jobs = list(jobs)
        self.start(jobs)
        _COMPUTING.release()
        try:
            for job in jobs:
                self._jobs[job.name].result()
        finally:
            _COMPUTING.acquire()
        return [self._path(job.name) for job in jobs]
