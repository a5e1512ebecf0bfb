"""Tiny instances of whole jobs, with optima and LP values from first principles."""

from functools import cache
from itertools import permutations, product

import numpy as np
from scipy.optimize import linprog

import splitmodel as sm


@sm.objective("squared-and-late")
def squared_and_late(instance, completion):
    return instance.weight * completion**2 + 20 * (completion > instance.due)


def whole(processing, objective="weighted-completion", **data):
    return sm.Instance(processing, mode="nonpreemptive", objective=objective, **data)


def draw(seed, releases=False, orders=False, unit=1, **options):
    """Has ties, zeros and barred pairs. Every third instance has identical machines."""
    rng = np.random.default_rng(seed)
    machines, jobs = rng.integers(1, 4), rng.integers(2, 6)
    shape = (1 if seed % 3 == 0 else machines), jobs

    def times(most):
        return np.broadcast_to(unit * rng.integers(0, most, shape), (machines, jobs))

    processing = times(7).astype(float)
    if seed % 3 == 1:
        processing[1:][rng.random((machines - 1, jobs)) < 0.3] = np.inf
    data = {"setup": times(2), "due": unit * rng.integers(0, 8, jobs)}
    if releases:
        data["release"] = times(6)
    if orders:
        sets = [rng.choice(jobs, 2, replace=False) for _ in range(3)]
        data["orders"] = [sm.Order(s, k + 1, due=3 * k) for k, s in enumerate(sets)]
    else:
        data["weight"] = rng.integers(0, 5, jobs)
    return whole(processing, **data, **options)


def optimum(instance):
    size = instance.processing + instance.setup

    @cache
    def timetables(i, jobs):
        found = []
        for sequence in permutations(jobs):
            now, ends = 0, np.zeros(instance.num_jobs)
            for j in sequence:
                ends[j] = now = max(now, instance.release[i, j]) + size[i, j]
            found.append(ends)
        return found

    def values(chosen):
        on = [
            timetables(i, tuple(j for j, own in enumerate(chosen) if own == i))
            for i in range(instance.num_machines)
        ]
        return (instance.objective.value(instance, sum(ends)) for ends in product(*on))

    return min(
        min(values(c)) for c in product(*map(np.flatnonzero, instance.allowed.T))
    )


def time_indexed_value(instance):
    """Writes out the LP of weighted completion, up to a time that cannot matter."""
    size = instance.processing + instance.setup
    release = instance.release[instance.allowed].max()
    last = int(release + np.where(instance.allowed, size, 0).max(axis=0).sum())
    i, j, t = np.nonzero(
        instance.allowed[..., None] & (instance.release[..., None] <= range(last + 1))
    )
    end, moments = t + size[i, j], product(range(len(size)), range(last + 1))
    covers = [(i == machine) & (t <= now) & (now < end) for machine, now in moments]
    once = j == np.arange(instance.num_jobs)[:, None]
    cost = instance.weight[j] * end
    return linprog(cost, covers, np.ones(len(covers)), once, np.ones(len(once))).fun
