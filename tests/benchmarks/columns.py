"""Column generation on jobs large enough for CLP to exceed LST_strong.

python -m tests.benchmarks.columns
"""

import time

import numpy as np

import splitmodel as sm

RUNS = [
    *(("clp", {}, 20, 100, seed) for seed in range(3)),
    ("clp", {"epsilon": 0.01}, 20, 100, 0),
    ("clp", {}, 50, 300, 0),
    ("machine-clp", {}, 5, 20, 0),
    ("machine-clp", {}, 10, 40, 0),
]


def large_jobs(machines, jobs, seed):
    """Draws small jobs, and for every other machine a job that no machine holds."""
    rng = np.random.default_rng(seed)
    large = np.arange(jobs) < machines // 2
    size = np.where(large, 40 * jobs / machines, 10)
    processing = size * rng.uniform(1, 3, (machines, jobs))
    return sm.Instance(
        processing, setup=size / 3 * rng.uniform(0.5, 1.5, (machines, jobs))
    )


def main():
    print(
        "| formulation | jobs × machines | seed | LST_strong | bound | gap left | s |"
    )
    print("|---|---|---|---|---|---|---|")
    for name, parameters, machines, jobs, seed in RUNS:
        instance = large_jobs(machines, jobs, seed)
        weaker = sm.bound(instance, "lst-strong").lower_bound
        began = time.perf_counter()
        found = sm.bound(instance, name, time_limit=120, **parameters)
        seconds = time.perf_counter() - began
        upper = found.solution.horizon if found.solution else np.inf
        label = f"`{name}`" + "".join(f", {k} = {v}" for k, v in parameters.items())
        print(
            f"| {label} | {jobs} × {machines} | {seed} | {weaker:.4f} | "
            f"{found.lower_bound:.4f} | {upper / found.lower_bound - 1:.0e} | "
            f"{seconds:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
