"""The look that all figures share."""

from __future__ import annotations

from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

SIZE = (6.0, 4.0)  # inches
NM = 1e7  # in a centimetre
NS = 1e9  # in a second

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"]
SOLID = "#969696"
_LAYOUT = "compressed" if matplotlib.__version_info__ >= (3, 6) else "constrained"


def applied() -> Any:
    """A context in which figures get this look."""
    return matplotlib.rc_context({
        "axes.prop_cycle": matplotlib.cycler(color=COLOURS), "axes.titlesize": "medium",
        "axes.formatter.use_mathtext": True, "axes.formatter.limits": (-3, 5),
        "axes.formatter.offset_threshold": 6,
        "font.size": 10, "legend.frameon": False, "legend.fontsize": "small",
        "lines.linewidth": 1.4, "lines.markersize": 3.5, "errorbar.capsize": 0,
        "image.cmap": "viridis", "image.origin": "lower", "pdf.fonttype": 42, "savefig.dpi": 200,
        "figure.constrained_layout.h_pad": 0.06, "figure.constrained_layout.w_pad": 0.06,
    })


def new_figure(width: float = SIZE[0], height: float = SIZE[1]) -> Any:
    """A figure that needs no display and leaves no state in pyplot."""
    figure = Figure(figsize=(width, height), layout=_LAYOUT)
    FigureCanvasAgg(figure)
    return figure


def freeze_layout(figure: Any) -> None:
    """Keeps the axes where the last drawing put them."""
    if matplotlib.__version_info__ >= (3, 6):
        figure.set_layout_engine("none")
    else:
        figure.set_constrained_layout(False)


def pyplot_figure(width: float, height: float) -> Any:
    """One that a notebook or `pyplot.show` displays."""
    from matplotlib import pyplot
    return pyplot.figure(figsize=(width, height), layout=_LAYOUT)
