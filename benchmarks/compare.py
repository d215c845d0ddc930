#!/usr/bin/env python3
"""Measures the ratios of benchmarks/README.md. Run it on an idle machine.

The two sides of each ratio take turns, and the median of the rounds' ratios is reported, so a
machine whose speed wanders still gives steady figures.
"""

from __future__ import annotations

import argparse
import os
import re
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("BINODAL", str(ROOT / "build/bin/binodal"))
STAGGERED = "--grid.layout=staggered"
MIXED = "--solver.precision=mixed"
Timer = Callable[[], float]

# Compressed liquids at 0.8 T_c: the name, the equation of state, K and g/cm³.
REAL_FLUIDS = [("ljts", "pets", 119, 1.2), ("argon", "pc-saft", 120, 1.2),
               ("co2", "pc-saft", 243, 1.1), ("water", "pc-saft", 518, 0.83),
               ("water", "pc-saft", 582, 0.72)]
CONSTANT_TRANSPORT = ["--fluid.shear_viscosity=5e-4", "--fluid.bulk_viscosity=0",
                      "--fluid.conductivity=5000"]

# Two identical species of argon, since FHDeX's compressible solver does not start with one.
FHDEX_INPUTS = {
    "prob_lo": "0 0 0", "prob_hi": "2.56e-4 2.56e-4 2.56e-4", "n_cells": "32 32 32",
    "max_grid_size": "32 32 32", "ngc": "2 2 2", "nvars": "7", "nprimvars": "10",
    "bc_vel_lo": "-1 -1 -1", "bc_vel_hi": "-1 -1 -1", "prob_type": "1", "algorithm_type": "1",
    "visc_type": "2", "transport_type": "3",
    "advection_type": "1", "nspecies": "2", "molmass": "39.948 39.948",
    "diameter": "3.66e-8 3.66e-8", "rhobar": "0.5 0.5", "dof": "3 3", "hcv": "-1 -1",
    "hcp": "-1 -1", "k_B": "1.380649e-16", "Runiv": "8.314462618e7", "T_init": "300",
    "rho0": "1.6e-3", "fixed_dt": "1e-12", "plot_int": "-1", "stats_int": "-1",
    "struct_fact_int": "-1", "seed": "1",
}


# Its staggered solver allocates at every step, and is a third faster if the memory is kept.
KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": "4000000000", "MALLOC_MMAP_MAX_": "0"}


def output_of(command: list[str], directory: str | None = None, **variables: str) -> str:
    environment = {**os.environ, **variables}
    if os.geteuid() == 0:
        environment.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    return subprocess.run(command, cwd=directory, env=environment, check=True, text=True,
                          stdout=subprocess.PIPE).stdout


