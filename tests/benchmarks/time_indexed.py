"""The method time-indexed at 100 jobs × 10 machines, with times up to 100.

python -m tests.benchmarks.time_indexed [KIND ...]
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import splitmodel as sm

MACHINES, JOBS = 10, 100
KINDS = (
    "unrelated",
    "unrelated, releases",
    "identical",
    "identical, releases",
    "correlated",
    "uniform",
    "unrelated, tardiness",
    "unrelated, orders",
)


def draw(kind):
    rng, shape = np.random.default_rng(0), (MACHINES, JOBS)
    weight, objective = rng.integers(1, 11, JOBS), "weighted-completion"
    processing = {
        "unrelated": rng.integers(1, 101, shape),
        "identical": np.tile(rng.integers(1, 101, JOBS), (MACHINES, 1)),
        "correlated": rng.integers(1, 91, JOBS) + rng.integers(0, 11, shape),
        "uniform": np.outer(rng.integers(1, 5, MACHINES), rng.integers(1, 26, JOBS)),
    }[kind.partition(",")[0]]
    data = {"weight": weight}
    if "releases" in kind:
        data["release"] = rng.integers(0, 101, JOBS)
    if "tardiness" in kind:
        data["due"], objective = rng.integers(0, 80, JOBS), "weighted-tardiness"
    if "orders" in kind:
        sets = rng.permutation(JOBS).reshape(-1, 4)
        data = {"orders": list(map(sm.Order, sets, weight))}
    return sm.Instance(processing, **data, mode="nonpreemptive", objective=objective)


def measure(kind):
    """Returns value ÷ bound, the CPU seconds with imports, and the peak in MB."""
    ratio = sm.solve(draw(kind), "time-indexed").ratio
    return (
        ratio,
        time.process_time(),
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )


if __name__ == "__main__":
    print("| instance | value ÷ bound | CPU s | MB |\n|---|---|---|---|")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for kind in sys.argv[1:] or KINDS:
            ratio, seconds, memory = pool.submit(measure, kind).result()
            print(
                f"| {kind} | {ratio:.3f} | {seconds:.1f} | {memory:.0f} |", flush=True
            )
