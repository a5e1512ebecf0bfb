"""Optima and LP values from code that shares nothing with the product."""

from itertools import product

import numpy as np
from scipy.optimize import linprog


def top_load(cost, usable, fixed=0):
    """Solves min z over assignments with Σ_j cost·x + fixed ≤ z on each machine."""
    m, n = cost.shape
    if not usable.any(axis=0).all():
        return np.inf

    machine, job = np.nonzero(usable)
    loads, whole = np.zeros((m, len(job) + 1)), np.zeros((n, len(job) + 1))
    loads[machine, np.arange(len(job))] = cost[machine, job]
    loads[:, -1] = -1
    whole[job, np.arange(len(job))] = 1
    objective = np.arange(len(job) + 1) == len(job)
    return linprog(objective, loads, -np.broadcast_to(fixed, m), whole, np.ones(n)).fun


def lst_value(instance, strong):
    """Finds the threshold of [LST] or [LST_strong] by plain bisection."""
    p, s = (
        np.where(instance.allowed, t, 0) for t in (instance.processing, instance.setup)
    )
    low, high = 0, (p + s).sum() + 1
    for _ in range(32):
        guess = (low + high) / 2
        usable = instance.allowed & (s < guess)
        alpha = np.maximum(1, p / np.where(usable, guess - s, 1)) if strong else 1
        feasible = top_load(p + alpha * s, usable) <= guess
        low, high = (low, guess) if feasible else (guess, high)
    return low


def split_makespan(instance):
    """Tries each set of setups. Takes no families or release dates."""
    p, s, best = instance.processing, instance.setup, np.inf
    masks = np.array(list(product([False, True], repeat=instance.num_machines)))[1:]
    choices = [[c for c in masks if allowed[c].all()] for allowed in instance.allowed.T]
    for columns in product(*choices):
        paid = np.transpose(columns)
        setups = np.where(paid, s, 0).sum(axis=1)
        if setups.max() < best:
            best = min(best, top_load(p, paid, setups))
    return best


def nonpreemptive_makespan(instance):
    """Tries each assignment. Takes families or release dates, but not both."""
    best = np.inf
    for machines in product(*map(np.flatnonzero, instance.allowed.T)):
        end, seen = np.zeros(instance.num_machines), set()
        for j, i in sorted(
            enumerate(machines), key=lambda ji: instance.release[ji[::-1]]
        ):
            family = instance.family[j]
            setup = 0 if family >= 0 and (i, family) in seen else instance.setup[i, j]
            seen.add((i, family))
            end[i] = (
                max(end[i], instance.release[i, j]) + setup + instance.processing[i, j]
            )
        best = min(best, end.max())
    return best
