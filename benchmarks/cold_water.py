#!/usr/bin/env python3
"""Measures what solver.lag gains for the drop of cases/cold-water.ini. Run it on an idle machine.

The runs with and without lag take turns. Without it the drop hardly moves in so few steps, but a
step's length and cost are those of the whole run.
"""

from __future__ import annotations

import json
import os
import re
import statistics
import tempfile

from compare import PROGRAM, ROOT, output_of

CELLS, STEPS, ROUNDS = 48, 1000, 3
PLAIN = ["--solver.lag=false", "--grid.layout=staggered"]


def cost(temperature: float, options: list[str]) -> tuple[float, float, float]:
    """The step in s, the ns for a cell and step, and the CPU seconds for a picosecond."""
    fluid = output_of([PROGRAM, "fluid", "water", f"--temperature={temperature}", "--json",
                       "--fluid.eos=pc-saft", "--fluid.kappa_knee=auto"])
    width = json.loads(fluid)["interface"]["width"]
    with tempfile.TemporaryDirectory() as directory:
        log = output_of([
            os.path.abspath(PROGRAM), "run", str(ROOT / "cases/cold-water.ini"), *options,
            f"--initial.temperature={temperature}", f"--grid.cells={CELLS},{CELLS}",
            f"--grid.length={CELLS * width / 2},{CELLS * width / 2}", "--initial.shape=sphere",
            "--initial.semi_axes=default", f"--initial.radius={10 * width}", "--time.end=default",
            f"--time.steps={STEPS}", "--output.interval=default"], directory)
    time, rate = map(float, re.findall(r"time (\S+) s, (\S+) cell-steps/s", log)[-1])
    return time / STEPS, 1e9 / rate, CELLS**2 * STEPS / rate / (1e12 * time)


def main() -> None:
    print("| T (K) | Step (s) | With lag | Cost of a step | Gain in CPU time |")
    print("| --- | --- | --- | --- | --- |")
    for temperature in (373, 298):
        rounds = [(cost(temperature, PLAIN), cost(temperature, [])) for _ in range(ROUNDS)]
        dearer = statistics.median(lagged[1] / plain[1] for plain, lagged in rounds)
        gain = statistics.median(plain[2] / lagged[2] for plain, lagged in rounds)
        plain, lagged = rounds[0]
        print(f"| {temperature} | {plain[0]:.2g} | {lagged[0]:.2g} | {dearer:.2f} | {gain:.0f} |")


if __name__ == "__main__":
    main()
