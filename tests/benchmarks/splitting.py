"""The completion-time methods against exact optima, and their speed on large instances.

python -m tests.benchmarks.splitting
"""

import time

import numpy as np

import splitmodel as sm
from tests.splitting.optima import draw, identical, optimum

SEEDS = range(2000)
SLACK = 1 + 1e-9
KINDS = [
    (["greedy-split", "uniform-spt", "fixed-machines"], draw),
    (["two-machines"], lambda seed: draw(seed, machines=2)),
    (["equal-split"], lambda seed: draw(seed, weights=True).replace(setup=0)),
    (["uniform-orders"], lambda seed: draw(seed, weights=True)),
    (["split-orders"], lambda seed: draw(seed, weights=True, setups=True)),
]
SIZES = [(100_000, 100, 10), (100, 10**9, 10), (100, 10**9, 1e9)]


def quality():
    print("| method | mean value | worst value | mean bound | worst bound |")
    print("|---|---|---|---|---|")
    for methods, make in KINDS:
        solved = [(instance, optimum(instance)) for instance in map(make, SEEDS)]
        for method in methods:
            shares = []
            for instance, best in solved:
                result = sm.solve(instance, method)
                assert result.lower_bound / SLACK <= best <= result.value * SLACK
                assert result.ratio <= result.guarantee * SLACK
                if best:
                    shares.append((result.value / best, result.lower_bound / best))
            value, bound = np.transpose(shares)
            cells = value.mean(), value.max(), bound.mean(), bound.min()
            print(f"| `{method}` |", *(f"{cell:.3f} |" for cell in cells), flush=True)


def speed():
    methods = "greedy-split", "uniform-spt", "uniform-orders", "split-orders"
    print("| jobs | machines | p/s up to |", *(f"`{name}` |" for name in methods))
    print("|---" * 7 + "|")
    for jobs, machines, longest in SIZES:
        p = np.random.default_rng(0).uniform(0, longest, jobs)
        instance, cells = identical(p, machines, setup=1), []
        for method in methods:
            start = time.perf_counter()
            sm.solve(instance, method)
            cells.append(f"{time.perf_counter() - start:.2f} s |")
        print(f"| {jobs:,} | {machines:,} | {longest:,.0f} |", *cells, flush=True)


if __name__ == "__main__":
    quality()
    print()
    speed()
