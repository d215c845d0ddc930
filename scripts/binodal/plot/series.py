"""Time series: the history, growth, the census, and any other table that a run writes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..formats import Array, Table
from ..growth import PowerLaw, fit_power_law
from ..rates import Rate
from ..run import Directory, Run
from .canvas import Canvas, Picture, spread
from .labels import Unit, label, length_unit, time_unit, words
from .options import Options
from .results import axes_without_size, per_depth
from .sources import runs_of
from .style import NM

Panel = tuple[str, str, dict[str, str]]
"""The quantity on an axis, its unit, and the legend's name for each column that it shows."""

_PANELS: dict[str, list[Panel]] = {
    "history": [
        ("density", "g/cm^3", {"density_max": "greatest", "density_min": "least"}),
        ("temperature", "K", {"temperature_max": "greatest", "temperature_min": "least"}),
        ("greatest speed", "cm/s", {"speed_max": ""}),
        ("mean temperature", "K", {"temperature_mean": ""}),
        ("mean pressure", "dyn/cm^2", {"pressure_mean": ""}),
        ("energy", "erg", {"kinetic_energy": "kinetic", "gradient_energy": "gradient"}),
        ("change of entropy", "erg/K", {"entropy": ""}),
        ("change of mass", "g", {"mass": ""}),
        ("change of total energy", "erg", {"energy": ""}),
        ("momentum", "g cm/s", {f"momentum_{axis}": f"${axis}$" for axis in "xyz"}),
        ("time step", "s", {"dt": ""}),
    ],
    "census": [
        ("count", "", {"drops": "drops", "bubbles": "bubbles"}),
        ("liquid fraction", "", {"liquid_fraction": ""}),
        ("drop radius", "nm", {"drop_radius_mean": "mean", "drop_radius_max": "greatest"}),
        ("bubble radius", "nm", {"bubble_radius_mean": "mean", "bubble_radius_max": "greatest"}),
    ],
    "interface": [
        ("surface tension", "dyn/cm", {"surface_tension": "faces",
                                       "surface_tension_centred": "centred",
                                       "surface_tension_theory": "theory"}),
        ("density", "g/cm^3", {"liquid_density": "liquid", "vapour_density": "vapour"}),
        ("height", "nm", {"height_low": "low face", "height_high": "high face"}),
        ("roughness", "nm", {"roughness_low": "low face", "roughness_high": "high face"}),
    ],
}
_FLOWS = {"heat": "erg", "work": "erg", "mass": "g", "energy": "erg"}
_DRAWN_ELSEWHERE = ("domain_size", "census_objects", "changes")


def _values(table: Table, column: str, quantity: str) -> Array:
    values: Array = table[column].astype(float)
    if column == "dt":
        values[values == 0] = np.nan  # no step leads to the first row
    if quantity in ("drop radius", "bubble radius"):
        values[values == 0] = np.nan  # there is no drop or bubble
    if quantity.startswith("change"):
        values -= values[0]
    return values


def mean_at_equal_times(times: Sequence[Array], values: Sequence[Array]) -> tuple[Array, Array]:
    """At the times of the series that ends first, as far as all have begun."""
    common = min(times, key=lambda each: float(each[-1]))
    common = common[common >= max(each[0] for each in times)]
    return common, np.mean([np.interp(common, t, y) for t, y in zip(times, values)], axis=0)


def _flow_panels(table: Table) -> list[Panel]:
    """Each kind of flow and its total, with a curve for each surface that passes any."""
    found = []
    for kind, unit in _FLOWS.items():
        sides = {column: words(column.removesuffix(f"_{kind}")) for column in table
                 if column.endswith(f"_{kind}") and table[column].any()}
        found += [(f"{kind} flow in", f"{unit}/s",
                   {f"{column}_flow": side for column, side in sides.items()}),
                  (f"{kind} gained", unit, sides)]
    return found


def _panels_of(name: str, tables: Sequence[Table]) -> list[Panel]:
    """With the columns that have anything to show."""
    first = tables[0]
    panels = _flow_panels(first) if name == "flows" else _PANELS.get(name) or [
        (label(column), "", {column: ""}) for column in first
        if column not in ("step", "time") and first[column].dtype.kind in "if"]
    return _with_columns(panels, [
        column for quantity, _, columns in panels for column in columns if column in first
        and any(np.isfinite(_values(table, column, quantity)).any() for table in tables)])


def _with_columns(panels: list[Panel], wanted: Sequence[str]) -> list[Panel]:
    return [(quantity, unit, kept) for quantity, unit, columns in panels
            if (kept := {column: name for column, name in columns.items() if column in wanted})]


def _draw_tables(name: str, tables: Sequence[Table], panels: list[Panel], unsized_axes: int,
                 options: Options, canvas: Canvas) -> str:
    """A curve for one run. For several, a faint curve each, and their mean where all have one."""
    if options.quantities:
        panels = _with_columns(panels, options.quantities)
    seconds = time_unit(max(table["time"][-1] for table in tables))
    times = [table["time"] / seconds.size for table in tables]
    flows = name == "flows"
    all_axes = (canvas.panels(len(panels), 2, (4.6, 2.3)) if flows else
                canvas.panels(len(panels), 2 if len(panels) == 4 else 3, (3.4, 2.3)))
    for axes, (quantity, cgs, columns) in zip(all_axes, panels):
        unit = Unit("nm", 1 / NM) if cgs == "nm" else options.unit(per_depth(cgs, unsized_axes))
        for column, curve in columns.items():
            values = [_values(table, column, quantity) / unit.size for table in tables]
            mean, = axes.plot(*mean_at_equal_times(times, values), label=curve, zorder=2.1,
                              marker="o" if tables[0].rows < 10 else "")
            for t, y in zip(times, values) if len(tables) > 1 else ():
                axes.plot(t, y, color=mean.get_color(), alpha=0.25, linewidth=0.6)
        if len(columns) == 1 and curve and not flows:
            quantity += f", {curve}"
        axes.set(xlabel=seconds.label("time"), ylabel=unit.label(quantity))
        if flows:
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1)
        elif len(columns) > 1:
            axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=len(columns), borderpad=0,
                        handlelength=1, handletextpad=0.4, columnspacing=0.8)
    canvas.figure.align_ylabels(all_axes)
    return (f"The {words(name)} over time"
            + f", for each of {len(tables)} members and as their mean" * (len(tables) > 1)
            + ("." if flows or name in _PANELS else ", in the units of its file.")
            + (f" Totals are per {'depth' if unsized_axes == 1 else 'area of cross-section'}."
               if unsized_axes and (flows or name == "history") else ""))


