"""auto against the published values of four public benchmark sets.

Usage: python -m tests.benchmarks.published [DATA_FOLDER] [--sets NAME ...] [--every K]
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np

import splitmodel as sm
from tests.benchmarks.peers import warm_up
from tests.data import SHARED, published_values

WEIGHTED = {"mode": "nonpreemptive", "objective": "weighted-completion"}
SETS = {
    "rcmax": ("R‖Cmax", "rcmax-fanjul-ruiz", {}),
    "pcmax": ("P‖Cmax", "pcmax-akram", {}),
    "sumwc": ("R‖ΣwC", "r-sumwc-yu", WEIGHTED),
    "orders": ("orders", "order-scheduling-framinan", {}),
}


def measure(path, published, arguments, seconds):
    """Returns the excess, whether optimality was proven, and the seconds."""
    instance = sm.read(path, **arguments)
    began = time.perf_counter()
    result = sm.solve(instance, time_limit=seconds)
    took = time.perf_counter() - began
    print(path.name, published, result, f"{took:.1f} s", file=sys.stderr)
    if result.lower_bound > published:
        raise SystemExit(f"The bound for {path} exceeds its published value.")
    return result.value / published - 1, result.status == "optimal", took


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=SHARED)
    parser.add_argument("--sets", nargs="+", default=list(SETS), choices=SETS)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--every", type=int, default=1, help="take each k-th file")
    given = parser.parse_args()
    if not given.folder.is_dir():
        parser.error(f"{given.folder} is no folder. Name the one with the public sets.")
    warm_up()

    print(
        "| problem | files | mean excess | worst | at or below the published value "
        "| proven optimal | longest run, s |\n|---|" + "--:|" * 6
    )
    for title, folder, arguments in map(SETS.get, given.sets):
        files = published_values(given.folder / folder)[:: given.every]
        runs = [measure(*file, arguments, given.seconds) for file in files]
        excess, proven, took = np.transpose(runs)
        print(
            f"| {title} | {len(files)} | {excess.mean():.3%} | {excess.max():.3%} "
            f"| {(excess <= 0).sum()} | {proven.sum():.0f} | {took.max():.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
