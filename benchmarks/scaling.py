#!/usr/bin/env python3
"""Tests the scaling model of benchmarks/README.md on two ranks. Run it on an idle machine.

Each rank has n³ cells. What a step takes beyond two separate runs of that size is the price of the
halo. The model's α and β are fitted to the smallest and the largest n, and must foretell the rest.
"""

from __future__ import annotations

import argparse
import math
import statistics
from collections.abc import Mapping

import numpy as np
from compare import PROGRAM, Cube, output_of, two_at_once

SIDES = (8, 12, 16, 24, 32, 48, 64)
# For Open MPI.
NETWORKS = {"MPI's shared memory": {"OMPI_MCA_btl": "self,vader"},
            "TCP": {"OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo"}}


def halo_bytes(side: int) -> int:
    """Two layers on each of two sides, of five doubles a cell."""
    return 2 * 2 * side**2 * 40


def messages(side: int) -> int:
    return math.ceil(halo_bytes(side) / 4000) if halo_bytes(side) <= 32000 else 1


def extra_work(side: int) -> float:
    """The share of the tile that is cut off so that the exchange overlaps, if there is one."""
    tiles = math.ceil(side / 36)
    share = 1.6 / (side + 1.6) / tiles
    return share if share < 0.08 else 0


def microseconds(side: int, network: Mapping[str, str], rounds: int) -> tuple[float, float]:
    """Of a step: apart, and on two ranks."""
    apart = two_at_once(Cube(side, 3).binodal())
    command = ["mpiexec", "-n", "2", PROGRAM, "bench", f"--grid.cells={side},{side},{2 * side}",
               "--seconds=0.5", "-noshared"]
    pairs = [(apart(), float(output_of(command, None, OMPI_MCA_pml="ob1", **network).split()[1]))
             for _ in range(rounds)]
    alone = statistics.median(pair[0] for pair in pairs) * 2 * side**3 / 1e3
    return alone, alone * statistics.median(pair[1] / pair[0] for pair in pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    rounds = parser.parse_args().rounds
    for name, network in NETWORKS.items():
        alone, together = np.transpose([microseconds(side, network, rounds) for side in SIDES])
        work = alone * [1 + extra_work(side) for side in SIDES]
        counts = 3 * np.array([(messages(side), halo_bytes(side)) for side in SIDES], dtype=float)
        costs = np.linalg.solve(counts[[0, -1]], (together - work)[[0, -1]])
        print(f"\n{name}: α = {costs[0]:.1f} µs, β = {1e-3 / costs[1]:.1f} GB/s\n")
        print("| Cells a rank | µs a step, apart | Efficiency | The model's |")
        print("| --- | --- | --- | --- |")
        for side, apart, found, model in zip(SIDES, alone, together, work + counts @ costs):
            print(f"| {side}³ | {apart:.0f} | {apart / found:.0%} | {apart / model:.0%} |")


if __name__ == "__main__":
    main()
