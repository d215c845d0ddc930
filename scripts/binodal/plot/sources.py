"""What the page says of each kind of directory. Another kind registers with these functions."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch

from ..rates import Rate
from ..run import Directory, Ensemble, Run
from .labels import length_unit, time_unit
from .results import axes_without_size, result_text


def runs_of(source: Directory) -> list[Run]:
    """A run itself, the members of an ensemble, or the first reactive path of a rate."""
    if isinstance(source, Rate):
        return list(source.paths[:1])
    if isinstance(source, Ensemble):
        return source.members
    return [source] if isinstance(source, Run) else []


def failure_of(source: Directory) -> str:
    """The program's message; for an ensemble, that of the first member that failed."""
    failed = [run for run in runs_of(source) if run.state == "failed"]
    return str((failed[0] if failed else source).status.get("run.reason", ""))


def case_facts(source: Directory) -> Iterator[tuple[str, str]]:
    grid, settings = source.grid, source.settings
    unit = length_unit(max(grid.length))
    yield "Fluid", ", ".join(settings.text(name) for name in ("fluid.name", "fluid.eos")
                             if name in settings)
    sides = " × ".join(f"{length / unit.size:.4g}" for length in grid.length)
    yield "Grid", f"{' × '.join(map(str, grid.cells))} cells, {sides} {unit.name}"


@singledispatch
def facts(source: Directory) -> Iterator[tuple[str, str]]:
    """The rows of the table at the top of the page."""
    return case_facts(source)


@facts.register
def _run_facts(run: Run) -> Iterator[tuple[str, str]]:
    yield from case_facts(run)
    status = run.status
    yield "State", ": ".join(filter(None, [run.state, str(status.get("run.reason", ""))]))
    if "run.step" in status and run.state != "running":
        time = status["run.time"]
        yield "Reached", f"step {status['run.step']}, {time_unit(time).text(time)}"
    yield from ((name, result_text(name, value, axes_without_size(run)))
                for name, value in run.results.items())


@facts.register
def _ensemble_facts(ensemble: Ensemble) -> Iterator[tuple[str, str]]:
    yield from case_facts(ensemble)
    yield "Members", (f"{sum(run.finished for run in ensemble)} of "
                      f"{ensemble.settings['ensemble.members']} have finished. Fields and the "
                      "phase diagram are those of the first.")
    if failed := sum(run.state == "failed" for run in ensemble):
        yield f"{failed} failed, the first with", failure_of(ensemble)


@singledispatch
def tables(source: Directory) -> dict[str, str]:
    """The CSV files that the page shows if they exist: the heading of each name."""
    return {"statistics/rate": "Rate of events", "members": "Members",
            "statistics/results": "Results over the members", "changes": "Changes on resume"}


@singledispatch
def warnings(source: Directory) -> list[str]:
    return list(source.warnings.values())


@warnings.register
def _ensemble_warnings(ensemble: Ensemble) -> list[str]:
    """One that is still running has not gathered its members' yet."""
    found = ensemble.warnings
    for run in ensemble:
        for kind, text in run.warnings.items():
            found.setdefault(kind, f"seed {run.settings['noise.seed']}: {text}")
    return list(found.values())
