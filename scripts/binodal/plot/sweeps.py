"""The pictures of a sweep: its results against a setting, and the state of each point.

There is a curve for each value of the other swept settings, and a panel for up to 12 results. Over
a swept noise.seed, a bar is the standard error, but ensembles' rates pool their events. The
settings' units come from the program; without it, the axis is in CGS and says so.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from scipy.special import gammaincinv

from ..formats import Array, Table
from ..run import Directory, Sweep, open
from . import sources
from .canvas import Canvas, Picture, spread
from .fields import Fields
from .labels import Unit, label, literal
from .maps import FieldView
from .options import OptionError, Options, unknown
from .results import axes_without_size, result_unit, setting_unit
from .views import View

_SEED = "noise.seed"
_BOOKKEEPING = ("step", "time", "members", "events", "exposure", "samples", "threshold",
                "iterations")
_MOST_PANELS = 12
_MOST_REASONS = 5
_CROSS = {"marker": "x", "linestyle": "", "markersize": 7, "markeredgewidth": 1.6}


@dataclass(frozen=True)
class _Setting:
    """A swept setting's value at each point."""

    name: str
    values: Array
    unit: Unit

    @staticmethod
    def of(table: Table, name: str, system: str) -> _Setting:
        values = table[name]
        if values.dtype.kind in "if":
            return _Setting(name, values, setting_unit(name, values, system))
        with suppress(ValueError):  # lists of numbers
            numbers = np.array([float(word) for value in values for word in value.split()])
            unit = setting_unit(name, numbers, system)
            return _Setting(name, np.array([", ".join(f"{float(word) / unit.size:.4g}" for word
                                                      in value.split()) for value in values]), unit)
        return _Setting(name, values, Unit("", 1.0))

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind in "if"

    @property
    def distinct(self) -> list[Any]:
        return sorted(set(self.values)) if self.is_numeric else list(dict.fromkeys(self.values))

    @property
    def places(self) -> Array:
        """On an axis, where words are a unit apart."""
        if self.is_numeric:
            return self.values / self.unit.size
        return np.array([self.distinct.index(value) for value in self.values])

    def text(self, row: int) -> str:
        value = self.values[row]
        return (self.unit.text(value) if self.is_numeric else
                f"{_short(value)} {self.unit.name}".strip())

    def label_axis(self, axes: Any) -> None:
        axes.set_xlabel(self.unit.label(self.name))
        if not self.is_numeric:
            words = [_short(value) for value in self.distinct]
            slant = {"rotation": 30, "ha": "right"} if len("".join(words)) > 30 else {}
            axes.set_xticks(range(len(words)), words, **slant)
            axes.set_xlim(-0.5, len(words) - 0.5)
        elif 0 < 50 * self.values.min() <= self.values.max():
            axes.set_xscale("log")


def _short(text: str) -> str:
    return literal(text if len(text) <= 30 else f"{text[:14]}…{text[-15:]}")


def _varied(sweep: Sweep, table: Table, options: Options) -> list[_Setting]:
    """The setting along the axis first. One that only follows it, as in a zip, is left out."""
    settings = [_Setting.of(table, name, options.units) for name in sweep.swept]
    if options.against and options.against not in sweep.swept:
        raise OptionError(f"against: the sweep has no {unknown(options.against, sweep.swept)}")
    first = min(settings, key=lambda each: (each.name != options.against, len(each.distinct) == 1,
                                            each.name == _SEED, not each.is_numeric))
    return [first, *(each for each in settings
                     if len(set(zip(first.values, each.values))) > len(first.distinct))]


def _groups(settings: Sequence[_Setting], rows: Sequence[int]) -> list[list[int]]:
    """The rows that agree in these settings, in the order of their values."""
    places = [setting.places for setting in settings]
    groups: dict[tuple[float, ...], list[int]] = {}
    for row in rows:
        groups.setdefault(tuple(each[row] for each in places), []).append(row)
    return [groups[key] for key in sorted(groups)]


def _pooled_rate(events: float, exposure: float) -> tuple[float, float, float]:
    """With Garwood's 95% interval, as for one ensemble of all the members."""
    low = gammaincinv(events, 0.025) if events else 0.0
    return events / exposure, low / exposure, gammaincinv(events + 1, 0.975) / exposure


