"""What only an ensemble has: the scatter of its members' results, and the times of their events."""

from __future__ import annotations

import numpy as np

from ..run import Ensemble
from .gallery import Gallery, panels
from .labels import label, time_unit
from .style import new_figure


def draw_results(ensemble: Ensemble, gallery: Gallery) -> None:
    results = {run.settings["noise.seed"]: run.results for run in ensemble}
    scattered = {}
    for name in sorted({name for result in results.values() for name in result}):
        values = {seed: result[name] for seed, result in results.items()
                  if np.isfinite(result.get(name, np.nan))}
        if len(set(values.values())) > 1:
            scattered[name] = values
    if not scattered:
        return
    figure, all_axes = panels(len(scattered))
    for axes, (name, values) in zip(all_axes, scattered.items()):
        numbers = np.array(list(values.values()))
        mean, error = numbers.mean(), numbers.std(ddof=1) / np.sqrt(len(numbers))
        axes.plot(list(values), numbers, "o")
        axes.axhline(mean, color="black", linewidth=1)
        axes.axhspan(mean - error, mean + error, color="black", alpha=0.12, linewidth=0)
        axes.set(xlabel="seed", ylabel=label(name.replace(".", ":\n")))
        axes.xaxis.get_major_locator().set_params(integer=True)
    gallery.save(figure, "members", "Each member's results in CGS units, with their mean and its "
                 "standard error.")


def draw_events(ensemble: Ensemble, gallery: Gallery) -> None:
    if not ensemble.has("statistics/rate.csv"):
        return
    rate = {name: column[0] for name, column in ensemble.table("statistics/rate").items()}
    members = ensemble.table("members")
    watched = np.flatnonzero(~np.isin(members["state"], ("failed", "waiting")))
    if not members["time"][watched].any():
        return
    order = watched[np.argsort(members["time"][watched])]
    times, happened = members["time"][order], members["state"][order] == "event"
    # Kaplan and Meier's estimate, which allows for members that ended without an event.
    waiting = np.cumprod(1 - happened / np.arange(len(times), 0, -1))
    unit = time_unit(times[-1])
    figure = new_figure(5.4, 3.8)
    axes = figure.subplots()
    axes.step(np.append(0, times) / unit.size, np.append(1, waiting), where="post", label="members")
    t = np.linspace(0, times[-1], 200)
    low, middle, high = (np.exp(-rate[name] * rate["volume"] * t)
                         for name in ("rate_high", "rate", "rate_low"))
    axes.plot(t / unit.size, middle, color="C1", label=f"rate {rate['rate']:.2g} /(cm³ s)")
    axes.fill_between(t / unit.size, low, high, color="C1", alpha=0.2, linewidth=0)
    axes.set(xlabel=unit.label("time"), ylabel="share without an event", ylim=(0, 1.05), xlim=0)
    axes.legend()
    gallery.save(figure, "events", f"{rate['events']} of {rate['members']} members had their "
                 "event. The curve is that of a constant rate, with its confidence interval.")
