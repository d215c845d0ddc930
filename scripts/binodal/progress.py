"""A progress bar in plain text, which a notebook shows without any extension."""

from __future__ import annotations

import shutil
import sys
import time
from datetime import timedelta

_LENGTH = 24


def _in_notebook() -> bool:
    return "ipykernel" in sys.modules


def is_watched() -> bool:
    return _in_notebook() or bool(sys.stderr and sys.stderr.isatty())


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds))).removeprefix("0:")


class Bar:
    """Shows the mean of the fractions that the jobs of a launch have done.

    Until there is one, as in a search that cannot know its end, it shows the last `remark`.
    """

    def __init__(self, title: str) -> None:
        self.remark = ""
        self._title = title
        self._stream = sys.stdout if _in_notebook() else sys.stderr  # which a notebook tints red
        self._done: dict[int, float] = {}
        self._jobs = 1
        self._start = time.monotonic()
        self._origin: tuple[float, float] | None = None  # a time and a fraction
        self._line = ""

    def note(self, job: int, jobs: int, fraction: float) -> None:
        is_first = job not in self._done
        self._jobs = jobs
        self._done[job] = max(fraction, self._done.get(job, 0.0))
        # What an earlier launch has done says nothing of the speed of this one.
        if self._origin is None:
            self._origin = time.monotonic(), 0.0
        if is_first and time.monotonic() < self._origin[0] + 1:
            self._origin = self._origin[0], self._origin[1] + fraction / jobs

    def _text(self, is_over: bool) -> str:
        now = time.monotonic()
        if not self._done:
            return f"{_clock(now - self._start)} {self.remark or self._title}"
        fraction = sum(self._done.values()) / self._jobs
        since, first = self._origin or (now, fraction)
        left = ""
        if not is_over and now > since + 1 and fraction > first:
            left = f", {_clock(min((1 - fraction) * (now - since) / (fraction - first), 1e9))} left"
        bar = "#" * int(_LENGTH * fraction)
        return (f"{int(100 * fraction):3}% |{bar:{_LENGTH}}| {_clock(now - self._start)}{left}  "
                f"{self._title}")

    def _show(self, line: str) -> None:
        if not _in_notebook():
            line = line[:shutil.get_terminal_size().columns - 1]
        if line != self._line:
            print("\r" + line.ljust(len(self._line)), end="" if line else "\r", file=self._stream,
                  flush=True)
        self._line = line

    def draw(self) -> None:
        self._show(self._text(is_over=False))

    def clear(self) -> None:
        """Makes room for other output, until the next `draw`."""
        self._show("")

    def close(self, complete: bool) -> None:
        if complete:
            self._done, self._jobs = {0: 1.0}, 1
        self._show(self._text(is_over=True) if self._done else "")
        if self._line:
            print(file=self._stream, flush=True)
