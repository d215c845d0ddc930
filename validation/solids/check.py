"""Solids

Isothermal argon at 120 K, without noise, where w = 2.47 nm.

A drop starts at 90° on a slope or a cylinder, and settles. Its angle is that at which the solid's
true surface meets a circle, fitted to the points of mid density more than 2 w from it. On cells of
0.49 w the drop's radius is 22 nm and the cylinder's 30 nm; on finer ones they are about half that.

In a slit of width H, on cells of 0.49 w, the transition measured is the coexistence of the filled
and the empty slit. By Kelvin's equation the vapour's pressure then lies below saturation by
(2σ cos θ/H) ρ_v/(ρ_l − ρ_v), and it is this depression that is judged. A closed slit that is half
full settles at it. One that opens on a reservoir must fill at 0.9 of it, and empty at 1.1.

A body force ρg drives creeping flow through a square array of cylinders of period L. The drag on a
length of cylinder is F = ρgL², and U is the mean velocity over the whole period. The column for
theory has F/(ηU) from Table 1 of Sangani and Acrivos (1982), as Basilisk's test
`src/test/cylinders.c` quotes it. The finer grid is judged.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

import binodal
from binodal import Array
from binodal.plot import FieldView
from binodal.plot.style import NM, NS
from validation.suite import Job, Study, absolute, at_least, at_most, relative
from validation.wetting.check import outline

SPACING = 1.2e-7
DRAG = {0.05: 15.56, 0.1: 24.83, 0.2: 51.53, 0.3: 102.90, 0.4: 217.89}  # by the solid's share


def box(cells: tuple[int, int], spacing: float = SPACING) -> dict[str, Any]:
    return {"grid.cells": list(cells), "grid.length": [n * spacing for n in cells]}


def fitted_circle(points: Array) -> tuple[Array, float]:
    """|p|² = 2 p·c + R² − |c|² is linear in the centre c and in the constant."""
    scaled = points / SPACING
    terms = np.column_stack([2 * scaled.T, np.ones(scaled.shape[1])])
    *centre, constant = np.linalg.lstsq(terms, (scaled**2).sum(0), rcond=None)[0]
    return np.array(centre) * SPACING, float(np.sqrt(constant + np.dot(centre, centre)) * SPACING)


@dataclass(frozen=True)
class Slope:
    degrees: int
    foot: tuple[float, float]
    """The point of the surface on which the drop starts."""

    @property
    def name(self) -> str:
        return f"slope of {self.degrees}°"

    @property
    def normal(self) -> Array:
        return np.array([-np.sin(np.radians(self.degrees)), np.cos(np.radians(self.degrees))])

    def settings(self, drop: float) -> dict[str, Any]:
        (nx, ny), (x, y) = self.normal, self.foot
        # Dry sides, or liquid would condense in the wedges that they make with the slope.
        return {"solid.formula": f"{nx:.9f}*(x - {x}) + {ny:.9f}*(y - {y})",
                "initial.radius": drop, "initial.centre": [x, y], "wall.contact_angle": 140}

    def height(self, points: Array) -> Array:
        return np.asarray((points.T - self.foot) @ self.normal)

    def cosine(self, centre: Array, radius: float) -> float:
        return float(-self.height(centre) / radius)


@dataclass(frozen=True)
class Cylinder:
    """Its axis lies in the plane of symmetry x = 0."""

    radius: float
    y: float
    name: str = "cylinder"

    def settings(self, drop: float) -> dict[str, Any]:
        return {"solid.formula": f"sqrt(x^2 + (y - {self.y})^2) - {self.radius}",
                "initial.radius": drop,
                "initial.centre": [0, self.y + float(np.hypot(self.radius, drop))]}

    def height(self, points: Array) -> Array:
        return np.asarray(np.hypot(points[0], points[1] - self.y) - self.radius)

    def cosine(self, centre: Array, radius: float) -> float:
        apart = self.height(centre) + self.radius
        return float((radius**2 + self.radius**2 - apart**2) / (2 * radius * self.radius))


@dataclass(frozen=True)
class Scene:
    surface: Slope | Cylinder
    cells: tuple[int, int]
    spacing: float = SPACING
    drop: float = 22e-7
    """Its radius at the start."""
    duration: float = 1.5e-8
    angles: tuple[int, ...] = (40, 65, 90, 120, 145)
    judged: bool = True

    def job(self, name: str, angle: int) -> Job:
        return Job(f"{name}-angle-{angle}", "two_phases.ini", {
            **box(self.cells, self.spacing), **self.surface.settings(self.drop),
            "wall.solid.contact_angle": angle, "initial.shape": "sphere",
            "time.end": self.duration, "output.interval": self.duration / 5})


SCENES = [
    Scene(Cylinder(30e-7, 20e-7), (44, 84), judged=False),
    Scene(Slope(20, (52.8e-7, 20e-7)), (88, 52), judged=False),
    Scene(Slope(45, (47e-7, 44.5e-7)), (76, 76)),
    Scene(Slope(20, (30e-7, 12e-7)), (100, 60), 0.6e-7, 12e-7, 4e-9, (40, 90, 145)),
    Scene(Cylinder(16e-7, 8e-7), (64, 140), 0.4e-7, 14e-7, 8e-9, (40, 90, 145)),
]
QUICK_SCENE = Scene(Slope(45, (24e-7, 22.5e-7)), (40, 40), SPACING, 13e-7, 4e-9, (65,))


def angle_of(run: binodal.Run, snapshot: binodal.Snapshot, surface: Slope | Cylinder) -> float:
    points = outline(run, snapshot["density"])
    points = points[:, surface.height(points) > 2 * run.fluid["interface"]["width"]]
    if isinstance(surface, Cylinder):
        points = np.hstack([points, points * [[-1], [1]]])
    return float(np.degrees(np.arccos(surface.cosine(*fitted_circle(points)))))


def contact_angles(study: Study) -> None:
    changes, shown = [], []
    for n, scene in enumerate(study.pick(quick=[QUICK_SCENE], full=SCENES)):
        runs = study.run_all(scene.job(f"surface-{n}", angle) for angle in scene.angles)
        for angle, run in zip(scene.angles, runs):
            before, last = (angle_of(run, each, scene.surface) for each in run.snapshots[-2:])
            changes.append(abs(last - before))
            spacing = scene.spacing / run.fluid["interface"]["width"]
            study.row(f"{angle}° on a {scene.surface.name}, Δx = {spacing:.2f} w: angle (degrees)",
                      last, theory=angle, tolerance=absolute(3) if scene.judged else None)
        if n < 2:
            shown += [(scene.angles[i], runs[i]) for i in sorted({0, len(runs) - 1})]
    study.row("greatest change of an angle in the last fifth of its run (degrees)", max(changes))
    study.note("""The contact line catches on the steps of the solid's staircase, so the error of an
        angle depends on where the surface cuts the cells, and falls with Δx/w. A slope of 45° has
        even steps. Those of a shallow slope or a curved surface need finer cells than the
        interface itself does, so on cells of 0.49 w they are reported and not judged, and the
        program warns of them.""")

    figure = study.figure("drops", "The density of some settled drops, on grey solids.",
                          size=(9.4, 2.4), in_docs=True)
    ratios = [run.grid.length[0] / run.grid.length[1] for _, run in shown]
    panels = figure.subplots(1, len(shown), squeeze=False, width_ratios=ratios)[0]
    for (angle, run), axes in zip(shown, panels):
        FieldView(run.grid, run.snapshots[-1:]).draw(axes, run.snapshots[-1])
        axes.set_title(f"{angle}°")


def slit(name: str, width: int, angle: int, settings: dict[str, Any]) -> Job:
    """Half of a slit of `width` cells, with liquid in the low half of its length."""
    return Job(name, "two_phases.ini", {
        **box((72, width // 2 + 2)), "solid.formula": f"{width * SPACING / 2:.6g} - y",
        "wall.solid.contact_angle": angle, "initial.shape": "slab", "initial.axis": "x",
        "initial.centre": 0, "initial.thickness": 72 * SPACING, **settings})


def kelvin_depression(fluid: dict[str, Any], width: int, angle: int) -> float:
    vapour, liquid = (fluid["coexistence"][f"{phase}_density"] for phase in ("vapour", "liquid"))
    suction = 2 * fluid["interface"]["surface_tension"] * np.cos(np.radians(angle))
    return float(suction / (width * SPACING) * vapour / (liquid - vapour))


def capillary_condensation(study: Study) -> None:
    fluid = binodal.fluid(study.folder / "two_phases.ini")
    saturation = fluid["coexistence"]["pressure"]
    for width, angle in study.pick(quick=[(20, 60)], full=[(20, 60), (20, 40), (40, 40)]):
        run = study.run(slit(f"slit-{width}-angle-{angle}", width, angle,
                             {"time.end": study.pick(quick=1e-8, full=3e-8)}))
        study.row(f"closed slit of {width * SPACING * NM:g} nm at {angle}°: depression (dyn/cm²)",
                  saturation - run.snapshots[-1]["pressure"][0, -1],
                  theory=kelvin_depression(fluid, width, angle), tolerance=relative(0.1))
    if not study.full:
        return
    depression, flows = kelvin_depression(fluid, 20, 40), []
    for share, tolerance in ((0.9, at_least(0)), (1.1, at_most(0))):
        run = study.run(slit(f"open-slit-{share}", 20, 40, {
            "boundary.x_high": "open", "reservoir.impedance": 0, "time.end": 8e-8,
            "reservoir.pressure": round(saturation - share * depression)}))
        time, mass = run.history["time"], run.history["mass"]
        late = time > time[-1] / 2
        flows.append(np.polyfit(time[late] * NS, mass[late] / mass[0], 1)[0])
        study.row(f"open slit of 24 nm at 40°, at {share} of Kelvin's depression: relative gain of "
                  "mass (1/ns)", flows[-1], tolerance=tolerance)
    study.row("the depression at which it would stand still (dyn/cm²)",
              depression * float(np.interp(0, flows[::-1], [1.1, 0.9])), theory=depression)


def drag(study: Study) -> None:
    grids = study.pick(quick=[64], full=[32, 64])
    for share in study.pick(quick=[0.2], full=list(DRAG)):
        for cells in grids:
            # At this viscosity, sound and friction limit the step alike.
            viscosity = 0.4 / cells
            run = study.run(Job(f"array-{share}-cells-{cells}", "array.ini", {
                "grid.cells": [cells, cells // 2], "fluid.shear_viscosity": viscosity,
                "solid.formula": f"sqrt((x - Lx/2)^2 + y^2) - Lx*sqrt({share}/pi)",
                "time.end": 8e-9 / (viscosity * DRAG[share]) + 2e-8}))
            force = (run.settings["initial.density"] * run.settings["gravity.acceleration"][0]
                     * run.grid.length[0]**2)
            velocity = np.nan_to_num(run.snapshots[-1]["face_velocity_x"]).mean()
            study.row(f"cylinders that fill {share:g}, {cells} cells a period: F/(ηU)",
                      force / (viscosity * velocity), theory=DRAG[share],
                      tolerance=relative(0.05) if cells == grids[-1] else None)


def check(study: Study) -> None:
    contact_angles(study)
    capillary_condensation(study)
    drag(study)