def _estimate(table: Table, name: str, rows: list[int]) -> tuple[float, float, float]:
    """A value and the ends of its error bar. Several rows differ only in their seeds."""
    rows = [row for row in rows if np.isfinite(table[name][row])]
    if len(rows) > 1 and name == "rate" and "exposure" in table:
        return _pooled_rate(table["events"][rows].sum(), table["exposure"][rows].sum())
    if len(rows) > 1 and name == "rate" and "rate_high" in table and not table[name][rows].any():
        return 0.0, 0.0, table["rate_high"][rows].max()
    if len(rows) != 1:
        values = table[name][rows] if rows else np.full(2, np.nan)
        value, error = values.mean(), values.std(ddof=1) / np.sqrt(len(values))
        return value, value - error, value + error
    value = table[name][rows[0]]
    if f"{name}_low" in table and f"{name}_high" in table:
        return value, table[f"{name}_low"][rows[0]], table[f"{name}_high"][rows[0]]
    error = table[f"{name}_error"][rows[0]] if f"{name}_error" in table else np.nan
    return value, value - error, value + error


def _draw_curve(axes: Any, table: Table, name: str, unit: Unit, along: _Setting, rows: list[int],
                look: dict[str, Any]) -> Any:
    points = _groups([along], rows)
    x = along.places[[point[0] for point in points]]
    y, low, high = np.array([_estimate(table, name, point) for point in points]).T / unit.size
    is_bound = (y == 0) & (name == "rate")
    y[is_bound] = np.nan
    line, = axes.plot(x, y, "o-" if along.is_numeric else "o", markersize=4.5, **look)
    colour = line.get_color()
    has_bar = np.isfinite(y + low + high)
    axes.vlines(x[has_bar], low[has_bar], high[has_bar], color=colour, linewidth=1)
    axes.plot(x[is_bound], high[is_bound], "v", color=colour, fillstyle="none", markersize=6)
    early = [not set(table["state"][point]).isdisjoint(("interrupted", "running"))
             for point in points]
    axes.plot(x[early], y[early], "o", color=colour, markerfacecolor="white", markersize=4.5)
    if failed := [row for row in rows if table["state"][row] == "failed"]:
        axes.plot(along.places[failed], np.zeros(len(failed)), **_CROSS, color=colour,
                  transform=axes.get_xaxis_transform(), clip_on=False, zorder=3)
    return line


def _bars_text(table: Table, names: list[str], has_seeds: bool) -> str:
    has_rate = "rate" in names and "rate_high" in table
    has_errors = any(has_seeds or f"{name}_error" in table for name in names
                     if not (has_rate and name == "rate"))
    bar = ("its 95% confidence interval" if not has_seeds else
           "the 95% confidence interval from the events of all seeds together, without any member "
           "that failed" if "exposure" in table else
           "the standard error over the seeds, or the 95% confidence interval of a lone seed")
    return "".join([
        f" A rate's bar is {bar}. A triangle is the upper bound where there was no event."
        * has_rate,
        f" {'Other bars' if has_rate else 'Bars'} are standard errors over the seeds."
        * has_errors])


