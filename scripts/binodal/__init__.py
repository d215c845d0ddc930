"""Launches and reads the runs of Binodal. All numbers are CGS, and arrays have x last.

    run = binodal.simulate("cases/spinodal-2d.ini")   # or binodal.open("runs/spinodal-2d")
    run.settings["time.dt"], run.history["energy"], run.snapshots.at(1e-8)["density"]
"""

from .barriers import Barrier
from .errors import InputError, ProgramError, ProgramWarning, UnphysicalError
from .formats import Array, DataFile, FormatError, Table
from .grid import Grid
from .growth import PowerLaw, fit_power_law
from .initial import write_initial_state
from .launch import barrier, check, rate, resume, simulate, sweep
from .program import find_program, fluid
from .rates import Rate, ReactivePath
from .run import Ensemble, Run, Sweep, open
from .settings import Settings
from .snapshots import Snapshot, Snapshots
from .solids import ConvertedSolid, convert_solid
from .spectra import Shells, Spectrum

__version__ = "0.3.0"
__all__ = [
    "Array", "Barrier", "ConvertedSolid", "DataFile", "Ensemble", "FormatError", "Grid",
    "InputError", "PowerLaw", "ProgramError", "ProgramWarning", "Rate", "ReactivePath", "Run",
    "Settings", "Shells", "Snapshot", "Snapshots", "Spectrum", "Sweep", "Table", "UnphysicalError",
    "barrier", "check", "convert_solid", "find_program", "fit_power_law", "fluid", "open", "rate",
    "resume", "simulate", "sweep", "write_initial_state",
]
