"""The interval methods at 200 jobs × 20 machines, and on the public benchmark files.

python -m tests.benchmarks.intervals [DATA_FOLDER]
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

MACHINES, JOBS = 20, 200
MODES = {
    "hssw": "nonpreemptive",
    "split-interval": "split",
    "dyer-wolsey": "preemptive",
}
KINDS = (
    "unrelated",
    "releases, orders",
    "correlated",
    "correlated, orders",
    "nine magnitudes",
)


def draw(kind, mode):
    rng, shape = np.random.default_rng(0), (MACHINES, JOBS)
    data = {
        "processing": rng.integers(1, 101, shape),
        "setup": rng.integers(1, 21, shape) * (mode == "split"),
        "weight": rng.integers(1, 11, JOBS),
    }
    if "releases" in kind:
        data["release"] = rng.integers(0, 100, shape)
    if "orders" in kind:
        data["orders"] = [sm.Order(rng.choice(JOBS, 8), w) for w in data["weight"][:50]]
    if "correlated" in kind:
        data["processing"] = rng.integers(1, 101, JOBS) + rng.integers(0, 10, shape)
    if "magnitudes" in kind:
        scale = 10 ** rng.uniform(0, 7, JOBS)
        data |= {name: data[name] * scale for name in ("processing", "setup")}
    return sm.Instance(**data, mode=mode, objective="weighted-completion")


def measure(method, kind):
    """Returns the seconds, including imports, the peak memory in MB, and the ratio."""
    began = time.perf_counter()
    ratio = sm.solve(draw(kind, MODES[method]), method).ratio
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return time.perf_counter() - began, memory, ratio


def at_scale():
    print("| method | instance | value ÷ bound | s | MB |\n|---|---|---|---|---|")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for method in MODES:
            for kind in KINDS[: 2 if method == "dyer-wolsey" else None]:
                seconds, memory, ratio = pool.submit(measure, method, kind).result()
                cells = f"{ratio:.2f} | {seconds:.1f} | {memory:.0f}"
                print(f"| `{method}` | {kind} | {cells} |", flush=True)


def against_published(data):
    """Split and preemptive schedules may beat the published nonpreemptive values."""
    print("| files | method | value ÷ published | bound ÷ published | value ÷ bound |")
    print("|---|---|---|---|---|")
    for folder in ("r-sumwc-yu", "order-scheduling-framinan"):
        for method, mode in MODES.items():
            ratios = []
            for path, published in published_values(data / folder):
                instance = sm.read(path, mode=mode, objective="weighted-completion")
                result = sm.solve(instance, method)
                assert result.lower_bound <= published, path
                relative = np.divide([result.value, result.lower_bound], published)
                ratios.append([*relative, result.ratio])
            cells = (
                f"{r.mean():.2f} ({r.min():.2f}–{r.max():.2f})"
                for r in np.array(ratios).T
            )
            print(f"| {folder} | `{method}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    at_scale()
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else SHARED
    if data.is_dir():
        print()
        against_published(data)