def _draw_results(table: Table, varied: list[_Setting], names: list[str], unsized_axes: int,
                  options: Options, canvas: Canvas) -> str:
    along, *others = varied
    splitting = [setting for setting in others if setting.name != _SEED]
    curves = _groups(splitting, range(table.rows))
    shades = ScalarMappable(Normalize(0, len(curves)), "viridis").to_rgba(np.arange(len(curves)))
    looks = [{"label": ", ".join(setting.text(rows[0]) for setting in splitting),
              **({"color": shade} if len(curves) > 7 else {})}
             for rows, shade in zip(curves, shades)]
    failures = [Line2D([], [], **_CROSS, color="black", label="failed")] * (
        "failed" in list(table["state"]))
    panels = canvas.panels(min(len(names), _MOST_PANELS), 2 if len(names) == 4 else 3)
    for axes, name in zip(panels, names):
        unit = result_unit(name, table[name], options.units, unsized_axes)
        lines = [_draw_curve(axes, table, name, unit, along, rows, look)
                 for rows, look in zip(curves, looks)]
        if name == "rate" and np.nanmax(table.get("rate_high", table[name])) > 0:
            axes.set_yscale("log")
        axes.update_datalim([(x, 0) for x in along.places], updatey=False)
        along.label_axis(axes)
        axes.autoscale_view()
        axes.set_ylabel(label(name.replace(".", ":\n" if len(names) > 1 else ": "), unit))
        if axes is panels[0] and (keys := lines * bool(splitting) + failures):
            axes.legend(handles=keys, title=", ".join(each.name for each in splitting) or None,
                        title_fontsize="small", ncol=1 + len(keys) // 8)
    canvas.figure.align_ylabels(panels)
    return "".join([
        f"The results at the end of each point, against {along.name}.",
        _bars_text(table, names[:len(panels)], has_seeds=len(splitting) < len(others)),
        " A cross marks where a run failed." * bool(failures),
        " Hollow points have not reached their end." * ("interrupted" in list(table["state"])),
        f" The option quantities draws the other {len(names) - len(panels)}."
        * (len(names) > len(panels))])


def _results(sweep: Sweep, table: Table) -> list[str]:
    """The columns that hold results, but not their errors."""
    names = [name for name, column in table.items() if name not in ("point", *sweep.swept)
             and column.dtype.kind in "if" and np.isfinite(column).any()]
    return [name for name in names if not any(
        name.endswith(end) and name.removesuffix(end) in table
        for end in ("_error", "_low", "_high"))]


def _telling(table: Table, names: list[str]) -> list[str]:
    """Those that vary, if any do; and of the history's only if nothing else was measured."""
    names = [name for name in names if name.split(".")[-1] not in _BOOKKEEPING] or names
    varying = [name for name in names
               if name == "rate" or np.nanmax(table[name]) > np.nanmin(table[name])] or names
    return [name for name in varying if not name.startswith("history.")] or varying


def _share_scales(views: Sequence[View]) -> list[FieldView]:
    """Gives all views of a field the scale that holds them all, and returns one for each field."""
    coloured = [view for view in views if isinstance(view, FieldView)]
    for view in coloured:
        limits = [other.scale.get_clim() for other in coloured if other.name == view.name]
        view.scale.set_clim(np.min(limits), np.max(limits))
    return list({view.name: view for view in coloured}.values())


def _draw_states(states: list[tuple[str, Fields]], canvas: Canvas) -> str:
    views = [fields.main_view() for _, fields in states]
    size = 3.3, 0.8 + 2.1 * max(view.aspect for view in views)
    panels = canvas.panels(len(states), 3, size, gap=0.6 + 0.2 * states[0][0].count("\n"))
    scales = _share_scales(views)
    for axes, view, (title, fields) in zip(panels, views, states):
        view.draw(axes, fields.still)
        axes.set_title(f"{title}\n{view.title(fields.still)}", fontsize="small")
    for view in scales:
        view.add_colour_bar(canvas.figure, panels)
    return f"The state of {len(states)} points{', on one scale' * bool(scales)}."


def _point(sweep: Sweep, number: int) -> Directory | None:
    path = sweep.path / "points" / f"point_{number:06}"
    return open(path) if (path / "settings.ini").is_file() else None


def results(source: Directory, options: Options) -> Iterator[Picture]:
    if isinstance(source, Sweep) and source.has("points.csv"):
        table = source.table()
        if names := _results(source, table):
            chosen = [name for name in options.quantities or _telling(table, names)
                      if name in names]
            yield Picture("results", partial(_draw_results, table, _varied(source, table, options),
                                             chosen, axes_without_size(source), options),
                          ["against"], quantities=names)


def states(source: Directory, options: Options) -> Iterator[Picture]:
    if not (isinstance(source, Sweep) and source.has("points.csv")):
        return
    table = source.table()
    varied = _varied(source, table, options)
    begun = [(row, point) for row, *_ in _groups(varied[::-1], range(table.rows))
             if table["state"][row] != "failed"
             and (point := _point(source, table["point"][row])) is not None]
    found = []
    for row, point in spread(begun, _MOST_PANELS):
        for run in sources.runs_of(point)[:1]:
            if (snapshots := run.snapshots) and set(snapshots[-1]) - {"solid"}:
                title = "\n".join(f"{each.name} = {each.text(row)}" for each in varied)
                found.append((title, Fields(run, snapshots, options)))
    if found:
        yield Picture("points", partial(_draw_states, found),
                      {option for _, fields in found for option in fields.main_heeds()})


@sources.facts.register
def _facts(sweep: Sweep) -> Iterator[tuple[str, str]]:
    yield "State", ": ".join(filter(None, [sweep.state, str(sweep.status.get("run.reason", ""))]))
    yield from ((name, " | ".join(values)) for name, values in sweep.settings.swept.items())
    if sweep.has("points.csv"):
        table = sweep.table()
        for number in table["point"][table["state"] == "failed"][:_MOST_REASONS]:
            if (point := _point(sweep, number)) is not None:
                yield f"Point {number} failed", sources.failure_of(point)


@sources.tables.register
def _tables(sweep: Sweep) -> dict[str, str]:
    return {"points": "Points (CGS)", "changes": "Changes on resume"}
