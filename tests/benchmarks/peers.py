"""Split makespan: auto against the plain MILP on HiGHS and against CP-SAT.

Usage: python -m tests.benchmarks.peers [--cpsat PYTHON] [--seconds S] [--sizes 50x10]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np

import splitmodel as sm
from splitmodel.improvement import MoveAndSwap, Rebalance
from tests.benchmarks.kinds import KINDS, draw

MODELS = Path(__file__).with_name("peer_models.py")
SIZES = ["50x10", "100x40", "200x20", "1000x50"]


def warm_up():
    """Fills the cache of machine code, as the first run of an installation does."""
    MoveAndSwap().apply(sm.solve(draw("large", 50, 10), time_limit=0).schedule)


def run_auto(instance, seconds, folder):
    """Returns the result, and the seconds of the whole process."""
    sm.write(instance, path := folder / "instance.json")
    command = "-m", "splitmodel", "solve", path, "--json", "--time-limit", str(seconds)
    began = time.perf_counter()
    output = subprocess.check_output([sys.executable, *command])
    return json.loads(output), time.perf_counter() - began


def run_peer(python, name, instance, seconds, folder):
    """Returns a peer's makespan, with the best fractions for its pairs."""
    times, answer = folder / "times.npz", folder / "answer.npy"
    np.savez(times, p=instance.processing, s=instance.setup)
    subprocess.run([python, MODELS, name, times, str(seconds), answer], check=True)
    x = np.load(answer)
    return (
        Rebalance().apply(sm.Assignment(instance, x / x.sum(axis=0)).schedule()).value
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpsat", default=sys.executable, help="a Python with ortools")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--sizes", nargs="+", default=SIZES, help="jobs x machines")
    parser.add_argument("--kinds", nargs="+", default=list(KINDS), choices=KINDS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cold", action="store_true", help="do not fill the cache")
    given = parser.parse_args()
    if subprocess.run(
        [given.cpsat, "-c", "import ortools"], capture_output=True
    ).returncode:
        parser.error("Install ortools, or give --cpsat a Python that has it.")
    if not given.cold:
        warm_up()

    print(
        "| jobs × machines | kind | `lst-strong` | HiGHS MILP | CP-SAT | `auto` "
        "| `auto` over the better peer | seconds of `auto` |\n|---|---|" + "--:|" * 6
    )
    with tempfile.TemporaryDirectory() as folder:
        for size, kind in product(given.sizes, given.kinds):
            instance = draw(kind, *map(int, size.split("x")), given.seed)
            setting = instance, given.seconds, Path(folder)
            auto, took = run_auto(*setting)
            paper = sm.solve(instance, "lst-strong")
            peers = [
                run_peer(sys.executable, "highs", *setting),
                run_peer(given.cpsat, "cpsat", *setting),
            ]
            values = paper.value, *peers, auto["value"]
            ratios = " | ".join(f"{value / paper.lower_bound:.4f}" for value in values)
            print(
                f"| {size.replace('x', ' × ')} | {kind} | {ratios} "
                f"| {auto['value'] / min(peers) - 1:+.2%} | {took:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
