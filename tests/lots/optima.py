"""Optima with whole units, from code that shares nothing with the product."""

from collections import Counter
from fractions import Fraction
from itertools import chain, permutations, product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.intervals.optima import dated_orders, layouts, setups, tardiness


def enumerated_optimum(instance):
    """Tries each sequence on each machine with each way to share out the lots."""
    whole, best = instance.mode == "nonpreemptive", np.inf
    cost, known = _cost(instance), {}
    for sequences in _whole_layouts(instance) if whole else layouts(instance):
        counts = sorted(Counter(chain(*sequences)).items())
        for key in set(counts) - known.keys():
            known[key] = [(1,)] if whole else _cuts(instance, *key)
        for cuts in product(*(known[key] for key in counts)):
            best = min(best, cost(*_times(instance, sequences, cuts)))
    return best


def _whole_layouts(instance):
    for machine in product(*map(np.flatnonzero, instance.allowed.T)):
        on = (
            np.flatnonzero(np.equal(machine, i)) for i in range(instance.num_machines)
        )
        yield from product(*(permutations(jobs.tolist()) for jobs in on))


def _cuts(instance, job, pieces):
    """Lists the fractions that so many pieces can have. One takes what is left."""
    lots, least = (
        Fraction(amount / instance.lot[job]).limit_denominator(1000)
        for amount in (instance.quantity[job], instance.min_lot[job])
    )
    found = set()
    for others in product(range(int(lots) + 1), repeat=pieces - 1):
        if min([*others, lots - sum(others)]) >= min(least, lots):
            found.update(permutations([*others, lots - sum(others)]))
    return [[float(amount / lots) for amount in cut] for cut in found]


def _times(instance, sequences, cuts):
    fractions = list(map(iter, cuts))
    end, loads = np.zeros(instance.num_jobs), np.zeros(instance.num_machines)
    for i, sequence in enumerate(sequences):
        now = 0
        for j, setup in zip(sequence, setups(instance, i, sequence), strict=True):
            busy = setup + next(fractions[j]) * instance.processing[i, j]
            now = max(now, instance.release[i, j]) + busy
            end[j], loads[i] = max(end[j], now), loads[i] + busy
    return end, loads


def _cost(instance):
    objective, dated = instance.objective, dated_orders(instance)
    if not hasattr(objective, "function"):
        return lambda end, loads: tardiness(dated, end)
    if "any-load" in objective.kinds:
        return lambda end, loads: objective.function(instance, loads)
    return lambda end, loads: np.sum(objective.function(instance, end))


def makespan_by_milp(instance):
    """Takes whole numbers of units, and neither families nor release dates.

    For each pair there are the units, the whole lots, the setup and being the odd one.
    """
    m, n = instance.allowed.shape
    quantity, lot = np.tile(instance.quantity, m), np.tile(instance.lot, m)
    least = np.minimum(np.tile(instance.min_lot, m), quantity)
    p, s = (
        np.where(instance.allowed, times, 0).ravel()
        for times in (instance.processing, instance.setup)
    )
    units, lots, used, odd, makespan = np.split(
        np.eye(4 * m * n + 1), m * n * np.arange(1, 5)
    )
    by_job, by_machine = np.tile(np.eye(n), m), np.repeat(np.eye(m), n, axis=1)
    beyond = units - np.diag(lot) @ lots
    load = np.diag(p / quantity) @ units + np.diag(s) @ used

    rows = [
        LinearConstraint(by_job @ units, instance.quantity, instance.quantity),
        LinearConstraint(units - np.diag(quantity) @ used, ub=0),
        LinearConstraint(units - np.diag(least) @ used, lb=0),
        LinearConstraint(beyond, lb=0),
        LinearConstraint(beyond - np.diag(lot - 1) @ odd, ub=0),
        LinearConstraint(by_job @ odd, ub=1),
        LinearConstraint(by_job @ used, ub=instance.max_machines),
        LinearConstraint(by_machine @ load - makespan, ub=0),
    ]
    most = [*quantity, *quantity, *instance.allowed.ravel(), *np.ones(m * n), np.inf]
    return milp(
        makespan[0],
        integrality=1 - makespan[0],
        bounds=Bounds(0, most),
        constraints=rows,
        options={"mip_rel_gap": 0},
    ).fun
