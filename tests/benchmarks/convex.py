"""The relaxations that rest on generated cuts, from the instance to a schedule.

python -m tests.benchmarks.convex
"""

import resource
import time

import numpy as np

import splitmodel as sm

WHOLE = {"mode": "nonpreemptive", "objective": "weighted-completion"}


def runs(machines=10, jobs=100):
    rng = np.random.default_rng(0)
    times, weight = rng.integers(1, 101, (machines, jobs)), rng.integers(1, 11, jobs)
    orders = [sm.Order(rng.choice(jobs, 4).tolist(), w) for w in weight[: jobs // 3]]
    unrelated = sm.Instance(times, weight=weight, **WHOLE)
    identical = sm.Instance(times[0], machines=machines, weight=weight, **WHOLE)
    ordered = sm.Instance(times[0], machines=machines, orders=orders, **WHOLE)
    listed = sm.Chain("parallel-inequalities", "list-schedule")
    yield "convex-quadratic", "convex-quadratic", "unrelated", unrelated
    yield "convex-quadratic", "convex-quadratic", "identical", identical
    yield "parallel-inequalities", listed, "identical", identical
    yield "parallel-inequalities", listed, "identical, 33 orders", ordered


def main():
    print("| formulation | machines | value ÷ bound | CPU s | peak MB so far |")
    print("|---|---|---|---|---|")
    for name, method, kind, instance in runs():
        began = time.process_time()
        result = sm.solve(instance, method, time_limit=120)
        seconds = time.process_time() - began
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"| `{name}` | {kind} | {result.ratio:.3f} | {seconds:.1f} | {peak:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
