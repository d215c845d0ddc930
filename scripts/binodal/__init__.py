"""Reads the runs of Binodal. All numbers are CGS, and arrays have x last.

    run = binodal.open("runs/spinodal-2d")
    run.settings["time.dt"], run.history["energy"], run.snapshots.at(1e-8)["density"]
"""

from .formats import Array, DataFile, FormatError, Table
from .grid import Grid
from .growth import PowerLaw, fit_power_law
from .initial import write_initial_state
from .program import find_program, fluid
from .run import Ensemble, Run, open
from .settings import Settings
from .snapshots import Snapshot, Snapshots
from .spectra import Shells, Spectrum

__version__ = "0.1.0"
__all__ = [
    "Array", "DataFile", "Ensemble", "FormatError", "Grid", "PowerLaw", "Run", "Settings", "Shells",
    "Snapshot", "Snapshots", "Spectrum", "Table", "find_program", "fit_power_law", "fluid",
    "open", "write_initial_state",
]