@dataclass(frozen=True)
class Cube:
    side: int
    dimension: int

    def __str__(self) -> str:
        return f"{self.side}{'¹²³'[self.dimension - 1]}"

    @property
    def cells(self) -> str:
        return ",".join([str(self.side)] * self.dimension)

    def binodal(self, *options: str, ranks: int = 1) -> Timer:
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        command = [*launcher, PROGRAM, "bench", f"--grid.cells={self.cells}", "--seconds=0.5"]
        return lambda: float(output_of([*command, *options]).split()[1])

    def run(self) -> Timer:
        """The benchmark's case in `binodal run`, with its default history and its watch."""
        steps = 100 * max(1, 200_000 // self.side**self.dimension)
        length = ",".join([f"{5 * self.side}nm"] * self.dimension)

        def time() -> float:
            with tempfile.TemporaryDirectory() as directory:
                Path(directory, "case.ini").write_text(
                    f"[grid]\ncells = {self.cells}\nlength = {length}\n"
                    + "depth = 1e-4\n" * (self.dimension < 3)
                    + "[initial]\ndensity = 0.63\ntemperature = 145.85\n"
                    f"[time]\ndt = 5e-13\nsteps = {steps}\n")
                log = output_of([os.path.abspath(PROGRAM), "run", "case.ini"], directory)
            return 1e9 / float(log.split("cell-steps/s")[-2].split()[-1])
        return time


def fhdex(path: str) -> Timer:
    def seconds(steps: int) -> float:
        with tempfile.TemporaryDirectory() as directory:
            inputs = {**FHDEX_INPUTS, "max_step": str(steps)}
            text = "".join(f"{key} = {value}\n" for key, value in inputs.items())
            Path(directory, "inputs").write_text(text)
            log = output_of([os.path.abspath(path), "inputs"], directory, **KEEP_MEMORY)
        return float(log.split("Run time =")[1].split()[0])

    # The difference of two runs leaves out the start-up.
    return lambda: 1e9 * (seconds(9) - seconds(1)) / 8 / 32**3


def two_at_once(timer: Timer) -> Timer:
    """What two cores can give with no communication: the slower of two runs, halved."""
    def time() -> float:
        with ThreadPoolExecutor(2) as pool:
            return max(pool.map(lambda _: timer(), range(2))) / 2
    return time


def real_fluids(grid: Cube) -> Iterator[tuple[str, Timer, Timer]]:
    """Van der Waals argon has constant transport, and costs the same in any state."""
    # The cells resolve the interface, and the noise moves the vapour's temperature by about 1%.
    drop = [f"--grid.length={','.join([f'{0.1 * grid.side:g}nm'] * grid.dimension)}",
            "--initial.shape=sphere", f"--initial.radius={0.035 * grid.side:g}nm",
            "--initial.density=default", "--time.dt=1e-16",
            f"--noise.amplitude={0.03 if grid.dimension == 2 else 3e-4}"]
    for layout in ("collocated", "staggered"):
        scheme = f"--grid.layout={layout}"
        plain = grid.binodal(scheme)
        for name, eos, temperature, density in REAL_FLUIDS:
            fluid = [f"--fluid.name={name}", f"--fluid.eos={eos}",
                     f"--initial.temperature={temperature}"]
            liquid = [f"--initial.density={density}", "--time.dt=1e-13"]
            for state, options in {"liquid": liquid, "drop": drop,
                                   "liquid of constant transport": liquid + CONSTANT_TRANSPORT
                                   }.items():
                yield (f"{eos} {name} at {temperature} K, {state} over van der Waals, "
                       f"{layout}, {grid}",
                       grid.binodal(scheme, *fluid, *options), plain)
        yield (f"measured transport with van der Waals over constant, {layout}, {grid}",
               grid.binodal(scheme, "--fluid.transport=measured"), plain)


def comparisons(options: argparse.Namespace) -> Iterator[tuple[str, Timer, Timer]]:
    """A name, and the timers of the ratio's numerator and denominator."""
    square, cube = Cube(128, 2), Cube(32, 3)
    for layout, peer in ("collocated", options.fhdex), ("staggered", options.fhdex_stag):
        scheme = f"--grid.layout={layout}"
        for precision in ("double", "mixed") if peer else ():
            yield (f"FHDeX over Binodal, {layout}, {precision}, {cube}", fhdex(peer),
                   cube.binodal(scheme, f"--solver.precision={precision}"))
        for grid in (square, Cube(512, 2), cube, Cube(128, 3)):
            yield (f"double over mixed, {layout}, {grid}", grid.binodal(scheme),
                   grid.binodal(scheme, MIXED))
        for grid in (Cube(20, 2), Cube(32, 2)):
            yield f"{grid} over {square}, {layout}", grid.binodal(scheme), square.binodal(scheme)
    for grid in (square, Cube(512, 2), cube, Cube(128, 3)):
        yield f"run over bench, {grid}", grid.run(), grid.binodal()
    for grid in (square, Cube(512, 2), Cube(64, 3)):
        yield f"one rank over two, {grid}", grid.binodal(), grid.binodal(ranks=2)
        yield f"one run over two at once, {grid}", grid.binodal(), two_at_once(grid.binodal())
        yield (f"two runs at once over two ranks, {grid}", two_at_once(grid.binodal()),
               grid.binodal(ranks=2))
    for grid in (Cube(64, 3), Cube(128, 3), Cube(192, 3)):
        yield f"{grid} over {cube}", grid.binodal(), cube.binodal()
    for grid in (square, cube):
        extras = {
            "walls": [f"--boundary.{axis}=wall" for axis in "xyz"[:grid.dimension]],
            "automatic step": ["--automatic-step"],
            "structure factor every 10 steps": ["--structure_factor.every=10"],
            "PPM and proportional transport": ["--euler.interpolation=ppm",
                                               "--fluid.transport=proportional"],
            "no noise": ["--noise.amplitude=0"],
            "total energy": ["--korteweg.energy=total"],
            "stock TSRK": ["-ts_type", "rk"],
        }
        for name, extra in extras.items():
            yield f"{name} over the default, {grid}", grid.binodal(*extra), grid.binodal()
        staggered = grid.binodal(STAGGERED)
        yield f"staggered over the default, {grid}", staggered, grid.binodal()
        for name, extra in {"walls": extras["walls"], "automatic step": ["--automatic-step"],
                            "an open axis": ["--boundary.y=open"],
                            "a solid": ["--solid.formula=sqrt(x^2 + y^2) - Lx/2"]}.items():
            yield f"staggered, {name} over none, {grid}", grid.binodal(STAGGERED, *extra), staggered
        steps: dict[str, list[str]] = {"lag": [],
                                       "lag with the automatic step": ["--automatic-step"]}
        for name, extra in steps.items():
            yield (f"staggered, {name} over none, {grid}",
                   grid.binodal("--solver.lag=true", *extra), grid.binodal(STAGGERED, *extra))
        yield from real_fluids(grid)


def peak_bytes_a_cell(grid: Cube, layout: str) -> float:
    """Of a whole `binodal run`, with its snapshots and checkpoints."""
    with tempfile.TemporaryDirectory() as directory:
        length = ",".join([f"{5 * grid.side}nm"] * grid.dimension)
        process = subprocess.Popen(
            [PROGRAM, "run", str(ROOT / "cases/spinodal-3d.ini"), f"--grid.cells={grid.cells}",
             f"--grid.length={length}", "--time.steps=2", "--domain_size.every=0",
             f"--grid.layout={layout}", "--time.dt=default",
             f"--output.directory={directory}/run"], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit("binodal run failed")
    return float(1024 * usage.ru_maxrss / grid.side**grid.dimension)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fhdex", metavar="PATH",
                        help="a build of FHDeX's exec/compressible, for the same instructions")
    parser.add_argument("--fhdex-stag", metavar="PATH", help="likewise, of exec/compressible_stag")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", metavar="REGEX", default="", help="the rows to measure")
    options = parser.parse_args()

    print("| Cost | Ratio | Range | ns a cell and step |\n| --- | --- | --- | --- |")
    for name, *timers in comparisons(options):
        if not re.search(options.only, name):
            continue
        rounds = [[timer() for timer in timers] for _ in range(options.rounds)]
        ratios = [above / below for above, below in rounds]
        above, below = (statistics.median(side) for side in zip(*rounds))
        print(f"| {name} | {statistics.median(ratios):.2f} | {min(ratios):.2f} to "
              f"{max(ratios):.2f} | {above:.1f}, {below:.1f} |", flush=True)
    if re.search(options.only, "memory"):
        for layout in ("collocated", "staggered"):
            peak = peak_bytes_a_cell(Cube(128, 3), layout)
            print(f"\nPeak memory at 128³, {layout}: {peak:.0f} bytes a cell")


if __name__ == "__main__":
    main()
