"""Seeded instances on identical machines, and optima that share no product code."""

from functools import cache
from itertools import combinations, permutations

import numpy as np

import splitmodel as sm
from tests.instances import times


def identical(processing, machines, **arguments):
    arguments = {"objective": "weighted-completion"} | arguments
    return sm.Instance(processing, machines=machines, **arguments)


def draw(seed, *, weights=False, setups=False, machines=None, jobs=None):
    """Draws an instance whose weights and setups differ only where asked for."""
    rng = np.random.default_rng(seed)
    m = machines or int(rng.choice([1, 2, 2, 3, 3, 3, 4]))
    n = jobs or rng.integers(1, (5 if m < 4 else 4) + 1)
    unit = rng.choice([1, 1, 0.1, 1e-9, 1e9])
    setup = times(rng, n if setups else (), rng.choice([1, 4, 30]))
    weight = times(rng, n if weights else (), 9)
    return identical(unit * times(rng, n, 30), m, setup=unit * setup, weight=weight)


def optimum(instance):
    """Tries each order of the jobs, and each set of machines for each job.

    For an order and sets, the best fractions solve an LP. With the fewest pieces all
    its variables are positive, so all its rows are tight: a job's pieces end together.
    """
    m = instance.num_machines
    p, s, w = instance.processing[0], instance.setup[0], instance.weight
    jobs = frozenset(
        zip(range(len(p)), p.tolist(), s.tolist(), w.tolist(), strict=True)
    )
    sets = [c for k in range(1, m + 1) for c in combinations(range(m), k)]
    best, seen = np.inf, {}

    def extend(left, loads, cost):
        nonlocal best
        if cost + sum(w * (loads[0] + s + p / m) for _, p, s, w in left) >= best:
            return
        if not left:
            best = cost
        if cost >= seen.get((left, loads), np.inf):
            return
        seen[left, loads] = cost
        for job in sorted(left, key=lambda job: (job[1] + job[2]) / (job[3] or 1e-99)):
            _, p, s, w = job
            for chosen in reversed(sets):
                level = (p + sum(loads[i] for i in chosen)) / len(chosen)
                if level >= loads[chosen[-1]]:
                    then = [level + s if i in chosen else loads[i] for i in range(m)]
                    extend(left - {job}, tuple(sorted(then)), cost + w * (level + s))

    extend(jobs, (0.0,) * m, 0.0)
    return best


def rounds_cost(sizes, weights, m, sequence):
    ends = np.cumsum([sizes[job] for job in sequence])
    return np.array(weights)[list(sequence)] @ -(-ends // m)


def rounds_optimum(sizes, weights, m):
    """Solves 1‖Σ w⌈C/m⌉ by a recursion over the sets of jobs."""

    @cache
    def first(jobs):
        rounds = -(-sum(sizes[j] for j in jobs) // m)
        return min((first(jobs - {j}) + weights[j] * rounds for j in jobs), default=0)

    return first(frozenset(range(len(sizes))))


def preemptive_optimum(length, release):
    """Tries each priority order on one machine, in unit steps, for the least Σ C."""

    def total(order):
        left, now, value = dict(zip(order, length[list(order)], strict=True)), 0, 0
        while left:
            job = next((j for j in left if release[j] <= now), None)
            now += job is None or left[job] > 0
            if job is not None and left[job] <= 1:
                value += now
                del left[job]
            elif job is not None:
                left[job] -= 1
        return value

    return min(map(total, permutations(range(len(length)))))