def tables_of(runs: Sequence[Run], name: str) -> list[Table]:
    """Those that have a row already."""
    tables = [run.table(name) for run in runs if run.has(f"{name}.csv")]
    return [table for table in tables if table.rows > 0]


def time_series(source: Directory, options: Options) -> Iterator[Picture]:
    runs = [] if isinstance(source, Rate) else runs_of(source)
    names = {path.stem for run in runs for path in run.path.glob("[!.]*.csv")}
    for name in sorted(names.difference(_DRAWN_ELSEWHERE), key=lambda n: (n != "history", n)):
        tables = [table for table in tables_of(runs, name) if "time" in table]
        if tables and (panels := _panels_of(name, tables)):
            yield Picture(name, partial(_draw_tables, name, tables, panels,
                                        axes_without_size(runs[0]), options),
                          quantities=[column for *_, columns in panels for column in columns])


def _minor_label(axis: Any, value: float, _: int) -> str:
    low, high = axis.get_view_interval()
    shown = high / low < 5 or (high / low < 150 and f"{value:e}"[0] in "25")
    return f"{value:g}" if shown else ""


def plain_log_axes(axes: Any) -> None:
    """Logarithmic axes with ticks such as 20 and 300."""
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(partial(_minor_label, axis))


def _late_fits(tables: Sequence[Table], window: tuple[float, float] | None) -> list[PowerLaw]:
    end = min(table["time"][-1] for table in tables)
    try:
        return [fit_power_law(table["time"], table["size"], *(window or (end / 4, end)))
                for table in tables]
    except ValueError:
        if window:
            raise
        return []


def _draw_growth(tables: Sequence[Table], metres: Unit, window: tuple[float, float] | None,
                 canvas: Canvas) -> str:
    """The exponent is fitted over `window`, or else over the last three quarters of the time."""
    seconds = time_unit(max(table["time"][-1] for table in tables))
    axes = canvas.axes()
    for table in tables:
        later = table["time"] > 0
        axes.plot(table["time"][later] / seconds.size, table["size"][later] / metres.size,
                  "-" if len(tables) > 1 else ".-", color="C0", linewidth=0.8,
                  alpha=0.6 if len(tables) > 1 else 1)
    caption = "The size of the domains."
    if fits := _late_fits(tables, window):
        exponents = np.array([fit.exponent for fit in fits])
        error = f" ± {exponents.std(ddof=1):.2f}" if len(fits) > 1 else ""
        ends = np.array([fits[0].start, fits[0].end])
        line = np.exp(np.mean([np.log(fit(ends)) for fit in fits], axis=0))
        axes.plot(ends / seconds.size, line / metres.size, "--", color="C1", linewidth=2,
                  label=f"exponent {exponents.mean():.2f}{error}")
        axes.legend(loc="upper left")
        caption = (f"The size of the domains, and a power law fitted from {seconds.text(ends[0])} "
                   f"to {seconds.text(ends[1])}: its exponent is {exponents.mean():.2f}{error}"
                   + " (the mean and standard deviation over members)" * (len(fits) > 1) + ".")
    axes.set(xlabel=seconds.label("time"), ylabel=metres.label("domain size $1/k_1$"))
    plain_log_axes(axes)
    return caption


def growth(source: Directory, options: Options) -> Iterator[Picture]:
    tables = [table for table in tables_of(runs_of(source), "domain_size")
              if np.any((table["size"] > 0) & (table["time"] > 0))]
    if tables:
        yield Picture("growth", partial(_draw_growth, tables, length_unit(max(source.grid.length)),
                                        options.fit))


def _draw_sizes(table: Table, kinds: dict[str, Array], metres: Unit, canvas: Canvas) -> str:
    seconds = time_unit(table["time"][-1])
    for axes, (name, rows) in zip(canvas.panels(len(kinds), size=(3.8, 2.9)), kinds.items()):
        for time in spread(list(np.unique(table["time"][rows])), 4):
            radii = np.sort(table["radius"][rows & (table["time"] == time)]) / metres.size
            axes.step([0, *radii], range(len(radii), -1, -1), where="post",
                      label=seconds.text(time))
        axes.set(xlabel=metres.label("radius"), ylabel=f"{name} above this radius", xlim=0, ylim=0)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend()
    return "The number of drops and bubbles above each radius."


def sizes(source: Directory, options: Options) -> Iterator[Picture]:
    """How the radii of drops and bubbles are distributed at a few times."""
    for table in tables_of(runs_of(source)[:1], "census_objects"):
        kinds = {name: (table["spans"] == 0) & (table["liquid"] == liquid)
                 for name, liquid in (("drops", 1), ("bubbles", 0))}
        if kinds := {name: rows for name, rows in kinds.items() if rows.any()}:
            yield Picture("sizes", partial(_draw_sizes, table, kinds,
                                           length_unit(max(source.grid.length))))
