"""Times ``batch-jump`` from arrays to a verified schedule, each run in a new process.

python -m tests.benchmarks.batching [DATA_FOLDER]
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import splitmodel as sm
from tests.data import SHARED, published_values

MODES = "split", "preemptive", "nonpreemptive"
SHAPES = "uniform", "expensive", "knapsack"
JOBS, FAMILIES, MACHINES = 360_000, 80_000, 70_000


def arrays(shape, decimal, scale):
    """Returns the jobs' work and families, and the families' setups.

    The first guess is accepted for ``uniform``. ``expensive`` needs the search over
    setups and jumps, and ``knapsack`` case 3a in preemptive mode.
    """
    rng = np.random.default_rng(0)
    n, c = JOBS * scale, FAMILIES * scale
    family = rng.permutation(np.r_[np.arange(c), rng.integers(c, size=n - c)])
    if shape == "uniform":
        work, setup = rng.uniform(1, 1000, n), rng.uniform(1, 1000, c)
    elif shape == "expensive":
        work, setup = rng.uniform(1, 1000, n), 10_000 * rng.random(c) ** 0.8
    else:  # Five families in eight are large. The others have a big job each.
        large = np.arange(c) < c * 5 // 8
        setup = np.where(large, rng.uniform(8000, 8600, c), rng.uniform(1, 1000, c))
        work = rng.uniform(1, 100, n)
        big = np.unique(family, return_index=True)[1][~large]
        work[big] = rng.uniform(6000, 9000, len(big))
    return work.round(2 * decimal), family, setup.round(2 * decimal)


def measure(mode, shape, decimal, scale, machines):
    """Returns the seconds, including imports, the peak memory in MB, and more."""
    work, family, setup = arrays(shape, decimal, scale)
    start = time.perf_counter()
    instance = sm.Instance(
        work, families=setup, family=family, machines=machines, mode=mode
    )
    result = sm.solve(instance, "batch-jump")
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak /= 2**20 if sys.platform == "darwin" else 2**10
    return seconds, peak, result.ratio, len(result.schedule)


def fresh(*arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, *arguments).result()


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def large_instances():
    heading("mode", "shape", "times", "value ÷ bound", "s", "MB", "10 × size: s", "×")
    for mode in MODES:
        for shape in SHAPES:
            for decimal in (False, True):
                seconds, peak, ratio, _ = fresh(mode, shape, decimal, 1, MACHINES)
                growth = "", ""
                if not decimal:
                    longer = fresh(mode, shape, decimal, 10, 10 * MACHINES)[0]
                    growth = f"{longer:.2f}", f"{longer / seconds:.1f}"
                cells = f"{ratio:.3f}", f"{seconds:.2f}", f"{peak:.0f}", *growth
                row(mode, shape, "decimal" if decimal else "whole", *cells)

    heading("mode", "machines", "pieces stored", "s", "MB")
    for mode in MODES:
        seconds, peak, _, pieces = fresh(mode, "uniform", False, 1, 10**9)
        row(mode, "1e9", f"{pieces:,}", f"{seconds:.2f}", f"{peak:.0f}")


def public_files(folder):
    heading("method", "files", "bound ≤ optimum", "worst value ÷ bound", "mean gap")
    cases = [(sm.read(path), best) for path, best in published_values(folder)]
    for method in ("batch-wrap", "batch-bisect", "batch-jump"):
        runs = [(sm.solve(instance, method), best) for instance, best in cases]
        valid = sum(result.lower_bound <= best for result, best in runs)
        worst = max(result.ratio for result, _ in runs)
        gap = np.mean([result.value / best - 1 for result, best in runs])
        row(method, len(runs), valid, f"{worst:.3f}", f"{gap:.1%}")


if __name__ == "__main__":
    large_instances()
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else SHARED
    if data.is_dir():
        public_files(data / "pcmax-akram")
