"""The `binodal` program, which is the one source of thermodynamics."""

from __future__ import annotations

import os
import shutil
from pathlib import Path


def find_program() -> Path:
    """$BINODAL if that is set, else the build in this checkout, else the one on the PATH."""
    built = Path(__file__).resolve().parents[2] / "build" / "bin" / "binodal"
    chosen = os.environ.get("BINODAL")
    found = shutil.which(chosen) if chosen else shutil.which(built) or shutil.which("binodal")
    if not found:
        raise FileNotFoundError(
            f"BINODAL is set to '{chosen}', which is not a program" if chosen else
            "cannot find the binodal program: put it on the PATH, or set BINODAL to its path")
    return Path(found).absolute()
