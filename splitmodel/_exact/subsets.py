"""The least sum of costs of a few whole jobs, by dynamic programming over subsets.

Each set of jobs has a least cost on each machine. So only the partition of the jobs is
open, and there are 3^n ways to give a machine its share. Where each machine follows
Smith's rule, those costs come cheaply, and there may be more jobs.
"""

import math
from collections.abc import Callable

import numpy as np

from splitmodel._bounds.paths.relaxation import BUILT_IN, summed_orders
from splitmodel._exact.columns import list_columns
from splitmodel._language import Scope
from splitmodel._problem import (
    ANY_SUM,
    Floats,
    Instance,
    Result,
    Schedule,
    distinct_rows,
    ratio,
)
from splitmodel._solvers import Deadline

SCOPE = Scope(modes=["nonpreemptive"], objectives=ANY_SUM)
SMITH = Scope(
    modes=["nonpreemptive"],
    objectives=["weighted-completion"],
    releases=False,
    families=False,
    orders=False,
)
MAX_JOBS = 14
MAX_STEPS = 30_000_000
MAX_LAST_JOBS = 50_000  # Machines × sets × jobs, where sequences must be tried.
MAX_CALLS = 3000  # The same for a user's cost, which may be slow.

# A machine's cost of each set, and the way to a sequence of that cost.
Alone = tuple[Floats, Callable[[int], list[int]]]


def suits_subsets(instance: Instance) -> bool:
    n = instance.num_jobs
    if not SCOPE.supports(instance) or n > MAX_JOBS:
        return False
    rows = len(distinct_rows(instance)[0])
    most = MAX_LAST_JOBS if BUILT_IN.supports(instance) else MAX_CALLS
    few = summed_orders(instance).single and rows * 2**n * n <= most
    return (few or SMITH.supports(instance)) and _machines(instance) * 3**n <= MAX_STEPS


def exact_subsets(instance: Instance) -> Result:
    """Solves an instance that ``suits_subsets``. A set of jobs is a bit mask."""
    own, rest = np.zeros((2, 1), dtype=np.int32)  # All pairs of disjoint sets.
    for bit in (1 << j for j in range(instance.num_jobs)):
        own, rest = np.r_[own, own | bit, own], np.r_[rest, rest, rest | bit]

    solve = _by_smith if SMITH.supports(instance) else _by_trial
    machines = [solve(instance, i) for i in range(len(distinct_rows(instance)[0]))]
    machines *= _machines(instance) // len(machines)
    best, both = [machines[0][0]], own | rest
    for cost, _ in machines[1:]:
        best.append(np.full(len(cost), np.inf))
        np.minimum.at(best[-1], both, cost[own] + best[-2][rest])

    pieces, left = [], len(best[0]) - 1
    for i, (cost, sequence) in reversed(list(enumerate(machines))):
        taken = left
        if i:
            shares = own[both == left]
            taken = int(shares[(cost[shares] + best[i - 1][left ^ shares]).argmin()])
        pieces += [(i, j) for j in sequence(taken)]
        left ^= taken

    schedule = Schedule.from_sequence(instance, *zip(*pieces, strict=True))
    return Result(schedule, schedule.value, 1.0)


def _machines(instance: Instance) -> int:
    most = instance.num_jobs if instance.identical else instance.num_machines
    return min(instance.num_machines, most)


def _by_smith(instance: Instance, machine: int) -> Alone:
    size, weight = (
        instance.processing[machine] + instance.setup[machine],
        instance.weight,
    )
    smith = np.argsort(ratio(size, weight), kind="stable").tolist()
    sets, load, cost = np.zeros(1, dtype=int), np.zeros(1), np.zeros(1)
    for j in smith:
        end = load + size[j]
        added = weight[j] * end if weight[j] else np.where(end < np.inf, 0, np.inf)
        sets, load = np.r_[sets, sets | 1 << j], np.r_[load, end]
        cost = np.r_[cost, cost + added]
    return cost[np.argsort(sets)], lambda taken: [j for j in smith if taken >> j & 1]


def _by_trial(instance: Instance, machine: int) -> Alone:
    columns = list_columns(
        instance, machine, lambda _, end, cost: end < np.inf, Deadline(), math.inf
    )
    assert columns is not None
    sets = columns.jobs @ (1 << np.arange(instance.num_jobs))
    cost = np.full(1 << instance.num_jobs, np.inf)
    cost[sets] = columns.cost
    return cost, lambda taken: columns.sequence(int((sets == taken).argmax()))
