"""Schedules in which the pieces of each job end together (Schalekamp et al. 2014)."""

import math
from heapq import heappop, heappush

import numpy as np

from splitmodel._combinatorial.splitting.pieces import ScheduleBuilder, shortest_first
from splitmodel._problem import Instance, Ints, Schedule

ALPHA = (math.sqrt(17) - 1) / 4

Run = tuple[float, int, int]  # The load, the first machine, the number of machines.


def greedy_split(instance: Instance) -> Schedule:
    """Gives each job at most ⌈αp/s⌉ machines, for the factor 2 + α (Theorem 2)."""
    order, m = shortest_first(instance), instance.num_machines
    p, s = instance.processing[0, order], instance.setup[0, 0]
    with np.errstate(over="ignore"):
        widths = np.ceil(ALPHA * p / s) if s else np.full(len(p), m)
    return balanced(instance, order, widths.clip(1, m).astype(np.int64))


def two_machines(instance: Instance) -> Schedule:
    """Keeps the shortest jobs whole and halves the rest, at the best cut (Theorem 1).

    Each cut is valued as if the first split job levelled the two loads. If it is too
    short for that, the value is too high, and a later cut is better.
    """
    order, n = shortest_first(instance), instance.num_jobs
    p, s = instance.processing[0, order], instance.setup[0, 0]

    whole = np.empty(n)
    for machine in range(2):
        whole[machine::2] = np.cumsum(p[machine::2] + s)

    # With the first k jobs whole, job j ≥ k ends at halved[j] - k s / 2.
    cut, halved = np.arange(n + 1), np.cumsum(p / 2 + s)
    value = np.append(0, whole.cumsum()) + np.append(halved[::-1].cumsum()[::-1], 0)
    value -= (n - cut) * cut * (s / 2)
    return balanced(instance, order, np.where(cut[:n] < value.argmin(), 1, 2))


def balanced(instance: Instance, order: Ints, widths: Ints) -> Schedule:
    """Ends each job in turn as early as it can on at most its width in machines."""
    pieces, setup = ScheduleBuilder(instance), float(instance.setup[0, 0])
    runs: list[Run] = [(0.0, 0, instance.num_machines)]
    columns = order, instance.processing[0, order], widths
    for job, work, width in zip(*(c.tolist() for c in columns), strict=True):
        taken, level = _take(runs, work, width)
        lowest = taken[0][0]
        end = max(lowest + level, taken[-1][0]) + setup
        for load, first, count in taken:
            fraction = max(0, level - (load - lowest)) / work if level else 1 / count
            pieces.add(job, first, count, fraction, load, end)
        for first, count in _joined(taken):
            heappush(runs, (end, first, count))
    return pieces.schedule()


def _take(runs: list[Run], work: float, width: int) -> tuple[list[Run], float]:
    """Pops the machines that help a job. Also returns the work of the least loaded."""
    taken: list[Run] = []
    lowest, used, volume, level = runs[0][0], 0, work, math.inf
    while runs and used < width and runs[0][0] - lowest < level:
        load, first, count = heappop(runs)
        share = min(count, width - used if work else 1)
        if share < count:
            heappush(runs, (load, first + share, count - share))
        taken.append((load, first, share))
        used += share
        volume += share * (load - lowest)
        level = volume / used
    return taken, level


def _joined(runs: list[Run]) -> list[list[int]]:
    """Returns the first machine and the length of each stretch that the runs cover."""
    stretches: list[list[int]] = []
    for first, count in sorted(run[1:] for run in runs):
        if stretches and sum(stretches[-1]) == first:
            stretches[-1][1] += count
        else:
            stretches.append([first, count])
    return stretches
