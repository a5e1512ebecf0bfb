"""The least weighted completion time of a few whole jobs, by dynamic programming.

Without release dates, orders and families, each machine follows Smith's rule. So only
the partition of the jobs is open, and there are 3^n ways to give a machine its share.
"""

import numpy as np

from splitmodel._language import Scope
from splitmodel._problem import Floats, Instance, Ints, Result, Schedule, ratio

SCOPE = Scope(
    modes=["nonpreemptive"],
    objectives=["weighted-completion"],
    releases=False,
    families=False,
    orders=False,
)
MAX_JOBS = 14
MAX_STEPS = 30_000_000


def suits_subsets(instance: Instance) -> bool:
    few = SCOPE.supports(instance) and instance.num_jobs <= MAX_JOBS
    return few and _machines(instance) * 3**instance.num_jobs <= MAX_STEPS


def exact_subsets(instance: Instance) -> Result:
    """Solves an instance that ``suits_subsets``. A set of jobs is a bit mask."""
    machines, weight = _machines(instance), instance.weight
    size = instance.processing[:machines] + instance.setup[:machines]
    smith = np.argsort(ratio(size, weight), kind="stable")

    own, rest = np.zeros((2, 1), dtype=np.int32)  # All pairs of disjoint sets.
    for bit in (1 << j for j in range(instance.num_jobs)):
        own, rest = np.r_[own, own | bit, own], np.r_[rest, rest, rest | bit]

    alone = [_costs(size[i], weight, smith[i]) for i in range(machines)]
    best, both = [alone[0]], own | rest
    for cost in alone[1:]:
        best.append(np.full(len(cost), np.inf))
        np.minimum.at(best[-1], both, cost[own] + best[-2][rest])

    pieces, left = [], len(alone[0]) - 1
    for i in reversed(range(machines)):
        taken = left
        if i:
            shares = own[both == left]
            costs = alone[i][shares] + best[i - 1][left ^ shares]
            taken = int(shares[costs.argmin()])
        pieces += [(i, j) for j in smith[i].tolist() if taken >> j & 1]
        left ^= taken

    schedule = Schedule.from_sequence(instance, *zip(*pieces, strict=True))
    return Result(schedule, schedule.value, 1.0)


def _machines(instance: Instance) -> int:
    most = instance.num_jobs if instance.identical else instance.num_machines
    return min(instance.num_machines, most)


def _costs(size: Floats, weight: Floats, sequence: Ints) -> Floats:
    """Returns the cost of each set of jobs on one machine."""
    sets, load, cost = np.zeros(1, dtype=int), np.zeros(1), np.zeros(1)
    for j in sequence.tolist():
        end = load + size[j]
        added = weight[j] * end if weight[j] else np.where(end < np.inf, 0, np.inf)
        sets, load = np.r_[sets, sets | 1 << j], np.r_[load, end]
        cost = np.r_[cost, cost + added]
    return cost[np.argsort(sets)]
