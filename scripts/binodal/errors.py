"""What the program reports, as Python's exceptions and warnings."""

from __future__ import annotations

import inspect
import warnings
from pathlib import Path


class ProgramError(RuntimeError):
    """The program has failed. The text is its own message, and `status` its exit status.

    `directory` is where it was to write: `binodal.open` reads whatever it has left there.
    """

    status: int = 1
    directory: Path | None = None


class InputError(ProgramError, ValueError):
    """A setting or an input file is wrong."""

    status = 2


class UnphysicalError(ProgramError):
    """The solution has left the range of the model: in a run, or in a member or a point."""

    status = 3


class ProgramWarning(UserWarning):
    """A warning of the program: a result may be wrong, or a setting has no effect."""


def error_for(status: int, message: str) -> ProgramError:
    error = {2: InputError, 3: UnphysicalError}.get(status, ProgramError)(message)
    error.status = status
    return error


def warn(text: str) -> None:
    """At the line of the user's that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, ProgramWarning, stacklevel=level)
