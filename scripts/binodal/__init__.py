"""Reads the runs of Binodal. All numbers are CGS, and arrays have x last.

    run = binodal.open("runs/spinodal-2d")
    run.settings["time.dt"], run.history["energy"], run.snapshots.at(1e-8)["density"]
"""

from .formats import Array, DataFile, FormatError, Table
from .grid import Grid
from .initial import write_initial_state
from .program import find_program
from .run import Ensemble, Run, open
from .settings import Settings
from .snapshots import Snapshot, Snapshots

__version__ = "0.1.0"
__all__ = [
    "Array", "DataFile", "Ensemble", "FormatError", "Grid", "Run", "Settings", "Snapshot",
    "Snapshots", "Table", "find_program", "open", "write_initial_state",
]
