"""Times whole processes that solve [LST_strong], against the textbook script.

Usage: python -m tests.benchmarks.relaxation
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import splitmodel as sm
from tests.data import EXAMPLES

SPLITMODEL = [sys.executable, "-m", "splitmodel"]


def heavy_tailed(jobs, machines):
    rng = np.random.default_rng(0)
    size = 1 + 20 * rng.pareto(1.1, jobs)
    processing = size * rng.uniform(0.5, 2, (machines, jobs))
    return sm.Instance(processing.round(2), setup=rng.integers(1, 21, (machines, jobs)))


def measure(command):
    """Returns a process's output, its seconds and its peak megabytes."""
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return output, time.perf_counter() - began, usage.ru_maxrss / 1024


def report(size, name, command, repeats):
    runs = sorted((measure(command) for _ in range(repeats)), key=lambda run: run[1])
    output, seconds, megabytes = runs[repeats // 2]
    bound = f"{json.loads(output)['lower_bound']:.3f}" if size else ""
    print(
        f"| {size} | {name} | {bound} | {seconds:.2f} | {megabytes:.0f} |", flush=True
    )


def main():
    print("| jobs × machines | program | bound | seconds | MB |\n|---|---|--:|--:|--:|")
    report("", "`splitmodel --help`", [*SPLITMODEL, "--help"], 5)
    own = f"{EXAMPLES / 'half_lifted.py'}:half_lifted >> pseudotree"
    with tempfile.TemporaryDirectory() as folder:
        for jobs, machines, repeats in ((1000, 50, 3), (10_000, 100, 1)):
            path, size = Path(folder, "instance.json"), f"{jobs:,} × {machines}"
            sm.write(heavy_tailed(jobs, machines), path)
            solve = [*SPLITMODEL, "solve", path, "--json", "--method"]
            report(size, "`lst-strong`", [*solve, "lst-strong"], repeats)
            report(size, "the README's own relaxation", [*solve, own], repeats)
            if jobs == 1000:
                script = Path(__file__).with_name("textbook.py")
                report(size, "textbook script", [sys.executable, script, path], 1)


if __name__ == "__main__":
    main()
