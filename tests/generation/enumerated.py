"""The configuration LPs with all their columns, sharing nothing with the product."""

from itertools import product

import numpy as np
from scipy.optimize import linprog


def job_configurations(instance, j, guess):
    """Yields x of each maximal configuration of a job."""
    p, s = instance.processing[:, j], instance.setup[:, j]
    most = np.zeros(len(p))
    for i in np.flatnonzero(instance.allowed[:, j] & (s <= guess)):
        most[i] = min(1, (guess - s[i]) / p[i]) if p[i] else 1
    for full in product([0, 1], repeat=len(p)):
        left = 1 - most @ full
        for i in range(len(p)):
            if not full[i] and 0 < left <= most[i]:
                yield most * full + left * (np.arange(len(p)) == i)


def machine_configurations(instance, i, guess):
    """Yields x of each set of whole jobs, and of each with a part that fills up."""
    p, s = instance.processing[i], instance.setup[i]
    for whole in map(np.array, product([False, True], repeat=len(p))):
        room = guess - (p + s)[whole].sum()
        if room >= 0:
            yield whole * 1.0
        for j in np.flatnonzero(~whole & instance.allowed[i]):
            if 0 < room - s[j] < p[j] and instance.mode != "nonpreemptive":
                yield whole + (room - s[j]) / p[j] * (np.arange(len(p)) == j)


def times(x, p, s):
    return np.where(x > 0, p, 0) * x + np.where(x > 0, s, 0)


def clp_is_feasible(instance, guess):
    p, s = instance.processing, instance.setup
    columns = [
        (j, times(x, p[:, j], s[:, j]) / guess)
        for j in range(instance.num_jobs)
        for x in job_configurations(instance, j, guess)
    ]
    return _mixes(columns, instance.num_jobs, 1)


def machine_clp_is_feasible(instance, guess):
    columns = [
        (i, -x)
        for i in range(instance.num_machines)
        for x in machine_configurations(instance, i, guess)
    ]
    return _mixes(columns, instance.num_machines, -1)


def _mixes(columns, blocks, limit):
    """Tells whether a convex combination in each block sums to at most the limit."""
    if len({block for block, _ in columns}) < blocks:
        return False
    owner, use = map(np.array, zip(*columns, strict=True))
    rows = np.column_stack([use.T, -np.ones(use.shape[1])])
    convex = np.append(owner, -1) == np.arange(blocks)[:, None]
    excess = np.arange(len(owner) + 1) == len(owner)
    limits = np.full(len(rows), limit)
    return linprog(excess, rows, limits, convex, np.ones(blocks)).fun <= 1e-9


def is_threshold(is_feasible, instance, value):
    """Both LPs only grow with the guess, so two guesses confirm a value to 1e-5."""
    above = is_feasible(instance, value * (1 + 1e-5) or 1e-9)
    return above and not (value and is_feasible(instance, value * (1 - 1e-5)))
