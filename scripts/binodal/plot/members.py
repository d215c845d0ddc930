"""What only an ensemble has: the scatter of its members' results, and the times of their events."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..formats import Array
from ..run import Directory, Ensemble
from .canvas import Canvas, Picture
from .labels import label, time_unit
from .options import Options
from .results import axes_without_size, result_unit


def _draw_results(scattered: dict[str, dict[int, float]], unsized_axes: int, options: Options,
                  canvas: Canvas) -> str:
    names = [name for name in options.quantities or scattered if name in scattered]
    for axes, name in zip(canvas.panels(len(names)), names):
        numbers = np.array(list(scattered[name].values()))
        unit = result_unit(name, numbers, options.units, unsized_axes)
        numbers = numbers / unit.size
        mean, error = numbers.mean(), numbers.std(ddof=1) / np.sqrt(len(numbers))
        axes.plot(list(scattered[name]), numbers, "o")
        axes.axhline(mean, color="black", linewidth=1)
        axes.axhspan(mean - error, mean + error, color="black", alpha=0.12, linewidth=0)
        axes.set(xlabel="seed", ylabel=label(name.replace(".", ":\n"), unit))
        axes.xaxis.get_major_locator().set_params(integer=True)
    return "Each member's results, with their mean and its standard error."


def results(source: Directory, options: Options) -> Iterator[Picture]:
    if not isinstance(source, Ensemble):
        return
    by_seed = {run.settings["noise.seed"]: run.results for run in source}
    scattered = {}
    for name in sorted({name for result in by_seed.values() for name in result}):
        values = {seed: result[name] for seed, result in by_seed.items()
                  if np.isfinite(result.get(name, np.nan))}
        if len(set(values.values())) > 1:
            scattered[name] = values
    if scattered:
        yield Picture("members", partial(_draw_results, scattered, axes_without_size(source),
                                         options), quantities=scattered)


def _watched(ensemble: Ensemble) -> tuple[Array, Array]:
    """For how long each member ran, in rising order, and whether it ended in an event."""
    members = ensemble.table("members")
    watched = np.flatnonzero(~np.isin(members["state"], ("failed", "waiting")))
    order = watched[np.argsort(members["time"][watched])]
    return members["time"][order], members["state"][order] == "event"


def _draw_events(ensemble: Ensemble, options: Options, canvas: Canvas) -> str:
    rate = {name: column[0] for name, column in ensemble.table("statistics/rate").items()}
    times, happened = _watched(ensemble)
    # Kaplan and Meier's estimate, which allows for members that ended without an event.
    waiting = np.cumprod(1 - happened / np.arange(len(times), 0, -1))
    unit = time_unit(times[-1])
    axes = canvas.axes()
    axes.step(np.append(0, times) / unit.size, np.append(1, waiting), where="post", label="members")
    t = np.linspace(0, times[-1], 200)
    low, middle, high = (np.exp(-rate[name] * rate["volume"] * t)
                         for name in ("rate_high", "rate", "rate_low"))
    per = options.unit("1/(cm^3 s)")
    axes.plot(t / unit.size, middle, color="C1",
              label=f"rate {rate['rate'] / per.size:.2g} {per.name[1:]}")
    axes.fill_between(t / unit.size, low, high, color="C1", alpha=0.2, linewidth=0)
    axes.set(xlabel=unit.label("time"), ylabel="fraction without an event", ylim=(0, 1.05), xlim=0)
    axes.legend()
    return (f"{rate['events']} of {rate['members']} members had their event. The curve is that of "
            "a constant rate, with its confidence interval.")


def events(source: Directory, options: Options) -> Iterator[Picture]:
    if (isinstance(source, Ensemble) and source.has("statistics/rate.csv")
            and _watched(source)[0].any()):
        yield Picture("events", partial(_draw_events, source, options))
