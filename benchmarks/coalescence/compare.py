#!/usr/bin/env python3
"""Two Lennard-Jones cylinders coalesce, in LAMMPS (Debian: lammps) and in Binodal.

Draws the bridge's growth in DIRECTORY/coalescence.png, and prints it with the CPU times. Finished
runs in DIRECTORY are kept.
"""

from __future__ import annotations

import argparse
import re
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "scripts"))

import binodal  # noqa: E402

# In Lennard-Jones units, as in the two input files.
LIQUID, VAPOUR, HEIGHT, DEPTH, STEP = 0.71, 0.032, 72, 6, 0.01
Curve = tuple[binodal.Array, binodal.Array]


def bridge(mean_density: binodal.Array) -> binodal.Array:
    """The half-width of the liquid that gives this mean within 1 σ of the middle plane."""
    return np.asarray(HEIGHT / 2 * (mean_density - VAPOUR) / (LIQUID - VAPOUR))


def lammps(directory: Path, seed: int) -> tuple[Curve, float]:
    """The CPU time is that of the coalescence, without the melting."""
    log = directory / f"lammps-{seed}.log"
    if not (log.exists() and "Total wall time" in log.read_text()):
        subprocess.run(["lmp", "-in", HERE / "cylinders.lmp", "-var", "seed", str(seed),
                        "-log", log.name, "-screen", "none"], cwd=directory, check=True)
    wall, share = re.findall(r"Loop time of (\S+).*?(\S+)% CPU use", log.read_text(), re.S)[-1]
    steps, atoms = np.loadtxt(directory / f"neck-{seed}.txt", unpack=True)
    times = STEP * (steps - 90)  # each count is a mean over the 180 steps before
    return (times, bridge(atoms / (2 * HEIGHT * DEPTH))), float(wall) * float(share) / 100


def continuum(directory: Path) -> tuple[Curve, float]:
    output, cost = directory / "binodal", directory / "binodal-seconds.txt"
    if not cost.exists():
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([binodal.find_program(), "run", HERE / "cylinders.ini", "--overwrite",
                        f"--output.directory={output}"], check=True, stdout=subprocess.DEVNULL)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        cost.write_text(f"{sum(after[:2]) - sum(before[:2])}\n")
    run = binodal.open(output)
    assert isinstance(run, binodal.Run)
    unit = run.fluid["lennard_jones"]
    near = run.grid.centres("x") < unit["length"]
    means = np.array([snapshot["density"][:, near].mean() for snapshot in run.snapshots])
    times = np.array([snapshot.time for snapshot in run.snapshots])
    return (times / unit["time"], bridge(means / unit["density"])), float(cost.read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--seeds", type=int, default=2, help="runs of LAMMPS")
    options = parser.parse_args()
    options.directory.mkdir(parents=True, exist_ok=True)

    results = {f"LAMMPS, seed {seed}": lammps(options.directory, seed)
               for seed in range(1, options.seeds + 1)}
    results["Binodal"] = continuum(options.directory)
    figure = Figure(figsize=(5, 3.4), layout="constrained")
    axes = figure.subplots()
    moments = [10, 25, 50, 100, 145]
    print("| Half-width (σ) at t/τ = |", " | ".join(map(str, moments)), "| CPU time (s) |")
    print("| --- " * (len(moments) + 2) + "|")
    for name, ((times, widths), seconds) in results.items():
        axes.plot(times, widths, "k" if name == "Binodal" else ".", markersize=4, label=name)
        cells = " | ".join(f"{width:.1f}" for width in np.interp(moments, times, widths))
        print(f"| {name} | {cells} | {seconds:.0f} |")
    axes.set(xlabel=r"$t/\tau$", ylabel=r"half-width of the bridge ($\sigma$)", xlim=0, ylim=0)
    axes.legend()
    figure.savefig(options.directory / "coalescence.png", dpi=110)


if __name__ == "__main__":
    main()
