"""The part of a run that pictures of its fields show: the box, unfolded and cut as asked."""

from __future__ import annotations

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from ..formats import Array
from ..grid import AXES, Grid
from ..program import parse_fluid
from ..run import Directory
from ..settings import Settings
from ..snapshots import Snapshot
from . import sides
from .cuts import choose_cut, choose_mirrors
from .labels import length_unit, time_unit
from .options import OptionError, Options
from .pressure import normal_pressure

SOURCES = {"normal_pressure": ["pressure", "density"], "speed": ["velocity_x"]}
"""The datasets without which a field cannot be derived."""


def at_times(snapshots: Sequence[Snapshot], times: Sequence[float]) -> list[Snapshot]:
    """The nearest to each time; without any, the last."""
    if not times:
        return [snapshots[-1]]
    stored = np.array([snapshot.time for snapshot in snapshots])
    slack = np.diff(stored).max(initial=0) / 2 + 1e-6 * stored[-1]
    for time in times:
        if not stored[0] - slack <= time <= stored[-1] + slack:
            unit = time_unit(stored[-1])
            raise OptionError(f"time: {time_unit(time).text(time)} is outside the snapshots, which "
                              f"go from {unit.text(stored[0])} to {unit.text(stored[-1])}")
    return [snapshots[i] for i in dict.fromkeys(int(abs(stored - time).argmin()) for time in times)]


def _phases(source: Directory) -> tuple[float, float] | None:
    """The densities that coexist at the start, or else at the coldest that the fluid became."""
    if not source.has("fluid.json"):
        return None
    path = source.path / "fluid.json"
    fluid = parse_fluid(path.read_text(encoding="utf-8"), path)
    if "coexistence" in fluid:
        return fluid["coexistence"]["vapour_density"], fluid["coexistence"]["liquid_density"]
    if "phase_diagram" in fluid and source.has("history.csv"):
        coldest = np.min(source.table("history").get("temperature_min", []), initial=np.inf)
        if coldest < fluid["critical"]["temperature"]:
            curves = fluid["phase_diagram"]
            vapour, liquid = (float(np.interp(coldest, curves["temperature"], curves[name]))
                              for name in ("vapour_density", "liquid_density"))
            return vapour, liquid
    return None


def _changes(source: Directory) -> list[tuple[int, str, str]]:
    """The step, the setting and the old value of each change on resume."""
    if not source.has("changes.csv"):
        return []
    with (source.path / "changes.csv").open(encoding="utf-8", errors="replace", newline="") as file:
        return [(int(row["step"]), row["setting"], row["old"]) for row in csv.DictReader(file)
                if row["step"].isdigit()]


