"""Runs each machine's pieces greedily, interval by interval, under release dates."""

from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

from splitmodel import Assignment, Claims, Context, Operator, Schedule, Scope

NO_WEIGHT = 1e-100  # Stands for 0, so that such pieces go last, the shortest first.


class Sequence(Operator):
    """Starts each piece as early as it can, after those of the earlier intervals.

    This is the last step of Greedy-LP (Correa, Skutella and Verschae 2009, Section 4),
    which leaves the order within a slot open. Here the most urgent released piece goes
    first: by Smith's rule, or with orders by relaxed completion time.
    """

    takes = Assignment
    gives = Schedule
    scope = Scope(objectives=["any-completion", "any-load"])

    def apply(self, solution: Assignment, context: Context | None = None) -> Schedule:
        instance = solution.instance
        if not instance.objective.weighted:
            return solution.schedule()

        slot, job = np.nonzero(solution.x)
        machine, fraction = slot % instance.num_machines, solution.x[slot, job]
        length = solution.setup[slot, job] + fraction * solution.processing[slot, job]
        rank = _ranks(solution, job, length).tolist()
        release = instance.release[machine, job]

        turn: list[int] = []
        clock = np.zeros(instance.num_machines)
        by_release = np.lexsort((release, slot))
        for pieces in np.split(by_release, np.flatnonzero(np.diff(slot)) + 1):
            i, waiting = machine[pieces[0]], pieces[::-1].tolist()
            ready: list[tuple[int, int]] = []
            while waiting or ready:
                if not ready:
                    clock[i] = max(clock[i], release[waiting[-1]])
                while waiting and release[waiting[-1]] <= clock[i]:
                    heappush(ready, (rank[waiting[-1]], waiting.pop()))
                turn.append(heappop(ready)[1])
                clock[i] += length[turn[-1]]
        return Schedule.from_sequence(
            instance, machine[turn], job[turn], fraction[turn]
        )

    def prove(self, claims: Claims) -> Claims | None:
        if claims.smith or claims.expected_smith:
            return Claims(factor=claims.smith, expected=claims.expected_smith)
        return claims.scheduled(claims.load)


def _ranks(
    solution: Assignment, job: NDArray[np.int64], length: NDArray[np.float64]
) -> NDArray[np.int64]:
    """Ranks the pieces by urgency. Ties go by order, so that all machines agree."""
    instance = solution.instance
    if not instance.orders:
        weight = np.maximum(instance.weight[job], NO_WEIGHT)
        return (length / weight).argsort().argsort()

    relaxed = solution.completion
    size = (instance.processing + instance.setup).min(axis=0)

    def urgency(position: int) -> tuple[float, float]:
        order = instance.orders[position]
        jobs = list(order.jobs)
        due = 0 if relaxed is None else relaxed[jobs].max()
        return (due, size[jobs].sum() / order.weight) if order.weight else (np.inf, 0)

    rank = np.full(instance.num_jobs, len(instance.orders))
    for place, position in enumerate(sorted(range(len(instance.orders)), key=urgency)):
        jobs = list(instance.orders[position].jobs)
        rank[jobs] = np.minimum(rank[jobs], place)
    return rank[job]


operator = Sequence
