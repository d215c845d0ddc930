"""Pictures of a run, as `binodal plot DIR` draws them. docs/pictures.md describes them.

    plot("runs/thread", mirror=True)                   # all of them, and a page, as files
    draw("runs/thread", "density", axes, time="2 ns")  # one, on Matplotlib's axes
"""

from .maps import FieldView
from .options import OptionError
from .overview import Overview, draw, figures, plot
from .series import plain_log_axes

__all__ = ["FieldView", "OptionError", "Overview", "draw", "figures", "plain_log_axes", "plot"]
