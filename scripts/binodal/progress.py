"""A progress bar for a terminal or a notebook: tqdm's, if that is installed."""

from __future__ import annotations

import sys
import time
import warnings
from typing import Any

_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


def is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class _PlainBar:
    """As much of tqdm as `Bar` uses."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.n = 0.0
        self._start = time.monotonic()
        self._line = ""

    def update(self, gain: float) -> None:
        self.n += gain
        minutes, seconds = divmod(int(time.monotonic() - self._start), 60)
        bar = "#" * round(30 * self.n)
        line = f"{self.title} {self.n:4.0%}|{bar:30}| {minutes:02}:{seconds:02}"
        if line != self._line:
            print("\r" + line, end="", file=sys.stderr, flush=True)
        self._line = line

    def clear(self) -> None:
        print("\r" + " " * len(self._line) + "\r", end="", file=sys.stderr, flush=True)
        self._line = ""

    def close(self) -> None:
        self.update(0)
        print(file=sys.stderr)


class Bar:
    """Shows the mean of the fractions that the jobs of a launch have done."""

    def __init__(self, title: str) -> None:
        self._done: dict[int, float] = {}
        self._jobs = 1
        self._bar: Any
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # that a notebook has no widgets
                from tqdm.auto import tqdm
            self._bar = tqdm(desc=title, total=1.0, miniters=0, smoothing=0.1, bar_format=_FORMAT)
        except ImportError:
            self._bar = _PlainBar(title)

    def note(self, job: int, jobs: int, fraction: float) -> None:
        self._jobs = jobs
        self._done[job] = max(fraction, self._done.get(job, 0.0))

    def draw(self) -> None:
        # Short of 1 by more than rounding, since tqdm warns of anything beyond its total.
        fraction = min(sum(self._done.values()) / self._jobs, 1 - 1e-9)
        self._bar.update(fraction - self._bar.n)

    def clear(self) -> None:
        """Makes room for other output, until the next `draw`."""
        self._bar.clear()

    def close(self, complete: bool) -> None:
        if complete:
            self._done, self._jobs = {0: 1.0}, 1
        self.draw()
        self._bar.close()