@dataclass
class Scene:
    grid: Grid
    options: Options = Options()
    settings: Settings = field(default_factory=lambda: Settings(""))
    phases: tuple[float, float] | None = None
    """The densities of the vapour and the liquid."""
    duration: float = 0.0
    mirrors: dict[int, str] = field(default_factory=dict)
    """The end, "low" or "high", across which an axis is unfolded."""
    cut: dict[int, int] = field(default_factory=dict)
    """The cell, of the unfolded box, at which an axis is fixed."""
    changes: Sequence[tuple[int, str, str]] = ()
    _pressure: tuple[Path, Array, Array] | None = None
    _smoothed: tuple[Path, str, Array] | None = None

    @staticmethod
    def of(source: Directory, snapshots: Sequence[Snapshot], options: Options) -> Scene:
        scene = Scene(source.grid, options, source.settings, _phases(source), snapshots[-1].time,
                      changes=_changes(source))
        scene.mirrors = choose_mirrors(options.mirror, scene.grid, scene.settings, snapshots[0])
        scene.cut = choose_cut(options, [scene.faces(axis) for axis in scene.axes])
        scene._check_needs(snapshots[-1])
        return scene

    @property
    def axes(self) -> list[int]:
        """Those that are not cut."""
        return [axis for axis in range(self.grid.dimension) if axis not in self.cut]

    @cached_property
    def periodic(self) -> list[bool]:
        return [sides.kind_of(self.settings, f"{axis}_low") == "periodic"
                for axis in AXES[:self.grid.dimension]]

    @property
    def level(self) -> float | None:
        """The density that divides liquid from vapour."""
        level: float | None = self.settings.get("census.density", self.phases and
                                                sum(self.phases) / 2)
        return level

    def faces(self, axis: int) -> Array:
        """The positions of the cells' faces. The run's own box keeps its coordinates."""
        cells, end = self.grid.cells[axis], self.mirrors.get(axis)
        first, last = -cells * (end == "low"), cells * (2 if end == "high" else 1)
        return np.asarray(np.arange(first, last + 1) * self.grid.spacing[axis])

    def centres(self, axis: int) -> Array:
        return np.asarray(self.faces(axis)[:-1] + self.grid.spacing[axis] / 2)

    def describe(self, cut: Mapping[int, int]) -> list[str]:
        unit = length_unit(max(self.grid.length))
        return [f"${AXES[axis]}$ = {unit.text(self.centres(axis)[index])}"
                for axis, index in sorted(cut.items())]

    @property
    def smoothing(self) -> str:
        """What a figure says of the option `smooth`."""
        blur = self.options.smooth
        return f"smoothed over {length_unit(blur).text(blur)}" if blur else ""

    def has_interface(self, snapshot: Snapshot) -> bool:
        """Whether there are both phases, and not only fluctuations about the level."""
        if self.phases is None or self.level is None or "density" not in snapshot:
            return False
        density, margin = snapshot["density"], (self.phases[1] - self.phases[0]) / 4
        return bool((density < self.level - margin).any() and (density > self.level + margin).any())

    def settings_at(self, snapshot: Snapshot) -> Settings:
        """Those that led to it. At the very step of a change they are still the old ones."""
        texts = {name: self.settings.written(name) for name in self.settings}
        texts.update((name, old) for step, name, old in self.changes[::-1] if step >= snapshot.step)
        return Settings("\n".join(f"{name} = {text}" for name, text in texts.items() if text))

    def kappa_at(self, snapshot: Snapshot) -> float:
        """Zero unless it acts and is constant, as the normal pressure needs."""
        settings = self.settings_at(snapshot)
        acts = "korteweg" in str(settings.get("physics.terms")).split()
        varies = settings.get("fluid.kappa_knee") or settings.get("fluid.kappa_law")
        return float(settings.get("fluid.kappa", 0)) if acts and not varies else 0.0

    def has_normal_pressure(self, snapshot: Snapshot) -> bool:
        return ("pressure" in snapshot and "density" in snapshot and self.phases is not None
                and self.kappa_at(snapshot) > 0)

    def units(self, snapshot: Snapshot, name: str) -> str:
        return snapshot.units(SOURCES.get(name, [name])[0])

    def read(self, snapshot: Snapshot, name: str, cut: Mapping[int, int] | None = None) -> Array:
        """A dataset, or "speed", "normal_pressure" or "bulk_pressure", over the axes not cut."""
        cut = self.cut if cut is None else cut
        if not self.options.smooth or name == "solid":
            return self._unfolded(snapshot, name, cut)
        if self._smoothed is None or self._smoothed[:2] != (snapshot.path, name):
            self._smoothed = snapshot.path, name, self._blur(self._unfolded(snapshot, name, {}))
        return np.asarray(self._smoothed[2][tuple(
            cut.get(axis, slice(None)) for axis in reversed(range(self.grid.dimension)))])

    def _blur(self, values: Array) -> Array:
        """A weighted mean over the fluid's cells."""
        from scipy.ndimage import gaussian_filter
        widths = [self.options.smooth / spacing for spacing in self.grid.spacing[::-1]]
        ends = ["wrap" if wraps else "reflect" for wraps in self.periodic[::-1]]
        fluid = np.isfinite(values)
        total, weight = (gaussian_filter(each.astype(float), widths, mode=ends)
                         for each in (np.nan_to_num(values), fluid))
        return np.asarray(total / np.where(fluid, weight, np.nan))

    def _unfolded(self, snapshot: Snapshot, name: str, cut: Mapping[int, int]) -> Array:
        part: list[slice | int] = [slice(None)] * self.grid.dimension
        sign = 1
        for axis, index in cut.items():
            cells = self.grid.cells[axis]
            index -= cells * (self.mirrors.get(axis) == "low")
            if not 0 <= index < cells:
                index = (-1 - index) % cells
                sign *= self._parity(name, axis)
            part[axis] = index
        values = sign * self._stored(snapshot, name, tuple(part[::-1]))
        free = [axis for axis in reversed(range(self.grid.dimension)) if axis not in cut]
        for along, axis in enumerate(free):
            if end := self.mirrors.get(axis):
                image = self._parity(name, axis) * np.flip(values, along)
                values = np.concatenate([image, values] if end == "low" else [values, image], along)
        return values

    @staticmethod
    def _parity(name: str, axis: int) -> int:
        return -1 if name == f"velocity_{AXES[axis]}" else 1

    def _stored(self, snapshot: Snapshot, name: str, part: tuple[slice | int, ...]) -> Array:
        if name == "speed":
            return np.asarray(np.sqrt(sum(snapshot.read(f"velocity_{axis}", part)**2
                                          for axis in AXES[:self.grid.dimension])))
        if name not in ("normal_pressure", "bulk_pressure"):
            return snapshot.read(name, part)
        if self._pressure is None or self._pressure[0] != snapshot.path:
            self._pressure = snapshot.path, *normal_pressure(
                snapshot["pressure"], snapshot["density"], self.kappa_at(snapshot),
                self.grid.spacing, self.periodic, self.settings.get("grid.layout") == "staggered",
                sides.any_is_wetted(self.settings_at(snapshot)))
        _, pressure, bulk = self._pressure
        return np.where(bulk[part] | (name == "normal_pressure"), pressure[part], np.nan)

    def _check_needs(self, snapshot: Snapshot) -> None:
        needs = {"arrows": [f"velocity_{AXES[axis]}" for axis in self.axes], "contour": ["density"]}
        for option in set(needs).intersection(self.options.given):
            if missing := [name for name in needs[option] if name not in snapshot]:
                raise OptionError(f"{option}: the snapshots have no {missing[0]}, which the "
                                  "setting output.fields left out")
        if self.cut and "solid" in snapshot and (self.read(snapshot, "solid") < 0).all():
            where = ", ".join(self.describe(self.cut)).replace("$", "")
            raise OptionError(f"{'slice' if self.options.line is None else 'line'}: at {where} "
                              "there is only solid. Give a position in the fluid")
        if self.options.smooth > max(self.grid.length):
            raise OptionError(f"smooth: {self.options.smooth:g} cm is longer than the box")
        if self.options.contour and self.level is None:
            raise OptionError("contour: this fluid has no two phases at the run's temperatures")
